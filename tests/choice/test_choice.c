/* Which equilibrium a run is about. */
#include "support/support.h"

static double number(const outcome *run, const char *key)
{
    return tc_result_number(run->result, "%s", key);
}

#define BISTABLE                                                                                   \
    "parameters = { tau = 0; };"                                                                   \
    "equations = { x = \"0.1 + x*(1 - x(t-tau)/5)*(x-1) + 4*x^2/(5+x)\"; };"

TEST(the_history_chooses_among_attractors)
{
    outcome run = run_ok(BISTABLE "history = { x = 5; };", "critical");
    assert_close(number(&run, "equilibrium/x"), 6.964012882, 1e-9, 0);
    assert_close(number(&run, "critical"), 0.2201458501, 1e-9, 0);
    assert_contains(run.output, "x = 6.964013, to which the history leads; there are 2 others");
    release(&run);

    /* The saddle at 0.40515 parts the basins, although the lower equilibrium is nearer to both. */
    run = run_ok(BISTABLE "history = { x = 0.41; };", "roots");
    assert_close(number(&run, "equilibrium/x"), 6.964012882, 1e-9, 0);
    release(&run);
    run = run_ok(BISTABLE "history = { x = 0.40; };", "roots");
    assert_close(number(&run, "equilibrium/x"), 0.1362042842, 1e-9, 0);
    release(&run);
}

TEST(a_guess_wins_over_the_history)
{
    outcome run = run_ok(BISTABLE "history = { x = 5; };", "critical --near x=0.1");
    assert_close(number(&run, "equilibrium/x"), 0.1362042842, 1e-9, 0);
    assert_contains(run.output, "This is the equilibrium x = 0.1362043");
    release(&run);
}

TEST(the_other_feasible_equilibria_get_their_critical_values)
{
    outcome run = run_ok(BISTABLE, "critical");
    assert_contains(run.output, "This is the equilibrium x = 0.1362043; there are 2 others");
    assert_int_equal(tc_result_length(run.result, "other_equilibria"), 2);
    assert_int_equal(tc_result_length(run.result, "other_equilibria/1/stable_intervals"), 0);
    assert_close(number(&run, "other_equilibria/0/equilibrium/x"), 6.964012882, 1e-9, 0);
    assert_close(number(&run, "other_equilibria/0/critical"), 0.2201458501, 1e-9, 0);
    assert_close(number(&run, "other_equilibria/0/stable_intervals/0/1"), 0.2201458501, 1e-9, 0);
    release(&run);
}

TEST(the_others_are_bounded_in_number)
{
    outcome run = run_ok("parameters = { tau = 1; }; equations = { x = \"0.3 - sin(x(t-tau))\"; };",
                         "critical");
    assert_close(number(&run, "equilibrium/x"), asin(0.3), 1e-13, 0);
    assert_int_equal(tc_result_length(run.result, "other_equilibria"), 16);
    assert_true(has_note(&run, "only the first 16"));
    release(&run);
}

TEST(an_oscillating_history_stands_for_the_equilibrium_inside_its_cycle)
{
    outcome run = run_ok("parameters = { tau = 0.4; }; history = { x = 2.9; };"
                         "equations = { x = \"x*(x - 1)*(3 - x(t-tau))\"; };",
                         "critical --set tau=0.28");
    assert_close(number(&run, "critical"), TC_PI / 12, 1e-12, 0);
    release(&run);
}

TEST(the_choice_is_made_at_the_users_parameters)
{
    outcome run = run_ok("parameters = { kp = 15; kd = 4; tau = 0.1; }; equations = {"
                         "theta = \"omega\";"
                         "omega = \"9.81*sin(theta) - kp*theta(t-tau) - kd*omega(t-tau)\"; };",
                         "critical --scan kp=0:80");
    assert_true(number(&run, "equilibrium/theta") == 0);
    assert_close(number(&run, "stable_intervals/0/0"), 9.81, 1e-9, 0);
    assert_close(number(&run, "stable_intervals/0/1"), 35.57852583, 1e-9, 0);
    release(&run);
}

TEST(positive_is_no_virtue_where_states_have_both_signs)
{
    const char *neurons =
        "parameters = { a21 = 2.34; }; scan = { parameter = \"a21\"; from = 0; to = 3; };"
        "equations = { x1 = \"-0.5*x1 - tanh(x1(t-1.5)) + tanh(x2(t-0.2))\";"
        "x2 = \"-0.5*x2 - tanh(x2(t-1.5)) + a21*tanh(x1(t-0.2))\"; };";
    const char *commands[] = {"critical", "roots", "linearize"};
    for (int k = 0; k < 3; k++) {
        outcome run = run_ok(neurons, "%s", commands[k]);
        assert_true(number(&run, "equilibrium/x1") == 0);
        release(&run);
    }
    outcome run =
        run_ok("parameters = { tau = 1; }; equations = { x = \"x - x(t-tau)^3\"; };", "critical");
    assert_close(number(&run, "other_equilibria/1/equilibrium/x"), -1, 1e-14, 0);
    release(&run);
}

