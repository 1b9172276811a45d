/* Crossings that are known in closed form, and chosen to be easy to miss. */
#include "support/support.h"

/* x' = -g x(t - 1) has the roots +-i pi/2 at g = pi/2. */
#define WITH_GAIN(gain) "parameters = { p = 0; }; equations = { x = \"-(" gain ")*x(t-1)\"; };"

static double crossing(outcome *run, int k, const char *key)
{
    return tc_result_number(run->result, "crossings/%d/%s", k, key);
}

static void assert_crossings(outcome *run, int count, const double *values, double tolerance)
{
    assert_int_equal(tc_result_length(run->result, "crossings"), count);
    for (int k = 0; k < count; k++)
        assert_close(crossing(run, k, "value"), values[k], tolerance, 0);
}

static void assert_kind(outcome *run, int k, const char *kind, int direction)
{
    assert_string_equal(tc_result_string(run->result, "crossings/%d/kind", k), kind);
    assert_int_equal((int)crossing(run, k, "direction"), direction);
}

TEST(a_root_that_touches_the_axis_is_tangent)
{
    outcome run = run_ok("parameters = { tau = 1; };"
                         "equations = { x = \"v\"; v = \"-x - v - v(t-tau)\"; };",
                         "critical --scan tau=0:20");
    assert_crossings(&run, 3, (double[]){TC_PI, 3 * TC_PI, 5 * TC_PI}, 1e-9);
    for (int k = 0; k < 3; k++) {
        assert_kind(&run, k, "tangent", 0);
        assert_close(crossing(&run, k, "omega"), 1, 1e-9, 0);
    }
    assert_true(isnan(tc_result_number(run.result, "critical")));
    release(&run);
}

TEST(a_near_touch_is_two_crossings_or_none)
{
    const char *model = "parameters = { tau = 1; b = 1; };"
                        "equations = { x = \"v\"; v = \"-x - v - b*v(t-tau)\"; };";
    for (int digits = 4; digits <= 12; digits += 2) {
        outcome run = run_ok(model, "critical --scan tau=0:5 --set b=1+1e-%d", digits);
        assert_int_equal(tc_result_length(run.result, "crossings"), 2);
        assert_kind(&run, 0, "hopf", 1);
        assert_kind(&run, 1, "hopf", -1);
        release(&run);
        run = run_ok(model, "critical --scan tau=0:5 --set b=1-1e-%d", digits);
        assert_int_equal(tc_result_length(run.result, "crossings"), 0);
        release(&run);
    }
}

TEST(two_copies_of_a_model_cross_together)
{
    const char *model = "parameters = { tau = 1; a = 1; };"
                        "equations = { x = \"-a*x(t-tau)*(1 + x)\"; y = \"-a*y(t-tau)*(1 + y)\"; };"
                        "equilibrium = { x = 0; y = 0; };";
    const char *scans[] = {"tau=0:9", "a=0.1:9"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(model, "critical --scan %s", scans[k]);
        assert_crossings(&run, 2, (double[]){TC_PI / 2, 5 * TC_PI / 2}, 1e-11);
        assert_int_equal((int)crossing(&run, 1, "multiplicity"), 2);
        assert_int_equal((int)crossing(&run, 1, "unstable_after"), 8);
        assert_close(crossing(&run, 0, "dlambda/0"), (k ? TC_PI / 2 : 1) / (1 + TC_PI * TC_PI / 4),
                     1e-9, 0);
        assert_true(isnan(crossing(&run, 0, "l1")));
        release(&run);
    }
}

TEST(near_copies_cross_apart)
{
    const char *model = "parameters = { tau = 1; a = 1; e = 0; };"
                        "equations = { x = \"-a*x(t-tau)\"; y = \"-a*(1 + e)*y(t-tau)\"; };";
    for (int digits = 3; digits <= 9; digits += 3) {
        for (int k = 0; k < 2; k++) {
            outcome run =
                run_ok(model, "critical --scan %s=0.1:3 --set e=1e-%d", k ? "a" : "tau", digits);
            assert_crossings(&run, 2, (double[]){TC_PI / 2 / (1 + pow(10, -digits)), TC_PI / 2},
                             1e-12);
            release(&run);
        }
    }
}

