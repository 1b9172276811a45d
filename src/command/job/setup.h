/* What most commands begin with: the parameters, the equilibrium and the scan that the user means.
 */
#ifndef TC_COMMAND_JOB_SETUP_H
#define TC_COMMAND_JOB_SETUP_H

#include "command/job/arguments.h"

/* Sets job->parameters, job->parameter_texts and job->solver. Done before any command runs. */
tc_status tc_job_set_up(tc_job *job);

/* A copy of the job's parameters with one changed; NULL if memory is short. */
double *tc_job_parameters_with(tc_job *job, int parameter, double value);

/* --near, which belongs to the job's parameters, or else the file's guess, which belongs to the
 * file's. */
tc_status tc_job_guess(tc_job *job, tc_guess *guess);

/* The equilibrium at `parameters`. *x is new, in the job's arena. */
tc_status tc_job_equilibrium(tc_job *job, const double *parameters, double **x);

/* --scan, or the file's scan, or else that of a delay, with NaN for its end. */
tc_status tc_job_scan_asked(tc_job *job, tc_scan *scan);

typedef struct tc_scan_start {
    tc_scan scan;
    double *parameters; /* the job's, with the scanned one at scan.from */
    double *state;      /* the equilibrium there */
    tc_scan asked;      /* before its ends were suited to this equilibrium; `to` may be NaN */
    tc_choice choice;   /* how the equilibrium was chosen, and from which others */
} tc_scan_start;

/* --scan, or the file's scan, or else a delay over a range that is chosen with a note. */
tc_status tc_job_scan(tc_job *job, tc_scan_start *start);

#endif
