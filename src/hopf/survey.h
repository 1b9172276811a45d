/* Whether the matrices change smoothly between two stations. The roots' rates at the ends of a step
 * say nothing of a narrow bump in a coefficient between them. */
#ifndef TC_HOPF_SURVEY_H
#define TC_HOPF_SURVEY_H

#include "spectrum/station.h"

/* Whether no coefficient changes by more than a quarter of its size. */
bool tc_survey_is_gentle(const tc_station *a, const tc_station *b);

/* Whether the equations and coefficients keep to the cubics through a and b, at points `spacing`
 * apart. `x` is scratch memory for a state. */
bool tc_survey_is_smooth(tc_path *path, const tc_station *a, const tc_station *b, double spacing,
                         double *x);

#endif
