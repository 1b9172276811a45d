/* Writing one expression of the model's grammar. mathml.c and meaning.c call each other: a formula
 * has symbols, and a symbol may stand for a formula. */
#ifndef TC_MODEL_READ_SBML_WRITER_H
#define TC_MODEL_READ_SBML_WRITER_H

#include "model/read/sbml/reader.h"

/* The first error is kept, and nothing is written after it. */
typedef struct tc_sbml_writer {
    tc_sbml_reader *reader;
    tc_buffer text;
    unsigned uses;
    tc_status status;
} tc_sbml_writer;

/* When a formula is evaluated, and what its names mean. */
typedef struct tc_sbml_scope {
    const char *time; /* "t", or "t - tau" inside a delay */
    bool is_initial;  /* that time is not after 0, so a state stands for its initial value */
    int line;
    const char *reaction;           /* whose local parameters it sees, or NULL */
    const ASTNode_t *lambda, *call; /* in the body of a function */
    const struct tc_sbml_scope *caller;
} tc_sbml_scope;

/* How tightly an expression binds. It gets brackets in a place that asks for more. */
typedef enum tc_sbml_binding {
    TC_SBML_SUM,
    TC_SBML_PRODUCT,
    TC_SBML_POWER,
    TC_SBML_ATOM
} tc_sbml_binding;

/* mathml.c */
void tc_sbml_put(tc_sbml_writer *w, const char *text);
void tc_sbml_fail(tc_sbml_writer *w, int line, const char *format, ...) TC_PRINTF(3, 4);
void tc_sbml_write_number(tc_sbml_writer *w, double value, int line, tc_sbml_binding place);

/* The formula, at the time of `when`. */
void tc_sbml_write_formula(tc_sbml_writer *w, tc_sbml_formula formula, const tc_sbml_scope *when,
                           tc_sbml_binding place);

/* meaning.c. What is written binds as an atom. */
void tc_sbml_write_symbol(tc_sbml_writer *w, tc_sbml_symbol *symbol, const tc_sbml_scope *scope);

#endif
