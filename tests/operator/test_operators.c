/* The table of each operator, and the commands on a model with a kernel. */
#include "operator/operator.h"
#include "support/support.h"

enum { NODES = 60 };

static const tc_operator *const operators[] = {&tc_discrete_delay, &tc_uniform_kernel};

static tc_complex by_quadrature(const tc_operator *op, const double *operands, tc_complex lambda)
{
    double lags[NODES];
    double weights[NODES];
    tc_complex sum = 0;
    for (int k = op->quadrature(operands, NODES, lags, weights) - 1; k >= 0; k--)
        sum += weights[k] * cexp(-lambda * lags[k]);
    return sum;
}

static void check_table(const tc_operator *op, const double *operands, const double *rates,
                        tc_complex lambda)
{
    const double h = 1e-5;
    double ahead[TC_MOST_OPERANDS];
    double behind[TC_MOST_OPERANDS];
    for (int j = 0; j < TC_MOST_OPERANDS; j++) {
        ahead[j] = operands[j] + h * rates[j];
        behind[j] = operands[j] - h * rates[j];
    }
    tc_transfer g = op->transfer(operands, rates, lambda);
    tc_lags lags = op->lags(operands, rates);
    double bound = op->bound(operands, creal(lambda));
    tc_complex slope =
        by_quadrature(op, operands, lambda + h) - by_quadrature(op, operands, lambda - h);
    tc_complex rate = by_quadrature(op, ahead, lambda) - by_quadrature(op, behind, lambda);
    assert_close(cabs(g.value - by_quadrature(op, operands, lambda)), 0, 0, 1e-13 * bound);
    assert_close(cabs(g.slope - slope / (2 * h)), 0, 0, 1e-8 * bound);
    assert_close(cabs(g.rate - rate / (2 * h)), 0, 0, 1e-7 * bound);
    assert_true(cabs(g.value) <= bound * (1 + 1e-14));
    assert_true(cabs(g.slope) <= lags.longest * bound * (1 + 1e-14));
    assert_close(-creal(op->transfer(operands, rates, 0).slope), lags.mean, 1e-15, 0);
    assert_close(op->lags(ahead, rates).mean - op->lags(behind, rates).mean, 2 * h * lags.mean_rate,
                 0, 1e-14);
}

TEST(the_entries_of_each_table_agree)
{
    tc_random random = {1};
    for (size_t k = 0; k < 200 * sizeof operators / sizeof(tc_operator *); k++) {
        double from = tc_random_uniform(&random, 0.01, 1);
        double operands[] = {from, from + pow(10, tc_random_uniform(&random, -4, 0.3))};
        double rates[] = {tc_random_uniform(&random, -1, 1), tc_random_uniform(&random, -1, 1)};
        tc_complex lambda =
            tc_complex_of(tc_random_uniform(&random, -2, 2), tc_random_uniform(&random, -6, 6));
        check_table(operators[k / 200], operands, rates, lambda);
    }
}

/* Its roots solve lambda^2 tau = r (exp(-lambda tau) - 1), so r tau = pi^2 / 2 at omega tau = pi.
 */
static const char LOGISTIC[] = "parameters = { r = 1; tau = 1; };"
                               "equations = { x = \"r*x*(1 - uniform_delay(x, 0, tau))\"; };";
#define CRITICAL (TC_PI * TC_PI / 2)

TEST(the_mean_of_a_window_loses_stability_at_the_closed_form)
{
    outcome run = run_ok(LOGISTIC, "critical --sensitivity");
    assert_close(tc_result_number(run.result, "critical"), CRITICAL, 1e-12, 0);
    assert_close(tc_result_number(run.result, "crossings/0/omega"), TC_PI / CRITICAL, 1e-12, 0);
    assert_contains(run.output, "-4.934802201");
    release(&run);
    run = run_ok(LOGISTIC, "map --x r=1:2:2 --quantity critical --scan tau=0:8");
    assert_close(tc_result_number(run.result, "values/1"), CRITICAL / 2, 1e-12, 0);
    release(&run);
    run = run_ok(LOGISTIC, "curve --scan tau=0:12 --with r=0.5:2");
    assert_true(tc_result_length(run.result, "points") > 10);
    for (size_t k = 0; k < tc_result_length(run.result, "points"); k++)
        assert_close(tc_result_number(run.result, "points/%zu/parameters/r", k) *
                         tc_result_number(run.result, "points/%zu/parameters/tau", k),
                     CRITICAL, 1e-9, 0);
    release(&run);
}

TEST(its_roots_solve_the_characteristic_equation)
{
    outcome run = run_ok(LOGISTIC, "roots --set tau=7 --count 20");
    for (int k = 0; k < 20; k++) {
        tc_complex lambda = tc_complex_of(tc_result_number(run.result, "roots/%d/0", k),
                                          tc_result_number(run.result, "roots/%d/1", k));
        assert_close(cabs((cexp(-7 * lambda) - 1) / (7 * lambda * lambda) - 1), 0, 0, 1e-12);
    }
    assert_true(tc_result_number(run.result, "unstable") == 2);
    release(&run);
}

/* The values are from the transfer function in 30-digit arithmetic. */
TEST(a_window_in_the_past_has_the_reference_normal_form)
{
    outcome run = run_ok("parameters = { h = 0.3; w = 1; };"
                         "equations = { x = \"x*uniform_delay(1 - x, h, h + w)\"; };",
                         "critical --scan w=0:12");
    assert_int_equal(tc_result_length(run.result, "crossings"), 1);
    assert_close(tc_result_number(run.result, "critical"), 3.7567368978599265, 1e-12, 0);
    assert_close(tc_result_number(run.result, "crossings/0/dlambda/1"), -0.11888778933051013, 1e-11,
                 0);
    assert_close(tc_result_number(run.result, "crossings/0/l1"), -0.1312185972687184, 1e-11, 0);
    assert_close(tc_result_number(run.result, "crossings/0/c1/1"), -0.1268966760403133, 1e-11, 0);
    release(&run);
}

TEST(what_needs_discrete_delays_refuses_by_name)
{
    const char *commands[] = {"simulate", "lyapunov", "orbits", "explain", "critical --certify"};
    for (size_t k = 0; k < sizeof commands / sizeof *commands; k++) {
        outcome run = run_command(LOGISTIC, "%s", commands[k]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message,
                        "only discrete delays, and not uniform_delay(x, 0, tau)");
        release(&run);
    }
}

TEST(a_kernel_that_cannot_be_taken_is_refused)
{
    static const char *const cases[][2] = {{"uniform_delay(x^2, 0, 1)", "nonlinear"},
                                           {"uniform_delay(x(t-1), 0, 1)", "inside uniform_delay"},
                                           {"uniform_delay(x, 2, 1)", "0 <= from <= to"},
                                           {"uniform_delay(x, 0, x)", "only parameters"},
                                           {"uniform_delay(x, 1)", "takes 3 arguments"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char model[100];
        snprintf(model, sizeof model, "equations = { x = \"-%s\"; };", cases[k][0]);
        outcome run = run_command(model, "roots");
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_entries_of_each_table_agree),
        cmocka_unit_test(the_mean_of_a_window_loses_stability_at_the_closed_form),
        cmocka_unit_test(its_roots_solve_the_characteristic_equation),
        cmocka_unit_test(a_window_in_the_past_has_the_reference_normal_form),
        cmocka_unit_test(what_needs_discrete_delays_refuses_by_name),
        cmocka_unit_test(a_kernel_that_cannot_be_taken_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