TEST(a_defective_pair_counts_twice)
{
    /* A Jordan block in skew coordinates, so that no zero entry gives it away. */
    const char *model = "parameters = { tau = 1; a = 1; }; equations = {"
                        " x = \"-a*(2*x(t-tau) - y(t-tau))\"; y = \"-a*x(t-tau)\"; };";
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(model, "critical --scan %s=0.1:3", k ? "a" : "tau");
        assert_crossings(&run, 1, (double[]){TC_PI / 2}, 1e-8);
        assert_int_equal((int)crossing(&run, 0, "unstable_after"), 4);
        release(&run);
    }
}

TEST(close_crossings_on_a_smooth_hump_are_both_found)
{
    for (int k = 0; k < 20; k++) {
        double centre = 0.3 + 0.47 * k;
        char model[200];
        snprintf(model, sizeof model, WITH_GAIN("pi/2*(1 + 1e-8)/(1 + (p - %.17g)^2)"), centre);
        outcome run = run_ok(model, "critical --scan p=0:10");
        assert_crossings(&run, 2, (double[]){centre - 1e-4, centre + 1e-4}, 1e-9);
        release(&run);
    }
}

TEST(close_crossings_on_a_narrow_bump_are_both_found)
{
    double half_width = 0.005 * sqrt(-log(TC_PI / 2 - 1));
    for (int k = 0; k < 20; k++) {
        double centre = 0.3 + 0.47 * k;
        char model[200];
        snprintf(model, sizeof model, WITH_GAIN("1 + exp(-((p - %.17g)/0.005)^2)"), centre);
        outcome run = run_ok(model, "critical --scan p=0:10");
        assert_crossings(&run, 2, (double[]){centre - half_width, centre + half_width}, 1e-11);
        release(&run);
    }
}

TEST(a_gain_that_oscillates_crosses_every_time)
{
    outcome run = run_ok(WITH_GAIN("pi/2 + 0.1*sin(p)"), "critical --scan p=1:1000");
    assert_int_equal(tc_result_length(run.result, "crossings"), 318);
    assert_close(crossing(&run, 317, "value"), 318 * TC_PI, 1e-12, 0);
    release(&run);
}

TEST(a_scan_over_decades_resolves_its_start)
{
    outcome run = run_ok(WITH_GAIN("1 + 20*p/(100 + p^2)"), "critical --scan p=0.001:1e9");
    double b = 10 / (TC_PI / 2 - 1);
    assert_crossings(&run, 2, (double[]){b - sqrt(b * b - 100), b + sqrt(b * b - 100)}, 1e-11);
    release(&run);
}

TEST(a_crossing_with_no_speed_is_found)
{
    outcome run = run_ok(WITH_GAIN("pi/2 + (p - 1)^3"), "critical --scan p=0:2");
    assert_crossings(&run, 1, (double[]){1}, 1e-4);
    assert_int_equal((int)crossing(&run, 0, "unstable_after"), 2);
    release(&run);
}

TEST(crossings_on_the_ends_of_the_scan_are_listed)
{
    const char *model = "parameters = { tau = 1; a = 1; }; equations = { x = \"-a*x(t-tau)\"; };";
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(model, "critical --scan %s=pi/2:5*pi/2", k ? "a" : "tau");
        assert_crossings(&run, 2, (double[]){TC_PI / 2, 5 * TC_PI / 2}, 1e-13);
        assert_int_equal((int)tc_result_number(run.result, "unstable_at_start"), 0);
        assert_int_equal((int)crossing(&run, 1, "unstable_after"), 4);
        release(&run);
    }
}

