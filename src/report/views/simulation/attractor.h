/* The orbit diagram. */
#ifndef TC_REPORT_VIEWS_SIMULATION_ATTRACTOR_H
#define TC_REPORT_VIEWS_SIMULATION_ATTRACTOR_H

#include "report/view.h"
#include "simulation/attractor/attractor.h"

typedef struct tc_attractor_report {
    const tc_model *model;
    tc_point_scan scan;
} tc_attractor_report;

extern const tc_view tc_attractor_view;

#endif
