/* Periodic orbits of each kind of equation, against other routes to them. */
#include "base/scalar.h"
#include "support/special.h"

static double orbit_number(const outcome *run, const char *key)
{
    return tc_result_number(run->result, "orbit/%s", key);
}

static tc_complex multiplier(const outcome *run, int k)
{
    return tc_complex_of(tc_result_number(run->result, "orbit/multipliers/%d/0", k),
                         tc_result_number(run->result, "orbit/multipliers/%d/1", k));
}

/* Two models have the same orbit in x. The second may have multipliers that the first lacks. */
static void assert_same_orbit(const char *first, const char *second, const char *arguments)
{
    outcome a = run_ok(first, "orbits --step 0.2 %s", arguments);
    outcome b = run_ok(second, "orbits --step 0.2 %s", arguments);
    static const char *const keys[] = {"period", "min/x", "max/x"};
    for (int k = 0; k < 3; k++)
        assert_close(orbit_number(&a, keys[k]), orbit_number(&b, keys[k]), 1e-7, 0);
    int compared = 0;
    for (size_t k = 0; k < 3 && k < tc_result_length(a.result, "orbit/multipliers"); k++) {
        double least = INFINITY;
        for (size_t j = 0; j < tc_result_length(b.result, "orbit/multipliers"); j++)
            least = tc_min(least, cabs(multiplier(&a, (int)k) - multiplier(&b, (int)j)));
        assert_close(least, 0, 0, 1e-6);
        compared++;
    }
    assert_true(compared >= 2);
    release(&a);
    release(&b);
}

static const char neutral[] = "x' = r*x*(1 - x(t-tau) - c*x'(t-tau))\nr = 1, c = 0.2, tau = 1";
static const char two_moving_delays[] = "x' = -4.75*x - k*x(t-1.3-x) - 2.3*x(t-6-x)\nk = 2";

TEST(the_reference_orbits_are_met)
{
    outcome run = run_ok(two_moving_delays, "orbits --scan k=0:5 --at 5");
    assert_close(orbit_number(&run, "period"), 2.68434252746, 1e-9, 0);
    assert_close(orbit_number(&run, "min/x"), -0.244706900946, 0, 1e-8);
    assert_close(orbit_number(&run, "max/x"), 0.267222423025, 0, 1e-8);
    assert_close(creal(multiplier(&run, 0)), 1, 1e-7, 0);
    release(&run);
    run = run_ok(neutral, "orbits --scan tau=0:1.8 --at 1.8");
    assert_close(orbit_number(&run, "period"), 6.4804489973, 1e-9, 0);
    assert_close(orbit_number(&run, "min/x"), 0.503258232773, 0, 1e-8);
    assert_close(orbit_number(&run, "max/x"), 1.62353252208, 0, 1e-8);
    release(&run);
}

TEST(an_integer_gamma_shape_is_its_chain)
{
    tc_random random = {15};
    for (int shape = 3; shape <= 5; shape++) {
        char arguments[100];
        char chain[200];
        snprintf(arguments, sizeof arguments, "--scan tau=0.1:3 --at 3 --set k=%d,n=%.6f", shape,
                 tc_random_uniform(&random, 20, 24) * 3 / shape);
        snprintf(chain, sizeof chain,
                 "x' = 2*u[%d] - x\nu[1..%d]' = k/tau*(u[j-1] - u[j])\nu[0] = 1/(1 + x^n)\n"
                 "k = 1, n = 1, tau = 1",
                 shape, shape);
        assert_same_orbit("x' = 2*gamma_delay(1/(1 + x^n), tau, k) - x\nk = 1, n = 1, tau = 1",
                          chain, arguments);
    }
}

/* Gamma kernels of one scale compose by adding their shapes. */
TEST(fractional_gamma_shapes_add_up)
{
    assert_same_orbit(
        "x' = 2*gamma_delay(gamma_delay(1/(1 + x^16), 0.1*tau, 0.4), 0.9*tau, 3.6) - x\ntau = 1",
        "x' = 2*u[4] - x\nu[1..4]' = 4/tau*(u[j-1] - u[j])\nu[0] = 1/(1 + x^16)\ntau = 1",
        "--scan tau=0.1:1.2 --at 1.2");
}

