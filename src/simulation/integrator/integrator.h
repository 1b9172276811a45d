/* Time integration: chooses the steps, lands on the breakpoints, and says why when it cannot go on.
 */
#ifndef TC_SIMULATION_INTEGRATOR_INTEGRATOR_H
#define TC_SIMULATION_INTEGRATOR_INTEGRATOR_H

#include "simulation/integrator/breakpoints.h"
#include "simulation/integrator/step.h"

typedef struct tc_accuracy {
    double tolerance;
    double most_steps; /* that a stiff run may need */
} tc_accuracy;

typedef struct tc_effort {
    long steps, rejected;
    double stiff_time; /* when stability began to cost many steps; NaN if it has not */
} tc_effort;

/* Why no step was short enough. */
typedef enum tc_halt { TC_HALT_NONE, TC_HALT_UNDEFINED, TC_HALT_INACCURATE } tc_halt;

/* For one thread. The first three may be changed between steps. */
typedef struct tc_integrator {
    double goal;   /* the time that the run is to reach */
    double memory; /* how much of the past is kept: at least the longest delay */
    double longest_step;

    tc_stepper stepper;
    tc_context *context;
    double time_scale;          /* the shortest of the equations at the start, delays apart */
    tc_breakpoints breakpoints; /* those still ahead */
    double proposal, last_log_error;

    double most_steps;
    tc_effort effort;
    tc_halt halt;
    double *vanished_time; /* when each state fell out of the range of doubles; else NaN */
    double forecast_time;  /* when the steps that are needed were last forecast */
    int stiff_samples;     /* since then */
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
