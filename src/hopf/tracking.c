/* The length of a step comes from the model; the scan only caps it. The first step
 * is short beside the speeds of the roots, the equilibrium and the coefficients. Later ones grow
 * geometrically, up to the limit that each count of the roots leaves behind. */
#include "hopf/tracking.h"

#include "equilibrium/totals.h"
#include "model/expression/corners.h"

static const double FIRST_CHANGE = 0.103;  /* relative, of anything, in the first step */
static const double SHORTEST_FIRST = 1e-8; /* of the parameter: a state may be all but zero */
/* Parts of the span: the shortest step, the one that probes for an end of the branch, and the
 * longest from which such an end is trusted. */
static const double SHORTEST = 1e-11, PROBE = 1e-6, NEAR_END = 1.03e-3;

/* The most work in a scan. Pairing the roots of a step costs the square of their number. */
enum { MOST_STEPS = 200000 };
static const double MOST_EVALUATIONS = 2e7, MOST_PAIRINGS = 1e9;
static const double MUCH_EFFORT = 0.1, SLIVER = 0.003; /* parts of that, and of the scan */
/* A brief scan may have so many operations or, for a large model, so many evaluations. */
static const double BRIEF_OPERATIONS = 3e8, BRIEF_EVALUATIONS = 1e4;
/* Infeasible states may have so many operations, or as many as the feasible ones have had. */
static const double INFEASIBLE_OPERATIONS = 2e7;
static const double LOOK_AHEAD_GROWTH = 1.31; /* of the steps that seek a feasible state */
enum { LOOK_AHEAD_BISECTIONS = 8 };

typedef struct effort {
    long steps;
    double pairings;
    double feasible, infeasible, most; /* evaluations */
    bool all_infeasible;               /* is known of the scan, so that nothing is skipped */
} effort;

/* Shortens *h so that a quantity changes by little, relative to its size, unless that is zero. */
static void limit_change(double size, double rate, double *h)
{
    if (size > 0)
        *h = tc_min(FIRST_CHANGE * size / fabs(rate), *h);
}

static double first_step(const tc_tracking *m)
{
    const tc_scan_point *s = &m->here;
    const tc_model *model = s->system->model;
    double h = tc_min(s->step_limit, FIRST_CHANGE * (m->list->scan.to - s->value));
    for (const tc_root *root = s->roots.items; root && root < s->roots.items + s->roots.count;
         root++)
        if (tc_abs1(root->value) > root->noise)
            limit_change(tc_abs1(root->value), tc_abs1(root->rate), &h);
    for (int j = 0; j < model->states; j++)
        limit_change(fabs(s->state[j]), s->tangent[j], &h);
    for (int e = 0; e < model->entries; e++)
        limit_change(s->system->sizes[e], s->system->rates[e], &h);
    return tc_max(h, SHORTEST_FIRST * tc_min(fabs(s->value), m->list->scan.to - s->value));
}

/* Once a short step has run into the end of the branch, root tracking only closes in on it. To run
 * into it again is costly, and steps within rounding of a pitchfork could slip through. */
static void record_branch_end(tc_tracking *m, double value)
{
    double h = value - m->here.value;
    if (h < NEAR_END * tc_tracking_span(m) && value - m->path.branch_end > 0.01 * h)
        m->branch_end = m->path.branch_end;
}

/* The corner that the tangent of the branch passes within this distance, or NULL. The last
 * evaluation was at `here`. */
static const char *corner_ahead(tc_tracking *m, double distance)
{
    tc_steady *steady = m->path.solver->steady;
    const tc_model *model = steady->model;
    if (!model->has_corners)
        return NULL;
    tc_vector_copy(model->jacobian.length, steady->registers, m->registers);
    for (int j = 0; j < model->states; j++)
        m->scratch[j] = m->here.state[j] + distance * m->here.tangent[j];
    m->path.parameters[m->path.parameter] = m->here.value + distance;
    tc_steady_evaluate(steady, m->path.parameters, m->scratch);
    return tc_tape_corner_between(&model->jacobian, m->registers, steady->registers, steady->marks);
}

/* The steps have shrunk to nothing. Either the branch ends here, or the roots are in doubt. A root
 * that crosses with no speed stays within rounding of the axis for a while, and no scan point may
 * lie there; one short step may still pass over all of that. */
