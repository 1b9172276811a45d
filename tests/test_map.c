/* The command map: its grid, its output and its errors. */
#include <stdlib.h>
#include <unistd.h>

#include "support/support.h"

static const char ALY[] = "configs/aly-elettreby.cfg";
static const char SCALAR[] = "parameters = { a = 1; b = 0; tau = 1; }; equilibrium = { x = 0; };"
                             "equations = { x = \"-a*x(t-tau) - b*x\"; }; scan = { parameter = "
                             "\"tau\"; from = 0; to = 99; };";

TEST(rows_hold_both_ends_and_round_values)
{
    outcome run = run_ok(SCALAR, "map --x a=0.01:10:4:log --y tau=0.4:0.1:4 --quantity unstable");
    assert_string_equal(run.output, "a,tau,unstable,status\n"
                                    "0.01,0.4,0,ok\n0.01,0.3,0,ok\n0.01,0.2,0,ok\n0.01,0.1,0,ok\n"
                                    "0.1,0.4,0,ok\n0.1,0.3,0,ok\n0.1,0.2,0,ok\n0.1,0.1,0,ok\n"
                                    "1,0.4,0,ok\n1,0.3,0,ok\n1,0.2,0,ok\n1,0.1,0,ok\n"
                                    "10,0.4,2,ok\n10,0.3,2,ok\n10,0.2,2,ok\n10,0.1,0,ok\n");
    release(&run);
}

TEST(one_axis_follows_the_closed_form)
{
    outcome run = run_ok(SCALAR, "map --x b=-1.45:1.45:30");
    assert_contains(run.output, "b,critical,status\n-1.45,,unstable_at_start\n");
    assert_contains(run.output, "\n1.45,,no_crossing\n");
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

/* With no guess, a single run takes the positive equilibrium where there is one, and else 0. */
TEST(a_cell_says_if_a_single_run_would_choose_another_equilibrium)
{
    static const char model[] = "parameters = { h = 0.5; tau = 1; };"
                                "equations = { x = \"x*(1 - h - x(t-tau))\"; };";
    static const char *const options[] = {"", "--set h=2", "--near x=0.5"};
    static const int others[] = {100, 300, 0};
    for (int k = 0; k < 3; k++) {
        outcome run = run_ok(model, "map --x h=0.2525:1.25:400 --quantity unstable %s", options[k]);
        assert_close(tc_result_number(run.result, "counts/other_equilibrium"), others[k], 0, 1);
        assert_int_equal(has_note(&run, "--near") && has_note(&run, "other_equilibrium"), k < 2);
        assert_int_equal(has_note(&run, "turned negative, as at h=1.0025"), k == 2);
        release(&run);
    }
}

static void draw(const char *axes, char *script, size_t size)
{
    char folder[] = "/tmp/taucrit-map-XXXXXX";
    char path[sizeof folder + 8];
    snprintf(path, sizeof path, "%s/a.gp", mkdtemp(folder));
    outcome run = run_ok(SCALAR, "map %s --y a=0.9:1:2 --plot %s", axes, path);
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
    draw("--x b=-2.05:2:9", script, sizeof script);
    assert_contains(script, "no value, for the reason marked");
    assert_contains(script, "stable over the whole scan");
    assert_contains(script, "unstable from the start of the scan");
    draw("--x b=0:2.05:9", script, sizeof script);
    assert_contains(script, "stable over the whole scan");
    assert_null(strstr(script, "no value"));
    assert_null(strstr(script, "unstable from"));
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
        cmocka_unit_test(a_cell_says_if_a_single_run_would_choose_another_equilibrium),
        cmocka_unit_test(the_legend_gives_each_reason_for_a_grey_cell),
        cmocka_unit_test(bad_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
