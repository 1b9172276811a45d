/* Continuation of one equilibrium along a straight line in the parameters to each of many cells at
 * once. It takes plain steps only, and fails on a path that needs more care. */
#ifndef TC_SWEEP_FAST_BATCHED_CONTINUATION_H
#define TC_SWEEP_FAST_BATCHED_CONTINUATION_H

#include "sweep/fast/lanes.h"
#include "sweep/plan.h"

typedef enum tc_path_status {
    TC_PATH_ACTIVE,
    TC_PATH_COMPLETE,
    TC_PATH_BRANCH_ENDS, /* at a fold or a pole, short of the cell */
    TC_PATH_FAILED,      /* the general continuation must decide */
} tc_path_status;

/* Scratch memory for one thread. */
typedef struct tc_batched_continuation {
    tc_lanes *targets; /* the caller fills in the parameters that move */
    tc_lanes *state;   /* the result */
    tc_path_status paths[TC_LANES];

    const tc_plan *plan;
    tc_lanes *inputs;
    tc_lane_tape steady;
    tc_lanes *rows;  /* the Jacobian, then -f and -df/ds; after a solve, the step and slope */
    tc_lanes *slope; /* dx/ds at `state`, where s goes from 0 to 1 */
    tc_lanes *regular_slope;     /* the same, before the steps became short */
    tc_lanes *weights;           /* 1 / the size of each equation */
    tc_lanes *inverse_scale;     /* 1 / the change in a state that alters an equation by its size */
    tc_lanes s, next_s;          /* the ends of the step in hand */
    tc_lanes step_length, speed; /* the speed is the largest scaled component of the slope */

    const tc_node **functions; /* the steps of `steady` that have features, and read a state */
    int function_count;
    tc_lanes *arguments; /* theirs, at `state` */
} tc_batched_continuation;

/* Lives in the arena; NULL if memory is short. */
tc_batched_continuation *tc_batched_continuation_new(const tc_plan *plan, tc_arena *arena);

/* Continues the first `count` lanes from x at `parameters`. Leaves `inputs` at the targets and
 * their equilibria. */
void tc_batched_follow(tc_batched_continuation *continuation, const double *parameters,
                       const double *x, int count);

/* Continues each lane whose path is complete, from its `state` to new targets. */
void tc_batched_follow_on(tc_batched_continuation *continuation);

/* Puts all the lanes on one branch: that through x at `parameters`, where parameter `moving` has
 * grown by each of the `offsets`, which rise from 0. `slope` is a guess at the tangent there.
 * Returns how many lanes, from the first, have reached the branch, and have a `state`, `slope` and
 * `inputs`.
 */
int tc_batched_sample(tc_batched_continuation *continuation, const double *parameters,
                      const double *x, const double *slope, int moving, const tc_lanes *offsets);

/* Copies the `state` of one lane into x. */
static inline void tc_batched_state(const tc_batched_continuation *continuation, int lane,
                                    double *x)
{
    for (int j = 0; j < continuation->plan->model->states; j++)
        x[j] = continuation->state[j].at[lane];
}

/* The states among the `inputs`: the point that is being corrected. */
static inline tc_lanes *tc_batched_point(const tc_batched_continuation *continuation)
{
    return continuation->inputs + continuation->plan->model->first_argument;
}

/* Finds Newton's correction at the `inputs`, and returns its largest component in the states' own
 * scales. Where deflated[j] is 1, equation j is divided by state j, which keeps the iteration from
 * the equilibria that lack that state. */
tc_lanes tc_batched_solve(tc_batched_continuation *continuation, const tc_lanes *deflated);

static inline const double *tc_batched_correction(const tc_batched_continuation *continuation,
                                                  int state)
{
    int n = continuation->plan->model->states;
    return continuation->rows[state * (n + 2) + n].at;
}

#endif
