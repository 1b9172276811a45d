/* What becomes of a solution, and of its tangents, where it meets the surface of a switch. */
#ifndef TC_SIMULATION_INTEGRATOR_CROSSING_H
#define TC_SIMULATION_INTEGRATOR_CROSSING_H

#include "simulation/integrator/events.h"

typedef struct tc_crossed {
    int surface; /* the last that had an event; -1 if none had */
    int order;   /* of the lowest derivative that jumps */
    bool sticks; /* it would slide along that surface and another at once */
} tc_crossed;

/* After tc_events_read at the offset that tc_events_locate gave: changes the switches, begins or
 * ends sliding, and makes the tangents in `y` jump. */
tc_crossed tc_cross_surfaces(tc_events *events, tc_stepper *stepper, double *y);

#endif
