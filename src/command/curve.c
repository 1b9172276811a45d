#include "command/continuation.h"
#include "continuation/curves/curves.h"

static const tc_option_info option_with = {"with", "NAME=FROM:TO",
                                           "the second parameter, and its range"};
static const tc_option_info option_fold = {"fold", "K|all", "follow a fold of the scan instead"};

/* Moves the second parameter to the nearer end of its range, if it lies outside. */
static tc_status read_second_range(tc_job *job, tc_scan *range)
{
    *range = (tc_scan){-1, 0, 0};
    TC_TRY(tc_job_range(job, "with", range));
    if (range->parameter < 0)
        return TC_REFUSE(job, "curve needs a second parameter: --with NAME=FROM:TO");
    double *value = &job->parameters[range->parameter];
    if (*value >= range->from && *value <= range->to)
        return TC_OK;
    *value = *value < range->from ? range->from : range->to;
    tc_note(&job->context,
            "the search for a start is at %s = %g, the nearer end of --with; --set moves it",
            job->model->parameter_names[range->parameter], *value);
    return tc_model_check_delays(job->model, job->parameters, job->context.error);
}

/* Hopf points, unless only folds are asked for, or there are only folds. */
static tc_status find_starts(tc_job *job, const tc_diagram *equilibria, tc_starts *hopf,
                             tc_starts *folds)
{
    bool wants_hopf = tc_job_text(job, "hopf");
    bool wants_folds = tc_job_text(job, "fold");
    *hopf = *folds = (tc_starts){0};
    if (wants_hopf || !wants_folds)
        TC_TRY(tc_job_starts(job, equilibria, TC_AT_HOPF, hopf));
    if (wants_folds || (!wants_hopf && hopf->count == 0))
        TC_TRY(tc_job_starts(job, equilibria, TC_AT_FOLD, folds));
    if (!wants_folds && folds->count > 0)
        tc_note(&job->context, "found no Hopf point to start from, so this is the curve of a fold");
    return TC_OK;
}

/* The points vary in parameter k of the window. Gives the other this value. */
static void place_starts(tc_starts *starts, int k, double other)
{
    for (int j = 0; j < starts->count; j++) {
        double *values = starts->points[j].values;
        values[k] = values[0];
        values[1 - k] = other;
    }
}

/* A curve may run alongside the scan. Then the line across it, through its origin, meets it.
 * `parameters` are those at the origin. */
static tc_status look_across(tc_job *job, tc_step_options stepping, const tc_diagram_report *report,
                             const double *parameters, tc_starts starts[2])
{
    tc_scan second = report->diagram.window.ranges[1];
    const tc_branch_point *origin = tc_branch_origin(report->equilibria.branches);
    tc_diagram across = {.model = job->model, .window.parameters = parameters};
    tc_window_add(&across.window, second, job->solver, parameters, origin->state);
    tc_branch_point start = {.values = {parameters[second.parameter]}, .state = origin->state};
    TC_TRY(tc_follow_curves(&across, &start, 1, stepping, &job->context));
    TC_TRY(find_starts(job, &across, &starts[0], &starts[1]));
    if (starts[0].count + starts[1].count == 0)
        return TC_OK;
    tc_note(&job->context,
            "the scan has no point to start from, so this starts from one along %s, at %s",
            tc_diagram_parameter(&across, 0),
            tc_diagram_place(&report->equilibria, origin, job->context.arena));
    for (int k = 0; k < 2; k++)
        place_starts(&starts[k], 1, origin->values[0]);
    return TC_OK;
}

static tc_status follow(tc_job *job, tc_step_options stepping, tc_scan second,
                        tc_diagram_report *report)
{
    tc_window *window = &report->diagram.window;
    const tc_branch_point *origin = tc_branch_origin(report->equilibria.branches);
    double *parameters =
        tc_job_parameters_with(job, window->ranges[0].parameter, origin->values[0]);
    if (!parameters)
        return TC_NO_MEMORY;
    tc_window_add(window, second, job->solver, parameters, origin->state);
    tc_starts starts[2];
    TC_TRY(find_starts(job, &report->equilibria, &starts[0], &starts[1]));
    for (int k = 0; k < 2; k++)
        place_starts(&starts[k], 0, job->parameters[second.parameter]);
    if (starts[0].count + starts[1].count == 0)
        TC_TRY(look_across(job, stepping, report, parameters, starts));
    job->data = report;
    report->kind = starts[0].count == 0 && starts[1].count > 0 ? TC_FOLD_CURVE : TC_HOPF_CURVE;
    if (starts[0].count + starts[1].count == 0) {
        tc_note(&job->context, "the scan has no point to start a curve from");
        return tc_job_check_ends(job, &report->equilibria);
    }
    tc_job_note_ends(job, &report->equilibria);
    for (int k = 0; k < 2; k++)
        if (starts[k].count > 0)
            TC_TRY(tc_follow_curves(&report->diagram, starts[k].points, starts[k].count, stepping,
                                    &job->context));
    return tc_job_check_ends(job, &report->diagram);
}

static tc_status run(tc_job *job)
{
    tc_step_options stepping;
    tc_scan second;
    tc_diagram_report *report = NULL;
    TC_TRY(tc_job_step_options(job, &stepping));
    TC_TRY(read_second_range(job, &second));
    TC_TRY(tc_job_equilibria(job, stepping, NAN, &report));
    if (second.parameter == report->diagram.window.ranges[0].parameter)
        return TC_REFUSE(job,
                         "--with names %s, which the scan varies already; choose another parameter",
                         job->model->parameter_names[second.parameter]);
    return follow(job, stepping, second, report);
}

const tc_command tc_command_curve = {
    .info = {"curve", "follow a Hopf point or a fold in two parameters",
             "MODEL --with NAME=FROM:TO", NULL, true},
    .options = {&option_with, &tc_option_scan, &tc_option_hopf, &option_fold, &tc_option_near,
                &tc_option_step, &tc_option_max_points},
    .view = &tc_diagram_view,
    .any_operator = true,
    .run = run,
};
