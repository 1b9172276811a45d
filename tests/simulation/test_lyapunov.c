#include "support/support.h"

#include "command/job/result.h"
#include "report/figure/figure.h"

#define ALY "configs/aly-elettreby.cfg"
#define MACKEY_GLASS "configs/mackey-glass.cfg"
#define CHAOS "lyapunov --set beta=0.2,gamma=0.1,tau=17"

static const char LORENZ[] =
    "equations = { x = \"10*(y - x)\"; y = \"x*(28 - z) - y\"; z = \"x*y - 8/3*z\"; };"
    "initial = { x = 1; y = 1; z = 1; };";

static double exponent(outcome *run, int k)
{
    return tc_result_number(run->result, "exponents/%d", k);
}

static double uncertainty(outcome *run, int k)
{
    return tc_result_number(run->result, "uncertainties/%d", k);
}

/* The interval must hold the truth, and be narrow. */
static void assert_exponent(outcome *run, int k, double truth, double widest)
{
    assert_close(exponent(run, k), truth, 0, uncertainty(run, k));
    assert_close(uncertainty(run, k), 0, 0, widest);
}

TEST(the_defaults_meet_the_reference_values)
{
    outcome run = run_ok(MACKEY_GLASS, CHAOS);
    const double reference[] = {0.0051, 0, -0.0387};
    for (int k = 0; k < 3; k++) {
        assert_close(exponent(&run, k), reference[k], 0, 2e-4);
        assert_close(uncertainty(&run, k), 0, 0, 2e-4);
    }
    assert_close(tc_result_number(run.result, "kaplan_yorke"), 2 + 0.0051 / 0.0387, 0, 0.006);
    assert_contains(run.output, "is positive");
    release(&run);
}

TEST(at_a_stable_equilibrium_they_are_the_real_parts_of_the_roots)
{
    static const char *const cases[][2] = {{ALY, "tau=2"},
                                           {"configs/ferrara.cfg", "tau=8"},
                                           {"configs/kundu-maitra.cfg", "tau=1"},
                                           {"configs/virus.cfg", "tau=20"},
                                           {"configs/wright.cfg", "a=1"}};
    for (size_t m = 0; m < sizeof cases / sizeof *cases; m++) {
        outcome roots = run_ok(cases[m][0], "roots --set %s", cases[m][1]);
        outcome run = run_ok(cases[m][0], "lyapunov --count 4 --set %s", cases[m][1]);
        for (int k = 0, r = 0; k < 4; r++) {
            int copies = tc_result_number(roots.result, "roots/%d/1", r) > 0 ? 2 : 1;
            for (; copies > 0 && k < 4; copies--)
                assert_exponent(&run, k++, tc_result_number(roots.result, "roots/%d/0", r), 3e-4);
        }
        assert_close(tc_result_number(run.result, "kaplan_yorke"), 0, 0, 0);
        release(&run);
        release(&roots);
    }
}

TEST(on_a_cycle_they_are_the_logarithms_of_the_multipliers)
{
    const double period = 21.184334497545;
    const double pair = log(hypot(-0.001876592673, 0.000698916683)) / period;
    const double truth[] = {0, log(0.442226008640) / period, pair, pair};
    outcome run = run_ok(ALY, "lyapunov --set tau=3 --count 4 --until 5000");
    for (int k = 0; k < 4; k++)
        assert_exponent(&run, k, truth[k], 1e-3);
    assert_close(tc_result_number(run.result, "kaplan_yorke"), 1, 0, 0);
    release(&run);
}

TEST(with_no_delay_they_sum_to_the_divergence)
{
    outcome run = run_ok(LORENZ, "lyapunov --count 5 --until 500");
    assert_int_equal(tc_result_length(run.result, "exponents"), 3);
    assert_true(has_note(&run, "only 3 exponents"));
    assert_close(exponent(&run, 0) + exponent(&run, 1) + exponent(&run, 2), -41.0 / 3, 1e-5, 0);
    assert_exponent(&run, 1, 0, 0.01);
    release(&run);
}

