#include "base/suggest.h"
#include "command/sweep/sweep.h"

static const tc_option_info option_sets = {"sets", "FILE",
                                           "the table, which may also follow MODEL"};

static tc_status read_table(tc_job *job, tc_table *table)
{
    int cursor = 0;
    const char *path = tc_job_next(job, "sets", &cursor);
    if (!path || tc_job_next(job, "sets", &cursor))
        return TC_REFUSE(job, "name one table of parameter sets: taucrit batch MODEL SETS.csv");
    return tc_table_load(table, job->model, tc_arena_printf(job->context.arena, "%s", path),
                         &job->context);
}

static void note_columns(tc_job *job, tc_table *table, int scanned)
{
    for (int k = 0; k < table->columns; k++) {
        int p = table->parameters[k];
        if (p == scanned) {
            table->parameters[k] = -1;
            tc_note(&job->context,
                    "%s is scanned for its critical value, so its column is only carried along",
                    job->model->parameter_names[p]);
        } else if (p >= 0 && job->parameters[p] != job->model->defaults[p]) {
            tc_note(&job->context, "the column %s overrides --set", table->names[k]);
        }
        if (tc_name_index(table->names[k], tc_batch_columns, TC_BATCH_COLUMNS) >= 0 ||
            tc_name_index(table->names[k], tc_mark_names, TC_MARKS) >= 0)
            tc_note(&job->context, "the output has two columns named %s; the table's comes first",
                    table->names[k]);
    }
}

static tc_status run(tc_job *job)
{
    tc_arena *arena = job->context.arena;
    tc_batch_report *report = TC_NEW(arena, tc_batch_report, 1);
    TC_TRY(report ? read_table(job, &report->table) : TC_NO_MEMORY);
    TC_TRY(tc_job_plan(job, TC_L1, &report->sweep.plan));
    note_columns(job, &report->table, report->sweep.plan.scan.parameter);
    report->sweep.plan.sets = tc_table_sets(&report->table, arena);
    report->field_size = report->table.longest_field + TC_NUMBER_SIZE;
    report->field = TC_NEW(arena, char, report->field_size);
    report->sweep.writer = &tc_batch_writer;
    tc_status status = tc_job_sweep(
        job, &report->sweep, tc_hash(TC_EMPTY_HASH, report->table.text, report->table.length));
    if (job->data)
        tc_batch_note_faults(report, &job->context);
    return status;
}

const tc_command tc_command_batch = {
    .info = {"batch", "find the critical value for each row of a table", "MODEL SETS.csv", "sets",
             true},
    .options = {&option_sets, &tc_option_scan, &tc_option_near, &tc_option_resume},
    .view = &tc_batch_view,
    .format = "csv",
    .any_operator = true,
    .run = run,
};
