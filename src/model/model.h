/* A compiled model: x' = f(arguments; parameters), each argument a state under some operators.
 * It never changes after loading, so threads share it. */
#ifndef TC_MODEL_MODEL_H
#define TC_MODEL_MODEL_H

#include "base/message.h"
#include "base/pattern.h"
#include "model/capacity.h"
#include "model/expression/tape.h"
#include "model/names.h"
#include "model/source.h"
#include "operator/operator.h"

/* An operator with its operands, such as one delay, after those of another term; see terms.h. Term
 * 0 is the present. */
typedef struct tc_term {
    const tc_operator *op;
    int inner;            /* the term that acts first, as the derivative in x'(t - d); else 0 */
    int first_operand;    /* among those of all the terms */
    int first_value;      /* of what its operator is given, in a linearization */
    bool state_dependent; /* it is a delay that depends on the arguments */
    const char *text;     /* as first typed */
    int line;

    /* For a kernel that the model writes out; see kernels.h. */
    tc_tape density, density_rate; /* W(u) of operator/general_kernel.h, with u in the place of t */
    int mass_input;
} tc_term;

/* The left side of an equation, unless it is the term of a Caputo derivative, which is positive. */
enum { TC_CONSTRAINT = -1, TC_FIRST_DERIVATIVE = 0 };

typedef enum tc_boundary { TC_NO_DOMAIN, TC_NEUMANN, TC_DIRICHLET, TC_PERIODIC } tc_boundary;

/* State number `state`, as a term reads it. */
typedef struct tc_argument {
    int state, term;
} tc_argument;

/* A place in the matrix of a term that is not identically zero: df[row] / d(argument). */
typedef struct tc_entry {
    int row, column, term, argument;
    int slot; /* in model->pattern */
} tc_entry;

typedef struct tc_scan {
    int parameter; /* -1 for no scan */
    double from, to;
} tc_scan;

/* The tapes read one vector of inputs, made of blocks of `block` numbers:
 *
 *     parameters | t | arguments | the masses of kernels
 *
 * Block 0 is the point of evaluation; blocks 1, 2, ... are directions of differentiation. */
struct tc_model {
    tc_arena arena;
    tc_source source;

    int states, parameters, terms, arguments, entries;
    const char **state_names, **parameter_names;
    tc_term *term_list;
    int operand_count, value_count;
    int *left_sides; /* of each equation */
    tc_boundary boundary;
    bool fractional;            /* a derivative has an order that need not be whole */
    bool discrete;              /* it is x' = f, and every term is a delay that no state moves */
    bool autonomous;            /* t is in no equation and no delay */
    bool has_corners;           /* abs, max, if or the like is in one */
    tc_argument *argument_list; /* the first `states` of them are the undelayed states */
    tc_entry *entry_list;       /* sorted by term, column and row */
    tc_pattern pattern;         /* the places of all the entries */
    tc_pattern full_pattern;    /* every place, unless the model is large */
    bool sparse; /* its characteristic matrix is kept on `pattern`, and not as a dense one */
    int first_argument, block; /* t is input number `parameters` */

    double *defaults; /* the parameters' values in the file */
    double *guess;    /* of an equilibrium, or NULL; NaN for a state that has none */
    double *initial;  /* NaN for a state with no jump at t = 0 */
    tc_scan scan;

    /* The equations as typed. Their arguments are states and first derivatives, at some delay.
     * Every other operator is a step of TC_OP_OPERATOR, on a term that has no inner one. */
    tc_tape equations;                /* f */
    tc_tape operands;                 /* of each term in turn */
    int typed_terms, typed_arguments; /* those after these serve only the tapes below */

    /* The equations near a constant solution; see rewrite.h. For a discrete model, they are f. */
    tc_tape rhs;       /* f to first order, less any Caputo derivative */
    tc_tape jacobian;  /* that, then the entries, then the operands */
    tc_tape variation; /* their derivatives along block 1, parameters included */
    tc_tape second;    /* D^2 f (block 1, block 2), in the arguments alone */
    tc_tape third;     /* D^3 f (block 1, block 2, block 3) */

    tc_tape lags;    /* the operands that are lags */
    tc_tape history; /* each state at t <= 0; 0 for a state that has none */
    bool *has_history;
    int longest_tape;

    tc_names names; /* for tc_model_find */
};

/* No dense matrix of its size is ever made. */
static inline bool tc_model_is_large(const tc_model *model)
{
    return model->states > TC_MAX_DENSE_STATES;
}

/* A fractional equation has none, and a characteristic equation does not tell. */
static inline bool tc_model_has_normal_form(const tc_model *model)
{
    return !model->fractional && !model->source.characteristic.text;
}

/* The tape of a history reads the parameters and t, and the position in the domain from here. */
static inline int tc_position_input(const tc_model *model)
{
    return model->parameters + 2;
}

static inline unsigned tc_history_uses(const tc_model *model)
{
    return TC_USES_PARAMETER | TC_USES_TIME |
           (model->boundary != TC_NO_DOMAIN ? TC_USES_POSITION : 0);
}

/* Compiles model->source into the rest of the model. */
tc_status tc_model_compile(tc_model *model, tc_error *error);

typedef enum tc_name_kind {
    TC_NAME_STATE,
    TC_NAME_PARAMETER,
    TC_NAME_DEFINITION,
    TC_NAME_FUNCTION,
    TC_NAME_UNKNOWN
} tc_name_kind;

/* What the first `length` characters of `name` stand for, with its index among its kind. */
tc_name_kind tc_model_find(const tc_model *model, const char *name, size_t length, int *index);

/* Index by name, as a user may type it: a Greek letter for its spelled name and, for an .ode model,
 * in any letter case. If there is none they return -1, and the message suggests a name. */
int tc_model_state(const tc_model *model, const char *name, tc_error *error);
int tc_model_parameter(const tc_model *model, const char *name, tc_error *error);
int tc_model_definition(const tc_model *model, const char *name);

/* "x = 1, y = 2", for messages. */
const char *tc_model_describe_state(const tc_model *model, const double *x, tc_arena *arena);

/* The same with at most `most` digits, and fewer where `errors`, unless it is NULL, spoil them. */
const char *tc_model_describe_digits(const tc_model *model, const double *x, const double *errors,
                                     int most, tc_arena *arena);

/* Sets the masses of the kernels, and multiplies each argument by its term's g(0). */
void tc_model_apply_gains(const tc_model *model, double *inputs);

/* Fills block 0 of `inputs` for the constant solution x. */
static inline void tc_model_steady_inputs(const tc_model *model, const double *parameters,
                                          const double *x, double *inputs)
{
    for (int k = 0; k < model->parameters; k++)
        inputs[k] = parameters[k];
    for (int k = 0; k < model->arguments; k++)
        inputs[model->first_argument + k] = x[model->argument_list[k].state];
    if (!model->discrete)
        tc_model_apply_gains(model, inputs);
}

#endif
