/* The free parameters of a continuation, and the lengths in which they are measured. */
#ifndef TC_CONTINUATION_WINDOW_H
#define TC_CONTINUATION_WINDOW_H

#include "spectrum/solver.h"

typedef struct tc_window {
    int count; /* 1 or 2 */
    tc_scan ranges[2];
    double units[2];          /* a change in each that matters to the model, whatever its range */
    const double *parameters; /* all of them, as the user gave them */
} tc_window;

/* Frees one more parameter, and finds its unit at the equilibrium x that belongs to `parameters`.
 * Reloads the solver. */
void tc_window_add(tc_window *window, tc_scan range, tc_solver *solver, const double *parameters,
                   const double *x);

/* The length against which steps and tolerances in free parameter k are measured, where it has this
 * value. A narrow range shortens it, but a wide one cannot lengthen it beyond the model's own. */
double tc_window_scale(const tc_window *window, int k, double value);

#endif
