/* Time integration: chooses the steps, lands on the breakpoints, and says why when it cannot go on.
 */
#ifndef TC_SIMULATION_INTEGRATOR_INTEGRATOR_H
#define TC_SIMULATION_INTEGRATOR_INTEGRATOR_H

#include "simulation/equations/forcing.h"
#include "simulation/integrator/bdf.h"
#include "simulation/integrator/breakpoints.h"
#include "simulation/integrator/events.h"
#include "simulation/integrator/fractional.h"
#include "simulation/integrator/stiffness.h"

typedef struct tc_accuracy {
    double tolerance;
    double most_steps; /* that a stiff run may need */
    tc_method method;  /* a run with tangents is always explicit */
} tc_accuracy;

typedef struct tc_effort {
    long steps, rejected, implicit_steps;
    long events, switches; /* the second counts those events at which a switch changed */
    double stiff_time;     /* when the equations were found to be stiff; NaN if they were not */
    double sliding_time;   /* when the solution first slid along a switch; NaN if it has not */
} tc_effort;

/* Why the solution cannot be continued. In the first two, no step was short enough. */
typedef enum tc_halt {
    TC_HALT_NONE,
    TC_HALT_UNDEFINED,
    TC_HALT_INACCURATE,
    TC_HALT_SLIDING, /* along two surfaces, or with tangents */
    TC_HALT_NEGATIVE_DELAY,
    TC_HALT_FORGOTTEN, /* a delay reads further back than the past that was kept */
} tc_halt;

/* For one thread. It points into itself, so it must stay where it is. The first three may be
 * changed between steps. */
typedef struct tc_integrator {
    double goal;   /* the time that the run is to reach */
    double memory; /* how much of the past is kept: at least the longest delay */
    double longest_step;

    tc_stepper stepper;
    tc_context *context;
    double time_scale; /* the shortest of the equations at the start, delays apart */
    double proposal, last_log_error;
    tc_breakpoints breakpoints;
    tc_events events;
    tc_forcing forcing;

    tc_stiffness stiffness;
    tc_bdf *bdf;               /* made when it is first needed */
    tc_fractional *fractional; /* likewise; it takes every step of a fractional model */
    bool was_implicit;         /* the last step */
    double breakpoint_time;    /* of the last one */

    double most_steps;
    tc_effort effort;
    tc_halt halt;
    int culprit; /* the surface of the last event, or the term whose delay caused a halt */
    double *vanished_time; /* when each state fell out of the range of doubles; else NaN */
    double forecast_time, event_time;     /* when the steps and the events were last forecast */
    long forecast_steps, forecast_events; /* their numbers then */
    int stiff_samples;                    /* since the steps were */
} tc_integrator;

/* At t = 0, with no goal. It lives in the context's arena, and leaves its messages there. */
tc_status tc_integrator_init(tc_integrator *integrator, tc_history *history, int tangents,
                             tc_accuracy accuracy, tc_context *context);

/* Takes one step towards the goal, and ends exactly on it if it is near. On blow-up, a value that
 * is not finite or hopeless stiffness, stays where it was and gives the time in the message. */
tc_status tc_integrator_step(tc_integrator *integrator);

/* After a halt: sets the message again, for a caller who knows how many digits of its time hold.
 * With 0 digits it speaks only of the computed solution, as it does at first. */
void tc_integrator_explain_halt(const tc_integrator *integrator, int digits);

/* The piece of the last step. */
static inline const tc_piece *tc_integrator_piece(const tc_integrator *integrator)
{
    const tc_past *past = &integrator->stepper.rhs.past;
    return tc_past_piece(past, past->end - 1);
}

/* Long runs call this now and then, with the fraction that is done. Any status but TC_OK stops
 * them. */
typedef struct tc_progress {
    tc_status (*report)(void *user, double fraction);
    void *user;
} tc_progress;

static inline tc_status tc_integrator_report(const tc_integrator *integrator, tc_progress progress,
                                             double fraction)
{
    bool due = progress.report && integrator->effort.steps % 1024 == 0;
    return due ? progress.report(progress.user, fraction) : TC_OK;
}

#endif
