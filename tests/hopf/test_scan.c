/* No answer depends on the length of the scan, or comes from an infeasible state. */
#include <stdio.h>
#include <stdlib.h>

#include "support/support.h"

static double number(const outcome *run, const char *key)
{
    return tc_result_number(run->result, "%s", key);
}

#define MATURING_CELLS                                                                             \
    "parameters = { s = 8; b = 10; n = 10; m = 0.1; tau = 2; };"                                   \
    "equations = { x = \"exp(-m*tau)*(s + b/(1+x(t-tau)^n)) - x\"; };"

TEST(a_window_of_instability_is_found_in_any_scan)
{
    const char *scans[] = {"", "--scan tau=0:40", "--scan tau=0:1e6", "--scan tau=0:1e12"};
    for (int k = 0; k < 4; k++) {
        outcome run = run_ok(MATURING_CELLS, "critical %s", scans[k]);
        assert_int_equal(tc_result_length(run.result, "crossings"), 14);
        assert_close(number(&run, "critical"), 19.80742969, 1e-9, 0);
        assert_close(number(&run, "crossings/13/value"), 29.09665394, 1e-9, 0);
        assert_true(k > 0 || number(&run, "scan/1") <= 200);
        release(&run);
    }
}

TEST(underflow_ends_no_branch)
{
    outcome run = run_ok(MATURING_CELLS, "critical --set s=3 --scan tau=0:1e9");
    assert_true(isnan(number(&run, "equilibrium_ends")) && number(&run, "reached") == 1e9);
    assert_int_equal(tc_result_length(run.result, "infeasible_intervals"), 0);
    release(&run);
    run = run_ok(MATURING_CELLS, "roots --set tau=3000");
    assert_close(number(&run, "equilibrium/x"), 18 * exp(-300), 1e-12, 0);
    release(&run);
}

/* x' = -k x(t-1) loses stability at k = pi/2, which k passes only inside a narrow bump. */
TEST(a_bump_of_any_width_is_found)
{
    static const char *const bumps[] = {"exp(-((s - 3.3)/w)^2)", "1/(1 + ((s - 3.3)/w)^2)"};
    double height = TC_PI / 2 - 1;
    double offsets[] = {sqrt(-log(height)), sqrt(1 / height - 1)};
    for (int k = 0; k < 6; k++) {
        char model[200];
        double width = pow(100, -1 - (k >> 1));
        snprintf(model, sizeof model,
                 "parameters = { s = 0; w = %g; }; equations = { x = \"-(1 + %s)*x(t-1)\"; };",
                 width, bumps[k % 2]);
        outcome run = run_ok(model, "critical --scan s=0:1e7");
        assert_close(number(&run, "critical"), 3.3 - width * offsets[k % 2], 0, 1e-6 * width);
        release(&run);
    }
}

/* Each lobe of a lightly damped oscillator is narrow, and its root dives far left between them. */
TEST(lobes_are_found_with_and_without_a_second_delay)
{
    const char *model = "parameters = { tau = 1; c = 0; }; equations = { x = \"v\";"
                        "v = \"-400*x - 0.2*v + 4.4*x(t-tau) + c*x(t-0.01)\"; };";
    outcome ladder = run_ok(model, "critical --scan tau=0:8");
    outcome tracked = run_ok(model, "critical --scan tau=0:8 --set c=1e-12");
    assert_true(tc_result_length(ladder.result, "crossings") > 40);
    assert_int_equal(tc_result_length(tracked.result, "crossings"),
                     tc_result_length(ladder.result, "crossings"));
    release(&ladder);
    release(&tracked);
}

TEST(a_scan_with_too_many_crossings_gives_the_first)
{
    outcome run = run_command("configs/hutchinson.cfg", "critical --scan tau=0:1e9");
    assert_int_equal(run.status, TC_UNCERTAIN);
    assert_close(number(&run, "critical"), TC_PI / 2, 1e-13, 0);
    release(&run);
}

TEST(a_scan_may_start_where_the_equations_have_no_derivative)
{
    const char *model = "parameters = { a = 1; n = 1.7; tau = 150; }; equations = {"
                        "m = \"a/(1+(p(t-tau)/100)^n) - 0.03*m\"; p = \"m - 0.03*p\"; };";
    const char *options[] = {"", "--set a=0", "--set a=1e5"};
    for (int k = 0; k < 3; k++) {
        outcome run = run_ok(model, "critical --scan a=0:10 %s", options[k]);
        assert_close(number(&run, "critical"), 0.6059404526, 1e-9, 0);
        release(&run);
    }
}

TEST(a_state_may_stay_at_zero_under_a_fractional_power)
{
    outcome run = run_ok("parameters = { b = 0.5; }; equations = {"
                         "x = \"b*x(t-1)/(1 + x(t-1)^1.5) - x\"; };",
                         "critical --scan b=0:3");
    assert_close(number(&run, "critical"), 1, 1e-10, 0);
    release(&run);
}

