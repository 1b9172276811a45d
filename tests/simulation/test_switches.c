/* Runs across the corners and jumps of a model, against closed forms. */
#include "support/rows.h"

static const char RELAY[] = "x' = -x - sign(x(t-1))\nx(0) = 0.5\n";

static double triangle(double t, double unused)
{
    (void)unused;
    return fabs(fmod(t, 4) - 2) - 1;
}

/* The solution is a polygon, so only the times of its corners can be wrong. */
TEST(a_delayed_relay_switches_on_time)
{
    outcome run = run_ok("x' = -sign(x(t-1))\nx(0) = 1\n",
                         "simulate --until 100 --tolerance 1e-3 --format json");
    assert_close(row_error(&run, triangle, 0), 0, 0, 1e-11);
    assert_close(figure_of(&run, "switches"), 49, 0, 1);
    assert_close(figure_of(&run, "rejected_steps"), 0, 0, 0);
    release(&run);
    run = run_ok(RELAY, "simulate --until 100 --format json");
    assert_close(figure_of(&run, "summary/period"), 2 + 2 * log(2 - exp(-1)), 1e-8, 0);
    release(&run);
}

static double across_a_kink(double t, double unused)
{
    (void)unused;
    return t < log(2) ? 2 * exp(-t) - 1 : 1 - exp(t) / 2;
}

TEST(a_kink_costs_no_accuracy)
{
    const char *const forms[] = {"abs(x)", "max(x, -x)", "if(x < 0, -x, x)", "x*sign(x)"};
    for (int k = 0; k < 8; k++) {
        char model[100];
        snprintf(model, sizeof model, "x' = -%s - 1\nx(0) = 1\n", forms[k / 2]);
        outcome run =
            run_ok(model, "simulate --until 2 --tolerance 1e-11 --method %s --format json",
                   k % 2 ? "stiff" : "explicit");
        assert_close(row_error(&run, across_a_kink, 0), 0, 0, 2e-10);
        assert_close(figure_of(&run, "switches"), 1, 0, 0);
        release(&run);
    }
}

/* y starts to rise at t = 0.3, and the delays pass that corner on to x. */
static double after_a_switch(double t, double unused)
{
    (void)unused;
    return pow(tc_max(t - 1.7, 0), 3) / 6;
}

TEST(the_delays_carry_a_switch_on)
{
    outcome run = run_ok("y' = heav(t - 0.3)\nz' = y(t-0.7)\nx' = z(t-0.7)\n"
                         "x(0) = 0\ny(0) = 0\nz(0) = 0\n",
                         "simulate --until 4 --tolerance 1e-3 --format json");
    assert_close(row_error(&run, after_a_switch, 0), 0, 0, 1e-13);
    release(&run);
}

TEST(a_brief_switch_is_not_stepped_over)
{
    outcome run =
        run_ok("x' = heav(sin(t) - 0.999999)\nx(0) = 1\n", "simulate --until 200*pi --format json");
    assert_close(figure_of(&run, "final/x"), 1 + 200 * acos(0.999999), 1e-8, 0);
    release(&run);
    run = run_ok("s' = 1\nx' = if(abs(s - 500) < 0.01, 1, 0)\nx(0) = 1\ns(0) = 0\n",
                 "simulate --until 1000 --format json");
    assert_close(figure_of(&run, "final/x"), 1.02, 1e-10, 0);
    release(&run);
}

static double draining(double t, double unused)
{
    (void)unused;
    return pow(tc_max(1 - t / 2, 0), 2);
}

TEST(a_piece_may_be_undefined_beyond_its_switch)
{
    outcome run = run_ok("x' = -sqrt(max(x, 0))\nx(0) = 1\n", "simulate --until 5 --format json");
    assert_close(row_error(&run, draining, 0), 0, 0, 1e-8);
    release(&run);
}

/* Each half swing takes pi, and loses twice the friction. */
TEST(dry_friction_brings_a_mass_to_rest)
{
    outcome run = run_ok("x' = v\nv' = -x - 0.3*sign(v)\nx(0) = 2\nv(0) = 0\n",
                         "simulate --until 40 --format json");
    assert_close(figure_of(&run, "final/x"), -0.2, 0, 1e-7);
    assert_close(figure_of(&run, "final/v"), 0, 0, 0);
    assert_close(figure_of(&run, "sliding_from"), 3 * TC_PI, 1e-7, 0);
    assert_string_equal(tc_result_string(run.result, "summary/kind"), "steady");
    assert_true(has_note(&run, "slide"));
    release(&run);
}

static double held_then_freed(double t, double unused)
{
    (void)unused;
    return t < 2 - sqrt(2) ? t * t / 4 - t + 0.5 : pow(tc_max(t - 2, 0), 2) / 4;
}