/* With only excitation and a positive bias, x >= 0 is invariant, but x is no population. */
TEST(an_activity_or_a_negative_history_has_both_signs)
{
    outcome run =
        run_ok("parameters = { b = 0.2; }; equations = { x = \"-x + 2*tanh(x(t-1)) + b\"; };",
               "critical --near x=-2 --scan b=-1:1");
    assert_close(number(&run, "stable_intervals/0/1"), sqrt(2) - acosh(sqrt(2)), 1e-8, 0);
    release(&run);
    run = run_ok("equations = { x = \"0.1 + x(t-1) - x^3\"; }; history = { x = -2; };", "roots");
    assert_true(number(&run, "equilibrium/x") < -0.9);
    assert_false(has_note(&run, "infeasible"));
    release(&run);
}

/* The threshold x = A is stable for A > K, where the two equilibria have changed places. */
TEST(a_wider_scan_does_not_promote_a_threshold)
{
    outcome run = run_ok("parameters = { A = 20; }; equations = {"
                         "x = \"x*(x/A - 1)*(1 - x(t-0.1)/100)\"; };",
                         "critical --scan A=0:200");
    assert_close(number(&run, "equilibrium/x"), 100, 1e-12, 0);
    assert_close(number(&run, "stable_intervals/0/0"), 100 / (1 + 5 * TC_PI), 1e-10, 0);
    release(&run);
}

/* The harvest leaves a stable equilibrium at a negative stock, which nobody means. */
TEST(a_harvested_population_is_still_a_population)
{
    outcome run = run_ok("parameters = { tau = 0.1; };"
                         "equations = { x = \"x*(x - 1)*(3 - x(t-tau)) - 0.1\"; };",
                         "roots");
    assert_true(number(&run, "equilibrium/x") > 2.9);
    release(&run);
}

TEST(one_that_is_stable_somewhere_beats_one_that_never_is)
{
    outcome run = run_ok("parameters = { tau = 3; }; equations = {"
                         "x = \"x*(1 - x(t-tau) - 2*y)\"; y = \"y*(1 - y - 2*x)\"; };",
                         "critical");
    assert_true(number(&run, "equilibrium/x") * number(&run, "equilibrium/y") == 0);
    assert_int_equal(tc_result_length(run.result, "stable_intervals"), 1);
    release(&run);
}

#define SIR                                                                                        \
    "parameters = { mu = 0.01; g = 0.1; beta = 0.3; tau = 2; }; equilibrium = { S = 0.4; I = "     \
    "0.06; }; equations = { S = \"mu*(1-S) - beta*S*I(t-tau)\"; I = \"beta*S*I(t-tau) - "          \
    "(g+mu)*I\"; };"

TEST(a_guess_is_not_carried_to_an_infeasible_state)
{
    const char *commands[] = {"critical --set beta=0.08", "roots --set beta=0.08",
                              "critical --scan beta=0.01:0.1"};
    for (int k = 0; k < 3; k++) {
        outcome run = run_ok(SIR, "%s", commands[k]);
        assert_true(number(&run, "equilibrium/I") == 0);
        assert_true(has_note(&run, "infeasible"));
        release(&run);
    }
    outcome run = run_ok(SIR, "roots --set beta=0.08 --near S=1.4,I=-0.03");
    assert_close(number(&run, "equilibrium/S"), 0.11 / 0.08, 1e-13, 0);
    assert_true(has_note(&run, "is infeasible"));
    release(&run);
}

TEST(the_history_sets_a_conserved_total)
{
    const char *model =
        "parameters = { b = 0.0005; g = 0.1; w = 0.05; tau = 5; }; equations = {"
        "S = \"-b*S*I + w*R(t-tau)\"; I = \"b*S*I - g*I\"; R = \"g*I - w*R(t-tau)\"; };"
        "history = { S = 990; I = 10; R = 0; };";
    outcome run = run_ok(model, "critical --scan tau=0:60");
    assert_close(number(&run, "equilibrium/I"), 800.0 / 3, 1e-12, 0);
    assert_int_equal(tc_result_length(run.result, "crossings"), 0);
    assert_close(number(&run, "other_equilibria/0/equilibrium/S"), 1000, 1e-12, 0);
    release(&run);
    run = run_ok(model, "branch --scan b=0.0002:0.001");
    size_t last = tc_result_length(run.result, "points") - 1;
    assert_close(tc_result_number(run.result, "points/%zu/equilibrium/I", last), 300, 1e-9, 0);
    release(&run);
}

/* S + I + g tau I = 1, so I = (1 - g/b) / (1 + g tau), and the roots solve
 * lambda + b I (1 + g (1 - exp(-lambda tau)) / lambda) = 0. */
