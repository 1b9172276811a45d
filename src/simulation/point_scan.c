/* Each point starts afresh, in memory of its own, on any thread. So its result depends neither on
 * the other points nor on the number of threads. */
#include "simulation/point_scan.h"

#include <assert.h>
#include <omp.h>
#include <stdatomic.h>

#include "base/number.h"

typedef struct shared_scan {
    tc_point_task task;
    const tc_model *model;
    const double *parameters;
    tc_point_scan *scan;
    tc_progress progress;
    tc_arena *arena; /* for messages and results, one thread at a time */
    atomic_int next, finished;
    atomic_int stop; /* a status */
} shared_scan;

static tc_status report_progress(void *user, double fraction)
{
    shared_scan *t = user;
    if (omp_get_thread_num() == 0 && t->progress.report && t->stop == TC_OK)
        t->stop = t->progress.report(t->progress.user, (t->finished + fraction) / t->scan->count);
    return (tc_status)t->stop;
}

static void find_point(shared_scan *t, tc_run_point *point)
{
    tc_arena scratch = {0};
    tc_error error = {""};
    tc_context context = {.arena = &scratch, .error = &error};
    double *parameters = TC_COPY(&scratch, double, t->parameters, t->model->parameters);
    tc_solver *solver = tc_solver_new(t->model, &scratch);
    point->status = scratch.failed ? TC_NO_MEMORY : report_progress(t, 0);
    if (point->status == TC_OK) {
        parameters[t->scan->scan.parameter] = point->value;
        point->status = t->task.find(t->task.request, parameters, solver,
                                     (tc_progress){report_progress, t}, point->result, &context);
    }
    if (scratch.failed)
        point->status = TC_NO_MEMORY;
#pragma omp critical(tc_point_scan_arena)
    {
        if (tc_error_complete(&error, point->status) != TC_OK)
            point->message = tc_arena_printf(t->arena, "%s", error.message);
        else if (t->task.keep)
            t->task.keep(point->result, t->arena);
    }
    tc_arena_release(&scratch);
    t->finished++;
}

tc_status tc_point_scan_lay(tc_point_scan *scan, size_t result_size, tc_arena *arena)
{
    assert(scan->count >= 1);
    tc_scan s = scan->scan;
    int last = scan->count - 1;
    char *results = tc_arena_alloc(arena, (size_t)scan->count, result_size);
    scan->points = TC_NEW(arena, tc_run_point, scan->count);
    TC_TRY(tc_arena_status(arena));
    for (int k = 0; k <= last; k++) {
        scan->points[k].value = k == last ? s.to : s.from + (s.to - s.from) * k / last;
        scan->points[k].result = results + k * result_size;
    }
    return TC_OK;
}

tc_status tc_point_scan_run(tc_point_scan *scan, tc_point_task task, const tc_model *model,
                            const double *parameters, tc_progress progress, tc_arena *arena)
{
    assert(scan->points && scan->threads >= 1);
    shared_scan t = {task, model, parameters, scan, progress, arena, 0, 0, TC_OK};
#pragma omp parallel num_threads(scan->threads < scan->count ? scan->threads : scan->count)
    {
        locale_t previous = tc_locale_enter();
        for (int k = t.next++; k < scan->count; k = t.next++)
            find_point(&t, &scan->points[k]);
        tc_locale_leave(previous);
    }
    return arena->failed ? TC_NO_MEMORY : (tc_status)t.stop;
}
