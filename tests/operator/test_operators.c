/* The table of each operator, and the commands on a model with a kernel. */
#include "operator/general_kernel.h"
#include "support/support.h"

enum { NODES = 60, TRIALS = 200 };
static const double STEP = 1e-5;

static const tc_operator *const operators[] = {
    &tc_discrete_delay,    &tc_uniform_kernel, &tc_gamma_kernel, &tc_derivative,
    &tc_caputo_derivative, &tc_laplacian,      &tc_space_mean};

static tc_complex by_quadrature(const tc_operator *op, const double *operands, tc_complex lambda)
{
    double lags[NODES];
    double weights[NODES];
    tc_complex sum = 0;
    for (int k = op->quadrature(operands, NODES, lags, weights) - 1; k >= 0; k--)
        sum += weights[k] * cexp(-lambda * lags[k]);
    return sum;
}

/* `ahead` and `behind` are the operands one STEP along the rates, and one back. */
static void check_transfer(const tc_operator *op, const double *operands, const double *rates,
                           const double *ahead, const double *behind, tc_complex lambda)
{
    tc_transfer g = op->transfer(operands, rates, lambda);
    tc_region region = {creal(lambda), cabs(lambda), cabs(lambda)};
    tc_bounds bounds = op->bounds(operands, region);
    double size = bounds.value + bounds.slope + cabs(g.rate);
    tc_complex slope = op->transfer(operands, rates, lambda + STEP).value -
                       op->transfer(operands, rates, lambda - STEP).value;
    tc_complex rate =
        op->transfer(ahead, rates, lambda).value - op->transfer(behind, rates, lambda).value;
    assert_close(cabs(g.slope - slope / (2 * STEP)), 0, 0, 1e-7 * size);
    assert_close(cabs(g.rate - rate / (2 * STEP)), 0, 0, 1e-6 * size);
    assert_true(cabs(g.value) <= bounds.value * (1 + 1e-13));
    assert_true(cabs(g.slope) <= bounds.slope * (1 + 1e-13));
    if (op->quadrature)
        assert_close(cabs(g.value - by_quadrature(op, operands, lambda)), 0, 0, 1e-13 * size);
}

static tc_complex random_lambda(tc_random *random, double least, double highest)
{
    return tc_complex_of(tc_random_uniform(random, least, 2),
                         tc_random_uniform(random, -highest, highest));
}

TEST(the_entries_of_each_table_agree)
{
    tc_random random = {1};
    for (size_t k = 0; k < TRIALS * sizeof operators / sizeof(tc_operator *); k++) {
        const tc_operator *op = operators[k / TRIALS];
        double from = tc_random_uniform(&random, 0.01, 1);
        double operands[] = {from, from + pow(10, tc_random_uniform(&random, -4, 0.3))};
        double rates[] = {tc_random_uniform(&random, -1, 1), tc_random_uniform(&random, -1, 1)};
        double ahead[] = {operands[0] + STEP * rates[0], operands[1] + STEP * rates[1]};
        double behind[] = {operands[0] - STEP * rates[0], operands[1] - STEP * rates[1]};
        double least = op->abscissa ? op->abscissa(operands) / 2 : -2;
        check_transfer(op, operands, rates, ahead, behind, random_lambda(&random, least, 6));
        if (!op->lags)
            continue;
        tc_lags lags = op->lags(operands, rates);
        assert_close(-creal(op->transfer(operands, rates, 0).slope), lags.mean, 1e-15, 0);
        assert_close(op->lags(ahead, rates).mean - op->lags(behind, rates).mean,
                     2 * STEP * lags.mean_rate, 0, 1e-14);
    }
}

static double exponential(double u, void *decay)
{
    return exp(-*(double *)decay * u);
}

static double exponential_rate(double u, void *decay)
{
    return -u * exponential(u, decay);
}

/* The density exp(-a u) on a window [from, from + w] has a transform in closed form. */
TEST(a_written_kernel_is_transformed_exactly_at_every_frequency)
{
    static tc_kernel_table tables[4];
    tc_random random = {2};
    for (int k = 0; k < TRIALS; k++) {
        double decay = pow(10, tc_random_uniform(&random, -2, 1.5));
        double from = tc_random_uniform(&random, 0.1, 1);
        double width = tc_random_uniform(&random, 0.1, 2);
        for (int j = 0; j < 3; j++) {
            double shift = (j - 1) * STEP;
            tc_kernel_expand(exponential, &(double){decay + shift}, &tables[j]);
            tables[j].window[0] = from + 0.3 * shift;
            tables[j].window[1] = from + width - 0.5 * shift;
        }
        tc_kernel_expand_rate(exponential_rate, &decay, &tables[1], &tables[3]);
        tables[3].window[0] = 0.3;
        tables[3].window[1] = -0.5;
        tc_complex lambda = random_lambda(&random, -2, k % 2 ? 6 : 100);
        tc_complex z = decay + lambda * width;
        tc_complex g = tc_general_kernel.transfer(tables[1].window, tables[3].window, lambda).value;
        assert_close(cabs(g - cexp(-lambda * from) * (1 - cexp(-z)) / z), 0, 0,
                     1e-13 * exp(fmax(-creal(lambda), 0) * (from + width)));
        check_transfer(&tc_general_kernel, tables[1].window, tables[3].window, tables[2].window,
                       tables[0].window, lambda);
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
    outcome run = run_command(LOGISTIC, "lyapunov");
    assert_int_equal(run.status, TC_BAD_INPUT);
    assert_contains(run.error.message, "only discrete delays, and not uniform_delay(x, 0, tau)");
    release(&run);
}

TEST(a_kernel_that_cannot_be_taken_is_refused)
{
    static const char *const cases[][2] = {
        {"uniform_delay(x, 2, 1)", "0 <= from <= to"},
        {"uniform_delay(x, 0, x)", "only parameters"},
        {"uniform_delay(x, 1)", "takes 3 arguments"},
        {"gamma_delay(x, 1, 0)", "shape > 0"},
        {"integral(x(t-s), s, 0, inf)", "gamma_delay"},
        {"integral(x(t-s), s, 1)", "write integral(k(s)*x(t-s), s, from, to)"},
        {"integral(exp(s*x(t-s)), s, 0, 1)", "a sum of at most 16 products"},
        {"integral(x(t-2*s), s, 0, 1)", "every state at t - s"},
        {"integral(x(t-s)*x(t+s), s, 0, 1)", "every state at t - s"},
        {"integral(x(t+s)*exp(s), s, 0, 1)", "range of the past"},
        {"integral(x(t-s), s, 0, x)", "limits of an integral"},
        {"integral(heav(s - 0.3)*x(t-s), s, 0, 1)", "split the integral"},
        {"integral(integral(x(t-r), r, 0, 1)*x(t-s), s, 0, 1)", "inside another"},
        {"integral(gamma_delay(x(t-s), 1, 2), s, 0, 1)", "the whole integral"},
        {"laplacian(x)", "needs a domain"},
        {"x''(t-1)", "no higher derivative"},
    };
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
        cmocka_unit_test(a_written_kernel_is_transformed_exactly_at_every_frequency),
        cmocka_unit_test(the_mean_of_a_window_loses_stability_at_the_closed_form),
        cmocka_unit_test(its_roots_solve_the_characteristic_equation),
        cmocka_unit_test(a_window_in_the_past_has_the_reference_normal_form),
        cmocka_unit_test(what_needs_discrete_delays_refuses_by_name),
        cmocka_unit_test(a_kernel_that_cannot_be_taken_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
