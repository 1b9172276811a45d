/* A task at evenly spaced values of a parameter, on threads. */
#ifndef TC_SIMULATION_POINT_SCAN_H
#define TC_SIMULATION_POINT_SCAN_H

#include "simulation/integrator/integrator.h"

typedef struct tc_run_point {
    double value; /* of the scanned parameter */
    tc_status status;
    const char *message; /* of a failure */
    void *result;        /* the task's */
} tc_run_point;

typedef struct tc_point_scan {
    tc_scan scan;
    int count, threads;
    tc_run_point *points;
} tc_point_scan;

/* The solver and the context are the point's own, and end with the call. */
typedef struct tc_point_task {
    tc_status (*find)(const void *request, const double *parameters, tc_solver *solver,
                      tc_progress progress, void *result, tc_context *context);
    const void *request;

    /* Copies what a result holds of the point's memory into the scan's. It is called after each
     * success, by one thread at a time, and may be NULL. */
    void (*keep)(void *result, tc_arena *arena);
} tc_point_task;

/* Makes scan->points, with both ends. Each has a zeroed result of that size. */
tc_status tc_point_scan_lay(tc_point_scan *scan, size_t result_size, tc_arena *arena);

/* A point that fails keeps its status, and the others go on. Progress is reported on the calling
 * thread; if that stops the scan, the points that were not finished have its status too. */
tc_status tc_point_scan_run(tc_point_scan *scan, tc_point_task task, const tc_model *model,
                            const double *parameters, tc_progress progress, tc_arena *arena);

#endif
