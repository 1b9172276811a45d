/* A finished job, as the caller holds it, and the files and formats in which it is delivered. */
#ifndef TC_COMMAND_JOB_RESULT_H
#define TC_COMMAND_JOB_RESULT_H

#include "command/job/arguments.h"

struct tc_result {
    tc_arena arena;
    tc_job job; /* without its options, which were the caller's */
    tc_status status;
    tc_error error;
    json_t *json; /* built when first needed */
};

/* Appends the names of the command's formats to the message. */
void tc_format_list(const tc_command *command, tc_error *error);

/* TC_BAD_INPUT, with a list of the command's formats, if this is not one. */
tc_status tc_format_check(const tc_command *command, const char *format, tc_error *error);

/* Writes in a format that has passed that check, and leaves errors in the stream. After
 * TC_NO_MEMORY, what was written is not whole. */
tc_status tc_result_render(tc_result *result, const char *format, FILE *stream);

/* Sets job->output and job->format, before the work starts. Fails if --output or --plot names an
 * input, a file that cannot be written, or the same file as the other. */
tc_status tc_job_choose_destinations(tc_job *job);

/* TC_BAD_INPUT unless the name ends in a format that can be drawn. */
tc_status tc_plot_check_name(const char *path, tc_error *error);

/* Checks the options of the figure, and its files, before the work starts. */
tc_status tc_job_check_figure(tc_job *job);

/* Draws the result of `job` into each file that --plot names in `request`, which may be the same
 * job, and reports the first that fails. */
tc_status tc_job_plot(tc_job *job, tc_job *request, tc_error *error);

/* The result's JSON object, which stays the result's; NULL if memory is short. */
json_t *tc_result_json(tc_result *result);

#endif
