/* Global statements about x' = f(x), the model with every delay zero, on a box of states. */
#ifndef TC_PROOF_REGION_REGION_H
#define TC_PROOF_REGION_REGION_H

#include "model/derived.h"

typedef struct tc_region_request {
    const tc_model *model; /* retarded, and each of its terms has the gain 1 */
    const char *const *parameter_texts;
    int first_unknown; /* the parameters from this one on, one for each state, are the equilibrium
                        */
    const tc_derived *function;
    const char *const *ends; /* of the box: constant expressions, two for each state */
    const double *state;     /* near the equilibrium; NULL if nothing depends on it */
} tc_region_request;

typedef enum tc_region_outcome {
    TC_REGION_PROVED,
    TC_REGION_NO_EQUILIBRIUM, /* it cannot be enclosed */
    TC_REGION_UNDEFINED,      /* the function or f may not be smooth near points[0] */
    TC_REGION_SIGN_OPEN,      /* the sign of the divergence, or of V, is in doubt near points[0] */
    TC_REGION_GROWTH_OPEN,    /* that of dV/dt is */
    TC_REGION_BOTH_SIGNS, /* the divergence is positive at points[0], and negative at points[1] */
    TC_REGION_VANISHES,   /* the divergence is zero everywhere */
    TC_REGION_NEGATIVE,   /* V is so at points[0] */
    TC_REGION_GROWS       /* V does so at points[0] */
} tc_region_outcome;

typedef struct tc_region_result {
    tc_region_outcome outcome;
    int sign;          /* of a divergence that is proved to keep one */
    double *points[2]; /* each stands for its shortest decimals */
    double values[2];  /* of what fails there */
} tc_region_result;

/* Whether div(B f) keeps one sign, and is zero on at most a set without area. */
tc_status tc_prove_dulac(const tc_region_request *request, tc_region_result *result,
                         tc_arena *arena);

/* Whether V(x) > V(x*) >= 0 for x other than the equilibrium x*, and dV/dt <= 0. */
tc_status tc_prove_lyapunov(const tc_region_request *request, tc_region_result *result,
                            tc_arena *arena);

#endif
