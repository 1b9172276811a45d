/* The command simulate: its rows, its start, its failures and its figure. */
#include <stdlib.h>
#include <unistd.h>

#include "command/job/result.h"
#include "report/figure/figure.h"
#include "support/support.h"

#define ALY "configs/aly-elettreby.cfg"

static const char RAMP[] = "equations = { x = \"1\"; }; history = { x = 0; };";
static const char BLOW_UP[] = "equations = { x = \"x^2\"; }; history = { x = 1; };";

static double number(outcome *run, const char *path)
{
    return tc_result_number(run->result, "%s", path);
}

static void assert_times(const char *arguments, const char *expected)
{
    outcome run = run_ok("equations = { x = \"0\"; }; history = { x = 1; };",
                         "simulate %s --format csv", arguments);
    assert_string_equal(run.output, expected);
    release(&run);
}

TEST(rows_are_on_the_grid_and_end_at_the_end)
{
    assert_times("--until 0.4 --every 0.1", "t,x\n0,1\n0.1,1\n0.2,1\n0.3,1\n0.4,1\n");
    assert_times("--until 1 --every 0.75", "t,x\n0,1\n0.75,1\n1,1\n");
    assert_times("--until 1 --every 5", "t,x\n0,1\n1,1\n");
    assert_times("--from 9.7 --until 10 --every 0.1", "t,x\n9.7,1\n9.8,1\n9.9,1\n10,1\n");
    outcome run = run_ok(RAMP, "simulate --until 7*pi --every pi/7 --format json");
    assert_int_equal(tc_result_length(run.result, "t"), 50);
    release(&run);
}

TEST(rows_do_not_change_the_solution)
{
    outcome few = run_ok(ALY, "simulate --until 40 --every 40 --format json");
    outcome many = run_ok(ALY, "simulate --until 40 --every 0.01 --format json");
    assert_close(number(&many, "states/P/4000"), number(&few, "states/P/1"), 0, 0);
    release(&few);
    release(&many);
}

TEST(streamed_rows_are_not_kept)
{
    outcome run = run_ok(ALY, "simulate --set tau=3 --until 1e4 --format csv");
    assert_int_equal(tc_result_length(run.result, "t"), 0);
    assert_true(has_note(&run, "settled on a cycle of period 21.1843"));
    assert_true(has_note(&run, "rows 10 apart cannot show a cycle"));
    release(&run);
}

TEST(the_start_comes_from_the_options_then_the_file_then_the_equilibrium)
{
    outcome run =
        run_ok(ALY, "simulate --history N2=tau/4+t --initial P=3 --until 1 --format json");
    assert_close(number(&run, "states/N1/0"), 0.2, 0, 0);
    assert_close(number(&run, "states/N2/0"), 0.5, 0, 0);
    assert_close(number(&run, "states/P/0"), 3, 0, 0);
    release(&run);
    run = run_ok("configs/hutchinson.cfg", "simulate --format json");
    assert_close(number(&run, "states/N/0"), 101, 1e-12, 0);
    assert_true(has_note(&run, "1% off the equilibrium") && has_note(&run, "chose --until"));
    release(&run);
    run = run_ok("configs/virus.cfg", "simulate --history V=1 --until 1 --format json");
    assert_close(number(&run, "states/I/0"), 1e4, 1e-12, 0);
    assert_true(has_note(&run, "I has no history"));
    release(&run);
}

/* In step the two units are stable; out of step they are not. */
TEST(the_kick_breaks_symmetry)
{
    outcome run = run_ok("equations = { a = \"-a - 2*tanh(b) + tanh(a(t-1))/2\";"
                         "              b = \"-b - 2*tanh(a) + tanh(b(t-1))/2\"; };"
                         "equilibrium = { a = 0; b = 0; };",
                         "simulate --until 50 --format json");
    assert_true(fabs(number(&run, "final/a") - number(&run, "final/b")) > 1);
    assert_false(has_note(&run, "negative"));
    release(&run);
}

