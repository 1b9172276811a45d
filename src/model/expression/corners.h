/* Functions with a corner or a jump. Each is a choice between smooth pieces, made by TC_OP_STEP,
 * whose derivative is 0. So the derivatives of a tape are those of the piece that holds. */
#ifndef TC_MODEL_EXPRESSION_CORNERS_H
#define TC_MODEL_EXPRESSION_CORNERS_H

#include "model/expression/tape.h"

typedef enum tc_corner_function {
    TC_ABS,
    TC_SIGN,
    TC_HEAV,
    TC_NOT,
    TC_MIN,
    TC_MAX,
    TC_AND,
    TC_OR
} tc_corner_function;

/* In this order a longer sign is tried before its first character. */
typedef enum tc_relation {
    TC_AT_MOST,
    TC_AT_LEAST,
    TC_EQUAL,
    TC_UNEQUAL,
    TC_LESS,
    TC_GREATER
} tc_relation;

/* Each of these returns a node. `text` is what was typed, for messages, and is not copied. TC_MIN
 * and the functions after it use b. A condition is 1 or 0, and any number but 0 counts as true. */
int tc_corner_call(tc_graph *graph, tc_corner_function function, int a, int b, const char *text);
int tc_corner_compare(tc_graph *graph, tc_relation relation, int a, int b, const char *text);
int tc_corner_if(tc_graph *graph, int condition, int a, int b, const char *text);

/* A switch is a step whose argument moves continuously with the states or with t. `switches` gets
 * the arguments of those in `tape`, and `piece` is `tape` with switch k as input `first_input` + k.
 */
tc_status tc_tape_split_switches(const tc_tape *tape, int first_input, tc_tape *switches,
                                 tc_tape *piece, tc_arena *arena);

bool tc_tape_has_steps(const tc_tape *tape);

/* These return the text of a corner that some output depends on, or NULL. A corner inside a piece
 * that does not hold is passed over. `scratch` has an entry for each register.
 *
 * The first finds one at which the states lie, to rounding. With `values_only`, it passes over one
 * at which both pieces give the outputs the same value, as they give x |x| the same slope. The
 * second finds one that lies between two runs, unless it is only a kink in the parameters. The
 * third finds those too. */
const char *tc_tape_corner_at(const tc_tape *tape, const double *registers, const double *sizes,
                              bool values_only, int *scratch);
const char *tc_tape_corner_between(const tc_tape *tape, const double *before, const double *after,
                                   int *scratch);
const char *tc_tape_any_corner_between(const tc_tape *tape, const double *before,
                                       const double *after, int *scratch);

#endif
