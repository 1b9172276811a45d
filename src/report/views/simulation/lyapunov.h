#ifndef TC_REPORT_VIEWS_SIMULATION_LYAPUNOV_H
#define TC_REPORT_VIEWS_SIMULATION_LYAPUNOV_H

#include "report/view.h"
#include "simulation/lyapunov/lyapunov.h"

/* With no scan, scan.scan.parameter is -1 and there is one point. */
typedef struct tc_lyapunov_report {
    const tc_model *model;
    int most; /* exponents at any point */
    tc_lyapunov_scan scan;
} tc_lyapunov_report;

extern const tc_view tc_lyapunov_view;

#endif
