/* A command, and the job that it is given. Each command is one file here. */
#ifndef TC_COMMAND_JOB_COMMAND_H
#define TC_COMMAND_JOB_COMMAND_H

#include "choice/choice.h"
#include "command/job/output.h"
#include "report/view.h"

/* The options that a caller set, as text, in order. */
struct tc_options {
    tc_arena arena;
    tc_settings settings; /* a flag has NULL for its text */
    FILE *stream;
    tc_progress_function progress;
    void *user;
};

typedef struct tc_job tc_job;
enum { TC_MOST_OWN_OPTIONS = 24 };

typedef struct tc_command {
    tc_command_info info; /* first, so that the public pointer is ours too */
    const tc_option_info *options[TC_MOST_OWN_OPTIONS]; /* its own; the common ones are added */
    const tc_view *view;
    bool any_operator;  /* else a model with anything but discrete delays is refused */
    bool any_size;      /* else a large model is refused, since the command needs dense matrices */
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
    int threads; /* --threads, or 0 */

    const char *format;
    tc_output output;
    const void *data; /* for the command's view */
    bool written;     /* the command has written its output itself */

    /* Adds to `data` what only the figure needs. It is called once, if a figure is drawn. */
    void (*prepare_figure)(tc_job *job, void *argument);
    void *figure_argument;
};

static inline void tc_job_prepare_figure(tc_job *job)
{
    if (job->prepare_figure)
        job->prepare_figure(job, job->figure_argument);
    job->prepare_figure = NULL;
}

/* Whether a figure is asked for, or may be later, by a caller that gave no output. */
bool tc_job_may_draw(const tc_job *job);

extern const tc_command tc_command_init, tc_command_critical, tc_command_report,
    tc_command_equilibria, tc_command_linearize, tc_command_roots, tc_command_track,
    tc_command_explain, tc_command_verify, tc_command_map, tc_command_batch, tc_command_simulate,
    tc_command_attractor, tc_command_lyapunov, tc_command_branch, tc_command_curve,
    tc_command_chart, tc_command_orbits;

/* Options that several commands share. */
extern const tc_option_info tc_option_scan, tc_option_near;

#endif
