/* The first orbit of a branch, and the Hopf point at either end. Beside a Hopf point the normal
 * form predicts, for a small amplitude z,
 *
 *     x = x* + 2 z Re(q e) + z^2 Re(h11 + h20 e^2),   e = exp(2 pi i s),
 *     p = p* + mu2 z^2,   T = (2 pi / omega) (1 + T2 z^2).
 *
 * A simulated cycle is a prediction as it stands. */
#include "continuation/orbits/family.h"

enum { FIRST_INTERVALS = 12, ATTEMPTS = 10, NEWTON_ITERATIONS = 30 };

/* The first mesh of a simulated cycle has an interval for so many steps, up to a limit. If Newton's
 * method fails on it, it is made finer. */
enum { STEPS_AN_INTERVAL = 18, MOST_FIRST_INTERVALS = 50, CYCLE_ATTEMPTS = 3, FINER_MESH = 3 };
static const double EVEN_SHARE = 0.3; /* of the intervals, against those that follow the steps */

static const double FIRST_SIZE = 0.02; /* of an orbit, against its scale */
static const double RETRY_SIZE = 0.3;  /* the factor on that after each failure */

/* Refining a Hopf point. */
static const double PARAMETER_REACH = 0.01; /* the longest step, over the parameter's scale */
static const double ROOT_REACH = 0.1;       /* how far the root may move, over omega */
static const double SAME_ROOT = 1e-7;       /* a distance between roots, over omega */
static const double SAME_VALUE = 1e-13;     /* one between parameters, over the scale */

/* The least scale of a state. */
static const double OF_LARGEST = 0.01;     /* over that of the state that oscillates most */
static const double OF_EQUILIBRIUM = 1e-3; /* over its value at the equilibrium */

/* Newton's method on the real part of the root, from f->hopf. Leaves the spectrum loaded there. A
 * branch gives no bracket for the Hopf point at which it ends. */
static tc_status polish(tc_family *f)
{
    const tc_window *window = &f->continuer.window;
    tc_root_sample *h = &f->hopf;
    double reach = PARAMETER_REACH * tc_window_scale(window, 0, h->at.value);
    tc_path_aim(&f->path, window->parameters, window->ranges[0].parameter);
    for (int k = 0; k < NEWTON_ITERATIONS; k++) {
        if (!tc_root_sample_correct(h, &f->path, ROOT_REACH * cimag(h->root.value)))
            break;
        double step = creal(h->root.value) / creal(h->root.rate);
        if (tc_root_side(&h->root) == 0 || fabs(step) <= 4 * DBL_EPSILON * fabs(h->at.value))
            return TC_OK;
        if (!(fabs(step) < reach))
            break;
        h->at.value -= step;
    }
    return TC_NO_CONVERGENCE;
}

/* An equilibrium, seen as an orbit of this period, has the multipliers exp(lambda T). */
static tc_status list_multipliers(tc_family *f, tc_complex critical, tc_branch_point *point)
{
    tc_spectrum *spectrum = f->continuer.solver->spectrum;
    tc_orbit *orbit = point->orbit;
    tc_roots roots = {0};
    int wanted = f->options.multipliers;
    tc_status status = tc_spectrum_find(spectrum, wanted, 0, &roots);
    if (status != TC_OK)
        return status == TC_NO_MEMORY ? status : TC_OK;
    int count = point->unstable = 0;
    for (int r = 0; r < roots.count; r++) {
        const tc_root *root = &roots.items[r];
        bool is_critical = tc_abs1(root->value - critical) < SAME_ROOT * cimag(critical);
        if (count >= wanted && !is_critical && tc_root_side(root) < 0)
            break;
        point->unstable += tc_root_side(root) > 0 && !is_critical ? tc_root_weight(root) : 0;
        tc_complex multiplier = is_critical ? 1 : tc_exp(root->value * orbit->period);
        for (int k = 0; k < tc_root_weight(root) && count < TC_MOST_MULTIPLIERS; k++)
            f->trial.all[count++] = k % 2 ? conj(multiplier) : multiplier;
    }
    tc_sort_by_modulus(count, f->trial.all);
    orbit->multipliers = TC_COPY(f->context->arena, tc_complex, f->trial.all, count);
    orbit->multiplier_count = count;
    return tc_arena_status(f->context->arena);
}

