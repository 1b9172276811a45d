/* The equations of a curve of equilibria, of folds or of Hopf points.
 *
 * With k = omega^2, write Delta(i omega) = E(k) + i omega O(k) and q = a + i omega b. Then
 *
 *     f = 0        E a - k O b = 0        O a + E b = 0
 *
 * stay regular as omega -> 0, where a and b become the Jordan chain of a Bogdanov-Takens point. A
 * fold has the first two with k = 0, and an equilibrium the first. The unknowns are the parameters,
 * x, a, b and k. One entry of a and of b is held fixed. */
#ifndef TC_CONTINUATION_CURVES_CURVE_SYSTEM_H
#define TC_CONTINUATION_CURVES_CURVE_SYSTEM_H

#include "continuation/continuer.h"
#include "equilibrium/linearize.h"

/* Kept as a logarithm, since it may overflow. */
typedef struct tc_log_determinant {
    int sign;
    double log;
} tc_log_determinant;

typedef struct tc_curve_system {
    tc_continuer *continuer;
    tc_steady *steady;
    int vectors;    /* how many of a and b there are */
    int x, a, b, k; /* where each starts in u */
    int held;       /* the entry of a and b */
    double *peaks;  /* the largest that each state has been, and then k */

    tc_linearization *system;
    struct tc_even_odd *transfers;
    double *matrix, *factors, *row_factors, *left, *direction;
    int *pivots;
    bool singular;
    tc_log_determinant determinant; /* of the last matrix factored */
} tc_curve_system;

/* Sizes the continuer, and allocates from its arena. */
tc_status tc_curve_system_init(tc_curve_system *curve, tc_continuer *continuer,
                               tc_branch_kind kind);

/* Keeps the totals that the model conserves, if any, at their values at the point u from now on. */
void tc_curve_system_hold_totals(tc_curve_system *curve, const double *u);

/* The first three functions of a tc_problem_type, for a problem that begins with a tc_curve_system.
 */
tc_status tc_curve_system_residual(void *curve, const double *u, double *f);
tc_status tc_curve_system_factor(void *curve, const double *u, const double *border);
void tc_curve_system_solve(void *curve, double *b);

/* Sets the continuer's scales for `here`, and normalizes its vectors. */
tc_status tc_curve_system_rescale(tc_curve_system *curve);

/* The continuer is accurate against the scales, which leaves no digit of a state far below its own.
 * This solves again for such states, to their own precision. Spoils continuer->f. */
tc_status tc_curve_system_polish(tc_curve_system *curve, tc_point *point);

/* The linearization at a point, with its rates along the tangent. */
tc_status tc_curve_system_linearize(tc_curve_system *curve, const tc_point *point,
                                    tc_linearization *system);

/* det Delta(0) at u, which changes sign with a real root. On a fold curve, where that is zero, a
 * multiple of its slope in lambda. */
tc_log_determinant tc_curve_system_zero_root(tc_curve_system *curve, const double *u);

static inline double tc_curve_system_omega(const tc_curve_system *curve, const double *u)
{
    return curve->vectors == 2 ? sqrt(tc_max(u[curve->k], 0)) : 0;
}

#endif
