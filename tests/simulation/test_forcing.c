/* Models with t in their equations or their delays. */
#include "support/rows.h"

/* The delayed Mathieu equation, whose largest Floquet multiplier is known. */
static const char MATHIEU[] = "x' = v\nv' = -0.1*v - (0.5 + cos(t))*x - 0.15*x(t-2*pi)\n";
static const double MULTIPLIER = -3.5943485596;

TEST(mathieu_grows_by_its_multiplier)
{
    outcome run =
        run_ok(MATHIEU, "simulate --until 40*pi --every 2*pi --tolerance 1e-12 --format json");
    assert_close(figure_of(&run, "states/x/20") / figure_of(&run, "states/x/19"), MULTIPLIER, 1e-10,
                 0);
    assert_null(strstr(run.output, "the equilibrium"));
    release(&run);
    run = run_ok(MATHIEU, "lyapunov --history x=0,v=0 --count 1 --until 2000*pi --format json");
    assert_close(figure_of(&run, "exponents/0"), log(-MULTIPLIER) / (2 * TC_PI), 1e-3, 0);
    release(&run);
}

TEST(a_forced_run_names_no_equilibrium)
{
    const char *const cases[][2] = {{"x' = 1 + sin(t) - x(t-0.5)\n", "cycle of period 6.28319"},
                                    {"x' = 1 + heav(t - 3) - x(t-0.5)\n", "came to rest at x = 2"},
                                    {"x' = -x(t-0.5)*(1 + sin(t)/2)\n", "not settled"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_ok(cases[k][0], "simulate --until 100");
        assert_contains(run.output, cases[k][1]);
        assert_null(strstr(run.output, "equilibri"));
        assert_false(has_note(&run, "equilibri"));
        release(&run);
        run = run_ok(cases[k][0], "lyapunov --until 300");
        assert_null(strstr(run.output, "equilibri"));
        release(&run);
    }
}

TEST(a_pulse_after_a_long_rest_is_not_stepped_over)
{
    for (int stiff = 0; stiff < 2; stiff++) {
        outcome run =
            run_ok("x' = exp(-((t - 700)/0.01)^2)\nx(0) = 1\n",
                   "simulate --until 1000 --method %s --format json", stiff ? "stiff" : "auto");
        assert_close(figure_of(&run, "final/x"), 1 + 0.01 * sqrt(TC_PI), 1e-7, 0);
        release(&run);
    }
}

/* x' = x(t/2 - 1) has its breakpoints at 2, 6 and 14, and is a polynomial between them. */
static double between_moving_breakpoints(double t, double unused)
{
    (void)unused;
    if (t < 6)
        return t < 2 ? 1 + t : 2 + t * t / 4;
    return 2 * t - 1 + (pow(t / 2 - 1, 3) - 8) / 6;
}

TEST(steps_land_on_the_breakpoints_of_a_varying_delay)
{
    outcome run = run_ok("x' = x(t - 1 - t/2)\nx(0) = 1\n",
                         "simulate --until 14 --tolerance 1e-3 --format json");
    assert_close(row_error(&run, between_moving_breakpoints, 0), 0, 0, 1e-12);
    release(&run);
}

/* The delay takes x' across the jump at t = 0 and back, twice in each period. */
TEST(a_delay_may_cross_a_jump_both_ways)
{
    outcome run = run_ok("equations = { y = \"0\"; x = \"y(t - (t - sin(t)))\"; };"
                         "history = { y = 0; x = 0; }; initial = { y = 1; };",
                         "simulate --until 10*pi --format json");
    assert_close(figure_of(&run, "final/x"), 5 * TC_PI, 1e-12, 0);
    release(&run);
}

static double pantograph(double t, double q)
{
    double sum = 0;
    double term = 1;
    for (int k = 0; k < 60; k++) {
        sum += term;
        term *= -t * pow(q, k) / (k + 1);
    }
    return sum;
}

static double cosine(double t, double omega)
{
    return cos(omega * t);
}

TEST(a_delay_may_vanish)
{
    for (int stiff = 0; stiff < 2; stiff++) {
        const char *method = stiff ? "stiff" : "explicit";
        outcome run = run_ok("x' = -x(0.9*t)\nx(0) = 1\n",
                             "simulate --until 8 --method %s --format json", method);
        assert_close(row_error(&run, pantograph, 0.9), 0, 0, 3e-8);
        release(&run);
        run = run_ok("x' = -sin(t) - x(t - 1 - cos(3*t)) + cos(t - 1 - cos(3*t)) + cos(t) - x\n",
                     "simulate --history x=cos(t) --until 30 --method %s --format json", method);
        assert_close(row_error(&run, cosine, 1), 0, 0, 1e-7);
        release(&run);
    }
}

TEST(a_delay_that_turns_negative_ends_the_run)
{
    outcome run =
        run_command("x' = -x(t - 1 + t/3)\nx(0) = 1\n", "simulate --until 5 --format json");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "x(t - 1 + t/3) turns negative");
    assert_close(figure_of(&run, "reached"), 3, 1e-7, 0);
    assert_true(tc_result_length(run.result, "t") > 100);
    release(&run);
}

/* The model is linear, so its solution changes at the rate of its largest exponent. */
TEST(exponents_follow_a_varying_delay)
{
    const char model[] = "x' = -2*x + 0.3*x(t - 3 - sin(t)) + 0.9*x(t - 2 + 2*cos(t))\nx(0) = 1\n";
    outcome run = run_ok(model, "simulate --until 100*pi --every 50*pi --format json");
    outcome exponents = run_ok(model, "lyapunov --count 2 --until 400*pi --format json");
    double growth = figure_of(&run, "states/x/2") / figure_of(&run, "states/x/1");
    assert_close(figure_of(&exponents, "exponents/0"), log(growth) / (50 * TC_PI), 0, 1e-3);
    release(&run);
    release(&exponents);
}

TEST(a_delayed_definition_ends_an_epidemic)
{
    outcome run = run_ok("definitions = { infection = \"0.5*I/(S + I + R)*S\"; };"
                         "equations = { S = \"-infection\"; I = \"infection - infection(t-4)\";"
                         "  R = \"infection(t-4)\"; };"
                         "history = { S = 1000; I = 0; R = 0; }; initial = { S = 990; I = 10; };",
                         "simulate --until 2500 --format json");
    assert_close(figure_of(&run, "final/S"), 5.093913e-4, 2e-5, 0);
    assert_close(figure_of(&run, "final/I"), 10.00001, 1e-6, 0);
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mathieu_grows_by_its_multiplier),
        cmocka_unit_test(a_forced_run_names_no_equilibrium),
        cmocka_unit_test(a_pulse_after_a_long_rest_is_not_stepped_over),
        cmocka_unit_test(steps_land_on_the_breakpoints_of_a_varying_delay),
        cmocka_unit_test(a_delay_may_cross_a_jump_both_ways),
        cmocka_unit_test(a_delay_may_vanish),
        cmocka_unit_test(a_delay_that_turns_negative_ends_the_run),
        cmocka_unit_test(exponents_follow_a_varying_delay),
        cmocka_unit_test(a_delayed_definition_ends_an_epidemic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