/* Records the Hopf point near the state in f->hopf, and leaves there what it finds. The vectors of
 * the normal form stay in the continuer's workspace. */
static tc_status record_hopf(tc_family *f, double value, double omega)
{
    tc_arena *arena = f->context->arena;
    tc_root_sample *h = &f->hopf;
    h->at.value = value;
    h->root = (tc_root){.value = tc_complex_of(0, omega)};
    TC_TRY(polish(f));
    tc_branch_point made = tc_branch_point_new(TC_AT_HOPF);
    made.values[0] = h->at.value;
    made.omega = cimag(h->root.value);
    made.state = TC_COPY(arena, double, h->at.state, f->continuer.model->states);
    made.orbit = TC_NEW(arena, tc_orbit, 1);
    if (arena->failed)
        return TC_NO_MEMORY;
    made.feasible = tc_continuer_is_feasible(&f->continuer, &h->at.value, h->at.state);
    *made.orbit = (tc_orbit){
        .period = 2 * TC_PI / made.omega, .angle = NAN, .min = made.state, .max = made.state};
    tc_status status = list_multipliers(f, h->root.value, &made);
    f->form = tc_normal_form_at(f->continuer.normal, f->path.parameters, h->at.state, made.omega, 0,
                                h->root.rate);
    made.l1 = f->form.l1;
    return status == TC_OK ? tc_branch_insert(f->branch, f->branch->count, made, arena) : status;
}

/* The equilibrium is the one that has the totals of the orbits. */
tc_status tc_family_reach_hopf(tc_family *f)
{
    const double *u = f->continuer.here.u;
    const tc_orbit *last = f->branch->points[f->branch->count - 1].orbit;
    for (int j = 0; j < f->continuer.model->states; j++)
        f->hopf.at.state[j] = (last->min[j] + last->max[j]) / 2;
    const tc_orbit_system *system = f->orbit.system;
    tc_totals *held = &f->continuer.solver->steady->totals;
    held->count = system->totals;
    tc_vector_copy(system->totals * system->model->states, system->laws, held->laws);
    tc_vector_copy(system->totals, f->orbit.coordinates.totals, held->values);
    for (int m = 0; m < system->totals; m++)
        held->rows[m] = system->redundant_rows[m];
    tc_status status = record_hopf(f, u[0], 2 * TC_PI / u[f->orbit.period]);
    held->count = 0;
    return status;
}

/* The size |z| at which an orbit is no longer small, by whichever sign shows first. Sets the first
 * scales to the amplitude of each state on an orbit of that size. */
static double choose_first_scales(tc_family *f, const tc_root_sample *h)
{
    const tc_normal_work *w = f->continuer.normal;
    const double *balance = w->solver->spectrum->delta->scale;
    int n = f->continuer.model->states;
    double span = tc_window_scale(&f->continuer.window, 0, h->at.value);
    double first = 0;
    double second = 0;
    double state = 0;
    for (int j = 0; j < n; j++) {
        first = tc_max(first, cabs(w->q[j]) / balance[j]);
        second = tc_max((cabs(w->h20[j]) + cabs(w->h11[j])) / balance[j], second);
        state = tc_max(state, fabs(h->at.state[j]) / balance[j]);
    }
    double size =
        fmin(sqrt(cimag(h->root.value) / cabs(f->form.c1)), sqrt(span / fabs(f->form.mu2)));
    size = fmin(size, isnan(f->form.l1) ? NAN : first / second);
    if (!isfinite(size))
        size = state > 0 ? state / first / 4 : 0.5;
    for (int j = 0; j < n; j++) {
        double amplitude = 2 * size * tc_max(cabs(w->q[j]), OF_LARGEST * first * balance[j]);
        if (!isnan(f->form.l1))
            amplitude = tc_max(amplitude, size * size * (cabs(w->h20[j]) + cabs(w->h11[j])));
        f->first_scale[j] = tc_max(amplitude, OF_EQUILIBRIUM * fabs(h->at.state[j]));
    }
    return size;
}

