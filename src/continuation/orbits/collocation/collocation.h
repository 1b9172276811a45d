/* The equations of a periodic orbit: those of system.h in the phase s = t / T, at the Radau points
 * of a mesh. Unlike Gauss points, those damp a stiff perturbation, and so add no false multipliers.
 *
 * y is a variable or, for a state that cannot reach a lower bound, log(x - bound): a population may
 * fall through hundreds of decades and still set the period. The unknowns u and their rows are
 *
 *     the free parameters, and any more that the caller has     rows that the caller gives
 *     a drift for each conserved total                          the value of that total
 *     T                                                         the phase condition
 *     y at each point                                           the equations there
 *
 * A drift is added to the equation that its total makes redundant, and vanishes on an orbit. */
#ifndef TC_CONTINUATION_ORBITS_COLLOCATION_COLLOCATION_H
#define TC_CONTINUATION_ORBITS_COLLOCATION_COLLOCATION_H

#include "continuation/orbits/collocation/kernel.h"
#include "continuation/orbits/collocation/sparse.h"
#include "continuation/orbits/collocation/system.h"

/* What the orbits of a branch have in common, on whatever mesh. */
typedef struct tc_coordinates {
    bool *logarithmic;
    double *bound;  /* under each logarithm; mostly zero */
    double *scale;  /* of each y */
    double *sides;  /* of each guard */
    double *totals; /* their values */
} tc_coordinates;

typedef struct tc_free_parameters {
    const double *values; /* of all the parameters */
    int count, indices[TC_MOST_FREE];
    int extra; /* unknowns that follow them in u, and enter no equation */
} tc_free_parameters;

/* A derivative of an equation in y. The column is point * variables + variable, with the point
 * counted on through other periods. */
typedef struct tc_coupling {
    int column;
    double value;
} tc_coupling;

/* An argument at one point: the slope of its y, and its derivatives in T and the parameters. */
typedef struct tc_argument_rates {
    double slope, by_period, by_parameter[TC_MOST_FREE];
} tc_argument_rates;

typedef struct tc_collocation {
    const tc_orbit_system *system;
    const tc_model *model;
    tc_free_parameters free;
    int drifts, period, profile; /* where they start in u */
    tc_coordinates coordinates;
    tc_mesh mesh;
    tc_sparse matrix;
    double *means; /* the rows of the totals and of the phase, one after the other */

    /* The equations at the points, as of the last tc_collocation_linearize. A column may be in a
     * row more than once. */
    tc_coupling *couplings;
    int *coupling_starts;
    double *by_scalars; /* for each row, its derivatives in the unknowns before the profile */
    int fastest;        /* the interval at whose start all the arguments move fastest */
    bool underflows;    /* it failed, as a state came too near its bound to be told from it */

    /* For each term. The kernels have been weighed for the unknowns in `weighed`. */
    tc_operands *operands;
    tc_periodic_kernel *kernels;
    tc_location *places;
    double weighed[TC_MOST_FREE + 1];

    double *slopes; /* of y at each point */
    double *inputs, *registers, *varied;
    tc_argument_rates *rates;
    bool in_equations[TC_MOST_FREE];
    int mean_capacity, coupling_capacity, start_capacity, scalar_capacity, slope_capacity;
} tc_collocation;

/* Lives in the arena, but its matrix must be released. The coordinates' arrays are not copied. */
tc_status tc_collocation_init(tc_collocation *c, const tc_orbit_system *system,
                              tc_free_parameters free, int degree, tc_coordinates coordinates,
                              tc_arena *arena);

/* Makes room for the mesh, after that has changed. */
tc_status tc_collocation_fit(tc_collocation *c);

/* The number of equations at the points. */
static inline int tc_collocation_rows(const tc_collocation *c)
{
    return tc_mesh_points(&c->mesh) * c->mesh.states;
}

static inline int tc_collocation_size(const tc_collocation *c)
{
    return c->profile + tc_collocation_rows(c);
}

/* Row number `row` of the Jacobian, which is that of a total or of the phase. */
static inline double *tc_collocation_mean_row(const tc_collocation *c, int row)
{
    return c->means + (row - c->drifts) * tc_collocation_size(c);
}

/* The index in u of a coupling's column. *periods gets the number of the period that it is in. */
static inline int tc_collocation_wrap(const tc_collocation *c, int column, int *periods)
{
    int rows = tc_collocation_rows(c);
    *periods = column >= 0 && column < rows ? 0 : (column - (column < 0) * (rows - 1)) / rows;
    return c->profile + column - *periods * rows;
}

static inline double tc_coordinates_state(tc_coordinates coordinates, int j, double y)
{
    return coordinates.logarithmic[j] ? coordinates.bound[j] + exp(y) : y;
}

/* Sets the scales and weights of all but the parameters, and forbids a shift along u. Takes such a
 * shift out of the tangent. */
void tc_collocation_set_phase(tc_collocation *c, const double *u, double *tangent, double *scale,
                              double *weight);

/* Fills f from the rows of the totals on. */
tc_status tc_collocation_residual(tc_collocation *c, const double *u, double *f);
tc_status tc_collocation_linearize(tc_collocation *c, const double *u);

/* Linearizes, and factors c->matrix. `borders` has the caller's rows. */
tc_status tc_collocation_factor(tc_collocation *c, const double *u, const double *const *borders,
                                const double *scale);

/* ---- arguments.c ---- */

/* Sets the parameters and c->operands alone. */
void tc_collocation_load_operands(tc_collocation *c, const double *u);

/* Prepares to read the orbit u. */
tc_status tc_collocation_load(tc_collocation *c, const double *u);

/* Sets the arguments at a point, with c->places and c->rates, and runs a tape on them. The points
 * must come in order. */
void tc_collocation_run(tc_collocation *c, const double *u, int point, const tc_tape *tape);

/* F never sees a state nearer to its bound than this, where the gap would be lost in rounding. */
static inline double tc_least_value(tc_coordinates coordinates, int j)
{
    double bound = coordinates.bound[j];
    double gap = tc_max(DBL_MIN / DBL_EPSILON, DBL_EPSILON * fabs(bound));
    return coordinates.logarithmic[j] ? bound + gap : -INFINITY;
}

/* Given the states in u, fills in the other variables and the drifts. With `adopt`, the sides and
 * the totals become those of this orbit. */
tc_status tc_collocation_complete(tc_collocation *c, double *u, bool adopt);

/* The least margin of any guard on the orbit, relative to that guard's size: it is negative once
 * one has changed sides. *which gets that guard. Infinite if there is none, and NaN on failure. */
double tc_collocation_margin(tc_collocation *c, const double *u, int *which);

#endif
