/* The faces between the curves of a diagram, and the samples that lie in each. */
#ifndef TC_CONTINUATION_CHART_REGIONS_H
#define TC_CONTINUATION_CHART_REGIONS_H

#include "continuation/chart/chart.h"

typedef struct tc_placed_sample {
    tc_sample sample;
    int face; /* -1 if it is too near a curve to tell */
    double clearance;
    bool is_scanned; /* the lines through it have been */
} tc_placed_sample;

/* Starts as {.sampler = ...}. Its owner releases the arena. */
typedef struct tc_partition {
    tc_sampler *sampler;
    tc_arena arena; /* of the arrangement, and of `best` */
    tc_arrangement arrangement;
    tc_placed_sample *samples;
    int count, capacity;
    tc_segment *limits;
    int limit_count, limit_capacity;
    int *best; /* for each face: the sample that speaks for it, or -1 */
} tc_partition;

/* Finds the boundaries between zones, as segments that live in the arena; see limits.c. */
tc_status tc_partition_find_limits(tc_partition *partition, tc_arena *arena);

/* Finds the faces anew, and gives each a sample if it has room for one. */
tc_status tc_partition_update(tc_partition *partition, const tc_diagram *diagram);

/* Takes one more sample, at the end of the list. See tc_sampler_take. */
tc_status tc_partition_sample(tc_partition *partition, tc_place place, bool matters);

/* Whether the sample and the best of its face both count, and have different known counts. */
bool tc_partition_disagrees(const tc_partition *partition, const tc_placed_sample *sample);

/* Fills in the chart, in its own arena. */
tc_status tc_partition_conclude(tc_partition *partition, tc_chart *chart, tc_arena *arena);

#endif
