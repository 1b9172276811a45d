/* What figures need of a run, in memory that does not grow with it. */
#ifndef TC_SIMULATION_PLOT_SAMPLES_H
#define TC_SIMULATION_PLOT_SAMPLES_H

#include "simulation/equations/formulas.h"
#include "simulation/integrator/integrator.h"

enum { TC_PLOT_BINS = 2000, TC_PORTRAIT_POINTS = 32768, TC_MOST_CURVES = 7, TC_MOST_AXES = 3 };

enum { TC_FIELD_TIMES = 600 };

/* What to draw: quantities against time, and the first few against each other. With diffusion they
 * are taken at the grid's probe. */
typedef struct tc_quantities {
    tc_formulas formulas;
    const char **labels;
    int curves; /* quantities 0 .. curves - 1 are drawn against time */
    int axes;   /* the last `axes` of them span the phase portrait; 0 for none */
} tc_quantities;

typedef struct tc_phase_point {
    double time, at[TC_MOST_AXES];
} tc_phase_point;

typedef struct tc_plot_samples {
    tc_quantities quantities;
    double from, to;

    /* [curve * TC_PLOT_BINS + bin]. A bin keeps its extremes, so no peak is lost or aliased. */
    tc_extent *bins;

    /* The portrait: a ring of points. Of a very long run it keeps the end, unbroken. */
    tc_phase_point *path;
    long path_count; /* all that were ever added */
    tc_extent box[TC_MOST_AXES];

    /* With diffusion: [(state * points + point) * TC_FIELD_TIMES + k], at evenly spaced times. */
    double *field;
    int field_count; /* of the times so far */

    tc_integrator *integrator;
    double *inputs, *early;
    double *delays, *registers; /* of the two tapes */
    long *cursors;
} tc_plot_samples;

/* For the times from `from` to the integrator's goal. Makes it remember enough of the past. */
tc_status tc_plot_samples_init(tc_plot_samples *samples, const tc_quantities *quantities,
                               double from, tc_integrator *integrator, tc_context *context);

/* Call it after each step. */
void tc_plot_samples_step(tc_plot_samples *samples);

/* The value of each curve at a time within the last step. */
void tc_plot_samples_at(tc_plot_samples *samples, double time, double *values);

static inline double tc_plot_samples_field_time(const tc_plot_samples *samples, int k)
{
    return samples->from + (k + 0.5) * (samples->to - samples->from) / TC_FIELD_TIMES;
}

/* Points tc_plot_samples_first_point <= k < path_count are held. */
static inline long tc_plot_samples_first_point(const tc_plot_samples *samples)
{
    return samples->path_count > TC_PORTRAIT_POINTS ? samples->path_count - TC_PORTRAIT_POINTS : 0;
}

static inline tc_phase_point *tc_plot_samples_point(const tc_plot_samples *samples, long k)
{
    return &samples->path[k % TC_PORTRAIT_POINTS];
}

#endif
