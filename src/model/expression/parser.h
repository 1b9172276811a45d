/* What the files of the expression parser share. The grammar, in expression.c, calls the others,
 * and they never call back. */
#ifndef TC_MODEL_EXPRESSION_PARSER_H
#define TC_MODEL_EXPRESSION_PARSER_H

#include "model/expression/expression.h"
#include "model/expression/functions.h"
#include "model/expression/plain.h"

/* An integral whose integrand is being parsed. */
typedef struct tc_integral {
    int from, to;     /* nodes of the limits of s */
    int node;         /* that its variable stands for: s, or t - s */
    int sign, offset; /* the lag is the node `offset` + sign s; 0 until a state has been read */
} tc_integral;

/* The first error is kept; after it every rule returns at once. */
typedef struct tc_parser {
    tc_scope *scope;
    tc_graph *graph;
    const tc_setting *setting;
    const char *at;
    unsigned allowed;
    const tc_settings *formals; /* in the body of a function: its arguments' names, */
    const int *actuals;         /* and their nodes */
    tc_integral *integral;      /* in an integrand: the integral, */
    tc_word variable;           /* and the name of its variable */
    int relations;              /* comparisons, & and | in the brackets that are open */
    tc_status status;
    tc_error *error;
} tc_parser;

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

/* The tc_corner_function of that name, or -1. */
static inline int tc_parser_corner(const tc_parser *p, tc_word word)
{
    return tc_function_corner(word.start, (size_t)word.length, tc_parser_reads_ode(p));
}

/* The operator of that name, or NULL. */
static inline const tc_operator *tc_parser_operator(const tc_parser *p, tc_word word)
{
    return tc_function_operator(word.start, (size_t)word.length, tc_parser_reads_ode(p));
}

/* The next character that is not a space; the end of the text after an error. */
static inline char tc_parser_peek(tc_parser *p)
{
    while (tc_is_space(*p->at))
        p->at++;
    return (char)(p->status == TC_OK ? *p->at : '\0');
}

/* parser_operators.c. Each returns a node. `word` is the name that began the construct, and
 * `opening` is its bracket. */

/* x(moment), for a state or any other formula x. The moment must be t minus a delay, or q t. */
int tc_parser_formula_at(tc_parser *p, tc_word word, int formula, const char *opening, int moment);

/* XPPAUT's delay(formula, delay). */
int tc_parser_delay_formula(tc_parser *p, tc_word word, int formula, int delay);

/* The d in `moment` = t - d, or -1 if t is not one of the terms of `moment`. */
int tc_parser_delay_before(tc_parser *p, int moment);

/* The first derivative of a state, whose prime has been read. */
int tc_parser_derivative(tc_parser *p, tc_word word, int state);

/* The arguments are a formula of the states, and then the operands that a model writes. */
int tc_parser_apply_operator(tc_parser *p, tc_word word, const tc_operator *op,
                             const int *arguments);

/* The state u, if a name that the model does not define is u_xx or Deltau; else -1. */
int tc_parser_diffusing_state(const tc_parser *p, tc_word word);

/* div(a grad b) */
int tc_parser_div_grad(tc_parser *p, tc_word word, int a, int b);

/* An operator other than a delay, on a formula. It was written from `start` up to here. */
int tc_parser_operate(tc_parser *p, const char *start, int formula, tc_term_key key);

/* parser_integral.c. The grammar sets the limits, and parses the integrand between these two. */
void tc_parser_begin_integral(tc_parser *p, tc_word word, tc_integral *integral);
int tc_parser_end_integral(tc_parser *p, tc_word word, const tc_integral *integral, int integrand);

/* The part of a delay that is left when the integral's own lag is taken out. */
int tc_parser_split_lag(tc_parser *p, const char *start, int delay);

/* What stands for a formula at the integral's lag. */
int tc_parser_lagged_formula(tc_parser *p, int formula);

/* parser_definitions.c */

/* Whether a name that the model does not define is t or, in a characteristic equation, the unknown
 * that takes its place: lambda or s, whichever comes first. */
bool tc_parser_names_time(const tc_parser *p, tc_word word);

/* The node of t, if it may be used here. */
int tc_parser_time(tc_parser *p, tc_word word);

/* Passes on the node of a definition or a call, if what it depends on may be used here. */
int tc_parser_admit(tc_parser *p, tc_word word, int node);

/* Fails, and returns false, if the definition is used inside itself. */
bool tc_parser_check_definition(tc_parser *p, tc_word word, int index);

/* A call of one of the model's own functions. The grammar sets the first two members. */
typedef struct tc_user_call {
    int function;
    int actuals[TC_MAX_FORMALS];
    const char *name; /* in scope->calls */
    tc_parser body;
} tc_user_call;

/* The node of the same call, if it was made before. Otherwise it returns TC_UNPARSED, and the
 * grammar must parse call->body and give its node to tc_parser_end_call. */
int tc_parser_begin_call(tc_parser *p, tc_word word, tc_user_call *call);
void tc_parser_end_call(tc_parser *p, const tc_user_call *call, int node);

/* parser_errors.c */

/* Fails, and returns true, once the text that has been worked through passes its limit. */
bool tc_parser_exceeds_work(tc_parser *p);

/* The text from `start` up to here, shortened for a message. It lasts as long as the graph. */
const char *tc_parser_excerpt(tc_parser *p, const char *start);

/* XPPAUT binds a comparison more tightly than arithmetic, so that x-1>0 is x-(1>0). Fails if the
 * text from `start` up to here mixes the two without brackets. */
void tc_parser_check_xppaut_precedence(tc_parser *p, const char *start);

/* These set the message, which shows the place in the text, and return TC_ZERO. */
int tc_parser_fail(tc_parser *p, const char *place, const char *format, ...) TC_PRINTF(3, 4);
int tc_parser_fail_limit(tc_parser *p, const char *format, ...) TC_PRINTF(2, 3);
int tc_parser_fail_unexpected(tc_parser *p);
int tc_parser_fail_unknown(tc_parser *p, tc_word word);

#endif
