/* The integrator against closed forms and reference values. */
#include "simulation/integrator/integrator.h"
#include "support/rows.h"

#define ALY "configs/aly-elettreby.cfg"

static const char LINEAR[] =
    "parameters = { tau = 1; }; equations = { x = \"-x(t-tau)\"; }; history = { x = 1; };";

/* x' = -x(t - tau), with x = 0 before a jump to 1, by the method of steps. */
static double after_jump(double t, double tau)
{
    double sum = 0;
    for (int k = 0; k * tau <= t; k++)
        sum += pow(k * tau - t, k) / tgamma(k + 1);
    return sum;
}

static double after_constant(double t, double tau)
{
    return after_jump(t + tau, tau);
}

static double wave(double t, double omega)
{
    return cos(omega * t);
}

static double exponential(double t, double rate)
{
    return exp(rate * t);
}

static double aly_error(double tolerance)
{
    static const double reference[] = {0.35627350594, 0.38579782770, 1.80853019551};
    outcome run =
        run_ok(ALY, "simulate --set tau=2.5 --until 50 --every 50 --tolerance %g --format json",
               tolerance);
    double worst = 0;
    for (int i = 0; i < 3; i++) {
        double x = tc_result_number(run.result, "states/%s/1", run.model->state_names[i]);
        assert_true(isfinite(x));
        worst = tc_max(worst, fabs(x - reference[i]));
    }
    release(&run);
    return worst;
}

TEST(meets_the_reference_state)
{
    assert_close(aly_error(1e-11), 0, 0, 1e-10);
}

TEST(error_falls_with_the_tolerance)
{
    double before = INFINITY;
    for (int digits = 4; digits <= 10; digits += 2) {
        double error = aly_error(pow(10, -digits));
        assert_close(error, 0, 0, 20 * pow(10, -digits));
        assert_true(error < before / 10);
        before = error;
    }
}

/* A method of order 5 takes ten times the steps for five more digits. */
TEST(rows_between_steps_keep_the_order)
{
    double steps[2];
    for (int k = 0; k < 2; k++) {
        double tolerance = k ? 1e-12 : 1e-7;
        outcome run = run_ok(LINEAR,
                             "simulate --set tau=pi/2 --history x=cos(t) --until 100 --every 0.037 "
                             "--tolerance %g --format json",
                             tolerance);
        assert_close(row_error(&run, wave, 1), 0, 0, 30 * tolerance);
        steps[k] = figure_of(&run, "steps");
        release(&run);
    }
    assert_true(steps[1] < 11 * steps[0]);
}

/* These solutions are polynomials of low degree between the breakpoints: landing on them is exact.
 */
TEST(steps_land_on_the_breakpoints)
{
    outcome run =
        run_ok(LINEAR, "simulate --set tau=0.7 --until 2.8 --tolerance 1e-3 --format json");
    assert_close(row_error(&run, after_constant, 0.7), 0, 0, 1e-14);
    assert_close(figure_of(&run, "rejected_steps"), 0, 0, 0);
    release(&run);
    run = run_ok(LINEAR, "simulate --set tau=0.7 --history x=0 --initial x=1 --until 3.5 "
                         "--tolerance 1e-3 --format json");
    assert_close(row_error(&run, after_jump, 0.7), 0, 0, 1e-14);
    assert_close(figure_of(&run, "rejected_steps"), 0, 0, 0);
    release(&run);
}

TEST(breakpoints_are_the_distinct_sums_of_delays)
{
    tc_arena arena = {0};
    tc_breakpoints b = {.arena = &arena, .delays = (double[]){0.1, 0.3}, .delay_count = 2};
    tc_breakpoints_pass(&b, (tc_breakpoint){0, 3}, 0);
    const double expected[] = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.9};
    for (int k = 0; k < 8; k++) {
        double time = tc_breakpoints_next(&b);
        assert_close(time, expected[k], 1e-15, 0);
        tc_breakpoints_pass(&b, (tc_breakpoint){time, tc_breakpoints_reach(&b, time)}, 0);
    }
    assert_int_equal(b.count, 0);
    assert_int_equal(tc_breakpoints_depth(&b, 1, 50000), 5);
    b.delay_count = 200; /* there are 20301 sums of two, and over a million of three */
    assert_int_equal(tc_breakpoints_depth(&b, 1, 50000), 2);
    tc_arena_release(&arena);
}

