#include "report/views/continuation/chart.h"
#include "command/continuation.h"

static const tc_option_info option_x = {"x", "NAME=FROM:TO", "a parameter, and its range"};
static const tc_option_info option_y = {"y", "NAME=FROM:TO", "a second parameter"};

/* How far inside a corner of the box the operators are checked. An order or a length may tend to 0
 * there. */
static const double INSIDE = 1e-9;

static tc_status read_box(tc_job *job, tc_scan box[2])
{
    box[0] = box[1] = (tc_scan){-1, 0, 0};
    TC_TRY(tc_job_range(job, "x", &box[0]));
    TC_TRY(tc_job_range(job, "y", &box[1]));
    if (box[0].parameter < 0 || box[1].parameter < 0)
        return TC_REFUSE(job, "chart needs two parameters: --x NAME=FROM:TO --y NAME=FROM:TO");
    if (box[0].parameter == box[1].parameter)
        return TC_REFUSE(job, "--x and --y must name different parameters");
    const tc_window window = {.count = 2, .ranges = {box[0], box[1]}};
    for (int corner = 0; corner < 4; corner++) {
        tc_place place = {corner & 1 ? 1 - INSIDE : INSIDE,
                          corner & 2 ? 1 - 2 * INSIDE : 2 * INSIDE};
        double *parameters =
            tc_job_parameters_with(job, box[0].parameter, tc_place_value(&window, place, 0));
        if (!parameters)
            return TC_NO_MEMORY;
        parameters[box[1].parameter] = tc_place_value(&window, place, 1);
        tc_status status = tc_model_check_delays(job->model, parameters, job->context.error);
        if (status == TC_BAD_INPUT)
            tc_error_append(job->context.error, " (at a corner of the box; narrow --x or --y)");
        TC_TRY(status);
    }
    return tc_spectrum_check_size(job->model, job->context.error);
}

/* The base point is the user's parameters or, if they have no equilibrium, the middle of the box.
 */
static tc_status find_base(tc_job *job, const tc_scan box[2], tc_window *window, double **state)
{
    window->parameters = job->parameters;
    tc_status status = tc_job_equilibrium(job, job->parameters, state);
    if (status == TC_NO_CONVERGENCE) {
        double *middle =
            tc_job_parameters_with(job, box[0].parameter, (box[0].from + box[0].to) / 2);
        if (!middle)
            return TC_NO_MEMORY;
        middle[box[1].parameter] = (box[1].from + box[1].to) / 2;
        window->parameters = middle;
        tc_error_set(job->context.error, "%s", "");
        tc_note(&job->context, "found no equilibrium at the model's own parameters, so looked in "
                               "the middle of the box");
        status = tc_job_equilibrium(job, middle, state);
    }
    TC_TRY(status);
    for (int k = 0; k < 2; k++)
        tc_window_add(window, box[k], job->solver, window->parameters, *state);
    return tc_arena_status(job->context.arena);
}

/* Where sheets of equilibria overlap, two counts in a region may differ with no curve between them.
 */
static tc_status check_regions(tc_job *job, const tc_chart_report *report)
{
    const tc_diagram *diagram = &report->curves.diagram;
    bool folds = false;
    for (int b = 0; b < diagram->count; b++)
        folds |= diagram->branches[b].kind == TC_FOLD_CURVE;
    if (report->chart.limit_count > 0)
        tc_note(&job->context, "some boundaries are no bifurcations, but corners of the equations "
                               "or limits of their kind; they are listed as limits");
    if (folds)
        tc_note(&job->context,
                "beside a fold several equilibria coexist. The curves are those of all, and each "
                "region's count is that of the equilibrium given with it");
    for (const tc_chart_region *r = report->chart.regions;
         r < report->chart.regions + report->chart.count; r++) {
        bool counts = r->inside.state && (r->inside.feasible || !report->chart.base_is_feasible);
        if (r->inside.unstable >= 0 || !(counts || r->is_mixed))
            continue;
        tc_branch_point at = {.values = {tc_place_value(&diagram->window, r->inside.place, 0),
                                         tc_place_value(&diagram->window, r->inside.place, 1)}};
        const char *text = tc_arena_printf(
            job->context.arena, "the region at %s has no count: %s",
            tc_diagram_place(diagram, &at, job->context.arena),
            r->inside.is_obstructed
                ? "its essential spectrum is near the imaginary axis or past it; 'roots' says more"
            : !r->is_mixed ? "its roots cannot be confirmed; 'roots' says why"
            : folds        ? "it differs between the equilibria that are reached there; "
                             "'map' shows which is where"
                           : "it changes across a boundary that is no curve of "
                             "bifurcations, or one that was not found; 'map' shows where");
        if (!(folds && r->is_mixed))
            return TC_FAIL(job->context.error, TC_UNCERTAIN, "%s", text);
        tc_note(&job->context, "%s", text);
    }
    return TC_OK;
}

static tc_status run(tc_job *job)
{
    tc_step_options stepping;
    tc_scan box[2];
    double *base = NULL;
    tc_chart_report *report = TC_NEW(job->context.arena, tc_chart_report, 1);
    TC_TRY(report ? tc_job_step_options(job, &stepping) : TC_NO_MEMORY);
    TC_TRY(read_box(job, box));
    tc_diagram *diagram = &report->curves.diagram;
    report->curves.kind = TC_HOPF_CURVE;
    diagram->model = job->model;
    TC_TRY(find_base(job, box, &diagram->window, &base));
    tc_status status = tc_chart_find(&report->chart, diagram, base, stepping, &job->context);
    if (status == TC_OK || status == TC_INTERRUPTED)
        job->data = report;
    TC_TRY(status);
    status = check_regions(job, report);
    if (status == TC_OK)
        return tc_job_check_ends(job, diagram);
    tc_job_note_ends(job, diagram);
    return status;
}

const tc_command tc_command_chart = {
    .info = {"chart", "find every stability boundary in two parameters",
             "MODEL --x NAME=FROM:TO --y NAME=FROM:TO", NULL, true},
    .options = {&option_x, &option_y, &tc_option_near, &tc_option_step, &tc_option_max_points},
    .view = &tc_chart_view,
    .any_operator = true,
    .run = run,
};
