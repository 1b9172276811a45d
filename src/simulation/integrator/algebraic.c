/* A state with no derivative is evaluated at five points of a step, and gets the quartic through
 * them. A sixth point shows the error of that. Before t = 0 every state is fitted in this way, so
 * that a kernel has pieces to read, and a formula under it follows from the history. */
#include "simulation/integrator/algebraic.h"

#include "model/lowering.h"

/* Here a quartic through the nodes is furthest from a smooth function. */
static const double CHECK_POINT = 0.33;

/* These states carry the errors of the pieces that they are made from, so they are allowed more. */
static const double LENIENCE = 4;

/* The pieces of a history that varies, as fractions of its length. The shortest spans a jump. */
static const double LONGEST_PIECE = 1.0 / 64, SHORTEST_PIECE = 1e-13;
enum { MOST_PIECES = 1 << 17 };

/* Before t = 0 the states come from the history, and after it from the trial piece. */
static void evaluate_at(tc_stepper *s, double u, double *values)
{
    const tc_piece *trial = tc_stepper_trial(s);
    if (s->time < 0)
        tc_history_at(s->rhs.history, tc_min(s->time + u * trial->length, 0), values);
    for (int i = 0; s->time >= 0 && i < s->rhs.width; i++)
        values[i] = tc_quartic(trial->c[i], u);
    tc_rhs_complete(&s->rhs, u * trial->length, values);
}

/* The size of the terms that cancel in a state's equation sets a floor under its own size. */
static double allowed_error(const tc_stepper *s, int i, double size)
{
    bool has_floor = tc_rhs_is_algebraic(&s->rhs, i) && isfinite(s->lasting[i]);
    double terms = has_floor ? s->noise[i] * s->lasting[i] / DBL_EPSILON : 0;
    if (s->time >= 0 && s->time + tc_stepper_trial(s)->length - s->last_zero[i] <= s->instant)
        return INFINITY;
    return LENIENCE * s->tolerance * (tc_max(terms, size) + TC_SMALLEST_STATE);
}

static void fit_state(tc_stepper *s, int i, tc_fit *fit)
{
    tc_piece *trial = tc_stepper_trial(s);
    double c[TC_PIECE_TERMS];
    for (int k = 0; k < TC_PIECE_TERMS; k++)
        c[k] = s->samples[k * s->rhs.width + i];
    s->next[i] = c[TC_PIECE_TERMS - 1];
    s->allowed[i] = allowed_error(s, i, tc_vector_largest(TC_PIECE_TERMS, c));
    tc_quartic_through(c);
    double misfit = s->samples[TC_PIECE_TERMS * s->rhs.width + i] - tc_quartic(c, CHECK_POINT);
    double error = isfinite(misfit) ? fabs(misfit) / s->allowed[i] : NAN;
    if (!isnan(fit->error) && !(error <= fit->error)) {
        fit->error = error;
        s->worst = i;
    }
    fit->moved = tc_max(tc_quartic_distance(c, trial->c[i]) / s->allowed[i], fit->moved);
    memcpy(trial->c[i], c, sizeof c);
}

/* The end comes last, so that the right-hand side is left there. */
static void sample(tc_stepper *s)
{
    evaluate_at(s, CHECK_POINT, s->samples + TC_PIECE_TERMS * s->rhs.width);
    for (int k = 0; k < TC_PIECE_TERMS; k++)
        evaluate_at(s, tc_quartic_nodes[k], s->samples + k * s->rhs.width);
}

tc_fit tc_algebraic_fit(tc_stepper *s, double error)
{
    tc_fit fit = {error, 0};
    const tc_constraints *c = &s->rhs.constraints;
    if (c->count == 0 || isnan(error))
        return fit;
    s->rhs.skips_kernels = !c->read_kernels && s->rhs.varying == 0;
    sample(s);
    s->rhs.skips_kernels = false;
    for (int k = 0; k < c->count; k++)
        fit_state(s, c->states[k], &fit);
    return fit;
}

/* ---- The start ---- */

/* A formula may have a kernel in it, of another formula. Each pass settles one more level. */
static int passes(const tc_rhs *rhs)
{
    return 1 + rhs->constraints.read_kernels * rhs->kernel_count;
}

/* Marks the states whose history is read from pieces, and returns how far back it is. */
static double mark_stored(tc_rhs *rhs, bool *stored)
{
    const tc_model *model = rhs->model;
    double reach = 0;
    for (int a = 0; a < model->arguments; a++) {
        int i = model->argument_list[a].state;
        const tc_lag *lag = &rhs->lags[model->argument_list[a].term];
        bool is_solved = !lag->kernel && lag->longest > 0 &&
                         model->left_sides[i] == TC_CONSTRAINT && !rhs->constraints.are_given;
        if (lag->kernel || is_solved) {
            stored[i] = true;
            reach = tc_max(lag->kernel ? lag->kernel->to : lag->longest, reach);
        }
        rhs->solves_history |= is_solved;
    }
    return reach * passes(rhs);
}

