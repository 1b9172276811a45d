/* The range and the ticks of an axis, fitted to what a panel holds. */
#ifndef TC_REPORT_FIGURE_SCALE_H
#define TC_REPORT_FIGURE_SCALE_H

#include "report/figure/figure.h"

typedef struct tc_scale {
    double from, to; /* finite, from < to, and positive if logarithmic */
    bool logarithmic, whole;
    bool cut;     /* a colour bar that leaves out the extreme values */
    double step;  /* between ticks, if they are evenly spaced; else 0 */
    int decades;  /* between ticks at powers of ten; 0 for ticks at 1, 2, 5, 10, ... */
    int digits;   /* significant ones, to tell the ticks apart */
    int decimals; /* -1 if they are written with an exponent */
    int width;    /* of the widest, in characters */
} tc_scale;

/* z is the colour bar's, if the panel has a heat map. */
void tc_scales_fit(const tc_panel *panel, tc_scale *x, tc_scale *y, tc_scale *z);

/* Chooses at most about `most` ticks, and stretches a linear axis that would get only one. */
void tc_scale_divide(tc_scale *scale, double most);

/* 0 at the start of the axis and 1 at its end; not finite for a value that it cannot show. */
double tc_scale_fraction(const tc_scale *scale, double value);

#endif