TEST(going_negative_is_told_with_its_time)
{
    outcome run = run_ok("equations = { x = \"-2*x(t-1)\"; y = \"-y\"; };"
                         "history = { x = 1; y = 1; };",
                         "simulate --until 1000 --format json");
    assert_close(number(&run, "went_negative/x"), 0.5, 1e-12, 0);
    assert_true(isnan(number(&run, "went_negative/y")));
    assert_true(has_note(&run, "x started positive and went negative at t = 0.5"));
    release(&run);
    /* (t - 1)^2 - 1e-6 dips below zero within one step. */
    run = run_ok("equations = { x = \"2*s\"; s = \"1\"; }; history = { x = 0.999999; s = -1; };",
                 "simulate --until 7 --format json");
    assert_close(number(&run, "went_negative/x"), 0.999, 1e-9, 0);
    release(&run);
}

TEST(failures_give_the_time_and_keep_the_rows)
{
    static const struct {
        const char *model, *message;
        double time, within;
        tc_status status;
    } cases[] = {
        {BLOW_UP, "blows up at t = 1", 1, 1e-7, TC_NO_CONVERGENCE},
        {"equations = { x = \"-1/x\"; }; history = { x = 1; };", "the rate of x blows up", 0.5,
         1e-7, TC_NO_CONVERGENCE},
        {"equations = { x = \"100*x\"; }; history = { x = 1; };", "overflows at t = 7.0", 7.05,
         0.05, TC_NO_CONVERGENCE},
        {"equations = { x = \"-1\"; y = \"sqrt(x(t-1))\"; }; history = { x = 1; y = 0; };",
         "the equation of y is not finite (NaN or infinite) at t = 2", 2, 1e-9, TC_NO_CONVERGENCE},
        {"equations = { x = \"1e9*y\"; y = \"-1e9*x\"; }; history = { x = 1; y = 0; };",
         "changes too fast at t = ", 0, 1e-3, TC_NO_CONVERGENCE},
        {"equations = { x = \"8*x*(1 - x(t-1))\"; }; history = { x = 100; };",
         "growing back at t = ", 14.8, 1.5, TC_UNCERTAIN},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run =
            run_command(cases[k].model, "simulate --until 50 --max-steps 1e6 --format json");
        assert_int_equal(run.status, cases[k].status);
        assert_contains(run.error.message, cases[k].message);
        assert_contains(run.output, "\"kind\": \"failed\"");
        size_t rows = tc_result_length(run.result, "t");
        assert_true(rows >= 2);
        assert_close(tc_result_number(run.result, "t/%zu", rows - 1), cases[k].time, 0,
                     cases[k].within);
        release(&run);
    }
}

TEST(a_file_keeps_the_rows_of_a_failed_run)
{
    char path[] = "/tmp/taucrit-rows-XXXXXX";
    char text[256] = "";
    close(mkstemp(path));
    outcome run =
        run_command(BLOW_UP, "simulate --until 2 --every 0.5 --format csv --output %s", path);
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    assert_true(fread(text, 1, sizeof text - 1, file) > 0);
    assert_contains(text, "t,x\n0,1\n0.5,");
    fclose(file);
    remove(path);
    release(&run);
}

