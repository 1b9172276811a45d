/* Reading a job's options. Messages name the option. An absent option leaves the value as it is. */
#ifndef TC_COMMAND_JOB_ARGUMENTS_H
#define TC_COMMAND_JOB_ARGUMENTS_H

#include "command/job/command.h"

/* Sets the job's message, and yields TC_BAD_INPUT. */
#define TC_REFUSE(job, ...) TC_FAIL((job)->context.error, TC_BAD_INPUT, __VA_ARGS__)

/* The last value given, or NULL. */
const char *tc_job_text(const tc_job *job, const char *option);

/* Each value of a repeatable option in turn, then NULL. *cursor starts at 0. */
const char *tc_job_next(const tc_job *job, const char *option, int *cursor);

bool tc_job_flag(const tc_job *job, const char *option);

/* Any constant expression will do for a number. */
tc_status tc_job_number(tc_job *job, const char *option, double *value);
tc_status tc_job_positive(tc_job *job, const char *option, double *value);
tc_status tc_job_integer(tc_job *job, const char *option, int least, int most, int *value);

/* One of `count` words, by its index. */
tc_status tc_job_choice(tc_job *job, const char *option, const char *const *words, int count,
                        int *index);

/* Splits NAME=VALUE,NAME=VALUE,..., from every use of the option, and trims the parts. */
tc_status tc_job_assignments(tc_job *job, const char *option, tc_settings *assignments);

/* Splits `text` at its first `most` - 1 separators outside brackets, and trims the parts. Returns
 * their number. */
int tc_split(const char *text, char separator, const char **parts, int most, tc_arena *arena);

/* Reads NAME=FROM:TO, with FROM < TO, for a parameter. */
tc_status tc_job_range(tc_job *job, const char *option, tc_scan *range);

/* Puts "--option value: " before the message of a failure, and passes the status on. */
tc_status tc_job_blame(tc_job *job, const char *option, const char *value, tc_status status);

/* Calls the caller's progress function, if any: TC_INTERRUPTED if that asks to stop. */
tc_status tc_job_progress(const tc_job *job, double done, double total);

/* The same, as the callback of an integration or a continuation. */
tc_status tc_job_fraction_done(void *job, double fraction);

#endif
