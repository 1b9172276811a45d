#include "report/track.h"

#include "command/setup.h"

static const tc_option_info option_count = {"count", "K", "how many roots to follow (default 4)"};
static const tc_option_info option_points = {"points", "N",
                                             "how many values to list them at (default 201)"};

static tc_status run(tc_job *job)
{
    int count = 4;
    int points = 201;
    tc_scan_start start;
    tc_track_report *report = TC_NEW(job->context.arena, tc_track_report, 1);
    tc_status status = report ? tc_job_integer(job, "count", 1, 200, &count) : TC_NO_MEMORY;
    if (status == TC_OK)
        status = tc_job_integer(job, "points", 2, 100000, &points);
    if (status == TC_OK)
        status = tc_job_scan(job, &start);
    if (status != TC_OK)
        return status;
    report->model = job->model;
    status = tc_track_roots(job->solver, start.parameters, start.state, start.scan, count, points,
                            &report->track, &job->context);
    if (status != TC_BAD_INPUT && report->track.count > 0)
        job->data = report;
    return status;
}

const tc_command tc_command_track = {
    .info = {"track", "follow the rightmost roots along the scan", "MODEL", NULL, true},
    .options = (const tc_option_info *const[]){&tc_option_scan, &option_count, &option_points,
                                               &tc_option_near, NULL},
    .view = &tc_track_view,
    .run = run,
};
