/* Roots are counted by the argument principle. If F has degree n, and its argument grows by A as
 * lambda goes up from r to r + i infinity, then n / 2 - A / pi roots lie to the right of that line.
 * A step h is safe while h |F'| + h^2 max |F''| / 2 < |F|, since F then turns by less than a right
 * angle. The rightmost root is found by Newton's method, and confirmed by such a count.
 *
 * This is tc_spectrum_count (spectrum/count_roots.c) and tc_spectrum_find for a determinant that is
 * known as a scalar function. tests/sweep/test_sweep_cells.c compares them in every cell. */
#include "sweep/fast/quasipolynomial.h"

#include <assert.h>

enum { MOST_STEPS = 20000, MOST_ROOTS = 48, ROUNDS = 30, ITERATIONS = 30 };

/* The count. */
static const double SAFETY = 0.95;            /* the part of a strict bound that may be used */
static const double INTEGER_TOLERANCE = 0.01; /* of a count's distance from a whole number */
static const double LARGEST_SIZE = 1e100; /* of F(0) or its inverse, so that squares are finite */

/* Newton's method. Distances are relative to |lambda| plus the spacing of the roots. */
static const double TOLERANCE = 1e-11;
static const double SAME_ROOT = 1e-5;  /* an iterate this near a known root is going to it */
static const double REAL_ROOT = 1e-10; /* a smaller imaginary part is rounding */
static const double SEED_TILT = 0.1;   /* the imaginary part of a real seed, over Newton's step */

/* The search for the abscissa. Distances are in units of the spacing. */
static const double ON_AXIS = 1e-9; /* the general solver decides the sign of a smaller abscissa */
static const double LINE_OFFSET = 0.05; /* of the confirming count, left of the rightmost root */
static const double FIRST_SHIFT = 0.5, SHIFT_GROWTH = 1.6; /* of the line, until it is bracketed */
static const double MOST_SHIFTS = 8; /* at once to the left, where roots soon become very many */

static const double NEAR_AXIS[] = {0.003, 0.02, 0.1}; /* lines left of it, in the same units */

typedef struct root_search {
    tc_quasi f;
    tc_quasi_bounds bound;
    double spacing; /* of the roots' real parts, roughly */
    tc_complex seeds[MOST_ROOTS], roots[MOST_ROOTS];
    int seed_count, root_count;
    double rightmost;
} root_search;

tc_complex tc_quasi_evaluate(tc_quasi f, tc_complex lambda, tc_complex *slope)
{
    tc_complex sum = 0;
    tc_complex z = lambda - f.centre;
    *slope = 0;
    for (int m = 0; m < f.terms; m++) {
        const tc_polynomial *p = &f.polynomials[m];
        tc_complex value = p->coefficients[p->degree];
        tc_complex rate = 0;
        for (int j = p->degree - 1; j >= 0; j--) {
            rate = tc_times(rate, z) + value;
            value = tc_times(value, z) + p->coefficients[j];
        }
        if (f.delays[m] != 0) {
            tc_complex factor = tc_exp(-f.delays[m] * lambda);
            rate = tc_times(rate - f.delays[m] * value, factor);
            value = tc_times(value, factor);
        }
        sum += value;
        *slope += rate;
    }
    return sum;
}

void tc_quasi_bounds_find(tc_quasi_bounds *bound, tc_quasi f, int degree, double line)
{
    assert(degree < TC_MOST_COEFFICIENTS);
    bound->degree = degree;
    for (int j = 0; j <= degree; j++)
        bound->lower[j] = bound->curvature[j] = bound->size[j] = 0;
    for (int m = 0; m < f.terms; m++) {
        const tc_polynomial *p = &f.polynomials[m];
        double d = f.delays[m];
        double weight = line * d == 0 ? 1 : exp(-line * d);
        for (int j = 0; j <= p->degree; j++) {
            double c = weight * fabs(p->coefficients[j]);
            bound->size[j] += weight * p->sizes[j];
            bound->curvature[j] += d * d * c;
            if (j < degree) {
                bound->lower[j] += c;
                bound->size[j + 1] += d * c; /* lambda d is rounded too */
                bound->size[j] += d * c * fabs(f.centre);
            }
            if (j >= 1)
                bound->curvature[j - 1] += 2 * d * j * c;
            if (j >= 2)
                bound->curvature[j - 2] += j * (j - 1) * c;
        }
    }
}

