/* The search for equilibria, the choice among them, and the matrices there. */
#include "support/support.h"

static double component(outcome *run, int k, const char *name)
{
    return tc_result_number(run->result, "equilibria/%d/state/%s", k, name);
}

static void assert_scalar_equilibria(const char *equation, const char *options, int count,
                                     const double *values)
{
    char model[300];
    snprintf(model, sizeof model, "equations = { x = \"%s\"; };", equation);
    outcome run = run_ok(model, "equilibria %s", options);
    assert_int_equal(tc_result_length(run.result, "equilibria"), count);
    for (int k = 0; k < count; k++)
        assert_close(component(&run, k, "x"), values[k], 1e-5, 0);
    release(&run);
}

TEST(boundary_and_degenerate_equilibria_are_found)
{
    outcome run = run_ok("configs/aly-elettreby.cfg", "equilibria");
    assert_int_equal(tc_result_length(run.result, "equilibria"), 8);
    assert_true(component(&run, 0, "P") == 0);
    assert_true(tc_result_number(run.result, "equilibria/0/degenerate") == 1);
    assert_close(component(&run, 1, "N2"), 7.0 / 17, 1e-14, 0);
    assert_close(component(&run, 7, "P"), 3, 1e-14, 0);
    release(&run);
}

TEST(all_three_of_ferraras_positive_equilibria_are_found)
{
    outcome run = run_ok("configs/ferrara.cfg", "equilibria");
    assert_int_equal(tc_result_length(run.result, "equilibria"), 8);
    assert_close(component(&run, 2, "v"), 14.640991, 1e-7, 0);
    assert_close(component(&run, 3, "v"), 54.114364, 1e-7, 0);
    assert_close(component(&run, 7, "v"), 504.840406, 1e-7, 0);
    assert_true(tc_result_number(run.result, "equilibria/3/unstable") == 1);
    release(&run);
    run = run_ok("configs/ferrara.cfg", "critical --near u=255,v=505,p=9.6");
    assert_close(tc_result_number(run.result, "critical"), 51.791823, 1e-7, 0);
    release(&run);
}

TEST(the_search_spans_decades)
{
    assert_scalar_equilibria("x*(x - 1e-9)*(x - 1)*(1 - x/1e12)", "", 4,
                             (double[]){0, 1e-9, 1, 1e12});
    assert_scalar_equilibria("1e-20 - x", "", 1, (double[]){1e-20});
    assert_scalar_equilibria("(x - 1)*(x - 1.001)*(x - 1.002)", "", 3, (double[]){1, 1.001, 1.002});
}

TEST(a_saddle_with_a_small_basin_is_found)
{
    assert_scalar_equilibria("0.01 + 2000*x^30/(1000^30 + x^30) - x", "", 3,
                             (double[]){0.01, 1000, 2000.01});
}

TEST(negative_equilibria_are_mentioned_if_the_flow_reaches_them)
{
    const char *voltage = "equations = { V = \"(V + 2)*(V + 1)*(V - 1)\"; };";
    outcome listed = run_ok(voltage, "equilibria");
    assert_true(
        has_note(&listed, "left out 2 equilibria with a negative state, such as V = -1 (stable)"));
    release(&listed);
    outcome chosen = run_ok(voltage, "roots");
    assert_close(tc_result_number(chosen.result, "equilibrium/V"), -1, 1e-14, 0);
    release(&chosen);
    outcome run = run_ok("equations = { x = \"x*(x + 1)*(1 - x)\"; };", "equilibria");
    assert_null(tc_result_note(run.result, 0));
    release(&run);
}

TEST(multiple_roots_are_listed_once)
{
    assert_scalar_equilibria("-x^3", "", 1, (double[]){0});
    assert_scalar_equilibria("x*(1 - x) - 0.25", "", 1, (double[]){0.5});
    assert_scalar_equilibria("(x - 2)^2*(x - 5)", "", 2, (double[]){2, 5});
}

TEST(a_tail_that_fades_is_no_equilibrium)
{
    assert_scalar_equilibria("x*exp(-x)", "", 1, (double[]){0});
    assert_scalar_equilibria("1 - x/(1 + x)", "", 0, NULL);
    assert_scalar_equilibria("1 - tanh(x)", "", 0, NULL);
    assert_scalar_equilibria("1/(1 + x^2)", "", 0, NULL);
}

