/* One cell from the expanded determinant. */
#ifndef TC_SWEEP_FAST_FAST_CELL_H
#define TC_SWEEP_FAST_FAST_CELL_H

#include "sweep/cell.h"
#include "sweep/fast/lanes.h"
#include "sweep/fast/switches.h"
#include "sweep/plan.h"

/* One factor of the determinant at one equilibrium, for any values of the delays. */
typedef struct tc_quasi_coefficients {
    int terms; /* those that do not vanish; 0 if the expansion does not hold */
    tc_polynomial *polynomials;
    int *origins; /* the number of each in the expansion */
    double *numbers;
    double centre;
    tc_switches switches; /* if there are at most two terms */
} tc_quasi_coefficients;

/* One for each factor. Failure shows in the arena. */
tc_quasi_coefficients *tc_quasi_coefficients_new(const tc_plan *plan, tc_arena *arena);

/* Reads them all from one lane of the expansion's tape, which has been run and measured. */
void tc_quasi_coefficients_read(tc_quasi_coefficients *coefficients, const tc_plan *plan,
                                const tc_lane_tape *expansion, int lane);

/* Scratch memory for one thread. */
typedef struct tc_fast_cell {
    const tc_plan *plan;
    double *registers;      /* of the tape of the delays */
    double *moved;          /* its inputs further on in the scan */
    double *delays, *rates; /* for each polynomial of the expansion */
    bool delays_vary, delays_known, delays_valid;
    tc_polynomial *sorted;
    double *sorted_delays;
    tc_switches *swept; /* for each factor */
    tc_scanned_switches *scanned;
} tc_fast_cell;

/* Failure shows in the arena. */
tc_fast_cell tc_fast_cell_new(const tc_plan *plan, tc_arena *arena);

/* The plan's quantity, but no normal form. The plan must have an expansion. False if the general
 * solver must decide. */
bool tc_fast_cell_answer(tc_fast_cell *work, const tc_quasi_coefficients *coefficients,
                         const double *parameters, tc_cell *cell);

#endif
