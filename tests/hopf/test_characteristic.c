/* A characteristic equation as the whole model. */
#include "support/support.h"

static void assert_same_critical(const char *first, const char *second)
{
    outcome a = run_ok(first, "critical --scan tau=0:12");
    outcome b = run_ok(second, "critical --scan tau=0:12");
    size_t count = tc_result_length(b.result, "crossings");
    assert_true(count > 0);
    assert_int_equal(tc_result_length(a.result, "crossings"), count);
    for (size_t k = 0; k < count; k++)
        assert_close(tc_result_number(a.result, "crossings/%zu/value", k),
                     tc_result_number(b.result, "crossings/%zu/value", k), 1e-11, 0);
    assert_true(isnan(tc_result_number(a.result, "crossings/0/l1")));
    release(&a);
    release(&b);
}

TEST(it_has_the_crossings_of_its_equations_however_it_is_written)
{
    static const char *const forms[] = {
        "configs/kinds/characteristic.dde",
        "parameters = { tau = 1; }; characteristic = \"(s + 0.1)^2 + 0.99 + 0.5/exp(s*tau)\";",
        "2*(lambda^2 + 0.2*lambda + 1)*e^(lambda*tau) = -1\ntau = 1",
        ("parameters = { tau = 1; x1 = 0.2; };"
         "definitions = { P(z) = \"z*(z + x1) + 1\"; Q = \"exp(-tau*lambda/2)^2\"; };"
         "characteristic = \"P(lambda) + Q/2\";"),
    };
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++)
        assert_same_critical(forms[k], "x'' = -0.2*x' - x - 0.5*x(t-tau)\ntau = 1");
}

TEST(it_may_be_neutral_or_fractional)
{
    assert_same_critical("lambda + (1 + 0.3*lambda)*exp(-lambda*tau) = 0\ntau = 1",
                         "configs/kinds/neutral.dde");
    assert_same_critical(
        "(lambda^q + 0.3)*(sqrt(lambda) + 1) + 2*exp(-lambda*tau) = 0\nq = 0.9, tau = 1",
        "D^0.9 x = y - 0.3*x\nD^0.5 y = -y - 2*x(t-tau)\ntau = 1");
}

/* |i w|^1.5 = 1, and 3 pi / 4 + w tau = pi. */
TEST(a_power_above_one_has_the_closed_form)
{
    outcome run = run_ok("lambda^1.5 + exp(-lambda*tau) = 0\ntau = 0.1", "critical");
    assert_close(tc_result_number(run.result, "critical"), TC_PI / 4, 1e-12, 0);
    release(&run);
}

/* lambda^q = -exp(-lambda tau) at lambda = i needs q pi / 2 + tau = pi, however small q is. */
TEST(a_low_power_has_the_closed_form)
{
    for (int k = 1; k < 10; k++) {
        outcome run = run_ok("lambda^q + exp(-lambda*tau) = 0\nq = 1, tau = 1",
                             "critical --scan tau=0:4 --set q=0.%d", k);
        assert_close(tc_result_number(run.result, "critical"), TC_PI * (1 - 0.05 * k), 1e-11, 0);
        release(&run);
    }
}

TEST(other_functions_of_lambda_are_refused)
{
    static const char *const cases[][3] = {
        {"1 + exp(-lambda)/(lambda + 1) = 0", "roots", "Multiply the equation by its denominator"},
        {"lambda + sin(lambda) = 0", "roots", "only in sums, products"},
        {"lambda + exp(-lambda^2) = 0", "roots", "only in sums, products"},
        {"(lambda + 1)^0.5 + 1 = 0", "roots", "only lambda itself"},
        {"2 + exp(-lambda) = 0", "roots", "needs a power of lambda"},
        {"characteristic = \"lambda + t\";", "roots", "unknown name 't'"},
        {"lambda + exp(-lambda) = 0", "simulate", "needs the model's equations"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(cases[k][0], "%s", cases[k][1]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][2]);
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_has_the_crossings_of_its_equations_however_it_is_written),
        cmocka_unit_test(it_may_be_neutral_or_fractional),
        cmocka_unit_test(a_power_above_one_has_the_closed_form),
        cmocka_unit_test(a_low_power_has_the_closed_form),
        cmocka_unit_test(other_functions_of_lambda_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