/* The normal form's orbit of size |z|, to second order. */
static void predict_small_orbit(tc_family *f, const tc_root_sample *h, double z)
{
    tc_continuer *co = &f->continuer;
    const tc_normal_work *w = f->continuer.normal;
    bool regular = isfinite(f->form.mu2);
    double shift = regular ? f->form.mu2 * z * z : 0;
    co->here.u[0] = h->at.value + shift;
    co->here.u[f->orbit.period] =
        2 * TC_PI / cimag(h->root.value) * (1 + (regular ? f->form.t2 * z * z : 0));
    tc_vector_zero(co->size, co->here.tangent);
    for (int point = 0; point < tc_mesh_points(&f->orbit.mesh); point++) {
        tc_complex e = tc_exp(tc_complex_of(0, 2 * TC_PI * tc_mesh_time(&f->orbit.mesh, point)));
        for (int j = 0; j < co->model->states; j++) {
            int i = f->orbit.profile + point * f->orbit.mesh.states + j;
            double harmonic = 2 * creal(w->q[j] * e);
            double x = h->at.state[j] + z * harmonic + shift * h->at.tangent[j];
            if (regular)
                x += z * z * creal(w->h11[j] + w->h20[j] * e * e);
            bool logarithmic = f->orbit.coordinates.logarithmic[j];
            double bound = f->orbit.coordinates.bound[j];
            co->here.u[i] = logarithmic ? log(x - bound) : x;
            co->here.tangent[i] = logarithmic ? harmonic / (h->at.state[j] - bound) : harmonic;
        }
    }
}

/* Whether the step from the Hopf point to `here` passes the wanted value, an edge or a guard. */
static bool overshoots(tc_family *f, double from)
{
    tc_scan scan = f->continuer.window.ranges[0];
    double marks[] = {f->options.at, scan.from, scan.to};
    for (int k = 0; k < 3; k++)
        if ((marks[k] - from) * (f->continuer.here.u[0] - marks[k]) > 0 &&
            fabs(marks[k] - from) > SAME_VALUE * f->continuer.scale[0])
            return true;
    return tc_collocation_margin(&f->orbit, f->continuer.here.u, &f->guard) < 0;
}

static void forget_logarithms(tc_family *f)
{
    for (int j = 0; j < f->continuer.model->states; j++)
        f->orbit.coordinates.logarithmic[j] = false;
}

tc_status tc_family_leave_hopf(tc_family *f, const tc_branch_point *hopf)
{
    int intervals = f->options.intervals > 0 ? f->options.intervals : FIRST_INTERVALS;
    const tc_root_sample *h = &f->hopf;
    tc_vector_copy(f->continuer.model->states, hopf->state, h->at.state);
    TC_TRY(tc_mesh_set(&f->orbit.mesh, intervals, NULL, f->continuer.arena));
    TC_TRY(record_hopf(f, hopf->values[0], hopf->omega));
    TC_TRY(tc_family_fit(f));
    double size = choose_first_scales(f, h);
    forget_logarithms(f);
    predict_small_orbit(f, h, 0);
    TC_TRY(tc_collocation_complete(&f->orbit, f->continuer.here.u, true));
    TC_TRY(tc_collocation_load(&f->orbit, f->continuer.here.u));
    tc_family_choose_coordinates(
        f, (tc_orbit_place){h->at.value, cimag(h->root.value), h->at.state, h->at.state});
    tc_status status = TC_NO_CONVERGENCE;
    for (int k = 0; k < ATTEMPTS && status == TC_NO_CONVERGENCE; k++) {
        double part = FIRST_SIZE * pow(RETRY_SIZE, k);
        predict_small_orbit(f, h, part * size);
        status = tc_family_complete(f, 1 / part);
        if (status == TC_OK)
            status = tc_family_correct(f);
        if (status == TC_OK && overshoots(f, h->at.value))
            status = TC_NO_CONVERGENCE;
    }
    return status;
}

/* The steps of the simulation crowd where the cycle is fast, and so do the intervals. */
static tc_status mesh_cycle(tc_family *f, const tc_mesh *steps, int fineness)
{
    int intervals = FIRST_INTERVALS + steps->intervals / STEPS_AN_INTERVAL;
    intervals = fineness * (intervals < MOST_FIRST_INTERVALS ? intervals : MOST_FIRST_INTERVALS);
    double *shares = TC_NEW(f->continuer.arena, double, steps->intervals);
    TC_TRY(tc_arena_status(f->continuer.arena));
    TC_TRY(tc_mesh_set(&f->orbit.mesh, f->options.intervals > 0 ? f->options.intervals : intervals,
                       NULL, f->continuer.arena));
    for (int i = 0; i < steps->intervals; i++)
        shares[i] = 1.0 / steps->intervals + EVEN_SHARE * tc_mesh_width(steps, i);
    tc_mesh_equidistribute(steps, shares, &f->orbit.mesh);
    return tc_family_fit(f);
}

