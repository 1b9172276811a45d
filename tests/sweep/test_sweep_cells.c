/* The cells of maps and batches against single runs, which share none of the shortcuts. */
#include <stdlib.h>
#include <unistd.h>

#include "support/cells.h"

#ifndef MODELS
#define MODELS 6 /* of each random kind */
#endif

/* Neurons at rest at 0 while the input p is 0, whose first links have the delays tau and sigma. */
static void make_network(char *text, tc_random *random, int states, int delayed_links, int delays)
{
    char guess[TEXT_SIZE] = "";
    append(text, "parameters = { p = 0; q = 1; tau = 1; sigma = 0.7; }; equations = {");
    for (int i = 0; i < states; i++) {
        append(text, "x%d = \"%s - %.3f*x%d", i, i ? "0" : "p", tc_random_uniform(random, 0.1, 1.5),
               i);
        for (int j = 0; j < states; j++)
            if (j != i)
                append(text, " + %.3f*tanh(x%d)", tc_random_uniform(random, -1.2, 1.2), j);
        for (int k = i; k < delayed_links; k += states)
            append(text, " + q*%.3f*tanh(x%d(t-%s))", tc_random_uniform(random, -2, 0.5),
                   (int)tc_random_uniform(random, 0, states), k % delays ? "sigma" : "tau");
        append(text, "\";");
        append(guess, "x%d = 0;", i);
    }
    append(text, "}; scan = { parameter = \"tau\"; from = 0; to = 9; }; equilibrium = {%s};",
           guess);
}

TEST(random_networks_agree)
{
    tc_random random = {1};
    tally t = {0};
    for (int k = 0; k < MODELS; k++) {
        char model[TEXT_SIZE] = "";
        make_network(model, &random, 1 + k % 5, 1 + k % 3, 1 + k / 2 % 2);
        compare_all(&t, model, "--x p=-0.6:0.9:3 --y q=0.3:2.1:4",
                    k % 2 ? "--x p=-0.6:0.9:4 --y tau=0:7:5" : "--x tau=0.2:7:4 --y q=0.3:2.1:5");
        compare_map(&t, model, "--x p=0:0.7:3 --y tau=0.4:5:3", k % 2 ? "critical" : "l1",
                    "--scan q=0.1:3");
    }
    assert_true(t.fast > t.cells * 9 / 10 && t.unstable > t.cells / 20 && t.values > t.cells / 2);
}

TEST(a_model_too_dense_to_expand_agrees)
{
    char model[TEXT_SIZE] = "";
    tally t = {0};
    make_network(model, &(tc_random){4}, 11, 3, 1);
    compare_map(&t, model, "--x p=0:0.2:2 --y tau=0.5:1:2", "abscissa", "");
    assert_true(t.fast == 0 && t.values > 0);
}

/* (lambda + 1)^n = -a exp(-n lambda tau) gains a pair of unstable roots each time that
 * n (atan omega + omega tau) passes an odd multiple of pi, where (1 + omega^2)^n = a^2. */
TEST(long_rings_follow_the_closed_form)
{
    for (int n = 10; n <= 30; n += 20) {
        char model[TEXT_SIZE] = "parameters = { a = 1; tau = 1; }; equilibrium = { x0 = 0; };";
        append(model, "equations = { x0 = \"-x0 - a*x%d(t-tau)\";", n - 1);
        for (int i = 1; i < n; i++)
            append(model, "x%d = \"x%d(t-tau) - x%d\";", i, i - 1, i);
        append(model, "};");
        outcome run = run_ok(model, "map --x a=1.05:500:9:log --y tau=0:4:9 --quantity unstable");
        for (int k = 0; k < 81; k++) {
            double omega =
                sqrt(pow(tc_result_number(run.result, "x/values/%d", k / 9), 2.0 / n) - 1);
            double turn = n * (atan(omega) + omega * (k % 9) / 2);
            assert_close(tc_result_number(run.result, "values/%d/%d", k / 9, k % 9),
                         2 * floor((turn / TC_PI + 1) / 2), 0, 0);
        }
        assert_int_equal(tc_result_number(run.result, "tuned"), 81);
        release(&run);
    }
}

