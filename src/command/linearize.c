#include "command/job/setup.h"
#include "report/views/reports.h"

static tc_status run(tc_job *job)
{
    int n = job->model->states;
    double *x = NULL;
    TC_TRY(tc_job_equilibrium(job, job->parameters, &x));
    TC_TRY(tc_solver_load_or_explain(job->solver, job->parameters, x, &job->context));
    tc_linearization_report report = {x, job->solver->system,
                                      TC_NEW(job->context.arena, double, (n * n))};
    job->data = TC_COPY(job->context.arena, tc_linearization_report, &report, 1);
    return TC_OK;
}

const tc_command tc_command_linearize = {
    .info = {"linearize", "print the matrices M1, M2, ... at the equilibrium", "MODEL", NULL, true},
    .options = {&tc_option_near},
    .view = &tc_linearization_view,
    .any_operator = true,
    .run = run,
};
