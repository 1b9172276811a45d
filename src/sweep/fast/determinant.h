/* The characteristic determinant, multiplied out once for a whole sweep. It is a product of
 * factors, one for each diagonal block of Delta, and each is a power of some
 *
 *     F(lambda) = sum over m of Pm(lambda) exp(-lambda (a sum of the model's delays)).
 *
 * Expansion by minors needs no division, and few products if a block is small or sparse, or its
 * delayed matrices have few rows or columns. */
#ifndef TC_SWEEP_FAST_DETERMINANT_H
#define TC_SWEEP_FAST_DETERMINANT_H

#include "sweep/fast/lanes.h"
#include "sweep/fast/symmetry.h"

enum { TC_MOST_EXPANDED_STATES = 64 };

typedef struct tc_factor {
    int degree, multiplicity;
    int polynomials;      /* P0 is monic, and has no delay */
    int first_polynomial; /* among those of all the factors */
    int first_output;     /* and m * (degree + 1) + j more is the coefficient of power j in Pm */
} tc_factor;

typedef struct tc_determinant_expansion {
    int factors; /* 0 if the expansion would be too long */
    tc_factor *factor_list;
    int polynomials;
    int *multiples; /* [m * model->terms + k]: how often delay k counts in the exponent of Pm */

    /* Its outputs are the centre c, where the powers are of lambda - c; then the `conditions` of
     * the splitting; then the coefficients. */
    tc_tape tape;
    int conditions;
} tc_determinant_expansion;

/* The centre is 0 unless `centred`. The result lives in `arena`, and is left as it was
 * if it would be too long. */
tc_status tc_determinant_expand(tc_determinant_expansion *expansion, const tc_model *model,
                                tc_splitting splitting, bool centred, tc_graph *graph,
                                tc_arena *arena);

/* Whether the determinant has these factors, in one lane of their tape, once run and measured. */
bool tc_determinant_holds(const tc_determinant_expansion *expansion, const tc_lane_tape *run,
                          int lane);

#endif
