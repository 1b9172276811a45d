#include "hopf/scan_start.h"

static const double NUDGE = 1e-4; /* of the scan: how far inside is "just inside" */

/* How well an equilibrium serves, from worst to best. */
typedef enum grade { MISSING, SINGULAR, REGULAR, POSITIVE } grade;

typedef struct chooser {
    tc_solver *solver;
    tc_guess guess;
    tc_scan scan;
    double *start, *inside; /* parameters */
    double *trial;
    tc_arena *arena;
} chooser;

static grade grade_of(chooser *c, const double *parameters, const double *x)
{
    if (tc_linearize(c->solver->steady, parameters, x, c->solver->system) != TC_OK)
        return MISSING;
    tc_steady_factor(c->solver->steady);
    if (c->solver->steady->singular)
        return SINGULAR;
    return c->guess.state || tc_least_component(c->solver->model->states, x) > 0 ? POSITIVE
                                                                                 : REGULAR;
}

/* Chooses at one value of the scanned parameter, into c->trial. */
static grade choose_at(chooser *c, double value, tc_context *context)
{
    c->inside[c->scan.parameter] = value;
    tc_status status =
        c->guess.state ? tc_equilibrium_through(c->solver, c->guess, c->inside, c->trial, context)
                       : tc_equilibrium_choose(c->solver, c->guess, c->inside, c->trial, context);
    return status == TC_OK ? grade_of(c, c->inside, c->trial) : MISSING;
}

/* Chooses at the first of the best-graded values, and returns that value, or NaN. */
static double choose_best(chooser *c, const double *values, int count, double *x,
                          tc_context *context)
{
    grade best = MISSING;
    double anchor = NAN;
    tc_context kept = {0};
    for (int k = 0; k < count && best < POSITIVE; k++) {
        tc_context quiet = {.arena = c->arena};
        grade found =
            k == 0 || values[k] > c->scan.from ? choose_at(c, values[k], &quiet) : MISSING;
        if (found > best) {
            best = found;
            anchor = values[k];
            kept = quiet;
            tc_vector_copy(c->solver->model->states, c->trial, x);
        }
    }
    for (int k = 0; k < kept.note_count; k++)
        tc_note(context, "%s", kept.notes[k]);
    return anchor;
}

/* Moves x between two values. Returns the part of the way that it went. */
static double carry(chooser *c, double from, double to, double *x)
{
    double reached = 0;
    c->inside[c->scan.parameter] = from;
    c->start[c->scan.parameter] = to;
    tc_steady_follow(c->solver->steady, c->inside, c->start, x, &reached);
    return reached;
}

/* Roots that meet on the imaginary axis cannot be told apart as they leave it. */
static bool has_distinct_roots(chooser *c, const double *x)
{
    tc_stability stability;
    return tc_solver_load(c->solver, c->start, x) == TC_OK &&
           tc_spectrum_stability(c->solver->spectrum, &stability) == TC_OK &&
           stability.on_axis <= 1;
}

/* Whether a scan could set out from the start along the branch that has x at `near`. If so, x
 * moves to the start. */
static bool reach_start(chooser *c, double near, double *x)
{
    int n = c->solver->model->states;
    double *back = TC_COPY(c->arena, double, x, n);
    if (!back || carry(c, near, c->scan.from, back) < 1 || !has_distinct_roots(c, back))
        return false;
    tc_vector_copy(n, back, c->trial);
    if (carry(c, c->scan.from, near, c->trial) < 1)
        return false;
    for (int j = 0; j < n; j++)
        if (fabs(c->trial[j] - x[j]) > 1e-8 * fabs(x[j]))
            return false;
    tc_vector_copy(n, back, x);
    return true;
}

/* Carries x from the anchor as far back as it goes, and returns where that is. */
static double carry_back(chooser *c, double anchor, double nudge, double *x)
{
    double near = tc_min(c->scan.from + nudge, anchor);
    tc_vector_copy(c->solver->model->states, x, c->trial);
    double reached = carry(c, anchor, near, c->trial);
    if (reached < 1) /* stay clear of the branch's end, where it is singular */
        near = anchor + (near - anchor) * reached * (1 - NUDGE);
    double value = anchor + (near - anchor) * carry(c, anchor, near, x);
    if (reached < 1)
        return value;
    return reach_start(c, near, x) ? c->scan.from : near;
}

static void note_outcome(const chooser *c, double anchor, double from, const double *x,
                         tc_context *context)
{
    const tc_model *model = c->solver->model;
    const char *name = model->parameter_names[c->scan.parameter];
    if (!c->guess.state)
        tc_note(context, "that choice was made at %s = %.6g, and followed back%s", name, anchor,
                tc_least_component(model->states, x) < 0
                    ? "; at the start of the scan it has a negative state"
                    : "");
    if (from > c->scan.from)
        tc_note(context,
                "this equilibrium does not reach back to %s = %.6g, or is degenerate there, so the "
                "scan starts at %.6g",
                name, c->scan.from, from);
}

tc_status tc_scan_begin(tc_solver *solver, tc_guess guess, const double *parameters, tc_scan *scan,
                        double *x, tc_context *context)
{
    const tc_model *model = solver->model;
    tc_arena *arena = context->arena;
    chooser c = {solver,
                 guess,
                 *scan,
                 TC_COPY(arena, double, parameters, model->parameters),
                 TC_COPY(arena, double, parameters, model->parameters),
                 TC_NEW(arena, double, model->states),
                 arena};
    if (arena->failed)
        return TC_NO_MEMORY;
    c.start[scan->parameter] = scan->from;
    tc_status status = tc_model_check_delays(model, c.start, context->error);
    if (status != TC_OK)
        return status;

    double present = parameters[scan->parameter];
    double to = isnan(scan->to) ? tc_max(present, scan->from + DBL_MIN) : scan->to;
    double nudge = NUDGE * (to - scan->from);
    const double values[] = {scan->from, scan->from + nudge,
                             present > scan->from && present < to ? present : (scan->from + to) / 2,
                             to};
    double anchor = choose_best(&c, values, 4, x, context);
    if (isnan(anchor)) /* the nearest other branch, or the reason why there is none */
        return tc_equilibrium_choose(solver, guess, c.start, x, context);
    if (anchor > scan->from) {
        scan->from = carry_back(&c, anchor, nudge, x);
        note_outcome(&c, anchor, scan->from, x, context);
    }
    return tc_arena_status(arena);
}
