#ifndef TC_REPORT_VIEWS_ROOTS_H
#define TC_REPORT_VIEWS_ROOTS_H

#include "report/view.h"
#include "spectrum/spectrum.h"

typedef struct tc_roots_report {
    const tc_model *model;
    const double *state;
    tc_stability stability;
    tc_roots roots; /* a multiple root is repeated */
} tc_roots_report;

extern const tc_view tc_roots_view;

#endif
