#include "command/trajectory.h"

#include "base/memory.h"
#include "model/expression/expression.h"
#include "sweep/ranks.h"

const tc_option_info tc_option_history = {"history", "STATE=VALUE,...",
                                          "the states at t <= 0: numbers, or expressions in t"};
const tc_option_info tc_option_initial = {"initial", "STATE=VALUE,...",
                                          "the states at t = 0, where they jump"};
const tc_option_info tc_option_kick = {
    "kick", "E", "start this far off the equilibrium (with no history: 0.01)"};
const tc_option_info tc_option_max_steps = {
    "max-steps", "N", "give up on a stiff run that needs more steps (default 5e7)"};
const tc_option_info tc_option_method = {
    "method", "auto|explicit|stiff", "how to step (default: implicitly where the model is stiff)"};
const tc_option_info tc_option_series = {
    "series", "A,B,...", "what to draw against time, or none (default: the states)"};
const tc_option_info tc_option_phase = {
    "phase", "X,Y[,Z]", "the axes of the phase portrait, as in x,x(t-tau), or none"};

enum { DEFAULT_GRID_POINTS = 65, FEWEST_GRID_POINTS = 9, MOST_GRID_STATES = 2000 };
enum { MOST_SCAN_POINTS = 100000 };
static const double DEFAULT_MOST_STEPS = 5e7;
static const double LOOSEST = 1e-2;

/* A state given here starts afresh: the file's jump belongs to the file's history. */
static tc_status read_history(tc_job *job, tc_history_source *source, double *initial)
{
    const tc_model *model = job->model;
    tc_arena *arena = job->context.arena;
    tc_settings typed;
    TC_TRY(tc_job_assignments(job, "history", &typed));
    if (typed.count == 0)
        return TC_OK;
    const char **texts = TC_NEW(arena, const char *, model->states);
    bool *given = TC_COPY(arena, bool, model->has_history, model->states);
    tc_formulas *formulas = TC_NEW(arena, tc_formulas, 1);
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int i = 0; i < model->states; i++) {
        const tc_setting *filed = tc_settings_find(&model->source.history, model->state_names[i]);
        texts[i] = filed ? filed->text : "0";
    }
    for (int k = 0; k < typed.count; k++) {
        int i = tc_model_state(model, typed.items[k].name, job->context.error);
        if (i < 0)
            return tc_job_blame(job, "history", typed.items[k].name, TC_BAD_INPUT);
        texts[i] = typed.items[k].text;
        given[i] = true;
        initial[i] = NAN;
    }
    source->tape = &formulas->values;
    source->given = given;
    tc_status status = tc_formulas_compile(formulas, model, texts, model->states,
                                           tc_history_uses(model), &job->context);
    if (status != TC_OK)
        tc_error_prepend(job->context.error, "--history: ");
    return status;
}

static tc_status read_initial(tc_job *job, double *initial)
{
    tc_error *error = job->context.error;
    tc_settings typed;
    tc_status status = tc_job_assignments(job, "initial", &typed);
    for (int k = 0; status == TC_OK && k < typed.count; k++) {
        int i = tc_model_state(job->model, typed.items[k].name, error);
        status = i < 0 ? TC_BAD_INPUT : tc_constant_value(typed.items[k].text, &initial[i], error);
        tc_job_blame(job, "initial", typed.items[k].name, status);
    }
    return status;
}

tc_status tc_job_history(tc_job *job, tc_history_source *source)
{
    double *initial = TC_COPY(job->context.arena, double, job->model->initial, job->model->states);
    *source = tc_history_source_of(job->model);
    source->initial = initial;
    TC_TRY(initial ? read_history(job, source, initial) : TC_NO_MEMORY);
    TC_TRY(read_initial(job, initial));
    TC_TRY(tc_job_number(job, "kick", &source->kick));
    TC_TRY(tc_job_guess(job, &source->guess));
    /* Whoever asks for a kick, or names an equilibrium, means to start there. */
    bool kicked = tc_job_text(job, "kick") || tc_job_text(job, "near");
    if (kicked && !tc_job_text(job, "history") && !tc_job_text(job, "initial")) {
        source->given = TC_NEW(job->context.arena, bool, job->model->states);
        for (int i = 0; i < job->model->states; i++)
            initial[i] = NAN;
    } else if (tc_job_text(job, "kick")) {
        return TC_REFUSE(job,
                         "--kick starts from the equilibrium, so it cannot go with --history or "
                         "--initial");
    }
    const char *remark = job->model->source.history_remark;
    if (remark && job->model->terms > 1 && source->given == job->model->has_history)
        tc_note(&job->context, "%s", remark);
    return tc_arena_status(job->context.arena);
}

tc_status tc_job_accuracy(tc_job *job, double tolerance, tc_accuracy *accuracy)
{
    *accuracy = (tc_accuracy){tolerance, DEFAULT_MOST_STEPS, TC_METHOD_EXPLICIT};
    TC_TRY(tc_job_number(job, "tolerance", &accuracy->tolerance));
    if (!(accuracy->tolerance >= TC_TIGHTEST_TOLERANCE && accuracy->tolerance <= LOOSEST))
        return TC_REFUSE(job, "--tolerance %s: must be from %g to %g",
                         tc_job_text(job, "tolerance"), TC_TIGHTEST_TOLERANCE, LOOSEST);
    return tc_job_positive(job, "max-steps", &accuracy->most_steps);
}

tc_status tc_job_method(tc_job *job, tc_method *method)
{
    static const char *const methods[] = {"auto", "explicit", "stiff"};
    int index = TC_METHOD_AUTO;
    TC_TRY(tc_job_choice(job, "method", methods, 3, &index));
    *method = (tc_method)index;
    return TC_OK;
}

