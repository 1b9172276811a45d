#ifndef TC_REPORT_EQUILIBRIA_H
#define TC_REPORT_EQUILIBRIA_H

#include "report/view.h"
#include "steady/search.h"

typedef struct tc_equilibria_report {
    const tc_model *model;
    tc_equilibria equilibria;
} tc_equilibria_report;

extern const tc_view tc_equilibria_view;

#endif