TEST(short_delays_need_no_short_steps)
{
    const double delays[] = {0, 1e-300, 1e-12, 1e-6, 1e-3, 0.01, 0.03, 0.1};
    for (size_t k = 0; k < sizeof delays / sizeof *delays; k++) {
        double rate = -1;
        for (int round = 0; round < 50; round++)
            rate = -exp(-rate * delays[k]);
        outcome run = run_ok(
            LINEAR, "simulate --set tau=%g --history x=exp(%.17g*t) --until 10 --format json",
            delays[k], rate);
        assert_close(row_error(&run, exponential, rate), 0, 0, 3e-8);
        assert_close(figure_of(&run, "final/x"), exp(10 * rate), 1e-7, 0);
        assert_true(figure_of(&run, "steps") < 250);
        release(&run);
    }
}

/* cos t solves x' = -x(t - pi/2) + (x(t - d) - x cos d - y sin d), where y = x(t - pi/2). */
TEST(short_and_long_delays_together)
{
    static const char model[] =
        "parameters = { d = 1; }; history = { x = \"cos(t)\"; };"
        "equations = { x = \"x(t-d) - x*cos(d) - (1 + sin(d))*x(t-pi/2)\"; };";
    for (int digits = 1; digits < 10; digits += 2) {
        outcome run = run_ok(model, "simulate --set d=1e-%d --until 20 --format json", digits);
        assert_close(row_error(&run, wave, 1), 0, 0, 3e-7);
        assert_true(figure_of(&run, "steps") < 600);
        release(&run);
    }
}

TEST(units_do_not_matter)
{
    static const char model[] =
        "parameters = { a = 1; b = 1; s = 1; };"
        "equations = { x = \"s*x*(2 - y/b - 0.5*x/a)\"; y = \"s*(x(t-1/s)*y(t-1/s)/a - 0.6*y)\"; };"
        "history = { x = \"a\"; y = \"b\"; };";
    outcome plain = run_ok(model, "simulate --until 60 --format json");
    outcome scaled =
        run_ok(model, "simulate --set a=1e-30,b=1e25,s=1e9 --until 6e-8 --format json");
    assert_close(figure_of(&scaled, "final/x") * 1e30, figure_of(&plain, "final/x"), 1e-7, 0);
    assert_close(figure_of(&scaled, "final/y") * 1e-25, figure_of(&plain, "final/y"), 1e-7, 0);
    assert_close(figure_of(&scaled, "steps"), figure_of(&plain, "steps"), 0.02, 0);
    release(&plain);
    release(&scaled);
}

/* The population falls to about 1e-60 and recovers. Its logarithm has no such trouble. */
TEST(a_deep_trough_keeps_its_digits)
{
    outcome run = run_ok("equations = { x = \"5*x*(1 - x(t-1))\"; }; history = { x = 2; };",
                         "simulate --until 50 --tolerance 1e-10 --format json");
    outcome logarithm =
        run_ok("equations = { x = \"5*(1 - exp(x(t-1)))\"; }; history = { x = \"log(2)\"; };",
               "simulate --until 50 --tolerance 1e-12 --format json");
    assert_true(figure_of(&run, "final/x") < 1e-15);
    assert_close(log(figure_of(&run, "final/x")), figure_of(&logarithm, "final/x"), 0, 1e-5);
    release(&run);
    release(&logarithm);
}

