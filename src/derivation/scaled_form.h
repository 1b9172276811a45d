/* The normal form at a Hopf point, in our normalization and in that of papers. */
#ifndef TC_DERIVATION_SCALED_FORM_H
#define TC_DERIVATION_SCALED_FORM_H

#include "hopf/crossings.h"

/* The normal form in one normalization. Our own has the model's time and |q| = 1. Papers measure
 * time in units of a delay D, which makes each root D lambda, and set the first entry of q to 1. */
typedef struct tc_scaled_form {
    int term;  /* D is its delay; 0 if time stays as it is */
    int state; /* the first whose entry of q is not zero */
    double delay, omega;
    tc_complex dlambda;
    tc_normal_form form;
    tc_complex *q; /* NULL if there is no normal form */
} tc_scaled_form;

/* Both forms at a crossing of the list, where the model has these parameters. Reloads the solver.
 */
tc_status tc_scaled_forms_at(tc_solver *solver, const tc_crossings *list,
                             const tc_crossing *crossing, const double *parameters,
                             tc_scaled_form *own, tc_scaled_form *paper);

#endif
