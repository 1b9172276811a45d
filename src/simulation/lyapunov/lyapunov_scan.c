/* Exponents along a scan. Each point starts afresh, in memory of its own, on any thread. */
#include "simulation/lyapunov/lyapunov.h"

#include <assert.h>
#include <omp.h>
#include <stdatomic.h>

#include "base/number.h"

typedef struct shared_scan {
    const tc_lyapunov_request *request;
    const tc_model *model;
    const double *parameters;
    tc_lyapunov_scan *scan;
    tc_progress progress;
    tc_arena *arena; /* for messages, one thread at a time */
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

static void find_point(shared_scan *t, tc_lyapunov_point *point)
{
    tc_arena scratch = {0};
    tc_error error = {""};
    tc_context context = {.arena = &scratch, .error = &error};
    double *parameters = TC_COPY(&scratch, double, t->parameters, t->model->parameters);
    tc_solver *solver = tc_solver_new(t->model, &scratch);
    point->status = scratch.failed ? TC_NO_MEMORY : report_progress(t, 0);
    if (point->status == TC_OK) {
        parameters[t->scan->scan.parameter] = point->value;
        point->status =
            tc_lyapunov_find(t->request, parameters, solver, (tc_progress){report_progress, t},
                             &point->result, &context);
    }
    if (tc_error_complete(&error, point->status) != TC_OK) {
#pragma omp critical(tc_lyapunov_message)
        point->message = tc_arena_printf(t->arena, "%s", error.message);
    }
    tc_arena_release(&scratch);
    t->finished++;
}

tc_status tc_lyapunov_along(const tc_lyapunov_request *request, const tc_model *model,
                            const double *parameters, tc_progress progress, tc_lyapunov_scan *scan,
                            tc_arena *arena)
{
    assert(scan->count >= 1 && scan->threads >= 1);
    int most = tc_lyapunov_most(request);
    int last = scan->count - 1;
    tc_exponent *exponents = TC_NEW(arena, tc_exponent, scan->count * most);
    scan->points = TC_NEW(arena, tc_lyapunov_point, scan->count);
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int k = 0; k <= last; k++) {
        tc_scan s = scan->scan;
        scan->points[k].value = k == last ? s.to : s.from + (s.to - s.from) * k / last;
        scan->points[k].result = (tc_lyapunov){
            .exponents = exponents + k * most, .dimension = NAN, .transient = NAN, .until = NAN};
    }
    shared_scan t = {request, model, parameters, scan, progress, arena, 0, 0, TC_OK};
#pragma omp parallel num_threads(scan->threads < scan->count ? scan->threads : scan->count)
    {
        locale_t previous = tc_locale_enter();
        for (int k = t.next++; k <= last; k = t.next++)
            find_point(&t, &scan->points[k]);
        tc_locale_leave(previous);
    }
    return (tc_status)t.stop;
}
