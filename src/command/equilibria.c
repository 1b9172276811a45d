#include "report/views/reports.h"

#include "choice/candidates.h"
#include "command/job/setup.h"
#include "model/expression/expression.h"

static const tc_option_info option_box = {"box", "STATE=FROM:TO,...",
                                          "where to search (default: every state >= 0)"};

static tc_status read_side(tc_job *job, tc_setting side, tc_box box)
{
    tc_error *error = job->context.error;
    const char *ends[3];
    int j = tc_model_state(job->model, side.name, error);
    if (j < 0)
        return TC_BAD_INPUT;
    if (tc_split(side.text, ':', ends, 3, job->context.arena) != 2)
        return TC_REFUSE(job, "write STATE=FROM:TO, as in x=-5:5");
    TC_TRY(tc_constant_value(ends[0], &box.lower[j], error));
    TC_TRY(tc_constant_value(ends[1], &box.upper[j], error));
    if (box.lower[j] > box.upper[j])
        return TC_REFUSE(job, "FROM must not exceed TO");
    return TC_OK;
}

/* A guess with a negative state shows that the state may be negative. */
static tc_status search(tc_job *job, tc_equilibria *found)
{
    int n = job->model->states;
    tc_guess guess;
    tc_box box = tc_box_new(n, 0, job->context.arena);
    TC_TRY(job->context.arena->failed ? TC_NO_MEMORY : tc_job_guess(job, &guess));
    for (int j = 0; guess.state && j < n; j++)
        box.lower[j] = guess.state[j] < 0 ? -INFINITY : 0;
    tc_settings sides;
    TC_TRY(tc_job_assignments(job, "box", &sides));
    for (int k = 0; k < sides.count; k++)
        TC_TRY(tc_job_blame(job, "box", sides.items[k].name, read_side(job, sides.items[k], box)));
    return tc_equilibria_search(job->solver->steady, job->parameters, box, guess.state, found,
                                job->context.arena);
}

/* Tells of the equilibria with a negative state, if the flow can reach such states. */
static void note_negative_equilibria(tc_job *job)
{
    int n = job->model->states;
    tc_equilibria found = {0};
    if (tc_candidates_add_signed(job->solver, job->parameters, &found, job->context.arena) != TC_OK)
        return;
    int negative = 0;
    for (int k = 0; k < found.count; k++)
        if (tc_least_component(n, found.items[k].state) < 0)
            found.items[negative++] = found.items[k];
    found.count = negative;
    tc_candidates_rank(job->solver, &found);
    if (negative == 0 || tc_equilibria_classify(job->solver, job->parameters, &found) != TC_OK)
        return;
    const tc_equilibrium *shown = found.items;
    for (int k = negative - 1; k >= 0; k--)
        shown = found.items[k].unstable == 0 ? &found.items[k] : shown;
    tc_note(&job->context,
            "left out %d equilibri%s with a negative state, such as %s (%s); --box lists them",
            negative, negative == 1 ? "um" : "a",
            tc_model_describe_state(job->model, shown->state, job->context.arena),
            shown->unstable == 0 ? "stable" : "not stable");
}

static tc_status run(tc_job *job)
{
    tc_equilibria_report *report = TC_NEW(job->context.arena, tc_equilibria_report, 1);
    TC_TRY(report ? search(job, &report->equilibria) : TC_NO_MEMORY);
    if (report->equilibria.partial)
        tc_note(&job->context, "there are more equilibria than are listed: a continuum of them, "
                               "or very many");
    bool any_negative = false;
    for (int k = 0; k < report->equilibria.count; k++)
        any_negative |=
            tc_least_component(job->model->states, report->equilibria.items[k].state) < 0;
    if (!any_negative && !tc_job_text(job, "box"))
        note_negative_equilibria(job);
    report->model = job->model;
    job->data = report;
    return tc_equilibria_classify(job->solver, job->parameters, &report->equilibria);
}

const tc_command tc_command_equilibria = {
    .info = {"equilibria", "find the equilibria, each with its stability", "MODEL", NULL, true},
    .options = {&option_box, &tc_option_near},
    .view = &tc_equilibria_view,
    .any_operator = true,
    .any_size = true,
    .run = run,
};
