/* The integral of K(s) x(t - s) over from <= s <= to, for a kernel K that the model writes out.
 * With s = from + u (to - from) and the density W(u) = (to - from) K(s),
 *
 *     g(lambda) = the integral of W(u) exp(-lambda s) over 0 <= u <= 1.
 *
 * The operator's `transfer` and `bounds` take, in place of its two operands, a table that holds
 * them and W. Its `margin` and `lags` take either. */
#ifndef TC_OPERATOR_GENERAL_KERNEL_H
#define TC_OPERATOR_GENERAL_KERNEL_H

#include "operator/operator.h"

enum { TC_KERNEL_NODES = 16, TC_KERNEL_PANELS = 96 };

/* W on one panel of [0, 1], as a series of Legendre polynomials. */
typedef struct tc_kernel_panel {
    double middle, half_width;
    double coefficients[TC_KERNEL_NODES];
} tc_kernel_panel;

/* It is made of doubles alone, so that it can stand among operands. */
typedef struct tc_kernel_table {
    double window[2];
    double panel_count;
    double mass;               /* the integral of W, which is g(0) */
    double modulus, variation; /* bounds on the integrals of |W|, and of |W'| with W's jumps */
    tc_kernel_panel panels[TC_KERNEL_PANELS];
} tc_kernel_table;

enum { TC_KERNEL_TABLE_LENGTH = sizeof(tc_kernel_table) / sizeof(double) };

typedef double tc_density(double u, void *context);

/* Fills all but the window, on panels that resolve W to rounding. If W jumps, is singular or is not
 * finite, there are none, and the mass is NaN. */
void tc_kernel_expand(tc_density *density, void *context, tc_kernel_table *table);

/* Fills the table of the rates, but for its window, on the panels of `table`. */
void tc_kernel_expand_rate(tc_density *rate, void *context, const tc_kernel_table *table,
                           tc_kernel_table *rates);

#endif
