/* The results of branch, curve and orbits. */
#ifndef TC_REPORT_VIEWS_CONTINUATION_DIAGRAM_H
#define TC_REPORT_VIEWS_CONTINUATION_DIAGRAM_H

#include "continuation/diagram.h"
#include "report/view.h"

typedef struct tc_diagram_report {
    tc_branch_kind kind;            /* of the branches that were asked for */
    tc_diagram diagram;             /* those branches */
    tc_diagram equilibria;          /* from which they start */
    const tc_branch_point **wanted; /* the orbits at the value of --at */
    int wanted_count;
} tc_diagram_report;

extern const tc_view tc_diagram_view;

void tc_diagram_write_text(const void *report, FILE *out);
void tc_diagram_draw(const void *report, tc_figure *figure);

/* Parts of those: the model and the ranges, the summary of a branch, and curves in two parameters.
 */
void tc_diagram_write_heading(const tc_diagram *diagram, FILE *out);
void tc_diagram_write_branch(const tc_diagram *diagram, int index, FILE *out);
void tc_diagram_draw_plane(tc_panel *panel, const tc_diagram *diagram);

static inline const char *tc_diagram_parameter(const tc_diagram *diagram, int k)
{
    return diagram->model->parameter_names[diagram->window.ranges[k].parameter];
}

#endif
