#ifndef TC_REPORT_VIEWS_SENSITIVITY_H
#define TC_REPORT_VIEWS_SENSITIVITY_H

#include "hopf/sensitivity.h"
#include "report/view.h"

typedef struct tc_sensitivity_report {
    const tc_model *model;
    int scanned;
    tc_sensitivities list;
} tc_sensitivity_report;

extern const tc_view tc_sensitivity_view;

#endif
