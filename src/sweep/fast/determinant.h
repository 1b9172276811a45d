/* The characteristic determinant, multiplied out once for a whole sweep:
 *
 *     det Delta(lambda) = sum over m of Pm(lambda) exp(-lambda (a sum of the model's delays)).
 *
 * Expansion by minors needs no division, and few products if the model is small or sparse, or its
 * delayed matrices have few rows or columns. */
#ifndef TC_SWEEP_FAST_DETERMINANT_H
#define TC_SWEEP_FAST_DETERMINANT_H

#include "model/model.h"

enum { TC_MOST_EXPANDED_STATES = 64 };

typedef struct tc_determinant_expansion {
    int polynomials; /* 0 if the expansion would be too long. P0 is monic, and has no delay */
    int *multiples;  /* [m * model->terms + k]: how often delay k counts in the exponent of Pm */
    tc_tape tape;    /* output m * (states + 1) + j is the coefficient of lambda^j in Pm */
} tc_determinant_expansion;

/* entries[e] is the node of model->entry_list[e]. The result lives in `arena`. */
tc_status tc_determinant_expand(tc_determinant_expansion *expansion, const tc_model *model,
                                tc_graph *graph, const int *entries, tc_arena *arena);

#endif
