/* The equations of a periodic orbit: y'(s) = T F(y(s), y(s - d/T), ...; p) at the Radau points of a
 * mesh. Unlike Gauss points, those damp a stiff perturbation, and so add no false multipliers.
 *
 * y is x or, for a state that cannot reach a lower bound, log(x - bound): a population may fall
 * through hundreds of decades and still set the period. The unknowns are p, T and y. Equation 1
 * fixes the phase. */
#ifndef TC_CONTINUATION_ORBITS_COLLOCATION_H
#define TC_CONTINUATION_ORBITS_COLLOCATION_H

#include "continuation/orbits/mesh.h"
#include "continuation/orbits/sparse.h"
#include "model/model.h"

enum { TC_PERIOD = 1, TC_PROFILE = 2 }; /* where they stand in u */

typedef struct tc_coordinates {
    bool *logarithmic;
    double *bound; /* under each logarithm; mostly zero */
    double *scale; /* of each y */
} tc_coordinates;

typedef struct tc_collocation {
    const tc_model *model;
    int parameter;
    tc_coordinates coordinates;
    tc_mesh mesh;
    tc_sparse matrix;
    double *phase; /* its row of the Jacobian */

    /* The linearization at each point, as of the last tc_collocation_linearize. */
    tc_location *places; /* for each term */
    double *gains;       /* d(T F)/dy for each entry, then what a logarithm adds to the diagonal */
    double *by_parameter, *by_period;
    int fastest;     /* the interval at whose start all the arguments of f move fastest */
    bool underflows; /* it failed, as a state came too near its bound to be told from it */
    int phase_capacity, place_capacity, gain_capacity, parameter_capacity, period_capacity;

    double *inputs, *registers, *varied, *delays, *delay_rates, *slopes;
    int *by_row, *row_starts; /* the entries, sorted by row */
} tc_collocation;

/* Lives in the arena, but its matrix must be released. The coordinates' arrays are not copied. */
tc_status tc_collocation_init(tc_collocation *c, const tc_model *model, const double *parameters,
                              int parameter, int degree, tc_coordinates coordinates,
                              tc_arena *arena);

/* Makes room for the mesh, after that has changed. */
tc_status tc_collocation_fit(tc_collocation *c);

static inline int tc_collocation_size(const tc_collocation *c)
{
    return TC_PROFILE + tc_mesh_points(&c->mesh) * c->model->states;
}

static inline double tc_coordinates_state(tc_coordinates coordinates, int j, double y)
{
    return coordinates.logarithmic[j] ? coordinates.bound[j] + exp(y) : y;
}

/* Sets the scales and weights of T and y, and forbids a shift along u. Takes such a shift out of
 * the tangent. */
void tc_collocation_set_phase(tc_collocation *c, const double *u, double *tangent, double *scale,
                              double *weight);

tc_status tc_collocation_residual(tc_collocation *c, const double *u, double *f);
tc_status tc_collocation_linearize(tc_collocation *c, const double *u);

/* Linearizes, and factors c->matrix. */
tc_status tc_collocation_factor(tc_collocation *c, const double *u, const double *border,
                                const double *scale);

#endif
