/* The normal forms at points of codimension two, with B, C and the waves of hopf/normal_form.c.
 *
 * Bogdanov-Takens, w'' = a w^2 + b w w'. Near 0, Delta^-1 = q0 p1 / lambda^2 + (q1 p1 + q0 p0) /
 * lambda + ..., which gives both Jordan chains, normalized. With phi0 = q0 and phi1(s) = s q0 + q1,
 *
 *     a = p1 B(phi0, phi0) / 2,        b = p0 B(phi0, phi0) + p1 B(phi0, phi1).
 *
 * Zero-Hopf, with phi0 for the root 0 and phi1 for i omega: s = g200 g011, theta = Re g110 / g200,
 *
 *     g200 = p0 B(phi0, phi0) / 2,     g011 = p0 B(phi1, conj phi1),     g110 = p1 B(phi0, phi1).
 *
 * Double Hopf, z1' = i omega1 z1 + g2100 z1 |z1|^2 + g1011 z1 |z2|^2 and likewise for z2, with
 * theta = Re g1011 / Re g0021 and delta = Re g1110 / Re g2100. g2100 is c1 of the first pair, and
 *
 *     g1011 = p1 [C(phi1, phi2, conj phi2) + sum B(u, h(v, w))],
 *
 * where u is each of those three waves in turn, and h(v, w) is the response to B of the other two.
 */
#include "continuation/curves/tracer.h"

enum { CIRCLE_POINTS = 48, CIRCLES = 12 };
enum { SINE_MODES = 2000 };              /* the terms of the series over those fall as 1 / mode^4 */
static const double EXACT_COUNT = 1e-9;  /* the error of the number of roots in a circle */
static const double COMPLEX_STEP = 1e-9; /* over the radius of that circle */
static const double VANISHES = 1e-7;     /* a term of the equation for w, over the linear ones */
static const double LEADING_ENTRY = 1e-9; /* of a unit vector */
static const double RESONANT = 1e-6;      /* the distance of omega2 / omega1 from a whole number */

typedef struct expansion {
    tc_tracer *tracer;
    tc_normal_work *work;
    tc_characteristic *delta;
    const double *u;
    int n;
    tc_arena *arena;
} expansion;

/* A critical root, with its null vectors. */
typedef struct critical_root {
    tc_wave phi, conjugate;
    const tc_complex *p;
    int mode;
} critical_root;

static const tc_unfolded_form NO_FORM = {TC_NO_FORM, {NAN, NAN}};

static bool find_root(expansion *x, double omega, int mode, critical_root *root)
{
    x->delta->mode = mode;
    if (!tc_normal_null_vectors(x->work, omega))
        return false;
    *root =
        (critical_root){{TC_COPY(x->arena, tc_complex, x->work->q, x->n), omega, mode},
                        {TC_COPY(x->arena, tc_complex, x->work->conjugate_q, x->n), -omega, mode},
                        TC_COPY(x->arena, tc_complex, x->work->p, x->n),
                        mode};
    return !x->arena->failed;
}

/* p . B or p . C, in a mode. */
static tc_complex project(expansion *x, const tc_complex *p, int mode, const tc_wave *waves,
                          int count)
{
    tc_complex sum = 0;
    x->delta->mode = mode;
    const tc_complex *form = tc_normal_apply(x->work, waves, count);
    for (int i = 0; i < x->n; i++)
        sum += p[i] * form[i];
    return sum;
}

/* The size of the linear terms in p . f, when the states move by their scales. */
static double linear_size(const expansion *x, const tc_complex *p)
{
    const tc_linearization *system = x->work->solver->system;
    const double *scale = x->tracer->continuer.scale + x->tracer->curve.x;
    double size = 0;
    for (int e = 0; e < system->model->entries; e++) {
        tc_entry at = system->model->entry_list[e];
        size += cabs(p[at.row]) * system->sizes[e] * scale[at.column];
    }
    return size;
}