/* The user's history of an unknown stands, and so must a constant one if a constraint reads it. */
static bool history_is_given(const tc_rhs *rhs)
{
    const tc_model *model = rhs->model;
    bool given = rhs->history->gives_unknowns;
    for (const tc_entry *e = model->entry_list; e < model->entry_list + model->entries; e++)
        given |= model->left_sides[e->row] == TC_CONSTRAINT && e->term > 0 &&
                 model->left_sides[e->column] < 0;
    return given;
}

static double fit_history(tc_stepper *s, double length, const bool *stored)
{
    tc_fit fit = {0};
    tc_history_at(s->rhs.history, s->time, s->y);
    tc_stepper_begin(s, length);
    for (int pass = passes(&s->rhs); pass > 0; pass--) {
        fit = (tc_fit){0};
        sample(s);
        tc_stepper_estimate_noise(s, 0, 0);
        for (int i = 0; i < s->rhs.width; i++)
            fit_state(s, i, stored[i] ? &fit : &(tc_fit){NAN, 0});
    }
    return fit.error;
}

static tc_status store_history(tc_stepper *s, double span, const bool *stored, tc_context *context)
{
    tc_past *past = &s->rhs.past;
    bool varies = s->rhs.history->varies || !s->rhs.model->autonomous;
    double longest = varies ? LONGEST_PIECE * span : span;
    double length = longest;
    for (s->time = -span; s->time < 0;) {
        if (!tc_past_new_piece(past))
            return TC_NO_MEMORY;
        double end = s->time + 1.5 * length > 0 ? 0 : s->time + length;
        double error = fit_history(s, end - s->time, stored);
        if (isnan(error) || past->end > MOST_PIECES)
            return TC_FAIL(context->error, TC_BAD_INPUT, "the history of %s %s near t = %g",
                           s->rhs.model->state_names[s->worst],
                           isnan(error) ? "is not finite" : "varies too fast to be stored",
                           s->time);
        if (error <= 1 || length < SHORTEST_PIECE * span) {
            past->end++;
            s->time = end;
        }
        length = tc_min(length * tc_min(tc_max(0.8 * pow(error, -0.2), 0.2), 2), longest);
    }
    return TC_OK;
}

/* A step too short to change anything gives the values just after t = 0. */
static tc_status solve_at_start(tc_stepper *s, tc_context *context)
{
    const tc_constraints *c = &s->rhs.constraints;
    tc_piece *trial = tc_past_new_piece(&s->rhs.past);
    if (!trial)
        return TC_NO_MEMORY;
    tc_vector_copy(s->rhs.width, s->rhs.history->initial, s->y);
    for (int k = 0; s->rhs.past.end > 0 && k < c->count; k++)
        if (isfinite(s->next[c->states[k]]))
            s->y[c->states[k]] = s->next[c->states[k]];
    for (int pass = passes(&s->rhs); pass > 0 && !c->failed; pass--) {
        tc_stepper_begin(s, DBL_MIN);
        tc_rhs_complete(&s->rhs, 0, s->y);
    }
    if (c->failed)
        return TC_FAIL(context->error, TC_NO_CONVERGENCE,
                       "the constraint on %s is singular at t = 0, or has no solution near the "
                       "start. It must determine that state; give a closer value with --initial",
                       s->rhs.model->state_names[c->states[0]]);
    for (const int *i = c->states; i < c->states + c->count; i++) {
        s->last_zero[*i] = s->y[*i] == 0 ? 0 : -INFINITY;
        s->rhs.history->positive[*i] &= s->y[*i] > 0;
    }
    tc_stepper_estimate_noise(s, 0, 0);
    return TC_OK;
}

tc_status tc_algebraic_start(tc_stepper *s, tc_context *context)
{
    tc_rhs *rhs = &s->rhs;
    bool *stored = TC_NEW(context->arena, bool, rhs->width);
    s->samples = TC_NEW(context->arena, double, (TC_PIECE_TERMS + 1) * rhs->width);
    TC_TRY(tc_arena_status(context->arena));
    rhs->constraints.are_given = history_is_given(rhs);
    rhs->follows_switches = true;
    double span = mark_stored(rhs, stored);
    if (span > 0)
        TC_TRY(store_history(s, span, stored, context));
    rhs->constraints.are_given = rhs->constraints.failed = false;
    TC_TRY(solve_at_start(s, context));
    rhs->follows_switches = false;
    return TC_OK;
}
