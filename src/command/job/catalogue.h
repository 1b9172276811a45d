/* Every command. */
#ifndef TC_COMMAND_JOB_CATALOGUE_H
#define TC_COMMAND_JOB_CATALOGUE_H

#include "command/job/command.h"

extern const tc_command tc_command_init, tc_command_critical, tc_command_report,
    tc_command_equilibria, tc_command_linearize, tc_command_roots, tc_command_track,
    tc_command_explain, tc_command_verify, tc_command_map, tc_command_batch, tc_command_simulate,
    tc_command_lyapunov, tc_command_branch, tc_command_curve, tc_command_orbits;

#endif
