#ifndef TC_REPORT_VIEWS_EQUILIBRIA_H
#define TC_REPORT_VIEWS_EQUILIBRIA_H

#include "equilibrium/search.h"
#include "report/view.h"

typedef struct tc_equilibria_report {
    const tc_model *model;
    tc_equilibria equilibria;
} tc_equilibria_report;

extern const tc_view tc_equilibria_view;

#endif
