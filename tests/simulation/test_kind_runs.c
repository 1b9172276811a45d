/* Runs of neutral, state-dependent and algebraic models, and the cycles of every kind. */
#include "support/rows.h"

/* x' = 1 + c x'(t - 1) from a constant: the slope on [k, k + 1] is 1 + c + ... + c^k. */
static double neutral_polygon(double t, double c)
{
    double x = 1;
    for (int k = 0; k < t; k++)
        x += tc_min(t - k, 1) * (1 - pow(c, k + 1)) / (1 - c);
    return x;
}

TEST(a_neutral_term_keeps_its_jumps)
{
    const double gains[] = {0.9, -0.9, -1.05};
    for (int k = 0; k < 3; k++) {
        outcome run = run_ok("x' = 1 + c*x'(t-1)\nc = 1\nx(0) = 1\n",
                             "simulate --set c=%g --until 40 --format json", gains[k]);
        assert_close(row_error(&run, neutral_polygon, gains[k]), 0, 0, 1e-10);
        release(&run);
    }
}

static double cosine(double t, double omega)
{
    return cos(omega * t);
}

TEST(a_neutral_delay_may_be_short_or_zero)
{
    const double delays[] = {2, 0.1, 1e-3, 0, 1e-8}; /* the last is slow with implicit steps */
    for (int k = 0; k < 9; k++) {
        outcome run =
            run_ok("x' = cos(t) - x - sin(t) - 0.6*(x'(t-d) + sin(t-d))\nd = 1\n",
                   "simulate --set d=%g --history x=cos(t) --until 20 --method %s --format json",
                   delays[k / 2], k % 2 ? "stiff" : "auto");
        assert_close(row_error(&run, cosine, 1), 0, 0, 3e-7);
        assert_true(figure_of(&run, "steps") < 5000);
        release(&run);
    }
}

/* These orbits were computed by DDE-BifTool, and by Fourier collocation. */
TEST(cycles_meet_their_reference_values)
{
    const struct {
        const char *model;
        double period, min, max;
    } cases[] = {
        {"x' = x*(1 - x(t-1.8) - 0.2*x'(t-1.8))\n", 6.4804489973, 0.503258232773, 1.62353252208},
        {"x' = -4.75*x - 5*x(t - 1.3 - x) - 2.3*x(t - 6 - x)\n", 2.68434252746, -0.244706900946,
         0.267222423025},
    };
    for (int k = 0; k < 2; k++) {
        outcome run =
            run_ok(cases[k].model,
                   "simulate --near x=%d --until 1500 --tolerance 1e-10 --format json", 1 - k);
        assert_close(figure_of(&run, "summary/period"), cases[k].period, 1e-8, 0);
        assert_close(figure_of(&run, "summary/min/x"), cases[k].min, 1e-7, 0);
        assert_close(figure_of(&run, "summary/max/x"), cases[k].max, 1e-7, 0);
        release(&run);
    }
}

/* The reading x - 2 crosses the jump at t = 0 when x = 2, and the corner that this makes when x
 * = 4. */
static double across_a_jump(double t, double unused)
{
    (void)unused;
    if (t < 2 + 2 * log(2))
        return t < 2 ? 1 + t / 2 : 2 * exp(t / 2 - 1);
    return 4 - 2 * log(3 + 2 * log(2) - t);
}

TEST(a_state_dependent_delay_finds_its_breakpoints)
{
    outcome run = run_ok(
        "x' = x(t - (t + 2 - x))\n",
        "simulate --history x=0.5 --initial x=1 --until 3.5 --tolerance 1e-10 --format json");
    assert_close(row_error(&run, across_a_jump, 0), 0, 0, 1e-9);
    assert_true(figure_of(&run, "steps") < 100);
    release(&run);
}

static const char HARVEST[] =
    "equations = { x = \"x*(3 - x(t-0.5) - y - E(t-d))\"; y = \"y*(x - 1 - y/2)\"; };"
    "constraints = { E = \"E^3*(2*x - 1)^3 - 0.008\"; }; parameters = { d = 0; };"
    "history = { x = \"1.5 + sin(t)/4\"; y = 1; };";

TEST(a_constraint_agrees_with_its_elimination)
{
    for (int k = 0; k < 4; k++) {
        const char *options = "--until 30 --initial x=1.3 --tolerance 1e-10 --format json";
        outcome run = run_ok(HARVEST, "simulate --set d=%g --method %s %s", k < 2 ? 0 : 0.7,
                             k % 2 ? "stiff" : "auto", options);
        outcome exact =
            run_ok("x' = x*(3 - x(t-0.5) - y - 0.2/(2*x(t-d) - 1))\ny' = y*(x - 1 - y/2)\nd = 0\n",
                   "simulate --history x=1.5+sin(t)/4,y=1 --set d=%g %s", k < 2 ? 0 : 0.7, options);
        assert_close(row_difference(&run, &exact), 0, 0, 2e-8);
        assert_close(figure_of(&run, "states/E/0"), 0.2 / 1.6, 1e-14, 0);
        assert_close(figure_of(&run, "final/E"), 0.2 / (2 * figure_of(&run, "final/x") - 1), 1e-12,
                     0);
        release(&run);
        release(&exact);
    }
}

