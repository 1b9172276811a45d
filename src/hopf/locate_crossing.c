/* A bracket is narrowed to 1e-3 of the step, which cuts the error of the cubic through its ends by
 * about 1e-12. The event is the zero of that cubic, or of its slope. It never closes completely: at
 * a steady crossing the equilibrium's own Jacobian is singular. */
#include "base/brent.h"
#include "hopf/tracking.h"

enum { NARROWINGS = 60 };
static const double FINAL_WIDTH = 1e-3; /* of the step; the cubic's error falls by its 4th power */
static const double AT_ZERO = 1e-13;    /* of the step: a value so small is rounding */
static const double NO_SPEED = 1e-12;   /* likewise Re of a rate, beside its Im */

/* What vanishes at the event. */
typedef enum target { REAL_PART, ITS_SLOPE } target;

static void copy_sample(const tc_root_sample *from, tc_root_sample *to)
{
    int n = from->at.system->model->states;
    to->at.value = from->at.value;
    to->root = from->root;
    tc_vector_copy(n, from->at.state, to->at.state);
    tc_vector_copy(n, from->at.tangent, to->at.tangent);
}

/* Sets `middle` to the cubics' values, a part u of the way through the bracket. */
static void interpolate(tc_tracking *m, double u)
{
    const tc_root_sample *a = &m->low;
    const tc_root_sample *b = &m->high;
    double h = b->at.value - a->at.value;
    m->middle.at.value = a->at.value + u * h;
    tc_scan_points_interpolate(&a->at, &b->at, u, m->middle.at.state);
    tc_hermite re = tc_real_part_cubic(&a->root, &b->root, h);
    tc_hermite im = {cimag(a->root.value), h * cimag(a->root.rate), cimag(b->root.value),
                     h * cimag(b->root.rate)};
    m->middle.root = a->root;
    m->middle.root.value = tc_complex_of(tc_hermite_value(re, u), tc_hermite_value(im, u));
    m->middle.root.rate = tc_complex_of(tc_hermite_slope(re, u), tc_hermite_slope(im, u)) / h;
}

bool tc_root_sample_correct(tc_root_sample *sample, tc_path *path, double radius)
{
    path->parameters[path->parameter] = sample->at.value;
    return tc_steady_solve(path->solver->steady, path->parameters, sample->at.state) == TC_OK &&
           tc_scan_point_load(&sample->at, path) == TC_OK &&
           tc_root_polish(path->solver->spectrum->delta, radius, &sample->root) == TC_OK;
}

/* Corrects `middle` to the true equilibrium and root. On failure it is unchanged. */
static bool correct(tc_tracking *m)
{
    double h = m->high.at.value - m->low.at.value;
    double radius = h * (tc_abs1(m->low.root.rate) + tc_abs1(m->high.root.rate)) +
                    m->low.root.noise + m->high.root.noise;
    copy_sample(&m->middle, &m->trial);
    bool corrected = tc_root_sample_correct(&m->trial, &m->path, radius) &&
                     m->trial.root.multiplicity == m->low.root.multiplicity;
    if (corrected)
        copy_sample(&m->trial, &m->middle);
    return corrected;
}

static int sign_at(const tc_root_sample *probe, target what)
{
    return tc_sign(creal(what == REAL_PART ? probe->root.value : probe->root.rate));
}

/* Leaves the event in `middle`, interpolated. Each probe goes a little past the estimate, on the
 * side where the bracket is longer. */
