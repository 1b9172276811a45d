#include "command/page/builder.h"

#include "report/figure/script.h"
#include "report/views/simulation/simulation.h"

/* Two computations of one equilibrium agree far better than this, and two equilibria far worse. */
static const double SAME_STATE_TOLERANCE = 1e-6;

static void draw(tc_page_builder *builder, tc_page_section *shown)
{
    tc_arena *arena = builder->job->context.arena;
    tc_arena scratch = {0};
    tc_figure figure = {.arena = &scratch};
    tc_picture picture;
    tc_error error = {""};
    if (shown->data && shown->view->figure)
        shown->view->figure(shown->data, &figure);
    /* A time series goes beside its phase portrait. */
    if (shown->view == &tc_simulation_view && figure.panels && figure.panels->next &&
        !figure.panels->next->next &&
        strcmp(figure.panels->x.label, figure.panels->next->x.label) != 0)
        figure.columns = 2;
    tc_status status = figure.panels ? tc_gnuplot_draw(&figure, TC_SVG, &picture, &error) : TC_OK;
    builder->interrupted |= status == TC_INTERRUPTED;
    if (tc_error_complete(&error, status) != TC_OK) {
        shown->undrawn = tc_arena_printf(arena, "%s", error.message);
        tc_note(&builder->job->context, "the page lacks figures: %s", error.message);
    } else if (figure.panels) {
        shown->svg = tc_arena_text(arena, picture.bytes, picture.size);
    }
    arena->failed |= scratch.failed || status == TC_NO_MEMORY;
    tc_arena_release(&scratch);
}

/* Most commands say how they chose an equilibrium and a start. The rule is the same each time, and
 * only the numbers differ with the parameter. */
static bool says_the_same(const char *a, const char *b)
{
    static const char digits[] = "0123456789.e+-";
    if (strstr(a, "chose the equilibrium ") != a && strstr(a, "started ") != a)
        return strcmp(a, b) == 0;
    for (;; a++, b++) {
        a += strspn(a, digits);
        b += strspn(b, digits);
        if (*a != *b || !*a)
            return *a == *b;
    }
}

static bool is_on_page(const tc_page *page, const char *note)
{
    for (const tc_page_section *s = page->sections; s < page->sections + TC_PAGE_SECTIONS; s++)
        for (int k = 0; k < s->note_count; k++)
            if (says_the_same(s->notes[k], note))
                return true;
    return false;
}

/* Several commands may leave the same note. The first section that has it keeps it. */
static void add_notes(tc_page_builder *builder, tc_page_section *shown, const tc_context *context)
{
    shown->notes = TC_NEW(context->arena, const char *, context->note_count);
    for (int k = 0; shown->notes && k < context->note_count; k++)
        if (!is_on_page(builder->page, context->notes[k]))
            shown->notes[shown->note_count++] = context->notes[k];
}

void tc_page_builder_fail(tc_page_builder *builder, tc_page_section_name name,
                          const tc_section_run *section, const char *failure)
{
    builder->page->sections[name].failure = failure;
    if (name != TC_PAGE_CRITICAL)
        tc_note(&builder->job->context, "on the page, %s fell short: %s",
                section->job.command->info.name, failure);
}

tc_status tc_page_builder_add(tc_page_builder *builder, tc_page_section_name name,
                              tc_section_run *section, const char *caption)
{
    tc_page_section *shown = &builder->page->sections[name];
    tc_status status = tc_section_run_execute(builder, section);
    if (builder->interrupted || status == TC_NO_MEMORY)
        return status;
    if (caption && section->job.data)
        tc_job_prepare_figure(&section->job);
    /* A refuted or inconclusive claim is a verdict like any other. */
    bool sound = status == TC_OK || (name == TC_PAGE_CLAIMS && section->job.data);
    *shown = (tc_page_section){.command = tc_job_command_line(&section->job),
                               .view = section->job.command->view,
                               .data = section->job.data,
                               .caption = caption};
    add_notes(builder, shown, &section->job.context);
    if (!sound)
        tc_page_builder_fail(builder, name, section, section->error.message);
    if (caption)
        draw(builder, shown);
    return status;
}

bool tc_same_state(const tc_model *model, const double *x, const double *y, const double *scale)
{
    for (int i = 0; i < model->states; i++)
        if (!(fabs(x[i] - y[i]) <= SAME_STATE_TOLERANCE * fabs(scale[i])))
            return false;
    return true;
}