TEST(a_box_bounds_the_search)
{
    assert_scalar_equilibria("sin(x)", "--box x=-7:7", 5,
                             (double[]){-2 * TC_PI, -TC_PI, 0, TC_PI, 2 * TC_PI});
    outcome run = run_command("configs/wright.cfg", "equilibria --box x=1");
    assert_int_equal(run.status, TC_BAD_INPUT);
    assert_contains(run.error.message, "STATE=FROM:TO");
    release(&run);
}

TEST(an_equilibrium_with_no_derivative_has_no_stability)
{
    const char *model = "equations = { x = \"sqrt(x) - x\"; };";
    outcome run = run_ok(model, "equilibria");
    assert_int_equal(tc_result_length(run.result, "equilibria"), 2);
    assert_true(isnan(tc_result_number(run.result, "equilibria/0/unstable")));
    release(&run);
    run = run_command(model, "roots --near x=0");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    release(&run);
}

TEST(a_continuum_is_named)
{
    outcome run = run_ok("equations = { S = \"-S*I\"; I = \"S*I - I\"; };", "equilibria");
    assert_true(has_note(&run, "continuum"));
    release(&run);
}

TEST(on_a_continuum_the_totals_of_the_guess_are_kept)
{
    outcome run =
        run_ok("equations = { S = \"I(t-5) - 3*S*I\"; I = \"3*S*I - I\"; R = \"I - I(t-5)\"; };",
               "roots --near S=0.33,I=0.1,R=0.5");
    assert_close(tc_result_number(run.result, "equilibrium/I"), 0.43 - 1.0 / 3, 1e-12, 0);
    assert_true(tc_result_number(run.result, "on_axis") == 2);
    release(&run);
}

TEST(a_choice_from_a_continuum_is_flagged)
{
    outcome run = run_ok(
        "equations = { S = \"I(t-5) - 3*S*I\"; I = \"3*S*I - I\"; R = \"I - I(t-5)\"; };", "roots");
    assert_true(tc_result_number(run.result, "equilibrium/I") > 0);
    assert_true(has_note(&run, "depends on which is taken"));
    release(&run);
}

TEST(with_no_guess_the_positive_stable_one_is_chosen)
{
    outcome run = run_ok("equations = { x = \"x*(x - 1)*(3 - x(t-0.01))\"; };", "linearize");
    assert_close(tc_result_number(run.result, "equilibrium/x"), 3, 1e-14, 0);
    assert_true(has_note(&run, "2 others"));
    release(&run);
    run = run_ok("configs/virus.cfg", "linearize");
    assert_close(tc_result_number(run.result, "equilibrium/I"), 1e4, 1e-13, 0);
    release(&run);
}

TEST(a_guess_in_the_file_follows_the_parameters)
{
    outcome run = run_ok("parameters = { K = 1; }; equations = { x = \"x*(1 - x/K)\"; };"
                         "equilibrium = { x = 0.9; };",
                         "linearize --set K=1e6");
    assert_close(tc_result_number(run.result, "equilibrium/x"), 1e6, 1e-14, 0);
    release(&run);
}

TEST(a_partial_guess_picks_the_nearest)
{
    outcome run = run_ok("configs/ferrara.cfg", "linearize --near p=50");
    assert_close(tc_result_number(run.result, "equilibrium/p"), 51.016122, 1e-7, 0);
    release(&run);
}

TEST(no_equilibrium_is_an_error)
{
    outcome run = run_command("equations = { x = \"1 + x^2\"; };", "roots");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "--near");
    release(&run);
}

TEST(the_matrices_are_those_derived_by_hand)
{
    const double expected[2][2][2] = {{{-0.3, -0.6}, {0, -0.6}}, {{0, 0}, {1.7, 0.6}}};
    outcome run = run_ok("configs/fikre.cfg", "linearize");
    assert_close(tc_result_number(run.result, "delays/1"), 0.3, 0, 0);
    for (int k = 0; k < 8; k++)
        assert_close(tc_result_number(run.result, "matrices/%d/%d/%d", k / 4, k / 2 % 2, k % 2),
                     expected[k / 4][k / 2 % 2][k % 2], 1e-14, 0);
    release(&run);
}

