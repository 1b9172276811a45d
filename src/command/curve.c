#include "command/orbits.h"
#include "continuation/curves/curves.h"

static const tc_option_info option_with = {"with", "NAME=FROM:TO",
                                           "the second parameter, and its range"};
static const tc_option_info option_fold = {"fold", "K|all", "follow a fold of the scan instead"};
static const tc_option_info option_turing = {"turing", "K|all", "follow a Turing point instead"};
static const tc_option_info option_branch_point = {"branch-point", "K|all",
                                                   "follow a branch point instead"};

/* What a curve can start from. With no option it is the first kind that the scan has, but for the
 * last. */
static const struct {
    const char *option;
    tc_special special;
    tc_branch_kind kind;
} origins[] = {{"hopf", TC_AT_HOPF, TC_HOPF_CURVE},
               {"turing", TC_AT_TURING, TC_TURING_CURVE},
               {"fold", TC_AT_FOLD, TC_FOLD_CURVE},
               {"branch-point", TC_AT_BRANCH_POINT, TC_BRANCH_POINT_CURVE}};
enum { ORIGINS = sizeof origins / sizeof *origins };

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

/* The first kind that has a start, or -1. */
static int first_origin(const tc_starts starts[ORIGINS])
{
    for (int k = 0; k < ORIGINS; k++)
        if (starts[k].count > 0)
            return k;
    return -1;
}

static tc_status find_starts(tc_job *job, const tc_diagram *equilibria, tc_starts starts[ORIGINS])
{
    bool asked = false;
    for (int k = 0; k < ORIGINS; k++) {
        starts[k] = (tc_starts){0};
        asked = asked || tc_job_text(job, origins[k].option);
    }
    for (int k = 0; k < ORIGINS; k++)
        if (asked ? tc_job_text(job, origins[k].option) != NULL
                  : k < ORIGINS - 1 && first_origin(starts) < 0)
            TC_TRY(tc_job_starts(job, equilibria, origins[k].special, &starts[k]));
    if (!asked && first_origin(starts) > 0)
        tc_note(&job->context, "found no Hopf point to start from, so this is the curve of a %s",
                tc_special_text(origins[first_origin(starts)].special));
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
                             const double *parameters, tc_starts starts[ORIGINS])
{
    tc_scan second = report->diagram.window.ranges[1];
    const tc_branch_point *origin = tc_branch_origin(report->equilibria.branches);
    tc_diagram across = {.model = job->model, .window.parameters = parameters};
    tc_window_add(&across.window, second, job->solver, parameters, origin->state);
    tc_branch_point start = {.values = {parameters[second.parameter]}, .state = origin->state};
    TC_TRY(tc_follow_curves(&across, &start, 1, stepping, &job->context));
    TC_TRY(find_starts(job, &across, starts));
    if (first_origin(starts) < 0)
        return TC_OK;
    tc_note(&job->context,
            "the scan has no point to start from, so this starts from one along %s, at %s",
            tc_diagram_parameter(&across, 0),
            tc_diagram_place(&report->equilibria, origin, job->context.arena));
    for (int k = 0; k < ORIGINS; k++)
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
    tc_starts starts[ORIGINS];
    TC_TRY(find_starts(job, &report->equilibria, starts));
    for (int k = 0; k < ORIGINS; k++)
        place_starts(&starts[k], 0, job->parameters[second.parameter]);
    if (first_origin(starts) < 0)
        TC_TRY(look_across(job, stepping, report, parameters, starts));
    job->data = report;
    int first = first_origin(starts);
    report->kind = first < 0 ? TC_HOPF_CURVE : origins[first].kind;
    if (first_origin(starts) < 0) {
        tc_note(&job->context, "the scan has no point to start a curve from");
        return tc_job_check_ends(job, &report->equilibria);
    }
    tc_job_note_ends(job, &report->equilibria);
    for (int k = 0; k < ORIGINS; k++)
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
    if (tc_job_text(job, "of"))
        return tc_job_orbit_curves(job, second);
    TC_TRY(tc_job_refuse_orbit_options(job));
    TC_TRY(tc_job_equilibria(job, stepping, NAN, &report));
    if (second.parameter == report->diagram.window.ranges[0].parameter)
        return TC_REFUSE(job,
                         "--with names %s, which the scan varies already; choose another parameter",
                         job->model->parameter_names[second.parameter]);
    return follow(job, stepping, second, report);
}

const tc_command tc_command_curve = {
    .info = {"curve", "follow a bifurcation in two parameters", "MODEL --with NAME=FROM:TO", NULL,
             true},
    .options = {&option_with, &tc_option_scan, &tc_option_hopf, &option_fold, &option_turing,
                &option_branch_point, &tc_option_near, &tc_option_step, &tc_option_max_points,
                &tc_option_of, &tc_option_curve_at, &tc_option_start, TC_ORBIT_OPTIONS},
    .view = &tc_diagram_view,
    .any_operator = true,
    .run = run,
};
