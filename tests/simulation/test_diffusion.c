/* Runs with diffusion, against modes in closed form, the roots, and a network. */
#include "support/rows.h"

static outcome run_on(const char *equations, const char *boundary, const char *options)
{
    char model[600];
    snprintf(model, sizeof model, "%s domain = { length = \"pi\"; boundary = \"%s\"; };", equations,
             boundary);
    return run_ok(model, "simulate %s --format json", options);
}

static double final_u(const outcome *run, size_t point)
{
    return tc_result_number(run->result, "final/u[%zu]", point + 1);
}

/* The largest error of u at the end, which should be `size` times a wave of the given phase. */
static double wave_error(const outcome *run, double size, double wave_number, double phase)
{
    double worst = 0;
    assert_true(tc_result_length(run->result, "grid") > 0);
    for (size_t p = 0; p < tc_result_length(run->result, "grid"); p++) {
        double x = tc_result_number(run->result, "grid/%zu", p);
        assert_true(isfinite(final_u(run, p)));
        worst = tc_max(fabs(final_u(run, p) - size * cos(wave_number * x - phase)), worst);
    }
    return worst;
}

TEST(each_boundary_keeps_its_modes)
{
    const char *const cases[][2] = {
        {"neumann", "cos(2*x)"}, {"dirichlet", "sin(2*x)"}, {"periodic", "cos(2*x-1)"}};
    const double phases[] = {0, TC_PI / 2, 1};
    outcome mode = run_ok("x' = -4*x - 5*x(t-1)\nx(0) = 1\n",
                          "simulate --until 5 --tolerance 1e-12 --format json");
    for (int k = 0; k < 3; k++) {
        char options[100];
        snprintf(options, sizeof options, "--history u=%s --until 5", cases[k][1]);
        outcome run =
            run_on("equations = { u = \"laplacian(u) - 5*u(t-1)\"; };", cases[k][0], options);
        assert_close(wave_error(&run, figure_of(&mode, "final/x"), 2, phases[k]), 0, 0, 1e-7);
        release(&run);
    }
    release(&mode);
}

TEST(the_estimate_covers_the_error_of_the_grid)
{
    double before = 1;
    for (int points = 17; points <= 33; points += 16) {
        char options[100];
        snprintf(options, sizeof options, "--history u=cos(5*x) --until 0.1 --points %d", points);
        outcome run = run_on("equations = { u = \"laplacian(u)\"; };", "neumann", options);
        double error = wave_error(&run, exp(-2.5), 5, 0);
        assert_true(error < figure_of(&run, "errors/final/u[1]") && error < before / 200);
        before = error;
        release(&run);
    }
}

/* div(u grad u) is the Laplacian of u^2 / 2, and a mean is kept by both. */
TEST(operators_act_on_formulas)
{
    const char options[] = "--history u=1+cos(x)/2 --until 1";
    outcome first =
        run_on("equations = { u = \"div_grad(u, u) + 1 - space_mean(u)\"; };", "neumann", options);
    outcome second = run_on("equations = { u = \"laplacian(u^2/2)\"; };", "neumann", options);
    assert_close(final_u(&first, 0), final_u(&second, 0), 1e-7, 0);
    assert_true(final_u(&first, 0) < 1.2);
    release(&first);
    release(&second);
}

/* Differences of order 2 on two grids, extrapolated. The kernel is written as its chain. */
TEST(a_kernel_with_diffusion_agrees_with_a_fine_network)
{
    double ends[2];
    for (int k = 0; k < 2; k++) {
        char model[600];
        int cells = 30 << k;
        snprintf(model, sizeof model,
                 "parameters = { d = %.17g; h = %.17g; };"
                 "equations = { u[0] = \"2*d*(u[1] - u[0]) + u[0]*(1 - w[0])\";"
                 " u[1..%d] = \"d*(u[j-1] - 2*u[j] + u[j+1]) + u[j]*(1 - w[j])\";"
                 " u[%d..%d] = \"2*d*(u[j-1] - u[j]) + u[j]*(1 - w[j])\";"
                 " w[0..%d] = \"u[j](t-1)^2 - w[j]\"; };"
                 "history = { u[0..%d] = \"1 + cos(j*h)/2\"; w[0..%d] = \"(1 + cos(j*h)/2)^2\"; };",
                 0.1 * pow(cells / TC_PI, 2), TC_PI / cells, cells - 1, cells, cells, cells, cells,
                 cells);
        outcome network = run_ok(model, "simulate --until 6 --every 6 --format json");
        ends[k] = figure_of(&network, "final/u0");
        release(&network);
    }
    outcome run =
        run_on("equations = { u = \"0.1*laplacian(u) + u*(1 - gamma_delay(u(t-1)^2, 1, 1))\"; };",
               "neumann", "--history u=1+cos(x)/2 --until 6 --points 33");
    assert_close(final_u(&run, 0), (4 * ends[1] - ends[0]) / 3, 1e-5, 0);
    release(&run);
}