static tc_status resolve_halt(tc_tracking *m, double *h)
{
    double probe = PROBE * tc_tracking_span(m);
    m->path.parameters[m->path.parameter] = m->here.value;
    tc_steady_evaluate(m->path.solver->steady, m->path.parameters, m->here.state);
    m->list->out_of_range = tc_steady_is_out_of_range(m->path.solver->steady);
    if (m->list->out_of_range)
        return TC_UNCERTAIN;
    m->list->corner = corner_ahead(m, probe);
    m->list->branch_ends = m->list->corner || m->branch_end < m->here.value + probe ||
                           tc_scan_point_advance(&m->here, m->here.value + probe, &m->next,
                                                 &m->path) == TC_NO_CONVERGENCE;
    if (m->list->branch_ends)
        return TC_OK;
    *h = 0.97 * tc_tracking_short_step(m);
    bool passes = *h > probe && m->here.value + *h < m->list->scan.to &&
                  tc_tracking_try(m, m->here.value + *h, &(double){0}) == TC_OK;
    return passes ? tc_tracking_accept(m) : TC_UNCERTAIN;
}

/* Follows the equilibrium alone from m->next to `value`, and keeps it there if it is infeasible.
 * Returns whether it is feasible. *ends is set if the branch ends on the way. */
static bool arrives_feasible(tc_tracking *m, double value, bool *ends)
{
    tc_path *path = &m->path;
    int n = path->solver->model->states;
    path->parameters[path->parameter] = m->next.value;
    tc_vector_copy(n, m->next.state, m->scratch);
    *ends = !tc_steady_follow_to(path->solver->steady, path->parameters, path->parameter, value,
                                 m->scratch);
    if (tc_is_feasible(path->solver->feasibility, path->parameters, m->scratch))
        return true;
    m->next.value = path->parameters[path->parameter];
    tc_vector_copy(n, m->scratch, m->next.state);
    return false;
}

/* Returns whether the equilibrium becomes feasible again, and leaves in m->next a point shortly
 * before that. Otherwise m->next is at the end of the scan or, with *ends, of the branch. */
static bool look_ahead(tc_tracking *m, double h, bool *ends)
{
    double end = m->list->scan.to;
    m->next.value = m->here.value;
    tc_vector_copy(m->path.solver->model->states, m->here.state, m->next.state);
    for (*ends = false; !*ends && m->next.value < end; h *= LOOK_AHEAD_GROWTH) {
        double value = tc_min(m->next.value + h, end);
        if (!arrives_feasible(m, value, ends))
            continue;
        for (int k = 0; k < LOOK_AHEAD_BISECTIONS; k++) {
            double middle = m->next.value + 0.493 * (value - m->next.value);
            value = arrives_feasible(m, middle, ends) ? middle : value;
        }
        return true;
    }
    return false;
}

/* Leaves the roots alone for the rest of an infeasible stretch, unless the scan has nothing else.
 * That is done once in a stretch; tracking then goes on from shortly before its end. */
static tc_status skip_infeasible(tc_tracking *m, effort *spent, double *h)
{
    tc_crossings *list = m->list;
    tc_infeasible *stretch = &list->infeasible[list->infeasible_count - 1];
    bool ends = false;
    bool resumes = look_ahead(m, tc_max(*h, NEAR_END * tc_tracking_span(m)), &ends);
    spent->all_infeasible = !resumes && tc_crossings_all_infeasible(list);
    if (spent->all_infeasible)
        return TC_OK;
    stretch->skipped_from = m->here.value;
    stretch->skipped_to = stretch->to = list->reached = m->here.value = m->next.value;
    list->branch_ends = !resumes && ends;
    if (!resumes)
        return TC_OK;
    tc_vector_copy(m->path.solver->model->states, m->next.state, m->here.state);
    if (tc_tracking_restart(m) != TC_OK)
        return m->path.solver->arena->failed ? TC_NO_MEMORY : TC_UNCERTAIN;
    stretch->unstable_after_skip = tc_roots_stability(&m->here.roots).unstable;
    m->branch_end = NAN;
    *h = first_step(m);
    return TC_OK;
}

/* `in_trouble` is set if the steps have shrunk to nothing. */
static bool should_skip(const tc_tracking *m, const effort *spent, unsigned flags, bool in_trouble)
{
    const tc_crossings *list = m->list;
    if (m->feasible || spent->all_infeasible ||
        !isnan(list->infeasible[list->infeasible_count - 1].skipped_to))
        return false;
    return in_trouble || flags & TC_FIRST_ONLY ||
           spent->infeasible >
               tc_max(spent->feasible, INFEASIBLE_OPERATIONS /
                                           tc_characteristic_cost(m->path.solver->spectrum->delta));
}

/* Takes one step of about *h, or refuses it, and sets *h for the next. A try that would use much of
 * the effort allowed is refused, since a shorter one may be far cheaper. */
