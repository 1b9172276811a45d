/* The even and odd parts of a term's transfer function, g(i omega) = c - i omega s, as functions of
 * k = omega^2. For a delay d they are cos(omega d) and sin(omega d) / omega. They are analytic at
 * k = 0 unless the model is fractional. */
#ifndef TC_CONTINUATION_CURVES_EVEN_ODD_H
#define TC_CONTINUATION_CURVES_EVEN_ODD_H

#include "equilibrium/linearize.h"

/* With their slopes in k, and their rates along the system's. */
typedef struct tc_even_odd {
    double c, s, dc, ds, c_rate, s_rate;
} tc_even_odd;

/* For a fractional model k must be positive, or else they are NaN. */
tc_even_odd tc_even_odd_at(const tc_linearization *system, int term, int mode, double k);

/* Only c, s and c_rate, at k = 0. For a fractional model s may be infinite. */
tc_even_odd tc_even_odd_at_zero(const tc_linearization *system, int term, int mode);

#endif
