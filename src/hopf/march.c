#include "hopf/march.h"

#include "hopf/survey.h"

enum { MOST_STEPS = 200000, SURVEY_POINTS = 2048 };

/* Steps, as parts of the scan. None is round, since special values tend to be. */
static const double LONGEST = 0.0307;
static const double ALWAYS_GENTLE = 0.00391;
static const double SHORT = 1.03e-4;
static const double SHORTEST = 1e-11;

/* A step costs about the square of the number of roots that are followed. This is the most in all.
 */
static const double EFFORT = 1e9;

tc_march *tc_march_new(tc_solver *solver)
{
    const tc_model *model = solver->model;
    tc_march made = {.path = tc_path_new(solver),
                     .here = tc_station_new(solver),
                     .next = tc_station_new(solver),
                     .locator = tc_locator_new(solver),
                     .start = TC_NEW(solver->arena, double, model->states),
                     .scratch = TC_NEW(solver->arena, double, model->states),
                     .degrees = TC_NEW(solver->arena, int, model->jacobian.length)};
    return solver->arena->failed ? NULL : TC_COPY(solver->arena, tc_march, &made, 1);
}

static double range_of(const tc_march *m)
{
    return m->list->scan.to - m->list->scan.from;
}

/* On a scan over decades, what counts as a small step depends on where it is taken. */
static double local_range(const tc_march *m, double ratio)
{
    return tc_min(range_of(m), tc_max(ratio * fabs(m->here.value), 1e-4 * range_of(m)));
}

static tc_status find_roots(tc_march *m, tc_station *station)
{
    tc_spectrum *spectrum = m->path.solver->spectrum;
    /* Where the delays are short, that takes in every root that is not due to them. */
    double margin = tc_min(0.3 / spectrum->delta->longest_delay, 1.5 * spectrum->delta->norm);
    return tc_spectrum_find(spectrum, 0, -margin, &station->roots);
}

static tc_passage passage_of(const tc_march *m, int k)
{
    const tc_root *root = &m->here.roots.items[k];
    double h = m->next.value - m->here.value;
    int partner = m->here.partners[k];
    if (partner < 0)
        return tc_passage_is_remote(root, h) ? TC_PASSAGE_CLEAR : TC_PASSAGE_UNCLEAR;
    tc_passage passage =
        tc_passage_judge(root, &m->next.roots.items[partner], h, h <= SHORT * local_range(m, 10));
    /* Only at an end of the scan may a station sit on a crossing. */
    if ((passage == TC_PASSAGE_LEAVES && m->here.value != m->list->scan.from) ||
        (passage == TC_PASSAGE_ARRIVES && m->next.value != m->list->scan.to))
        return TC_PASSAGE_UNCLEAR;
    return passage;
}

static bool every_passage_is_clear(const tc_march *m)
{
    for (int k = 0; k < m->here.roots.count; k++)
        if (passage_of(m, k) == TC_PASSAGE_UNCLEAR)
            return false;
    for (int k = 0; k < m->next.roots.count; k++)
        if (m->next.partners[k] < 0 &&
            !tc_passage_is_remote(&m->next.roots.items[k], m->next.value - m->here.value))
            return false;
    return true;
}

static tc_probe probe_of(const tc_station *station, int root)
{
    return (tc_probe){station->value, station->state, station->tangent, station->roots.items[root]};
}

/* Locates the step's crossings, which must account for the change in the count. */
static tc_status locate_crossings(tc_march *m)
{
    int unexplained =
        tc_roots_stability(&m->next.roots).unstable - tc_roots_stability(&m->here.roots).unstable;
    tc_crossings_reset(&m->step, m->list->scan);
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < m->here.roots.count; k++) {
        if (m->here.partners[k] < 0)
            continue;
        tc_probe a = probe_of(&m->here, k);
        tc_probe b = probe_of(&m->next, m->here.partners[k]);
        tc_passage passage = passage_of(m, k);
        unexplained -=
            tc_root_weight(&a.root) * ((tc_root_side(&b.root) > 0) - (tc_root_side(&a.root) > 0));
        m->step.marginal |= passage == TC_PASSAGE_RESTS;
        status = tc_locate(&m->locator, passage, &a, &b, &m->step);
    }
    return status == TC_OK && unexplained != 0 ? TC_UNCERTAIN : status;
}

/* Whether the step brought in so many roots that it was far too long. */
static bool is_flooded(const tc_march *m)
{
    return m->next.roots.count > 4 * m->here.roots.count + 400;
}

/* TC_NO_CONVERGENCE if the equilibrium does not get there, and TC_UNCERTAIN if the step is too
 * long to judge. */
static tc_status try_step(tc_march *m, double value)
{
    tc_status status = tc_station_advance(&m->here, value, &m->next, &m->path);
    if (status != TC_OK)
        return status;
    if (value - m->here.value > ALWAYS_GENTLE * local_range(m, 256) &&
        !tc_survey_is_gentle(&m->here, &m->next))
        return TC_UNCERTAIN;
    status = find_roots(m, &m->next);
    if (status == TC_OK && is_flooded(m))
        return TC_UNCERTAIN;
    if (status == TC_OK)
        status = tc_stations_pair(&m->here, &m->next, m->path.solver->arena);
    if (status != TC_OK)
        return status;
    bool sound = every_passage_is_clear(m) &&
                 tc_survey_is_smooth(&m->path, &m->here, &m->next, m->survey_spacing, m->scratch);
    return sound ? locate_crossings(m) : TC_UNCERTAIN;
}

