/* The largest Lyapunov exponents of a solution, from the exact variational equation. */
#ifndef TC_SIMULATION_LYAPUNOV_LYAPUNOV_H
#define TC_SIMULATION_LYAPUNOV_LYAPUNOV_H

#include "simulation/lyapunov/exponents.h"
#include "simulation/point_scan.h"

enum { TC_DEFAULT_EXPONENTS = 3 };

typedef struct tc_lyapunov_request {
    tc_history_source source;
    tc_accuracy accuracy;
    int count;               /* 0 to have it chosen */
    double transient, until; /* NaN to have them chosen */
} tc_lyapunov_request;

static inline int tc_lyapunov_most(const tc_lyapunov_request *request)
{
    return request->count > 0 ? request->count : TC_DEFAULT_EXPONENTS;
}

typedef struct tc_lyapunov {
    tc_exponent *exponents; /* the caller's, with room for tc_lyapunov_most; largest first */
    int count;
    bool all;                /* any other is minus infinity, or too negative to follow */
    double dimension;        /* Kaplan and Yorke's; NaN if it needs more exponents */
    double transient, until; /* the stretch that was measured */
    long steps;
} tc_lyapunov;

/* The result depends on the request and the parameters alone. */
tc_status tc_lyapunov_find(const tc_lyapunov_request *request, const double *parameters,
                           tc_solver *solver, tc_progress progress, tc_lyapunov *result,
                           tc_context *context);

bool tc_lyapunov_is_drifting(const tc_lyapunov *result);

/* Gives each point a tc_lyapunov, which has no exponents if it failed. See tc_point_scan_run. */
tc_status tc_lyapunov_along(const tc_lyapunov_request *request, const tc_model *model,
                            const double *parameters, tc_progress progress, tc_point_scan *scan,
                            tc_arena *arena);

static inline tc_lyapunov *tc_lyapunov_at(const tc_run_point *point)
{
    return point->result;
}

#endif
