/* Chebyshev interpolation at the points u(l) = -cos(pi l / N), l = 0, ..., N. A discrete cosine
 * transform of the values gives the series sum a(k) Tk(u), whose last few terms show its error. */
#include "sweep/fast/interpolant.h"

#include <gsl/gsl_chebyshev.h>

enum { LAST = TC_LANES - 1, SPARE_TERMS = 4 /* that show the error */ };

/* Parts of a coefficient's size. */
static const double NEGLIGIBLE = 3e-15;   /* a term that is rounding */
static const double LARGEST_SPARE = 1e-8; /* a spare term of a series that is of any use */

static const double ERROR_PER_SPARE = 10; /* the error of a series, over its largest spare term */
static const double LARGEST_SIZE = 1e100; /* so that squares are finite */

tc_interpolant tc_interpolant_new(const tc_factor *factor, tc_arena *arena)
{
    int terms = factor->polynomials;
    int count = terms * (factor->degree + 1);
    tc_interpolant f = {.factor = factor,
                        .terms = terms,
                        .width = factor->degree + 1,
                        .delays = TC_NEW(arena, double, terms),
                        .rates = TC_NEW(arena, double, terms),
                        .series = TC_NEW(arena, tc_coefficient_series, count),
                        .sizes = TC_NEW(arena, double, count),
                        .cosines = tc_lanes_new(TC_LANES, arena),
                        .polynomials = TC_NEW(arena, tc_polynomial, terms),
                        .slopes = TC_NEW(arena, tc_polynomial, terms),
                        .values = TC_NEW(arena, double, count),
                        .derivatives = TC_NEW(arena, double, count),
                        .delays_at = TC_NEW(arena, double, terms)};
    for (int l = 0; f.cosines && l <= LAST; l++) {
        f.points.at[l] = -cos(TC_PI * l / LAST);
        for (int k = 0; k <= LAST; k++)
            f.cosines[l].at[k] = cos(TC_PI * (k * (LAST - l) % (2 * LAST)) / LAST) * 2 / LAST /
                                 (l % LAST ? 1 : 2) / (k % LAST ? 1 : 2);
    }
    return f;
}

/* Measured from the first value, so that a constant gives exact zeros. */
TC_WIDE static void transform(const tc_lanes *cosines, const double *values, double *terms)
{
    tc_lanes sum = {{values[0]}};
    for (int point = 1; point <= LAST; point++) {
        double rise = values[point] - values[0];
        if (rise != 0)
            TC_EACH_LANE (k)
                sum.at[k] += cosines[point].at[k] * rise;
    }
    memcpy(terms, sum.at, sizeof sum.at);
}

/* On [-1, 1] the derivatives of Tk are largest at the ends: k^2, and k^2 (k^2 - 1) / 3. */
static bool fit_series(tc_interpolant *f, const double *values, double size,
                       tc_coefficient_series *s)
{
    transform(f->cosines, values, s->terms);
    double spare = tc_vector_largest(SPARE_TERMS, s->terms + TC_LANES - SPARE_TERMS);
    double negligible = tc_max(spare, NEGLIGIBLE * size);
    s->error = ERROR_PER_SPARE * negligible;
    s->length = TC_LANES - SPARE_TERMS;
    while (s->length > 1 && fabs(s->terms[s->length - 1]) <= negligible)
        s->length--;
    s->bounds[0] = s->bounds[1] = s->bounds[2] = 0;
    for (int k = 0; k < s->length; k++) {
        s->bounds[0] += fabs(s->terms[k]);
        s->bounds[1] += fabs(s->terms[k]) * (k * k);
        s->bounds[2] += fabs(s->terms[k]) * (k * k * (k * k - 1)) * (1.0 / 3);
    }
    f->longest = s->length > f->longest ? s->length : f->longest;
    f->rough |= spare > NEGLIGIBLE * size;
    return spare <= LARGEST_SPARE * size && size < LARGEST_SIZE && isfinite(s->bounds[0]);
}

