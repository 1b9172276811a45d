#include "report/views/simulation/simulation.h"

#include "command/trajectory.h"

static const tc_option_info option_count = {"count", "K", "how many exponents (default 3)"};
static const tc_option_info option_until = {"until", "T",
                                            "the time at which to stop (default: chosen)"};
static const tc_option_info option_transient = {
    "transient", "T0", "the time at which measuring starts (default: T/10)"};
static const tc_option_info option_points = {"points", "N",
                                             "how many values of --scan to take (default 41)"};
static const tc_option_info option_tolerance = {"tolerance", "E",
                                                "the relative error of a step (default 1e-6)"};

static const double DEFAULT_TOLERANCE = 1e-6;
static const char DRIFT_ADVICE[] = "lengthen --until, or else tighten --tolerance";
enum { DEFAULT_POINTS = 41, MOST_EXPONENTS = 500 };

static tc_status read_request(tc_job *job, tc_lyapunov_request *request)
{
    *request = (tc_lyapunov_request){.transient = NAN, .until = NAN};
    TC_TRY(tc_job_integer(job, "count", 1, MOST_EXPONENTS, &request->count));
    TC_TRY(tc_job_positive(job, "until", &request->until));
    TC_TRY(tc_job_time(job, "transient", &request->transient));
    if (request->transient >= request->until)
        return TC_REFUSE(job, "--transient %g must be less than --until %g", request->transient,
                         request->until);
    TC_TRY(tc_job_accuracy(job, DEFAULT_TOLERANCE, &request->accuracy));
    return tc_job_history(job, &request->source);
}

static tc_status run_once(tc_job *job, const tc_lyapunov_request *request,
                          tc_lyapunov_report *report)
{
    tc_context *context = &job->context;
    if (tc_job_text(job, "points"))
        return TC_FAIL(context->error, TC_BAD_INPUT, "--points needs --scan NAME=FROM:TO");
    report->scan.count = 1;
    tc_exponent *exponents = TC_NEW(context->arena, tc_exponent, report->most);
    TC_TRY(tc_point_scan_lay(&report->scan, sizeof(tc_lyapunov), context->arena));
    tc_lyapunov *result = tc_lyapunov_at(report->scan.points);
    result->exponents = exponents;
    TC_TRY(tc_lyapunov_find(request, job->parameters, job->solver,
                            (tc_progress){tc_job_fraction_done, job}, result, context));
    job->data = report;
    if (result->count < report->most && result->all)
        tc_note(context,
                "there %s only %d exponent%s to give: no delay feeds back on this solution, or so "
                "weakly that the rest are too negative to follow",
                result->count == 1 ? "is" : "are", result->count, result->count == 1 ? "" : "s");
    if (tc_lyapunov_is_drifting(result))
        tc_note(context, "the exponents are still drifting: %s", DRIFT_ADVICE);
    return TC_OK;
}

static tc_status account_for_points(tc_job *job, const tc_point_scan *scan)
{
    int drifting = 0;
    int too_few = 0;
    for (const tc_run_point *p = scan->points; p < scan->points + scan->count; p++) {
        drifting += tc_lyapunov_is_drifting(tc_lyapunov_at(p));
        too_few += tc_lyapunov_at(p)->count > 1 && isnan(tc_lyapunov_at(p)->dimension);
    }
    if (drifting > 0)
        tc_note(&job->context, "the exponents are still drifting at %d of %d points: %s", drifting,
                scan->count, DRIFT_ADVICE);
    if (too_few > 0)
        tc_note(&job->context,
                "the Kaplan-Yorke dimension needs more exponents at %d of %d points: raise --count",
                too_few, scan->count);
    return tc_job_report_failed_points(job, scan);
}

static tc_status run_scan(tc_job *job, const tc_lyapunov_request *request,
                          tc_lyapunov_report *report)
{
    tc_point_scan *scan = &report->scan;
    scan->count = DEFAULT_POINTS;
    TC_TRY(tc_job_begin_points(job, scan));
    tc_status status =
        tc_lyapunov_along(request, job->model, job->parameters,
                          (tc_progress){tc_job_fraction_done, job}, scan, job->context.arena);
    if (status != TC_NO_MEMORY)
        job->data = report;
    return status == TC_OK ? account_for_points(job, scan) : status;
}

/* The file's scan is for finding crossings, and would make the plain command slow. */
static tc_status run(tc_job *job)
{
    tc_lyapunov_request request;
    tc_lyapunov_report *report = TC_NEW(job->context.arena, tc_lyapunov_report, 1);
    TC_TRY(report ? read_request(job, &request) : TC_NO_MEMORY);
    *report = (tc_lyapunov_report){job->model, tc_lyapunov_most(&request), {.scan.parameter = -1}};
    TC_TRY(tc_job_range(job, "scan", &report->scan.scan));
    return report->scan.scan.parameter < 0 ? run_once(job, &request, report)
                                           : run_scan(job, &request, report);
}

const tc_command tc_command_lyapunov = {
    .info = {"lyapunov", "find the largest Lyapunov exponents", "MODEL", NULL, true},
    .options = {&option_count, &option_until, &option_transient, &tc_option_scan, &option_points,
                &option_tolerance, &tc_option_history, &tc_option_initial, &tc_option_kick,
                &tc_option_near, &tc_option_max_steps},
    .view = &tc_lyapunov_view,
    .takes_time = true,
    .run = run,
};
