/* Runs of Caputo equations, against closed forms. */
#include "support/rows.h"

#define CAPUTO(f)                                                                                  \
    "parameters = { q = 0.5; k = 1; }; orders = { x = \"q\"; }; history = { x = 1; };"             \
    "equations = { x = \"" f "\"; };"

/* Mittag-Leffler's function of order 1/2 is exp(z^2) erfc(z), at z = k sqrt(t). */
static double relaxation(double t, double k)
{
    double z = k * sqrt(t);
    if (z < 20)
        return exp(z * z) * erfc(z);
    double w = 1 / (2 * z * z);
    return (1 - w * (1 - 3 * w * (1 - 5 * w * (1 - 7 * w)))) / z / sqrt(TC_PI);
}

TEST(relaxation_follows_mittag_leffler)
{
    for (int digits = 4; digits <= 10; digits += 3) {
        outcome run =
            run_ok(CAPUTO("-k*x"), "simulate --until 20 --tolerance 1e-%d --format json", digits);
        assert_close(row_error(&run, relaxation, 1), 0, 0, 3 * pow(10, -digits));
        release(&run);
    }
}

TEST(neither_length_nor_stiffness_sets_the_step)
{
    outcome run = run_ok(CAPUTO("-k*x"), "simulate --set k=100 --until 1e6 --format json");
    assert_close(figure_of(&run, "final/x"), relaxation(1e6, 100), 1e-6, 0);
    assert_true(figure_of(&run, "steps") < 1000);
    release(&run);
}

/* D^q x = -x(t - 1) from the constant 1, by the method of steps. */
static double delayed_relaxation(double t, double q)
{
    double sum = 1;
    for (int k = 0; k < t; k++)
        sum -= pow(-1, k) * pow(t - k, (k + 1) * q) / tgamma((k + 1) * q + 1);
    return sum;
}

TEST(a_delay_carries_the_singular_start_on)
{
    const double orders[] = {0.1, 0.3, 0.5, 0.8, 0.999, 1 - 1e-12, 1};
    for (size_t k = 0; k < sizeof orders / sizeof *orders; k++) {
        outcome run =
            run_ok(CAPUTO("-x(t-1)"),
                   "simulate --set q=%.17g --until 8.5 --every 0.0317 --format json", orders[k]);
        assert_close(row_error(&run, delayed_relaxation, orders[k]), 0, 0, 1e-7);
        release(&run);
    }
}

static double power(double t, double exponent)
{
    return 1 + pow(t, exponent);
}

/* x = 1 + t^2, y = 1 + t^1.5 and z = 1 + t, with three orders and a constraint between them. */
TEST(orders_may_differ)
{
    outcome run = run_ok("parameters = { g = 1.2421693445043054; };"
                         "equations = { x = \"2*t^1.4/g + w - (1 + t^1.5)*(1 + t)\";"
                         "  y = \"0.75*sqrt(pi)*t^0.7/0.9086387328532904 + (1 + t^2)^2 - x^2\"; z "
                         "= \"2 + t^2 - x\"; };"
                         "constraints = { w = \"w - y*z\"; }; orders = { x = 0.6; y = 0.8; };"
                         "history = { x = 1; y = 1; z = 1; w = 1; };",
                         "simulate --until 3 --format json");
    assert_close(row_error(&run, power, 2), 0, 0, 1e-7);
    release(&run);
}

static double pulse(double t, double q)
{
    return 1 + (pow(t, q) - pow(tc_max(t - 1.234, 0), q)) / tgamma(q + 1);
}

TEST(a_switch_is_remembered)
{
    outcome run = run_ok(CAPUTO("heav(1.234 - t)"), "simulate --until 50 --format json");
    assert_close(row_error(&run, pulse, 0.5), 0, 0, 3e-8);
    release(&run);
}

TEST(an_order_near_one_gives_the_ordinary_model)
{
    const char options[] = "simulate --history x=0.5 --until 40 --format json";
    outcome run = run_ok(CAPUTO("x*(1 - gamma_delay(x^2, 1, 6))"), "%s --set q=1-1e-10", options);
    outcome exact =
        run_ok("x' = x*(1 - gamma_delay(x^2, 1, 6))\n", "%s --tolerance 1e-11", options);
    assert_close(row_difference(&run, &exact), 0, 0, 1e-6);
    release(&run);
    release(&exact);
}

TEST(a_bad_order_or_a_blow_up_is_reported)
{
    outcome run = run_command(CAPUTO("-x"), "simulate --set q=1.5");
    assert_int_equal(run.status, TC_BAD_INPUT);
    assert_contains(run.error.message, "order");
    release(&run);
    run = run_command(CAPUTO("x^2"), "simulate --until 1 --format json");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "blows up");
    assert_true(tc_result_length(run.result, "t") > 100);
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(relaxation_follows_mittag_leffler),
        cmocka_unit_test(neither_length_nor_stiffness_sets_the_step),
        cmocka_unit_test(a_delay_carries_the_singular_start_on),
        cmocka_unit_test(orders_may_differ),
        cmocka_unit_test(a_switch_is_remembered),
        cmocka_unit_test(an_order_near_one_gives_the_ordinary_model),
        cmocka_unit_test(a_bad_order_or_a_blow_up_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