TEST(sliding_ends_when_one_side_lets_go)
{
    outcome run = run_ok("x' = t/2 - sign(x)\nx(0) = 0.5\n", "simulate --until 5 --format json");
    assert_close(row_error(&run, held_then_freed, 0), 0, 0, 1e-12);
    release(&run);
}

/* While x is held at 1 the harvest is on for the share r/2 of the time, which y adds up. */
TEST(sliding_mixes_the_two_sides)
{
    for (int stiff = 0; stiff < 2; stiff++) {
        outcome run =
            run_ok("x' = r*x - 2*heav(x - 1)\ny' = heav(x - 1)\nr' = -r\n"
                   "x(0) = 1\ny(0) = 0\nr(0) = 1\n",
                   "simulate --until 3 --method %s --format json", stiff ? "stiff" : "auto");
        assert_close(figure_of(&run, "final/y"), (1 - exp(-3)) / 2, 1e-7, 0);
        release(&run);
    }
}

TEST(a_surface_may_move_with_a_delayed_state)
{
    outcome run = run_ok("equations = { x = \"-2*sign(x - y(t-1))\"; y = \"cos(t)\"; };"
                         "history = { x = 3; y = \"sin(t)\"; };",
                         "simulate --until 30 --format json");
    assert_close(figure_of(&run, "final/x"), sin(29), 0, 2e-7);
    release(&run);
}

TEST(what_cannot_be_followed_is_named)
{
    const char *const cases[][3] = {
        {"x' = -sign(x)\ny' = -sign(y)\nx(0) = 1\ny(0) = 2\n", "simulate",
         "both sign(x) and sign(y) at t = 2"},
        {"x' = v\nv' = -2*sign(x) - sign(v)\nx(0) = 1\nv(0) = 0\n", "simulate", "without end"},
        {"x' = -sign(x(t-1e-7))\nx(0) = 1\n", "simulate", "chatters near t = 1"},
        {"x' = -sign(x)\nx(0) = 1\n", "lyapunov", "slide along the switch of sign(x) near t = 1"},
        {"x' = 1 - x - 0.5*abs(x(t-1) - 1)\nx(0) = 2\n", "lyapunov", "on the corner of abs("},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(cases[k][0], "%s --until 500 --format json", cases[k][1]);
        assert_int_equal(run.status, TC_NO_CONVERGENCE);
        assert_contains(run.error.message, cases[k][2]);
        release(&run);
    }
}

/* Between the switches every tangent decays like exp(-t). Only their jumps keep the phase. */
TEST(a_relay_cycle_has_the_exponent_zero)
{
    outcome run = run_ok(RELAY, "lyapunov --count 1 --until 2000 --format json");
    assert_close(figure_of(&run, "exponents/0"), 0, 0, 1e-3);
    release(&run);
}

TEST(exponents_across_a_jump_are_the_limit_of_a_steep_sigmoid)
{
    const char *const options = "lyapunov --count 2 --until 1500 --format json";
    for (int delayed = 0; delayed < 2; delayed++) {
        const char *argument = delayed ? "x(t-1)" : "-v + x/2";
        char model[2][100];
        for (int k = 0; k < 2; k++)
            snprintf(model[k], sizeof model[k],
                     "x' = v\nv' = -x - v/2 - %s(%s))\nx(0) = 2\nv(0) = 1\n",
                     k ? "tanh(2000*" : "sign(", argument);
        outcome jump = run_ok(model[0], "%s", options);
        outcome steep = run_ok(model[1], "%s", options);
        assert_close(figure_of(&jump, "exponents/0"), 0, 0, 2e-3);
        assert_close(figure_of(&jump, "exponents/1"), figure_of(&steep, "exponents/1"), 0, 3e-3);
        release(&jump);
        release(&steep);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_delayed_relay_switches_on_time),
        cmocka_unit_test(a_kink_costs_no_accuracy),
        cmocka_unit_test(the_delays_carry_a_switch_on),
        cmocka_unit_test(a_brief_switch_is_not_stepped_over),
        cmocka_unit_test(a_piece_may_be_undefined_beyond_its_switch),
        cmocka_unit_test(dry_friction_brings_a_mass_to_rest),
        cmocka_unit_test(sliding_ends_when_one_side_lets_go),
        cmocka_unit_test(sliding_mixes_the_two_sides),
        cmocka_unit_test(a_surface_may_move_with_a_delayed_state),
        cmocka_unit_test(what_cannot_be_followed_is_named),
        cmocka_unit_test(a_relay_cycle_has_the_exponent_zero),
        cmocka_unit_test(exponents_across_a_jump_are_the_limit_of_a_steep_sigmoid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