/* Loops whose rates are alike, in two groups, or spread over decades. The abscissa takes the powers
 * in their determinants about a mean rate. */
TEST(the_abscissa_of_a_long_loop_agrees)
{
    tc_random random = {5};
    tally t = {0};
    for (int k = 0; k < 3; k++) {
        char model[TEXT_SIZE] = "parameters = { a = 1; tau = 1; }; equilibrium = { x0 = 0; };"
                                "equations = { x0 = \"-x0 - a*tanh(x15(t-tau))\";";
        for (int i = 1; i < 16; i++) {
            double spread = tc_random_uniform(&random, -1, 1);
            double rate = k == 0 ? 1 + spread / 3 : k == 1 ? 1 + i % 2 * 4 : pow(30, spread);
            append(model, "x%d = \"%.4f*(x%d - x%d)\";", i, rate, i - 1, i);
        }
        append(model, "};");
        compare_map(&t, model, "--x a=0.2:9:3:log --y tau=0.5:20:2", "abscissa", "");
    }
    assert_int_equal(t.fast, t.cells);
}

/* An Allee effect puts a fold in the plane, and the units differ from model to model. */
TEST(random_food_chains_agree_where_the_equilibrium_ends)
{
    tc_random random = {2};
    tally t = {0};
    for (int k = 0; k < MODELS; k++) {
        char model[TEXT_SIZE] = "";
        double unit = pow(10, tc_random_uniform(&random, -6, 6));
        append(model,
               "parameters = { h = 0.01; g = 1; K = %.6g; tau = 1; };"
               "equations = { x = \"%.3f*x*(1 - x/K)*(x/K - 0.05) - %.3f*x*y - h*K\";"
               "y = \"g*x(t-tau)/K*y(t-tau) - %.3f*y - y^2\"; };"
               "equilibrium = { x = %.6g; y = 0.6; };"
               "scan = { parameter = \"tau\"; from = 0.1; to = 40; };",
               unit, tc_random_uniform(&random, 2, 4), tc_random_uniform(&random, 0.3, 0.8),
               tc_random_uniform(&random, 0.1, 0.3), 0.85 * unit);
        compare_all(&t, model, "--x h=0:0.5:4 --y g=0.5:2.5:3", "--x h=0:0.5:5 --y tau=0.3:30:3");
    }
    assert_true(t.fast > t.cells * 9 / 10 && t.missing > t.cells / 10 && t.unstable > 0);
}

TEST(the_examples_agree)
{
    tally t = {0};
    compare_all(&t, "configs/aly-elettreby.cfg", "--x beta=0.5:2:4 --y gamma=1.5:3:4",
                "--x beta=0.5:2:4 --y tau=0.1:6:6");
    compare_all(&t, "configs/switches.cfg", "--x a=-0.13:0.31:5 --y b=-0.3:1.3:5",
                "--x b=0.05:0.4:4 --y tau=0:25:9");
    assert_int_equal(t.fast, t.cells);
    compare_map(&t, "configs/switches.cfg", "--x a=0.02:0.3:5 --y b=0.1:0.5:5", "critical",
                "--scan tau=2:30");
    compare_all(&t, "configs/kundu-maitra.cfg", "--x beta=0.6:2:3 --y D1=0.02:0.1:3",
                "--x beta=1:2:3 --y tau=0:16:6");
    compare_all(&t, "configs/two-neurons.cfg", "--x beta=-2:-0.4:3 --y a12=0.4:1.5:3",
                "--x a21=0:3:4 --y taus=0:10:4");
    compare_map(&t, "configs/two-neurons.cfg", "--x beta=-2:-0.4:4 --y a21=-2:2:4", "critical",
                "--scan taus=0:10");
    compare_all(&t, "configs/ferrara.cfg", "--x a1=0.1:0.6:4 --y m=0.1:1:4",
                "--x a1=0.1:0.6:4 --y tau=1:60:3");
    compare_map(&t, "configs/mackey-glass.cfg", "--x beta=1.55:4:4 --y tau=-1:3:5", "abscissa", "");
    assert_true(t.missing > 0);
}

