/* The steps by which a paper goes from a model to its Hopf bifurcation. */
#ifndef TC_DERIVATION_DERIVATION_H
#define TC_DERIVATION_DERIVATION_H

#include "derivation/feasible_scan.h"
#include "derivation/fractional.h"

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

/* The caller sets the first group. */
typedef struct tc_derivation {
    tc_scan scan;                   /* its parameter may be -1: then there are no crossings */
    const double *start_parameters; /* with the scanned one at scan.from */
    const double *start;            /* the equilibrium there */
    double current;                 /* the scanned parameter's own value */

    const tc_model *model;
    tc_crossings crossings;
    const char *doubt;           /* why the crossings are incomplete or unsure, or NULL */
    bool contradicted;           /* h(z) disagrees with them, so nothing is sure */
    const tc_crossing *selected; /* the critical crossing, or else the first that counts */
    bool selected_by_claims;     /* a paper's numbers have chosen it instead */
    bool fixed; /* of the linear equation, the scan moves nothing but discrete delays */

    /* At the start of the scan. With diffusion, the first mode that fails or else the first. */
    tc_hurwitz hurwitz;
    tc_matignon matignon;

    /* Where the algebra is done. If that matters: at the selected crossing, or else at `current`.
     */
    double *parameters, *state;
    tc_linearization *system;
    bool *undelayed;    /* for each term: its delay is zero throughout the scan */
    tc_algebra algebra; /* in the mode of the selected crossing, or else in the first */
    tc_algebra *modes;  /* in each mode in space from the first; a model with no domain has one */
    int mode_count;
    bool all_modes; /* a bound shows that later modes have no unstable root, at any delay */

    /* If one delay alone acts on the roots, the frequencies at which they can be on the axis. */
    const int *powers; /* that delay is sum powers[k] d_k; else NULL */
    tc_axis_root *roots;
    int root_count;
    bool all_frequencies; /* there are no others; with no roots, this may hold without `powers` */
    double offset,
        rate; /* with that and `fixed`, the delay is offset + rate * parameter; else NaN */

    tc_scaled_form own, paper; /* at the selected crossing */
} tc_derivation;

/* Everything lives in the solver's arena. Uncertain crossings set `doubt`, and are no failure. */
tc_status tc_derive(tc_solver *solver, tc_derivation *derivation, tc_context *context);

/* After that, repeats the algebra and the normal form at another of the crossings. */
tc_status tc_derivation_select(tc_solver *solver, tc_derivation *derivation,
                               const tc_crossing *selected);

/* The parameters at a value of the scanned one, new in the arena; NULL if memory is short. */
double *tc_derivation_parameters(const tc_derivation *derivation, double value, tc_arena *arena);

static inline bool tc_axis_root_causes(const tc_axis_root *root, const tc_crossing *crossing)
{
    return root->mode == crossing->mode && tc_axis_root_has_frequency(root, crossing->omega);
}

/* The delay sum powers[k] d_k of a linearization. Factors that are no delays are passed over. */
double tc_delay_of_powers(const tc_linearization *system, const int *powers);

/* The value of the scanned parameter at which omega * delay is `angle`, or NaN. */
static inline double tc_derivation_value(const tc_derivation *d, double omega, double angle)
{
    return (angle / omega - d->offset) / d->rate;
}

/* The first value of the scanned parameter past `after` at which the root is on the axis; NaN
 * unless the parameter only lengthens the delay. */
double tc_derivation_next_crossing(const tc_derivation *d, const tc_axis_root *root, double after);

#endif
