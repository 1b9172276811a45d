/* The switches of a model along a run. A switch is a step H(g) whose argument g moves with the
 * states or with t. It keeps its value during a step of the integrator, so that f is smooth there.
 * Switches whose arguments are g or -g share the surface g = 0, and change together. */
#ifndef TC_SIMULATION_EQUATIONS_SWITCHES_H
#define TC_SIMULATION_EQUATIONS_SWITCHES_H

#include "model/model.h"

typedef struct tc_surface {
    int first;        /* the switch whose argument is g */
    double side;      /* the sign of g that is held; NaN where g is not a number */
    const char *text; /* of a function that switches there */
} tc_surface;

typedef struct tc_switch {
    int surface, orientation; /* its argument is `orientation` times g */
} tc_switch;

typedef struct tc_switching {
    int count, surface_count;
    tc_switch *switches;
    tc_surface *surfaces;
    int sliding; /* the surface along which the solution slides, or -1 */

    /* The value of switch k is input number block + k, and the rate of input i is input number
     * block + count + i. */
    tc_tape arguments, rates;
    double *registers, *sizes, *rate_registers;
    double *values; /* the caller sets this to their place among the inputs */
} tc_switching;

/* Gives in `piece` the tape of the model's Jacobian, with the switches as inputs. */
tc_status tc_switching_init(tc_switching *switching, const tc_model *model, tc_tape *piece,
                            tc_arena *arena);

void tc_switching_hold(tc_switching *switching, int surface, double side);

/* Evaluates every g. */
void tc_switching_run(tc_switching *switching, const double *inputs);

/* After a run: g, its sign, and its rounding error. The last needs tc_tape_sizes too. */
static inline double tc_switching_value(const tc_switching *s, int surface)
{
    return s->registers[s->arguments.outputs[s->surfaces[surface].first]];
}

static inline double tc_switching_side(const tc_switching *s, int surface)
{
    double g = tc_switching_value(s, surface);
    return isnan(g) ? g : tc_sign(g);
}

double tc_switching_noise(const tc_switching *switching, int surface);

/* The derivative of g along the rates among the inputs. */
double tc_switching_rate(tc_switching *switching, int surface, const double *inputs);

#endif