static tc_status step(tc_tracking *m, effort *spent, double *h)
{
    tc_characteristic *delta = m->path.solver->spectrum->delta;
    double end = m->list->scan.to;
    double value = m->here.value + 1.1 * *h < end ? m->here.value + *h : end;
    double factor = 1;
    double before = delta->evaluations;
    delta->most_evaluations = before + spent->most / 8;
    tc_status status = tc_tracking_try(m, value, &factor);
    delta->most_evaluations = INFINITY;
    *h = factor * (value - m->here.value);
    spent->steps++;
    spent->pairings += pow(m->here.roots.count, 2);
    *(m->feasible ? &spent->feasible : &spent->infeasible) += delta->evaluations - before;
    if (status == TC_NO_CONVERGENCE)
        record_branch_end(m, value);
    if (status == TC_OK)
        return tc_tracking_accept(m);
    return status == TC_UNCERTAIN || status == TC_NO_CONVERGENCE ? TC_OK : status;
}

static double most_evaluations(const tc_tracking *m, unsigned flags)
{
    double cost = tc_characteristic_cost(m->path.solver->spectrum->delta);
    return flags & TC_BRIEF ? tc_max(BRIEF_OPERATIONS / cost, BRIEF_EVALUATIONS) : MOST_EVALUATIONS;
}

/* A scan that has used much of its effort on a sliver of its length will not reach its end. */
static bool is_spent(const tc_tracking *m, const effort *spent)
{
    tc_scan scan = m->list->scan;
    double used =
        tc_max((spent->feasible + spent->infeasible) / spent->most,
               tc_max(spent->pairings / MOST_PAIRINGS, (double)spent->steps / MOST_STEPS));
    bool hopeless = spent->most == MOST_EVALUATIONS && used > MUCH_EFFORT &&
                    m->here.value - scan.from < SLIVER * (scan.to - scan.from);
    return used > 1 || hopeless;
}

static tc_status begin(tc_tracking *m, const double *x, tc_crossings *list)
{
    tc_solver *solver = m->path.solver;
    m->list = list;
    m->branch_end = NAN;
    m->affine = !solver->model->has_corners &&
                !tc_parameter_in_equations(solver->model, m->path.parameter) &&
                solver->steady->totals.count == 0 &&
                tc_term_degrees(solver->model, m->path.parameter, m->degrees) <= 1;
    tc_vector_copy(solver->model->states, x, m->here.state);
    m->here.value = list->scan.from;
    tc_status status = tc_tracking_restart(m);
    list->unstable_at_start = status == TC_OK ? tc_roots_stability(&m->here.roots).unstable : -1;
    m->feasible = tc_is_feasible(solver->feasibility, m->path.parameters, x);
    m->longest_step = 0;
    m->first_step = status == TC_OK ? first_step(m) : 0;
    if (status == TC_OK && !m->feasible)
        status = tc_crossings_add_infeasible(list, m->here.value, m->here.value, solver->arena);
    return status;
}

/* A loss of stability at an infeasible state is the answer only if nothing feasible follows. */
static bool has_first_loss(const tc_tracking *m, const effort *spent)
{
    const tc_crossings *list = m->list;
    return list->critical >= 0 && (list->items[list->critical].feasible || spent->all_infeasible);
}

tc_status tc_tracking_run(tc_tracking *m, const double *parameters, const double *x, unsigned flags,
                          tc_crossings *list)
{
    tc_steady *steady = m->path.solver->steady;
    tc_path_aim(&m->path, parameters, list->scan.parameter);
    bool holds = tc_totals_hold(steady, parameters, x, m->path.direction);
    tc_status status = begin(m, x, list);
    double h = m->first_step;
    effort spent = {.most = most_evaluations(m, flags)};
    while (status == TC_OK && m->here.value < list->scan.to && !list->branch_ends) {
        if (flags & TC_FIRST_ONLY && has_first_loss(m, &spent))
            break;
        h = tc_min(tc_min(0.61 * (m->branch_end - m->here.value), h), m->here.step_limit);
        bool halted =
            h < tc_max(SHORTEST * tc_tracking_span(m), 16 * DBL_EPSILON * fabs(m->here.value));
        if (should_skip(m, &spent, flags, halted))
            status = skip_infeasible(m, &spent, &h);
        else if (is_spent(m, &spent))
            status = TC_UNCERTAIN;
        else
            status = halted ? resolve_halt(m, &h) : step(m, &spent, &h);
    }
    tc_totals_release(steady, holds);
    return status;
}
