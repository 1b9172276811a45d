/* The roots along a scan as figures, with the crossings and the stable intervals marked. */
#ifndef TC_REPORT_PLOTS_SCAN_FIGURE_H
#define TC_REPORT_PLOTS_SCAN_FIGURE_H

#include "hopf/crossings.h"
#include "report/figure/figure.h"
#include "spectrum/track.h"

/* Re lambda, with the rightmost root picked out. The track may be empty. */
void tc_scan_figure_rightmost(const tc_model *model, const tc_track *track,
                              const tc_crossings *crossings, tc_figure *figure);

/* Re lambda above Im lambda, with a colour for each branch. `crossings` may be NULL. */
void tc_scan_figure_branches(const tc_model *model, const tc_track *track,
                             const tc_crossings *crossings, tc_figure *figure);

#endif