/* A coefficient p . B(q, q), or 0 if only the error in the place of the point keeps it from that.
 */
static double significant(const expansion *x, double coefficient, const tc_complex *p,
                          const tc_complex *q)
{
    const double *scale = x->tracer->continuer.scale + x->tracer->curve.x;
    double length = 0;
    for (int j = 0; j < x->n; j++)
        length = tc_max(length, cabs(q[j]) / scale[j]);
    return fabs(coefficient) > VANISHES * linear_size(x, p) * length * length ? coefficient : 0;
}

/* Whether neither parameter unfolds the zero root whose left null vector is p, as at a branch
 * point. */
static bool is_persistent(expansion *x, const tc_complex *p, int mode)
{
    tc_continuer *co = &x->tracer->continuer;
    bool persists = true;
    for (int k = 0; mode == 0 && k < 2; k++) {
        tc_vector_zero(co->size, co->f);
        co->f[k] = co->scale[k];
        const double *rate = tc_curve_system_f_rate(&x->tracer->curve, co->f);
        tc_complex sum = 0;
        for (int i = 0; i < x->n; i++)
            sum += p[i] * rate[i];
        persists = persists && cabs(sum) <= VANISHES * linear_size(x, p);
    }
    return persists;
}

static tc_complex on_circle(double radius, int k)
{
    return radius * tc_exp(tc_complex_of(0, TC_PI * (2 * k + 1) / CIRCLE_POINTS));
}

/* The radius of a circle round the double root, well clear of all else; or NaN. */
static double isolate_double_root(expansion *x)
{
    double radius = tc_min(tc_spectrum_spacing(x->work->solver->spectrum), -x->delta->essential);
    for (int round = 0; round < CIRCLES; round++) {
        tc_complex count = 0;
        radius /= 3;
        for (int k = 0; k < CIRCLE_POINTS; k++)
            count += tc_characteristic_evaluate(x->delta, on_circle(radius, k)).log_slope *
                     on_circle(radius, k);
        if (tc_abs1(count / CIRCLE_POINTS - 2) < EXACT_COUNT)
            return radius;
    }
    return NAN;
}

/* The coefficient of lambda^-power in Delta^-1, times v from the right or from the left, by
 * Cauchy's integral. NULL if v is, or if memory is short. */
static tc_complex *apply_laurent(expansion *x, double radius, int power, bool from_left,
                                 const tc_complex *v)
{
    tc_complex *sum = v ? TC_NEW(x->arena, tc_complex, 2 * x->n) : NULL;
    const double *scale = x->delta->scale;
    for (int k = 0; sum && k < CIRCLE_POINTS; k++) {
        tc_complex z = on_circle(radius, k);
        tc_complex *term = sum + x->n;
        tc_characteristic_evaluate(x->delta, z);
        for (int i = 0; i < x->n; i++)
            term[i] = from_left ? v[i] * scale[i] : v[i] / scale[i];
        tc_characteristic_solve(x->delta, from_left, 1, term);
        for (int i = 0; i < x->n; i++)
            sum[i] += creal((power == 2 ? z * z : z) * term[i]) *
                      (from_left ? 1 / scale[i] : scale[i]) / CIRCLE_POINTS;
    }
    return sum;
}

static double dot(int n, const tc_complex *a, const tc_complex *b)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += creal(a[i]) * creal(b[i]);
    return sum;
}

/* Gives it length 1, and a positive first entry. */
static void normalize(int n, tc_complex *q)
{
    double length = sqrt(dot(n, q, q));
    int first = 0;
    while (first < n - 1 && fabs(creal(q[first])) < LEADING_ENTRY * length)
        first++;
    length = copysign(length, creal(q[first]));
    for (int i = 0; i < n; i++)
        q[i] /= length;
}

