/* Whether what a simulation says is true: the trend of each state, and the digits that it prints.
 */
#include <stdlib.h>

#include "support/support.h"

/* Hutchinson's equation. Over its cycle x has the mean 1, so p' = p (x - c) grows at the rate 1 -
 * c.
 */
#define BESIDE_A_CYCLE(equation, start)                                                            \
    "equations = { x = \"2*x*(1 - x(t-1))\"; p = \"" equation "\"; };"                             \
    "history = { x = 0.5; p = " start "; };"
#define BESIDE_CHAOS(equation, start)                                                              \
    "equations = { x = \"2*x(t-2)/(1 + x(t-2)^9.65) - x\"; p = \"" equation "\"; };"               \
    "history = { x = 0.5; p = " start "; };"

static const char OSCILLATOR[] = "parameters = { c = 0; }; history = { x = 1; v = 0; };"
                                 "equations = { x = \"v\"; v = \"-x - c*v\"; };";

static void assert_text(const outcome *run, const char *path, const char *expected)
{
    const char *found = tc_result_string(run->result, "%s", path);
    assert_non_null(found);
    assert_string_equal(found, expected);
}

/* The number at the start of the text must be right to a unit in its last digit. Returns that unit.
 */
static double assert_digits_hold(const char *text, double truth)
{
    char *end = NULL;
    double value = strtod(text, &end);
    const char *point = memchr(text, '.', (size_t)(end - text));
    const char *exponent = memchr(text, 'e', (size_t)(end - text));
    long decimals = point ? (exponent ? exponent : end) - point - 1 : 0;
    double unit = pow(10, (double)((exponent ? strtol(exponent + 1, NULL, 10) : 0) - decimals));
    assert_true(end > text);
    assert_close(value, truth, 0, unit);
    return unit;
}

static const char *after(const char *text, const char *part)
{
    assert_contains(text, part);
    return strstr(text, part) + strlen(part);
}

TEST(a_predator_dies_out_while_its_prey_cycles)
{
    outcome run = run_ok(
        "parameters = { r = 1; K = 3; a = 1; h = 0.5; e = 0.6; m = 0.5; tau1 = 2.5; tau2 = 0.2; };"
        "equations = { N = \"r*N*(1 - N(t-tau1)/K) - a*N*P/(1 + a*h*N)\";"
        "  P = \"e*a*N(t-tau2)*P(t-tau2)/(1 + a*h*N(t-tau2)) - m*P\"; };",
        "simulate --until 1000");
    outcome alone = run_ok("configs/hutchinson.cfg", "simulate --set r=1,K=3,tau=2.5 --until 1000 "
                                                     "--tolerance 1e-12 --format json");
    assert_contains(run.output, "P dies out, and N cycles");
    assert_null(strstr(run.output, "settled"));
    assert_digits_hold(after(run.output, "period "),
                       tc_result_number(alone.result, "summary/period"));
    release(&alone);
    release(&run);
}