static tc_complex quotient(tc_complex a, tc_complex b)
{
    return tc_times(a, conj(b)) / tc_abs_squared(b);
}

/* Newton's step from a sample. A real seed is tilted, so that it can reach a complex root. */
static void save_seed(root_search *s, tc_complex lambda, tc_complex step)
{
    if (s->seed_count < MOST_ROOTS)
        s->seeds[s->seed_count++] =
            lambda - step + tc_complex_of(0, cimag(lambda) == 0 ? SEED_TILT * tc_abs1(step) : 0);
}

/* Once the leading power dominates, arg F stays within a right angle of n arg z, where z is lambda
 * less the centre. */
static int finish_count(int n, tc_complex z, tc_complex value, double turn)
{
    double ahead = n * (TC_PI / 2 - carg(z));
    double lag = remainder(carg(value) - n * carg(z), 2 * TC_PI);
    double roots = n / 2.0 - (turn + carg(value) + ahead - lag) / TC_PI;
    return fabs(roots - round(roots)) < INTEGER_TOLERANCE && roots > -0.5 ? (int)lround(roots)
                                                                          : TC_IN_DOUBT;
}

/* The bound on F'' must reach to the end of the step, so the step is guessed first. */
static double safe_step(const tc_quasi_bounds *bound, double modulus, double room, double speed,
                        double guess)
{
    double curvature = tc_horner(bound->degree, bound->curvature, modulus + guess);
    return tc_min(guess, 2 * room / (speed + sqrt(speed * speed + 2 * curvature * room)));
}

/* The number of roots right of the line. Saves a seed for Newton's method wherever a root is near
 * it. */
static int count_right_of(root_search *s, double line)
{
    int n = s->f.polynomials[0].degree;
    tc_quasi_bounds_find(&s->bound, s->f, n, line);
    s->seed_count = 0;
    tc_complex lambda = line;
    tc_complex slope = 0;
    tc_complex value = creal(tc_quasi_evaluate(s->f, lambda, &slope));
    tc_complex newton = quotient(value, slope);
    double turn = -carg(value);
    double step = s->spacing;
    bool nearing = true;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        double modulus = sqrt(tc_abs_squared(lambda - s->f.centre));
        double height = sqrt(tc_abs_squared(value));
        if (!(height > TC_COUNT_CLEARANCE * tc_horner(n, s->bound.size, modulus)))
            break;
        if (tc_quasi_lower_share(&s->bound, modulus) < SAFETY) {
            if (nearing)
                save_seed(s, lambda, newton);
            return finish_count(n, lambda - s->f.centre, value, turn);
        }
        step =
            safe_step(&s->bound, modulus, SAFETY * height, sqrt(tc_abs_squared(slope)), 2 * step);
        tc_complex next = lambda + tc_complex_of(0, step);
        tc_complex next_value = tc_quasi_evaluate(s->f, next, &slope);
        tc_complex next_newton = quotient(next_value, slope);
        /* Whether F has crossed the cut of carg, the negative real axis. */
        if (signbit(cimag(value)) != signbit(cimag(next_value)) && creal(value) < 0)
            turn += signbit(cimag(value)) ? -2 * TC_PI : 2 * TC_PI;
        bool leaving = !(tc_abs_squared(next_newton) < tc_abs_squared(newton));
        if (nearing && leaving)
            save_seed(s, lambda, newton);
        nearing = !leaving;
        lambda = next;
        value = next_value;
        newton = next_newton;
    }
    return TC_IN_DOUBT;
}

/* False if the coefficients are so large or small that their squares may not be numbers. */
static bool begin(root_search *s, tc_quasi f)
{
    double size = 0;
    double longest = 0;
    assert(f.terms > 0 && f.delays[0] == 0);
    for (int m = 0; m < f.terms; m++) {
        size += tc_horner(f.polynomials[m].degree, f.polynomials[m].sizes, fabs(f.centre));
        longest = tc_max(longest, f.delays[m]);
    }
    s->f = f;
    s->spacing = tc_min(1 / longest, pow(size, 1.0 / f.polynomials[0].degree));
    s->root_count = 0;
    s->rightmost = -INFINITY;
    return size > 1 / LARGEST_SIZE && size < LARGEST_SIZE;
}

