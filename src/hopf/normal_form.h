/* The normal form z' = (lambda + c1 |z|^2) z at a simple Hopf point, in the model's own time. */
#ifndef TC_HOPF_NORMAL_FORM_H
#define TC_HOPF_NORMAL_FORM_H

#include "spectrum/solver.h"

typedef enum tc_criticality { TC_DEGENERATE, TC_SUPERCRITICAL, TC_SUBCRITICAL } tc_criticality;

const char *tc_criticality_name(tc_criticality criticality);

/* Numbers that do not exist are NaN. */
typedef struct tc_normal_form {
    tc_complex c1;
    double l1, mu2, beta2, t2;
    tc_criticality criticality;
} tc_normal_form;

/* Scratch memory for one thread. With no domain, after tc_normal_form_at, the first four hold its
 * vectors, in the model's units: Delta(i w) q = 0 with |q|_2 = 1, and p Delta(i w) = 0 with p
 * Delta'(i w) q = 1. */
typedef struct tc_normal_work {
    tc_complex *q, *p, *h20, *h11;
    tc_solver *solver;
    tc_complex *inputs, *registers, *form, *conjugate_q, *limit, *multipliers;
    double *sizes, *form_sizes;
} tc_normal_work;

/* Lives in the solver's arena; NULL if memory is short. */
tc_normal_work *tc_normal_work_new(tc_solver *solver);

/* What stands in where there is no normal form. */
tc_normal_form tc_normal_form_none(void);

/* The numbers that follow from c1, for a root i omega that moves at the rate `dlambda`. */
tc_normal_form tc_normal_form_of(tc_complex c1, double omega, tc_complex dlambda);

/* At the equilibrium x, where i omega is a simple root of the given mode in space, and moves at the
 * rate `dlambda`. A fractional order, or a resonance (a root at 2 i omega, or one at 0 that is not
 * due to a linear conservation law), gives tc_normal_form_none. Reloads the solver. */
tc_normal_form tc_normal_form_at(tc_normal_work *work, const double *parameters, const double *x,
                                 double omega, int mode, tc_complex dlambda);

/* ---- Its parts, for other normal forms. They work in the mode that is set in the solver's Delta.
 * ---- */

/* The history s -> vector exp(i frequency s), in one mode in space. */
typedef struct tc_wave {
    const tc_complex *vector;
    double frequency;
    int mode;
} tc_wave;

/* Reloads the solver. False if the equations have no derivative at x. */
bool tc_normal_load(tc_normal_work *work, const double *parameters, const double *x);

/* Sets q, conjugate_q and p for the simple root i omega. */
bool tc_normal_null_vectors(tc_normal_work *work, double omega);

/* The second or the third derivative of f on two or three waves, until the next call. */
const tc_complex *tc_normal_apply(tc_normal_work *work, const tc_wave *waves, int count);

/* The wave that B(a, b) drives in a mode, until the next call. Its vector is NULL at a resonance.
 */
tc_wave tc_normal_respond(tc_normal_work *work, tc_wave a, tc_wave b, int mode);

#endif
