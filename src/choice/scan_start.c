#include "choice/scan_start.h"

#include "equilibrium/totals.h"

/* Where else to choose, as parts of the scan. None is round, since special values tend to be. */
static const double OTHER_PLACES[] = {1.03e-4, 0.0107, 0.103, 0.507, 1, 1.03e-7};
enum { PLACES = 1 + sizeof OTHER_PLACES / sizeof *OTHER_PLACES };

/* How well a choice serves a scan, from worst to best. */
typedef enum grade { NO_EQUILIBRIUM, NO_BRANCH, INFEASIBLE, DEGENERATE, SOUND } grade;

/* A choice at one value of the scanned parameter, with its messages, which only the best passes on.
 */
typedef struct attempt {
    grade grade;
    double value;
    tc_choice choice;
    tc_scan scan;
    double *start;
    tc_context context;
} attempt;

/* `parameters` are a copy of the choice's, and are moved. The user's value may lie outside the
 * scan, and the branch be infeasible all through it, so it is judged at the nearest value inside.
 */
static grade grade_of(tc_solver *solver, attempt *a, double *parameters)
{
    const tc_choice *choice = &a->choice;
    if (!tc_equilibrium_moves_with(solver->steady, choice->parameters, choice->state,
                                   a->scan.parameter))
        return SOUND;
    if (!tc_lies_on_branch(solver, choice->parameters, choice->state, a->scan.parameter))
        return NO_BRANCH;
    bool degenerate = solver->steady->singular && choice->basis == TC_BY_SEARCH;
    bool meant = choice->basis == TC_BY_GUESS &&
                 !tc_is_feasible(solver->feasibility, choice->parameters, choice->state);
    double nearest = tc_max(tc_min(a->scan.to, a->value), a->scan.from);
    if (!tc_steady_follow_to(solver->steady, parameters, a->scan.parameter, nearest, a->start))
        return NO_BRANCH;
    bool feasible = meant || tc_is_feasible(solver->feasibility, parameters, a->start);
    if (tc_scan_enter(solver, parameters, &a->scan, a->start) != TC_OK)
        return NO_BRANCH;
    if (!feasible)
        return INFEASIBLE;
    return degenerate ? DEGENERATE : SOUND;
}

static attempt choose_at(tc_solver *solver, tc_guess guess, const double *parameters, double value,
                         tc_arena *arena)
{
    const tc_model *model = solver->model;
    double *moved = TC_COPY(arena, double, parameters, model->parameters);
    attempt a = {.value = value,
                 .scan = guess.scan,
                 .start = TC_NEW(arena, double, model->states),
                 .context = {.arena = arena, .error = TC_NEW(arena, tc_error, 1)}};
    if (arena->failed)
        return a;
    moved[guess.scan.parameter] = value;
    if (tc_model_check_delays(model, moved, a.context.error) != TC_OK ||
        tc_choose(solver, guess, moved, &a.choice, &a.context) != TC_OK)
        return a;
    tc_vector_copy(model->states, a.choice.state, a.start);
    a.grade = grade_of(solver, &a, moved);
    return a;
}

static void pass_on_notes(const attempt *best, double given, tc_scan asked, const tc_model *model,
                          tc_context *context)
{
    const char *name = model->parameter_names[asked.parameter];
    for (int k = 0; k < best->context.note_count; k++)
        tc_note(context, "%s", best->context.notes[k]);
    if (best->value != given)
        tc_note(context,
                "at %s = %.6g no feasible equilibrium can be followed along the scan, so one was "
                "chosen at %s = %.6g",
                name, given, name, best->value);
}

/* No value gave a branch. `empty` is the first at which there was no equilibrium at all, if any. */
static tc_status explain_failure(const attempt *best, const attempt *empty, const tc_model *model,
                                 tc_context *context)
{
    const char *name = model->parameter_names[best->scan.parameter];
    if (empty->context.error)
        return TC_FAIL(context->error, TC_NO_CONVERGENCE, "at %s = %.6g, %s", name, empty->value,
                       empty->context.error->message);
    return TC_FAIL(context->error, TC_NO_CONVERGENCE,
                   "the equilibrium %s cannot be followed as %s moves: the equations have no "
                   "derivative there, or it is not isolated",
                   tc_model_describe_state(model, best->choice.state, context->arena), name);
}

tc_status tc_scan_choose(tc_solver *solver, tc_guess guess, const double *parameters, tc_scan *scan,
                         double *x, tc_choice *choice, tc_context *context)
{
    const tc_model *model = solver->model;
    double *start = TC_COPY(context->arena, double, parameters, model->parameters);
    if (!start)
        return TC_NO_MEMORY;
    start[scan->parameter] = scan->from;
    TC_TRY(tc_model_check_delays(model, start, context->error));
    double given = parameters[scan->parameter];
    double range = (isnan(scan->to) ? tc_max(given, scan->from + 1) : scan->to) - scan->from;
    int places = tc_parameter_in_equations(model, scan->parameter) ? PLACES : 1;
    attempt best = {0};
    attempt empty = {0};
    guess.scan = *scan;
    for (int k = 0; k < places && best.grade < SOUND; k++) {
        double value = k == 0 ? given : scan->from + OTHER_PLACES[k - 1] * range;
        attempt a = choose_at(solver, guess, parameters, value, context->arena);
        if (context->arena->failed || solver->arena->failed)
            return TC_NO_MEMORY;
        best = k == 0 || a.grade > best.grade ? a : best;
        empty = a.grade == NO_EQUILIBRIUM && !empty.context.error ? a : empty;
    }
    if (best.grade <= NO_BRANCH)
        return explain_failure(&best, &empty, model, context);
    pass_on_notes(&best, given, *scan, model, context);
    tc_vector_copy(model->states, best.start, x);
    *scan = best.scan;
    *choice = best.choice;
    return tc_arena_status(context->arena);
}

tc_status tc_scan_begin(tc_solver *solver, tc_guess guess, const double *parameters, tc_scan *scan,
                        double *x, tc_choice *choice, tc_context *context)
{
    double asked = scan->from;
    tc_status status = tc_scan_choose(solver, guess, parameters, scan, x, choice, context);
    if (status != TC_OK || !(scan->from > asked))
        return status;
    tc_note(context,
            "this equilibrium does not reach back to %s = %.6g, or is degenerate there, so the "
            "scan starts at %.6g",
            solver->model->parameter_names[scan->parameter], asked, scan->from);
    return tc_arena_status(context->arena);
}
