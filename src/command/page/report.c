/* The page is made of the results of other commands. Only bad input, or an interruption, sinks it.
 */
#include <stdlib.h>

#include "command/page/builder.h"

/* NULL where the file's own guess leads there. */
static const char *guess_for_crossing(const tc_page_builder *m)
{
    const tc_model *model = m->job->model;
    const double *state = tc_crossing_state(&m->critical->crossings, m->crossing);
    tc_section_run *trial = tc_section_run_new(m->job, "roots");
    double *x = NULL;
    if (!trial || tc_job_set_up(&trial->job) != TC_OK)
        return NULL;
    trial->job.parameters[m->critical->crossings.scan.parameter] = m->crossing->value;
    bool same = tc_job_equilibrium(&trial->job, trial->job.parameters, &x) == TC_OK &&
                tc_same_state(model, x, state, state);
    const char *guess = NULL;
    for (int i = 0; !same && i < model->states; i++)
        guess = tc_arena_printf(m->job->context.arena, "%s%s%s=%.10g", i ? guess : "", i ? "," : "",
                                model->state_names[i], state[i]);
    return guess;
}

static const char *answer_of(const tc_critical_report *report, tc_arena *arena)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (stream)
        tc_critical_write_answer(report, stream);
    arena->failed |= !stream || fclose(stream) != 0;
    const char *answer = tc_arena_text(arena, text ? text : "", size);
    free(text);
    return answer;
}

static tc_status add_critical(tc_page_builder *m)
{
    tc_job *job = m->job;
    tc_section_run *part = tc_page_builder_along_scan(m, "critical");
    if (!part)
        return TC_NO_MEMORY;
    tc_section_run_set(part, "plot", "critical.svg");
    tc_status status = tc_page_builder_add(
        m, TC_PAGE_CRITICAL, part,
        "The real parts of the rightmost roots. The equilibrium is stable where "
        "all are negative.");
    *job->context.error = part->error;
    for (int k = 0; k < part->job.context.note_count; k++)
        tc_note(&job->context, "%s", part->job.context.notes[k]);
    m->critical = part->job.data;
    if (!m->critical)
        return status;
    const tc_crossings *list = &m->critical->crossings;
    m->name = job->model->parameter_names[list->scan.parameter];
    m->crossing = list->critical < 0 ? NULL : &list->items[list->critical];
    m->near = m->crossing ? guess_for_crossing(m) : NULL;
    m->page->answer = answer_of(m->critical, job->context.arena);
    return status;
}

static void add_steady_parts(tc_page_builder *m)
{
    tc_arena *arena = m->job->context.arena;
    double value = m->crossing ? m->crossing->value : NAN;
    m->page->point = m->crossing ? tc_arena_printf(arena, "the critical %s = %.10g", m->name, value)
                                 : "the model's parameters";
    tc_page_builder_add(m, TC_PAGE_EQUILIBRIA, tc_page_builder_at(m, "equilibria", NAN), NULL);
    tc_page_builder_add(m, TC_PAGE_LINEARIZATION, tc_page_builder_at(m, "linearize", value), NULL);
    tc_page_builder_add(
        m, TC_PAGE_ROOTS, tc_page_builder_at(m, "roots", value),
        tc_arena_printf(arena, "The rightmost characteristic roots at %s.", m->page->point));
}

static void add_claims(tc_page_builder *m)
{
    tc_page_part *shown = &m->page->parts[TC_PAGE_CLAIMS];
    if (m->job->model->source.claim_count > 0)
        tc_page_builder_add(m, TC_PAGE_CLAIMS, tc_page_builder_along_scan(m, "verify"), NULL);
    const tc_verdicts *verdicts = m->page->verdicts = shown->result.data;
    if (verdicts && tc_verdicts_count(verdicts, TC_CLAIM_REFUTED) > 0)
        tc_note(&m->job->context, "the page refutes %d of the model's %d claims",
                tc_verdicts_count(verdicts, TC_CLAIM_REFUTED), verdicts->count);
}

static void add_dynamics(tc_page_builder *m)
{
    tc_page_builder_add_runs(m);
    if (m->crossing && m->crossing->kind == TC_HOPF)
        tc_page_builder_add_orbits(m);
    else
        tc_page_builder_add(
            m, TC_PAGE_DIAGRAM, tc_page_builder_along_scan(m, "branch"),
            "The branch of equilibria. No orbits are drawn, as no loss of stability in a Hopf "
            "bifurcation was found.");
}

static tc_status run(tc_job *job)
{
    tc_page_builder m = {.job = job, .page = TC_NEW(job->context.arena, tc_page, 1)};
    if (!m.page)
        return TC_NO_MEMORY;
    *m.page = (tc_page){.model = job->model,
                        .parameter_texts = job->parameter_texts,
                        .command = tc_job_command_line(job, "report")};
    tc_status status = add_critical(&m);
    if (status != TC_OK && status != TC_UNCERTAIN && status != TC_NO_CONVERGENCE)
        return status;
    add_steady_parts(&m);
    add_dynamics(&m);
    add_claims(&m);
    if (m.interrupted)
        return TC_FAIL(job->context.error, TC_INTERRUPTED, "interrupted; no page was written");
    job->data = m.page;
    return status;
}

const tc_command tc_command_report = {
    .info = {"report", "write the whole analysis as one HTML page", "MODEL -o FILE.html", NULL,
             true},
    .options = (const tc_option_info *const[]){&tc_option_scan, &tc_option_near, NULL},
    .view = &tc_page_view,
    .format = "html",
    .run = run,
};