TEST(a_delay_that_does_not_feed_back_adds_none)
{
    outcome run =
        run_ok("equations = { x = \"-x\"; y = \"x(t-1) - 2*y\"; };", "lyapunov --count 4");
    assert_int_equal(tc_result_length(run.result, "exponents"), 2);
    assert_exponent(&run, 0, -1, 1e-4);
    assert_exponent(&run, 1, -2, 1e-4);
    release(&run);
}

TEST(a_short_delay_is_followed_only_on_request)
{
    static const char model[] = "parameters = { tau = 1e-3; }; equations = { x = \"-x(t-tau)\"; };";
    outcome run = run_ok(model, "lyapunov");
    assert_int_equal(tc_result_length(run.result, "exponents"), 1);
    assert_exponent(&run, 0, -1.001001502671886, 1e-4);
    release(&run);
    run = run_ok(model, "lyapunov --count 2 --until 2");
    assert_exponent(&run, 1, -9118.00647040274, 1);
    release(&run);
    run = run_command(model, "lyapunov --count 2 --set tau=1e-7");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "Lower --count");
    release(&run);
}

/* Both exponents are 0, but errors of the steps split them by the square root of their size. */
TEST(a_centre_is_not_taken_for_chaos)
{
    static const char *const cases[] = {"1e3", "1e5", "300 --history x=1.1", "1e3 --history x=4"};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_ok("equations = { x = \"x - x*y\"; y = \"x*y - y\"; };"
                             "history = { x = 2; y = 1; };",
                             "lyapunov --until %s", cases[k]);
        assert_exponent(&run, 0, 0, 0.02);
        assert_null(strstr(run.output, "is positive"));
        release(&run);
    }
}

/* The tangent shrinks like t^-1.5. */
TEST(decay_like_a_power_has_the_exponent_zero)
{
    outcome run =
        run_ok("equations = { x = \"-x^3\"; }; history = { x = 1; };", "lyapunov --until 1e4");
    assert_exponent(&run, 0, 0, 1e-3);
    release(&run);
}

/* The intervals of many short runs hold their common mean, and are not far wider than they need be.
 */
TEST(the_intervals_are_honest)
{
    enum { RUNS = 40 };
    double values[RUNS];
    double widths[RUNS];
    double mean = 0;
    for (int k = 0; k < RUNS; k++) {
        outcome run = run_ok(MACKEY_GLASS, CHAOS " --count 1 --until 2e4 --history x=0.5+%d/97", k);
        values[k] = exponent(&run, 0);
        widths[k] = uncertainty(&run, 0);
        mean += values[k] / RUNS;
        release(&run);
    }
    int held = 0;
    double variance = 0;
    double width = 0;
    for (int k = 0; k < RUNS; k++) {
        held += fabs(values[k] - mean) <= widths[k];
        variance += pow(values[k] - mean, 2) / (RUNS - 1);
        width += widths[k] / RUNS;
    }
    assert_true(held >= 35);
    assert_true(width < 4 * sqrt(variance));
}

TEST(a_run_that_is_too_short_says_so)
{
    outcome run = run_ok(ALY, "lyapunov --until 5");
    assert_string_equal(tc_result_string(run.result, "status"), "drifting");
    assert_contains(run.output, "has not converged");
    assert_true(has_note(&run, "lengthen --until"));
    release(&run);
}

TEST(units_do_not_matter)
{
    static const char model[] = "parameters = { a = 1; s = 1; }; history = { x = \"a\"; y = 1; };"
                                "equations = { x = \"s*x*(2 - y - 0.5*x/a)\";"
                                "              y = \"s*(x(t-1/s)*y(t-1/s)/a - 0.6*y)\"; };";
    outcome plain = run_ok(model, "lyapunov --until 500");
    outcome scaled = run_ok(model, "lyapunov --until 5e8 --set a=1e20,s=1e-6");
    for (int k = 0; k < 3; k++)
        assert_close(1e6 * exponent(&scaled, k), exponent(&plain, k), 0, uncertainty(&plain, k));
    assert_close(tc_result_number(scaled.result, "steps"), tc_result_number(plain.result, "steps"),
                 0.02, 0);
    release(&plain);
    release(&scaled);
}

