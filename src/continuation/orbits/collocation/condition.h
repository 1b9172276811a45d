/* The equations of an orbit, together with the condition that it is at a bifurcation.
 *
 * Let A be the linearized equations, on perturbations with z(s + 1) = mu z(s). A is singular at a
 * period doubling (mu = -1) and at a torus point (mu = exp(i angle)). At a fold mu = 1, and A
 * includes the period and the phase condition. The condition is g = 0, where
 *
 *     A v + b g = 0,    c^H v = 1,
 *
 * with borders b and c near the null vectors. It takes the rows of u after the first: one for a
 * real g, and two for a complex one. The angle is the unknown after the two parameters. */
#ifndef TC_CONTINUATION_ORBITS_COLLOCATION_CONDITION_H
#define TC_CONTINUATION_ORBITS_COLLOCATION_CONDITION_H

#include "continuation/orbits/collocation/collocation.h"

typedef enum tc_condition_kind {
    TC_NO_CONDITION,
    TC_FOLD_CONDITION,
    TC_DOUBLING_CONDITION,
    TC_TORUS_CONDITION
} tc_condition_kind;

enum { TC_ANGLE = TC_MOST_FREE }; /* where it stands in u */

/* Its vectors are laid out as u is, with g in the place of the first parameter. */
typedef struct tc_condition {
    tc_collocation *orbit;
    tc_condition_kind kind;
    int parts;           /* the number of its rows */
    const double *scale; /* of u */
    tc_sparse matrix;
    bool has_vectors; /* `right` and `left` belong to this mesh */
    bool has_borders; /* clear it to have them renewed from those */

    tc_complex *right, *left, *row_border, *column_border;
    double *evaluated, *factored; /* the u of the last residual, and that of the last factors */
    double *filler[2], *free_directions[2], *moved, *packed, *packed_scale;
    tc_complex base, slopes[2]; /* w^H A v at `factored`, and dg along the free directions */

    tc_complex *complex_room;
    double *real_room;
    int complex_capacity, real_capacity;
} tc_condition;

/* Both its matrix and the orbit's must be released. */
tc_condition tc_condition_new(tc_collocation *orbit, tc_condition_kind kind);

/* Makes room for the orbit's mesh, after that has changed. */
tc_status tc_condition_fit(tc_condition *condition);

/* These are the three of tc_problem_type. With no condition, they are those of the orbit alone.
 * `scale` must last as long as the factors are used. */
tc_status tc_condition_residual(tc_condition *condition, const double *u, const double *scale,
                                double *f);
tc_status tc_condition_factor(tc_condition *condition, const double *u, const double *border,
                              const double *scale);
void tc_condition_solve(tc_condition *condition, double *b);

#endif
