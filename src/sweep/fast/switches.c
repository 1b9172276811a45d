/* At each frequency with |G0(i omega)| = |G1(i omega)|, a pair of roots is on the axis at the
 * delays
 *
 *     d = (phase + 2 pi j) / omega,    phase = arg(-G1 / G0),    j = 0, 1, ...
 *
 * At all of them it crosses to the right if |G0|^2 - |G1|^2 rises with omega, and else to the left.
 * The number of unstable roots at any delay thus follows from the number at d = 0.
 *
 * hopf/frequencies.c and hopf/critical_delays.c do the same from the matrices, with eigenvalues.
 * tests/sweep/test_sweep_cells.c compares the two in every cell. */
#include "sweep/fast/switches.h"

#include <assert.h>

enum { MOST_STEPS = 20000, MOST_CROSSINGS = 10000, POLISHING_STEPS = 5, ITERATIONS = 50 };

static const double ACCURACY = 2e-11; /* the bound on an error above which there is doubt */
static const double APART = 1e-8;     /* phases that are closer than this may be in any order */
static const double DISTINCT_DELAYS = 1e-5; /* two critical delays must differ by this part */
static const double PAST_DELAY = 1e-6;      /* a smaller part, which steps over just one of them */
static const double MOST_TURNS = 1e6;       /* of omega d, beyond which its phase is too inexact */
static const double LONGEST_POLISH = 1e-5;  /* of a Newton step in omega^2, relative to it */
static const double LARGEST_SIZE = 1e200;   /* of |P(0)|^2 or its inverse */
static const double DOMINATED = 0.99; /* a share of the leading power that is surely below 1 */
static const double SAFETY = 0.95, STEP_GROWTH = 1.5; /* of the steps of a sweep in omega */

/* exp(i omega d) = -G1 / G0. A gain |G1 / G0| that falls with omega sends roots rightwards. `slope`
 * is that of |G0|^2 - |G1|^2 in log omega or log omega^2, and `noise` is the error of G0 and G1.
 * False unless both the phase and the frequency are accurate. */
static bool add(tc_switches *s, double omega, tc_complex g0, tc_complex g1, double slope,
                double noise)
{
    if (!(noise < ACCURACY * tc_abs1(g0) && noise * tc_abs1(g0) < ACCURACY * fabs(slope)))
        return false;
    double phase = carg(-tc_times(g1, conj(g0)));
    if (s->count == s->capacity || !(fabs(phase) > APART))
        return false;
    s->items[s->count++] =
        (tc_frequency){omega, phase < 0 ? phase + 2 * TC_PI : phase, tc_sign(slope)};
    return true;
}

/* Adds sign * |P(i omega)|^2, as a polynomial in omega^2. */
static void add_square(tc_polynomial p, double sign, double *h, double *sizes)
{
    for (int i = 0; i <= p.degree; i++) {
        double factor = sign * p.coefficients[i];
        h[i] += factor * p.coefficients[i];
        sizes[i] += 2 * fabs(factor) * p.sizes[i];
        factor *= 2;
        for (int j = i + 2; j <= p.degree; j += 2) {
            factor = -factor;
            h[(i + j) / 2] += factor * p.coefficients[j];
            sizes[(i + j) / 2] +=
                fabs(factor) * p.sizes[j] + 2 * p.sizes[i] * fabs(p.coefficients[j]);
        }
    }
}

static tc_complex on_axis(tc_polynomial p, double square, double omega)
{
    double parts[2] = {0, 0};
    for (int j = p.degree; j >= 0; j--)
        parts[j & 1] = p.coefficients[j] - square * parts[j & 1];
    return tc_complex_of(parts[0], omega * parts[1]);
}

/* Squaring the polynomials squared their condition, so the last steps use them as they are. */
static bool add_square_root(tc_switches *s, tc_polynomial p, tc_polynomial q, double square,
                            double slope)
{
    for (int k = 0; k < POLISHING_STEPS; k++) {
        double omega = sqrt(square);
        tc_complex g0 = on_axis(p, square, omega);
        tc_complex g1 = on_axis(q, square, omega);
        double noise = DBL_EPSILON *
                       (tc_horner(p.degree, p.sizes, omega) + tc_horner(q.degree, q.sizes, omega));
        double excess = tc_abs_squared(g0) - tc_abs_squared(g1);
        if (fabs(excess) <= noise * tc_abs1(g0))
            return add(s, omega, g0, g1, square * slope, noise);
        if (!(fabs(excess) < LONGEST_POLISH * square * fabs(slope)))
            break;
        square -= excess / slope;
    }
    return false;
}

/* A root near the axis would have shown as a frequency with a phase near 0, so the rounding in the
 * coefficients cannot change this count. */