TEST(an_exchange_of_stability_is_a_steady_crossing)
{
    /* The predator's equilibrium passes through zero at u = a1 a5 / a3 - a4. */
    outcome run = run_ok("configs/fikre.cfg", "critical --scan u=1:5");
    assert_crossings(&run, 1, (double[]){3.6}, 1e-10);
    assert_kind(&run, 0, "steady", 1);
    assert_close(crossing(&run, 0, "equilibrium/x"), 4, 1e-9, 0);
    assert_close(tc_result_number(run.result, "critical"), 3.6, 1e-10, 0);
    assert_true(has_note(&run, "infeasible"));
    release(&run);

    run = run_ok("configs/two-neurons.cfg", "critical --scan a21=2:3");
    assert_crossings(&run, 1, (double[]){2.25}, 1e-12);
    assert_kind(&run, 0, "steady", -1);
    release(&run);
}

TEST(a_scan_may_end_where_two_equilibria_meet)
{
    outcome run = run_ok("parameters = { h = 0; }; equations = { x = \"x*(1 - h - x(t-1))\"; };",
                         "critical --scan h=0:1");
    assert_crossings(&run, 1, (double[]){1}, 1e-9);
    assert_kind(&run, 0, "steady", 1);
    assert_true(tc_result_number(run.result, "reached") == 1);
    release(&run);
}

TEST(a_fold_ends_the_scan)
{
    /* Harvested logistic growth has no equilibrium beyond h = r K / 4. */
    outcome run = run_ok("parameters = { h = 10; }; equilibrium = { x = 90; };"
                         "equations = { x = \"x*(1 - x(t-0.5)/100) - h\"; };",
                         "critical --scan h=0:40");
    assert_close(tc_result_number(run.result, "equilibrium_ends"), 25, 1e-8, 0);
    assert_close(tc_result_number(run.result, "stable_intervals/0/1"), 25, 1e-8, 0);
    assert_int_equal(tc_result_length(run.result, "crossings"), 0);
    assert_contains(run.output, "ends at h = 25");
    release(&run);
}

TEST(an_equilibrium_that_runs_off_ends_the_scan)
{
    outcome run = run_ok("parameters = { p = 0; }; equations = { x = \"1 - (1 - p)*x(t-0.1)\"; };",
                         "critical --scan p=0:2");
    assert_close(tc_result_number(run.result, "equilibrium_ends"), 1, 1e-6, 0);
    release(&run);
}

TEST(a_narrow_hysteresis_is_not_jumped)
{
    /* The lower branch of p = x^3 - x folds at p = 2 / sqrt(27). */
    outcome run = run_ok("parameters = { p = -50; }; equilibrium = { x = -4; };"
                         "equations = { x = \"p + x(t-0.01) - x^3\"; };",
                         "critical --scan p=-500:500");
    assert_close(tc_result_number(run.result, "equilibrium_ends"), 2 / sqrt(27), 1e-6, 0);
    release(&run);
}

TEST(the_thesis_threshold_for_every_delay_holds)
{
    outcome run = run_ok("configs/fikre.cfg", "critical --set u=0.934");
    assert_true(tc_result_number(run.result, "stable_for_every_delay") == 1);
    assert_contains(run.output, "stable for every delay");
    release(&run);
    run = run_ok("configs/fikre.cfg", "critical --set u=0.933");
    assert_true(tc_result_number(run.result, "stable_for_every_delay") == 0);
    release(&run);
}

TEST(a_centre_is_degenerate)
{
    outcome run = run_ok("configs/fikre.cfg", "critical --set a3=0");
    assert_true(crossing(&run, 0, "value") == 0 && crossing(&run, 0, "l1") == 0);
    assert_string_equal(tc_result_string(run.result, "crossings/0/criticality"), "degenerate");
    release(&run);
}

TEST(a_conserved_quantity_does_not_hide_a_crossing)
{
    /* x + y is constant, and x - y obeys w' = -2 w(t - tau). */
    outcome run = run_ok("parameters = { tau = 1; }; equilibrium = { x = 1; y = 1; }; equations = {"
                         " x = \"y(t-tau) - x(t-tau)\"; y = \"x(t-tau) - y(t-tau)\"; };",
                         "critical --scan tau=0:2");
    assert_crossings(&run, 1, (double[]){TC_PI / 4}, 1e-12);
    assert_true(has_note(&run, "stays on the imaginary axis"));
    release(&run);
}

