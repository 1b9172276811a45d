/* The characteristic matrix of a stretch on the imaginary axis, Delta(i omega). */
#ifndef TC_PROOF_AXIS_H
#define TC_PROOF_AXIS_H

#include "proof/stretch.h"

typedef struct tc_axis {
    tc_stretch *stretch;
    tc_majorant *majorant; /* the stretch's */
    acb_ptr phases;        /* exp(-i omega dk) */

    mag_ptr spreads; /* how far each phase may be from its entry in `phases` */
    acb_ptr part, factor;
    arb_ptr band, frequency, angle;
    mag_ptr product;
    double *by_frequency, *by_parameter; /* the shares of E that each width causes */
    double *vectors;
} tc_axis;

/* Failure shows in the arena of the stretch's balls. */
tc_axis tc_axis_new(tc_stretch *stretch);

/* Sets `phases`, and the majorant's matrix to Delta(i omega). */
void tc_axis_evaluate(tc_axis *axis, const tc_ball_system *system, const arb_t omega);

/* Proves Delta(i omega) regular for omega in the band, all over the stretch. Then the majorant
 * bounds the turn of det Delta there. */
bool tc_axis_is_clear(tc_axis *axis, tc_interval band);

/* After that has failed: whether to halve the band, rather than the stretch. Only advice. */
bool tc_axis_blames_band(tc_axis *axis);

/* Proves Delta(lambda) regular for Re lambda >= 0 and |lambda| >= radius, all over the stretch,
 * given that no delay is negative. Then the majorant bounds arg det(Delta / lambda) there. */
bool tc_axis_is_clear_beyond(tc_axis *axis, double radius);

#endif