/* With q1 chosen orthogonal to q0, the Laurent coefficients give p1 and p0 from the left, and then
 * q1. B(phi0, phi1) is the slope in lambda of B on (q0 + lambda q1) exp(lambda s), by a complex
 * step. */
static tc_unfolded_form bogdanov_takens(expansion *x, int mode)
{
    x->delta->mode = mode;
    double radius = isolate_double_root(x);
    tc_complex *stepped = isnan(radius) ? NULL : TC_NEW(x->arena, tc_complex, x->n);
    for (int i = 0; stepped && i < x->n; i++)
        stepped[i] =
            x->delta->scale[i] * sqrt(i + TC_PI); /* no symmetry makes it orthogonal to p1 */
    tc_complex *q0 = apply_laurent(x, radius, 2, false, stepped);
    if (!q0)
        return NO_FORM;
    normalize(x->n, q0);
    const tc_complex *p1 = apply_laurent(x, radius, 2, true, q0);
    const tc_complex *p0 = apply_laurent(x, radius, 1, true, q0);
    const tc_complex *mixed = apply_laurent(x, radius, 1, false, p1);
    if (!p0 || !mixed)
        return NO_FORM;
    double step = COMPLEX_STEP * radius;
    for (int i = 0; i < x->n; i++)
        stepped[i] = q0[i] + tc_complex_of(0, step / dot(x->n, p1, p1)) *
                                 (mixed[i] - dot(x->n, p0, p1) * q0[i]);
    const tc_wave square[] = {{q0, 0, mode}, {q0, 0, mode}};
    double a = significant(x, creal(project(x, p1, mode, square, 2)) / 2, p1, q0);
    double b = creal(project(x, p0, mode, square, 2)) +
               cimag(project(x, p1, mode, (tc_wave[]){square[0], {stepped, step, mode}}, 2)) / step;
    b = significant(x, b * radius, p1, q0) != 0 ? b : 0;
    tc_unfolding unfolding = a * b == 0                   ? TC_DEGENERATE_FORM
                             : is_persistent(x, p1, mode) ? TC_PERSISTENT_FORM
                             : a * b < 0                  ? TC_STABLE_LOOP
                                                          : TC_UNSTABLE_LOOP;
    return isfinite(a + b) ? (tc_unfolded_form){unfolding, {a, b}} : NO_FORM;
}

static tc_unfolded_form zero_hopf(expansion *x, double omega, int mode)
{
    critical_root zero;
    critical_root pair;
    if (!find_root(x, 0, 0, &zero) || !find_root(x, omega, mode, &pair))
        return NO_FORM;
    double g200 = creal(project(x, zero.p, 0, (tc_wave[]){zero.phi, zero.phi}, 2)) / 2;
    double g011 = creal(project(x, zero.p, 0, (tc_wave[]){pair.phi, pair.conjugate}, 2));
    double g110 = creal(project(x, pair.p, mode, (tc_wave[]){zero.phi, pair.phi}, 2));
    g200 = significant(x, g200, zero.p, zero.phi.vector);
    double s = g200 * significant(x, g011, zero.p, pair.phi.vector);
    double theta = g200 != 0 ? g110 / g200 : NAN;
    tc_unfolding unfolding = s == 0 || theta == 0          ? TC_DEGENERATE_FORM
                             : is_persistent(x, zero.p, 0) ? TC_PERSISTENT_FORM
                             : s * theta > 0               ? TC_NO_TORUS
                             : s > 0                       ? TC_HETEROCLINIC_TORUS
                                                           : TC_GROWING_TORUS;
    return isfinite(s) ? (tc_unfolded_form){unfolding, {s, theta}} : NO_FORM;
}