/* x follows the logistic map from one unit of time to the next. */
TEST(a_constraint_may_be_a_difference_equation)
{
    outcome run =
        run_ok("equations = { y = \"x\"; }; constraints = { x = \"x - 3.5*x(t-1)*(1 - x(t-1))\"; };"
               "history = { x = 0.3; y = 0; };",
               "simulate --until 30 --format json");
    double x = 0.3;
    double sum = 0;
    for (int k = 0; k < 30; k++)
        sum += x = 3.5 * x * (1 - x);
    assert_close(figure_of(&run, "final/y"), sum, 1e-12, 0);
    release(&run);
}

/* The delay is the time in which x, which is 2 exp(t), has grown by 1. */
TEST(a_constraint_may_set_a_delay)
{
    outcome run = run_ok("equations = { x = \"x\"; }; constraints = { d = \"x - x(t-d) - 1\"; };"
                         "history = { x = \"2*exp(t)\"; d = 1; };",
                         "simulate --until 2 --format json");
    assert_close(figure_of(&run, "final/d"), -log(1 - exp(-2) / 2), 1e-6, 0);
    release(&run);
}

TEST(the_end_of_a_solution_is_explained)
{
    const struct {
        const char *model, *message;
        double time;
    } cases[] = {
        {"equations = { x = \"-1\"; }; constraints = { z = \"z^2 - x\"; }; history = { x = 2; z = "
         "1; };",
         "constraint on z becomes singular at t = 2", 2},
        {"equations = { x = \"-1\"; }; constraints = { z = \"z*x - 1\"; }; history = { x = 2; z = "
         "1; };",
         "constraint on z becomes singular at t = 2", 2},
        {"equations = { x = \"-1\"; y = \"-y(t-x)\"; }; history = { x = 2; y = 1; };",
         "y(t-x) turns negative", 2},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(cases[k].model, "simulate --until 5 --format json");
        assert_int_equal(run.status, TC_NO_CONVERGENCE);
        assert_contains(run.error.message, cases[k].message);
        assert_close(figure_of(&run, "reached"), cases[k].time, 1e-6, 0);
        assert_true(tc_result_length(run.result, "t") > 100);
        release(&run);
    }
    outcome run = run_command("equations = { x = \"z\"; }; constraints = { z = \"x - sin(t)\"; }; "
                              "history = { x = 1; z = 1; };",
                              "simulate");
    assert_contains(run.error.message, "constraint on z is singular at t = 0");
    release(&run);
}

/* At e past a Hopf point, the amplitudes of the states have the norm 2 sqrt(e / mu2), to first
 * order in e. With diffusion, those are the amplitudes where the mode has its peak. */
static void assert_amplitude(const char *equations, const char *options, const char *first,
                             const char *second)
{
    char model[300];
    snprintf(model, sizeof model, "%stau = 0.1\n", equations);
    outcome hopf = run_ok(model, "critical --scan tau=0.1:8");
    double e = 0.01 * figure_of(&hopf, "critical");
    outcome run =
        run_ok(model, "simulate %s --set tau=%.17g --until %.17g --tolerance 1e-6 --format json",
               options, 101 * e, 8 / (e * figure_of(&hopf, "crossings/0/dlambda/0")));
    double norm = 0;
    for (int k = 0; k < (second ? 2 : 1); k++)
        norm = hypot(norm, tc_result_number(run.result, "summary/max/%s", k ? second : first) -
                               tc_result_number(run.result, "summary/min/%s", k ? second : first));
    assert_close(norm / 2, 2 * sqrt(e / figure_of(&hopf, "crossings/0/mu2")), 0.02, 0);
    release(&hopf);
    release(&run);
}

TEST(the_amplitude_of_each_kind_follows_its_normal_form)
{
    const char *const models[] = {
        "x' = x*(1 - uniform_delay(x, tau, tau + 1))\nx* = 2\n",
        "x' = 2*gamma_delay(1/(1 + x^8), tau, 4.5) - x\nx* = 2\n",
        "x' = x*(1 - integral(exp(-s)*x(t-s)^2, s, tau, tau + 1))\nx* = 2\n",
        "x' = x*(1 - x(t-tau) - 0.3*x'(t-tau))\nx* = 2\n",
        "x' = 25*x(t - tau*(1 + x/(2 + 2*x)))*exp(-x(t - tau*(1 + x/(2 + 2*x)))) - x\nx* = 2\n",
    };
    for (size_t k = 0; k < sizeof models / sizeof *models; k++)
        assert_amplitude(models[k], "--kick 0.1", "x", NULL);
    assert_amplitude("x' = x*(1 - z(t-tau))\n0 = sqrt(z) - x\nx* = 1, z* = 1\n", "--kick 0.1", "x",
                     "z");
    assert_amplitude(
        "u' = 0.3*laplacian(u) - sin(u(t-tau))\ndomain: length = pi, boundary = dirichlet\n",
        "--points 9 --history u=0.1*sin(x)", "u[5]", NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_neutral_term_keeps_its_jumps),
        cmocka_unit_test(a_neutral_delay_may_be_short_or_zero),
        cmocka_unit_test(cycles_meet_their_reference_values),
        cmocka_unit_test(a_state_dependent_delay_finds_its_breakpoints),
        cmocka_unit_test(a_constraint_agrees_with_its_elimination),
        cmocka_unit_test(a_constraint_may_be_a_difference_equation),
        cmocka_unit_test(a_constraint_may_set_a_delay),
        cmocka_unit_test(the_end_of_a_solution_is_explained),
        cmocka_unit_test(the_amplitude_of_each_kind_follows_its_normal_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
