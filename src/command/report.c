/* The page is made of the results of other commands. Only bad input, or an interruption, sinks it.
 */
#include <stdlib.h>

#include "base/number.h"
#include "command/part.h"
#include "command/sides.h"
#include "report/diagram.h"
#include "report/gnuplot.h"
#include "report/page.h"
#include "report/simulation.h"

enum {
    MOST_BRANCHES = 6,  /* of orbits in the diagram */
    FIRST_POINTS = 100, /* of each, and ten times as many if they are cheap */
    CHEAP_INTERVALS = 100,
    CHEAP_STEPS = 100000, /* of a simulation */
    FEWEST_PERIODS = 15,
};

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

static tc_status attempt(maker *m, tc_part *part)
{
    if (!part || m->interrupted)
        return part ? TC_INTERRUPTED : TC_NO_MEMORY;
    tc_status status = tc_part_run(part);
    m->interrupted |= status == TC_INTERRUPTED;
    return status;
}

/* Runs the part, and draws it if it has a caption. */
static tc_status add(maker *m, tc_page_part_name name, tc_part *part, const char *caption)
{
    tc_page_part *shown = &m->page->parts[name];
    tc_status status = attempt(m, part);
    if (!part || m->interrupted)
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

static bool same_state(const tc_model *model, const double *x, const double *y, const double *scale)
{
    for (int i = 0; i < model->states; i++)
        if (!(fabs(x[i] - y[i]) <= 1e-6 * fabs(scale[i])))
            return false;
    return true;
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
    bool same = tc_job_equilibrium(&trial->job, trial->job.parameters, &x) == TC_OK &&
                same_state(model, x, state, state);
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

static const tc_simulation *simulation_of(const tc_part *part)
{
    return &((const tc_simulation_report *)part->job.data)->simulation;
}

static bool returns_to_equilibrium(maker *m, tc_part *part)
{
    if (attempt(m, part) != TC_OK)
        return false;
    const double *end = simulation_of(part)->watch.summary.equilibrium;
    tc_job quiet = part->job;
    double *x = NULL;
    quiet.context = (tc_context){.arena = quiet.context.arena, .error = &(tc_error){""}};
    return end && tc_job_equilibrium(&quiet, quiet.parameters, &x) == TC_OK &&
           same_state(quiet.model, end, x, simulation_of(part)->watch.peak);
}

/* The usual start may lie outside the basin of the equilibrium, as beside a subcritical point. Then
 * the figure is of a start close by, and the caption tells of both. */
static void add_below(maker *m)
{
    static const char *const kicks[] = {"0.01", "0.0001"};
    tc_arena *arena = m->job->context.arena;
    char value[TC_NUMBER_SIZE];
    tc_part *usual = part_beside(m, -1, value);
    if (attempt(m, usual) == TC_BAD_INPUT)
        return; /* there is nothing below a delay of zero */
    tc_part *part = usual;
    bool returns = returns_to_equilibrium(m, part);
    for (int k = 0; k < 2 && !returns; k++) {
        if ((part = part_beside(m, -1, value)))
            tc_part_set(part, "kick", "%s", kicks[k]);
        returns = returns_to_equilibrium(m, part);
    }
    if (!returns)
        part = usual;
    add_simulation(m, TC_PAGE_BELOW, part,
                   tc_arena_printf(arena, "Below the critical value, at %s = %s", m->name, value));
    tc_page_part *shown = &m->page->parts[TC_PAGE_BELOW];
    if (part != usual && usual->job.data)
        shown->caption =
            tc_arena_printf(arena, "%s It started close by; without --kick, %s.", shown->caption,
                            tc_simulation_verdict(usual->job.data, arena));
}

/* The stable orbits of a supercritical point may end soon after it: if a run fails, go closer. */
static void add_above(maker *m)
{
    char value[TC_NUMBER_SIZE];
    tc_part *part = part_beside(m, 1, value);
    bool supercritical = m->crossing->form.criticality == TC_SUPERCRITICAL;
    for (int k = 1; k <= 2 && supercritical && attempt(m, part) != TC_OK; k++) {
        char closer_value[TC_NUMBER_SIZE];
        tc_part *closer = part_beside(m, pow(3, -k), closer_value);
        if (attempt(m, closer) == TC_OK) {
            part = closer;
            memcpy(value, closer_value, sizeof value);
        }
    }
    add_simulation(m, TC_PAGE_ABOVE, part,
                   tc_arena_printf(m->job->context.arena, "Above the critical value, at %s = %s",
                                   m->name, value));
}

static bool wants_longer(const tc_simulation *run)
{
    const tc_summary *s = &run->watch.summary;
    bool short_swing =
        s->fate == TC_FATE_SHRINKING && run->schedule.until < FEWEST_PERIODS * s->period;
    return (s->fate == TC_FATE_DRIFTING || short_swing) &&
           run->integrator.effort.steps < CHEAP_STEPS;
}

/* The default length knows only the delays and the fastest time scale. */
static void add_lone_simulation(maker *m)
{
    tc_part *part = part_at(m, "simulate", NAN);
    for (int k = 0; k < 2 && attempt(m, part) == TC_OK && wants_longer(simulation_of(part)); k++) {
        double until = 5 * simulation_of(part)->schedule.until;
        if ((part = part_at(m, "simulate", NAN)))
            tc_part_set(part, "until", "%.6g", until);
    }
    add_simulation(
        m, TC_PAGE_BELOW, part,
        "With no critical value to go either side of, one run at the model's parameters");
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
static tc_part *part_for_orbits(maker *m, int points, bool *all)
{
    const tc_crossings *list = &m->critical->crossings;
    tc_part *part = part_along_scan(m, "orbits");
    if (!part)
        return NULL;
    char from[TC_NUMBER_SIZE];
    double to = tc_job_text(m->job, "scan") ? list->scan.to : tc_side_far_end(list);
    int number = hopf_points_up_to(list, m->crossing->value);
    int count = hopf_points_up_to(list, to);
    *all = tc_side_regained(list) && count > number && count <= MOST_BRANCHES;
    tc_number_format(list->scan.from, from);
    if (to < list->scan.to)
        tc_part_set(part, "scan", "%s=%s:%.6g", m->name, from, to);
    if (*all)
        tc_part_set(part, "hopf", "all");
    else if (number > 1)
        tc_part_set(part, "hopf", "%d", number);
    tc_part_set(part, "max-points", "%d", points);
    return part;
}

/* A branch that was cut short goes on, unless its orbits need ever finer meshes: one that snakes
 * without end would hold up the page for hours. */
static bool wants_more_points(const tc_diagram *orbits)
{
    bool cut = false;
    for (int b = 0; b < orbits->count; b++) {
        const tc_branch *branch = &orbits->branches[b];
        if (branch->ends[1] != TC_END_MAX_POINTS)
            continue;
        if (branch->points[branch->count - 1].orbit->intervals > CHEAP_INTERVALS)
            return false;
        cut = true;
    }
    return cut;
}

/* Orbits that fill a sliver of the scan get a window of three times their own width. */
static void close_in(tc_diagram *orbits)
{
    tc_scan *window = &orbits->window.ranges[0];
    double low = INFINITY;
    double high = -INFINITY;
    for (int b = 0; b < orbits->count; b++)
        for (int k = 0; k < orbits->branches[b].count; k++) {
            low = fmin(low, orbits->branches[b].points[k].values[0]);
            high = fmax(high, orbits->branches[b].points[k].values[0]);
        }
    double share = (high - low) / (window->to - window->from);
    if (share > 1e-6 && share < 0.1)
        *window = (tc_scan){window->parameter, fmax(window->from, 2 * low - high),
                            fmin(window->to, 2 * high - low)};
}

static tc_diagram *orbits_of(maker *m, tc_part *part)
{
    attempt(m, part);
    return part && part->job.data ? &((tc_diagram_report *)part->job.data)->diagram : NULL;
}

static void add_orbits(maker *m)
{
    bool all = false;
    tc_part *part = part_for_orbits(m, FIRST_POINTS, &all);
    tc_diagram *orbits = orbits_of(m, part);
    if (orbits && wants_more_points(orbits)) {
        part = part_for_orbits(m, 10 * FIRST_POINTS, &all);
        orbits = orbits_of(m, part);
    }
    if (orbits && !tc_job_text(m->job, "scan"))
        close_in(orbits);
    add(m, TC_PAGE_DIAGRAM, part,
        tc_arena_printf(m->job->context.arena,
                        "The periodic orbits that are born at %s: the least and greatest value of "
                        "each state, and the period.",
                        all ? "each Hopf point" : "the critical value"));
}

static void add_dynamics(maker *m)
{
    if (m->crossing) {
        add_below(m);
        add_above(m);
    } else {
        add_lone_simulation(m);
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