static tc_status narrow(tc_tracking *m, const tc_root_sample *a, const tc_root_sample *b,
                        target what)
{
    double width = FINAL_WIDTH * (b->at.value - a->at.value);
    copy_sample(a, &m->low);
    copy_sample(b, &m->high);
    for (int k = 0; k < NARROWINGS; k++) {
        double h = m->high.at.value - m->low.at.value;
        tc_hermite cubic = tc_real_part_cubic(&m->low.root, &m->high.root, h);
        double u = tc_hermite_zero(what == REAL_PART ? cubic : tc_hermite_derivative(cubic));
        if (h <= width || h <= 64 * DBL_EPSILON * fabs(m->low.at.value)) {
            interpolate(m, u);
            if (fabs(m->middle.at.value) < AT_ZERO * (b->at.value - a->at.value))
                m->middle.at.value = 0;
            return TC_OK;
        }
        double past = tc_max(k < 8 ? 0.02 : 0.25, 0.3 * width / h);
        interpolate(m, u < 0.5 ? u + past : u - past);
        if (!correct(m))
            break;
        copy_sample(&m->middle,
                    sign_at(&m->middle, what) == sign_at(&m->low, what) ? &m->low : &m->high);
    }
    return TC_UNCERTAIN;
}

static tc_status add(tc_tracking *m, const tc_root_sample *sample, int direction)
{
    tc_crossing crossing = {.value = sample->at.value,
                            .omega = cimag(sample->root.value),
                            .error =
                                direction ? sample->root.error / fabs(creal(sample->root.rate)) : 0,
                            .kind = cimag(sample->root.value) > 0 ? TC_HOPF : TC_STEADY,
                            .multiplicity = sample->root.multiplicity,
                            .direction = direction,
                            .mode = sample->root.mode,
                            .dlambda = sample->root.rate};
    if (direction == 0)
        crossing.kind = TC_TANGENT;
    if (direction == 0 || fabs(creal(crossing.dlambda)) < NO_SPEED * fabs(cimag(crossing.dlambda)))
        crossing.dlambda = tc_complex_of(0, cimag(sample->root.rate));
    tc_solver *solver = m->path.solver;
    return tc_crossings_add(&m->step, crossing, solver->model->states, sample->at.state,
                            solver->arena);
}

static tc_status locate_crossing(tc_tracking *m, const tc_root_sample *a, const tc_root_sample *b)
{
    if (tc_root_side(&a->root) == tc_root_side(&b->root))
        return TC_OK;
    TC_TRY(narrow(m, a, b, REAL_PART));
    /* Where the root is complex the equilibrium is regular, and the event itself can be probed. */
    if (cimag(m->middle.root.value) > 0)
        correct(m);
    return add(m, &m->middle, tc_root_side(&b->root));
}

static tc_status locate_extremum(tc_tracking *m, const tc_root_sample *a, const tc_root_sample *b)
{
    TC_TRY(narrow(m, a, b, ITS_SLOPE));
    correct(m);
    copy_sample(&m->middle, &m->extremum);
    if (tc_root_side(&m->extremum.root) == 0)
        return tc_root_side(&a->root) == tc_root_side(&b->root) ? add(m, &m->extremum, 0)
                                                                : TC_UNCERTAIN;
    TC_TRY(locate_crossing(m, a, &m->extremum));
    return locate_crossing(m, &m->extremum, b);
}

/* On an end of the scan only the slope can tell a touch from a crossing. */
static int direction_on_end(const tc_root_sample *end, const tc_root_sample *other, int direction)
{
    return fabs(creal(end->root.rate)) > 1e-6 * fabs(creal(other->root.rate)) ||
                   tc_root_side(&other->root) > 0
               ? direction
               : 0;
}

tc_status tc_locate_crossings(tc_tracking *m, int k, tc_root_motion motion)
{
    const tc_root_sample *a = &(tc_root_sample){m->here, m->here.roots.items[k]};
    const tc_root_sample *b = &(tc_root_sample){m->next, m->next.roots.items[m->here.partners[k]]};
    switch (motion) {
    case TC_ROOT_CROSSES:
        return locate_crossing(m, a, b);
    case TC_ROOT_TURNS:
        return locate_extremum(m, a, b);
    case TC_ROOT_LEAVES:
        return add(m, a, direction_on_end(a, b, tc_root_side(&b->root)));
    case TC_ROOT_ARRIVES:
        return add(m, b, direction_on_end(b, a, -tc_root_side(&a->root)));
    default:
        return TC_OK;
    }
}