/* The tangent is that of the parameter alone, so that a correction leaves the parameter as it is.
 */
static void predict_cycle(tc_family *f, const tc_simulated_cycle *cycle)
{
    tc_continuer *co = &f->continuer;
    tc_coordinates coordinates = f->orbit.coordinates;
    tc_vector_zero(co->size, co->here.tangent);
    co->here.tangent[0] = 1;
    co->here.u[0] = co->window.parameters[co->window.ranges[0].parameter];
    co->here.u[f->orbit.period] = cycle->period;
    for (int point = 0; point < tc_mesh_points(&f->orbit.mesh); point++) {
        double *y = co->here.u + f->orbit.profile + point * f->orbit.mesh.states;
        tc_location place;
        tc_mesh_locate(&cycle->mesh, tc_mesh_time(&f->orbit.mesh, point), &place);
        for (int j = 0; j < co->model->states; j++) {
            double x = tc_mesh_read(&cycle->mesh, cycle->states, j, place.first, place.values);
            y[j] = coordinates.logarithmic[j] ? log(x - coordinates.bound[j]) : x;
        }
    }
}

/* A state that rests at zero has no size of its own, and takes the largest of the others. */
static void scale_cycle(tc_family *f, const tc_simulated_cycle *cycle)
{
    int n = f->continuer.model->states;
    for (int j = 0; j < n; j++)
        f->first_scale[j] =
            tc_max((cycle->max[j] - cycle->min[j]) / 2, OF_EQUILIBRIUM * fabs(cycle->mean[j]));
    double largest = tc_vector_largest(n, f->first_scale);
    for (int j = 0; j < n; j++)
        f->first_scale[j] = f->first_scale[j] > 0 ? f->first_scale[j] : largest;
}

static tc_status correct_cycle(tc_family *f, const tc_simulated_cycle *cycle, int fineness)
{
    tc_continuer *co = &f->continuer;
    TC_TRY(mesh_cycle(f, &cycle->mesh, fineness));
    forget_logarithms(f);
    scale_cycle(f, cycle);
    predict_cycle(f, cycle);
    TC_TRY(tc_collocation_complete(&f->orbit, co->here.u, true));
    TC_TRY(tc_collocation_load(&f->orbit, co->here.u));
    if (tc_collocation_margin(&f->orbit, co->here.u, &f->guard) < 0)
        return TC_UNCERTAIN;
    double value = co->here.u[0];
    tc_family_choose_coordinates(
        f, (tc_orbit_place){value, 2 * TC_PI / cycle->period, cycle->mean, cycle->min});
    predict_cycle(f, cycle);
    TC_TRY(tc_family_complete(f, 1));
    tc_family_set_border(f);
    TC_TRY(tc_continuer_correct_at(co, &co->here, 0, value));
    tc_family_set_border(f);
    return TC_OK;
}

tc_status tc_family_take_cycle(tc_family *f, const tc_simulated_cycle *cycle)
{
    tc_status status = TC_NO_CONVERGENCE;
    for (int k = 0, fineness = 1; k < CYCLE_ATTEMPTS && status == TC_NO_CONVERGENCE; k++) {
        status = correct_cycle(f, cycle, fineness);
        fineness *= FINER_MESH;
    }
    if (status == TC_UNCERTAIN)
        return TC_FAIL(
            f->context->error, TC_NO_CONVERGENCE,
            "the simulated cycle crosses the corner of %.200s, and only orbits that stay "
            "off every corner can be followed. Round the corner off, as with tanh",
            f->orbit.system->guard_list[f->guard].text);
    if (status == TC_NO_CONVERGENCE)
        return TC_FAIL(f->context->error, status,
                       "the simulation has a cycle of period %.6g, but Newton's method finds no "
                       "isolated orbit there. It may be one of a continuum, or next to a "
                       "bifurcation; try other parameters with --set",
                       cycle->period);
    return status;
}
