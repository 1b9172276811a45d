/* Arb's balls, their memory and their tapes. A ball that is not finite stands for "unknown". */
#ifndef TC_PROOF_BALL_H
#define TC_PROOF_BALL_H

#include <assert.h>

#include "operator/ball_operator.h"

#ifdef TC_ARB_IN_FLINT
#include <flint/acb_mat.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_mat.h>
#else
#include <acb_mat.h>
#include <arb_hypgeom.h>
#include <arb_mat.h>
#endif

#include "model/terms.h"
#include "proof/certify.h"

/* Bits. The lower precision serves where the balls are wide anyway. */
enum { TC_PRECISION = 128, TC_LOW_PRECISION = 64 };

/* The balls of one proof, cleared all at once, and its account of work. Failure to allocate shows
 * in the arena. */
typedef struct tc_balls {
    tc_arena arena;
    struct tc_ball_block *blocks;
    double work_left; /* in multiplications, roughly: unlike time, the same on every run */
} tc_balls;

/* Vectors of exact zeros, or NULL. */
arb_ptr tc_balls_real(tc_balls *balls, int count);
acb_ptr tc_balls_complex(tc_balls *balls, int count);
mag_ptr tc_balls_magnitudes(tc_balls *balls, int count);

/* Frees them, and the caches that Arb keeps for this thread. */
void tc_balls_release(tc_balls *balls);

typedef struct tc_interval {
    double lower, upper;
} tc_interval;

static inline double tc_interval_middle(tc_interval interval)
{
    return interval.lower + (interval.upper - interval.lower) / 2;
}

/* The least width that is still bisected: relative to the ends, and near zero. */
static const double TC_NARROWEST = 1e-13, TC_NARROWEST_AT_ZERO = 1e-250;

/* Whether doubles can still tell its halves apart, with some bits to spare. */
static inline bool tc_interval_divisible(tc_interval interval)
{
    double size = tc_max(fabs(interval.lower), fabs(interval.upper));
    return interval.upper - interval.lower > tc_max(TC_NARROWEST * size, TC_NARROWEST_AT_ZERO);
}

/* Both round outward, so the result holds the argument. */
void tc_ball_from_interval(arb_t ball, tc_interval interval);
tc_interval tc_ball_interval(const arb_t ball);

/* With decimals of that many digits, at most 30. Unknown if the ball is not finite. */
tc_enclosure tc_ball_enclosure(const arb_t ball, int digits);

/* A tape that runs on balls. A finite output holds the true value at every point of the inputs. */
typedef struct tc_ball_tape {
    const tc_tape *tape;
    tc_balls *balls;
    acb_ptr registers;
    acb_srcptr multipliers; /* for steps of TC_OP_OPERATOR, as in tc_tape_run_complex; or NULL */
} tc_ball_tape;

/* Encloses the constants as they were typed. Failure shows in the arena of `balls`. */
tc_ball_tape tc_ball_tape_new(const tc_tape *tape, tc_balls *balls);

/* Only directions may be complex. False if some output is unknown: a function has met the edge of
 * its domain, or a divisor holds zero. */
bool tc_ball_tape_run(tc_ball_tape *run, acb_srcptr inputs);

static inline acb_srcptr tc_ball_tape_output(const tc_ball_tape *run, int index)
{
    return run->registers + run->tape->outputs[index];
}

/* Encloses a constant expression such as "1/70". The ball is unknown if there is no such number. */
void tc_ball_from_text(arb_t ball, const char *text, tc_balls *balls);

#endif
