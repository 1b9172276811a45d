/* A finished job, as the caller holds it. */
#ifndef TC_COMMAND_JOB_RESULT_H
#define TC_COMMAND_JOB_RESULT_H

#include "command/job/command.h"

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

#endif