TEST(a_scan_may_pass_where_every_coefficient_vanishes)
{
    outcome run = run_ok("parameters = { a = 1; }; equations = { x = \"x*(a - x(t-1))\"; };",
                         "critical --scan a=-6:3");
    assert_close(number(&run, "critical"), TC_PI / 2, 1e-12, 0);
    assert_true(number(&run, "stable_intervals/0/0") == 0);
    assert_close(number(&run, "crossings/0/value"), -1.5 * TC_PI, 1e-12, 0);
    assert_true(number(&run, "crossings/0/feasible") == 0);
    assert_true(number(&run, "crossings/2/feasible") == 1);
    release(&run);
}

TEST(a_state_may_leave_zero_as_a_high_power)
{
    outcome run = run_ok("parameters = { u = 1; }; equations = { G = \"u - 0.002*G - 0.00038*G*I\";"
                         "I = \"2*G(t-10)^5/(150^5 + G(t-10)^5) - 0.06*I\"; };",
                         "critical --scan u=0:10");
    assert_true(number(&run, "stable_intervals/0/0") == 0);
    assert_true(number(&run, "stable_intervals/0/1") == 10);
    release(&run);
}

TEST(a_scan_keeps_clear_of_a_pole_with_endless_roots)
{
    outcome run = run_ok("parameters = { R = 0.25; }; equations = { q = \"200*W/R - 3750\";"
                         "W = \"1/R - W*W(t-R)/(2*R)*1e-3*q(t-R)\"; };",
                         "critical --scan R=0:0.5");
    assert_close(number(&run, "critical"), 0.141831702, 1e-8, 0);
    release(&run);
}

TEST(a_power_beyond_the_range_of_doubles_is_no_end_of_the_branch)
{
    outcome run = run_command("parameters = { K = 2e-9; n = 6; }; equations = {"
                              "p = \"1e-12*K^n/(K^n + p(t-600)^n) - 2e-4*p\"; };",
                              "critical --scan n=0:60");
    assert_int_equal(run.status, TC_UNCERTAIN);
    assert_contains(run.error.message, "range of doubles");
    assert_true(isnan(number(&run, "equilibrium_ends")));
    release(&run);
}

TEST(the_default_scan_of_a_stiff_model_reaches_extinction)
{
    outcome run =
        run_ok("parameters = { tau = 1; }; equations = { T = \"1e4 - 0.01*T - 2.4e-8*T*V\";"
               "I = \"2.4e-8*exp(-0.01*tau)*T(t-tau)*V(t-tau) - I\"; V = \"3000*I - 23*V\"; };",
               "critical");
    assert_close(number(&run, "critical"), 100 * log(72.0 / 23), 1e-10, 0);
    release(&run);
}

TEST(a_root_may_stay_double)
{
    const char *model = "parameters = { mu = 0.00004; g = 0.2; tau = 1; }; equations = {"
                        "S = \"mu*(1-S) - S*I + g*exp(-mu*tau)*I(t-tau)\"; I = \"S*I - (g+mu)*I\";"
                        "R = \"g*I - g*exp(-mu*tau)*I(t-tau) - mu*R\"; };";
    outcome run = run_ok(model, "critical --scan tau=0:60");
    assert_close(number(&run, "critical"), 23.10417489, 1e-9, 0);
    release(&run);
    run = run_ok(model, "roots --set tau=0");
    assert_close(number(&run, "roots/0/0"), -0.00004, 1e-9, 0);
    assert_true(number(&run, "multiplicities/0") == 2);
    release(&run);
}

TEST(a_sixfold_root_has_all_its_printed_digits)
{
    outcome run =
        run_ok("parameters = { kappa = 1.964; d = 0.66; }; definitions = {"
               "s0 = \"(-3 - 9^(1/3) + 3^(1/3))/d - 1/kappa\"; c = \"-3*s0 - 9/d - 1/kappa\";"
               "w2 = \"-kappa*(s0^3 + 9/d*s0^2 + 36/d^2*s0 + 60/d^3)\"; E = \"exp(s0*d)\";"
               "g0 = \"3*(s0^2*d^2 - 8*s0*d + 20)*E/d^3\"; g1 = \"-6*(s0*d - 4)*E/d^2\"; g2 = "
               "\"3*E/d\"; };"
               "equations = { x = \"v\"; v = \"a\"; a = \"-(w2/kappa*x + (w2 + c/kappa)*v + (c + "
               "1/kappa)*a)"
               " - g0*x(t-d) - g1*v(t-d) - g2*a(t-d)\"; };",
               "roots");
    assert_close(number(&run, "roots/0/0"), (cbrt(3) - cbrt(9) - 3) / 0.66 - 1 / 1.964, 0, 2e-12);
    assert_contains(run.output, "-6.02103504937 ");
    release(&run);
}

