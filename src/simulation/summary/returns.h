/* The returns of a run to a Poincare section: the times at which one state rises through a level.
 * A loop is the stretch between two returns. Loops are counted back from the last, which is 0. */
#ifndef TC_SIMULATION_SUMMARY_RETURNS_H
#define TC_SIMULATION_SUMMARY_RETURNS_H

#include "simulation/equations/past.h"

typedef struct tc_poincare_section {
    int state; /* -1 for no section */
    double level;
} tc_poincare_section;

typedef struct tc_range {
    double min, max;
} tc_range;

static inline tc_range tc_range_empty(void)
{
    return (tc_range){INFINITY, -INFINITY};
}

static inline tc_range tc_range_join(tc_range a, tc_range b)
{
    return (tc_range){tc_min(a.min, b.min), tc_max(a.max, b.max)};
}

static inline double tc_range_width(tc_range range)
{
    return range.max - range.min;
}

static inline double tc_range_middle(tc_range range)
{
    return range.min / 2 + range.max / 2;
}

/* The largest absolute value. */
static inline double tc_range_size(tc_range range)
{
    return tc_max(range.max, -range.min);
}

/* What one state did in a loop. */
typedef struct tc_loop {
    tc_range range;
    double end; /* its value at the return */
} tc_loop;

/* It keeps the last TC_MOST_RETURNS, however many steps and states they hold. */
enum { TC_MOST_RETURNS = 4096 };

/* Starts with its first three fields set, and a call of tc_returns_restart. */
typedef struct tc_returns {
    tc_arena *arena;
    int states;
    tc_range *open; /* of each state, since the last return */
    tc_poincare_section section;
    long count;
    double *times;  /* a ring */
    tc_loop *loops; /* a ring, with an entry for each state */
    int time_capacity, loop_capacity;
} tc_returns;

/* Forgets all returns, and takes another section. */
void tc_returns_restart(tc_returns *returns, tc_poincare_section section);

/* Ends the open loop at a time within the piece. */
tc_status tc_returns_add(tc_returns *returns, const tc_piece *piece, double time);

/* How many whole loops are kept; -1 before the first return. */
int tc_returns_loops(const tc_returns *returns);

/* When a loop ended, and so when the next began. */
double tc_returns_time(const tc_returns *returns, int back);

/* Of a state, over `count` loops of which number `back` is the latest. */
tc_range tc_returns_range(const tc_returns *returns, int state, int back, int count);

/* The largest difference in a state between the last `count` loops and those `back` loops earlier.
 * It may stop looking once that exceeds `enough`. */
double tc_returns_mismatch(const tc_returns *returns, int state, int count, int back,
                           double enough);

#endif