TEST(roots_that_meet_on_the_axis_are_doubted)
{
    outcome run = run_command("parameters = { p = 0; }; equations = { x = \"v\"; v = \"p*x\"; };",
                              "critical --scan p=-1:1 --near x=0,v=0");
    assert_int_equal(run.status, TC_UNCERTAIN);
    assert_close(tc_result_number(run.result, "reached"), 0, 0, 1e-6);
    assert_contains(run.output, "Nothing is known beyond");
    release(&run);
}

TEST(an_ordinary_equation_has_its_textbook_normal_form)
{
    /* z' = (p + i) z - |z|^2 z with z = x + i y; |q| = 1 doubles the coefficient. */
    outcome run = run_ok("parameters = { p = 0; }; equilibrium = { x = 0; y = 0; }; equations = {"
                         " x = \"p*x - y - x*(x^2 + y^2)\"; y = \"x + p*y - y*(x^2 + y^2)\"; };",
                         "critical --scan p=-1:1");
    assert_close(crossing(&run, 0, "value"), 0, 0, 1e-14);
    assert_close(crossing(&run, 0, "l1"), -2, 1e-12, 0);
    release(&run);
}

TEST(a_stiff_model_crosses_where_its_slow_part_does)
{
    /* tau = (pi/2 - atan(e w)) / w, with w = 1 to second order in e. */
    outcome run = run_ok("parameters = { tau = 1; }; equations = { x = \"x*(1 - y(t-tau))\"; y = "
                         "\"1e9*(x - y)\"; };",
                         "critical --scan tau=0:10");
    assert_crossings(&run, 2, (double[]){TC_PI / 2 - 1e-9, 5 * TC_PI / 2 - 1e-9}, 1e-13);
    release(&run);
}

TEST(a_root_that_fades_towards_the_axis_keeps_its_side)
{
    outcome run =
        run_ok("parameters = { tau = 1; }; equations = { x = \"exp(-tau)*x(t-tau) - x^2\"; };",
               "critical --scan tau=0:100");
    assert_close(tc_result_number(run.result, "stable_intervals/0/1"), 100, 0, 0);
    release(&run);
}

TEST(a_hill_term_in_large_units_keeps_its_normal_form)
{
    const char *model = "parameters = { tau = 1; K = 1; }; equations = {"
                        " x = \"3.33*K - 3*x(t-tau) + 0.3*K*x^12/(K^12 + x^12)\"; };";
    outcome plain = run_ok(model, "critical --scan tau=0:1");
    for (int decades = -20; decades <= 20; decades += 10) {
        outcome run = run_ok(model, "critical --scan tau=0:1 --set K=1e%d", decades);
        assert_close(crossing(&run, 0, "l1") * pow(100, decades), crossing(&plain, 0, "l1"), 1e-9,
                     0);
        release(&run);
    }
    release(&plain);
}

TEST(a_conserved_total_gives_what_the_reduced_model_does)
{
    outcome whole = run_ok("parameters = { w = 0.1; }; equations = { S = \"w*R(t-10) - S*I/2\";"
                           " I = \"S*I/2 - I/10\"; R = \"I/10 - w*R(t-10)\"; };",
                           "critical --scan w=0.1:0.3 --near S=0.25,I=0.4,R=0.35");
    outcome reduced = run_ok("parameters = { w = 0.1; }; equations = {"
                             " I = \"(1 - I - R)*I/2 - I/10\"; R = \"I/10 - w*R(t-10)\"; };",
                             "critical --scan w=0.1:0.3");
    assert_close(crossing(&whole, 0, "value"), crossing(&reduced, 0, "value"), 1e-12, 0);
    assert_close(crossing(&whole, 0, "t2") / crossing(&whole, 0, "mu2"),
                 crossing(&reduced, 0, "t2") / crossing(&reduced, 0, "mu2"), 1e-7, 0);
    assert_true(crossing(&whole, 0, "l1") > 0 && crossing(&reduced, 0, "l1") > 0);
    release(&whole);
    release(&reduced);
}

