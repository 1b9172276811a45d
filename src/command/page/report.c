/* The command `report`. A section that fails says so on the page. There is no page only after bad
 * input, an interruption or a shortage of memory. */
#include <stdlib.h>

#include "command/page/builder.h"
#include "continuation/orbits/collocation/system.h"

/* A value for --near that leads to the equilibrium of the critical crossing, or NULL if the other
 * commands reach it without one. */
static const char *guess_for_crossing(tc_page_builder *builder)
{
    const tc_model *model = builder->job->model;
    const double *state = tc_crossing_state(&builder->critical->crossings, builder->crossing);
    tc_section_run *trial = tc_section_run_new(builder, &tc_command_roots);
    double *x = NULL;
    if (tc_job_set_up(&trial->job) != TC_OK)
        return NULL;
    trial->job.parameters[builder->critical->crossings.scan.parameter] = builder->crossing->value;
    bool same = tc_job_equilibrium(&trial->job, trial->job.parameters, &x) == TC_OK &&
                tc_same_state(model, x, state, state);
    const char *guess = NULL;
    for (int i = 0; !same && i < model->states; i++)
        guess = tc_arena_printf(builder->job->context.arena, "%s%s%s=%.10g", i ? guess : "",
                                i ? "," : "", model->state_names[i], state[i]);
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

static tc_status add_critical(tc_page_builder *builder)
{
    tc_job *job = builder->job;
    tc_section_run *section = tc_section_run_along_scan(builder, &tc_command_critical);
    tc_section_run_set(section, "plot", "critical.svg");
    tc_status status = tc_page_builder_add(
        builder, TC_PAGE_CRITICAL, section,
        "The real parts of the rightmost roots. The equilibrium is stable where "
        "all are negative.");
    *job->context.error = section->error;
    for (int k = 0; k < section->job.context.note_count; k++)
        tc_note(&job->context, "%s", section->job.context.notes[k]);
    builder->critical = section->job.data;
    if (!builder->critical)
        return status;
    const tc_crossings *list = &builder->critical->crossings;
    builder->crossing = list->critical < 0 ? NULL : &list->items[list->critical];
    builder->near = builder->crossing ? guess_for_crossing(builder) : NULL;
    builder->page->answer = answer_of(builder->critical, job->context.arena);
    return status;
}

static void add_steady_sections(tc_page_builder *builder)
{
    tc_arena *arena = builder->job->context.arena;
    double value = builder->crossing ? builder->crossing->value : NAN;
    builder->page->point = builder->crossing ? tc_arena_printf(arena, "the critical %s = %.10g",
                                                               builder->critical->parameter, value)
                                             : "the model's parameters";
    tc_page_builder_add(builder, TC_PAGE_EQUILIBRIA,
                        tc_section_run_at(builder, &tc_command_equilibria, NAN), NULL);
    tc_page_builder_add(builder, TC_PAGE_LINEARIZATION,
                        tc_section_run_at(builder, &tc_command_linearize, value), NULL);
    tc_page_builder_add(
        builder, TC_PAGE_ROOTS, tc_section_run_at(builder, &tc_command_roots, value),
        tc_arena_printf(arena, "The rightmost characteristic roots at %s.", builder->page->point));
}

static void add_claims(tc_page_builder *builder)
{
    if (builder->job->model->source.claim_count > 0)
        tc_page_builder_add(builder, TC_PAGE_CLAIMS,
                            tc_section_run_along_scan(builder, &tc_command_verify), NULL);
    const tc_verdicts *verdicts = builder->page->sections[TC_PAGE_CLAIMS].data;
    if (verdicts && tc_verdicts_count(verdicts, TC_CLAIM_REFUTED) > 0)
        tc_note(&builder->job->context, "the page refutes %d of the model's %d claims",
                tc_verdicts_count(verdicts, TC_CLAIM_REFUTED), verdicts->count);
}

static void add_dynamics(tc_page_builder *builder)
{
    tc_page_builder_add_simulations(builder);
    if (tc_orbits_check_model(builder->job->model, "orbits", NULL) != TC_OK)
        tc_page_builder_add(
            builder, TC_PAGE_DIAGRAM, tc_section_run_along_scan(builder, &tc_command_branch),
            "The branch of equilibria. Orbits are not followed for this kind of equation.");
    else if (builder->crossing && builder->crossing->kind == TC_HOPF)
        tc_page_builder_add_orbits(builder);
    else
        tc_page_builder_add(
            builder, TC_PAGE_DIAGRAM, tc_section_run_along_scan(builder, &tc_command_branch),
            "The branch of equilibria. No orbits are drawn, as no loss of stability in a Hopf "
            "bifurcation was found.");
}

static tc_status run(tc_job *job)
{
    tc_page_builder builder = {.job = job, .page = TC_NEW(job->context.arena, tc_page, 1)};
    if (!builder.page)
        return TC_NO_MEMORY;
    *builder.page = (tc_page){.model = job->model,
                              .parameter_texts = job->parameter_texts,
                              .command = tc_job_command_line(job)};
    tc_status status = add_critical(&builder);
    if (status != TC_OK && status != TC_UNCERTAIN && status != TC_NO_CONVERGENCE)
        return status;
    add_steady_sections(&builder);
    if (!job->model->source.characteristic.text)
        add_dynamics(&builder);
    add_claims(&builder);
    if (builder.interrupted)
        return TC_FAIL(job->context.error, TC_INTERRUPTED, "interrupted; no page was written");
    job->data = builder.page;
    return status;
}

const tc_command tc_command_report = {
    .info = {"report", "write the whole analysis as one HTML page", "MODEL -o FILE.html", NULL,
             true},
    .options = {&tc_option_scan, &tc_option_near},
    .view = &tc_page_view,
    .format = "html",
    .any_operator = true,
    .run = run,
};