TEST(each_state_has_its_own_trend)
{
    static const char *const cases[][4] = {
        {BESIDE_A_CYCLE("p*(x - 1.1)", "1"), "periodic", "repeating", "dying"},
        {BESIDE_A_CYCLE("p*(x - 3)", "1"), "periodic", "repeating", "dying"},
        {BESIDE_A_CYCLE("p*(x - 1.001)", "1"), "shrinking", "repeating", "shrinking"},
        {BESIDE_A_CYCLE("p*(x - 1.1) + 1e-60", "1"), "shrinking", "repeating", "shrinking"},
        {BESIDE_A_CYCLE("p*(x - 1.1) + 1e-12", "1"), "periodic", "repeating", "repeating"},
        {BESIDE_A_CYCLE("p*(x - 0.98)", "1e-40"), "growing", "repeating", "growing"},
        {BESIDE_A_CYCLE("p*(x - 0.9999)", "1e-40"), "growing", "repeating", "growing"},
        {BESIDE_A_CYCLE("x", "0"), "drifting", "repeating", "rising"},
        {BESIDE_A_CYCLE("x - 1.0001", "0"), "drifting", "repeating", "falling"},
        {BESIDE_A_CYCLE("1 - p", "0"), "periodic", "repeating", "steady"},
        {BESIDE_CHAOS("p*(x - 1)", "1"), "irregular", "moving", "dying"},
        {BESIDE_CHAOS("p*(x - 0.8)", "1e-100"), "irregular", "moving", "growing"},
        {"equations = { x = \"2*x(t-1)/(1 + x(t-1)^9.65) - x\"; p = \"0\"; };"
         "history = { x = 1e9; p = 0; };",
         "periodic", "repeating", "steady"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_ok(cases[k][0], "simulate --until 1000 --format json");
        assert_text(&run, "summary/kind", cases[k][1]);
        assert_text(&run, "summary/trends/x", cases[k][2]);
        assert_text(&run, "summary/trends/p", cases[k][3]);
        release(&run);
    }
}

TEST(a_very_slow_change_is_told_from_the_drain_of_the_steps)
{
    static const char *const cases[][2] = {
        {"c=3e-8", "shrinking"}, {"c=-3e-8", "growing"}, {"c=3e-6 --tolerance 1e-6", "shrinking"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run =
            run_ok(OSCILLATOR, "simulate --until 1000 --format json --set %s", cases[k][0]);
        assert_text(&run, "summary/kind", cases[k][1]);
        release(&run);
    }
    for (int k = 6; k <= 13; k++) {
        outcome run =
            run_ok(OSCILLATOR, "simulate --until 1000 --format json --tolerance 1e-%d", k);
        assert_text(&run, "summary/kind", "periodic");
        release(&run);
    }
}

/* r' = r (4 r^2 - 1)(1 - r^2)/1000 has a stable cycle at r = 1, round a stable origin. */
TEST(a_run_that_nears_a_cycle_is_not_closing_in_on_the_equilibrium)
{
    outcome run = run_ok("definitions = { s = \"x^2 + y^2\"; g = \"(4*s - 1)*(1 - s)/1000\"; };"
                         "equations = { x = \"g*x - y\"; y = \"g*y + x\"; };"
                         "history = { x = 1.5; y = 0; };",
                         "simulate --until 300");
    assert_contains(run.output, "still shrinking");
    assert_null(strstr(run.output, "closing in"));
    release(&run);
}

/* Twelve fast oscillators take many steps, and leave Hutchinson's slow cycle as it is. */
TEST(the_verdict_does_not_depend_on_the_steps_or_the_states)
{
    char model[2048] = "equations = { x = \"0.28*x*(1 - x(t-7))\";";
    for (int k = 0; k < 6; k++)
        snprintf(model + strlen(model), sizeof model - strlen(model),
                 "u%d = \"%d*v%d\"; v%d = \"%d*(x - u%d) - v%d/10\";%s", k, 14 - k, k, k, 14 - k, k,
                 k, k == 5 ? "};" : "");
    outcome run = run_ok(model, "simulate --until 5000 --tolerance 1e-12 --format json");
    outcome alone = run_ok("configs/hutchinson.cfg",
                           "simulate --set r=0.28,K=1,tau=7 --until 5000 --format json");
    assert_text(&run, "summary/kind", "periodic");
    assert_close(tc_result_number(run.result, "summary/period"),
                 tc_result_number(alone.result, "summary/period"), 1e-7, 0);
    release(&alone);
    release(&run);
}

/* The frequencies 1 and 1.01 come back into step after 100 turns. */
TEST(a_cycle_may_have_many_loops)
{
    outcome run =
        run_ok("equations = { x = \"v\"; v = \"u/100 - x\"; u = \"w\"; w = \"-1.0201*u\"; };"
               "history = { x = 1; v = 0; u = 1; w = 0; };",
               "simulate --until 3000 --format json");
    assert_text(&run, "summary/kind", "periodic");
    assert_close(tc_result_number(run.result, "summary/period"), 200 * TC_PI, 1e-7, 0);
    release(&run);
}

TEST(the_digits_of_the_rows_and_of_the_period_hold)
{
    for (int k = 4; k <= 12; k += 2) {
        outcome run = run_ok(OSCILLATOR, "simulate --until 100 --every 0.7 --tolerance 1e-%d", k);
        double finest = 1;
        for (const char *row = after(run.output, "\n"); *row != '\n'; row = after(row, "\n")) {
            char *rest = NULL;
            double time = strtod(row, &rest);
            finest = tc_min(finest, assert_digits_hold(rest, cos(time)));
        }
        assert_true(finest <= tc_max(pow(10, 2 - k), 2e-10));
        assert_digits_hold(after(run.output, "period "), 2 * TC_PI);
        release(&run);
    }
}

/* By the end, a run at 256 times the tolerance is over 1% off the solution, and this run is not. */
TEST(a_coarse_control_run_does_not_condemn_an_accurate_one)
{
    const double end = 1e5;
    outcome run = run_ok(OSCILLATOR, "simulate --until %g --tolerance 3e-8 --format json", end);
    outcome coarse =
        run_ok(OSCILLATOR, "simulate --until %g --tolerance 7.68e-6 --format json", end);
    assert_true(fabs(tc_result_number(coarse.result, "final/v") + sin(end)) > 0.01);
    assert_false(has_note(&run, "the values are not accurate"));
    assert_close(tc_result_number(run.result, "final/x"), cos(end), 0,
                 tc_min(tc_result_number(run.result, "errors/final/x"), 0.01));
    release(&coarse);
    release(&run);
}

TEST(the_digits_of_a_blow_up_hold)
{
    for (int k = 4; k <= 12; k++) {
        outcome run = run_command("equations = { x = \"x^2\"; }; history = { x = 0.7; };",
                                  "simulate --until 5 --tolerance 1e-%d", k);
        double unit =
            assert_digits_hold(after(run.error.message, "the solution blows up at t = "), 1 / 0.7);
        assert_true(unit <= tc_max(pow(10, 3 - k), 2e-9));
        assert_digits_hold(after(run.output, "stopped early, at t = "), 1 / 0.7);
        release(&run);
    }
}

/* In 200-digit arithmetic the first blows up at t = 16.36. Wright's equation never does. */
TEST(a_blow_up_that_errors_decide_is_not_trusted)
{
    static const char *const models[] = {
        "equations = { a = \"-0.04*a + 1e4*b(t-0.03)*c\"; c = \"3e7*b^2\";"
        "  b = \"0.04*a - 1e4*b(t-0.03)*c - 3e7*b^2\"; }; history = { a = 1; b = 0; c = 0; };",
        "equations = { x = \"-5*x(t-1)*(1 + x)\"; }; history = { x = 0.3; };"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_command(models[k], "simulate --until 100 --format json");
        assert_int_equal(run.status, TC_NO_CONVERGENCE);
        assert_contains(run.error.message, "the computed solution blows up");
        assert_contains(run.error.message, "No digit of that time can be trusted");
        assert_true(has_note(&run, "the values are not accurate"));
        assert_true(tc_result_number(run.result, "inaccurate_from") <
                    tc_result_number(run.result, "reached"));
        release(&run);
    }
}

TEST(chaos_is_accurate_until_the_time_that_is_given)
{
    static const char model[] = BESIDE_CHAOS("0", "0");
    outcome run = run_ok(model, "simulate --until 1000 --every 1 --format json");
    outcome tight =
        run_ok(model, "simulate --until 1000 --every 1 --tolerance 1e-13 --format json");
    double parted = tc_result_number(run.result, "inaccurate_from");
    assert_in_range(parted, 100, 500);
    for (int k = 0; k < parted; k++)
        assert_close(tc_result_number(run.result, "states/x/%d", k),
                     tc_result_number(tight.result, "states/x/%d", k), 0, 0.01);
    release(&tight);
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_predator_dies_out_while_its_prey_cycles),
        cmocka_unit_test(each_state_has_its_own_trend),
        cmocka_unit_test(a_very_slow_change_is_told_from_the_drain_of_the_steps),
        cmocka_unit_test(a_run_that_nears_a_cycle_is_not_closing_in_on_the_equilibrium),
        cmocka_unit_test(the_verdict_does_not_depend_on_the_steps_or_the_states),
        cmocka_unit_test(a_cycle_may_have_many_loops),
        cmocka_unit_test(the_digits_of_the_rows_and_of_the_period_hold),
        cmocka_unit_test(a_coarse_control_run_does_not_condemn_an_accurate_one),
        cmocka_unit_test(the_digits_of_a_blow_up_hold),
        cmocka_unit_test(a_blow_up_that_errors_decide_is_not_trusted),
        cmocka_unit_test(chaos_is_accurate_until_the_time_that_is_given),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