/* A species that dies out at a steady crossing is left with rounding there: clear it. */
static const double *state_at(tc_march *m, const tc_crossing *c)
{
    const double *x = tc_crossing_state(&m->step, c);
    for (int j = 0; j < m->path.solver->model->states; j++) {
        double beside = tc_max(fabs(m->here.state[j]), fabs(m->next.state[j]));
        m->scratch[j] = c->kind == TC_STEADY && fabs(x[j]) < 1e-6 * beside ? 0 : x[j];
    }
    return m->scratch;
}

static tc_status accept_step(tc_march *m)
{
    tc_solver *solver = m->path.solver;
    tc_crossings *list = m->list;
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < m->step.count; k++)
        status = tc_crossings_add(list, m->step.items[k], solver->model->states,
                                  state_at(m, &m->step.items[k]), solver->arena);
    if (m->step.count > 0)
        tc_crossings_tally(list);
    for (int j = 0; j < solver->model->states; j++)
        if (m->start[j] > 0 && m->next.state[j] < 0 && isnan(list->turns_negative))
            list->turns_negative = m->next.value;
    list->marginal |= m->step.marginal;
    list->reached = m->next.value;
    tc_station left = m->here;
    m->here = m->next;
    m->next = left;
    return status;
}

/* Once a short step has run into the end of the branch, the march only closes in on it. To run into
 * it again is costly, and steps within rounding of a pitchfork could slip through. */
static void heed_wall(tc_march *m, double value)
{
    double h = value - m->here.value;
    if (h < 10 * SHORT * local_range(m, 10) && value - m->path.wall > 0.01 * h)
        m->wall = m->path.wall;
}

/* The steps have shrunk to nothing. Either the branch ends here, or the roots are in doubt. */
static tc_status explain_halt(tc_march *m)
{
    double h = 1e-6 * local_range(m, 10);
    m->list->branch_ends =
        m->wall < m->here.value + h ||
        tc_station_advance(&m->here, m->here.value + h, &m->next, &m->path) == TC_NO_CONVERGENCE;
    return m->list->branch_ends ? TC_OK : TC_UNCERTAIN;
}

/* Nothing can hide between stations if the equations do not depend on the parameter, and the
 * delays do so affinely. */
static double choose_survey_spacing(tc_march *m)
{
    const tc_model *model = m->path.solver->model;
    bool plain = !tc_tape_reads(&model->rhs, m->path.parameter);
    tc_tape_degrees(&model->delays, m->path.parameter, m->degrees);
    for (int k = 0; k < model->terms; k++)
        plain &= m->degrees[model->delays.outputs[k]] < 2;
    return range_of(m) / (plain ? 1 : SURVEY_POINTS);
}

static tc_status begin(tc_march *m, const double *parameters, const double *x, tc_crossings *list)
{
    int n = m->path.solver->model->states;
    m->list = list;
    m->wall = NAN;
    m->locator.path = &m->path;
    tc_path_aim(&m->path, parameters, list->scan.parameter);
    m->survey_spacing = choose_survey_spacing(m);
    tc_vector_copy(n, x, m->start);
    tc_vector_copy(n, x, m->here.state);
    m->here.value = list->scan.from;
    m->here.roots.count = 0;
    tc_status status = tc_station_load(&m->here, &m->path);
    if (status == TC_OK)
        status = find_roots(m, &m->here);
    list->unstable_at_start = status == TC_OK ? tc_roots_stability(&m->here.roots).unstable : -1;
    return status;
}

tc_status tc_march_scan(tc_march *m, const double *parameters, const double *x, bool first_only,
                        tc_crossings *list)
{
    double end = list->scan.to;
    tc_status status = begin(m, parameters, x, list);
    double h = LONGEST * range_of(m);
    double effort = 0;

    for (int steps = 0; status == TC_OK && m->here.value < end; steps++) {
        if (first_only && list->critical >= 0)
            break;
        effort += pow(m->here.roots.count, 2);
        if (effort > EFFORT)
            return TC_UNCERTAIN;
        h = tc_min(tc_min(h, LONGEST * range_of(m)), tc_station_phase_step(&m->here, 0.7));
        if (!isnan(m->wall))
            h = tc_min(h, 0.61 * (m->wall - m->here.value));
        if (h < tc_max(SHORTEST * local_range(m, 10), 16 * DBL_EPSILON * fabs(m->here.value)) ||
            steps == MOST_STEPS)
            return explain_halt(m);
        double value = m->here.value + 1.1 * h < end ? m->here.value + h : end;
        h = value - m->here.value;
        status = try_step(m, value);
        if (status == TC_NO_CONVERGENCE)
            heed_wall(m, value);
        h *= status == TC_OK ? 1.9 : is_flooded(m) ? 0.0043 : 0.43;
        if (status == TC_OK)
            status = accept_step(m);
        else if (status == TC_UNCERTAIN || status == TC_NO_CONVERGENCE)
            status = TC_OK;
    }
    return status;
}
