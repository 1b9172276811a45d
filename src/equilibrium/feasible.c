/* The flow keeps x[j] >= 0 if f[j] >= 0 wherever x[j] = 0 and the other such states are not
 * negative. That is tested on seeded samples over many decades, and a state that fails is sampled
 * with both signs from then on.
 *
 * The samples are constant in time. So a stage that is written as inflow minus delayed inflow
 * counts as non-negative, as it is for every history that makes sense. Where f[j] = 0, the state's
 * own past decides: a negative feedback from there carries it through zero. */
#include "equilibrium/feasible.h"

#include "base/random.h"
#include "equilibrium/steady.h"

/* The sampling ends when so many samples in a row have shown nothing new. */
enum { QUIET_SAMPLES = 128 };
static const double SHARE_AT_ZERO = 0.25; /* of the states in a sample */
static const double ROUNDING = 1e-12;     /* of the terms that were summed */
static const double SMALL_PAST = 1e-20;

enum { FALLS = 1, RISES = 2, RETURNS = 4 /* lifted by its own past */ };

struct tc_feasibility {
    const tc_model *model;
    bool sampled;
    unsigned char *at_zero; /* for each state, the ways in which it was seen to leave zero */
    double *x, *inputs, *registers, *sizes;
};

tc_feasibility *tc_feasibility_new(const tc_model *model, tc_arena *arena)
{
    tc_feasibility made = {.model = model,
                           .at_zero = TC_NEW(arena, unsigned char, model->states),
                           .x = TC_NEW(arena, double, model->states),
                           .inputs = TC_NEW(arena, double, model->block),
                           .registers = TC_NEW(arena, double, model->longest_tape),
                           .sizes = TC_NEW(arena, double, model->jacobian.length)};
    return arena->failed ? NULL : TC_COPY(arena, tc_feasibility, &made, 1);
}

static void run(tc_feasibility *f)
{
    tc_tape_run(&f->model->jacobian, f->inputs, f->registers);
    tc_tape_sizes(&f->model->jacobian, f->registers, f->sizes);
}

static void evaluate(tc_feasibility *f, const double *parameters)
{
    tc_model_steady_inputs(f->model, parameters, f->x, f->inputs);
    run(f);
}

/* The sign of an output of the Jacobian's tape; 0 if it is rounding, or not a number. */
static int sign_of_output(const tc_feasibility *f, int output)
{
    int k = f->model->jacobian.outputs[output];
    return fabs(f->registers[k]) > ROUNDING * f->sizes[k] ? tc_sign(f->registers[k]) : 0;
}

static void draw_sample(tc_feasibility *f, int number, tc_random *random)
{
    static const double decades[] = {1, 3, 12};
    double spread = log(10) * decades[number % 3];
    for (int j = 0; j < f->model->states; j++) {
        double lot = tc_random_uniform(random, 0, 1);
        bool negative = f->at_zero[j] & FALLS && lot > (1 + SHARE_AT_ZERO) / 2;
        double size = exp(tc_random_uniform(random, -spread, spread));
        f->x[j] = number == 0 || lot < SHARE_AT_ZERO ? 0 : negative ? -size : size;
    }
}

/* Returns whether it is news that the state falls. */
static bool record(tc_feasibility *f, int state, unsigned ways)
{
    bool news = ways & ~f->at_zero[state] & FALLS;
    f->at_zero[state] |= ways;
    return news;
}

/* Returns whether another state was seen to fall through zero. */
static bool inspect_sample(tc_feasibility *f)
{
    const tc_model *model = f->model;
    bool news = false;
    evaluate(f, model->defaults);
    for (int j = 0; j < model->states; j++)
        if (f->x[j] == 0 && sign_of_output(f, j) != 0)
            news |= record(f, j, sign_of_output(f, j) < 0 ? FALLS : RISES);
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        if (at.term > 0 && at.row == at.column && f->x[at.row] == 0 &&
            sign_of_output(f, at.row) == 0 && sign_of_output(f, model->states + e) < 0)
            news |= record(f, at.row, FALLS | RISES);
    }
    return news;
}

static bool is_own_past(const tc_entry *entry)
{
    return entry->term > 0 && entry->row == entry->column;
}

/* A feedback such as -x(t - d)^3 has no slope at zero, so give states a small past there: those
 * whose own past is among these entries. */
static void inspect_small_past(tc_feasibility *f, const tc_entry *first, const tc_entry *end)
{
    const tc_model *model = f->model;
    tc_vector_zero(model->states, f->x);
    evaluate(f, model->defaults);
    for (const tc_entry *e = first; e < end; e++) {
        f->x[e->row] = sign_of_output(f, e->row); /* it is driven, whatever its past */
        if (is_own_past(e))
            f->inputs[model->first_argument + e->argument] = SMALL_PAST;
    }
    run(f);
    for (const tc_entry *e = first; e < end; e++)
        if (is_own_past(e) && sign_of_output(f, e->row) != 0 && f->x[e->row] == 0)
            record(f, e->row, sign_of_output(f, e->row) < 0 ? FALLS | RISES : RETURNS);
}

