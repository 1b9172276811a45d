/* Pseudo-arclength continuation of a curve F(u) = 0, with one unknown more than equations.
 *
 * The free parameters come first in u. Equation 0 is the continuer's own: it keeps a correction in
 * the plane border . du = 0. Lengths are measured in the scales that the problem gives, so no step
 * depends on units. */
#ifndef TC_CONTINUATION_CONTINUER_H
#define TC_CONTINUATION_CONTINUER_H

#include "continuation/diagram.h"
#include "hopf/normal_form.h"

typedef struct tc_point {
    double s;            /* how far it lies from `here`, along the tangent there */
    double *u, *tangent; /* the tangent has length 1 */
} tc_point;

typedef struct tc_problem_type {
    /* Fills f[1 .. size). */
    tc_status (*residual)(void *problem, const double *u, double *f);

    /* Factors the Jacobian at u, with `border` as its row 0, and solves with it in place. */
    tc_status (*factor)(void *problem, const double *u, const double *border);
    void (*solve)(void *problem, double *b);

    /* Judges the step from `here` to `next`, and records what lies on it. TC_UNCERTAIN and
     * TC_NO_CONVERGENCE ask for a shorter one. May set continuer->end. */
    tc_status (*examine)(void *problem);

    /* Prepares a step: fits scales and coordinates to a new `here`, then calls
     * tc_continuer_set_border. */
    tc_status (*prepare)(void *problem);

    /* The margin of a term's operator at u. May be NULL if no operand depends on a state. */
    double (*margin)(void *problem, const double *u, int term);

    double precision; /* that Newton's method aims for */
    double rounding;  /* the largest correction that may be put down to it */
    double reuse;     /* it keeps its factors while corrections shrink by this ratio */
} tc_problem_type;

/* What the user may choose. Steps are parts of the scales. */
typedef struct tc_step_options {
    double longest_step;
    int most_points;                       /* in each direction */
    tc_status (*progress)(void *, double); /* gets the fraction of the scan done */
    void *user;
    double least_gap; /* see tc_is_past_counting */
} tc_step_options;

/* Whether the essential spectrum keeps the roots from being counted or, for a neutral equation, is
 * within `gap` / delay of the axis. Roots crowd in there, and each step costs ever more. */
static inline bool tc_is_past_counting(const tc_spectrum *spectrum, double gap)
{
    const tc_characteristic *delta = spectrum->delta;
    return tc_spectrum_is_obstructed(spectrum) ||
           (!delta->retarded && delta->leading.abscissa * delta->longest_delay > -gap);
}

enum { TC_STENCIL = 6 };

typedef struct tc_continuer {
    const tc_problem_type *type;
    void *problem;
    const tc_model *model;
    tc_window window;
    tc_step_options stepping;
    tc_arena *arena;
    tc_solver *solver;
    tc_normal_work *normal;

    int size;
    double *scale, *weight; /* |v|^2 = sum weight (v / scale)^2 */
    int frequency;          /* the index of omega^2, whose zero ends the curve; 0 for none */

    tc_point here, next, trial;
    tc_end end; /* once set, `next` is the last point */
    int steps;

    tc_point stencil[TC_STENCIL];
    double *border, *axis, *f;
    double *parameters, *registers;
    int capacity;
} tc_continuer;

/* For the model and the free parameters of the diagram. */
tc_status tc_continuer_init(tc_continuer *continuer, const tc_problem_type *type, void *problem,
                            const tc_diagram *diagram, tc_step_options stepping, tc_arena *arena);

/* Makes room for `size` unknowns. The values in `here` stay. */
tc_status tc_continuer_resize(tc_continuer *continuer, int size);

/* All the model's parameters at u, until the next call. */
const double *tc_continuer_parameters(tc_continuer *continuer, const double *u);

/* Whether the state x is feasible at the parameters of u. */
bool tc_continuer_is_feasible(tc_continuer *continuer, const double *u, const double *x);

/* The largest |v[i]| / scale[i]. */
double tc_scaled_max_norm(int size, const double *v, const double *scale);

double tc_continuer_dot(const tc_continuer *continuer, const double *a, const double *b);

/* Scales the parameters, normalizes here.tangent, and makes it the border. Returns the length that
 * the tangent had. */
double tc_continuer_set_border(tc_continuer *continuer);

/* Moves a point onto the curve within the plane of the border, and finds its tangent, on the side
 * to which the continuer is oriented. */
tc_status tc_continuer_correct(tc_continuer *continuer, tc_point *point);

/* The tangent alone. */
tc_status tc_continuer_tangent(tc_continuer *continuer, tc_point *point);

/* The same as tc_continuer_correct, with parameter k held at `value`. */
tc_status tc_continuer_correct_at(tc_continuer *continuer, tc_point *point, int k, double value);

/* ---- The predictor-corrector loop: step_control.c ---- */

/* Sets next.u at this distance from `here`. */
void tc_continuer_predict(tc_continuer *continuer, const double *direction, double distance);

/* Whether a step is so short that the signs at its ends must be taken at their word. */
bool tc_continuer_is_short(const tc_continuer *continuer);

/* Steps on from `here`, which has been prepared, until continuer->end says why not. Fails only for
 * lack of memory, or when interrupted. */
tc_status tc_continuer_run(tc_continuer *continuer, double first_step);

#endif
