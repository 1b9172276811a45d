/* The further columns of a batch. Each is a sweep of its own over the same rows, with no scan, and
 * is computed before the rows are written. */
#include "command/sweep/sweep.h"

typedef struct filler {
    tc_job *job;
    tc_sweep_column *column;
} filler;

static tc_status keep_values(void *user, long first, long count, tc_cell *cells)
{
    const filler *f = user;
    for (long k = 0; k < count; k++)
        f->column->values[first + k] = cells[k].value;
    return TC_OK;
}

/* The progress that is shown is that of the rows, none of which is done yet. */
static tc_status allow_interruption(void *user, long delivered)
{
    const filler *f = user;
    (void)delivered;
    return tc_job_progress(f->job, 0, (double)f->column->plan.sets.count);
}

tc_status tc_job_fill_columns(tc_job *job, tc_sweep_report *report, tc_sweep sweep,
                              tc_status status)
{
    for (int k = 0; k < report->column_count; k++) {
        filler f = {job, &report->columns[k]};
        tc_plan *plan = &f.column->plan;
        if (plan->quantity == TC_PERIOD)
            continue;
        plan->base_parameters = report->plan.base_parameters;
        plan->base_state = report->plan.base_state;
        plan->may_switch = true;
        f.column->values = TC_NEW(job->context.arena, double, plan->sets.count);
        if (status == TC_OK)
            status = tc_plan_prepare(plan, job->context.arena);
        sweep.plan = plan;
        sweep.deliver = keep_values;
        sweep.pause = allow_interruption;
        sweep.user = &f;
        tc_status swept = tc_sweep_run(&sweep, status); /* which every rank must call */
        status = status == TC_OK ? swept : status;
    }
    return status;
}