TEST(a_rate_may_be_scanned_from_zero)
{
    const char *models[] = {"configs/hutchinson.cfg", "configs/wright.cfg"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(models[k], "critical --scan %s=0:3", k ? "a" : "r");
        assert_close(tc_result_number(run.result, "critical"), TC_PI / 2, 1e-12, 0);
        assert_true(tc_result_number(run.result, "stable_intervals/0/0") == 0);
        release(&run);
    }
}

TEST(a_scan_steps_off_a_double_zero_root)
{
    outcome run = run_ok("configs/virus.cfg", "critical --scan b=0:0.3");
    outcome inside = run_ok("configs/virus.cfg", "critical --scan b=1e-4:0.3");
    assert_true(has_note(&run, "degenerate"));
    assert_true(tc_result_number(run.result, "reached") == 0.3);
    assert_close(tc_result_number(run.result, "critical"),
                 tc_result_number(inside.result, "critical"), 1e-10, 0);
    release(&inside);
    release(&run);
}

TEST(a_species_that_dies_out_is_exactly_absent)
{
    outcome run =
        run_ok("parameters = { D = 0.1; }; equations = { S = \"D*(10 - S) - S*x/(1 + S)\";"
               "x = \"exp(-D)*S(t-1)*x(t-1)/(1 + S(t-1)) - D*x\"; };",
               "critical --scan D=0.1:0.55");
    double washout = tc_result_number(run.result, "critical");
    assert_close(washout * exp(washout), 10.0 / 11, 1e-9, 0);
    assert_true(crossing(&run, 0, "equilibrium/x") == 0);
    assert_contains(run.output, "x reaches zero");
    release(&run);
}

TEST(a_scan_starts_where_its_equilibrium_does)
{
    /* The positive equilibrium exists for beta > gamma, where the feedback is 10 / beta - 9. */
    outcome run = run_ok("configs/mackey-glass.cfg", "critical --scan beta=0:3");
    assert_close(tc_result_number(run.result, "scan/0"), 1, 1e-3, 0);
    double omega = crossing(&run, 0, "omega");
    assert_close(10 / tc_result_number(run.result, "critical") - 9, -hypot(1, omega), 1e-12, 0);
    assert_true(has_note(&run, "does not reach back"));
    release(&run);

    run = run_ok("parameters = { tau = 2; }; equations = { x = \"x*(1 - y)\"; y = \"(x(t-tau) - "
                 "y)/tau\"; };",
                 "critical");
    assert_true(tc_result_number(run.result, "scan/0") > 0 && crossing(&run, 0, "direction") == 1);
    release(&run);
}

TEST(a_fast_delayed_state_does_not_stall_the_count)
{
    /* In the limit y' = -y - 2 y(t - tau). */
    outcome run = run_ok(
        "parameters = { tau = 1; }; equations = { x = \"1e8*(y(t-tau) - x)\"; y = \"-2*x - y\"; };",
        "critical --scan tau=0:10");
    assert_close(tc_result_number(run.result, "critical"), 2 * TC_PI / sqrt(27), 1e-7, 0);
    release(&run);
}

TEST(the_chosen_scan_reaches_a_slow_crossing)
{
    /* In the limit x' = -a x - 3 a x(t - tau), with a = 1e-4. */
    outcome run = run_ok("parameters = { tau = 1; }; equations = { x = \"-1e-4*x - 3e-4*y\"; y = "
                         "\"1e4*(x(t-tau) - y)\"; };",
                         "critical");
    assert_close(tc_result_number(run.result, "critical"), 1e4 * acos(-1.0 / 3) / sqrt(8), 1e-7, 0);
    release(&run);
}

TEST(a_scan_into_countless_roots_gives_up)
{
    /* The feedback is so fast that 1e-6 is an enormous delay. */
    outcome run = run_command("parameters = { tau = 1; }; equilibrium = { x = 0; };"
                              "equations = { x = \"-1e14*x(t-tau) - tau*x\"; };",
                              "critical --scan tau=0:1");
    assert_int_equal(run.status, TC_UNCERTAIN);
    assert_true(tc_result_number(run.result, "reached") < 1e-6);
    release(&run);
}

