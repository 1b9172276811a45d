#include "base/suggest.h"
#include "command/sweep/sweep.h"

static const tc_option_info option_sets = {"sets", "FILE",
                                           "the table, which may also follow MODEL"};
static const tc_option_info option_quantity = {
    "quantity", "Q,...", "more columns: period, unstable, abscissa, states or definitions"};

static tc_status read_table(tc_job *job, tc_table *table)
{
    int cursor = 0;
    const char *path = tc_job_next(job, "sets", &cursor);
    if (!path || tc_job_next(job, "sets", &cursor))
        return TC_REFUSE(job, "name one table of parameter sets: taucrit batch MODEL SETS.csv");
    return tc_table_load(table, job->model, tc_arena_printf(job->context.arena, "%s", path),
                         &job->context);
}

static bool has_result_named(const tc_sweep_report *report, const char *name)
{
    for (int k = 0; k < report->column_count; k++)
        if (strcmp(tc_plan_quantity_name(&report->columns[k].plan), name) == 0)
            return true;
    return tc_name_index(name, tc_batch_columns, TC_BATCH_COLUMNS) >= 0 ||
           tc_name_index(name, tc_mark_names, TC_MARKS) >= 0;
}

/* Asking for a column that the output has already does nothing. */
static tc_status add_column(tc_job *job, tc_sweep_report *report, const char *typed, tc_sets sets)
{
    tc_plan plan = {.sets = sets};
    TC_TRY(tc_job_quantity(job, typed, &plan));
    const char *name = tc_plan_quantity_name(&plan);
    bool is_taken = has_result_named(&(tc_sweep_report){0}, name) || strcmp(name, "input") == 0;
    if (plan.derived && is_taken)
        return TC_FAIL(job->context.error, TC_BAD_INPUT,
                       "--quantity %s: each row has another result of that name; define a second "
                       "name for it in the model",
                       name);
    if (has_result_named(report, name))
        return TC_OK;
    if (plan.quantity != TC_PERIOD)
        TC_TRY(tc_job_plan(job, &plan));
    if (!TC_RESERVE(job->context.arena, report->columns, report->column_capacity,
                    report->column_count + 1))
        return TC_NO_MEMORY;
    report->columns[report->column_count++].plan = plan;
    return TC_OK;
}

/* These are computed at each row's own value of the scanned parameter, and so read the table
 * before that column is set aside. */
static tc_status read_quantities(tc_job *job, tc_batch_report *report)
{
    tc_arena *arena = job->context.arena;
    tc_table *table = TC_COPY(arena, tc_table, &report->table, 1);
    if (!table || !(table->parameters = TC_COPY(arena, int, table->parameters, table->columns)))
        return TC_NO_MEMORY;
    tc_sets sets = tc_table_sets(table, arena);
    const char *parts[2];
    int cursor = 0;
    for (const char *list = NULL; list || (list = tc_job_next(job, "quantity", &cursor));) {
        list = tc_split(list, ',', parts, 2, arena) == 2 ? parts[1] : NULL;
        TC_TRY(add_column(job, &report->sweep, parts[0], sets));
    }
    return tc_arena_status(arena);
}

static uint64_t hash_rows(const tc_batch_report *report)
{
    uint64_t hash = tc_hash(TC_EMPTY_HASH, report->table.text, report->table.length);
    for (int k = 0; k < report->sweep.column_count; k++)
        hash = tc_hash_text(hash, tc_plan_quantity_name(&report->sweep.columns[k].plan));
    return hash;
}

static void note_columns(tc_job *job, tc_table *table, const tc_sweep_report *report)
{
    int scanned = report->plan.scan.parameter;
    for (int k = 0; k < table->columns; k++) {
        int p = table->parameters[k];
        if (p == scanned) {
            table->parameters[k] = -1;
            tc_note(&job->context, "%s is scanned for its critical value, so its column %s",
                    job->model->parameter_names[p],
                    report->column_count ? "bears only on --quantity" : "is only carried along");
        } else if (p >= 0 && job->parameters[p] != job->model->defaults[p]) {
            tc_note(&job->context, "the column %s overrides --set", table->names[k]);
        }
        if (has_result_named(report, table->names[k]))
            tc_note(&job->context, "the output has two columns named %s; the table's comes first",
                    table->names[k]);
    }
}

static tc_status run(tc_job *job)
{
    tc_arena *arena = job->context.arena;
    tc_batch_report *report = TC_NEW(arena, tc_batch_report, 1);
    TC_TRY(report ? read_table(job, &report->table) : TC_NO_MEMORY);
    report->sweep.plan.quantity = TC_L1;
    TC_TRY(tc_job_plan(job, &report->sweep.plan));
    TC_TRY(read_quantities(job, report));
    note_columns(job, &report->table, &report->sweep);
    report->sweep.plan.sets = tc_table_sets(&report->table, arena);
    report->field_size = report->table.longest_field + TC_NUMBER_SIZE;
    report->field = TC_NEW(arena, char, report->field_size);
    report->sweep.writer = &tc_batch_writer;
    tc_status status = tc_job_sweep(job, &report->sweep, hash_rows(report));
    if (job->data)
        tc_batch_note_faults(report, &job->context);
    return status;
}

const tc_command tc_command_batch = {
    .info = {"batch", "find the critical value for each row of a table", "MODEL SETS.csv", "sets",
             true},
    .options = {&option_sets, &option_quantity, &tc_option_scan, &tc_option_near,
                &tc_option_resume},
    .view = &tc_batch_view,
    .format = "csv",
    .any_operator = true,
    .any_size = true,
    .run = run,
};
