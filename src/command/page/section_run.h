/* One command run on behalf of another. Its result lives in the memory of the whole job, and its
 * failure and its notes stay its own. */
#ifndef TC_COMMAND_PAGE_SECTION_RUN_H
#define TC_COMMAND_PAGE_SECTION_RUN_H

#include "command/job/setup.h"

typedef struct tc_section_run {
    tc_job job;
    tc_options options;
    tc_error error;
    bool done;
    tc_status status;
} tc_section_run;

/* Starts a section in the job's arena, with the job's --set and --threads; NULL if memory is short.
 */
tc_section_run *tc_section_run_new(const tc_job *parent, const tc_command *command);

void tc_section_run_set(tc_section_run *section, const char *option, const char *format, ...)
    TC_PRINTF(3, 4);

/* Passes on every use of an option of the whole job. */
void tc_section_run_inherit(tc_section_run *section, const tc_job *parent, const char *option);

/* Leaves the result in section->job.data, which may be set in spite of a failure. A section runs
 * only once: a second call gives the same status. */
tc_status tc_section_run_execute(tc_section_run *section);

/* The command line of a job, quoted for a POSIX shell. */
const char *tc_job_command_line(const tc_job *job, const char *command);

#endif