/* These grids land exactly on a centre, a zero root, a touch and a root of multiplicity 2. */
TEST(degenerate_cells_are_left_to_the_general_solver)
{
    tally t = {0};
    compare_all(&t, "configs/fikre.cfg", "--x u=0.1:3.6:3 --y a3=0:1:3",
                "--x u=2.6:4.6:3 --y tau=0:2:3");
    compare_all(&t, "configs/switches.cfg", "--x a=0:1:3 --y b=-1:1:3", "--x a=0:1:3 --y b=-1:1:3");
    compare_all(&t,
                "parameters = { a = 1; b = 2; tau = 1; }; equilibrium = { x = 0; y = 0; };"
                "equations = { x = \"-a*sin(x(t-tau))\"; y = \"-b*sin(y(t-tau))\"; };"
                "scan = { parameter = \"tau\"; from = 0; to = 3; };",
                "--x a=1:2:2 --y b=1:2:2", "--x a=1:2:2 --y tau=0:2:3");
    assert_true(t.fast > 0 && t.fast < t.cells);
}

/* On a cusp the branch that a cell is on depends on the way there. */
TEST(cells_keep_to_the_branch_of_a_single_run)
{
    tally t = {0};
    compare_map(&t,
                "parameters = { p = 0.3; q = 1; tau = 0.3; }; equilibrium = { x = 1.1; };"
                "equations = { x = \"p + q*x - x(t-tau)^3\"; };",
                "--x p=-1.03:1:12 --y q=-2.01:2:12", "abscissa", "");
    assert_true(t.switched > 10 && t.values > 80 && t.fast > 130);
}

/* The branch of w = x - K sin x through x = 33 pi folds where K cos x = 1. Further on there are
 * others, each a copy of it: the same slope is no sign of the same branch. */
TEST(a_cell_does_not_leap_over_whole_periods)
{
    outcome run = run_ok("parameters = { w = \"33*pi\"; K = 1.5; tau = 0.1; };"
                         "equations = { x = \"w - x(t-tau) + K*sin(x)\"; };"
                         "equilibrium = { x = 103.67; };",
                         "map --x w=104:160:300 --y K=1.2:3:100 --quantity unstable");
    for (int k = 0; k < 300 * 100; k++) {
        double w = tc_result_number(run.result, "x/values/%d", k / 100);
        double gain = tc_result_number(run.result, "y/values/%d", k % 100);
        double fold = 34 * TC_PI - acos(1 / gain) + sqrt(gain * gain - 1);
        assert_int_equal(tc_result_number(run.result, "switched/%d/%d", k / 100, k % 100) == 0,
                         w < fold);
    }
    release(&run);
}

/* x = 5 + tanh(100 (x - 5)) / 50 has three roots, so every way from p = 1 past 5 meets a fold. */
TEST(a_cell_does_not_leap_over_a_steep_switch)
{
    outcome run = run_ok("parameters = { p = 1; q = 0.03; tau = 0.1; }; equilibrium = { x = 1; };"
                         "equations = { x = \"p - x(t-tau) + q*tanh(100*(x - 5))\"; };",
                         "map --x p=6:30:30 --y q=0.02:0.06:30 --quantity unstable");
    assert_int_equal(tc_result_number(run.result, "switched_count"), 900);
    release(&run);
}

/* Fast virus clearance and a long eclipse phase: many turns of phase fit under the bound on omega.
 */
