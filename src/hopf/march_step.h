/* One step of root tracking along a scan: try it, and keep it only if nothing is in doubt. */
#ifndef TC_HOPF_MARCH_STEP_H
#define TC_HOPF_MARCH_STEP_H

#include "hopf/locate.h"
#include "hopf/survey.h"

/* Scratch memory for one thread. */
typedef struct tc_march {
    tc_path path;
    tc_station here, next;
    tc_locator locator;
    tc_survey survey;
    tc_crossings *list;
    tc_crossings step; /* the crossings of one step, until it is accepted */
    double *scratch;
    bool feasible;       /* the equilibrium is, at `here` */
    double longest_step; /* that has been accepted */
    double first_step;   /* that was proposed */
    double wall;         /* where the branch is known to end, or NaN */
} tc_march;

/* Lives in the solver's arena; NULL if memory is short. */
tc_march *tc_march_new(tc_solver *solver);

/* The length beside which a step counts as short or as nothing. It comes from the parameter's size
 * and from the steps that the model has allowed, so a wider scan does not change it. */
double tc_march_span(const tc_march *march);

/* Over a step this short, the signs of a root at its two ends decide whether it has crossed. */
double tc_march_short_step(const tc_march *march);

/* Loads march->here, whose value and state are set, and finds its roots afresh. */
tc_status tc_march_restart(tc_march *march);

/* Tries the step to `value`, into march->next. TC_NO_CONVERGENCE if the equilibrium does not get
 * there, and TC_UNCERTAIN if the step is too long to judge. *factor says by how much to change the
 * length of the next try. */
tc_status tc_march_try(tc_march *march, double value, double *factor);

/* Adds the crossings of the step that was tried to the list, and moves on to its end. */
tc_status tc_march_accept(tc_march *march);

#endif
