/* The events of a run: a switch changes, sliding ends, or a delay that varies crosses a breakpoint
 * or leaves the range that can be read. They are located on the piece of a step that was tried. */
#ifndef TC_SIMULATION_INTEGRATOR_EVENTS_H
#define TC_SIMULATION_INTEGRATOR_EVENTS_H

#include "simulation/integrator/step.h"

/* Each event has a margin, which is positive until the event occurs. */
typedef struct tc_events {
    int count;
    double *margins[3]; /* at the start, middle and end of a stretch */
    double *slack;      /* how far below zero each may go: by rounding, or by drift in sliding */
    double *drift;      /* of the solution from each surface that it has slid along */
    double reach;       /* the length of a stretch on which the margins were nearly parabolas */
    double resolution;  /* in time, of the last search */
    bool reads_kernels; /* some margin does; otherwise the search saves their cost */
    double *point, *slopes[2];

    int resting_steps; /* in which the solution has lain on a surface, within its errors */
    double resting_time;
    int resting_surface;
} tc_events;

tc_status tc_events_init(tc_events *events, const tc_rhs *rhs, tc_arena *arena);

/* After a try that passed its error test: the offset of the first event, or INFINITY. An event
 * at the very start has the offset `resolution`. The margins that it leaves tell which they are. */
double tc_events_locate(tc_events *events, tc_stepper *stepper);

/* Margin k, for k below the number of surfaces, is that of surface k. Each term then has three. */
typedef enum tc_lag_event {
    TC_LAG_FALLS,
    TC_LAG_RISES,
    TC_LAG_NEGATIVE,
    TC_LAG_EVENTS
} tc_lag_event;

static inline bool tc_event_occurs(const tc_events *events, int k)
{
    return events->margins[2][k] < -events->slack[k];
}

static inline bool tc_lag_event_occurs(const tc_events *events, const tc_rhs *rhs, int term,
                                       tc_lag_event event)
{
    return tc_event_occurs(events, rhs->switching.surface_count + TC_LAG_EVENTS * term + event);
}

/* Sets the arguments of f, and the switches' arguments, to those at an offset into the piece. */
void tc_events_read(tc_events *events, tc_stepper *stepper, double offset);

#endif
