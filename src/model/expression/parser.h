/* What the parts of the expression parser share: expression.c has the grammar, parser_names.c the
 * meaning of names, and parser_errors.c the messages. */
#ifndef TC_MODEL_EXPRESSION_PARSER_H
#define TC_MODEL_EXPRESSION_PARSER_H

#include "model/expression/expression.h"
#include "model/expression/functions.h"
#include "model/expression/plain.h"

/* The first error is kept; after it every rule returns at once. */
typedef struct tc_parser {
    tc_scope *scope;
    tc_graph *graph;
    const tc_setting *setting;
    const char *at;
    unsigned allowed;
    const tc_settings *formals; /* in the body of a function: its arguments' names, */
    const int *actuals;         /* and their nodes */
    tc_status status;
    tc_error *error;
} tc_parser;

/* A name in the text. */
typedef struct tc_word {
    const char *start;
    int length;
} tc_word;

static inline bool tc_parser_reads_ode(const tc_parser *p)
{
    return p->scope->model && p->scope->model->source.is_ode;
}

static inline bool tc_parser_word_is(const tc_parser *p, tc_word word, const char *name)
{
    return tc_name_matches(word.start, (size_t)word.length, name, tc_parser_reads_ode(p));
}

/* The built-in function of that name, or -1. */
static inline int tc_parser_function(const tc_parser *p, tc_word word)
{
    return tc_function_find(word.start, (size_t)word.length, tc_parser_reads_ode(p));
}

/* The next character that is not a space; the end of the text after an error. */
static inline char tc_parser_peek(tc_parser *p)
{
    while (tc_is_space(*p->at))
        p->at++;
    return (char)(p->status == TC_OK ? *p->at : '\0');
}

bool tc_parser_accept(tc_parser *p, const char *token);
void tc_parser_close(tc_parser *p, const char *opening);

/* These return a node. tc_parse_whole reads all of the setting's text. */
int tc_parse_whole(tc_parser *p);
int tc_parse_sum(tc_parser *p);
int tc_parse_name(tc_parser *p);

/* These set the message, which shows the place in the text, and return TC_ZERO. */
int tc_parser_fail(tc_parser *p, const char *place, const char *format, ...) TC_PRINTF(3, 4);
int tc_parser_fail_limit(tc_parser *p, const char *format, ...) TC_PRINTF(2, 3);
int tc_parser_fail_unexpected(tc_parser *p);
int tc_parser_fail_unknown(tc_parser *p, tc_word word);

#endif
