/* The command map: its grid, its output and its errors. */
#include <stdlib.h>
#include <unistd.h>

#include "support/support.h"

static const char ALY[] = "configs/aly-elettreby.cfg";
static const char SCALAR[] = "parameters = { a = 1; b = 0; tau = 1; }; equilibrium = { x = 0; };"
                             "equations = { x = \"-a*x(t-tau) - b*x\"; }; scan = { parameter = "
                             "\"tau\"; from = 0; to = 99; };";
static const char HAYES[] =
    "parameters = { a = -1; b = -1; }; equations = { x = \"a*x + b*x(t-1) + 1\"; };";
static const char LOGISTIC[] =
    "parameters = { h = 0.5; tau = 1; }; equations = { x = \"x*(1 - h - x(t-tau))\"; };";

TEST(rows_hold_both_ends_and_round_values)
{
    outcome run = run_ok(SCALAR, "map --x a=0.01:10:4:log --y tau=0.4:0.1:4 --quantity unstable");
    assert_contains(run.output, "a,tau,unstable,status,feasible,switched\n"
                                "0.01,0.4,0,ok,true,false\n0.01,0.3,0,ok,true,false\n"
                                "0.01,0.2,0,ok,true,false\n0.01,0.1,0,ok,true,false\n"
                                "0.1,0.4,0,ok,true,false\n");
    assert_string_equal(strstr(run.output, "\n1,0.1,"),
                        "\n1,0.1,0,ok,true,false\n"
                        "10,0.4,2,ok,true,false\n10,0.3,2,ok,true,false\n"
                        "10,0.2,2,ok,true,false\n10,0.1,0,ok,true,false\n");
    release(&run);
}

TEST(one_axis_follows_the_closed_form)
{
    outcome run = run_ok(SCALAR, "map --x b=-1.45:1.45:30");
    assert_contains(run.output, "b,critical,status,feasible,switched\n-1.45,,unstable_at_start,");
    assert_contains(run.output, "\n1.45,,no_crossing,");
    for (int k = 5; k < 25; k++) {
        double b = tc_result_number(run.result, "x/values/%d", k);
        assert_close(tc_result_number(run.result, "values/%d", k), acos(-b) / sqrt(1 - b * b),
                     1e-13, 0);
    }
    release(&run);
    run = run_ok(SCALAR, "map --x a=1:2:2 --format text");
    assert_contains(run.output, "1.570796327  ok");
    release(&run);
}

TEST(threads_change_no_byte)
{
    static const char *const jobs[][2] = {
        {ALY, "--x beta=0.5:2:150 --y gamma=1.5:3:151"},
        {ALY, "--x tau=0.1:6:70 --y beta=0.5:2:71 --quantity abscissa"},
        {"configs/ferrara.cfg", "--x a1=0.1:0.6:50 --y m=0.1:1:53 --quantity l1"},
        {HAYES, "--x a=-15:15:41 --y b=-15:15:43 --quantity abscissa"},
        {"configs/kundu-maitra.cfg", "--x beta=1:2:6 --y D1=0.02:0.1:7"}};
    for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++) {
        outcome one = run_ok(jobs[k][0], "map %s --threads 1", jobs[k][1]);
        outcome three = run_ok(jobs[k][0], "map %s --threads 3", jobs[k][1]);
        assert_true(strlen(one.output) > 1000 && strcmp(one.output, three.output) == 0);
        release(&one);
        release(&three);
    }
}

TEST(a_cell_does_not_depend_on_the_grid)
{
    outcome coarse = run_ok(ALY, "map --x gamma=3:1.5:2 --y beta=0.5:2:4");
    outcome fine = run_ok(ALY, "map --x beta=0.5:2:31 --y gamma=1.5:3:100");
    assert_true(tc_result_number(coarse.result, "values/0/2") ==
                tc_result_number(fine.result, "values/20/99"));
    release(&coarse);
    release(&fine);
}

