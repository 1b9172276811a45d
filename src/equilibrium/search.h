/* Looking for all the equilibria in a box. The search is seeded, so it repeats; it is thorough, but
 * it cannot prove that it found them all. */
#ifndef TC_EQUILIBRIUM_SEARCH_H
#define TC_EQUILIBRIUM_SEARCH_H

#include "equilibrium/steady.h"

typedef struct tc_equilibrium {
    double *state;
    bool singular; /* its Jacobian is: it is degenerate, or not isolated */
    bool saddle;   /* det(-J) < 0, so it has a positive real root whatever the delays */
    int unstable;  /* these two are -1 until tc_equilibria_classify knows them */
    int on_axis;
} tc_equilibrium;

typedef struct tc_equilibria {
    tc_equilibrium *items;
    int count, capacity;
    bool partial; /* there are more than are listed: a continuum, or very many */
} tc_equilibria;

/* lower[j] <= x[j] <= upper[j]; either may be infinite. */
typedef struct tc_box {
    double *lower, *upper;
} tc_box;

/* The box [lower, infinity) in every state. A search checks the arena before it uses one. */
tc_box tc_box_new(int states, double lower, tc_arena *arena);

/* Adds them to the list, which starts as {0}, in lexicographic order. `hint`, if given, is one more
 * starting point. */
tc_status tc_equilibria_search(tc_steady *work, const double *parameters, tc_box box,
                               const double *hint, tc_equilibria *found, tc_arena *arena);

/* Adds the solution x, in order, unless it is known, outside the box, or only a place where f has
 * underflowed or levelled off. May tidy x. Failure shows in the arena. */
void tc_equilibria_collect(tc_steady *work, const double *parameters, tc_box box, double *x,
                           tc_equilibria *found, tc_arena *arena);

/* A way towards an equilibrium from many decades off. */
typedef struct tc_log_newton tc_log_newton;
tc_log_newton *tc_log_newton_new(const tc_model *model, tc_arena *arena);

/* Moves the non-zero components of x, keeping their signs, until their equations nearly balance.
 * Returns false if they never do. */
bool tc_log_newton_solve(tc_log_newton *work, const double *parameters, double *x);

#endif
