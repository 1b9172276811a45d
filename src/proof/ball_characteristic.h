/* The characteristic matrix on the imaginary axis, Delta(i omega) = i omega I - sum Mk gk(i omega),
 * enclosed over a segment of the branch. */
#ifndef TC_PROOF_BALL_CHARACTERISTIC_H
#define TC_PROOF_BALL_CHARACTERISTIC_H

#include "proof/branch_segment.h"

/* For every_delay.c: a delay whose multiple is not 0 has the phase omega offset + multiple angle.
 */
typedef struct tc_free_phase {
    arb_ptr multiples, offsets; /* for each term */
    arb_ptr angle;
} tc_free_phase;

typedef struct tc_ball_delta {
    tc_segment *segment;
    tc_regularity *regularity; /* the segment's */
    tc_free_phase *phase;      /* or NULL */
    acb_ptr transfers;         /* gk(i omega), or the centres of discs that hold them */

    mag_ptr radii;       /* of those discs */
    double *band_shares; /* the share of each radius that the band's width causes */
    acb_ptr summand, factor;
    arb_ptr band, frequency, quotient;
    mag_ptr product;
    double *by_frequency, *by_parameter; /* the shares of E that each width causes */
    double *vectors;
} tc_ball_delta;

/* Failure shows in the arena of the segment's balls. */
tc_ball_delta tc_ball_delta_new(tc_segment *segment);

/* Sets `transfers`, and regularity->matrix to Delta(i omega). */
void tc_ball_delta_evaluate(tc_ball_delta *delta, const tc_ball_system *linear, const arb_t omega);

/* Proves Delta(i omega) regular for omega in the band, all over the segment. Then the regularity
 * test bounds the change in arg det Delta there. */
bool tc_ball_delta_is_regular(tc_ball_delta *delta, tc_interval band);

/* After that has failed, says whether the band adds more to E than the segment does, and so is the
 * one to bisect. No proof rests on the answer. */
bool tc_ball_delta_band_dominates(tc_ball_delta *delta);

/* Proves Delta(lambda) regular for Re lambda >= 0 and |lambda| >= radius, all over the segment,
 * given valid lags. Then the regularity test bounds arg det(Delta / lambda) there. */
bool tc_ball_delta_is_regular_beyond(tc_ball_delta *delta, double radius);

/* For a segment of next to no length, with valid lags: the number of roots to the right of
 * the axis, with the proof that none is on it; or -1. No such root lies beyond *radius. */
int tc_winding_count(tc_ball_delta *delta, double *radius);

/* After that count, with its radius: proves that no root is on the axis at any value of the
 * parameter, which must move nothing but delays. */
bool tc_no_delay_reaches_axis(tc_ball_delta *delta, double radius);

#endif