TEST(a_caputo_mode_decays_as_its_own_equation)
{
    outcome run = run_on("equations = { u = \"laplacian(u)\"; }; orders = { u = 0.5; };",
                         "dirichlet", "--history u=sin(x) --until 4 --points 15");
    assert_close(wave_error(&run, exp(4) * erfc(2), 1, TC_PI / 2), 0, 0, 1e-8);
    release(&run);
}

/* The uniform state of the Brusselator is stable without diffusion. With it, it is not. */
TEST(the_default_start_finds_a_turing_pattern)
{
    const char model[] =
        "parameters = { d = 0.1; }; equations = { u = \"d*laplacian(u) + 2 - 4.5*u + u^2*v\";"
        " v = \"0.8*laplacian(v) + 3.5*u - u^2*v\"; };";
    outcome run = run_on(model, "neumann", "--until 500 --points 33");
    assert_string_equal(tc_result_string(run.result, "summary/kind"), "steady");
    assert_true(fabs(final_u(&run, 0) - 2) > 0.3);
    release(&run);
    run = run_on(model, "neumann", "--set d=0.3 --until 100 --points 33");
    assert_string_equal(tc_result_string(run.result, "summary/kind"), "equilibrium");
    assert_close(figure_of(&run, "summary/unstable"), 0, 0, 0);
    release(&run);
    run = run_on(model, "neumann", "--history u=2.1,v=2 --until 100 --points 33");
    assert_true(has_note(&run, "uniform in space"));
    release(&run);
}

/* One explicit step far beyond stability must not pass for a sign of rounding errors along the
 * grid. */
TEST(a_long_step_on_a_smooth_state_does_no_harm)
{
    for (int k = 0; k < 16; k++) {
        char options[100];
        snprintf(options, sizeof options,
                 "--history u=1+cos(x)/100 --until 3 --tolerance 1e-5 --set tau=%g --method stiff",
                 0.3 + k / 50.0);
        outcome run = run_on(
            "parameters = { tau = 1; }; equations = { u = \"laplacian(u) + 1 - u(t-tau)\"; };",
            "neumann", options);
        assert_close(final_u(&run, 64), 1, 0, 1e-3);
        assert_true(isnan(figure_of(&run, "inaccurate_from")));
        release(&run);
    }
}

/* Fisher's equation has the exact front (1 + exp(z / sqrt(6) - 5 t / 6))^-2, here with z = 50 x
 * - 60. */
TEST(a_front_moves_at_its_speed_and_its_tail_raises_no_doubt)
{
    outcome run = run_on("equations = { u = \"laplacian(u)/2500 + u*(1 - u)\"; };", "neumann",
                         "--history u=(1+exp((50*x-60)/sqrt(6)))^-2 --until 9 --points 201");
    assert_close(final_u(&run, 100), pow(1 + exp((25 * TC_PI - 60) / sqrt(6) - 7.5), -2), 1e-5, 0);
    assert_true(isnan(figure_of(&run, "inaccurate_from")));
    assert_false(has_note(&run, "negative"));
    release(&run);
}

TEST(the_verdict_tells_a_uniform_cycle_from_another)
{
    for (int k = 0; k < 2; k++) {
        char model[200];
        snprintf(model, sizeof model,
                 "du/dt = laplacian(u) + 3*u*(1 - u(t-%s))\ndomain: length = pi, boundary = %s\n",
                 k ? "1.2" : "0.7", k ? "dirichlet" : "neumann");
        outcome run = run_ok(model, "simulate --until 150 --points 17 --tolerance 1e-6");
        assert_contains(run.output, k ? "it is not uniform in space" : "it is uniform in space");
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_boundary_keeps_its_modes),
        cmocka_unit_test(the_estimate_covers_the_error_of_the_grid),
        cmocka_unit_test(operators_act_on_formulas),
        cmocka_unit_test(a_kernel_with_diffusion_agrees_with_a_fine_network),
        cmocka_unit_test(a_caputo_mode_decays_as_its_own_equation),
        cmocka_unit_test(the_default_start_finds_a_turing_pattern),
        cmocka_unit_test(a_long_step_on_a_smooth_state_does_no_harm),
        cmocka_unit_test(a_front_moves_at_its_speed_and_its_tail_raises_no_doubt),
        cmocka_unit_test(the_verdict_tells_a_uniform_cycle_from_another),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