/* The last of a chain of empty compartments starts like t^12. */
TEST(states_may_start_at_zero)
{
    char model[1024] = "history = { x0 = 1; }; equations = { x0 = \"-x0\";";
    for (int i = 1; i <= 12; i++)
        snprintf(model + strlen(model), 64, "x%d = \"x%d - x%d\";%s", i, i - 1, i,
                 i < 12 ? "" : "};");
    outcome run = run_ok(model, "simulate --until 2 --format json");
    assert_close(figure_of(&run, "final/x12"), pow(2, 12) * exp(-2) / tgamma(13), 1e-7, 0);
    release(&run);
}

/* Once a and b agree to rounding, e is noise, and must not set the step. */
TEST(rounding_noise_does_not_stall_a_run)
{
    outcome run = run_ok("equations = { a = \"c - 0.1*a - 0.2*a\"; b = \"c - 0.3*b\";"
                         "  c = \"-c(t-pi/2)\"; e = \"a - b - e\"; z = \"e - z\"; };"
                         "history = { a = 1; b = 1; c = \"cos(t)\"; e = 0; z = 0; };",
                         "simulate --until 100 --format json");
    assert_close(figure_of(&run, "final/z"), 0, 0, 1e-14);
    assert_true(figure_of(&run, "steps") < 3000);
    release(&run);
}

/* y is at rest until the delay brings a brief pulse, from the history or from the run itself. */
TEST(a_brief_pulse_is_not_stepped_over)
{
    outcome run = run_ok("equations = { x = \"0\"; y = \"x(t-10)\"; };"
                         "history = { x = \"exp(-((t + 4.3)/0.02)^2)\"; y = 1; };",
                         "simulate --until 10 --format json");
    assert_close(figure_of(&run, "final/y"), 1 + 0.02 * sqrt(TC_PI), 1e-7, 0);
    release(&run);
    run = run_ok("equations = { s = \"1\"; x = \"-2*s*x\"; y = \"x(t-1000)\"; };"
                 "history = { s = -5; x = \"exp(-25)\"; y = 1; };",
                 "simulate --until 1010 --every 10 --format json");
    assert_close(figure_of(&run, "final/y"), 1 + sqrt(TC_PI) + 1000 * exp(-25), 1e-6, 0);
    release(&run);
}

TEST(the_past_is_bounded_by_the_delay)
{
    tc_model *model = load_model("configs/mackey-glass.cfg");
    tc_arena arena = {0};
    tc_context context = {.arena = &arena};
    tc_history_source source = tc_history_source_of(model);
    tc_history history;
    tc_integrator it;
    assert_int_equal(
        tc_history_make(&history, &source, model->defaults, tc_solver_new(model, &arena), &context),
        TC_OK);
    assert_int_equal(
        tc_integrator_init(&it, &history, 0, (tc_accuracy){1e-8, 1e6, TC_METHOD_AUTO}, &context),
        TC_OK);
    while (it.effort.steps < 50000)
        assert_int_equal(tc_integrator_step(&it), TC_OK);
    assert_true(it.stepper.time > 2000);
    assert_true(it.stepper.rhs.past.capacity <= 32);
    tc_arena_release(&arena);
    tc_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(meets_the_reference_state),
        cmocka_unit_test(error_falls_with_the_tolerance),
        cmocka_unit_test(rows_between_steps_keep_the_order),
        cmocka_unit_test(steps_land_on_the_breakpoints),
        cmocka_unit_test(breakpoints_are_the_distinct_sums_of_delays),
        cmocka_unit_test(short_delays_need_no_short_steps),
        cmocka_unit_test(short_and_long_delays_together),
        cmocka_unit_test(units_do_not_matter),
        cmocka_unit_test(a_deep_trough_keeps_its_digits),
        cmocka_unit_test(states_may_start_at_zero),
        cmocka_unit_test(rounding_noise_does_not_stall_a_run),
        cmocka_unit_test(a_brief_pulse_is_not_stepped_over),
        cmocka_unit_test(the_past_is_bounded_by_the_delay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
