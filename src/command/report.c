/* The page is made of the results of other commands. Only bad input, or an interruption, sinks it.
 */
#include <stdlib.h>

#include "base/number.h"
#include "command/part.h"
#include "command/sides.h"
#include "report/gnuplot.h"
#include "report/page.h"
#include "report/simulation.h"

enum { MOST_BRANCHES = 6 }; /* of orbits in the diagram */

typedef struct maker {
    tc_job *job;
    tc_page *page;
    const tc_critical_report *critical; /* NULL if that failed */
    const tc_crossing *crossing;        /* the critical one, or NULL */
    const char *name;                   /* of the scanned parameter */
    const char *near;                   /* a guess that leads to the crossing's equilibrium */
    bool interrupted;
} maker;

static void draw(maker *m, tc_page_part *shown)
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
    tc_arena_release(&scratch);
}

/* Runs the part, and draws it if it has a caption. */
static tc_status add(maker *m, tc_page_part_name name, tc_part *part, const char *caption)
{
    tc_page_part *shown = &m->page->parts[name];
    if (!part || m->interrupted)
        return part ? TC_INTERRUPTED : TC_NO_MEMORY;
    tc_status status = tc_part_run(part);
    m->interrupted |= status == TC_INTERRUPTED;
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
    if (caption && !m->interrupted)
        draw(m, shown);
    return status;
}

static tc_part *part_along_scan(maker *m, const char *command)
{
    tc_part *part = tc_part_new(m->job, command);
    if (part) {
        tc_part_inherit(part, m->job, "scan");
        tc_part_inherit(part, m->job, "near");
    }
    return part;
}

/* At that value of the scanned parameter; at the job's own if it is NaN. */
static tc_part *part_at(maker *m, const char *command, double value)
{
    tc_part *part = tc_part_new(m->job, command);
    char text[TC_NUMBER_SIZE];
    if (part && isnan(value)) {
        tc_part_inherit(part, m->job, "near");
    } else if (part) {
        tc_number_format(value, text);
        tc_part_set(part, "set", "%s=%s", m->name, text);
        if (m->near)
            tc_part_set(part, "near", "%s", m->near);
    }
    return part;
}