TEST(a_stiff_model_with_a_long_delay_in_its_coefficients_stays_fast)
{
    tally t = {0};
    compare_map(&t,
                "parameters = { N = 3000; r = 0.03; tau = 1; };"
                "equations = { T = \"1e4 - 0.01*T + r*T*(1 - T/1.5e6) - 2.4e-8*V*T\";"
                "I = \"2.4e-8*exp(-0.1*tau)*V(t-tau)*T(t-tau) - I\"; V = \"N*I - 23*V\"; };"
                "equilibrium = { T = 3.5e5; I = 1.3e4; V = 1.7e6; };",
                "--x N=1000:1e5:4:log --y r=0.01:3:4:log", "critical", "--scan tau=0:30");
    assert_true(t.fast == t.cells && t.values > 8);
}

/* The gain passes pi / 2 only in a bump a five-hundredth of the scan wide. */
TEST(a_narrow_bump_in_a_coefficient_is_not_missed)
{
    tally t = {0};
    compare_map(&t,
                "parameters = { a = 1; c = 3; s = 0; }; equilibrium = { x = 0; };"
                "equations = { x = \"-(1 + a*exp(-1e4*(s - c)^2))*x(t-1)\"; };",
                "--x a=0.8:1:2 --y c=3.3:7.1:2", "critical", "--scan s=0:10");
    assert_int_equal(t.values, 4);
}

/* The first branch ends in a cube root, and the second in a fold, with or without a crossing first.
 */
TEST(a_scan_stays_fast_up_to_the_end_of_its_branch)
{
    tally t = {0};
    compare_map(&t,
                "parameters = { b = 1.77; g = 0.2; tau = 1; }; equilibrium = { x = 2.8; };"
                "equations = { x = \"-(0.05 + b/(1+x^3))*x +"
                "2*exp(-g*tau)*b*x(t-tau)/(1+x(t-tau)^3)\"; };",
                "--x b=1:3:3 --y g=0.1:0.3:4", "critical", "--scan tau=0:4");
    compare_map(&t,
                "parameters = { h = 0.1; a = 1; tau = 1; }; equilibrium = { x = 0.9; y = 0; };"
                "equations = { x = \"x*(1 - x) - h\"; y = \"-a*(1.2 - x)*y(t-tau)\"; };",
                "--x a=0.5:4:4 --y tau=0.3:1.1:3", "critical", "--scan h=0:1");
    assert_true(t.fast == t.cells && t.values > 8 && t.cells - t.values > 8);
}

/* The branch turns through a right angle within 1e-8 of p = 0, and goes on. */
TEST(a_narrow_bend_is_not_taken_for_the_end_of_a_branch)
{
    tally t = {0};
    compare_map(&t,
                "parameters = { p = -0.8; q = -0.1; tau = 0.1; }; equilibrium = { x = -0.9; };"
                "equations = { x = \"p + q*x - x(t-tau)^3\"; };",
                "--x q=-1e-7:-4e-6:3:log --y tau=0.1:0.5:2", "critical", "--scan p=-1:2");
    assert_int_equal(t.values, 3);
}

/* y loses its stability where a (1.2 - x) = pi / 2, and the branch folds at x = 1 / 2. */
TEST(a_crossing_just_short_of_a_fold_is_not_missed)
{
    for (int k = 0; k < 5; k++) {
        double gap = 0.01 * pow(3, -k);
        outcome run = run_ok("parameters = { h = 0.1; g = 0; }; equilibrium = { x = 0.9; y = 0; };"
                             "equations = { x = \"x*(1 - x) - h\";"
                             "y = \"-pi/2*(1.2 - x)/(0.7 - g)*y(t-1)\"; };",
                             "map --x g=%.17g:0.02:2 --scan h=0:1", gap);
        assert_close(tc_result_number(run.result, "values/0"), 0.25 - gap * gap, 0, 1e-10);
        release(&run);
    }
}

