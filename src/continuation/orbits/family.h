/* A family of periodic orbits, as a problem for the continuer. With two free parameters, each of
 * its orbits is at a bifurcation. */
#ifndef TC_CONTINUATION_ORBITS_FAMILY_H
#define TC_CONTINUATION_ORBITS_FAMILY_H

#include "continuation/arc.h"
#include "continuation/orbits/collocation/condition.h"
#include "continuation/orbits/collocation/floquet.h"
#include "continuation/orbits/orbits.h"
#include "hopf/tracking.h"

/* An orbit from which a branch or a curve may start. */
typedef struct tc_kept_orbit {
    tc_branch_point point;
    tc_mesh mesh;
    double *u, *tangent;
    int doublings; /* of its branch */
    bool used;     /* the other branch that meets it is known */
} tc_kept_orbit;

typedef struct tc_family {
    tc_continuer continuer;
    tc_special bifurcation; /* that all its orbits are at, or TC_AT_REGULAR */
    tc_collocation orbit;
    tc_collocation finer; /* of the next degree, to measure the error */
    tc_condition equations, finer_equations;
    tc_mesh spare_mesh;
    double *spare;
    int spare_capacity;

    tc_orbit_options options;
    tc_context *context;
    tc_path path;
    tc_root_sample hopf; /* at the start or the end of a branch */
    tc_normal_form form; /* there */
    tc_branch *branch;
    int first;           /* the index of this step's first point */
    double origin_value; /* of the last parameter, where a branch may close; else NaN */
    int guard;           /* the one that is nearest to changing sides */

    tc_multipliers here, next, trial;
    double error;                      /* of the orbit that was examined last */
    double rounding;                   /* the part of that which rounding makes */
    int refusals;                      /* of steps in a row, for their error */
    double parameter_rate;             /* its change in the last step, over that of log(period) */
    int stalls;                        /* steps in a row in which only the period has moved */
    double amplitude;                  /* the largest on this branch */
    double fold_amplitude;             /* at the last fold */
    int growing_folds;                 /* in a row, each with a larger orbit than the last */
    double *first_scale, *first_level; /* of each y, at the start */

    tc_kept_orbit *kept; /* the special orbits since the last start */
    int kept_count, kept_capacity;
} tc_family;

static inline int tc_last_parameter(const tc_family *family)
{
    return family->continuer.window.count - 1;
}

/* ---- Following a branch: family.c ---- */

/* For the free parameters of the diagram. It must be released, even if this fails. */
tc_status tc_family_init(tc_family *family, const tc_diagram *diagram,
                         const tc_orbit_system *system, tc_special bifurcation, tc_arena *arena);
void tc_family_release(tc_family *family);

/* Follows family->branch on from `here`, and sets its end. `status` is that of the search for that
 * first orbit. Fails only for lack of memory, or when interrupted. */
tc_status tc_family_follow(tc_family *family, tc_status status);

/* The same in both directions, first against the tangent. */
tc_status tc_family_follow_both_ways(tc_family *family, tc_status status);

/* Copies a point with its mesh. */
tc_kept_orbit tc_family_keep(tc_family *family, const tc_point *point);

/* Makes such a copy `here`. */
tc_status tc_family_restore(tc_family *family, const tc_kept_orbit *kept);

/* ---- Where a branch ends: ends.c ---- */

/* The amplitude of an orbit is measured by y(s) - y(s + 1/2). It vanishes at a Hopf point, and
 * where a doubled branch meets its parent; beyond either the continuer would retrace the branch.
 * This is the scalar product of that difference for two orbits, in the first scales. */
double tc_amplitude_product(const tc_family *family, const double *u, const double *v);

/* Cuts the step short where a guard changes sides, or the angle of a torus point reaches 0 or pi.
 */
tc_status tc_family_respect_limits(tc_family *family);

/* Why the branch ends with the step that has just been recorded, if it does. `before` is the
 * amplitude at its start. Drops the points beyond a return to the origin. */
tc_end tc_family_detect_end(tc_family *family, double before);

/* The reason for a branch that the continuer gave up with `end`. */
tc_end tc_family_explain_end(const tc_family *family, tc_end end);

/* Whether two points of branches in that window have the same parameters, period and extremes. */
bool tc_is_same_orbit(const tc_window *window, int states, const tc_branch_point *a,
                      const tc_branch_point *b);

/* ---- Accuracy: refine.c ---- */

/* Sets the scales, the phase and the border for `here`. */
void tc_family_set_border(tc_family *family);

/* Corrects a prediction in `here`, within the plane across its tangent. */
tc_status tc_family_correct(tc_family *family);

/* Makes room for the mesh of family->orbit. */
tc_status tc_family_fit(tc_family *family);

/* Sets family->error to the change that the next degree would make to an orbit, and
 * family->rounding. The orbit is the last that was corrected. */
tc_status tc_family_measure(tc_family *family, const tc_point *point);

/* The error to keep to: no mesh can do better than rounding. */
static inline double tc_family_tolerance(const tc_family *family)
{
    return tc_max(family->options.tolerance, 20 * family->rounding);
}

/* Gives `here` a better mesh, if family->error or the shape of the orbit calls for one. */
tc_status tc_family_refine(tc_family *family);

/* ---- What lies on a step: cycles.c ---- */

tc_status tc_family_multipliers(tc_family *family, const tc_point *point, tc_multipliers *found);

/* Adds an orbit to the branch, in its place on the current step. */
tc_status tc_family_record(tc_family *family, const tc_point *point, const tc_multipliers *found,
                           tc_special special);

/* Locates and records the special points of the step, and the orbits at the wanted value and at
 * that of the origin. */
tc_status tc_family_find_special(tc_family *family);

/* ---- Logarithms and scales: coordinates.c ---- */

/* Where the orbits of a branch start. */
typedef struct tc_orbit_place {
    double value, omega;
    const double *state; /* the equilibrium, or the mean of a cycle */
    const double *least; /* of each state */
} tc_orbit_place;

/* Chooses the y of the states, and turns family->first_scale, which holds their scales, into those
 * of the y. The collocation has adopted an orbit at that place. */
void tc_family_choose_coordinates(tc_family *family, tc_orbit_place place);

/* Fills in the added variables of `here`, and gives them the first scales that suit an orbit so
 * many times larger. */
tc_status tc_family_complete(tc_family *family, double enlargement);

/* ---- The first orbit of a branch: orbit_start.c and switching.c ---- */

/* Records the Hopf point near this one, and finds a small orbit beside it as `here`. */
tc_status tc_family_leave_hopf(tc_family *family, const tc_branch_point *hopf);

/* Records the Hopf point near the small orbit `here`. */
tc_status tc_family_reach_hopf(tc_family *family);

/* Finds the orbit near a simulated cycle as `here`. Says why if there is none. */
tc_status tc_family_take_cycle(tc_family *family, const tc_simulated_cycle *cycle);

/* Finds an orbit of twice the period as `here`. */
tc_status tc_family_leave_doubling(tc_family *family, const tc_kept_orbit *doubling);

/* Finds an orbit of the other branch as `here`, on the side 1 or -1. */
tc_status tc_family_leave_branch_point(tc_family *family, const tc_kept_orbit *point, int side);

/* Makes a special orbit of `parent` the `here` of a family in two parameters. */
tc_status tc_family_take_bifurcation(tc_family *family, const tc_family *parent,
                                     const tc_kept_orbit *start);

#endif
