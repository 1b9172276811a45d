/* What a sweep computes, and what is prepared for it once. Threads share a plan. */
#ifndef TC_SWEEP_PLAN_H
#define TC_SWEEP_PLAN_H

#include "model/derived.h"
#include "sweep/fast/determinant.h"

typedef enum tc_map_quantity {
    TC_CRITICAL,
    TC_UNSTABLE,
    TC_ABSCISSA,
    TC_L1,
    TC_OMEGA,
    TC_PERIOD,
    TC_DERIVED /* a state or a definition; it has the model's name, and not one of these */
} tc_map_quantity;

extern const char *const tc_map_quantity_names[TC_DERIVED];

static inline bool tc_map_quantity_needs_scan(tc_map_quantity quantity)
{
    return quantity == TC_CRITICAL || quantity == TC_L1 || quantity == TC_OMEGA ||
           quantity == TC_PERIOD;
}

/* The sets of parameters, numbered from 0. */
typedef struct tc_sets {
    long count;
    const bool *varies; /* for each parameter */

    /* Writes the parameters that vary. False if the set is unusable. Threads call it at once. */
    bool (*read)(const void *source, long index, double *parameters);
    const void *source;

    /* Sets with the same (index / run) % period differ at most in parameters that only set delays,
     * and so share their equilibrium and matrices. */
    long run, period;
} tc_sets;

typedef struct tc_plan {
    const tc_model *model;
    tc_map_quantity quantity;  /* each that needs a scan gives the critical value and omega too */
    const tc_derived *derived; /* for TC_DERIVED */
    tc_sets sets;
    const double *parameters; /* the values of those that do not vary; the scan is at its start */
    tc_scan scan;             /* with NaN for `to`, each set gets the end that a single run picks */
    double scanned_value;     /* which depends on the value that the scanned parameter was given */

    /* The base point. Each cell's equilibrium is continued from it along a straight line. */
    const double *base_parameters, *base_state;
    bool may_switch; /* where that branch ends, a cell with just one equilibrium takes it */

    /* The rest is set by tc_plan_prepare. Inputs are the parameters and the undelayed states. */
    bool *moves;    /* for each parameter: it changes the equations on the way to some cell */
    bool in_lanes;  /* the model is small enough for this tape: */
    tc_tape steady; /* f; the entries; the derivative of f as the parameters move along block 1 */
    tc_determinant_expansion expansion;
} tc_plan;

static inline const char *tc_plan_quantity_name(const tc_plan *plan)
{
    return plan->derived ? plan->derived->name : tc_map_quantity_names[plan->quantity];
}

/* Whether the equilibrium changes along the scan. */
static inline bool tc_plan_scan_moves(const tc_plan *plan)
{
    return plan->scan.parameter >= 0 && plan->moves[plan->scan.parameter];
}

/* A length along the scan that suits the model, however far the scan goes: the distance from its
 * start to the base point. If the base point lies at or before the start, it is the size of either.
 */
double tc_plan_scan_unit(const tc_plan *plan);

tc_status tc_plan_prepare(tc_plan *plan, tc_arena *arena);

#endif
