/* Regions of a heat map, given by a level for each of its cells in the order of its values. A level
 * is infinite where only its sign is known, and NaN where not even that is. */
#ifndef TC_REPORT_FIGURE_CONTOUR_H
#define TC_REPORT_FIGURE_CONTOUR_H

#include "report/figure/figure.h"

/* Adds to `line` the curves that part the cells with a positive level from the others. */
void tc_contour_trace(const tc_panel *panel, const double *levels, tc_series *line);

/* Writes `text` in the widest part of the region where the level is positive, or where it is not,
 * unless that region is too narrow for it. */
void tc_contour_name_region(tc_panel *panel, const double *levels, bool positive, const char *text);

/* The value that lies `part` of the way from a to b along the axis. */
double tc_axis_between(const tc_figure_axis *axis, double a, double b, double part);

#endif
