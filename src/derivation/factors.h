/* How the operators of a model enter det Delta. The function g of a term is the product of the
 * factor of its own operator and those of its inner terms. */
#ifndef TC_DERIVATION_FACTORS_H
#define TC_DERIVATION_FACTORS_H

#include "equilibrium/linearize.h"

/* Those from TC_RATIONAL on are unknowns of the expansion. */
typedef enum tc_factor_kind {
    TC_CONSTANT_FACTOR,  /* `value` */
    TC_WHOLE_POWER,      /* lambda^value */
    TC_RATIONAL,         /* (1 + value lambda)^-shape, for a gamma kernel of whole shape */
    TC_FRACTIONAL_POWER, /* lambda^value */
    TC_EXPONENTIAL,      /* exp(-lambda value) */
    TC_TRANSFORM         /* the Laplace transform of any other kernel */
} tc_factor_kind;

typedef struct tc_factor {
    tc_factor_kind kind;
    double value;
    int shape;
    int unknown; /* the first term that has the same operator with the same operands */
} tc_factor;

/* The factor of each term's own operator, in a mode in space; NULL if memory is short. A term that
 * is marked `undelayed` has the constant g(0). `undelayed` may be NULL. */
tc_factor *tc_factors_find(const tc_linearization *system, int mode, const bool *undelayed,
                           tc_arena *arena);

#endif
