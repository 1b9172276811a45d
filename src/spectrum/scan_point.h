/* The equilibrium and its rightmost roots at one value of a parameter, and the pairing of the roots
 * of two such scan points. */
#ifndef TC_SPECTRUM_SCAN_POINT_H
#define TC_SPECTRUM_SCAN_POINT_H

#include "spectrum/solver.h"

/* A path through parameter space along which one parameter moves. */
typedef struct tc_path {
    tc_solver *solver;
    int parameter;
    double *parameters, *previous, *direction;
    double branch_end; /* where the equilibrium stopped in the last advance; NaN if it arrived */
} tc_path;

typedef struct tc_scan_point {
    double value; /* of the parameter */
    double *state, *tangent;
    tc_linearization *system;
    double crowding; /* see tc_characteristic_crowding */
    tc_roots roots;
    double step_limit; /* set by whoever finds the roots: the longest step that they allow */
    int *partners;     /* for each root, its index in the other scan point, or -1 */
    int partner_capacity;
} tc_scan_point;

/* Both allocate from the solver's arena, and leave failure to show there. */
tc_path tc_path_new(tc_solver *solver);
tc_scan_point tc_scan_point_new(tc_solver *solver);

void tc_path_aim(tc_path *path, const double *parameters, int parameter);

/* Linearizes at point->value and point->state, and loads the solver's spectrum. */
tc_status tc_scan_point_load(tc_scan_point *point, tc_path *path);

/* Follows the equilibrium from `from` to `value`, and loads it. Leaves forecasts of the roots, for
 * tc_spectrum_find. TC_NO_CONVERGENCE if the branch ends first. */
tc_status tc_scan_point_advance(const tc_scan_point *from, double value, tc_scan_point *to,
                                tc_path *path);

/* The cubics through the states of a and b, a part u of the way between them. */
void tc_scan_points_interpolate(const tc_scan_point *a, const tc_scan_point *b, double u,
                                double *x);

/* Sets the partners of both: two roots are one if each is the other's best fit, and their rates
 * explain the way between them. */
tc_status tc_scan_points_pair(tc_scan_point *a, tc_scan_point *b, tc_arena *arena);

/* What the trapezoidal rule leaves unexplained of a root's move over a step h. */
static inline double tc_root_defect(const tc_root *a, const tc_root *b, double h)
{
    return tc_abs1(b->value - a->value - h * (a->rate + b->rate) / 2);
}

/* The longest step over which no root's factor exp(-lambda d) turns by more than `angle`. */
double tc_scan_point_phase_step(const tc_scan_point *point, double angle);

#endif
