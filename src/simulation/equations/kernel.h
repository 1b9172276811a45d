/* The integral of a kernel against the stored past. */
#ifndef TC_SIMULATION_EQUATIONS_KERNEL_H
#define TC_SIMULATION_EQUATIONS_KERNEL_H

#include "model/model.h"
#include "simulation/equations/past.h"

enum { TC_PANEL_TERMS = 8, TC_KERNEL_READINGS = 12 };

/* The kernel between two lags, as a polynomial on [-1, 1]. */
typedef struct tc_panel_fit {
    double from, to;
    double c[TC_PANEL_TERMS];
} tc_panel_fit;

/* What a step needs at one offset, however its own piece changes. */
typedef struct tc_kernel_reading {
    double offset;
    double weights[TC_PIECE_TERMS]; /* of the coefficients of the trial piece */
    double *sums;                   /* over the earlier pieces, for each input */
} tc_kernel_reading;

typedef struct tc_kernel {
    double from, to; /* the lags that it reads */
    double modulus;  /* the integral of its absolute value, or more */
    double lump;     /* the mass that the panels lack, which is put at `from` */
    tc_panel_fit *panels;
    int panel_count, panel_capacity;

    const tc_lag_input *inputs;
    int input_count;
    long cursor;
    double share; /* see tc_lag_share */
    tc_kernel_reading readings[TC_KERNEL_READINGS];
    int reading_count; /* since the step began; the caller sets it to 0 */
} tc_kernel;

/* `inputs` and their count must be set. `operands` are what the operator's `transfer` takes. */
tc_status tc_kernel_init(tc_kernel *kernel, const tc_operator *op, const double *operands,
                         double tolerance, tc_arena *arena);

/* Sets the inputs for `offset` into the trial piece, and returns the share of the kernel that lies
 * on that piece. Before the oldest piece, the past is taken to be constant. */
double tc_kernel_read(tc_kernel *kernel, const tc_past *past, double offset);

#endif