/* NULL where the file's own guess leads there. */
static const char *guess_for_crossing(const maker *m)
{
    const tc_model *model = m->job->model;
    const double *state = tc_crossing_state(&m->critical->crossings, m->crossing);
    tc_part *trial = tc_part_new(m->job, "roots");
    double *x = NULL;
    if (!trial || tc_job_set_up(&trial->job) != TC_OK)
        return NULL;
    trial->job.parameters[m->critical->crossings.scan.parameter] = m->crossing->value;
    bool same = tc_job_equilibrium(&trial->job, trial->job.parameters, &x) == TC_OK;
    for (int i = 0; same && i < model->states; i++)
        same = fabs(x[i] - state[i]) <= 1e-6 * fabs(state[i]);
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

static tc_status add_critical(maker *m)
{
    tc_job *job = m->job;
    tc_part *part = part_along_scan(m, "critical");
    if (!part)
        return TC_NO_MEMORY;
    tc_part_set(part, "plot", "critical.svg");
    tc_status status = add(m, TC_PAGE_CRITICAL, part,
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

static void add_steady_parts(maker *m)
{
    tc_arena *arena = m->job->context.arena;
    double value = m->crossing ? m->crossing->value : NAN;
    m->page->point = m->crossing ? tc_arena_printf(arena, "the critical %s = %.10g", m->name, value)
                                 : "the model's parameters";
    add(m, TC_PAGE_EQUILIBRIA, part_at(m, "equilibria", NAN), NULL);
    add(m, TC_PAGE_LINEARIZATION, part_at(m, "linearize", value), NULL);
    add(m, TC_PAGE_ROOTS, part_at(m, "roots", value),
        tc_arena_printf(arena, "The rightmost characteristic roots at %s.", m->page->point));
}

/* The caption goes on to say where the run settled. */
static void add_simulation(maker *m, tc_page_part_name name, tc_part *part, const char *caption)
{
    tc_page_part *shown = &m->page->parts[name];
    tc_arena *arena = m->job->context.arena;
    if (add(m, name, part, tc_arena_printf(arena, "%s.", caption)) == TC_OK)
        shown->caption = tc_arena_printf(arena, "%s: %s.", caption,
                                         tc_simulation_verdict(shown->result.data, arena));
}

/* Leaves the parameter's value in `value`. */
static tc_part *part_beside(maker *m, double side, char value[TC_NUMBER_SIZE])
{
    tc_side chosen = tc_side_choose(&m->critical->crossings, side);
    snprintf(value, TC_NUMBER_SIZE, "%.14g", chosen.value);
    tc_part *part = part_at(m, "simulate", strtod(value, NULL));
    if (part && isfinite(chosen.until))
        tc_part_set(part, "until", "%.6g", chosen.until);
    return part;
}

/* The stable orbits of a supercritical point may end soon after it: if a run fails, go closer. */
static double side_above(maker *m)
{
    char value[TC_NUMBER_SIZE];
    for (int k = 0; k < 3 && m->crossing->form.criticality == TC_SUPERCRITICAL; k++) {
        tc_part *trial = m->interrupted ? NULL : part_beside(m, pow(3, -k), value);
        tc_status status = trial ? tc_part_run(trial) : TC_NO_MEMORY;
        m->interrupted |= status == TC_INTERRUPTED;
        if (status == TC_OK)
            return pow(3, -k);
    }
    return 1;
}

static void add_side(maker *m, double side)
{
    char value[TC_NUMBER_SIZE];
    tc_part *part = part_beside(m, side, value);
    add_simulation(m, side < 0 ? TC_PAGE_BELOW : TC_PAGE_ABOVE, part,
                   tc_arena_printf(m->job->context.arena, "%s the critical value, at %s = %s",
                                   side < 0 ? "Below" : "Above", m->name, value));
}

static void add_claims(maker *m)
{
    tc_page_part *shown = &m->page->parts[TC_PAGE_CLAIMS];
    if (m->job->model->source.claim_count > 0)
        add(m, TC_PAGE_CLAIMS, part_along_scan(m, "verify"), NULL);
    const tc_verdicts *verdicts = m->page->verdicts = shown->result.data;
    if (verdicts && tc_verdicts_count(verdicts, TC_CLAIM_REFUTED) > 0)
        tc_note(&m->job->context, "the page refutes %d of the model's %d claims",
                tc_verdicts_count(verdicts, TC_CLAIM_REFUTED), verdicts->count);
}

static int hopf_points_up_to(const tc_crossings *list, double value)
{
    int count = 0;
    for (int k = 0; k < list->count; k++)
        count += list->items[k].kind == TC_HOPF && list->items[k].value <= value;
    return count;
}

/* Unless the user gave a scan, the diagram keeps near the first unstable stretch. Where stability
 * returns, the orbits at both ends of that stretch belong to the story. */
static void add_orbits(maker *m)
{
    const tc_crossings *list = &m->critical->crossings;
    tc_part *part = part_along_scan(m, "orbits");
    if (!part)
        return;
    char from[TC_NUMBER_SIZE];
    double to = tc_job_text(m->job, "scan") ? list->scan.to : tc_side_far_end(list);
    int number = hopf_points_up_to(list, m->crossing->value);
    int count = hopf_points_up_to(list, to);
    bool all = tc_side_regained(list) && count > number && count <= MOST_BRANCHES;
    tc_number_format(list->scan.from, from);
    if (to < list->scan.to)
        tc_part_set(part, "scan", "%s=%s:%.6g", m->name, from, to);
    if (all)
        tc_part_set(part, "hopf", "all");
    else if (number > 1)
        tc_part_set(part, "hopf", "%d", number);
    add(m, TC_PAGE_DIAGRAM, part,
        tc_arena_printf(m->job->context.arena,
                        "The periodic orbits that are born at %s: the least and greatest value of "
                        "each state, and the period.",
                        all ? "each Hopf point" : "the critical value"));
}

static void add_dynamics(maker *m)
{
    if (m->crossing) {
        add_side(m, -1);
        add_side(m, side_above(m));
    } else {
        add_simulation(
            m, TC_PAGE_BELOW, part_at(m, "simulate", NAN),
            "With no critical value to go either side of, one run at the model's parameters");
    }
    if (m->crossing && m->crossing->kind == TC_HOPF)
        add_orbits(m);
    else
        add(m, TC_PAGE_DIAGRAM, part_along_scan(m, "branch"),
            "The branch of equilibria. No orbits are drawn, as no loss of stability in a Hopf "
            "bifurcation was found.");
}

static tc_status run(tc_job *job)
{
    maker m = {.job = job, .page = TC_NEW(job->context.arena, tc_page, 1)};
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
