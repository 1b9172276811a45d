/* A bracket is narrowed to 1e-3 of the step, which cuts the error of the cubic through its ends by
 * about 1e-12. The event is the zero of that cubic, or of its slope. It never closes completely: at
 * a steady crossing the equilibrium's own Jacobian is singular. */
#include "hopf/locate_crossing.h"

enum { NARROWINGS = 60 };
static const double FINAL_WIDTH = 1e-3; /* of the step; the cubic's error falls by its 4th power */
static const double AT_ZERO = 1e-13;    /* of the step: a value so small is rounding */

/* What vanishes at the event. */
typedef enum target { REAL_PART, ITS_SLOPE } target;

tc_locator tc_locator_new(tc_solver *solver)
{
    tc_locator made = {.point = tc_scan_point_new(solver)};
    tc_root_sample *probes[] = {&made.low, &made.high, &made.middle, &made.turn};
    for (size_t k = 0; k < sizeof probes / sizeof(tc_root_sample *); k++) {
        probes[k]->state = TC_NEW(solver->arena, double, solver->model->states);
        probes[k]->tangent = TC_NEW(solver->arena, double, solver->model->states);
    }
    return made;
}

static int states_of(const tc_locator *l)
{
    return l->path->solver->model->states;
}

static void copy_sample(const tc_locator *l, const tc_root_sample *from, tc_root_sample *to)
{
    to->value = from->value;
    to->root = from->root;
    tc_vector_copy(states_of(l), from->state, to->state);
    tc_vector_copy(states_of(l), from->tangent, to->tangent);
}

/* Sets `middle` to the cubics' values, a part u of the way through the bracket. */
static void interpolate(tc_locator *l, double u)
{
    const tc_root_sample *a = &l->low;
    const tc_root_sample *b = &l->high;
    double h = b->value - a->value;
    l->middle.value = a->value + u * h;
    for (int j = 0; j < states_of(l); j++)
        l->middle.state[j] = tc_hermite_value(
            (tc_hermite){a->state[j], h * a->tangent[j], b->state[j], h * b->tangent[j]}, u);
    tc_hermite re = tc_real_part_cubic(&a->root, &b->root, h);
    tc_hermite im = {cimag(a->root.value), h * cimag(a->root.rate), cimag(b->root.value),
                     h * cimag(b->root.rate)};
    l->middle.root = a->root;
    l->middle.root.value = tc_complex_of(tc_hermite_value(re, u), tc_hermite_value(im, u));
    l->middle.root.rate = tc_complex_of(tc_hermite_slope(re, u), tc_hermite_slope(im, u)) / h;
}

/* Corrects `middle` to the true equilibrium and root. On failure it is unchanged. */
static bool correct(tc_locator *l)
{
    tc_path *path = l->path;
    tc_root_sample found = {l->middle.value, l->point.state, l->point.tangent, l->middle.root};
    double h = l->high.value - l->low.value;
    double radius = h * (tc_abs1(l->low.root.rate) + tc_abs1(l->high.root.rate)) +
                    l->low.root.noise + l->high.root.noise;
    path->parameters[path->parameter] = l->point.value = found.value;
    tc_vector_copy(states_of(l), l->middle.state, found.state);
    bool corrected =
        tc_steady_solve(path->solver->steady, path->parameters, found.state) == TC_OK &&
        tc_scan_point_load(&l->point, path) == TC_OK &&
        tc_root_polish(path->solver->spectrum->delta, radius, &found.root) == TC_OK &&
        found.root.multiplicity == l->low.root.multiplicity;
    if (corrected)
        copy_sample(l, &found, &l->middle);
    return corrected;
}

static int sign_at(const tc_root_sample *probe, target what)
{
    return tc_sign(creal(what == REAL_PART ? probe->root.value : probe->root.rate));
}

/* Where in [0, 1] the cubic puts the event. */
static double estimate(const tc_locator *l, target what)
{
    tc_hermite c = tc_real_part_cubic(&l->low.root, &l->high.root, l->high.value - l->low.value);
    double u = 0;
    for (int bit = 1; bit <= DBL_MANT_DIG; bit++) {
        double next = u + ldexp(1, -bit);
        double y = what == REAL_PART ? tc_hermite_value(c, next) : tc_hermite_slope(c, next);
        if (tc_sign(y) == sign_at(&l->low, what))
            u = next;
    }
    return u;
}

