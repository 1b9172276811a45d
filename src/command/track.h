/* The roots that a figure of the crossings shows. */
#ifndef TC_COMMAND_TRACK_H
#define TC_COMMAND_TRACK_H

#include "command/job/setup.h"
#include "report/views/critical.h"

/* Fills report->track, as far as the roots can be followed, with a note if that falls short. */
void tc_job_track_crossings(tc_job *job, const tc_scan_start *start, tc_critical_report *report);

#endif