tc_status tc_job_grid_points(tc_job *job, const char *option, int *points)
{
    int most = MOST_GRID_STATES / job->model->states;
    *points = most < DEFAULT_GRID_POINTS ? most : DEFAULT_GRID_POINTS;
    if (job->model->boundary == TC_NO_DOMAIN && tc_job_text(job, option))
        return TC_REFUSE(job, "--%s is for a model with diffusion, and this has no domain", option);
    if (job->model->boundary != TC_NO_DOMAIN && most < FEWEST_GRID_POINTS)
        return TC_REFUSE(job, "with diffusion, %s takes at most %d states", job->command->info.name,
                         MOST_GRID_STATES / FEWEST_GRID_POINTS);
    return tc_job_integer(job, option, FEWEST_GRID_POINTS, most, points);
}

static tc_status check_delays_at(tc_job *job, int parameter, double value)
{
    const double *there = tc_job_parameters_with(job, parameter, value);
    tc_status status =
        there ? tc_model_check_delays(job->model, there, job->context.error) : TC_NO_MEMORY;
    const char *typed = tc_job_text(job, "scan");
    return typed ? tc_job_blame(job, "scan", typed, status) : status;
}

tc_status tc_job_begin_points(tc_job *job, tc_point_scan *scan)
{
    TC_TRY(tc_job_integer(job, "points", 2, MOST_SCAN_POINTS, &scan->count));
    TC_TRY(check_delays_at(job, scan->scan.parameter, scan->scan.from));
    TC_TRY(check_delays_at(job, scan->scan.parameter, scan->scan.to));
    TC_TRY(tc_output_open(&job->output, &job->context));
    scan->threads = tc_memory_reserve_threads(job->threads ? job->threads : tc_default_threads());
    return TC_OK;
}

tc_status tc_job_report_failed_points(tc_job *job, const tc_point_scan *scan)
{
    const tc_run_point *first = NULL;
    int failed = 0;
    for (const tc_run_point *p = scan->points; p < scan->points + scan->count; p++)
        if (p->status != TC_OK && failed++ == 0)
            first = p;
    if (!first)
        return TC_OK;
    return TC_FAIL(job->context.error, first->status, "%d of %d points failed. At %s = %.10g, %s",
                   failed, scan->count, job->model->parameter_names[scan->scan.parameter],
                   first->value, first->message);
}

tc_status tc_job_time(tc_job *job, const char *option, double *time)
{
    tc_status status = tc_job_number(job, option, time);
    if (status == TC_OK && *time < 0)
        return TC_REFUSE(job, "--%s %s: must not be negative", option, tc_job_text(job, option));
    return status;
}

/* Reads a list of `least` to `most` quantities, or "none". `texts` has room for one more. */
static tc_status read_list(tc_job *job, const char *option, int least, int most, const char **texts,
                           int *count)
{
    const char *text = tc_job_text(job, option);
    *count = 0;
    if (strcmp(text, "none") == 0)
        return TC_OK;
    *count = tc_split(text, ',', texts, most + 1, job->context.arena);
    if (*count < least || *count > most)
        return TC_REFUSE(job, "--%s %.200s: give %d to %d quantities with commas between, or none",
                         option, text, least, most);
    tc_formulas trial;
    return tc_job_blame(job, option, text,
                        tc_formulas_compile(&trial, job->model, texts, *count,
                                            TC_USES_PARAMETER | TC_USES_STATE | TC_USES_TIME,
                                            &job->context));
}

static int first_states(const tc_model *model, int most, const char **texts)
{
    int count = model->states < most ? model->states : most;
    for (int i = 0; i < count; i++)
        texts[i] = model->state_names[i];
    return count;
}

/* The first states; or a lone state against itself one delay ago, if it has a delay. */
static int default_axes(tc_job *job, const char **texts)
{
    const tc_model *model = job->model;
    tc_arena *arena = job->context.arena;
    if (model->boundary != TC_NO_DOMAIN)
        return 0;
    if (model->states > 1)
        return first_states(model, TC_MOST_AXES, texts);
    const double *delays = tc_starting_delays(model, job->parameters, model->guess, arena);
    int longest = 0;
    for (int term = 1; delays && term < model->typed_terms; term++) {
        const tc_term *t = &model->term_list[term];
        if (t->op == &tc_discrete_delay && t->inner == 0 && delays[term] > delays[longest])
            longest = term;
    }
    texts[0] = tc_arena_printf(arena, "%s(t)", model->state_names[0]);
    texts[1] = model->term_list[longest].text;
    return longest > 0 ? 2 : 0;
}

tc_status tc_job_quantities(tc_job *job, tc_quantities *q)
{
    *q = (tc_quantities){
        .labels = TC_NEW(job->context.arena, const char *, TC_MOST_CURVES + TC_MOST_AXES + 1)};
    if (!q->labels)
        return TC_NO_MEMORY;
    if (tc_job_text(job, "series"))
        TC_TRY(read_list(job, "series", 1, TC_MOST_CURVES, q->labels, &q->curves));
    else
        q->curves = first_states(job->model, TC_MOST_CURVES, q->labels);
    if (tc_job_text(job, "phase"))
        TC_TRY(read_list(job, "phase", 2, TC_MOST_AXES, q->labels + q->curves, &q->axes));
    else
        q->axes = default_axes(job, q->labels + q->curves);
    if (!tc_job_text(job, "series") && tc_job_text(job, "plot") && q->curves < job->model->states)
        tc_note(&job->context, "the figure shows the first %d states; choose others with --series",
                q->curves);
    return tc_formulas_compile(&q->formulas, job->model, q->labels, q->curves + q->axes,
                               TC_USES_PARAMETER | TC_USES_STATE | TC_USES_TIME, &job->context);
}
