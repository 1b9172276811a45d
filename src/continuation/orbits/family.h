/* A family of periodic orbits, as a problem for the continuer. */
#ifndef TC_CONTINUATION_ORBITS_FAMILY_H
#define TC_CONTINUATION_ORBITS_FAMILY_H

#include "continuation/orbits/floquet.h"
#include "continuation/orbits/orbits.h"
#include "hopf/tracking.h"

/* An orbit at a period doubling, where another branch may start. */
typedef struct tc_doubling {
    tc_mesh mesh;
    double *u;
    int depth;
    bool used; /* a doubled branch starts or ends here */
} tc_doubling;

typedef struct tc_family {
    tc_continuer continuer;
    tc_collocation orbit;
    tc_collocation finer; /* of the next degree, to measure the error */
    tc_mesh spare_mesh;
    double *spare;
    int spare_capacity;

    const tc_orbit_options *options;
    tc_context *context;
    tc_path path;
    tc_root_sample hopf; /* at the start or the end of a branch */
    tc_normal_form form; /* there */
    tc_branch *branch;
    int first; /* the index of this step's first point */

    tc_multipliers here, next, trial;
    double error;                      /* of the orbit that was examined last */
    double rounding;                   /* the part of that which rounding makes */
    int refusals;                      /* of steps in a row, for their error */
    double parameter_rate;             /* its change in the last step, over that of log(period) */
    int stalls;                        /* steps in a row in which only the period has moved */
    double amplitude;                  /* the largest on this branch */
    double fold_amplitude;             /* at the last fold */
    int growing_folds;                 /* in a row, each with a larger orbit than the last */
    double *first_scale, *first_level; /* of each y, at the Hopf point */

    tc_doubling *doublings;
    int doubling_count, doubling_capacity;
} tc_family;

/* ---- Accuracy: refine.c ---- */

/* Sets the scales, the phase and the border for `here`. */
void tc_family_set_border(tc_family *family);

/* Makes room for the mesh of family->orbit. */
tc_status tc_family_fit(tc_family *family);

/* Sets family->error to the change that the next degree would make to an orbit, and
 * family->rounding. The orbit is the last that was corrected. */
tc_status tc_family_measure(tc_family *family, const tc_point *point);

/* The error to keep to: no mesh can do better than rounding. */
static inline double tc_family_tolerance(const tc_family *family)
{
    return tc_max(family->options->tolerance, 20 * family->rounding);
}

/* Gives `here` a better mesh, if family->error or the shape of the orbit calls for one. */
tc_status tc_family_refine(tc_family *family);

/* ---- What lies on a step: cycles.c ---- */

tc_status tc_family_multipliers(tc_family *family, const tc_point *point, tc_multipliers *found);

/* Adds an orbit to the branch, in its place on the current step. */
tc_status tc_family_record(tc_family *family, const tc_point *point, const tc_multipliers *found,
                           tc_special special);

/* Locates and records the special points of the step, and the orbits that the user asked for. */
tc_status tc_family_find_special(tc_family *family);

/* ---- Logarithms: coordinates.c ---- */

/* Chooses the y for orbits round family->hopf, and turns family->first_scale, which holds the
 * scales of the states, into theirs. */
void tc_family_choose_coordinates(tc_family *family);

/* ---- Where a branch starts and ends: orbit_start.c ---- */

/* Records the Hopf point near this one, and finds a small orbit beside it as `here`. */
tc_status tc_family_leave_hopf(tc_family *family, const tc_branch_point *hopf);

/* Records the Hopf point near the small orbit `here`. */
tc_status tc_family_reach_hopf(tc_family *family);

/* Finds an orbit of twice the period as `here`. */
tc_status tc_family_leave_doubling(tc_family *family, const tc_doubling *doubling);

#endif
