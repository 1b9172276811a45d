/* What to scan when the user does not say. */
#include "base/digits.h"
#include "hopf/critical.h"

static const double NEGLIGIBLE = 1e-9; /* of the terms that were summed */
/* A look ahead goes this many times further than a scan that foresees nothing, and at least until
 * a factor such as exp(-m tau) has fallen by so many powers of e. */
static const double FARTHER = 10, E_FOLDINGS = 40;
/* Where it runs out of effort, a full scan can still afford to go so many times as far. */
static const double WITHIN_REACH = 3;

/* Whether the parameter leaves a lag as it is while the states are zero, as c does in tau + c x. */
static bool only_with_states(const tc_model *model, double *inputs, int parameter, int term,
                             double *registers)
{
    double value = inputs[parameter];
    double lags[2];
    for (int k = 1; k >= 0; k--) {
        inputs[parameter] = value + k;
        tc_tape_run(&model->jacobian, inputs, registers);
        lags[k] = tc_term_lags_in(model, term, registers, NULL).longest;
    }
    return lags[0] == lags[1];
}

int tc_default_scan_parameter(const tc_model *model, const double *parameters, tc_arena *arena)
{
    double *inputs = TC_NEW(arena, double, model->block);
    double *registers = TC_NEW(arena, double, model->jacobian.length);
    double *moved = TC_NEW(arena, double, model->jacobian.length);
    int *degrees = TC_NEW(arena, int, tc_term_registers(model));
    if (arena->failed)
        return -1;
    tc_vector_copy(model->parameters, parameters, inputs);
    tc_tape_run(&model->jacobian, inputs, registers);
    int best = -1;
    double longest = -1;
    for (int parameter = 0; parameter < model->parameters; parameter++) {
        if (!tc_parameter_sets_lag(model, parameter))
            continue;
        tc_term_degrees(model, parameter, degrees);
        for (int k = 1; k < model->terms; k++) {
            /* Of a + b, or of a * b, prefer the larger; and a parameter to its square. */
            double lag = tc_term_lags_in(model, k, registers, NULL).longest;
            bool plain = degrees[k] == 1 && !(model->term_list[k].state_dependent &&
                                              only_with_states(model, inputs, parameter, k, moved));
            double length = (lag + 1e-6 * fabs(parameters[parameter])) / (plain ? 1 : 1e6);
            if (degrees[k] > 0 && length > longest) {
                longest = length;
                best = parameter;
            }
        }
    }
    return best;
}

tc_scan tc_default_scan(const tc_model *model, const double *parameters, tc_arena *arena)
{
    tc_scan scan = {tc_default_scan_parameter(model, parameters, arena), 0, NAN};
    double *at_zero = TC_COPY(arena, double, parameters, model->parameters);
    if (scan.parameter < 0 || !at_zero)
        return scan;
    at_zero[scan.parameter] = 0;
    if (tc_model_check_delays(model, at_zero, NULL) != TC_OK)
        scan.from = parameters[scan.parameter];
    return scan;
}

/* The first critical delay of the earliest sequence, and half the way to its second; 0 if there is
 * none. */
static double past_first_crossing(const tc_critical_delays *sequences)
{
    double earliest = INFINITY;
    for (int k = 0; k < sequences->frequencies->count; k++) {
        tc_frequency f = sequences->frequencies->items[k];
        earliest = tc_min(earliest, (f.phase + (f.phase < 0 ? 3 : 1) * TC_PI) / f.omega);
    }
    return isfinite(earliest) ? sequences->origin + earliest / sequences->rate : 0;
}

/* Ten times the time in which the delayed terms act, but not far beyond the slowest of the states'
 * own time scales: the delayed terms may be negligible at the start of the scan. */
static double feedback_time(tc_solver *solver, const double *parameters, const double *x)
{
    if (tc_solver_load(solver, parameters, x) != TC_OK)
        return 0;
    const tc_characteristic *delta = solver->spectrum->delta;
    double strongest = 0;
    double slowest = INFINITY;
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        if (c->term > 0)
            strongest = tc_max(strongest, fabs(c->value));
        else if (fabs(c->value) > NEGLIGIBLE * c->size)
            slowest = tc_min(slowest, fabs(c->value));
    return strongest > 0 ? 10 / tc_max(strongest, isfinite(slowest) ? slowest / 10 : 0) : 0;
}