/* One at a time, unless that would cost the square of a large number of states. */
static void inspect_small_pasts(tc_feasibility *f)
{
    const tc_entry *end = f->model->entry_list + f->model->entries;
    if (tc_model_is_large(f->model))
        inspect_small_past(f, f->model->entry_list, end);
    for (const tc_entry *e = f->model->entry_list; e < end && !tc_model_is_large(f->model); e++)
        if (is_own_past(e))
            inspect_small_past(f, e, e + 1);
}

static void sample_until_quiet(tc_feasibility *f)
{
    tc_random random = {0};
    for (int number = 0, quiet = 0; quiet < QUIET_SAMPLES; number++) {
        draw_sample(f, number, &random);
        quiet = inspect_sample(f) ? 0 : quiet + 1;
    }
}

static bool is_odd_or_periodic(tc_op op)
{
    return op == TC_OP_SIN || op == TC_OP_COS || op == TC_OP_TAN || op == TC_OP_SINH ||
           op == TC_OP_TANH || op == TC_OP_ATAN || op == TC_OP_ASINH || op == TC_OP_ERF;
}

/* An activity or a phase is as much at home below zero as above, even where excitation alone would
 * keep it above. It shows as the argument of a function such as tanh or sin, and differs from a
 * population, which may be one too, in that it can rise from zero. Returns whether that is news. */
static bool mark_activities(tc_feasibility *f)
{
    const tc_model *model = f->model;
    const tc_tape *tape = &model->rhs;
    double *inside = f->sizes; /* marks the steps on which such an argument depends */
    bool news = false;
    tc_vector_zero(tape->length, inside);
    for (int k = tape->length - 1; k >= tape->fixed; k--) {
        const tc_node *step = &tape->steps[k];
        if (step->op > TC_OP_INPUT && (inside[k] != 0 || is_odd_or_periodic(step->op)))
            inside[step->a] = inside[step->b] = 1;
        if (step->op != TC_OP_INPUT || inside[k] == 0 || step->a < model->first_argument)
            continue;
        int state = model->argument_list[step->a - model->first_argument].state;
        if (f->at_zero[state] & (RISES | RETURNS))
            news |= record(f, state, FALLS | RISES);
    }
    return news;
}

/* A user who starts a state below zero means it to have both signs. */
static void mark_negative_starts(tc_feasibility *f)
{
    const tc_model *model = f->model;
    tc_vector_copy(model->parameters, model->defaults, f->inputs);
    f->inputs[model->parameters] = 0;
    tc_tape_run(&model->history, f->inputs, f->registers);
    for (int j = 0; j < model->states; j++)
        if (isnan(model->initial[j]) ? f->registers[model->history.outputs[j]] < 0
                                     : model->initial[j] < 0)
            record(f, j, FALLS | RISES);
}

static unsigned ways_from_zero(tc_feasibility *f, int state)
{
    if (!f->sampled) {
        mark_negative_starts(f);
        inspect_small_pasts(f);
        do
            sample_until_quiet(f);
        while (mark_activities(f));
        f->sampled = true;
    }
    return f->at_zero[state] & (FALLS | RISES);
}

bool tc_keeps_non_negative(tc_feasibility *f, int state)
{
    return !(ways_from_zero(f, state) & FALLS);
}

bool tc_has_both_signs(tc_feasibility *f, int state)
{
    return ways_from_zero(f, state) == (FALLS | RISES);
}

/* At other parameters than the file's, as where an input has changed its sign, the flow may lead
 * into the negative states. It then does so from the nearest point at which they are zero. */
static bool flow_leads_to(tc_feasibility *f, const double *parameters, const double *x)
{
    int n = f->model->states;
    for (int j = 0; j < n; j++)
        f->x[j] = x[j] < -TC_UNDERFLOW_SCALE && tc_keeps_non_negative(f, j) ? 0 : x[j];
    evaluate(f, parameters);
    for (int j = 0; j < n; j++)
        if (f->x[j] != x[j] && sign_of_output(f, j) < 0)
            return true;
    return false;
}

bool tc_is_feasible(tc_feasibility *f, const double *parameters, const double *x)
{
    for (int j = 0; j < f->model->states; j++)
        if (x[j] < -TC_UNDERFLOW_SCALE && tc_keeps_non_negative(f, j))
            return flow_leads_to(f, parameters, x);
    return true;
}
