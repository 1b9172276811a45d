/* What the files of the LaTeX converter share. What a symbol means depends on statements that may
 * come later, so the text is converted more than once, and only the last result is kept. */
#ifndef TC_MODEL_READ_LATEX_CONVERTER_H
#define TC_MODEL_READ_LATEX_CONVERTER_H

#include "model/names.h"
#include "model/read/latex/tokens.h"

/* What is known of a name, as bits. */
enum {
    TC_LATEX_STATE = 1,
    TC_LATEX_DEFINED = 2, /* by name = ... */
    TC_LATEX_VARIES = 4,  /* and that has t or a state in it */
    TC_LATEX_CALLABLE = 8,
    TC_LATEX_FACTOR = 16, /* it stands somewhere with no bracket after it */
    TC_LATEX_LISTED = 32  /* among the values that are missing */
};

typedef struct tc_latex_converter {
    tc_arena *arena;
    tc_names facts;

    /* Of the present statement. The first error is kept; after it every rule returns at once. */
    const tc_latex_token *at;
    const char *error;
    int error_line;
    bool on_left;
    bool has_derivative; /* on the left */
    bool varies;         /* it has t or a state */
    int depth, bars;     /* the brackets and the | that are open */
    tc_settings formals;
    tc_settings used;     /* the names that need a value */
    tc_settings doubts;   /* each has a ? in the text */
    tc_settings readings; /* conventions that were followed */
} tc_latex_converter;

/* A converted expression, and how tightly it binds. */
typedef struct tc_latex_part {
    const char *text;
    enum { TC_LATEX_SUM, TC_LATEX_PRODUCT, TC_LATEX_POWER, TC_LATEX_ATOM } binding;
} tc_latex_part;

/* symbols.c */
unsigned tc_latex_facts(const tc_latex_converter *c, const char *name);
void tc_latex_learn(tc_latex_converter *c, const char *name, unsigned facts);

/* The text in the file from the first token to the one before `end`, on one line and shortened. */
const char *tc_latex_excerpt(tc_arena *arena, const tc_latex_token *first,
                             const tc_latex_token *end);

void tc_latex_fail(tc_latex_converter *c, const char *format, ...) TC_PRINTF(2, 3);

/* Adds to `doubts` or `readings` a sentence on the tokens from `first` up to here. */
void tc_latex_remark(tc_latex_converter *c, tc_settings *list, const tc_latex_token *first,
                     const char *format, ...) TC_PRINTF(4, 5);

bool tc_latex_accept(tc_latex_converter *c, const char *sign);
void tc_latex_expect(tc_latex_converter *c, const char *sign);

/* The token after the bracket or the argument that `open` opens, or the end. */
const tc_latex_token *tc_latex_after(const tc_latex_token *open);

/* A name with its accents and subscripts, and the dots and primes that it has. */
typedef struct tc_latex_symbol {
    const char *name;
    int dots, primes;
} tc_latex_symbol;

bool tc_latex_starts_symbol(const tc_latex_token *token);

/* With `is_word`, letters with no space between them are one name. */
tc_latex_symbol tc_latex_read_symbol(tc_latex_converter *c, bool is_word);

/* formula.c */
tc_latex_part tc_latex_sum(tc_latex_converter *c);
tc_latex_part tc_latex_factor(tc_latex_converter *c);
const char *tc_latex_bound(const tc_latex_converter *c, tc_latex_part part, unsigned binding);

/* What stands between ( and ), with its commas; or between { and }. */
tc_latex_part tc_latex_bracket(tc_latex_converter *c);

/* variables.c */

/* A symbol, with its power and its bracket: x^2(t - \tau), f(x), r(1 - x). */
tc_latex_part tc_latex_variable(tc_latex_converter *c);

/* Leibniz's notation. The text is NULL, and nothing is read, if there is no derivative here. */
tc_latex_part tc_latex_derivative(tc_latex_converter *c);

/* fractional.c. The left side as the model file writes it; or NULL, perhaps after moving on. */
const char *tc_latex_fractional(tc_latex_converter *c);

/* choice.c. After \cases. */
tc_latex_part tc_latex_choice(tc_latex_converter *c);

#endif