/* At r = 0 every state is an equilibrium, or, with a harvest, none is. */
TEST(a_scan_may_start_where_there_is_no_proper_equilibrium)
{
    tally t = {0};
    compare_map(&t,
                "parameters = { r = 1; h = 0; tau = 1; }; equilibrium = { x = 1; };"
                "equations = { x = \"r*x*(1 - x(t-tau)) - h\"; };",
                "--x h=0:0.1:2 --y tau=1:2:3", "l1", "--scan r=0:3");
    compare_map(&t, "configs/hutchinson.cfg", "--x K=10:100:2 --y tau=1:2:3", "critical",
                "--scan r=0:3");
    compare_map(&t, "configs/blowflies.cfg", "--x delta=0.1:0.3:3 --y tau=10:20:3", "critical",
                "--scan P=0:20");
    assert_true(t.values >= 18);
}

TEST(each_cell_gets_its_own_scan_if_none_is_given)
{
    tally t = {0};
    compare_map(&t,
                "parameters = { a = 1; b = 0; tau = 1; }; equilibrium = { x = 0; };"
                "equations = { x = \"-a*x(t-tau) - b*x\"; };",
                "--x a=0.001:10:5:log --y b=-0.5:0.7:4", "critical", "");
    assert_true(t.values > 5);
}

/* Each has a fold in the plane, with one equilibrium past it or several. None has a guess. */
TEST(cells_past_a_fold_take_the_only_equilibrium_as_single_runs_do)
{
    static const char *const jobs[][2] = {
        {"parameters = { a = 9; P = -2; tau = 0.3; }; equations = {"
         "E = \"-E + 1/(1 + exp(-(a*E(t-tau) - 4*I + P)))\";"
         "I = \"-I + 1/(1 + exp(-(6*E - I(t-tau) - 4)))\"; };",
         "--x a=5:14:5 --y P=-7:0:7"},
        {"parameters = { a = 3e-6; b = 1e-6; tau = 1; }; equations = {"
         "u = \"a/(1 + (1e6*v(t-tau))^4) - u\"; v = \"b/(1 + (1e6*u(t-tau))^2.5) - v\"; };",
         "--x a=5e-7:2e-5:6:log --y b=5e-7:2e-4:6:log"},
        {"parameters = { r = 0.2; q = 10; tau = 1; };"
         "equations = { x = \"0.01 + r*x*(1 - x(t-tau)/q) - x^2/(1 + x^2)\"; };",
         "--x r=0.1:0.9:6 --y q=4:30:5"},
        {"parameters = { h = 0.1; K = 1e5; tau = 1; };"
         "equations = { x = \"x^2/K*(1 - x(t-tau)/K) - h*x\"; y = \"x - y\"; };",
         "--x h=0.05:0.6:6 --y K=1e3:1e7:4:log"}};
    for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++) {
        tally t = {0};
        char model[TEXT_SIZE] = "";
        outcome chosen = run_ok(jobs[k][0], "map %s --quantity unstable", jobs[k][1]);
        append(model, "%s equilibrium = {", jobs[k][0]);
        for (int j = 0; j < chosen.model->states; j++) {
            const char *name = chosen.model->state_names[j];
            append(model, "%s = %.17e;", name,
                   tc_result_number(chosen.result, "base_point/equilibrium/%s", name));
        }
        append(model, "};");
        compare_map(&t, model, jobs[k][1], "abscissa", "");
        assert_true(t.switched > 10 && t.fast > t.cells / 2);
        assert_int_equal(tc_result_number(chosen.result, "switched_count"), t.switched);
        compare_map(&t, model, jobs[k][1], "l1", "--scan tau=0:20");
        release(&chosen);
    }
}

/* The predator is negative where it cannot live on the prey's capacity. */
TEST(infeasible_cells_are_marked_and_hold_the_values_of_their_branch)
{
    tally t = {0};
    compare_all(&t,
                "parameters = { K = 3; d = 1; tau = 1; }; equilibrium = { x = 1; y = 0.7; };"
                "equations = { x = \"x*(1 - x(t-tau)/K - y)\"; y = \"y*(x - d)\"; };"
                "scan = { parameter = \"tau\"; from = 0; to = 9; };",
                "--x K=0.5:4:4 --y d=0.6:3:4", "--x K=0.3:4:6 --y tau=0:4:3");
    assert_true(t.infeasible > t.cells / 5 && t.infeasible < t.cells / 2 && t.fast == t.cells);
}

