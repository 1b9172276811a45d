#include "support/support.h"

#define MACKEY_GLASS "configs/mackey-glass.cfg"

static double maximum(const outcome *run, int point, const char *state, int k)
{
    return tc_result_number(run->result, "points/%d/maxima/%s/%d", point, state, k);
}

static size_t count_of(const outcome *run, int point, const char *state)
{
    return tc_result_length(run->result, "points/%d/maxima/%s", point, state);
}

static const char *status_of(const outcome *run, int point)
{
    return tc_result_string(run->result, "points/%d/status", point);
}

TEST(the_maxima_double_at_the_period_doublings_of_mackey_glass)
{
    const double doublings[] = {1.324921526, 1.579296194};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(MACKEY_GLASS, "attractor --scan tau=%.9f:%.9f --points 2",
                             doublings[k] - 1e-3, doublings[k] + 1e-3);
        assert_string_equal(status_of(&run, 0), "periodic");
        assert_string_equal(status_of(&run, 1), "periodic");
        assert_int_equal(count_of(&run, 1, "x"), 2 * count_of(&run, 0, "x"));
        assert_close(tc_result_number(run.result, "points/1/period"),
                     2 * tc_result_number(run.result, "points/0/period"), 5e-3, 0);
        release(&run);
    }
}

TEST(a_slow_approach_to_a_cycle_is_not_taken_for_chaos)
{
    outcome run =
        run_ok(MACKEY_GLASS, "attractor --scan tau=1.579296194:2 --points 2 --until 3000");
    assert_string_not_equal(status_of(&run, 0), "irregular");
    assert_string_equal(status_of(&run, 1), "irregular");
    assert_true(count_of(&run, 1, "x") > 100);
    release(&run);
}

TEST(an_equilibrium_gives_its_value_and_a_cycle_the_maximum_of_its_orbit)
{
    outcome run = run_ok(MACKEY_GLASS, "attractor --set beta=3 --scan tau=0.1:0.6 --points 2");
    outcome orbit = run_ok(MACKEY_GLASS, "orbits --set beta=3 --scan tau=0:0.7 --at 0.6");
    assert_string_equal(status_of(&run, 0), "equilibrium");
    assert_int_equal(count_of(&run, 0, "x"), 1);
    assert_close(maximum(&run, 0, "x", 0), pow(2, 0.1), 1e-12, 0);
    assert_close(maximum(&run, 1, "x", 0), tc_result_number(orbit.result, "orbits/0/max/x"), 1e-6,
                 0);
    release(&run);
    release(&orbit);
}

/* The relay's solution is a triangle wave of height tau, and the forced one a sine. */
TEST(maxima_on_corners_and_under_forcing_meet_their_closed_forms)
{
    outcome relay =
        run_ok("x' = -sign(x(t-tau))\ntau = 1\nx(0) = 0.3", "attractor --scan tau=1:2 --points 2");
    outcome forced =
        run_ok("x' = -x + sin(w*t)\nw = 1\nx(0) = 1", "attractor --scan w=1:2 --points 2");
    for (int k = 0; k < 2; k++) {
        assert_int_equal(count_of(&relay, k, "x"), 1);
        assert_close(maximum(&relay, k, "x", 0), 1 + k, 1e-9, 0);
        assert_int_equal(count_of(&forced, k, "x"), 1);
        assert_close(maximum(&forced, k, "x", 0), 1 / hypot(1, 1 + k), 1e-6, 0);
    }
    release(&relay);
    release(&forced);
}

TEST(a_point_depends_neither_on_the_others_nor_on_the_threads)
{
    outcome one =
        run_ok(MACKEY_GLASS, "attractor --scan tau=1:2 --points 5 --threads 1 --format csv");
    outcome three =
        run_ok(MACKEY_GLASS, "attractor --scan tau=1:2 --points 5 --threads 3 --format csv");
    outcome other = run_ok(MACKEY_GLASS, "attractor --scan tau=2:3 --points 2");
    assert_contains(one.output, "tau,state,maximum,status\n1,x,");
    assert_string_equal(one.output, three.output);
    assert_close(maximum(&other, 0, "x", 50), maximum(&one, 4, "x", 50), 0, 0);
    release(&one);
    release(&three);
    release(&other);
}

TEST(points_that_are_no_attractor_say_so)
{
    outcome run =
        run_command("x' = a + x^2\na = 0\nx(0) = 0", "attractor --scan a=-1:1 --points 2");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_close(maximum(&run, 0, "x", 0), -1, 1e-12, 0);
    assert_string_equal(status_of(&run, 1), "failed");
    assert_contains(run.error.message, "1 of 2 points failed. At a = 1, ");
    release(&run);
    run = run_ok(MACKEY_GLASS, "attractor --scan tau=0.46:0.47 --points 2 --until 50");
    assert_string_equal(status_of(&run, 0), "unsettled");
    assert_true(has_note(&run, "2 of 2 points have not settled"));
    release(&run);
    run = run_ok(MACKEY_GLASS, "attractor --scan tau=1:2 --points 2 --history x=1");
    assert_string_equal(status_of(&run, 0), "unstable");
    assert_true(has_note(&run, "unstable equilibrium"));
    release(&run);
}

/* Between its outbreaks this population falls to about exp(-exp(a)). */
TEST(a_population_that_underflows_is_not_given_as_extinct)
{
    outcome run = run_command("x' = a*x*(1 - x(t-1))\na = 1\nx(0) = 0.5",
                              "attractor --scan a=1:12 --points 2");
    assert_string_equal(status_of(&run, 1), "failed");
    assert_contains(run.error.message, "logarithm");
    release(&run);
}

/* The prey come within rounding of 1, and the errors decide when they leave. */
TEST(a_cycle_that_the_errors_shape_says_so)
{
    outcome run = run_ok("configs/aly-elettreby.cfg", "attractor --scan tau=3:17.5 --points 2");
    assert_string_equal(status_of(&run, 0), "periodic");
    assert_string_not_equal(status_of(&run, 1), "periodic");
    release(&run);
}

TEST(other_kinds_of_equation_meet_their_orbits)
{
    static const char *const cases[][3] = {{"configs/kinds/state-dependent.dde", "N", "2"},
                                           {"configs/kinds/gamma-kernel.dde", "x", "5"}};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(cases[k][0], "attractor --scan tau=0.1:%s --points 2 --tolerance 1e-7",
                             cases[k][2]);
        outcome orbit =
            run_ok(cases[k][0], "orbits --scan tau=0:%s --at %s", cases[k][2], cases[k][2]);
        assert_close(maximum(&run, 1, cases[k][1], 0),
                     tc_result_number(orbit.result, "orbits/0/max/%s", cases[k][1]), 1e-5, 0);
        release(&run);
        release(&orbit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_maxima_double_at_the_period_doublings_of_mackey_glass),
        cmocka_unit_test(a_slow_approach_to_a_cycle_is_not_taken_for_chaos),
        cmocka_unit_test(an_equilibrium_gives_its_value_and_a_cycle_the_maximum_of_its_orbit),
        cmocka_unit_test(maxima_on_corners_and_under_forcing_meet_their_closed_forms),
        cmocka_unit_test(a_point_depends_neither_on_the_others_nor_on_the_threads),
        cmocka_unit_test(points_that_are_no_attractor_say_so),
        cmocka_unit_test(a_population_that_underflows_is_not_given_as_extinct),
        cmocka_unit_test(a_cycle_that_the_errors_shape_says_so),
        cmocka_unit_test(other_kinds_of_equation_meet_their_orbits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
