/* A stability chart: all the curves in a box of two parameters on which a root lies on the
 * imaginary axis, and the regions between them. */
#ifndef TC_CONTINUATION_CHART_CHART_H
#define TC_CONTINUATION_CHART_CHART_H

#include "continuation/chart/sampler.h"
#include "continuation/continuer.h"

typedef struct tc_chart_region {
    tc_sample
        inside;    /* far from the curves; its count is -1 unless that holds for all the region */
    bool is_mixed; /* the counts in it differ, though no curve was found between them */
    double clearance; /* of that place from the curves, as a part of the box */
    int face;
} tc_chart_region;

/* A face that is too thin to hold a place clear of its curves is no region. */
typedef struct tc_chart {
    tc_arrangement arrangement;
    tc_chart_region *regions; /* by their counts, with the infeasible and the unknown last */
    int count;
    const tc_segment *limits; /* the boundaries that are no curves of bifurcations */
    int limit_count;
    int samples; /* whose counts were compared */
    bool base_is_feasible;
} tc_chart;

/* Adds the curves to the diagram, whose window has the box. `base` is the equilibrium at the
 * window's parameters. If it is interrupted, the diagram has the curves so far, and there are no
 * regions. */
tc_status tc_chart_find(tc_chart *chart, tc_diagram *diagram, const double *base,
                        tc_step_options stepping, tc_context *context);

#endif
