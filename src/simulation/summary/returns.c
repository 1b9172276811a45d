/* The returns to the section, in a ring that keeps the latest. */
#include "simulation/summary/returns.h"

#include <assert.h>

void tc_returns_restart(tc_returns *r, tc_poincare_section section)
{
    r->section = section;
    r->count = 0;
    for (int i = 0; i < r->states; i++)
        r->open[i] = tc_range_empty();
}

tc_status tc_returns_add(tc_returns *r, const tc_piece *piece, double time)
{
    int slot = (int)(r->count % TC_MOST_RETURNS);
    if (!TC_RESERVE(r->arena, r->times, r->time_capacity, slot + 1) ||
        !TC_RESERVE(r->arena, r->loops, r->loop_capacity, (slot + 1) * r->states))
        return TC_NO_MEMORY;
    r->times[slot] = time;
    for (int i = 0; i < r->states; i++) {
        r->loops[slot * r->states + i] = (tc_loop){r->open[i], tc_piece_value(piece, i, time)};
        r->open[i] = tc_range_empty();
    }
    r->count++;
    return TC_OK;
}

int tc_returns_loops(const tc_returns *r)
{
    return (r->count < TC_MOST_RETURNS ? (int)r->count : TC_MOST_RETURNS) - 1;
}

static int slot_of(const tc_returns *r, int back)
{
    assert(back >= 0 && back <= tc_returns_loops(r));
    return (int)((r->count - 1 - back) % TC_MOST_RETURNS);
}

static tc_loop loop_of(const tc_returns *r, int state, int back)
{
    return r->loops[slot_of(r, back) * r->states + state];
}

double tc_returns_time(const tc_returns *r, int back)
{
    return r->times[slot_of(r, back)];
}

tc_range tc_returns_range(const tc_returns *r, int state, int back, int count)
{
    tc_range range = tc_range_empty();
    for (int k = back; k < back + count; k++)
        range = tc_range_join(range, loop_of(r, state, k).range);
    return range;
}

double tc_returns_mismatch(const tc_returns *r, int state, int count, int back, double enough)
{
    double worst = 0;
    for (int k = 0; k < count && worst <= enough; k++) {
        tc_loop late = loop_of(r, state, k);
        tc_loop early = loop_of(r, state, k + back);
        worst = tc_max(worst, fabs(late.end - early.end));
        worst = tc_max(worst, fabs(late.range.min - early.range.min));
        worst = tc_max(worst, fabs(late.range.max - early.range.max));
    }
    return worst;
}