TEST(a_total_includes_what_is_in_transit)
{
    const char *model =
        "parameters = { b = 1; g = 0.2; tau = 5; }; equations = {"
        "S = \"-b*S*I + g*I(t-tau)\"; I = \"b*S*I - g*I\"; R = \"g*I - g*I(t-tau)\"; };"
        "history = { S = 1; I = 0; R = 0; }; initial = { S = 0.99; I = 0.01; };";
    outcome run = run_ok(model, "critical --scan tau=0:40");
    double tau = number(&run, "critical");
    double infected = 0.8 / (1 + 0.2 * tau);
    tc_complex lambda = tc_complex_of(0, number(&run, "crossings/0/omega"));
    assert_close(number(&run, "crossings/0/equilibrium/I"), infected, 1e-12, 0);
    assert_close(cabs(lambda + infected * (1 + 0.2 * (1 - cexp(-lambda * tau)) / lambda)), 0, 0,
                 1e-12);
    assert_int_equal(tc_result_length(run.result, "infeasible_intervals"), 0);
    release(&run);
    run = run_ok(model, "branch --scan tau=0:40");
    assert_close(number(&run, "special/0/parameters/tau"), tau, 1e-8, 0);
    release(&run);
    run = run_ok(model, "map --x tau=1:23.1:3 --y b=1:1.001:2 --quantity unstable");
    assert_true(number(&run, "values/1/0") == 0 && number(&run, "values/2/0") == 2);
    release(&run);
    run = run_ok(model, "map --x tau=1:23.05:3 --y b=1:1.001:2 --quantity unstable");
    assert_true(number(&run, "values/2/0") == 0);
    release(&run);
}

TEST(a_history_that_blows_up_still_sets_the_total)
{
    outcome run = run_ok("equations = { a = \"-0.04*a + 1e4*b(t-0.03)*c\"; c = \"3e7*b^2\";"
                         "b = \"0.04*a - 1e4*b(t-0.03)*c - 3e7*b^2\"; };"
                         "history = { a = 1; b = 0; c = 0; };",
                         "linearize");
    assert_close(number(&run, "equilibrium/c"), 1, 1e-9, 0);
    release(&run);
}

/* With the gain at -2 k, the phase turns at the rate -a k. */
TEST(a_drifting_phase_is_named)
{
    outcome run = run_command(
        "parameters = { k = 6e9; tau = 1.5e-9; }; definitions = { G = \"8.4e-13*(N - 1.4e24)\"; };"
        "equations = { E = \"0.5*(G - 1/1.927e-12)*E + k*E(t-tau)*cos(phi - phi(t-tau))\";"
        "phi = \"1.5*(G - 1/1.927e-12) - k*E(t-tau)/E*sin(phi - phi(t-tau))\";"
        "N = \"1.098e33 - N/2.04e-9 - G*E^2\"; }; history = { E = 1.3e10; phi = 0; N = 1.9e24; };",
        "critical --scan k=0:6e9");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "phi drifts at a constant rate (-1.8e+10");
    release(&run);
}

TEST(the_search_works_in_any_units_of_a_signed_state)
{
    outcome run = run_ok("equations = { x = \"1e-13*v\";"
                         "v = \"1e6*(0.5*sin(1e7*x) - 0.475e7*x(t-0.5)) - 0.5*v\"; };",
                         "roots");
    double angle = 1e7 * number(&run, "equilibrium/x");
    assert_true(angle > 0.5);
    assert_close(sin(angle) / angle, 0.95, 1e-13, 0);
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_history_chooses_among_attractors),
        cmocka_unit_test(a_guess_wins_over_the_history),
        cmocka_unit_test(the_other_feasible_equilibria_get_their_critical_values),
        cmocka_unit_test(the_others_are_bounded_in_number),
        cmocka_unit_test(an_oscillating_history_stands_for_the_equilibrium_inside_its_cycle),
        cmocka_unit_test(the_choice_is_made_at_the_users_parameters),
        cmocka_unit_test(positive_is_no_virtue_where_states_have_both_signs),
        cmocka_unit_test(an_activity_or_a_negative_history_has_both_signs),
        cmocka_unit_test(a_wider_scan_does_not_promote_a_threshold),
        cmocka_unit_test(a_harvested_population_is_still_a_population),
        cmocka_unit_test(one_that_is_stable_somewhere_beats_one_that_never_is),
        cmocka_unit_test(a_guess_is_not_carried_to_an_infeasible_state),
        cmocka_unit_test(the_history_sets_a_conserved_total),
        cmocka_unit_test(a_total_includes_what_is_in_transit),
        cmocka_unit_test(a_history_that_blows_up_still_sets_the_total),
        cmocka_unit_test(a_drifting_phase_is_named),
        cmocka_unit_test(the_search_works_in_any_units_of_a_signed_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