/* Leaves the event in `middle`, interpolated. Each probe goes a little past the estimate, on the
 * side where the bracket is longer. */
static tc_status narrow(tc_locator *l, const tc_root_sample *a, const tc_root_sample *b,
                        target what)
{
    double width = FINAL_WIDTH * (b->value - a->value);
    copy_sample(l, a, &l->low);
    copy_sample(l, b, &l->high);
    for (int k = 0; k < NARROWINGS; k++) {
        double u = estimate(l, what);
        double h = l->high.value - l->low.value;
        if (h <= width || h <= 64 * DBL_EPSILON * fabs(l->low.value)) {
            interpolate(l, u);
            if (fabs(l->middle.value) < AT_ZERO * (b->value - a->value))
                l->middle.value = 0;
            return TC_OK;
        }
        double past = tc_max(k < 8 ? 0.02 : 0.25, 0.3 * width / h);
        interpolate(l, u < 0.5 ? u + past : u - past);
        if (!correct(l))
            break;
        copy_sample(l, &l->middle,
                    sign_at(&l->middle, what) == sign_at(&l->low, what) ? &l->low : &l->high);
    }
    return TC_UNCERTAIN;
}

static tc_status add(const tc_locator *l, const tc_root_sample *at, int direction,
                     tc_crossings *list)
{
    tc_crossing crossing = {.value = at->value,
                            .omega = cimag(at->root.value),
                            .error = direction ? at->root.error / fabs(creal(at->root.rate)) : 0,
                            .kind = cimag(at->root.value) > 0 ? TC_HOPF : TC_STEADY,
                            .multiplicity = at->root.multiplicity,
                            .direction = direction,
                            .dlambda = at->root.rate};
    if (direction == 0) {
        crossing.kind = TC_TANGENT;
        crossing.dlambda = tc_complex_of(0, cimag(at->root.rate));
    }
    return tc_crossings_add(list, crossing, states_of(l), at->state, l->path->solver->arena);
}

/* Where the root is complex the equilibrium is regular, and the event itself can be probed. */
static void correct_hopf_root(tc_locator *l)
{
    if (cimag(l->middle.root.value) > 0)
        correct(l);
}

static tc_status locate_crossing(tc_locator *l, const tc_root_sample *a, const tc_root_sample *b,
                                 tc_crossings *list)
{
    if (tc_root_side(&a->root) == tc_root_side(&b->root))
        return TC_OK;
    tc_status status = narrow(l, a, b, REAL_PART);
    if (status != TC_OK)
        return status;
    correct_hopf_root(l);
    return add(l, &l->middle, tc_root_side(&b->root), list);
}

static tc_status locate_turn(tc_locator *l, const tc_root_sample *a, const tc_root_sample *b,
                             tc_crossings *list)
{
    tc_status status = narrow(l, a, b, ITS_SLOPE);
    if (status != TC_OK)
        return status;
    correct(l);
    copy_sample(l, &l->middle, &l->turn);
    if (tc_root_side(&l->turn.root) == 0)
        return tc_root_side(&a->root) == tc_root_side(&b->root) ? add(l, &l->turn, 0, list)
                                                                : TC_UNCERTAIN;
    status = locate_crossing(l, a, &l->turn, list);
    return status == TC_OK ? locate_crossing(l, &l->turn, b, list) : status;
}

/* On an end of the scan only the slope can tell a touch from a crossing. */
static int direction_on_end(const tc_root_sample *end, const tc_root_sample *other, int direction)
{
    return fabs(creal(end->root.rate)) > 1e-6 * fabs(creal(other->root.rate)) ||
                   tc_root_side(&other->root) > 0
               ? direction
               : 0;
}

tc_status tc_locate_crossings(tc_locator *l, tc_root_motion motion, const tc_root_sample *a,
                              const tc_root_sample *b, tc_crossings *list)
{
    switch (motion) {
    case TC_ROOT_CROSSES:
        return locate_crossing(l, a, b, list);
    case TC_ROOT_TURNS:
        return locate_turn(l, a, b, list);
    case TC_ROOT_LEAVES:
        return add(l, a, direction_on_end(a, b, tc_root_side(&b->root)), list);
    case TC_ROOT_ARRIVES:
        return add(l, b, direction_on_end(b, a, -tc_root_side(&a->root)), list);
    default:
        return TC_OK;
    }
}