/* The integral z of exp(-d s) u(t - s) over [h, h + 1] has a differential equation, which adds the
 * multiplier exp(-d T). */
TEST(an_integral_is_its_differential_equation)
{
    assert_same_orbit("x' = x*(2 - x - y)\ny' = 2*integral(exp(-d*s)*x(t-s)*y(t-s), s, h, h + 1) - "
                      "y\nd = 0.2, h = 2",
                      "x' = x*(2 - x - y)\ny' = 2*z - y\nd = 0.2, h = 2\n"
                      "z' = exp(-d*h)*x(t-h)*y(t-h) - exp(-d*(h+1))*x(t-h-1)*y(t-h-1) - d*z",
                      "--scan d=0.02:0.3 --at 0.05 --near x=0.8,y=1.2");
}

TEST(a_kernel_with_a_kink_is_two_windows)
{
    assert_same_orbit(
        "x' = r*x*(1 - integral((1 - abs(s - 2))*x(t-s), s, 1, 3))\nr = 0.5",
        "x' = r*x*(1 - uniform_delay(uniform_delay(x, 0.25, 1.25), 0.75, 1.75))\nr = 0.5",
        "--scan r=0.5:1.1 --at 1.1");
}

TEST(a_constraint_is_its_elimination)
{
    tc_random random = {13};
    for (int k = 0; k < 3; k++) {
        char arguments[100];
        snprintf(arguments, sizeof arguments, "--scan tau=0:3 --at 3 --set m=%.6f --near x=0.9",
                 tc_random_uniform(&random, 0.05, 0.3));
        assert_same_orbit(
            "parameters = { m = 0.1; tau = 1; };"
            "equations = { x = \"x*(1 - E(t-tau))\"; };"
            "constraints = { E = \"E*(1 + m*x) - x - m*x(t-1)^2\"; };",
            "x' = x*(1 - (x(t-tau) + m*x(t-tau-1)^2)/(1 + m*x(t-tau)))\nm = 0.1, tau = 1",
            arguments);
    }
}

/* With y = x - c x(t - 1), the neutral equation becomes a constraint. */
TEST(a_neutral_equation_is_its_difference_form)
{
    assert_same_orbit("x' = 0.4*x'(t-1) - a*tanh(x(t-1)) - 0.1*x\na = 0.5",
                      "parameters = { a = 0.5; };"
                      "equations = { y = \"-a*tanh(x(t-1)) - 0.1*x\"; };"
                      "constraints = { x = \"x - 0.4*x(t-1) - y\"; };",
                      "--scan a=0.5:1.5 --at 1.3 --near x=0");
}

/* The circles of radius sqrt(p) are orbits. In turning coordinates their perturbations obey the
 * linear model, whose essential spectrum has the radius c^(T / tau). */
TEST(neutral_multipliers_are_the_roots_in_turning_coordinates)
{
    outcome run =
        run_ok("x' = g*x - y + c*(x'(t-2) + y(t-2))\ny' = g*y + x + c*(y'(t-2) - x(t-2))\n"
               "g = p - x^2 - y^2\np = 0.05, c = 0.6",
               "orbits --from-simulation --history x=0.2*cos(t),y=0.2*sin(t) --scan p=0.04:0.05 "
               "--step 0.5 --at 0.05");
    outcome linear = run_ok("u' = -0.1*u + 0.6*(cos(2)*u'(t-2) + sin(2)*v'(t-2))\nv' = "
                            "0.6*(cos(2)*v'(t-2) - sin(2)*u'(t-2))",
                            "roots --count 2 --near u=0,v=0");
    assert_close(creal(multiplier(&run, 1)),
                 exp(2 * TC_PI * tc_result_number(linear.result, "roots/1/0")), 1e-7, 0);
    double radius = pow(0.6, TC_PI);
    assert_true(orbit_number(&run, "multiplier_floor") > radius &&
                orbit_number(&run, "multiplier_floor") < sqrt(radius));
    release(&run);
    release(&linear);
}

