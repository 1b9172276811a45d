/* What a solution settles on, told by the maxima of its states: a column of an orbit diagram. */
#ifndef TC_SIMULATION_ATTRACTOR_ATTRACTOR_H
#define TC_SIMULATION_ATTRACTOR_ATTRACTOR_H

#include "simulation/point_scan.h"
#include "simulation/summary/summary.h"

typedef struct tc_attractor_request {
    tc_history_source source;
    tc_accuracy accuracy;
    int grid_points; /* with diffusion */
    double until;    /* NaN to have it chosen */
} tc_attractor_request;

/* Those of one period, highest first; or the latest ones in the order of time; or the value of a
 * state that does not oscillate. With diffusion they are taken at the grid's probe. */
typedef struct tc_state_maxima {
    double *values;
    int count;
    double error; /* an estimate; NaN unless the run came to rest or to a cycle */
} tc_state_maxima;

typedef struct tc_attractor {
    tc_behaviour behaviour; /* of the last run */
    bool settled;
    bool inaccurate; /* it is a cycle that changes with the tolerance */
    int unstable;    /* the roots to the right, at an equilibrium; else -1 */
    double period;   /* NaN unless it is periodic */
    double until;
    double position; /* of the probe; NaN with no diffusion */
    int states;
    tc_state_maxima *maxima; /* of each typed state */
    const char **notes;      /* on how the run was started */
    int note_count;
} tc_attractor;

/* Whether a step may cost many times that of discrete delays. Such a model gets shorter runs, and
 * by default fewer points and a looser tolerance. */
static inline bool tc_attractor_is_costly(const tc_model *model)
{
    return !model->discrete;
}

/* Each point that succeeds gets a tc_attractor, which depends on the request and its parameters
 * alone. See tc_point_scan_run. */
tc_status tc_attractor_along(const tc_attractor_request *request, const tc_model *model,
                             const double *parameters, tc_progress progress, tc_point_scan *scan,
                             tc_arena *arena);

/* NULL if the point failed. */
static inline const tc_attractor *tc_attractor_at(const tc_run_point *point)
{
    return point->status == TC_OK ? point->result : NULL;
}

#endif
