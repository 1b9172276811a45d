#include "continuation/arc.h"

enum { ITERATIONS = 60, STENCIL_ROUNDS = 6 };

static double value_at(tc_watched test, const tc_point *point)
{
    return test.value(test.owner, point, test.which);
}

tc_bracket tc_arc_bracket(tc_continuer *st, tc_watched test)
{
    double first = value_at(test, &st->here);
    return (tc_bracket){0, first, st->next.s, value_at(test, &st->next)};
}

/* The cubic through both ends or, far beyond them, the tangent. Either lies in the plane of s. */
static void interpolate(const tc_continuer *st, double s, double *u)
{
    double h = st->next.s;
    double stretch = h / tc_continuer_dot(st, st->here.tangent, st->next.tangent);
    bool near = fabs(s / h - 0.5) < 2;
    for (int i = 0; i < st->size; i++)
        u[i] = !near ? st->here.u[i] + s * st->here.tangent[i]
                     : tc_hermite_value((tc_hermite){st->here.u[i], h * st->here.tangent[i],
                                                     st->next.u[i], stretch * st->next.tangent[i]},
                                        s / h);
}

tc_status tc_arc_probe(tc_continuer *st, double s, tc_point *point)
{
    interpolate(st, s, point->u);
    return tc_continuer_correct(st, point, st->border);
}

static tc_status measure(tc_continuer *st, tc_watched test, double s, tc_point *point,
                         double *value)
{
    tc_status status = tc_arc_probe(st, s, point);
    *value = status == TC_OK ? value_at(test, point) : NAN;
    return status == TC_OK && !isfinite(*value) ? TC_UNCERTAIN : status;
}

static double secant(tc_bracket b)
{
    return b.high - b.at_high * (b.high - b.low) / (b.at_high - b.at_low);
}

/* Regula falsi with the Anderson-Bjorck correction. `high` is the newest point, on either side. */
tc_status tc_arc_locate(tc_continuer *st, tc_watched test, tc_bracket b)
{
    double s = secant(b);
    for (int k = 0; k < ITERATIONS; k++) {
        double value = NAN;
        tc_status status = measure(st, test, s, &st->probe, &value);
        if (status != TC_OK || value == 0)
            return status;
        if ((value > 0) == (b.at_high > 0)) {
            double shrink = 1 - value / b.at_high;
            b.at_low *= shrink > 0.1 ? shrink : 0.5;
        } else {
            b.low = b.high;
            b.at_low = b.at_high;
        }
        b.high = s;
        b.at_high = value;
        s = secant(b);
        if (fabs(s - b.high) <= st->type->precision)
            return TC_OK;
    }
    return TC_UNCERTAIN;
}

/* Takes the points of the stencil as functions of the test, and evaluates them at zero. */
static bool interpolate_inversely(tc_continuer *st, const double *values)
{
    for (int k = 2; k < TC_STENCIL; k++)
        if (!((values[k] - values[k - 1]) / (values[1] - values[0]) > 0.3))
            return false;
    tc_point *out = &st->probe;
    const tc_point *base = &st->stencil[TC_STENCIL / 2];
    out->s = base->s;
    tc_vector_copy(st->size, base->u, out->u);
    tc_vector_copy(st->size, base->tangent, out->tangent);
    for (int k = 0; k < TC_STENCIL; k++) {
        double weight = 1;
        for (int j = 0; j < TC_STENCIL; j++)
            weight *= j == k ? 1 : values[j] / (values[j] - values[k]);
        out->s += weight * (st->stencil[k].s - base->s);
        for (int i = 0; i < st->size; i++) {
            out->u[i] += weight * (st->stencil[k].u[i] - base->u[i]);
            out->tangent[i] += weight * (st->stencil[k].tangent[i] - base->tangent[i]);
        }
    }
    return true;
}

/* Newton's method fails at a singular point, but the curve is smooth through it: interpolate from
 * points that keep their distance on both sides. */
static bool straddle(tc_continuer *st, tc_watched test, double centre, double spacing)
{
    for (int round = 0; round < STENCIL_ROUNDS; round++) {
        double values[TC_STENCIL];
        for (int k = 0; k < TC_STENCIL; k++) {
            double s = centre + (k - (TC_STENCIL - 1) / 2.0) * spacing;
            if (measure(st, test, s, &st->stencil[k], &values[k]) != TC_OK)
                return false;
        }
        if (!interpolate_inversely(st, values) || fabs(st->probe.s / st->next.s - 0.5) > 0.51)
            return false;
        if (fabs(st->probe.s - centre) < 0.2 * spacing)
            return true;
        centre = st->probe.s;
    }
    return false;
}

tc_status tc_arc_locate_singular(tc_continuer *st, tc_watched test)
{
    tc_bracket bracket = tc_arc_bracket(st, test);
    if (!isfinite(secant(bracket)))
        return TC_UNCERTAIN;
    /* A wide stencil suffers less from rounding, and a narrow one from other features nearby. */
    double wide = 1e-2 * pow(st->type->precision, 0.1);
    bool found = straddle(st, test, secant(bracket), wide) ||
                 straddle(st, test, secant(bracket), tc_min(wide, st->next.s) / 8);
    return found ? TC_OK : tc_arc_locate(st, test, bracket);
}

static double distance(tc_continuer *st, const double *a, const double *b)
{
    for (int i = 0; i < st->size; i++)
        st->f[i] = a[i] - b[i];
    return sqrt(tc_continuer_dot(st, st->f, st->f));
}

bool tc_arc_passes(tc_continuer *st, const double *target)
{
    double s = 0;
    for (int i = 0; i < st->size; i++)
        s += st->border[i] * (target[i] - st->here.u[i]);
    return s > 1e-12 && s <= st->next.s + 1e-12 &&
           distance(st, target, st->here.u) < 2 * s + 1e-9 &&
           tc_arc_probe(st, s, &st->probe) == TC_OK && distance(st, target, st->probe.u) < 1e-7;
}

void tc_arc_cut(tc_continuer *st)
{
    tc_point dropped = st->next;
    st->next = st->probe;
    st->probe = dropped;
}

double tc_arc_turning(void *stepper, const tc_point *point, int which)
{
    return point->tangent[which] / ((const tc_continuer *)stepper)->scale[which];
}