/* The longest range over which the parameter acts through a function such as exp(-m tau), or 0. */
static double range_of_action(tc_solver *solver, const double *parameters, int parameter,
                              double probe)
{
    const tc_model *model = solver->model;
    const tc_tape *tape = &model->rhs;
    double *inputs = TC_NEW(solver->arena, double, model->block);
    double *before = TC_NEW(solver->arena, double, tape->length);
    double *after = TC_NEW(solver->arena, double, tape->length);
    if (solver->arena->failed)
        return 0;
    tc_vector_copy(model->parameters, parameters, inputs);
    tc_tape_run(tape, inputs, before);
    inputs[parameter] += probe;
    tc_tape_run(tape, inputs, after);
    double range = 0;
    for (const tc_node *step = tape->steps; step < tape->steps + tape->fixed; step++)
        if (tc_has_features(step->op) && after[step->a] != before[step->a])
            range = tc_max(E_FOLDINGS * probe / fabs(after[step->a] - before[step->a]), range);
    return range;
}

/* Follows the equilibrium alone, in growing steps. Returns a value just past the place where it
 * ends or becomes infeasible, or 0 if it does neither before `far`. */
static double past_feasible_end(tc_solver *solver, const double *parameters, const double *x,
                                int parameter, double value, double far)
{
    const tc_model *model = solver->model;
    double *moved = TC_COPY(solver->arena, double, parameters, model->parameters);
    double *state = TC_COPY(solver->arena, double, x, model->states);
    for (; !solver->arena->failed && value < far; value *= 2)
        if (!tc_steady_follow_to(solver->steady, moved, parameter, value, state) ||
            !tc_is_feasible(solver->feasibility, moved, state))
            return value;
    return 0;
}

/* Tracks the roots a long way, but only up to the first loss of stability. Returns an end that
 * takes in that and `least`, or the end of the feasible branch; and `modest` if it sees neither. */
static double look_ahead(tc_solver *solver, const double *parameters, const double *x,
                         int parameter, double least, double modest)
{
    double from = parameters[parameter];
    double far = tc_max(range_of_action(solver, parameters, parameter, modest), FARTHER * modest);
    tc_critical_work *work = tc_critical_work_new(solver);
    tc_crossings list = {0};
    if (!work)
        return modest;
    tc_status status =
        tc_crossings_find(work, parameters, x, (tc_scan){parameter, from, from + far},
                          TC_FIRST_ONLY | TC_NO_NORMAL_FORM | TC_BRIEF | TC_ALWAYS_TRACK, &list);
    if (list.critical >= 0)
        return tc_max(2 * list.items[list.critical].value, least);
    if (status == TC_UNCERTAIN) {
        far = tc_min(from + far, WITHIN_REACH * list.reached);
        if (least < modest)
            return tc_max(far, least);
        return tc_max(past_feasible_end(solver, parameters, x, parameter, modest, far), modest);
    }
    return list.branch_ends ? tc_max(list.reached, modest) : modest;
}

double tc_default_scan_end(tc_solver *solver, const double *parameters, const double *x,
                           int parameter, double current)
{
    tc_critical_delays *sequences = tc_critical_delays_new(solver);
    bool by_frequencies =
        sequences && tc_critical_delays_prepare(sequences, parameters, parameter, x) == TC_OK;
    double end = by_frequencies ? past_first_crossing(sequences) : 0;
    if (end == 0)
        end = tc_max(feedback_time(solver, parameters, x), 4 * current);
    end = tc_max(end, 1.5 * current);
    end = end > 0 ? end : 10;
    /* A network, or an equation of low order, has so many crossings after its first that a long
     * scan would be very slow. */
    bool crowded = (solver->model->sparse || solver->model->fractional) && !by_frequencies;
    if (crowded || tc_parameter_in_equations(solver->model, parameter))
        end = look_ahead(solver, parameters, x, parameter, crowded ? 1.5 * current : end, end);
    return tc_round_up(end);
}