TEST(a_cell_with_no_guess_does_not_depend_on_the_size_of_its_map)
{
    static const char model[] =
        "parameters = { k = 1.04; a = 3.3; b = 7.5; c = 6.44; d = 1.45; P = -1.65; Q = -6.71;"
        "w = 1.06; sigma = 0.0216; tau = 0.12; };"
        "equations = { E = \"-E + 1/(1+exp(-k*(a*E(t-sigma) - b*I(t-tau) + P)))\";"
        "I = \"(-I + 1/(1+exp(-k*(c*E(t-tau) - d*I(t-sigma) + Q))))/w\"; };"
        "scan = { parameter = \"tau\"; from = 0; to = 1.24; };";
    outcome large = run_ok(model, "map --x a=1.6:6.6:15 --y P=-3.3:-0.82:15");
    for (int i = 0; i < 15; i++) {
        double a = tc_result_number(large.result, "x/values/%d", i);
        outcome small = run_ok(model, "map --x a=%.17g:%.17g:1 --y P=-3.3:-0.82:15", a, a);
        assert_contains(large.output, strchr(small.output, '\n'));
        release(&small);
    }
    assert_string_equal(tc_result_string(large.result, "status/11/5"), "ok");
    release(&large);
}

TEST(a_guess_of_the_chosen_equilibrium_changes_nothing)
{
    static const char model[] =
        "parameters = { g = 9.81; L = 1; kp = 15; kd = 4; tau = 0.1; }; equations = {"
        "theta = \"omega\"; omega = \"g/L*sin(theta) - kp*theta(t-tau) - kd*omega(t-tau)\"; };";
    static const char map[] = "map --x kp=0:80:200 --y kd=0:16:200 --quantity unstable";
    outcome chosen = run_ok(model, "%s", map);
    outcome guessed = run_ok(model, "%s --near theta=0,omega=0", map);
    assert_true(strcmp(chosen.output, guessed.output) == 0);
    assert_int_equal(tc_result_number(chosen.result, "counts/ok"), 40000);
    assert_true(tc_result_number(chosen.result, "tuned") > 39900);
    release(&chosen);
    release(&guessed);
}

/* The one equilibrium, -1 / (a + b), passes through infinity. Past that a real root is positive. */
TEST(a_cell_past_a_pole_takes_the_only_equilibrium)
{
    outcome run = run_ok(HAYES, "map --x a=-15:15:61 --y b=-15:15:61 --quantity unstable");
    for (int k = 0; k < 61 * 61; k++) {
        int i = k / 61;
        int j = k % 61;
        double count = tc_result_number(run.result, "values/%d/%d", i, j);
        assert_int_equal(isnan(count) != 0, i + j == 60);
        if (i + j == 60)
            continue;
        assert_int_equal((int)count % 2, i + j > 60);
        assert_int_equal(tc_result_number(run.result, "switched/%d/%d", i, j), i + j > 60);
    }
    assert_contains(run.output, "\n0,0,,no_equilibrium,,\n0,0.5,1,ok,false,true\n");
    assert_true(has_note(&run, "1830 of 3721 sets the chosen equilibrium has ended"));
    release(&run);
    run = run_ok(HAYES, "map --x a=-1:2:2 --quantity unstable --format text");
    assert_contains(run.output, "0  ok\n");
    assert_contains(run.output, "1  ok (infeasible) (switched)\n");
    release(&run);
}

/* The base point is 1 - h, which is negative past h = 1; but at h = 2 only 0 is feasible. */
TEST(the_base_point_is_the_choice_at_the_given_parameters)
{
    static const char *const options[] = {"", "--near x=0.5", "--set h=2"};
    for (int k = 0; k < 3; k++) {
        outcome run = run_ok(LOGISTIC, "map --x h=0.25:1.75:4 --quantity unstable %s", options[k]);
        assert_contains(run.output, k < 2 ? "0.75,0,ok,true,false\n1.25,1,ok,false,false\n"
                                          : "0.75,1,ok,true,false\n1.25,0,ok,true,false\n");
        assert_int_equal(has_note(&run, "2 of 4 sets the equilibrium is infeasible, as at h=1.25"),
                         k < 2);
        release(&run);
    }
}

TEST(the_given_parameters_need_no_equilibrium_if_the_file_has_a_guess)
{
    outcome run = run_ok("parameters = { h = 0.1; tau = 1; }; equilibrium = { x = 0.9; };"
                         "equations = { x = \"x*(1 - x(t-tau)) - h\"; };",
                         "map --x h=0.1:0.3:3 --set h=1 --quantity unstable");
    assert_contains(run.output, "0.2,0,ok,true,false\n0.3,,no_equilibrium,,\n");
    release(&run);
}

