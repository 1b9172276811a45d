/* Let f- and f+ be the slopes for g < 0 and g > 0, and g'- and g'+ the rates at which they move g.
 * If g'- > 0 > g'+, both lead into the surface, and the solution slides. Otherwise it crosses.
 *
 * A tangent v that changes g by dg moves the time of a crossing by -dg / g'. So it jumps by
 *
 *     (f after - f before) dg / (g' before),
 *
 * which is the saltation matrix, with dg taken over the delayed arguments of g too. */
#include "simulation/integrator/crossing.h"

/* A solution that has just crossed is within this many resolutions, or slacks, of the surface. */
static const double JUST_CROSSED = 4;

typedef struct sides {
    double below, above; /* g'- and g'+; the slopes are in events->slopes */
} sides;

static sides look_at_sides(tc_events *e, tc_rhs *rhs, int surface)
{
    return (sides){tc_rhs_beside(rhs, surface, -1, e->slopes[0]),
                   tc_rhs_beside(rhs, surface, 1, e->slopes[1])};
}

/* Otherwise g has jumped over zero, with a delayed state or another switch. */
static bool is_on_surface(const tc_events *e, const tc_rhs *rhs, int surface, sides rates)
{
    double speed = fabs(rates.below) + fabs(rates.above);
    return fabs(tc_switching_value(&rhs->switching, surface)) <=
           JUST_CROSSED * (e->slack[surface] + speed * e->resolution);
}

static bool slope_jumps(const tc_events *e, const tc_stepper *s)
{
    double length = tc_stepper_trial(s)->length;
    for (int i = 0; i < s->rhs.model->states; i++)
        if (!(length * fabs(e->slopes[1][i] - e->slopes[0][i]) <= s->allowed[i]))
            return true;
    return false;
}

static void make_tangents_jump(tc_events *e, tc_rhs *rhs, int surface, double rate, double *y)
{
    int n = rhs->model->states;
    for (int k = 0; k < rhs->tangents; k++) {
        double advance = tc_rhs_displacement(rhs, surface, k) / rate;
        for (int i = 0; isfinite(advance) && i < n; i++)
            y[i + (k + 1) * n] += advance * (e->slopes[1][i] - e->slopes[0][i]);
    }
}

/* Changes the surfaces whose g has jumped over zero. */
static void change_jumped(tc_events *e, tc_rhs *rhs)
{
    tc_switching *switching = &rhs->switching;
    for (int k = 0; k < switching->surface_count; k++) {
        if (k == switching->sliding || !tc_event_occurs(e, k))
            continue;
        sides rates = {tc_rhs_beside(rhs, k, -1, e->slopes[1]),
                       tc_rhs_beside(rhs, k, 1, e->slopes[1])};
        if (!is_on_surface(e, rhs, k, rates))
            tc_switching_hold(switching, k, tc_switching_side(switching, k));
    }
}

/* The change may make the g of other switches jump, and the slope after it includes theirs. */
static void cross(tc_events *e, tc_rhs *rhs, int surface, double *y)
{
    tc_switching *switching = &rhs->switching;
    double before = switching->surfaces[surface].side;
    double after = tc_switching_side(switching, surface);
    double rate = tc_rhs_beside(rhs, surface, before, e->slopes[0]);
    tc_switching_hold(switching, surface, after);
    change_jumped(e, rhs);
    tc_rhs_beside(rhs, surface, after, e->slopes[1]);
    if (before * after < 0)
        make_tangents_jump(e, rhs, surface, rate, y);
}

static void end_sliding(tc_events *e, tc_rhs *rhs, sides rates)
{
    tc_switching *switching = &rhs->switching;
    int surface = switching->sliding;
    double side = rates.above > 0 ? 1 : -1;
    tc_switching_hold(switching, surface, side);
    e->drift[surface] = fabs(tc_switching_value(switching, surface));
    switching->sliding = -1;
}

/* Returns false if the solution would slide along a second surface. */
static bool meet(tc_events *e, tc_rhs *rhs, int surface, sides rates, double *y)
{
    tc_switching *switching = &rhs->switching;
    if (surface == switching->sliding) {
        end_sliding(e, rhs, rates);
    } else if (is_on_surface(e, rhs, surface, rates)) {
        bool slides = rates.below > 0 && rates.above < 0;
        if (slides && switching->sliding >= 0)
            return false;
        if (slides)
            switching->sliding = surface;
        else
            cross(e, rhs, surface, y);
    }
    return true;
}

tc_crossed tc_cross_surfaces(tc_events *e, tc_stepper *s, double *y)
{
    enum { KINK = 2 };
    tc_rhs *rhs = &s->rhs;
    tc_crossed crossed = {.surface = -1, .order = KINK};
    for (int k = 0; k < rhs->switching.surface_count && !crossed.sticks; k++) {
        if (!tc_event_occurs(e, k))
            continue;
        sides rates = look_at_sides(e, rhs, k);
        crossed.surface = k;
        crossed.order = slope_jumps(e, s) ? 1 : crossed.order;
        bool leaves = k == rhs->switching.sliding;
        crossed.sticks = !meet(e, rhs, k, rates, y);
        if (leaves)
            e->margins[2][k] = 0; /* its g has not jumped, however far it has drifted */
    }
    change_jumped(e, rhs);
    crossed.order -= rhs->tangents > 0;
    return crossed;
}