TEST(bad_input_is_explained)
{
    static const char *const cases[][2] = {
        {"--until 0", "must be positive"},
        {"--every -1", "must be positive"},
        {"--from -1", "must not be negative"},
        {"--from 5 --until 5", "must be less than --until"},
        {"--until 1e9 --every 1e-9", "too short"},
        {"--until 1e6 --every 0.01 --format json", "write CSV"},
        {"--tolerance 1e-20", "must be from"},
        {"--history Q=1", "--history Q"},
        {"--history P=N1", "--history: the state 'N1' cannot be used"},
        {"--history P=1/t", "history of P is not finite at t = 0"},
        {"--history P=sqrt(t+1)", "history of P is not finite at t = -2"},
        {"--initial Q=1", "--initial Q"},
        {"--kick 0.1 --history P=1", "cannot go with"},
        {"--phase N1", "give 2 to 3"},
        {"--series N1,Q", "unknown name 'Q'"},
        {"--phase N1,N1(t-(1-tau))", "delay -1"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(ALY, "simulate %s", cases[k][0]);
        assert_contains(run.error.message, cases[k][1]);
        assert_true(run.status == TC_BAD_INPUT || run.status == TC_TOO_LARGE);
        assert_string_equal(run.output, "");
        release(&run);
    }
    outcome run = run_command("equations = { x = \"1 + x(t-1)^2\"; };", "simulate");
    assert_contains(run.error.message, "--history x=VALUE");
    release(&run);
}

static int stop_half_way(double done, double total, void *user)
{
    (void)user;
    return done > total / 2;
}

/* As a C caller with no stream runs it. */
static outcome run_quietly(const char *model, const char *until, tc_progress_function progress)
{
    outcome run = {.model = load_model(model)};
    tc_options *options = tc_options_new();
    tc_options_set(options, "until", until);
    tc_options_set_progress(options, progress, NULL);
    run.status = tc_run("simulate", run.model, options, &run.result, &run.error);
    tc_options_free(options);
    return run;
}

TEST(an_interrupted_run_keeps_its_rows)
{
    outcome run = run_quietly("configs/mackey-glass.cfg", "1000", stop_half_way);
    assert_int_equal(run.status, TC_INTERRUPTED);
    assert_in_range(tc_result_length(run.result, "states/x"), 500, 700);
    release(&run);
}

/* There are 1600 cycles and only 1001 rows. The portrait of cos t, a quarter turn late, is a
 * circle. */
TEST(a_long_run_is_drawn_without_aliasing)
{
    outcome run = run_quietly("equations = { x = \"-x(t-pi/2)\"; }; history = { x = \"cos(t)\"; };",
                              "1e4", NULL);
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena};
    run.result->job.command->view->figure(run.result->job.data, &figure);
    const tc_series *line = figure.panels->series;
    int peaks = 0;
    for (const tc_figure_point *p = line->points; p < line->points + line->count; p++) {
        assert_close(p->y, cos(p->x), 0, 1e-4);
        peaks += p->y > 0.998 && lround(p->x / (2 * TC_PI)) == peaks;
    }
    assert_in_range(line->count, 2000, 4000);
    assert_int_equal(peaks, 1592);

    const tc_panel *portrait = figure.panels->next;
    assert_string_equal(portrait->y.label, "x(t-pi/2)");
    line = portrait->series;
    assert_in_range(line->count, 1000, 40000);
    for (const tc_figure_point *p = line->points + 1; p < line->points + line->count; p++) {
        assert_close(hypot(p->x, p->y), 1, 1e-4, 0);
        assert_true(hypot(p->x - p[-1].x, p->y - p[-1].y) < 0.1);
    }
    tc_arena_release(&arena);
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_are_on_the_grid_and_end_at_the_end),
        cmocka_unit_test(rows_do_not_change_the_solution),
        cmocka_unit_test(streamed_rows_are_not_kept),
        cmocka_unit_test(the_start_comes_from_the_options_then_the_file_then_the_equilibrium),
        cmocka_unit_test(the_kick_breaks_symmetry),
        cmocka_unit_test(going_negative_is_told_with_its_time),
        cmocka_unit_test(failures_give_the_time_and_keep_the_rows),
        cmocka_unit_test(a_file_keeps_the_rows_of_a_failed_run),
        cmocka_unit_test(bad_input_is_explained),
        cmocka_unit_test(an_interrupted_run_keeps_its_rows),
        cmocka_unit_test(a_long_run_is_drawn_without_aliasing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
