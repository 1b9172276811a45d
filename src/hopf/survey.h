/* Whether anything could hide in the equations between two stations. The roots' rates at the ends
 * of a step say nothing of a narrow bump in a coefficient between them. */
#ifndef TC_HOPF_SURVEY_H
#define TC_HOPF_SURVEY_H

#include "spectrum/station.h"

/* Scratch memory for one thread. */
typedef struct tc_survey {
    double *state;
    double *registers; /* of model->jacobian, at the previous sample */
    int *degrees;
    bool needed; /* else the equations do not read the parameter, and the delays do so affinely */
} tc_survey;

/* Allocates from the solver's arena, and leaves failure to show there. */
tc_survey tc_survey_new(tc_solver *solver);

void tc_survey_aim(tc_survey *survey, const tc_path *path);

/* Whether the step from a to b is short enough to resolve every function in the equations. */
bool tc_survey_is_smooth(tc_survey *survey, tc_path *path, const tc_station *a,
                         const tc_station *b);

#endif