/* Beside a Hopf point, the range and the period follow from the normal form, and so does the
 * multiplier that has left 1. */
TEST(small_orbits_follow_the_normal_form)
{
    static const struct {
        const char *model, *name, *scan;
    } cases[] = {
        {neutral, "tau", "0:2"},
        {two_moving_delays, "k", "0:4.4"},
        {"x' = 2*gamma_delay(1/(1 + x^6), 3, k) - x\nk = 2", "k", "2:6"},
        {"x' = x*(1 - gamma_delay(x(t-tau), 0.3, 0.35))\ntau = 1", "tau", "0:1.6"},
        {"x' = x*(1 - uniform_delay(x^2, 0.3, 0.3 + w))\nw = 0", "w", "0:3"},
        {"x' = -a*x(t - 1 - x(t - 0.5 - x)) - x^3 + 0.2*x'(t - 1 - x)\na = 1", "a", "1:1.4"},
    };
    const double shift = 1e-5;
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome critical =
            run_ok(cases[k].model, "critical --scan %s=%s", cases[k].name, cases[k].scan);
        tc_result *r = critical.result;
        double period = 2 * TC_PI / tc_result_number(r, "crossings/0/omega");
        double z2 = fabs(shift / tc_result_number(r, "crossings/0/mu2"));
        outcome run =
            run_ok(cases[k].model, "orbits --scan %s=%s --max-points 3 --at %.17g", cases[k].name,
                   cases[k].scan,
                   tc_result_number(r, "critical") + z2 * tc_result_number(r, "crossings/0/mu2"));
        assert_close(orbit_number(&run, "max/x") - orbit_number(&run, "min/x"), 4 * sqrt(z2), 1e-4,
                     0);
        assert_close(orbit_number(&run, "period") / period - 1,
                     z2 * tc_result_number(r, "crossings/0/t2"), 1e-3, 0);
        assert_close(log(creal(multiplier(&run, 0) * multiplier(&run, 1))),
                     period * z2 * tc_result_number(r, "crossings/0/beta2"), 1e-2, 0);
        release(&critical);
        release(&run);
    }
}

TEST(orbits_are_where_simulations_settle)
{
    static const char *const models[] = {
        "x' = x*(1 - gamma_delay(x(t-tau), 0.3, 0.35))\ntau = 1.6",
        "x' = x*(1 - integral(exp(-s)*x(t-s)^2, s, tau, tau + 1))\ntau = 0.6",
        "x' = x*(1 - x(t-tau) - 0.3*x'(t-tau))\ntau = 2",
        "x' = 25*x(t-d)*exp(-x(t-d)) - x\nd = tau*(1 + 0.5*x/(1 + x))\ntau = 1",
        ("parameters = { tau = 2; }; equations = { x = \"x*(1 - E(t-tau))\"; };"
         "constraints = { E = \"E + 0.1*E^3 - x\"; };"),
    };
    for (size_t k = 0; k < sizeof models / sizeof *models; k++) {
        outcome simulation =
            run_ok(models[k], "simulate --history x=0.8 --until 400 --every 100 --tolerance 1e-10");
        double tau = simulation.model->defaults[0];
        outcome run =
            run_ok(models[k],
                   "orbits --from-simulation --step 0.5 --history x=0.8 --scan tau=%g:%g --at %g",
                   tau, tau + 0.01, tau);
        assert_close(orbit_number(&run, "period"),
                     tc_result_number(simulation.result, "summary/period"), 1e-6, 0);
        assert_close(orbit_number(&run, "max/x"),
                     tc_result_number(simulation.result, "summary/max/x"), 1e-6, 0);
        release(&simulation);
        release(&run);
    }
}

/* The circles have the radius sqrt(p). */
#define CIRCLE(extra) "x' = g*x - y + " extra "\ny' = g*y + x\ng = p - x^2 - y^2\np = -0.5"

