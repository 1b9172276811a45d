/* The latest local maxima of one state of a run. */
#ifndef TC_SIMULATION_ATTRACTOR_MAXIMA_H
#define TC_SIMULATION_ATTRACTOR_MAXIMA_H

#include "simulation/equations/past.h"

enum { TC_KEPT_MAXIMA = 1024 };

typedef struct tc_extremum {
    double time, value;
} tc_extremum;

/* Starts as {0}. */
typedef struct tc_maxima {
    bool started, rising;
    tc_extremum candidate; /* the highest point of this rise, or the lowest of this fall */
    double size;           /* the largest absolute value so far */
    long count;            /* all that were ever found */
    tc_extremum ring[TC_KEPT_MAXIMA];
} tc_maxima;

/* Takes the next step. A turn by less than `noise` times the size of the state does not count. */
void tc_maxima_step(tc_maxima *maxima, const tc_piece *piece, int component, double noise);

static inline int tc_maxima_kept(const tc_maxima *maxima)
{
    return maxima->count < TC_KEPT_MAXIMA ? (int)maxima->count : TC_KEPT_MAXIMA;
}

/* They are counted back from the last, which is 0. */
tc_extremum tc_maxima_at(const tc_maxima *maxima, int back);

/* How many of the last ones make up one period. */
int tc_maxima_in_period(const tc_maxima *maxima, double period);

#endif