/* Each model has, at p = 2, the guess on an arm of a pitchfork that opens at p = 1. */
TEST(an_arm_of_a_pitchfork_ends_where_it_meets_the_stem)
{
    static const char *const cases[][2] = {
        {"x = \"-x + p*sin(x(t-1))\";", "x = 1.9;"},
        {"x = \"(p-1)*x(t-1) - x^3\";", "x = 1;"},
        {"x = \"(p-1)*(x(t-1) - p - 3) - (x - p - 3)^3\";", "x = 6;"},
        {"x = \"(p-1)*(x(t-1) - 300) - (x - 300)^3\";", "x = 301;"},
        {"x = \"2*p/(1 + y(t-1)^2) - x\"; y = \"2*p/(1 + x^2) - y\";", "x = 3.7; y = 0.27;"}};
    tc_random random = {3};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char model[256];
        snprintf(model, sizeof model,
                 "parameters = { p = 2; }; equations = { %s }; equilibrium = { %s };", cases[k][0],
                 cases[k][1]);
        for (int trial = 0; trial < 30; trial++) {
            outcome run =
                run_ok(model, "critical --scan p=%g:2", tc_random_uniform(&random, 0, 0.99));
            assert_close(tc_result_number(run.result, "scan/0"), 1, 0, 1e-3);
            assert_true(has_note(&run, "does not reach back"));
            release(&run);
        }
    }
}

TEST(a_steep_switch_is_not_leapt_over)
{
    /* On the way the branch folds at the switch, by p = 5.03. */
    const char *model = "parameters = { p = 1; }; equilibrium = { x = 1; };"
                        "equations = { x = \"p - x + 0.03*tanh(100*(x - 5))\"; };";
    for (int p = 6; p < 30; p++) {
        outcome run = run_ok(model, "linearize --set p=%d", p);
        assert_true(has_note(&run, "does not reach"));
        release(&run);
    }
}

TEST(a_double_root_at_zero_is_found_exactly)
{
    outcome run = run_ok("parameters = { h = 1; }; equations = { x = \"x*(1 - h - x(t-1))\"; };",
                         "roots --near x=1");
    assert_true(tc_result_number(run.result, "equilibrium/x") == 0);
    assert_true(tc_result_number(run.result, "on_axis") == 1);
    release(&run);
}

TEST(many_isolated_equilibria_are_no_continuum)
{
    outcome run = run_ok("equations = { x = \"0.3 - sin(x(t-1))\"; };", "roots");
    assert_true(has_note(&run, "others"));
    assert_false(has_note(&run, "continuum"));
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boundary_and_degenerate_equilibria_are_found),
        cmocka_unit_test(all_three_of_ferraras_positive_equilibria_are_found),
        cmocka_unit_test(the_search_spans_decades),
        cmocka_unit_test(a_saddle_with_a_small_basin_is_found),
        cmocka_unit_test(negative_equilibria_are_mentioned_if_the_flow_reaches_them),
        cmocka_unit_test(multiple_roots_are_listed_once),
        cmocka_unit_test(a_tail_that_fades_is_no_equilibrium),
        cmocka_unit_test(a_box_bounds_the_search),
        cmocka_unit_test(an_equilibrium_with_no_derivative_has_no_stability),
        cmocka_unit_test(a_continuum_is_named),
        cmocka_unit_test(on_a_continuum_the_totals_of_the_guess_are_kept),
        cmocka_unit_test(a_choice_from_a_continuum_is_flagged),
        cmocka_unit_test(with_no_guess_the_positive_stable_one_is_chosen),
        cmocka_unit_test(a_guess_in_the_file_follows_the_parameters),
        cmocka_unit_test(a_partial_guess_picks_the_nearest),
        cmocka_unit_test(no_equilibrium_is_an_error),
        cmocka_unit_test(the_matrices_are_those_derived_by_hand),
        cmocka_unit_test(an_arm_of_a_pitchfork_ends_where_it_meets_the_stem),
        cmocka_unit_test(a_steep_switch_is_not_leapt_over),
        cmocka_unit_test(a_double_root_at_zero_is_found_exactly),
        cmocka_unit_test(many_isolated_equilibria_are_no_continuum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