TEST(a_long_ladder_is_complete)
{
    outcome run = run_ok("configs/hutchinson.cfg", "critical --scan tau=0:10000");
    assert_int_equal(tc_result_length(run.result, "crossings"), 1592);
    assert_contains(run.output, "1582 more");
    release(&run);
}

TEST(a_delay_that_turns_negative_is_refused)
{
    const char *model = "parameters = { a = 0; }; equations = { x = \"-x(t - (1 - a))\"; };";
    const char *commands[] = {"critical", "track"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_command(model, "%s --scan a=0:2", commands[k]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, "negative");
        release(&run);
    }
}

TEST(with_no_scan_a_delay_is_chosen)
{
    outcome run = run_ok("configs/hutchinson.cfg", "critical --set r=0.001");
    assert_close(tc_result_number(run.result, "critical"), 500 * TC_PI, 1e-13, 0);
    assert_true(has_note(&run, "chose --scan tau=0:"));
    release(&run);
    run = run_command(WITH_GAIN("p"), "critical");
    assert_int_equal(run.status, TC_BAD_INPUT);
    assert_contains(run.error.message, "--scan");
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_root_that_touches_the_axis_is_tangent),
        cmocka_unit_test(a_near_touch_is_two_crossings_or_none),
        cmocka_unit_test(two_copies_of_a_model_cross_together),
        cmocka_unit_test(near_copies_cross_apart),
        cmocka_unit_test(a_defective_pair_counts_twice),
        cmocka_unit_test(close_crossings_on_a_smooth_hump_are_both_found),
        cmocka_unit_test(close_crossings_on_a_narrow_bump_are_both_found),
        cmocka_unit_test(a_gain_that_oscillates_crosses_every_time),
        cmocka_unit_test(a_scan_over_decades_resolves_its_start),
        cmocka_unit_test(a_crossing_with_no_speed_is_found),
        cmocka_unit_test(crossings_on_the_ends_of_the_scan_are_listed),
        cmocka_unit_test(an_exchange_of_stability_is_a_steady_crossing),
        cmocka_unit_test(a_scan_may_end_where_two_equilibria_meet),
        cmocka_unit_test(a_fold_ends_the_scan),
        cmocka_unit_test(an_equilibrium_that_runs_off_ends_the_scan),
        cmocka_unit_test(a_narrow_hysteresis_is_not_jumped),
        cmocka_unit_test(the_thesis_threshold_for_every_delay_holds),
        cmocka_unit_test(a_centre_is_degenerate),
        cmocka_unit_test(a_conserved_quantity_does_not_hide_a_crossing),
        cmocka_unit_test(roots_that_meet_on_the_axis_are_doubted),
        cmocka_unit_test(an_ordinary_equation_has_its_textbook_normal_form),
        cmocka_unit_test(a_stiff_model_crosses_where_its_slow_part_does),
        cmocka_unit_test(a_root_that_fades_towards_the_axis_keeps_its_side),
        cmocka_unit_test(a_hill_term_in_large_units_keeps_its_normal_form),
        cmocka_unit_test(a_conserved_total_gives_what_the_reduced_model_does),
        cmocka_unit_test(a_rate_may_be_scanned_from_zero),
        cmocka_unit_test(a_scan_steps_off_a_double_zero_root),
        cmocka_unit_test(a_species_that_dies_out_is_exactly_absent),
        cmocka_unit_test(a_scan_starts_where_its_equilibrium_does),
        cmocka_unit_test(a_fast_delayed_state_does_not_stall_the_count),
        cmocka_unit_test(the_chosen_scan_reaches_a_slow_crossing),
        cmocka_unit_test(a_scan_into_countless_roots_gives_up),
        cmocka_unit_test(a_long_ladder_is_complete),
        cmocka_unit_test(a_delay_that_turns_negative_is_refused),
        cmocka_unit_test(with_no_scan_a_delay_is_chosen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
