/* Running a tape on balls. A finite output holds the true value at every point of the inputs. */
#ifndef TC_PROOF_BALL_TAPE_H
#define TC_PROOF_BALL_TAPE_H

#include "proof/ball.h"

typedef struct tc_ball_tape {
    const tc_tape *tape;
    tc_balls *balls;
    acb_ptr registers;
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