TEST(a_branch_ends_where_its_orbit_touches_a_corner)
{
    static const struct {
        const char *model, *end;
        double p;
    } cases[] = {
        {CIRCLE("max(0, x(t-1) - 0.6)"), "corner", 0.36},
        {CIRCLE("heav(x + y - 1)"), "corner", 0.5},
        {CIRCLE("if(x < 0.9, 0, abs(y) + sqrt(x - 0.9))"), "corner", 0.81},
        {CIRCLE("abs(x + 2) - x - 2"), "edge", 1},
        {CIRCLE("0.1*(x(t-0.7+y)^2 + y(t-0.7+y)^2 - x^2 - y^2)"), "zero_delay", 0.49},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_ok(cases[k].model, "orbits --scan p=-1:1 --near x=0,y=0");
        assert_string_equal(end_of(&run, 1), cases[k].end);
        assert_close(point_number(&run, -1, "parameters/p"), cases[k].p, 1e-7, 0);
        assert_true(k > 0 || has_note(&run, "max(0, x(t-1) - 0.6)"));
        release(&run);
    }
}

TEST(kinds_without_orbits_are_refused_by_name)
{
    static const char *const cases[][2] = {
        {"parameters = { tau = 1; }; equations = { x = \"-x(t-tau)\"; }; orders = { x = 0.9; };",
         "Caputo"},
        {"parameters = { tau = 1; }; equations = { x = \"laplacian(x) - x(t-tau)\"; };"
         "domain = { length = 1; boundary = \"neumann\"; };",
         "diffusion"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(cases[k][0], "orbits");
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
}

/* S + I and what is in transit add up to a constant. That turns the model into one equation with a
 * window. */
TEST(a_conserved_total_is_its_elimination)
{
    assert_same_orbit("x' = x*(2*(1 - x - tau*uniform_delay(x, 0, tau)) - 1)\ntau = 1",
                      "parameters = { tau = 1; }; equilibrium = { S = 0.5; x = 0.25; };"
                      "equations = { S = \"x(t-tau) - 2*S*x\"; x = \"2*S*x - x\"; };",
                      "--scan tau=1:10 --at 10");
}

/* The history gives this model's two totals. */
TEST(a_simulated_cycle_keeps_its_totals_back_to_the_hopf_point)
{
    static const char sirs[] =
        "S' = -3*S*I + I(t-tau)\nI' = 3*S*I - I\nR' = I - I(t-tau)\ntau = 8\n"
        "S(0) = 0.9, I(0) = 0.01, R(0) = 0.09";
    outcome born = run_ok(sirs, "orbits --scan tau=1:8 --at 8");
    outcome simulated = run_ok(sirs, "orbits --scan tau=1:8 --at 8 --from-simulation");
    assert_close(orbit_number(&simulated, "period"), orbit_number(&born, "period"), 1e-7, 0);
    assert_close(orbit_number(&simulated, "max/R"), orbit_number(&born, "max/R"), 1e-7, 0);
    assert_close(special_number(&simulated, 0, "parameters/tau"),
                 special_number(&born, 0, "parameters/tau"), 2e-8, 0);
    release(&born);
    release(&simulated);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reference_orbits_are_met),
        cmocka_unit_test(an_integer_gamma_shape_is_its_chain),
        cmocka_unit_test(fractional_gamma_shapes_add_up),
        cmocka_unit_test(an_integral_is_its_differential_equation),
        cmocka_unit_test(a_kernel_with_a_kink_is_two_windows),
        cmocka_unit_test(a_constraint_is_its_elimination),
        cmocka_unit_test(a_neutral_equation_is_its_difference_form),
        cmocka_unit_test(neutral_multipliers_are_the_roots_in_turning_coordinates),
        cmocka_unit_test(small_orbits_follow_the_normal_form),
        cmocka_unit_test(orbits_are_where_simulations_settle),
        cmocka_unit_test(a_branch_ends_where_its_orbit_touches_a_corner),
        cmocka_unit_test(kinds_without_orbits_are_refused_by_name),
        cmocka_unit_test(a_conserved_total_is_its_elimination),
        cmocka_unit_test(a_simulated_cycle_keeps_its_totals_back_to_the_hopf_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
