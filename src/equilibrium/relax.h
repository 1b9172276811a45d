/* Where the flow leads when the delays are taken as zero. */
#ifndef TC_EQUILIBRIUM_RELAX_H
#define TC_EQUILIBRIUM_RELAX_H

#include "equilibrium/steady.h"

/* Moves x to the equilibrium that attracts it, or that its oscillation surrounds, and keeps every
 * linear total that the flow conserves. TC_NO_CONVERGENCE, with x spoiled, if there is none. */
tc_status tc_steady_relax(tc_steady *work, const double *parameters, double *x, tc_arena *arena);

/* A model can lack an equilibrium because one state, such as a phase, goes on changing at a
 * constant rate when the others have settled. Returns that state, with its rate in *rate, or -1.
 * Starts from x, and spoils it. */
int tc_steady_find_drift(tc_steady *work, const double *parameters, double *x, double *rate,
                         tc_arena *arena);

#endif
