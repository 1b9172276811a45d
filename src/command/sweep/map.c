#include "command/sweep/sweep.h"
#include "model/expression/expression.h"

static const tc_option_info option_x = {"x", "NAME=FROM:TO:N[:log]",
                                        "a parameter, and N values of it with both ends"};
static const tc_option_info option_y = {"y", "NAME=FROM:TO:N[:log]", "a second parameter"};
static const tc_option_info option_quantity = {
    "quantity", "Q",
    "critical (default), unstable, abscissa, l1, omega, period, a state or a definition"};

static const char *axis_fault(const tc_grid_axis *axis)
{
    if (!isfinite(axis->to - axis->from))
        return "the range is too wide";
    if ((axis->from == axis->to) != (axis->count == 1))
        return "N must be 1 if FROM equals TO, and else at least 2";
    if (axis->logarithmic && tc_sign(axis->from) * tc_sign(axis->to) <= 0)
        return "a logarithmic axis cannot reach or cross 0";
    return NULL;
}

static tc_status parse_axis(tc_job *job, const char *text, tc_grid_axis *axis)
{
    tc_error *error = job->context.error;
    const char *sides[2];
    const char *parts[4];
    int count = tc_split(text, '=', sides, 2, job->context.arena) == 2
                    ? tc_split(sides[1], ':', parts, 4, job->context.arena)
                    : 0;
    if (count < 3 || (count == 4 && strcmp(parts[3], "log") != 0))
        return TC_REFUSE(job, "write NAME=FROM:TO:N, as in beta=0.5:2:100, and add :log for a "
                              "logarithmic axis");
    double numbers[3];
    int parameter = tc_model_parameter(job->model, sides[0], error);
    if (parameter < 0)
        return TC_BAD_INPUT;
    for (int k = 0; k < 3; k++)
        TC_TRY(tc_constant_value(parts[k], &numbers[k], error));
    if (!(numbers[2] >= 1 && numbers[2] <= TC_LONGEST_AXIS && numbers[2] == floor(numbers[2])))
        return TC_REFUSE(job, "N must be a whole number from 1 to %d", TC_LONGEST_AXIS);
    *axis = (tc_grid_axis){parameter, numbers[0], numbers[1], (long)numbers[2], count == 4, NULL};
    return axis_fault(axis) ? TC_REFUSE(job, "%s", axis_fault(axis)) : TC_OK;
}

static tc_status read_axis(tc_job *job, const char *option, tc_grid_axis *axis)
{
    const char *text = tc_job_text(job, option);
    *axis = (tc_grid_axis){.parameter = -1, .count = 1};
    return text ? tc_job_blame(job, option, text, parse_axis(job, text, axis)) : TC_OK;
}

static tc_status read_grid(tc_job *job, tc_grid *grid)
{
    TC_TRY(read_axis(job, "x", &grid->x));
    TC_TRY(read_axis(job, "y", &grid->y));
    if (grid->x.parameter < 0)
        return TC_REFUSE(job, "say what to vary: --x NAME=FROM:TO:N");
    if (grid->x.parameter == grid->y.parameter)
        return TC_REFUSE(job, "--x and --y must name different parameters");
    if ((double)grid->x.count * (double)grid->y.count > TC_MOST_CELLS)
        return TC_FAIL(job->context.error, TC_TOO_LARGE, "a map may have at most %g cells",
                       TC_MOST_CELLS);
    return TC_OK;
}

static tc_status check_scan(tc_job *job, const tc_grid *grid, const tc_plan *plan)
{
    int scanned = plan->scan.parameter;
    if (scanned < 0 && tc_job_text(job, "scan"))
        tc_note(&job->context,
                "--quantity %s scans nothing; --scan bears only on the choice of an equilibrium",
                tc_plan_quantity_name(plan));
    if (scanned < 0 || (scanned != grid->x.parameter && scanned != grid->y.parameter))
        return TC_OK;
    return TC_REFUSE(job,
                     "%s is scanned for its critical value, so it cannot be an axis too. Use "
                     "--quantity unstable or abscissa, or --scan another parameter",
                     job->model->parameter_names[scanned]);
}

static uint64_t hash_axis(uint64_t hash, const tc_grid_axis *axis)
{
    double numbers[] = {axis->parameter, axis->from, axis->to, (double)axis->count,
                        axis->logarithmic};
    return tc_hash(hash, numbers, sizeof numbers);
}

static tc_status run(tc_job *job)
{
    const char *quantity = tc_job_text(job, "quantity");
    tc_map_report *report = TC_NEW(job->context.arena, tc_map_report, 1);
    TC_TRY(report ? read_grid(job, &report->grid) : TC_NO_MEMORY);
    TC_TRY(tc_job_quantity(job, quantity ? quantity : "critical", &report->sweep.plan));
    TC_TRY(tc_job_plan(job, &report->sweep.plan));
    TC_TRY(check_scan(job, &report->grid, &report->sweep.plan));
    report->sweep.plan.sets = tc_grid_sets(&report->grid, job->model, job->context.arena);
    report->sweep.writer = &tc_map_writer;
    tc_map_report_prepare(report, tc_job_may_draw(job), job->context.arena);
    return tc_job_sweep(job, &report->sweep,
                        hash_axis(hash_axis(TC_EMPTY_HASH, &report->grid.x), &report->grid.y));
}

const tc_command tc_command_map = {
    .info = {"map", "map stability over one or two parameters", "MODEL", NULL, true},
    .options = {&option_x, &option_y, &option_quantity, &tc_option_scan, &tc_option_near,
                &tc_option_resume},
    .view = &tc_map_view,
    .format = "csv",
    .any_operator = true,
    .any_size = true,
    .run = run,
};