/* Re lambda is cubic in p at the crossing, so rounding leaves a third of the digits. */
TEST(a_blunt_crossing_is_printed_with_few_digits)
{
    outcome run = run_ok("parameters = { p = 0; }; equations = {"
                         "x = \"-(pi/2 + (p - 1.23456789)^3)*x(t-1)\"; };",
                         "critical --scan p=0.5:2");
    const char *text = strstr(run.output, "p_crit = ") + strlen("p_crit = ");
    int decimals = (int)strcspn(text, ",") - 2;
    assert_close(strtod(text, NULL), 1.23456789, 0, pow(10, -decimals));
    release(&run);
}

TEST(infeasible_states_are_marked_and_cut_short)
{
    outcome run = run_ok("parameters = { m = 0.003; tau = 10; }; equations = {"
                         "x = \"4*exp(-m*tau)*x(t-tau)*exp(-x(t-tau)) - 0.2*x\"; };",
                         "critical --scan tau=0:2000");
    double extinction = log(20) / 0.003;
    assert_close(number(&run, "infeasible_intervals/0/0"), extinction, 1e-10, 0);
    assert_true(number(&run, "infeasible_intervals/0/1") == 2000);
    assert_true(has_note(&run, "were not sought"));
    for (size_t k = 0; k < tc_result_length(run.result, "crossings"); k++)
        assert_int_equal(tc_result_number(run.result, "crossings/%zu/feasible", k),
                         tc_result_number(run.result, "crossings/%zu/value", k) <
                             extinction + 1e-6);
    release(&run);
}

/* The branch runs off to minus infinity after the predator has died out. */
TEST(an_end_among_infeasible_states_is_not_in_the_headline)
{
    outcome run =
        run_ok("parameters = { d = 0.0704; }; definitions = { u = \"x^2/(468^2 + x^2)\"; };"
               "equations = { x = \"0.173*x*(1 - x(t-18)/1100) - 0.601*u*y - 0.0481*x\";"
               "y = \"0.235*0.601*u*y - d*y\"; };",
               "critical --scan d=0.023:0.21");
    double prey = 1100 * (1 - 0.0481 / 0.173);
    assert_close(number(&run, "infeasible_intervals/0/0"), 0.235 * 0.601 / (1 + pow(468 / prey, 2)),
                 1e-10, 0);
    assert_null(strstr(run.output, "The equilibrium ends"));
    release(&run);
}

/* The branch x = k(p) is negative in the middle of the scan, where it has many crossings. */
TEST(a_scan_resumes_after_infeasible_states)
{
    outcome run =
        run_ok("parameters = { p = 0; }; definitions = { k = \"900*(p - 0.001)*(p - 1)\"; };"
               "equations = { x = \"x*(k - x(t-1))\"; };",
               "critical --scan p=0:1.002");
    assert_true(has_note(&run, "were not sought"));
    assert_close(number(&run, "stable_intervals/1/0"), 1, 1e-10, 0);
    double p = number(&run, "stable_intervals/1/1");
    assert_close(900 * (p - 0.001) * (p - 1), TC_PI / 2, 1e-10, 0);
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_window_of_instability_is_found_in_any_scan),
        cmocka_unit_test(underflow_ends_no_branch),
        cmocka_unit_test(a_bump_of_any_width_is_found),
        cmocka_unit_test(lobes_are_found_with_and_without_a_second_delay),
        cmocka_unit_test(a_scan_with_too_many_crossings_gives_the_first),
        cmocka_unit_test(a_scan_may_start_where_the_equations_have_no_derivative),
        cmocka_unit_test(a_state_may_stay_at_zero_under_a_fractional_power),
        cmocka_unit_test(a_scan_may_pass_where_every_coefficient_vanishes),
        cmocka_unit_test(a_state_may_leave_zero_as_a_high_power),
        cmocka_unit_test(a_scan_keeps_clear_of_a_pole_with_endless_roots),
        cmocka_unit_test(a_power_beyond_the_range_of_doubles_is_no_end_of_the_branch),
        cmocka_unit_test(the_default_scan_of_a_stiff_model_reaches_extinction),
        cmocka_unit_test(a_root_may_stay_double),
        cmocka_unit_test(a_sixfold_root_has_all_its_printed_digits),
        cmocka_unit_test(a_blunt_crossing_is_printed_with_few_digits),
        cmocka_unit_test(infeasible_states_are_marked_and_cut_short),
        cmocka_unit_test(an_end_among_infeasible_states_is_not_in_the_headline),
        cmocka_unit_test(a_scan_resumes_after_infeasible_states),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