TEST(no_cell_depends_on_the_length_of_the_scan)
{
    static const char model[] = "parameters = { s = 8; b = 10; n = 10; m = 0.1; tau = 2; };"
                                "equations = { x = \"exp(-m*tau)*(s + b/(1+x(t-tau)^n)) - x\"; };";
    static const char *const scans[] = {"", "--scan tau=0:30", "--scan tau=0:1e6",
                                        "--scan tau=0:3e13"};
    for (size_t k = 0; k < sizeof scans / sizeof *scans; k++) {
        outcome run = run_ok(model, "map --x s=8:3:2 --y m=0.1:0.2:2 %s", scans[k]);
        assert_close(tc_result_number(run.result, "values/0/0"), 19.80742969, 1e-9, 0);
        assert_int_equal(tc_result_number(run.result, "tuned"), 4);
        release(&run);
    }
}

/* The gain 1 + a / (1 + (100 (s - c))^8) passes pi / 2 only within 0.01 of c. */
TEST(a_narrow_rational_bump_is_found_in_any_scan)
{
    static const char model[] = "parameters = { a = 1; c = 3; s = 1; }; equilibrium = { x = 0; };"
                                "equations = { x = \"-(1 + a/(1 + (100*(s - c))^8))*x(t-1)\"; };";
    for (int wide = 0; wide < 2; wide++) {
        outcome run = run_ok(model, "map --x c=3.3:7.1:5 --scan s=0:%g", wide ? 1e7 : 10);
        for (int k = 0; k < 5; k++)
            assert_close(tc_result_number(run.result, "values/%d", k),
                         3.3 + 0.95 * k - pow(1 / (TC_PI / 2 - 1) - 1, 0.125) / 100, 1e-9, 0);
        release(&run);
    }
}

/* u = s - c is negative and stable up to s = c. Before that, v is unstable for a stretch round
 * s = 1, where its gain exceeds pi / 2. */
TEST(a_loss_at_an_infeasible_state_counts_only_if_nothing_is_feasible)
{
    static const char model[] =
        "parameters = { c = 2; s = 3; }; equilibrium = { u = 1; v = 0; }; equations = {"
        "u = \"u*(u - s + c)\"; v = \"-(0.3 + 2*exp(-4*(s - 1)^2))*v(t-1)\"; };";
    outcome run = run_ok(model, "map --x c=1.9:2.8:2 --scan s=0:2.5");
    assert_close(tc_result_number(run.result, "values/0"), 1.9, 1e-9, 0);
    assert_int_equal(tc_result_number(run.result, "feasible/0"), 1);
    assert_close(tc_result_number(run.result, "values/1"),
                 1 - sqrt(-log((TC_PI / 2 - 0.3) / 2) / 4), 1e-9, 0);
    assert_int_equal(tc_result_number(run.result, "feasible/1"), 0);
    assert_int_equal(tc_result_number(run.result, "tuned"), 2);
    release(&run);
}

/* For P < d the equilibrium log(P / d) - m tau is negative, and has a positive real root. Ever more
 * complex roots cross as tau grows, and following them would take seconds for each cell. */
TEST(the_roots_of_an_infeasible_saddle_are_not_followed)
{
    static const char model[] =
        "parameters = { P = 4; d = 0.2; m = 0.003; tau = 10; };"
        "equations = { x = \"P*exp(-m*tau)*x(t-tau)*exp(-x(t-tau)) - d*x\"; };";
    static const char *const scans[] = {"--scan tau=0:2000", "--scan tau=0:2e9", ""};
    for (int k = 0; k < 3; k++) {
        outcome run = run_ok(model, "map --x P=0.01:0.19:8 %s", scans[k]);
        assert_int_equal(tc_result_number(run.result, "counts/unstable_at_start"), 8);
        assert_int_equal(tc_result_number(run.result, "infeasible_count"), 8);
        assert_true(k > 0 || tc_result_number(run.result, "tuned") == 8);
        release(&run);
    }
    /* For b < 0.05, 1 + x = 20 b (2 exp(-tau / 5) - 1) falls from below 1, and through 0. */
    outcome run = run_ok("parameters = { b = 1.77; tau = 1; }; equations = { x = \""
                         "2*exp(-tau/5)*b*x(t-tau)/(1 + x(t-tau)) - (0.05 + b/(1 + x))*x\"; };",
                         "map --x b=0.01:0.04:4 --scan tau=0:2000");
    assert_int_equal(tc_result_number(run.result, "counts/unstable_at_start"), 4);
    assert_int_equal(tc_result_number(run.result, "infeasible_count"), 4);
    release(&run);
}

