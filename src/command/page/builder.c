#include "command/page/builder.h"

#include "base/number.h"
#include "report/figure/gnuplot.h"
#include "report/views/simulation/simulation.h"

static void draw(tc_page_builder *m, tc_page_part *shown)
{
    tc_arena *arena = m->job->context.arena;
    tc_arena scratch = {0};
    tc_figure figure = {.arena = &scratch};
    tc_picture picture;
    tc_error error = {""};
    if (shown->result.data && shown->result.view->figure)
        shown->result.view->figure(shown->result.data, &figure);
    figure.title = NULL;
    /* A time series goes beside its phase portrait. */
    if (shown->result.view == &tc_simulation_view && figure.panels && figure.panels->next &&
        !figure.panels->next->next &&
        strcmp(figure.panels->x.label, figure.panels->next->x.label) != 0)
        figure.columns = 2;
    tc_status status = figure.panels ? tc_gnuplot_draw(&figure, TC_SVG, &picture, &error) : TC_OK;
    m->interrupted |= status == TC_INTERRUPTED;
    if (tc_error_complete(&error, status) != TC_OK) {
        shown->undrawn = tc_arena_printf(arena, "%s", error.message);
        tc_note(&m->job->context, "the page lacks figures: %s", error.message);
    } else if (figure.panels) {
        shown->svg = tc_arena_text(arena, picture.bytes, picture.size);
    }
    arena->failed |= scratch.failed || status == TC_NO_MEMORY;
    tc_arena_release(&scratch);
}

tc_status tc_page_builder_attempt(tc_page_builder *m, tc_section_run *part)
{
    if (!part || m->interrupted)
        return part ? TC_INTERRUPTED : TC_NO_MEMORY;
    tc_status status = tc_section_run_run(part);
    m->interrupted |= status == TC_INTERRUPTED;
    return status;
}

tc_status tc_page_builder_add(tc_page_builder *m, tc_page_part_name name, tc_section_run *part,
                              const char *caption)
{
    tc_page_part *shown = &m->page->parts[name];
    tc_status status = tc_page_builder_attempt(m, part);
    if (!part || m->interrupted || status == TC_NO_MEMORY)
        return status;
    /* A refuted or inconclusive claim is a verdict like any other. */
    bool sound = status == TC_OK || (name == TC_PAGE_CLAIMS && part->job.data);
    *shown = (tc_page_part){.command = tc_job_command_line(&part->job, part->name),
                            .failure = sound ? NULL : part->error.message,
                            .notes = part->job.context.notes,
                            .note_count = part->job.context.note_count,
                            .caption = caption};
    if (part->job.data)
        shown->result = (tc_section){part->job.command->view, part->job.data};
    if (shown->failure && name != TC_PAGE_CRITICAL)
        tc_note(&m->job->context, "on the page, %s fell short: %s", part->name, shown->failure);
    if (caption)
        draw(m, shown);
    return status;
}

tc_section_run *tc_page_builder_along_scan(tc_page_builder *m, const char *command)
{
    tc_section_run *part = tc_section_run_new(m->job, command);
    if (part) {
        tc_section_run_inherit(part, m->job, "scan");
        tc_section_run_inherit(part, m->job, "near");
    }
    return part;
}

tc_section_run *tc_page_builder_at(tc_page_builder *m, const char *command, double value)
{
    tc_section_run *part = tc_section_run_new(m->job, command);
    char text[TC_NUMBER_SIZE];
    if (part && isnan(value)) {
        tc_section_run_inherit(part, m->job, "near");
    } else if (part) {
        tc_number_format(value, text);
        tc_section_run_set(part, "set", "%s=%s", m->name, text);
        if (m->near)
            tc_section_run_set(part, "near", "%s", m->near);
    }
    return part;
}

bool tc_same_state(const tc_model *model, const double *x, const double *y, const double *scale)
{
    for (int i = 0; i < model->states; i++)
        if (!(fabs(x[i] - y[i]) <= 1e-6 * fabs(scale[i])))
            return false;
    return true;
}
