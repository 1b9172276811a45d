/* Maxima with hysteresis: the highest point of a rise is a maximum once the state has fallen
 * clearly below it. The points are the extremes of each step's quartic. So a maximum is found
 * within a step, on a corner or on a plateau alike, and the errors of the steps make none. */
#include "simulation/attractor/maxima.h"

#include <assert.h>

static void visit(tc_maxima *m, tc_extremum point, double noise)
{
    m->size = tc_max(m->size, fabs(point.value));
    double advance = (m->rising ? 1 : -1) * (point.value - m->candidate.value);
    bool turns = m->started && -advance > noise * m->size;
    if (turns && m->rising)
        m->ring[m->count++ % TC_KEPT_MAXIMA] = m->candidate;
    if (turns || advance > 0 || !m->started)
        m->candidate = point;
    m->rising ^= turns;
    m->started = true;
}

void tc_maxima_step(tc_maxima *maxima, const tc_piece *piece, int component, double noise)
{
    tc_extent extent = tc_extent_empty();
    tc_piece_extent(piece, component, piece->start, tc_piece_end(piece), &extent);
    tc_extremum low = {extent.min_time, extent.min};
    tc_extremum high = {extent.max_time, extent.max};
    visit(maxima, low.time < high.time ? low : high, noise);
    visit(maxima, low.time < high.time ? high : low, noise);
}

tc_extremum tc_maxima_at(const tc_maxima *maxima, int back)
{
    assert(back >= 0 && back < tc_maxima_kept(maxima));
    return maxima->ring[(maxima->count - 1 - back) % TC_KEPT_MAXIMA];
}

/* The last one recurs a period earlier, but only to within an error. So the nearest is taken for
 * it.
 */
int tc_maxima_in_period(const tc_maxima *maxima, double period)
{
    int kept = tc_maxima_kept(maxima);
    for (int back = 1; back < kept; back++) {
        double start = tc_maxima_at(maxima, 0).time - period;
        double overshoot = start - tc_maxima_at(maxima, back).time;
        if (overshoot >= 0)
            return back - (back > 1 && tc_maxima_at(maxima, back - 1).time - start < overshoot);
    }
    return kept;
}
