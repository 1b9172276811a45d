/* The result of chart. */
#ifndef TC_REPORT_VIEWS_CONTINUATION_CHART_H
#define TC_REPORT_VIEWS_CONTINUATION_CHART_H

#include "continuation/chart/chart.h"
#include "report/views/continuation/diagram.h"

typedef struct tc_chart_report {
    tc_diagram_report curves;
    tc_chart chart;
} tc_chart_report;

extern const tc_view tc_chart_view;

void tc_chart_draw(const void *report, tc_figure *figure);

#endif