TEST(a_batch_agrees_with_single_runs)
{
    enum { ROWS = 40 };
    tc_random random = {3};
    tally t = {0};
    char path[] = "/tmp/taucrit-sets-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    assert_non_null(file);
    fputs("a1,m,delta1\n", file);
    for (int k = 0; k < 3 * ROWS; k++)
        fprintf(file, "%.17g%c", tc_random_uniform(&random, 0.1, k % 3 == 2 ? 0.13 : 0.7),
                ",,\n"[k % 3]);
    fclose(file);
    outcome batch = run_ok("configs/ferrara.cfg", "batch --sets %s", path);
    tc_result *r = batch.result;
    unlink(path);
    for (int k = 0; k < ROWS; k++) {
        cell c = {tc_result_string(r, "rows/%d/status", k),
                  tc_result_number(r, "rows/%d/critical", k),
                  tc_result_number(r, "rows/%d/feasible", k),
                  tc_result_number(r, "rows/%d/switched", k),
                  {"a1", "m", "delta1"},
                  {0}};
        for (int column = 0; column < 3; column++)
            c.values[column] = strtod(tc_result_string(r, "rows/%d/input/%d", k, column), NULL);
        check_cell(&t, "configs/ferrara.cfg", &batch, &c, "critical", "");
        c.value = tc_result_number(r, "rows/%d/l1", k);
        check_cell(&t, "configs/ferrara.cfg", &batch, &c, "l1", "");
        if (strcmp(c.status, "ok") != 0)
            continue;
        outcome single =
            run_ok("configs/ferrara.cfg", "critical%s", expect_equilibrium(&batch, &c).options);
        assert_close(tc_result_number(r, "rows/%d/omega", k), at_first_loss(&single, "omega"),
                     1e-10, 0);
        release(&single);
    }
    assert_true(t.values > 6 && t.missing + t.switched > 6);
    release(&batch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_networks_agree),
        cmocka_unit_test(a_model_too_dense_to_expand_agrees),
        cmocka_unit_test(long_rings_follow_the_closed_form),
        cmocka_unit_test(the_abscissa_of_a_long_loop_agrees),
        cmocka_unit_test(random_food_chains_agree_where_the_equilibrium_ends),
        cmocka_unit_test(the_examples_agree),
        cmocka_unit_test(degenerate_cells_are_left_to_the_general_solver),
        cmocka_unit_test(cells_keep_to_the_branch_of_a_single_run),
        cmocka_unit_test(a_cell_does_not_leap_over_whole_periods),
        cmocka_unit_test(a_cell_does_not_leap_over_a_steep_switch),
        cmocka_unit_test(a_stiff_model_with_a_long_delay_in_its_coefficients_stays_fast),
        cmocka_unit_test(a_narrow_bump_in_a_coefficient_is_not_missed),
        cmocka_unit_test(a_scan_stays_fast_up_to_the_end_of_its_branch),
        cmocka_unit_test(a_narrow_bend_is_not_taken_for_the_end_of_a_branch),
        cmocka_unit_test(a_crossing_just_short_of_a_fold_is_not_missed),
        cmocka_unit_test(a_scan_may_start_where_there_is_no_proper_equilibrium),
        cmocka_unit_test(each_cell_gets_its_own_scan_if_none_is_given),
        cmocka_unit_test(cells_past_a_fold_take_the_only_equilibrium_as_single_runs_do),
        cmocka_unit_test(infeasible_cells_are_marked_and_hold_the_values_of_their_branch),
        cmocka_unit_test(a_batch_agrees_with_single_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
