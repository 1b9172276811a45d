/* Whether anything could hide in the equations between two scan points. The roots' rates at the
 * ends of a step say nothing of a narrow bump in a coefficient between them. */
#ifndef TC_HOPF_SMOOTHNESS_H
#define TC_HOPF_SMOOTHNESS_H

#include "spectrum/scan_point.h"

/* Scratch memory for one thread. */
typedef struct tc_smoothness {
    double *state;
    double *registers; /* of model->jacobian, at the previous sample */
    int *degrees;
    bool needed; /* else the equations do not read the parameter, and the delays do so affinely */
} tc_smoothness;

/* Allocates from the solver's arena, and leaves failure to show there. */
tc_smoothness tc_smoothness_new(tc_solver *solver);

void tc_smoothness_aim(tc_smoothness *smoothness, const tc_path *path);

/* Whether the step from a to b is short enough to resolve every function in the equations. */
bool tc_step_is_smooth(tc_smoothness *smoothness, tc_path *path, const tc_scan_point *a,
                       const tc_scan_point *b);

#endif
