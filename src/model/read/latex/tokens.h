/* What LaTeX prints, without its layout. */
#ifndef TC_MODEL_READ_LATEX_TOKENS_H
#define TC_MODEL_READ_LATEX_TOKENS_H

#include "model/read/reader.h"

enum { TC_LATEX_MAX_DEPTH = 100 };

typedef enum tc_latex_kind {
    TC_LATEX_END,
    TC_LATEX_LETTER,   /* Latin, in italics */
    TC_LATEX_NAME,     /* a Greek letter, spelled */
    TC_LATEX_WORD,     /* upright, as \mathrm sets it */
    TC_LATEX_FUNCTION, /* under its name in the model's expressions */
    TC_LATEX_NUMBER,
    TC_LATEX_SIGN,    /* any bracket is ( or ), and { } hold the argument of a command, ^ or _ */
    TC_LATEX_COMMAND, /* with its backslash; \cases has the rows of a choice as its argument */
    TC_LATEX_PROSE,
    TC_LATEX_SPACE, /* &, \quad or the end of a row, which may or may not end a statement */
    TC_LATEX_STOP,  /* the end of a piece of mathematics */
    TC_LATEX_GAP    /* a space or a comma inside a statement, with no operator beside it */
} tc_latex_kind;

typedef struct tc_latex_token {
    tc_latex_kind kind;
    const char *text;
    const char *start, *end; /* in the file */
    int line;
} tc_latex_token;

/* Its last token is TC_LATEX_END. */
typedef struct tc_latex_tokens {
    tc_latex_token *items;
    int count, capacity;
} tc_latex_tokens;

static inline bool tc_latex_is(const tc_latex_token *token, const char *text)
{
    return token->kind != TC_LATEX_PROSE && strcmp(token->text, text) == 0;
}

/* Whether `word` is in a list that has a space after each entry but the last. */
bool tc_latex_is_among(const char *word, const char *list);

static inline bool tc_latex_is_sign(const tc_latex_token *token, const char *list)
{
    return token->kind == TC_LATEX_SIGN && tc_latex_is_among(token->text, list);
}

/* 1 for a token that opens a bracket or an argument, -1 for one that closes it, and otherwise 0. */
static inline int tc_latex_nesting(const tc_latex_token *token)
{
    char c = (char)(token->kind == TC_LATEX_SIGN ? token->text[0] : ' ');
    return (c == '(' || c == '{') - (c == ')' || c == '}');
}

#define TC_LATEX_RELATIONS "= < > <= >= != ~"

/* tokens.c. If the file marks its mathematics, as with $ or \begin{align}, the rest is skipped. */
tc_status tc_latex_tokenize(const tc_reader *reader, tc_latex_tokens *tokens);

/* statements.c. Puts TC_LATEX_END after each statement, and drops what stands between two. */
void tc_latex_split(const tc_latex_tokens *tokens, tc_latex_tokens *statements, tc_arena *arena);

/* vocabulary.c */

typedef struct tc_latex_meaning {
    tc_latex_kind kind; /* TC_LATEX_END for a command that prints nothing of its own */
    const char *text;
    int arguments;
} tc_latex_meaning;

/* The command has no backslash here. The text is NULL if the command is its own meaning. */
tc_latex_meaning tc_latex_look_up(const char *command);

/* What a word in upright letters is. */
tc_latex_kind tc_latex_kind_of_word(const char *word);

#endif
