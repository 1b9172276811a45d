/* A step is kept only if the equations are smooth over it, the roots at its end are confirmed by a
 * count, each root's motion is clear, and the crossings found explain the change in the count. */
#include "base/brent.h"
#include "hopf/tracking.h"

/* Factors on the length of a step. None is round, since special values tend to be. */
static const double GROWTH = 1.57, SHRINKAGE = 0.43, STRONGEST_SHRINKAGE = 1.03e-3;
/* Parts of the span. Over a tiny step the test of smoothness is waived, or it would stop at every
 * removable singularity. */
static const double SHORT = 1.03e-4, TINY = 1.03e-8;
/* Finding roots costs at least as much as they are crowded, so a step that would multiply that is
 * refused before they are sought. */
static const double MOST_CROWDING_GROWTH = 4, LITTLE_CROWDING = 10;
/* A root is tracked if it decays by less than exp(-TRACKED_DECAY) over the longest delay, and lies
 * within TRACKED_DEPTH norms of the axis. */
static const double TRACKED_DECAY = 0.3, TRACKED_DEPTH = 1.5;
static const double PHASE_STEP = 0.7; /* radians, of a tracked root's exp(-lambda d) */

tc_tracking *tc_tracking_new(tc_solver *solver)
{
    const tc_model *model = solver->model;
    tc_tracking m = {.path = tc_path_new(solver),
                     .scratch = TC_NEW(solver->arena, double, model->states),
                     .registers = TC_NEW(solver->arena, double, model->jacobian.length),
                     .degrees = TC_NEW(solver->arena, int, tc_term_registers(model))};
    tc_scan_point *points[] = {&m.here,      &m.next,     &m.low.at,     &m.high.at,
                               &m.middle.at, &m.trial.at, &m.extremum.at};
    for (size_t k = 0; k < sizeof points / sizeof(tc_scan_point *); k++)
        *points[k] = tc_scan_point_new(solver);
    return solver->arena->failed ? NULL : TC_COPY(solver->arena, tc_tracking, &m, 1);
}

double tc_tracking_span(const tc_tracking *m)
{
    double step = m->longest_step > 0 ? m->longest_step : m->first_step;
    return tc_min(10 * tc_max(fabs(m->here.value), step), m->list->scan.to - m->list->scan.from);
}

double tc_tracking_short_step(const tc_tracking *m)
{
    return SHORT * tc_min(tc_tracking_span(m), 100 * m->here.step_limit);
}

static tc_status find_roots(tc_tracking *m, tc_scan_point *point)
{
    tc_spectrum *spectrum = m->path.solver->spectrum;
    /* Where the delays are short, that takes in every root that is not due to them. */
    double margin = tc_min(TRACKED_DECAY * tc_characteristic_depth(spectrum->delta),
                           TRACKED_DEPTH * spectrum->delta->norm);
    margin = tc_min(margin, -spectrum->delta->essential / 2);
    if (tc_spectrum_is_obstructed(spectrum))
        return TC_UNCERTAIN;
    tc_status status = tc_spectrum_find(spectrum, 0, -margin, &point->roots);
    point->step_limit = tc_scan_point_phase_step(point, PHASE_STEP);
    /* Otherwise no root is anywhere near the line. */
    if (margin < TRACKED_DEPTH * spectrum->delta->norm || m->path.solver->model->boundary ||
        spectrum->delta->lu)
        point->step_limit = tc_min(point->step_limit, spectrum->step_limit);
    return status;
}

tc_status tc_tracking_restart(tc_tracking *m)
{
    m->here.roots.count = 0;
    TC_TRY(tc_scan_point_load(&m->here, &m->path));
    return find_roots(m, &m->here);
}

static tc_root_motion motion_of(const tc_tracking *m, int k)
{
    bool is_short = m->next.value - m->here.value <= tc_tracking_short_step(m);
    tc_root_motion motion = tc_crossing_test(&m->here, &m->next, k, is_short);
    /* Only at an end of the scan may a scan point sit on a crossing. */
    if ((motion == TC_ROOT_LEAVES && m->here.value != m->list->scan.from) ||
        (motion == TC_ROOT_ARRIVES && m->next.value != m->list->scan.to))
        return TC_ROOT_UNCLEAR;
    return motion;
}

static bool every_motion_is_clear(const tc_tracking *m)
{
    for (int k = 0; k < m->here.roots.count; k++)
        if (motion_of(m, k) == TC_ROOT_UNCLEAR &&
            !tc_leaves_branch_point(&m->here, k, m->next.value - m->here.value))
            return false;
    return tc_new_roots_are_remote(&m->here, &m->next);
}

