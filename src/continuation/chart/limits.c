/* Stability may also change where no root is on the axis: at a corner of the equations, where a
 * constraint is singular, or where the essential spectrum arrives. These limits have no defining
 * system. Their crossings of a lattice are found by bisection, and joined within each of its cells.
 */
#include "continuation/chart/regions.h"

enum { CELLS = 32, BISECTIONS = 26 };
static const double INSET =
    1.3e-7; /* of the lattice, since an operator may be undefined on an edge */
static const double NEAR_HALF = 0.493; /* since limits tend to lie at round values */

static const double ON_EDGE =
    1e-3; /* a limit that runs this near an edge of the box parts nothing */

static bool runs_along_edge(tc_place a, tc_place b)
{
    return tc_min(tc_max(a.x, b.x), tc_max(a.y, b.y)) < ON_EDGE ||
           tc_max(tc_min(a.x, b.x), tc_min(a.y, b.y)) > 1 - ON_EDGE;
}

static tc_place node(int column, int row)
{
    return (tc_place){INSET + (1 - 2.1 * INSET) * column / CELLS,
                      INSET + (1 - 2.1 * INSET) * row / CELLS};
}

static tc_place bisect(tc_sampler *sampler, tc_place low, tc_place high, tc_zone of_low)
{
    for (int k = 0; k < BISECTIONS; k++) {
        tc_place middle = {low.x + NEAR_HALF * (high.x - low.x),
                           low.y + NEAR_HALF * (high.y - low.y)};
        *(tc_sampler_zone(sampler, middle) == of_low ? &low : &high) = middle;
    }
    return low;
}

/* Each side is bisected from its lower left end, so that both its cells find the same place. */
static tc_status add_cell(tc_partition *p, const tc_zone *zones, int column, int row,
                          tc_arena *arena)
{
    static const int sides[][4] = {{0, 0, 1, 0}, {0, 0, 0, 1}, {1, 0, 1, 1}, {0, 1, 1, 1}};
    tc_place crossings[4];
    int count = 0;
    for (int k = 0; k < 4; k++) {
        const int *s = sides[k];
        tc_zone first = zones[column + s[0] + (CELLS + 1) * (row + s[1])];
        tc_zone second = zones[column + s[2] + (CELLS + 1) * (row + s[3])];
        if (first != second && first != TC_ZONE_UNKNOWN && second != TC_ZONE_UNKNOWN)
            crossings[count++] = bisect(p->sampler, node(column + s[0], row + s[1]),
                                        node(column + s[2], row + s[3]), first);
    }
    for (int k = 1; k < count; k++) {
        if (runs_along_edge(crossings[k - 1], crossings[k]))
            continue;
        if (!TC_RESERVE(arena, p->limits, p->limit_capacity, p->limit_count + 1))
            return TC_NO_MEMORY;
        p->limits[p->limit_count++] = (tc_segment){.from = crossings[k - 1], .to = crossings[k]};
    }
    return TC_OK;
}

tc_status tc_partition_find_limits(tc_partition *p, tc_arena *arena)
{
    const tc_model *model = p->sampler->solver->model;
    if (model->discrete && !model->has_corners)
        return TC_OK;
    tc_zone zones[(CELLS + 1) * (CELLS + 1)];
    for (int k = 0; k < (CELLS + 1) * (CELLS + 1); k++)
        zones[k] = tc_sampler_zone(p->sampler, node(k % (CELLS + 1), k / (CELLS + 1)));
    for (int k = 0; k < CELLS * CELLS; k++)
        TC_TRY(add_cell(p, zones, k % CELLS, k / CELLS, arena));
    return TC_OK;
}
