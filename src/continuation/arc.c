/* A point within a step is predicted by cubic Hermite interpolation between the ends, and
 * corrected in the plane at distance s along the first tangent. A special point is a zero of a
 * test function of s. Brent's method finds it or, where Newton's method is singular, inverse
 * Lagrange interpolation does: with test values v[k] at the points u[k] of a stencil,
 *
 *     u = sum over k of u[k] (product over j != k of v[j] / (v[j] - v[k])). */
#include "continuation/arc.h"

enum { STENCIL_ROUNDS = 6 };

/* Inverse interpolation. Where the Jacobian is singular, the spacing of the stencil is SPACING
 * times a power of the precision. */
static const double SPACING = 1e-2;
static const double SPACING_POWER = 0.1;
static const double NARROW_SPACING = 1e-6; /* where it is regular */
static const double LEAST_RISE = 0.3;      /* of the test between neighbours, over the first rise */
static const double CENTRED = 0.2;         /* the zero's distance from the middle, in spacings */
static const double OVERHANG = 0.01;       /* how far outside the step it may lie, in steps */

/* Distances, for telling whether the arc passes through a point. */
static const double ON_PLANE = 1e-12;
static const double CHORD_SLACK = 1e-9;
static const double ON_ARC = 1e-7;

static double value_at(tc_test_function test, const tc_point *point)
{
    return test.value(test.owner, point, test.which);
}

tc_bracket tc_arc_bracket(tc_continuer *co, tc_test_function test)
{
    double first = value_at(test, &co->here);
    return (tc_bracket){0, first, co->next.s, value_at(test, &co->next)};
}

/* The cubic through both ends or, far beyond them, the tangent. Either lies in the plane of s. */
static void interpolate(const tc_continuer *co, double s, double *u)
{
    double h = co->next.s;
    double stretch = h / tc_continuer_dot(co, co->here.tangent, co->next.tangent);
    bool near = fabs(s / h - 0.5) < 2;
    for (int i = 0; i < co->size; i++)
        u[i] = !near ? co->here.u[i] + s * co->here.tangent[i]
                     : tc_hermite_value((tc_hermite){co->here.u[i], h * co->here.tangent[i],
                                                     co->next.u[i], stretch * co->next.tangent[i]},
                                        s / h);
}

tc_status tc_arc_point(tc_continuer *co, double s, tc_point *point)
{
    interpolate(co, s, point->u);
    return tc_continuer_correct(co, point);
}

static tc_status measure(tc_continuer *co, tc_test_function test, double s, tc_point *point,
                         double *value)
{
    tc_status status = tc_arc_point(co, s, point);
    *value = status == TC_OK ? value_at(test, point) : NAN;
    return status == TC_OK && !isfinite(*value) ? TC_UNCERTAIN : status;
}

typedef struct zero_search {
    tc_continuer *continuer;
    tc_test_function test;
    tc_status status;
} zero_search;

static double test_along_arc(double s, void *search)
{
    zero_search *z = search;
    double value = NAN;
    z->status = measure(z->continuer, z->test, s, &z->continuer->trial, &value);
    return value;
}

tc_status tc_arc_locate(tc_continuer *co, tc_test_function test, tc_bracket b)
{
    zero_search z = {co, test, TC_OK};
    bool found = tc_brent(test_along_arc, &z, b, co->type->precision);
    return found || z.status != TC_OK ? z.status : TC_UNCERTAIN;
}

/* Takes the points of the stencil as functions of the test, and evaluates them at zero. */
static bool interpolate_inversely(tc_continuer *co, const double *values)
{
    for (int k = 2; k < TC_STENCIL; k++)
        if (!((values[k] - values[k - 1]) / (values[1] - values[0]) > LEAST_RISE))
            return false;
    tc_point *out = &co->trial;
    const tc_point *base = &co->stencil[TC_STENCIL / 2];
    out->s = base->s;
    tc_vector_copy(co->size, base->u, out->u);
    tc_vector_copy(co->size, base->tangent, out->tangent);
    for (int k = 0; k < TC_STENCIL; k++) {
        double weight = 1;
        for (int j = 0; j < TC_STENCIL; j++)
            weight *= j == k ? 1 : values[j] / (values[j] - values[k]);
        out->s += weight * (co->stencil[k].s - base->s);
        for (int i = 0; i < co->size; i++) {
            out->u[i] += weight * (co->stencil[k].u[i] - base->u[i]);
            out->tangent[i] += weight * (co->stencil[k].tangent[i] - base->tangent[i]);
        }
    }
    return true;
}

/* Newton's method fails at a singular point, but the curve is smooth through it: interpolate from
 * points that keep their distance on both sides. */
static bool interpolate_zero(tc_continuer *co, tc_test_function test, double centre, double spacing)
{
    for (int round = 0; round < STENCIL_ROUNDS; round++) {
        double values[TC_STENCIL];
        for (int k = 0; k < TC_STENCIL; k++) {
            double s = centre + (k - (TC_STENCIL - 1) / 2.0) * spacing;
            if (measure(co, test, s, &co->stencil[k], &values[k]) != TC_OK)
                return false;
        }
        if (!interpolate_inversely(co, values) ||
            fabs(co->trial.s / co->next.s - 0.5) > 0.5 + OVERHANG)
            return false;
        if (fabs(co->trial.s - centre) < CENTRED * spacing)
            return true;
        centre = co->trial.s;
    }
    return false;
}

tc_status tc_arc_locate_singular(tc_continuer *co, tc_test_function test)
{
    tc_bracket bracket = tc_arc_bracket(co, test);
    double secant = bracket.high * bracket.at_low / (bracket.at_low - bracket.at_high);
    if (!isfinite(secant))
        return TC_UNCERTAIN;
    /* A wide stencil suffers less from rounding, and a narrow one from other features nearby. */
    double wide = SPACING * pow(co->type->precision, SPACING_POWER);
    bool found = interpolate_zero(co, test, secant, wide) ||
                 interpolate_zero(co, test, secant, tc_min(wide, co->next.s) / 8);
    return found ? TC_OK : tc_arc_locate(co, test, bracket);
}

tc_status tc_arc_refine_zero(tc_continuer *co, tc_test_function test)
{
    double s = co->trial.s;
    return interpolate_zero(co, test, s, NARROW_SPACING) ? TC_OK : tc_arc_point(co, s, &co->trial);
}

static double distance(tc_continuer *co, const double *a, const double *b)
{
    for (int i = 0; i < co->size; i++)
        co->f[i] = a[i] - b[i];
    return sqrt(tc_continuer_dot(co, co->f, co->f));
}

bool tc_arc_passes(tc_continuer *co, const double *target)
{
    double s = 0;
    for (int i = 0; i < co->size; i++)
        s += co->border[i] * (target[i] - co->here.u[i]);
    return s > ON_PLANE && s <= co->next.s + ON_PLANE &&
           distance(co, target, co->here.u) < 2 * s + CHORD_SLACK &&
           tc_arc_point(co, s, &co->trial) == TC_OK && distance(co, target, co->trial.u) < ON_ARC;
}

double tc_arc_fold_test(void *continuer, const tc_point *point, int which)
{
    return point->tangent[which] / ((const tc_continuer *)continuer)->scale[which];
}