static int unstable_without_delay(tc_polynomial p, tc_polynomial q)
{
    double coefficients[TC_MOST_COEFFICIENTS];
    double sizes[TC_MOST_COEFFICIENTS];
    for (int j = 0; j <= p.degree; j++) {
        coefficients[j] = p.coefficients[j] + (j <= q.degree ? q.coefficients[j] : 0);
        sizes[j] = p.sizes[j] + (j <= q.degree ? q.sizes[j] : 0);
    }
    tc_polynomial sum = {p.degree, coefficients, sizes};
    int count = tc_polynomial_unstable(sum);
    if (count == TC_IN_DOUBT)
        count = tc_polynomial_unstable_exactly(sum);
    return count != TC_IN_DOUBT ? count : tc_quasi_unstable((tc_quasi){1, &sum, &(double){0}, 0});
}

void tc_switches_of_polynomials(tc_switches *s, tc_polynomial p, tc_polynomial q)
{
    double h[TC_MOST_COEFFICIENTS];
    double sizes[TC_MOST_COEFFICIENTS];
    double squares[TC_MOST_COEFFICIENTS];
    double slopes[TC_MOST_COEFFICIENTS];
    assert(q.degree < p.degree && p.degree <= s->capacity);
    tc_vector_zero(p.degree + 1, h);
    tc_vector_zero(p.degree + 1, sizes);
    add_square(p, 1, h, sizes);
    add_square(q, -1, h, sizes);
    int count = tc_polynomial_positive_roots((tc_polynomial){p.degree, h, sizes}, squares, slopes);
    bool sure = count != TC_IN_DOUBT && sizes[0] > 1 / LARGEST_SIZE && sizes[0] < LARGEST_SIZE;
    s->count = 0;
    for (int k = 0; sure && k < count; k++)
        sure = add_square_root(s, p, q, squares[k], slopes[k]);
    s->unstable = sure ? unstable_without_delay(p, q) : TC_IN_DOUBT;
}

/* G0 and G1 at i omega, and the excess |G0|^2 - |G1|^2. */
typedef struct sample {
    double omega, excess, slope;
    tc_complex values[2], rates[2];
} sample;

typedef struct sweep {
    tc_quasi parts[2];
    tc_quasi_bounds bounds[2];
    int degree;
} sweep;

static sample take_sample(const sweep *w, double omega)
{
    sample s = {.omega = omega};
    for (int k = 0; k < 2; k++) {
        s.values[k] = tc_quasi_evaluate(w->parts[k], tc_complex_of(0, omega), &s.rates[k]);
        s.excess += (1 - 2 * k) * tc_abs_squared(s.values[k]);
        s.slope -= (2 - 4 * k) * cimag(tc_times(conj(s.values[k]), s.rates[k]));
    }
    return s;
}

static double noise_at(const sweep *w, double omega)
{
    return DBL_EPSILON * (tc_horner(w->degree, w->bounds[0].size, omega) +
                          tc_horner(w->degree, w->bounds[1].size, omega));
}

/* The longest step, up to `guess`, over which the excess keeps its sign or is monotone. */
static double safe_step(const sweep *w, const sample *s, double guess)
{
    double curvature = 0;
    for (int k = 0; k < 2; k++) {
        double second = tc_horner(w->degree, w->bounds[k].curvature, s->omega + guess);
        double first = sqrt(tc_abs_squared(s->rates[k])) + guess * second;
        curvature +=
            2 * (first * first + second * (sqrt(tc_abs_squared(s->values[k])) + guess * first));
    }
    double away = s->excess > 0 ? s->slope : -s->slope;
    double clear = away + sqrt(away * away + 2 * curvature * fabs(s->excess));
    return tc_min(guess, SAFETY * tc_max(clear, fabs(away)) / curvature);
}

/* Newton's method in a bracket over which the excess is monotone. */
static bool add_between(tc_switches *switches, const sweep *w, sample s, double high)
{
    double low = s.omega;
    bool rises = s.excess < 0;
    for (int k = 0; k < ITERATIONS; k++) {
        double omega = s.omega - s.excess / s.slope;
        s = take_sample(w, omega >= low && omega <= high ? omega : (low + high) / 2);
        *((s.excess > 0) == rises ? &high : &low) = s.omega;
        double noise = noise_at(w, s.omega);
        if (fabs(s.excess) <= 2 * noise * tc_abs1(s.values[0]))
            return add(switches, s.omega, s.values[0], s.values[1], s.omega * s.slope, noise);
    }
    return false;
}

static bool find_frequencies(tc_switches *switches, const sweep *w)
{
    sample here = take_sample(w, 0);
    double step = pow(tc_abs1(here.values[0]) + tc_abs1(here.values[1]), 1.0 / w->degree) / 16;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        double moduli = tc_abs1(here.values[0]) + tc_abs1(here.values[1]);
        if (!(fabs(here.excess) > TC_SURE / DBL_EPSILON * noise_at(w, here.omega) * moduli))
            break;
        if (tc_quasi_lower_share(&w->bounds[0], here.omega) +
                tc_quasi_lower_share(&w->bounds[1], here.omega) <
            DOMINATED)
            return true; /* the leading power of G0 outweighs all else from here on */
        step = safe_step(w, &here, STEP_GROWTH * step);
        sample next = take_sample(w, here.omega + step);
        if ((next.excess > 0) != (here.excess > 0) && !add_between(switches, w, here, next.omega))
            break;
        here = next;
    }
    return false;
}