/* Locates the step's crossings, which must account for the change in the count. */
static tc_status locate_crossings(tc_tracking *m)
{
    int unexplained =
        tc_roots_stability(&m->next.roots).unstable - tc_roots_stability(&m->here.roots).unstable;
    tc_crossings_reset(&m->step, m->list->scan);
    tc_status status = tc_locate_branch_point_crossings(m, &unexplained);
    for (int k = 0; status == TC_OK && k < m->here.roots.count; k++) {
        if (m->here.partners[k] < 0)
            continue;
        const tc_root *a = &m->here.roots.items[k];
        const tc_root *b = &m->next.roots.items[m->here.partners[k]];
        tc_root_motion motion = motion_of(m, k);
        unexplained -= tc_root_weight(a) * ((tc_root_side(b) > 0) - (tc_root_side(a) > 0));
        m->step.marginal |= motion == TC_ROOT_RESTS;
        status = tc_locate_crossings(m, k, motion);
    }
    return status == TC_OK && unexplained != 0 ? TC_UNCERTAIN : status;
}

/* Refuses a step that is `excess` times too long. */
static tc_status too_long(double excess, double *factor)
{
    *factor = tc_max(tc_min(0.9 / excess, 0.8), STRONGEST_SHRINKAGE);
    return TC_UNCERTAIN;
}

tc_status tc_tracking_try(tc_tracking *m, double value, double *factor)
{
    double h = value - m->here.value;
    *factor = SHRINKAGE;
    TC_TRY(tc_scan_point_advance(&m->here, value, &m->next, &m->path));
    bool is_tiny = m->longest_step > 0 && h <= TINY * tc_tracking_span(m);
    if (!is_tiny && !tc_step_is_smooth(m))
        return TC_UNCERTAIN;
    double crowding =
        m->next.crowding / (MOST_CROWDING_GROWTH * m->here.crowding + LITTLE_CROWDING);
    if (crowding > 1)
        return too_long(sqrt(crowding), factor);
    TC_TRY(find_roots(m, &m->next));
    if (h > 2 * m->next.step_limit)
        return too_long(h / m->next.step_limit, factor);
    TC_TRY(tc_scan_points_pair(&m->here, &m->next, m->path.solver->arena));
    TC_TRY(every_motion_is_clear(m) ? locate_crossings(m) : TC_UNCERTAIN);
    *factor = GROWTH;
    return TC_OK;
}

static bool is_feasible(tc_tracking *m, double value, const double *x)
{
    m->path.parameters[m->path.parameter] = value;
    return tc_is_feasible(m->path.solver->feasibility, m->path.parameters, x);
}

/* A species that dies out at a steady crossing is left with rounding there: clear it. */
static const double *state_at(tc_tracking *m, const tc_crossing *c)
{
    const double *x = tc_crossing_state(&m->step, c);
    for (int j = 0; j < m->path.solver->model->states; j++) {
        double beside = tc_max(fabs(m->here.state[j]), fabs(m->next.state[j]));
        m->scratch[j] = c->kind == TC_STEADY && fabs(x[j]) < 1e-6 * beside ? 0 : x[j];
    }
    return m->scratch;
}

/* 1 if the cubics through the states are, at this value, as feasible as `here`; else -1. */
static double keeps_feasibility(double value, void *tracking)
{
    tc_tracking *m = tracking;
    double u = (value - m->here.value) / (m->next.value - m->here.value);
    tc_scan_points_interpolate(&m->here, &m->next, u, m->scratch);
    return is_feasible(m, value, m->scratch) == m->feasible ? 1 : -1;
}

/* Where in the step feasibility changes. A species that passes through zero does so at a steady
 * crossing, which has been located. Otherwise the cubics through the states give the place. */
static double feasibility_boundary(tc_tracking *m)
{
    double h = m->next.value - m->here.value;
    tc_brent(keeps_feasibility, m, (tc_bracket){m->here.value, 1, m->next.value, -1},
             DBL_EPSILON * h);
    double value = m->path.parameters[m->path.parameter];
    for (int k = 0; k < m->step.count; k++)
        if (m->step.items[k].kind == TC_STEADY && fabs(m->step.items[k].value - value) < 0.1 * h)
            return m->step.items[k].value;
    return value;
}

static tc_status record_feasibility(tc_tracking *m)
{
    tc_crossings *list = m->list;
    bool feasible = is_feasible(m, m->next.value, m->next.state);
    tc_status status = TC_OK;
    if (m->feasible && !feasible)
        status = tc_crossings_add_infeasible(list, feasibility_boundary(m), m->next.value,
                                             m->path.solver->arena);
    else if (!m->feasible)
        list->infeasible[list->infeasible_count - 1].to =
            feasible ? feasibility_boundary(m) : m->next.value;
    m->feasible = feasible;
    return status;
}

tc_status tc_tracking_accept(tc_tracking *m)
{
    tc_solver *solver = m->path.solver;
    tc_crossings *list = m->list;
    tc_status status = record_feasibility(m);
    for (int k = 0; status == TC_OK && k < m->step.count; k++) {
        tc_crossing crossing = m->step.items[k];
        const double *x = state_at(m, &crossing);
        crossing.feasible = is_feasible(m, crossing.value, x);
        status = tc_crossings_add(list, crossing, solver->model->states, x, solver->arena);
    }
    list->marginal |= m->step.marginal;
    list->reached = m->next.value;
    if (m->step.count > 0 || list->infeasible_count > 0)
        tc_crossings_tally(list);
    m->longest_step = tc_max(m->longest_step, m->next.value - m->here.value);
    TC_SWAP(tc_scan_point, m->here, m->next);
    return status;
}