bool tc_interpolant_fit(tc_interpolant *f, const tc_lane_tape *expansion)
{
    f->at = NAN;
    f->longest = 0;
    f->rough = false;
    for (int m = 0; m < f->terms; m++) {
        int first = m * f->width;
        int degree = 0;
        for (int k = first; k < first + f->width; k++) {
            int output = f->factor->first_output + k;
            bool absent = expansion->tape->outputs[output] == TC_ZERO;
            f->sizes[k] =
                absent ? 0 : tc_vector_largest(TC_LANES, tc_lane_size(expansion, output)->at);
            if (absent)
                f->series[k].length = 0;
            else if (!fit_series(f, tc_lane_output(expansion, output)->at, f->sizes[k],
                                 &f->series[k]))
                return false;
            degree = f->sizes[k] > 0 ? k - first : degree;
        }
        f->polynomials[m] = (tc_polynomial){degree, f->values + first, f->sizes + first};
        f->slopes[m] = (tc_polynomial){degree, f->derivatives + first, f->sizes + first};
    }
    return true;
}

tc_quasi tc_interpolant_at(tc_interpolant *f, double u)
{
    tc_quasi at = {f->terms, f->polynomials, f->delays_at, 0};
    if (u == f->at)
        return at;
    f->at = u;
    double basis[TC_LANES] = {1, u};
    double slopes[TC_LANES] = {0, 1};
    for (int k = 2; k < f->longest; k++) {
        basis[k] = 2 * u * basis[k - 1] - basis[k - 2];
        slopes[k] = 2 * u * slopes[k - 1] + (2 * basis[k - 1] - slopes[k - 2]);
    }
    for (int m = 0; m < f->terms; m++) {
        f->delays_at[m] = tc_max(0, f->delays[m] + f->rates[m] * u);
        for (int j = m * f->width; j <= m * f->width + f->polynomials[m].degree; j++) {
            const tc_coefficient_series *s = &f->series[j];
            double value = 0;
            double slope = 0;
            for (int k = 0; k < s->length; k++) {
                value += s->terms[k] * basis[k];
                slope += s->terms[k] * slopes[k];
            }
            f->values[j] = value;
            f->derivatives[j] = slope;
        }
    }
    return at;
}

double tc_interpolant_between(const tc_interpolant *f, const double *values, double u)
{
    double terms[TC_LANES];
    transform(f->cosines, values, terms);
    terms[0] *= 2; /* GSL halves the first term */
    return gsl_cheb_eval(&(gsl_cheb_series){.c = terms, .order = LAST, .a = -1, .b = 1}, u);
}

static tc_complex times_i(double factor, tc_complex z)
{
    return tc_complex_of(-factor * cimag(z), factor * creal(z));
}

tc_axis_value tc_interpolant_evaluate(tc_interpolant *f, double omega, double u)
{
    tc_axis_value sum = {0};
    tc_interpolant_at(f, u);
    for (int m = 0; m < f->terms; m++) {
        tc_axis_value p = {0};
        for (int j = f->polynomials[m].degree; j >= 0; j--) {
            p.by_omega = times_i(omega, p.by_omega) + times_i(1, p.value);
            p.value = times_i(omega, p.value) + f->polynomials[m].coefficients[j];
            p.by_u = times_i(omega, p.by_u) + f->slopes[m].coefficients[j];
        }
        double angle = -omega * f->delays_at[m];
        tc_complex turn = angle == 0 ? 1 : tc_complex_of(cos(angle), sin(angle));
        sum.value += tc_times(turn, p.value);
        sum.by_omega += tc_times(turn, p.by_omega - times_i(f->delays_at[m], p.value));
        sum.by_u += tc_times(turn, p.by_u - times_i(omega * f->rates[m], p.value));
    }
    return sum;
}
