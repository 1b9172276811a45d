#ifndef TC_REPORT_VIEWS_LINEARIZATION_H
#define TC_REPORT_VIEWS_LINEARIZATION_H

#include "equilibrium/linearize.h"
#include "report/view.h"

typedef struct tc_linearization_report {
    const double *state;
    const tc_linearization *system;
    const double *operands; /* of each term in turn */
    double *matrix;         /* scratch memory for one */
} tc_linearization_report;

extern const tc_view tc_linearization_view;

#endif
