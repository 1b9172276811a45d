/* A command, and the job that it is given. Each command is one file here. */
#ifndef TC_COMMAND_JOB_COMMAND_H
#define TC_COMMAND_JOB_COMMAND_H

#include "choice/choice.h"
#include "command/job/options.h"
#include "command/job/output.h"
#include "report/view.h"

typedef struct tc_job tc_job;

typedef struct tc_command {
    tc_command_info info;                 /* first, so that the public pointer is ours too */
    const tc_option_info *const *options; /* its own, ending in NULL; the common ones are added */
    const tc_view *view;
    bool any_operator;  /* else a model with anything but discrete delays is refused */
    bool takes_time;    /* else a model with t in it is refused */
    const char *format; /* the default; NULL for text */

    /* Sets job->data as soon as there is something to show, even if it goes on to fail. */
    tc_status (*run)(tc_job *job);
} tc_command;

struct tc_job {
    tc_context context; /* its arena lasts as long as the result */
    const tc_command *command;
    const tc_options *options;
    const tc_model *model;
    double *parameters;           /* the file's, with --set applied */
    const char **parameter_texts; /* the same, as typed */
    tc_solver *solver;

    const char *format;
    tc_output output;
    const void *data; /* for the command's view */
    bool written;     /* the command has written its output itself */
};

/* Options that several commands share. */
extern const tc_option_info tc_option_scan, tc_option_near;

#endif
