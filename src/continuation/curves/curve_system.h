/* The equations of a curve of equilibria, or of their bifurcations.
 *
 * With k = omega^2, write Delta(i omega) = E(k) + i omega O(k) and q = a + i omega b. Then
 *
 *     f = 0        E a - k O b = 0        O a + E b = 0
 *
 * stay regular as omega -> 0, where a and b become the Jordan chain of a Bogdanov-Takens point. A
 * fold or a Turing point has the first two with k = 0, and an equilibrium the first. The unknowns
 * are the parameters, x, a, b and k. One entry of a and of b is held fixed. With diffusion, Delta
 * is that of one mode. Branch points have a system of their own, in branch_point_system.c. */
#ifndef TC_CONTINUATION_CURVES_CURVE_SYSTEM_H
#define TC_CONTINUATION_CURVES_CURVE_SYSTEM_H

#include "continuation/continuer.h"
#include "continuation/curves/even_odd.h"

/* Kept as a logarithm, since it may overflow. */
typedef struct tc_log_determinant {
    int sign;
    double log;
} tc_log_determinant;

typedef struct tc_curve_system {
    tc_continuer *continuer;
    tc_steady *steady;
    tc_branch_kind kind;
    int mode;         /* in space */
    bool is_multiple; /* a symmetry gives the defining root several null vectors */
    int vectors;      /* the roots that define the curve: none, 0 itself, or +- i omega */
    int x, a, b, k;   /* where each starts in u */
    int held;         /* the entry of a and b */
    double *peaks;    /* the largest that each state has been, and then k */

    tc_linearization *system;
    tc_even_odd *transfers;
    double *matrix, *factors, *row_factors, *left, *direction, *shifted, *sides;
    int *pivots;
    bool singular;
    tc_log_determinant determinant; /* of the last matrix factored */

    /* For a curve of branch points. */
    double across[2];  /* v, in units of the parameters' scales */
    double defect;     /* the part of (df/dp) v along w, at `here` */
    double *slant;     /* v and y */
    double *unfolding; /* w */
    double *row_sizes;
} tc_curve_system;

/* Sizes the continuer, and allocates from its arena. */
tc_status tc_curve_system_init(tc_curve_system *curve, tc_continuer *continuer, tc_branch_kind kind,
                               int mode);

/* Evaluates cs->steady and the linearization at u, and returns whether they are finite. Unlike
 * tc_linearize it allows a negative delay, so that a step can straddle zero. */
bool tc_curve_system_evaluate(tc_curve_system *curve, const double *u, tc_linearization *system);

/* After that: the rate of f as the parameters and the states move as in the vector `along`. */
const double *tc_curve_system_f_rate(tc_curve_system *curve, const double *along);

/* Sets one column of curve->matrix, below the rows of f, by central differences. Spoils the
 * evaluation. */
tc_status tc_curve_system_difference(tc_curve_system *curve, const double *u, int unknown);

/* Equilibrates curve->matrix, given the scales of its columns, and factors a copy. The determinant
 * is that of the matrix with its rows as they were. */
void tc_curve_system_factor_matrix(tc_curve_system *curve, int size, const double *scales);

/* Keeps the totals that the model conserves, if any, at their values at the point u from now on. */
void tc_curve_system_hold_totals(tc_curve_system *curve, const double *u);

/* Functions of a tc_problem_type, for a problem that begins with a tc_curve_system.
 */
tc_status tc_curve_system_residual(void *curve, const double *u, double *f);
tc_status tc_curve_system_factor(void *curve, const double *u, const double *border);
void tc_curve_system_solve(void *curve, double *b);
double tc_curve_system_margin(void *curve, const double *u, int term);

/* Sets the continuer's scales for `here`, and normalizes its vectors. */
tc_status tc_curve_system_rescale(tc_curve_system *curve);

/* After an evaluation: the size of the linear terms of each equation, when the states move by their
 * scales. It stays apart from zero where those terms cancel, as at a branch point. */
void tc_curve_system_row_sizes(const tc_curve_system *curve, double *sizes);

/* The continuer is accurate against the scales, which leaves no digit of a state far below its own.
 * This solves again for such states, to their own precision. Spoils continuer->f. */
tc_status tc_curve_system_polish(tc_curve_system *curve, tc_point *point);

/* The linearization at a point, with its rates along the tangent. */
tc_status tc_curve_system_linearize(tc_curve_system *curve, const tc_point *point,
                                    tc_linearization *system);

/* det Delta(0) of a mode at u, which changes sign with a real root. On a curve where that is zero,
 * a multiple of its slope in lambda. */
tc_log_determinant tc_curve_system_zero_root(tc_curve_system *curve, const double *u, int mode);

/* The determinant of the constraints' derivatives in the states that they determine. Where it
 * changes sign, a real root passes through infinity. */
tc_log_determinant tc_curve_system_constraints(tc_curve_system *curve, const double *u);

static inline double tc_curve_system_omega(const tc_curve_system *curve, const double *u)
{
    return curve->vectors == 2 ? sqrt(tc_max(u[curve->k], 0)) : 0;
}

/* ---- The parts that differ for a curve of branch points: branch_point_system.c ---- */

void tc_branch_point_init(tc_curve_system *curve, int size);

/* These four follow an evaluation at the point. The first adds to f, which holds that of an
 * equilibrium. */
void tc_branch_point_residual(tc_curve_system *curve, const double *u, double *f);
tc_status tc_branch_point_jacobian(tc_curve_system *curve, const double *u);
tc_status tc_branch_point_find_vectors(tc_curve_system *curve); /* a and w, at `here` */
tc_status tc_branch_point_rescale(tc_curve_system *curve);      /* v and y, once a is normalized */

/* Turns v square to the tangent at `here`. It takes effect with the next rescaling. */
void tc_branch_point_turn(tc_curve_system *curve);

/* Puts back at zero the states that are zero at `here`, if only rounding has moved them. */
void tc_branch_point_keep_zeros(const tc_curve_system *curve, tc_point *point);

/* Whether u solves f = 0, and not only f + beta w = 0, and `here` solves the equation for y. */
bool tc_branch_point_persists(const tc_curve_system *curve, const double *u);

/* Whether the Jacobian at u has two independent null vectors. */
bool tc_branch_point_is_double(tc_curve_system *curve, const double *u);

#endif