static void draw(const char *model, const char *axes, char *script, size_t size)
{
    char folder[] = "/tmp/taucrit-map-XXXXXX";
    char path[sizeof folder + 8];
    snprintf(path, sizeof path, "%s/a.gp", mkdtemp(folder));
    outcome run = run_ok(model, "map %s --plot %s", axes, path);
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    script[fread(script, 1, size - 1, file)] = '\0';
    fclose(file);
    unlink(path);
    rmdir(folder);
    release(&run);
}

/* x' = -a x(t - tau) - b x is unstable for b < -a, and stable at any delay for b > a. */
TEST(the_legend_gives_each_reason_for_a_grey_cell)
{
    char script[1 << 14];
    draw(SCALAR, "--x b=-2.05:2:9 --y a=0.9:1:2", script, sizeof script);
    assert_contains(script, "no value, for the reason marked");
    assert_contains(script, "stable over the whole scan");
    assert_contains(script, "unstable from the start of the scan");
    draw(SCALAR, "--x b=0:2.05:9 --y a=0.9:1:2", script, sizeof script);
    assert_contains(script, "stable over the whole scan");
    assert_null(strstr(script, "no value"));
    assert_null(strstr(script, "unstable from"));
}

TEST(figures_mark_infeasible_and_switched_cells)
{
    char script[1 << 14];
    for (int axes = 1; axes <= 2; axes++) {
        draw(HAYES,
             axes == 1 ? "--x a=-2:4:4 --quantity abscissa"
                       : "--x a=-2:4:4 --y b=-1:1:2 --quantity abscissa",
             script, sizeof script);
        assert_contains(script, "the equilibrium is infeasible");
        assert_contains(script, "switched to the only");
    }
    draw(LOGISTIC, "--x h=2:3:3 --quantity abscissa", script, sizeof script);
    assert_contains(script, "infeasible throughout");
    draw(LOGISTIC, "--x h=0:0.9:3 --quantity abscissa", script, sizeof script);
    assert_null(strstr(script, "infeasible"));
}

TEST(bad_requests_are_refused)
{
    static const char *const cases[][2] = {
        {"", "say what to vary"},
        {"--x beta=1:2", "NAME=FROM:TO:N"},
        {"--x beta=1:2:5:lg", ":log"},
        {"--x betta=1:2:5", "did you mean 'beta'"},
        {"--x beta=1:2:2.5", "whole number"},
        {"--x beta=1:2:1", "at least 2"},
        {"--x beta=-1e308:1e308:3", "too wide"},
        {"--x beta=0:2:5:log", "cannot reach or cross 0"},
        {"--x beta=1:2:5 --y beta=1:2:5", "different parameters"},
        {"--x beta=1:2:5 --y tau=1:2:5", "cannot be an axis"},
        {"--x beta=1:2:5 --quantity abcissa", "did you mean 'abscissa'"},
        {"--x beta=1:2:1e6 --y gamma=1:2:1e6", "at most"},
        {"--x beta=1:2:1e4 --y gamma=1:2:1e4 --format json", "only be written as CSV"},
        {"--x beta=1:2:5 --resume", "-o FILE.csv"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(ALY, "map %s", cases[k][0]);
        assert_true(run.status == TC_BAD_INPUT || run.status == TC_TOO_LARGE);
        assert_contains(run.error.message, cases[k][1]);
        assert_string_equal(run.output, "");
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_hold_both_ends_and_round_values),
        cmocka_unit_test(one_axis_follows_the_closed_form),
        cmocka_unit_test(threads_change_no_byte),
        cmocka_unit_test(a_cell_does_not_depend_on_the_grid),
        cmocka_unit_test(a_cell_with_no_guess_does_not_depend_on_the_size_of_its_map),
        cmocka_unit_test(a_guess_of_the_chosen_equilibrium_changes_nothing),
        cmocka_unit_test(a_cell_past_a_pole_takes_the_only_equilibrium),
        cmocka_unit_test(the_base_point_is_the_choice_at_the_given_parameters),
        cmocka_unit_test(the_given_parameters_need_no_equilibrium_if_the_file_has_a_guess),
        cmocka_unit_test(no_cell_depends_on_the_length_of_the_scan),
        cmocka_unit_test(a_narrow_rational_bump_is_found_in_any_scan),
        cmocka_unit_test(a_loss_at_an_infeasible_state_counts_only_if_nothing_is_feasible),
        cmocka_unit_test(the_roots_of_an_infeasible_saddle_are_not_followed),
        cmocka_unit_test(figures_mark_infeasible_and_switched_cells),
        cmocka_unit_test(the_legend_gives_each_reason_for_a_grey_cell),
        cmocka_unit_test(bad_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
