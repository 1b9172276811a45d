/* tc_steady_follow for many cells at once: from one equilibrium along a straight line to each.
 * It takes plain steps only, and gives up on a cell that needs more care. */
#ifndef TC_SWEEP_FAST_BATCHED_CONTINUATION_H
#define TC_SWEEP_FAST_BATCHED_CONTINUATION_H

#include "sweep/fast/lanes.h"
#include "sweep/plan.h"

typedef enum tc_journey {
    TC_UNDER_WAY,
    TC_ARRIVED,
    TC_BRANCH_ENDS, /* at a fold or a pole, short of the cell */
    TC_GAVE_UP,
} tc_journey;

/* Scratch memory for one thread. */
typedef struct tc_carrier {
    tc_lanes *targets; /* the caller fills in the parameters that move */
    tc_lanes *state;   /* the result */
    tc_journey journeys[TC_LANES];

    const tc_plan *plan;
    tc_lanes *inputs;
    tc_lane_tape steady, drift;
    tc_lanes *rows;       /* the Jacobian, then -f and -df/ds; after a solve, the step and slope */
    tc_lanes *slope;      /* dx/ds at `state`, where s goes from 0 to 1 */
    tc_lanes *calm_slope; /* the same, before the strides became short */
    tc_lanes *weights;    /* 1 / the size of each equation */
    tc_lanes *fineness;   /* 1 / the change in each state that alters some equation by its size */
    tc_lanes done, aim, stride, speed;

    const tc_node **functions; /* the steps of `steady` that have features, and read a state */
    int function_count;
    tc_lanes *arguments; /* theirs, at `state` */
} tc_carrier;

/* Lives in the arena; NULL if memory is short. */
tc_carrier *tc_carrier_new(const tc_plan *plan, tc_arena *arena);

/* Carries the first `count` lanes from x at `parameters`. Leaves `inputs` at the targets and their
 * equilibria. */
void tc_carry(tc_carrier *carrier, const double *parameters, const double *x, int count);

/* Carries each lane that has arrived from its `state` on to new targets. */
void tc_carry_on(tc_carrier *carrier);

/* The states among the `inputs`: the point that is being corrected. */
static inline tc_lanes *tc_carrier_point(const tc_carrier *carrier)
{
    return carrier->inputs + carrier->plan->model->first_argument;
}

/* Finds Newton's correction, and the `fineness`, at the `inputs`. Where deflated[j] is 1, equation
 * j is divided by state j, which keeps the iteration from the equilibria that lack that state. */
void tc_carrier_solve(tc_carrier *carrier, const tc_lanes *deflated);

static inline const double *tc_carrier_correction(const tc_carrier *carrier, int state)
{
    int n = carrier->plan->model->states;
    return carrier->rows[state * (n + 2) + n].at;
}

#endif
