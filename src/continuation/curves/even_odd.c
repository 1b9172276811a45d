/* For k > 0 the two parts are read off g(i sqrt k). For k < 0 they come from g at +- sqrt(-k). Both
 * ways cancel near k = 0, where a straight line through g(0) and -g'(0) serves. */
#include "continuation/curves/even_odd.h"

/* The line is used below this value of |k| times the square of the lag. */
static const double SMALL_PHASE = 1e-7;

static tc_even_odd split_transfer(const tc_linearization *system, int term, int mode, double k)
{
    double root = sqrt(fabs(k));
    tc_transfer g = tc_term_transfer(system, term, k > 0 ? tc_complex_of(0, root) : root, mode);
    if (k > 0) {
        double s = -cimag(g.value) / root;
        return (tc_even_odd){creal(g.value),
                             s,
                             -cimag(g.slope) / (2 * root),
                             -(creal(g.slope) + s) / (2 * k),
                             creal(g.rate),
                             -cimag(g.rate) / root};
    }
    tc_transfer h = tc_term_transfer(system, term, -root, mode);
    double s = creal(h.value - g.value) / (2 * root);
    return (tc_even_odd){creal(h.value + g.value) / 2,
                         s,
                         creal(h.slope - g.slope) / (4 * root),
                         -(creal(h.slope + g.slope) / 2 + s) / (2 * k),
                         creal(h.rate + g.rate) / 2,
                         creal(h.rate - g.rate) / (2 * root)};
}

tc_even_odd tc_even_odd_at_zero(const tc_linearization *system, int term, int mode)
{
    tc_transfer g = tc_term_transfer(system, term, 0, mode);
    return (tc_even_odd){.c = creal(g.value), .s = -creal(g.slope), .c_rate = creal(g.rate)};
}

/* With no lag, g is a polynomial of low degree, and its slopes may be taken anywhere. */
static tc_even_odd near_zero(const tc_linearization *system, int term, int mode, double k,
                             double small)
{
    small = isfinite(small) ? small : tc_max(fabs(k), 1);
    tc_even_odd zero = tc_even_odd_at_zero(system, term, mode);
    tc_even_odd edge = split_transfer(system, term, mode, small);
    tc_even_odd rates =
        split_transfer(system, term, mode, k != 0 ? fabs(k) : SMALL_PHASE * tc_min(small, 1));
    return (tc_even_odd){.c = zero.c + k * edge.dc,
                         .s = zero.s + k * edge.ds,
                         .dc = edge.dc,
                         .ds = edge.ds,
                         .c_rate = zero.c_rate + tc_sign(k) * (rates.c_rate - zero.c_rate),
                         .s_rate = rates.s_rate};
}

tc_even_odd tc_even_odd_at(const tc_linearization *system, int term, int mode, double k)
{
    if (term == 0)
        return (tc_even_odd){.c = 1};
    if (system->model->fractional && !(k > 0))
        return (tc_even_odd){NAN, NAN, NAN, NAN, NAN, NAN};
    double lag = tc_term_lags(system, term).longest;
    double small = system->model->fractional ? 0 : SMALL_PHASE / (lag * lag);
    return fabs(k) >= small ? split_transfer(system, term, mode, k)
                            : near_zero(system, term, mode, k, small);
}
