#include "command/job/setup.h"
#include "hopf/critical.h"
#include "report/views/reports.h"

static const tc_option_info option_count = {"count", "K", "how many roots to follow (default 4)"};
static const tc_option_info option_points = {"points", "N",
                                             "how many values to list them at (default 201)"};

/* For the figure to mark, as far as they can be found. */
static void find_crossings(tc_job *job, void *scan_start)
{
    const tc_scan_start *start = scan_start;
    tc_error error = {""};
    tc_context aside = {.arena = job->context.arena, .error = &error};
    tc_crossings list = {0};
    tc_status status = tc_critical(job->solver, start->parameters, start->state, start->scan,
                                   TC_NO_NORMAL_FORM, &list, &aside);
    if (status != TC_OK)
        tc_note(&job->context, "the figure may not mark every crossing: %s", error.message);
    if (status == TC_OK || status == TC_UNCERTAIN)
        ((tc_track_report *)job->data)->crossings =
            TC_COPY(job->context.arena, tc_crossings, &list, 1);
}

static tc_status run(tc_job *job)
{
    int count = 4;
    int points = 201;
    tc_scan_start start;
    tc_track_report *report = TC_NEW(job->context.arena, tc_track_report, 1);
    TC_TRY(report ? tc_job_integer(job, "count", 1, 200, &count) : TC_NO_MEMORY);
    TC_TRY(tc_job_integer(job, "points", 2, 100000, &points));
    TC_TRY(tc_job_scan(job, &start));
    report->model = job->model;
    tc_status status = tc_track_roots(job->solver, start.parameters, start.state, start.scan, count,
                                      points, &report->track, &job->context);
    if (status != TC_BAD_INPUT && report->track.count > 0)
        job->data = report;
    job->figure_argument = TC_COPY(job->context.arena, tc_scan_start, &start, 1);
    job->prepare_figure = job->figure_argument ? find_crossings : NULL;
    return status;
}

const tc_command tc_command_track = {
    .info = {"track", "follow the rightmost roots along the scan", "MODEL", NULL, true},
    .options = {&tc_option_scan, &option_count, &option_points, &tc_option_near},
    .view = &tc_track_view,
    .any_operator = true,
    .any_size = true,
    .run = run,
};