/* Re g1011: the effect of the second oscillation on the growth of the first. NaN at a resonance. */
static double cross_coefficient(expansion *x, const critical_root *first,
                                const critical_root *second)
{
    const tc_model *model = x->work->solver->model;
    const tc_wave waves[] = {first->phi, second->phi, second->conjugate};
    int last = model->boundary == TC_DIRICHLET ? SINE_MODES : first->mode + 2 * second->mode;
    tc_complex sum = project(x, first->p, first->mode, waves, 3);
    for (int driven = tc_first_mode(model); driven <= last; driven++) {
        for (int k = 0; k < 3; k++) {
            tc_wave response =
                tc_normal_respond(x->work, waves[(k + 1) % 3], waves[(k + 2) % 3], driven);
            if (!response.vector)
                return NAN;
            sum += project(x, first->p, first->mode, (tc_wave[]){waves[k], response}, 2);
        }
    }
    return creal(sum);
}

/* The amplitudes obey r1' = r1 (mu1 + p11 r1^2 + theta p22 r2^2), and likewise for r2. Their mixed
 * equilibrium is the torus, and its Jacobian has the determinant p11 p22 (1 - theta delta) r1^2
 * r2^2. */
static tc_unfolding unfold_double_hopf(double p11, double p22, double theta, double delta)
{
    double determinant = p11 * p22 * (1 - theta * delta);
    if (!isfinite(determinant) || determinant == 0)
        return TC_DEGENERATE_FORM;
    if (determinant < 0)
        return p11 < 0 && p22 < 0 && theta > 0 ? TC_TWO_STABLE_CYCLES : TC_SADDLE_TORUS;
    return p11 * p22 < 0 ? TC_THREE_FREQUENCIES : p11 < 0 ? TC_STABLE_TORUS : TC_REPELLING_TORUS;
}

static tc_unfolded_form double_hopf(expansion *x, const tc_branch_point *point)
{
    int lower = point->second_omega < point->omega;
    const double omegas[] = {point->omega, point->second_omega};
    const int modes[] = {point->mode, point->second_mode};
    double ratio = omegas[!lower] / omegas[lower];
    double own[2];
    critical_root roots[2];
    if (round(ratio) <= 3 && fabs(ratio - round(ratio)) < RESONANT)
        return NO_FORM;
    for (int k = 0; k < 2; k++) {
        own[k] =
            omegas[k ^ lower] * tc_tracer_l1(x->tracer, x->u, omegas[k ^ lower], modes[k ^ lower]);
        if (isnan(own[k]) || !find_root(x, omegas[k ^ lower], modes[k ^ lower], &roots[k]))
            return NO_FORM;
    }
    double theta = cross_coefficient(x, &roots[0], &roots[1]) / own[1];
    double delta = cross_coefficient(x, &roots[1], &roots[0]) / own[0];
    return (tc_unfolded_form){unfold_double_hopf(own[0], own[1], theta, delta), {theta, delta}};
}

tc_status tc_tracer_unfold(tc_tracer *t, const double *u, tc_branch_point *point)
{
    tc_continuer *co = &t->continuer;
    if (!tc_special_has_form(point->special) || co->model->fractional || point->multiplicity > 1 ||
        t->monitor.multiplicity > 1 ||
        !tc_normal_load(co->normal, tc_continuer_parameters(co, u), u + t->curve.x))
        return TC_OK;
    if (point->special != TC_AT_DOUBLE_HOPF && t->curve.steady->totals.count > 0)
        return TC_OK; /* a conserved total has a zero root of its own */
    tc_arena arena = {0};
    expansion x = {t, co->normal, co->solver->spectrum->delta, u, co->model->states, &arena};
    if (point->special == TC_AT_BOGDANOV_TAKENS)
        point->form = bogdanov_takens(&x, point->mode);
    else if (point->special == TC_AT_ZERO_HOPF)
        point->form =
            zero_hopf(&x, point->omega, t->curve.vectors == 2 ? point->mode : point->second_mode);
    else
        point->form = double_hopf(&x, point);
    tc_status status = tc_arena_status(&arena);
    tc_arena_release(&arena);
    return status;
}
