#include "support/cells.h"

#include "choice/candidates.h"

static const char *expected_status(const outcome *single, const char *quantity)
{
    tc_result *r = single->result;
    if (single->status == TC_NO_CONVERGENCE)
        return "no_equilibrium";
    if (single->status == TC_BAD_INPUT)
        return "bad_delay";
    if (strcmp(quantity, "unstable") == 0 || strcmp(quantity, "abscissa") == 0 ||
        !isnan(tc_result_number(r, "critical")))
        return "ok";
    if (tc_result_number(r, "unstable_at_start") > 0)
        return "unstable_at_start";
    return isnan(tc_result_number(r, "equilibrium_ends")) ? "no_crossing" : "equilibrium_ends";
}

double at_first_loss(const outcome *single, const char *key)
{
    int k = 0;
    while (tc_result_number(single->result, "crossings/%d/value", k) <
           tc_result_number(single->result, "critical"))
        k++;
    return tc_result_number(single->result, "crossings/%d/%s", k, key);
}

static void compare_cell(const outcome *single, const char *quantity, const char *status,
                         double value)
{
    double expected = tc_result_number(single->result, "%s", quantity);
    if (strcmp(quantity, "abscissa") == 0)
        expected = tc_result_number(single->result, "roots/0/0");
    if (strcmp(quantity, "l1") == 0)
        expected = at_first_loss(single, "l1");
    const char *wanted = expected_status(single, quantity);
    if (strcmp(wanted, "ok") == 0 && isnan(expected))
        wanted = "no_l1";
    if (strcmp(status, wanted) != 0)
        fail_msg("the status is %s, but a single run says:\n%s", status, single->output);
    if (strcmp(wanted, "ok") == 0)
        assert_close(value, expected, strcmp(quantity, "l1") == 0 ? 1e-7 : 1e-9, 1e-11);
    else
        assert_true(isnan(value));
}

void append(char *text, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(text + strlen(text), TEXT_SIZE - strlen(text), format, values);
    va_end(values);
}

expectation expect_equilibrium(const outcome *sweep, const cell *c)
{
    const tc_model *model = sweep->model;
    tc_arena arena = {0};
    tc_solver *solver = tc_solver_new(model, &arena);
    double *base = TC_NEW(&arena, double, model->parameters);
    double *x = TC_NEW(&arena, double, model->states);
    expectation e = {.exists = true};
    for (int k = 0; k < model->parameters; k++)
        base[k] =
            tc_result_number(sweep->result, "base_point/parameters/%s", model->parameter_names[k]);
    for (int j = 0; j < model->states; j++)
        x[j] = tc_result_number(sweep->result, "base_point/equilibrium/%s", model->state_names[j]);
    double *parameters = TC_COPY(&arena, double, base, model->parameters);
    for (int k = 0; k < 3 && c->names[k]; k++) {
        parameters[tc_model_parameter(model, c->names[k], NULL)] = c->values[k];
        append(e.options, " --set %s=%.17g", c->names[k], c->values[k]);
    }
    if (tc_steady_follow(solver->steady, base, parameters, x, NULL) != TC_OK) {
        tc_equilibria found;
        assert_int_equal(tc_candidates_find(solver, parameters, &found, &arena), TC_OK);
        e.exists = e.switched = found.count == 1 && !found.items[0].singular;
        x = e.exists ? found.items[0].state : x;
    }
    e.feasible = tc_is_feasible(solver->feasibility, parameters, x);
    /* A single run leaves an infeasible branch unless it is asked for. */
    for (int j = 0; !e.feasible && j < model->states; j++)
        append(e.options, "%s%s=%.17g", j ? "," : " --near ", model->state_names[j], x[j]);
    tc_arena_release(&arena);
    return e;
}

static bool scan_moves_equilibrium(const outcome *sweep)
{
    const char *name = tc_result_string(sweep->result, "parameter");
    return name && tc_tape_reads(&sweep->model->rhs, tc_model_parameter(sweep->model, name, NULL));
}

void check_cell(tally *t, const char *model, const outcome *sweep, const cell *c,
                const char *quantity, const char *options)
{
    bool scans = strcmp(quantity, "critical") == 0 || strcmp(quantity, "l1") == 0;
    bool moves = scan_moves_equilibrium(sweep);
    bool missing = strcmp(c->status, "no_equilibrium") == 0;
    expectation e = expect_equilibrium(sweep, c);
    t->cells++;
    t->values += !isnan(c->value);
    t->unstable += !scans && c->value > 0;
    t->missing += missing;
    t->switched += c->switched == 1;
    t->infeasible += c->feasible == 0;
    if (!e.exists) { /* but the branch may reach the cell elsewhere in a scan that moves it */
        assert_true(moves || (missing && isnan(c->feasible) && isnan(c->switched)));
        return;
    }
    outcome single =
        run_command(model, "%s%s %s", scans ? "critical" : "roots --count 1", e.options, options);
    if (single.status != TC_UNCERTAIN)
        compare_cell(&single, quantity, c->status, c->value);
    assert_true(c->switched == e.switched);
    if (!moves)
        assert_true(c->feasible == e.feasible);
    else if (!isnan(c->value))
        assert_true(c->feasible == at_first_loss(&single, "feasible"));
    release(&single);
}

void compare_map(tally *t, const char *model, const char *axes, const char *quantity,
                 const char *options)
{
    outcome map = run_ok(model, "map %s --quantity %s %s", axes, quantity, options);
    tc_result *r = map.result;
    t->fast += (int)tc_result_number(r, "tuned");
    for (size_t i = 0; i < tc_result_length(r, "x/values"); i++) {
        for (size_t j = 0; j < tc_result_length(r, "y/values"); j++) {
            cell c = {
                tc_result_string(r, "status/%zu/%zu", i, j),
                tc_result_number(r, "values/%zu/%zu", i, j),
                tc_result_number(r, "feasible/%zu/%zu", i, j),
                tc_result_number(r, "switched/%zu/%zu", i, j),
                {tc_result_string(r, "x/parameter"), tc_result_string(r, "y/parameter")},
                {tc_result_number(r, "x/values/%zu", i), tc_result_number(r, "y/values/%zu", j)}};
            check_cell(t, model, &map, &c, quantity, options);
        }
    }
    release(&map);
}

void compare_all(tally *t, const char *model, const char *plane, const char *with_delay)
{
    compare_map(t, model, plane, "critical", "");
    compare_map(t, model, plane, "l1", "");
    compare_map(t, model, with_delay, "unstable", "");
    compare_map(t, model, with_delay, "abscissa", "");
}