int tc_quasi_unstable(tc_quasi f)
{
    root_search s;
    return begin(&s, f) ? count_right_of(&s, 0) : TC_IN_DOUBT;
}

int tc_quasi_near_axis(tc_quasi f)
{
    root_search s;
    int count = TC_IN_DOUBT;
    if (!begin(&s, f))
        return count;
    for (size_t k = 0; k < sizeof NEAR_AXIS / sizeof *NEAR_AXIS && count == TC_IN_DOUBT; k++)
        count = count_right_of(&s, -NEAR_AXIS[k] * s.spacing);
    return count;
}

static double rounding_at(const root_search *s, tc_complex lambda)
{
    double modulus = sqrt(tc_abs_squared(lambda - s->f.centre));
    double size = 0;
    for (int m = 0; m < s->f.terms; m++) {
        const tc_polynomial *p = &s->f.polynomials[m];
        double d = s->f.delays[m];
        size += tc_horner(p->degree, p->sizes, modulus) * (d == 0 ? 1 : exp(-creal(lambda) * d));
    }
    return DBL_EPSILON * size;
}

/* Keeps only roots that are new, simple and sharply defined. */
static void add_root_near(root_search *s, tc_complex lambda)
{
    tc_complex slope = 0;
    double scale = 0;
    double move = INFINITY;
    for (int k = 0; k < ITERATIONS && move > TOLERANCE * scale; k++) {
        tc_complex value = tc_quasi_evaluate(s->f, lambda, &slope);
        tc_complex step = quotient(value, slope);
        lambda = tc_complex_of(creal(lambda - step), fabs(cimag(lambda - step)));
        scale = tc_abs1(lambda) + s->spacing;
        move = tc_abs1(step);
        for (int j = 0; j < s->root_count; j++)
            if (tc_abs1(s->roots[j] - lambda) < SAME_ROOT * scale)
                return;
    }
    if (!(move <= TOLERANCE * scale &&
          rounding_at(s, lambda) < TOLERANCE * scale * tc_abs1(slope)) ||
        s->root_count == MOST_ROOTS)
        return;
    s->roots[s->root_count++] = cimag(lambda) < REAL_ROOT * scale ? creal(lambda) : lambda;
    s->rightmost = tc_max(s->rightmost, creal(lambda));
}

static int known_right_of(const root_search *s, double line)
{
    int count = 0;
    for (int j = 0; j < s->root_count; j++)
        if (creal(s->roots[j]) > line)
            count += cimag(s->roots[j]) > 0 ? 2 : 1;
    return count;
}

/* Polishes seeds, rightmost first, until the roots that were counted are known. If there are none,
 * the best seeds say where to count next. */
static void use_seeds(root_search *s, double line, int counted)
{
    for (int tried = 0; s->seed_count > 0; tried++) {
        if (counted > 0 ? known_right_of(s, line) >= counted : tried > 1 && s->root_count > 0)
            return;
        int best = 0;
        for (int k = 1; k < s->seed_count; k++)
            best = creal(s->seeds[k]) > creal(s->seeds[best]) ? k : best;
        add_root_near(s, s->seeds[best]);
        s->seeds[best] = s->seeds[--s->seed_count];
    }
}

/* The answer lies between `low` and `high`. Each count narrows that, and brings the line closer to
 * any root that is still unknown. */
double tc_quasi_abscissa(tc_quasi f)
{
    root_search s;
    if (!begin(&s, f))
        return NAN;
    double low = -INFINITY;
    double high = INFINITY;
    double line = 0;
    double shift = FIRST_SHIFT * s.spacing;
    for (int round = 0; round < ROUNDS; round++) {
        int counted = count_right_of(&s, line);
        if (counted == TC_IN_DOUBT)
            return NAN;
        use_seeds(&s, line, counted);
        if (counted > 0 && counted == known_right_of(&s, line))
            return fabs(s.rightmost) > ON_AXIS * s.spacing ? s.rightmost : NAN;
        *(counted > 0 ? &low : &high) = line;
        line = s.rightmost - LINE_OFFSET * s.spacing;
        if (line > low && line < high && line > high - MOST_SHIFTS * shift)
            continue;
        line = isinf(low) ? high - shift : isinf(high) ? low + shift : (low + high) / 2;
        shift *= SHIFT_GROWTH;
    }
    return NAN;
}