void tc_switches_by_sweep(tc_switches *s, tc_quasi f, int split)
{
    assert(split > 0 && split <= f.terms && f.centre == 0);
    sweep w = {.parts = {{split, f.polynomials, f.delays, 0},
                         {f.terms - split, f.polynomials + split, f.delays + split, 0}},
               .degree = f.polynomials[0].degree};
    for (int k = 0; k < 2; k++)
        tc_quasi_bounds_find(&w.bounds[k], w.parts[k], w.degree, 0);
    s->count = 0;
    s->unstable = find_frequencies(s, &w) ? tc_quasi_unstable(f) : TC_IN_DOUBT;
}

/* How many of a frequency's critical delays lie below this delay, or TC_IN_DOUBT if one is at it.
 */
static int crossings_below(const tc_frequency *f, double delay)
{
    double turns = (f->omega * delay - f->phase) * (0.5 / TC_PI) + 1;
    if (!(turns < MOST_TURNS))
        return TC_IN_DOUBT;
    double part = turns - (int)turns;
    return tc_min(part, 1 - part) > APART * (0.1 + turns) ? (int)turns : TC_IN_DOUBT;
}

int tc_switches_unstable(const tc_switches *s, double delay)
{
    assert(delay >= 0);
    int count = s->unstable;
    if (count == TC_IN_DOUBT)
        return count;
    for (int k = 0; k < s->count; k++) {
        const tc_frequency *f = &s->items[k];
        int crossings = crossings_below(f, delay);
        if (crossings == TC_IN_DOUBT)
            return TC_IN_DOUBT;
        count += 2 * f->direction * crossings;
    }
    return count < 0 ? TC_IN_DOUBT : count;
}

typedef struct crossing {
    double distance;
    double unit; /* the distance over which its delay would grow from 0 */
    const tc_frequency *frequency;
    const tc_scanned_switches *factor;
} crossing;

/* The first crossing beyond a distance, if there is any. False if two are too close to put in
 * order.
 */
static bool next_crossing(const tc_scanned_switches *factors, int count, double distance,
                          crossing *next)
{
    double second = INFINITY;
    *next = (crossing){.distance = INFINITY};
    for (const tc_scanned_switches *s = factors; s < factors + count; s++) {
        for (int k = 0; k < s->switches->count; k++) {
            const tc_frequency *f = &s->switches->items[k];
            int below = crossings_below(f, s->start + s->rate * distance);
            double delay = (f->phase + 2 * TC_PI * below) / f->omega;
            double there = (delay - s->start) / s->rate;
            if (below == TC_IN_DOUBT)
                return false;
            second = tc_min(second, tc_max(there, next->distance));
            if (there < next->distance)
                *next = (crossing){there, delay / s->rate, f, s};
        }
    }
    return second >= next->distance + DISTINCT_DELAYS * next->unit;
}

/* In each factor the highest frequency destabilizes and the directions alternate, so each
 * stabilizing frequency has a higher, destabilizing one. In any interval of delays that one crosses
 * at most once less often. The count can therefore never fall by more than 2 for each frequency. */
tc_loss tc_switches_first_loss(const tc_scanned_switches *factors, int count, double length)
{
    assert(!(length < 0));
    const tc_loss doubt = {TC_IN_DOUBT, NAN, NAN, 0};
    int unstable = 0;
    int deepest_fall = 0;
    for (const tc_scanned_switches *s = factors; s < factors + count; s++) {
        int own = tc_switches_unstable(s->switches, s->start);
        if (own == TC_IN_DOUBT)
            return doubt;
        unstable += s->multiplicity * own;
        deepest_fall += s->multiplicity * 2 * s->switches->count;
    }
    tc_loss loss = {unstable, NAN, NAN, 0};
    double distance = 0;
    for (int k = 0; unstable >= 0 && k < MOST_CROSSINGS; k++) {
        crossing c;
        if (unstable > deepest_fall)
            return loss;
        if (!next_crossing(factors, count, distance, &c) ||
            fabs(c.distance - length) < APART * c.unit)
            break;
        if (!c.frequency || c.distance > length)
            return loss;
        if (unstable == 0 && c.frequency->direction > 0)
            return (tc_loss){loss.unstable_at_start, c.distance, c.frequency->omega,
                             c.factor->multiplicity};
        unstable += 2 * c.frequency->direction * c.factor->multiplicity;
        distance =
            c.distance + PAST_DELAY * c.unit + 10 * APART / (c.frequency->omega * c.factor->rate);
    }
    return doubt;
}