TEST(a_point_depends_on_no_other_and_on_no_thread)
{
    static const char scan[] = "lyapunov --scan tau=0:2 --points 5 --until 300 --format csv";
    outcome one = run_ok(MACKEY_GLASS, "%s --threads 1", scan);
    outcome three = run_ok(MACKEY_GLASS, "%s --threads 3", scan);
    outcome alone = run_ok(MACKEY_GLASS, "lyapunov --set tau=2 --until 300");
    assert_string_equal(one.output, three.output);
    assert_contains(one.output, "tau,exponent1,exponent2,exponent3,uncertainty1,uncertainty2,"
                                "uncertainty3,kaplan_yorke,status\n");
    assert_int_equal(tc_result_length(one.result, "points/0/exponents"), 1);
    for (int k = 0; k < 3; k++)
        assert_close(tc_result_number(one.result, "points/4/exponents/%d", k), exponent(&alone, k),
                     0, 0);
    release(&one);
    release(&three);
    release(&alone);
}

TEST(a_point_that_fails_leaves_the_others)
{
    outcome run = run_command("parameters = { a = 0; }; equations = { x = \"a*x^2 - x\"; };"
                              "history = { x = 1; };",
                              "lyapunov --scan a=0:2 --points 2 --until 100");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message,
                    "1 of 2 points failed. At a = 2, the solution blows up at t = 0.693");
    assert_close(tc_result_number(run.result, "points/0/exponents/0"), -1, 1e-5, 0);
    assert_contains(run.output, "(failed)");
    release(&run);
}

static const tc_panel *last_panel(const outcome *run)
{
    tc_figure *figure = TC_NEW(&run->result->arena, tc_figure, 1);
    figure->arena = &run->result->arena;
    run->result->job.command->view->figure(run->result->job.data, figure);
    const tc_panel *panel = figure->panels;
    while (panel->next)
        panel = panel->next;
    return panel;
}

/* At tau = 0.4 the equilibrium is stable, at 1.2 a cycle is, and 2 and 2.8 give chaos. */
TEST(the_dimension_is_drawn_where_it_tells_something)
{
    outcome run = run_ok(MACKEY_GLASS, "lyapunov --scan tau=0.4:1.2 --points 2 --until 1000");
    assert_string_equal(last_panel(&run)->y.label, "Lyapunov exponent");
    release(&run);
    run = run_ok(MACKEY_GLASS, "lyapunov --scan tau=0.4:2.8 --points 4 --until 3000");
    assert_true(has_note(&run, "more exponents at 1 of 4 points"));
    const tc_series *bound = last_panel(&run)->series;
    while (bound->next)
        bound = bound->next;
    assert_int_equal(bound->count, 1);
    assert_close(bound->points->x, 2.8, 0, 0);
    assert_close(bound->points->y, 3, 0, 0);
    release(&run);
}

TEST(bad_input_is_explained)
{
    static const char *const cases[][2] = {{"--count 0", "whole number"},
                                           {"--until 10 --transient 10", "must be less"},
                                           {"--points 5", "needs --scan"},
                                           {"--scan tau=-1:1", "cannot be negative"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(ALY, "lyapunov %s", cases[k][0]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_defaults_meet_the_reference_values),
        cmocka_unit_test(at_a_stable_equilibrium_they_are_the_real_parts_of_the_roots),
        cmocka_unit_test(on_a_cycle_they_are_the_logarithms_of_the_multipliers),
        cmocka_unit_test(with_no_delay_they_sum_to_the_divergence),
        cmocka_unit_test(a_delay_that_does_not_feed_back_adds_none),
        cmocka_unit_test(a_short_delay_is_followed_only_on_request),
        cmocka_unit_test(a_centre_is_not_taken_for_chaos),
        cmocka_unit_test(decay_like_a_power_has_the_exponent_zero),
        cmocka_unit_test(the_intervals_are_honest),
        cmocka_unit_test(a_run_that_is_too_short_says_so),
        cmocka_unit_test(units_do_not_matter),
        cmocka_unit_test(a_point_depends_on_no_other_and_on_no_thread),
        cmocka_unit_test(a_point_that_fails_leaves_the_others),
        cmocka_unit_test(the_dimension_is_drawn_where_it_tells_something),
        cmocka_unit_test(bad_input_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
