/* Each kind of equation against an independent route to the same crossings. */
#include <stdio.h>

#include "support/support.h"

enum { TRIALS = 6, TEXT = 600 };

static double number(const outcome *run, size_t crossing, const char *key)
{
    return tc_result_number(run->result, "crossings/%zu/%s", crossing, key);
}

/* c1 of the first model is a positive multiple of that of the second, since |q| = 1 is over other
 * states. So their arguments agree. Returns the number of crossings. */
static size_t assert_same_crossings(const char *first, const char *second, const char *scan,
                                    double tolerance)
{
    outcome a = run_ok(first, "critical --scan %s", scan);
    outcome b = run_ok(second, "critical --scan %s", scan);
    size_t count = tc_result_length(b.result, "crossings");
    assert_int_equal(tc_result_length(a.result, "crossings"), count);
    assert_true(tc_result_number(a.result, "unstable_at_start") ==
                tc_result_number(b.result, "unstable_at_start"));
    for (size_t k = 0; k < count; k++) {
        assert_close(number(&a, k, "value"), number(&b, k, "value"), tolerance, 0);
        assert_close(number(&a, k, "omega"), number(&b, k, "omega"), tolerance, 0);
        assert_true(number(&a, k, "unstable_after") == number(&b, k, "unstable_after"));
        if (!isnan(number(&a, k, "l1")))
            assert_close(atan2(number(&a, k, "c1/1"), number(&a, k, "c1/0")),
                         atan2(number(&b, k, "c1/1"), number(&b, k, "c1/0")), 0, 100 * tolerance);
    }
    release(&a);
    release(&b);
    return count;
}

/* Both models get the same random a in [1, 3] and b in [0.1, 0.7]. */
static void assert_equivalent(const char *first, const char *second, const char *scan)
{
    tc_random random = {13};
    size_t crossings = 0;
    for (int k = 0; k < TRIALS; k++) {
        char texts[2][TEXT];
        double a = tc_random_uniform(&random, 1, 3);
        double b = tc_random_uniform(&random, 0.1, 0.7);
        for (int j = 0; j < 2; j++)
            snprintf(texts[j], TEXT, "%s\na = %.17g, b = %.17g, tau = 1", j ? second : first, a, b);
        crossings += assert_same_crossings(texts[0], texts[1], scan, 1e-9);
    }
    assert_true(crossings >= TRIALS / 2);
}

/* The values are from the operators' transfer functions in 30-digit arithmetic. */
TEST(the_examples_have_their_reference_values)
{
    static const struct {
        const char *name;
        size_t count;
        double value, omega, c1[2]; /* of the last crossing */
    } examples[] = {
        {"algebraic",
         2,
         3.2437753875820228,
         2.436898430189935,
         {-0.06525134605054675, -0.0780168447289423}},
        {"diffusion",
         3,
         1.4325423804142419,
         0.9777717743883454,
         {-0.6884816714692102, -0.5739635659430302}},
        {"gamma-kernel",
         2,
         26.159371655207003,
         0.13576680105954014,
         {-0.32540988813616273, -0.24940191408109705}},
        {"maturation",
         2,
         6.218159941333405,
         0.2996530339996177,
         {-0.19849563685143282, -0.1449094108521546}},
        {"fractional", 2, 12.757062129855266, 0.6402838534600861, {NAN, NAN}},
        {"neutral",
         2,
         7.7828792349060345,
         1.0482848367219182,
         {-0.07908763155807215, -0.03646401792327553}},
        {"state-dependent",
         2,
         3.041052830231517,
         1.9807599365356061,
         {-0.06314939447600158, -0.01118407940817614}},
    };
    for (size_t k = 0; k < sizeof examples / sizeof *examples; k++) {
        char path[TEXT];
        snprintf(path, sizeof path, "configs/kinds/%s.dde", examples[k].name);
        outcome run = run_ok(path, "critical");
        size_t last = examples[k].count - 1;
        assert_int_equal(tc_result_length(run.result, "crossings"), examples[k].count);
        assert_close(number(&run, last, "value"), examples[k].value, 1e-11, 0);
        assert_close(number(&run, last, "omega"), examples[k].omega, 1e-11, 0);
        if (isnan(examples[k].c1[0])) {
            assert_true(isnan(number(&run, last, "l1")) && has_note(&run, "no normal form"));
        } else {
            assert_close(number(&run, last, "c1/0"), examples[k].c1[0], 1e-9, 0);
            assert_close(number(&run, last, "c1/1"), examples[k].c1[1], 1e-9, 0);
        }
        release(&run);
    }
}

/* Han (2005) prints 2.2255, and Caliskan (2009) 1.0347. */
TEST(two_published_values_hold)
{
    outcome run =
        run_ok("x' = -0.2*x'(t-h) - 0.9*x + 0.2*y - 1.1*x(t-h) - 0.2*y(t-h)\n"
               "y' = 0.2*x'(t-h) - 0.1*y'(t-h) + 0.1*x - 0.9*y - 0.1*x(t-h) - 1.1*y(t-h)\n"
               "h = 1",
               "critical");
    assert_close(tc_result_number(run.result, "critical"), 2.225479035677, 1e-11, 0);
    release(&run);
    run = run_ok("u' = laplacian(u) + 1.9*u - u(t-tau)\ntau = 1\n"
                 "domain: length = pi, boundary = dirichlet",
                 "critical");
    assert_close(tc_result_number(run.result, "critical"), 1.034726470235, 1e-11, 0);
    assert_true(number(&run, 0, "mode") == 1);
    release(&run);
}

TEST(a_gamma_kernel_of_whole_shape_is_its_chain)
{
    assert_equivalent("x' = a*x*(1 - gamma_delay(x(t-b/9)^2, tau, 3))\nx* = 1",
                      "x' = a*x*(1 - w)\nu' = 3*(x(t-b/9)^2 - u)/tau\nv' = 3*(u - v)/tau\n"
                      "w' = 3*(v - w)/tau\nx* = 1, u* = 1, v* = 1, w* = 1",
                      "tau=0.05:40");
}

/* The integral y of exp(-b s) F(t - s) over [0, tau] obeys y' = F - exp(-b tau) F(t - tau) - b y.
 */
TEST(an_integral_is_its_differential_equation_however_it_is_written)
{
    static const char *const forms[] = {"integral(exp(-b*s)*x(t-s)^2, s, 0, tau)",
                                        "integral(exp(b*r)*x(t+r)*x(t+r), r, -tau, 0)",
                                        "integral(x(s)^2/exp(b*(t-s)), s, t-tau, t)",
                                        "integral(exp(b*(s-tau))*x(t-tau+s)^2, s, 0, tau)"};
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
        char text[TEXT];
        snprintf(text, sizeof text, "x' = a*x*(1 - %s)\nx* = 1", forms[k]);
        assert_equivalent(
            text, "x' = a*x*(1 - y)\ny' = x^2 - exp(-b*tau)*x(t-tau)^2 - b*y\nx* = 1, y* = 1",
            "tau=0.2:5");
    }
}

/* A tent is two windows, one after the other. */
TEST(a_kernel_may_have_a_kink)
{
    assert_equivalent(
        "x' = a*(1 - integral((tau - abs(s - tau))*x(t-s)^3, s, 0, 2*tau)/tau^2) - b*x\nx* = 1",
        "x' = a*(1 - uniform_delay(uniform_delay(x^3, 0, tau), 0, tau)) - b*x\nx* = 1",
        "tau=0.1:4");
}

TEST(order_one_is_the_ordinary_model)
{
    assert_equivalent(
        "D^q x = x*(a - x(t-tau) - y)\nD^q y = y*(x - b - y)\nq = 1\nx* = 1, y* = 0.5",
        "x' = x*(a - x(t-tau) - y)\ny' = y*(x - b - y)\nx* = 1, y* = 0.5", "tau=0:9");
}

/* A root leaves the branch point where the determinant of the Jacobian changes sign, at b = 2. */
TEST(a_fractional_equation_has_its_steady_crossing)
{
    outcome run = run_ok("D^q S = 1 - S - b*S*I\nD^0.9 I = b*S(t-1)*I(t-1) - 2*I\n"
                         "q = 0.6, b = 1\nS* = 1, I* = 0",
                         "critical --scan b=0.5:4");
    assert_close(tc_result_number(run.result, "critical"), 2, 1e-9, 0);
    assert_string_equal(tc_result_string(run.result, "crossings/0/kind"), "steady");
    release(&run);
}

TEST(a_constraint_is_its_elimination)
{
    assert_equivalent("x' = x*(a + 1 - x(t-tau) - E)\n0 = exp(E) - 1 - b*x^2\nx* = 1, E* = 0.3",
                      "x' = x*(a + 1 - x(t-tau) - log(1 + b*x^2))\nx* = 1", "tau=0:9");
}

/* y = x + b sin x(t - tau) turns the neutral equation into one with a delayed constraint. */
TEST(a_neutral_term_is_a_delayed_constraint)
{
    assert_equivalent("x' = -b*cos(x(t-tau))*x'(t-tau) - a*x(t-tau) + x^2\nx* = 0",
                      "y' = -a*x(t-tau) + x^2\nx: 0 = x + b*sin(x(t-tau)) - y\nx* = 0, y* = 0",
                      "tau=0.01:9");
}

/* With a delay that is an algebraic state, the same Taylor series goes through h11 and h20. */
TEST(a_state_dependent_delay_may_be_a_state)
{
    assert_equivalent("x' = -a*x(t - tau*exp(b*x(t-1))) - x^2\nx* = 0",
                      "x' = -a*x(t - tau*d) - x^2\n0 = log(d) - b*x(t-1)\nx* = 0, d* = 1",
                      "tau=0:6");
}

TEST(a_difference_operator_that_is_not_strongly_stable_is_named)
{
    const char *model = "x' = -x - c*x'(t-1) - 0.5*x'(t-2)\nc = 0.6";
    outcome run = run_ok(model, "roots");
    assert_true(isnan(tc_result_number(run.result, "unstable")));
    assert_close(tc_result_number(run.result, "difference_radius"), 1.1, 1e-14, 0);
    assert_true(has_note(&run, "is not strongly stable"));
    release(&run);
    run = run_ok(model, "roots --set c=0.25");
    double growth = exp(-tc_result_number(run.result, "essential_abscissa"));
    assert_close(0.25 * growth + 0.5 * growth * growth, 1, 1e-10, 0);
    release(&run);
    run = run_command(model, "critical --scan c=0:1");
    assert_int_equal(run.status, TC_UNCERTAIN);
    assert_contains(run.error.message, "about to lose strong stability");
    assert_close(tc_result_number(run.result, "reached"), 0.5, 0.01, 0);
    release(&run);
}

/* Central differences on 12 and on 24 cells, extrapolated. |q| = 1 over N cells of a sine or cosine
 * multiplies c1 by 2 / N. */
static void assert_like_network(const char *model, const char *network, const char *scan)
{
    static const char *const keys[] = {"value", "omega", "c1/0", "c1/1"};
    outcome runs[3] = {run_ok(model, "critical --scan %s", scan)};
    for (int j = 1; j < 3; j++) {
        char text[TEXT];
        snprintf(text, sizeof text, "%s\nN = %d", network, 12 * j);
        runs[j] = run_ok(text, "critical --scan %s", scan);
    }
    size_t last = tc_result_length(runs[0].result, "crossings") - 1;
    assert_int_equal(tc_result_length(runs[2].result, "crossings"), last + 1);
    assert_true(number(&runs[0], last, "mode") == 1);
    for (int k = 0; k < 4; k++) {
        double coarse = number(&runs[1], last, keys[k]) * (k < 2 ? 1 : 6);
        double fine = number(&runs[2], last, keys[k]) * (k < 2 ? 1 : 12);
        assert_close(number(&runs[0], last, keys[k]), (4 * fine - coarse) / 3, 5e-4, 0);
    }
    for (int j = 0; j < 3; j++)
        release(&runs[j]);
}

TEST(diffusion_is_the_limit_of_a_network)
{
    assert_like_network(
        "u' = 0.1*laplacian(u^2) + u*(1 - u(t-tau))\ntau = 1\nu* = 1\n"
        "domain: length = pi, boundary = neumann",
        "u[1..N]' = 0.1*(N/pi)^2*(u[j-1]^2 - 2*u[j]^2 + u[j+1]^2) + u[j]*(1 - u[j](t-tau))\n"
        "u[0] = u[1], u[N+1] = u[N], tau = 1\nu[1..N]* = 1",
        "tau=0:2");
    assert_like_network(
        "u' = 0.3*laplacian(u) - u(t-tau)*(1 + u)\ntau = 1\n"
        "domain: length = pi, boundary = dirichlet",
        "u[1..N]' = 0.3*(N/pi)^2*(u[j-1] - 2*u[j] + u[j+1]) - u[j](t-tau)*(1 + u[j])\n"
        "u[0] = -u[1], u[N+1] = -u[N], tau = 1\nu[1..N]* = 0",
        "tau=0:3");
}

/* Schnakenberg's model has det = d k^4 + (1 - 0.8 d) k^2 + 1 in a mode of wave number k. */
TEST(a_turing_point_is_a_steady_crossing_in_a_mode)
{
    outcome run = run_ok("u' = laplacian(u) + 0.1 - u + u^2*v\nv' = d*laplacian(v) + 0.9 - u^2*v\n"
                         "d = 5\ndomain: length = 10, boundary = periodic",
                         "critical --scan d=1:12");
    double square = pow(2 * TC_PI / 10, 2);
    assert_close(tc_result_number(run.result, "critical"), (1 + square) / (square * (0.8 - square)),
                 1e-11, 0);
    assert_true(number(&run, 0, "mode") == 1 && number(&run, 0, "multiplicity") == 2);
    release(&run);
}

/* S + I = 3 is conserved, and S = 1 / b at the equilibrium. */
TEST(a_total_is_held_with_a_constraint_or_a_written_kernel)
{
    static const char *const models[] = {
        "S' = R - b*S*I\nI' = b*S*I - I\n0 = R - I\nb = 1, S* = 1, I* = 2, R* = 2",
        "S' = F - b*S*I\nI' = b*S*I - F\nF = integral(2*s*I(t-s), s, 0, 1)\nb = 1, S* = 1, I* = 2"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(models[k], "roots --set b=2");
        assert_close(tc_result_number(run.result, "equilibrium/I"), 2.5, 1e-12, 0);
        release(&run);
    }
}

TEST(diffusion_may_be_written_as_papers_print_it)
{
    static const char *const forms[] = {
        "∂u(x,t)/∂t = 0.1*Δu(x,t) + u(x,t)*(1 - u(x, t-tau))\nu(x,0) = 1",
        "∂u/∂t = 0.1*∂²u(t,x)/∂x² + u*(1 - u(t-tau, x))", "u_t = 0.1*u_xx + u*(1 - u(t-tau))"};
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
        char text[TEXT];
        snprintf(text, sizeof text, "#dde\ndomain: length = pi, boundary = neumann\n%s\ntau = 1",
                 forms[k]);
        assert_int_equal(assert_same_crossings(text,
                                               "u' = 0.1*laplacian(u) + u*(1 - u(t-tau))\ntau = 1\n"
                                               "domain: length = pi, boundary = neumann",
                                               "tau=0:2", 1e-12),
                         2);
    }
}

/* Its roots solve 1 = (2 - gamma) exp(-2 lambda) sinh(lambda) / lambda, which holds at i pi / 2. */
TEST(a_renewal_equation_is_a_constraint_alone)
{
    outcome run =
        run_ok("#dde\n0 = -b + gamma/2*integral(b(t-a)*(1 - b(t-a)), a, 1, 3)\ngamma = 3, b* = 0.7",
               "critical --scan gamma=2:4");
    assert_close(tc_result_number(run.result, "critical"), 2 + TC_PI / 2, 1e-11, 0);
    release(&run);
}

TEST(a_corner_with_a_first_derivative_has_roots_and_no_normal_form)
{
    outcome run = run_ok("x' = -x*abs(x) - x(t-tau)\ntau = 1\nx* = 0", "critical");
    assert_close(tc_result_number(run.result, "critical"), TC_PI / 2, 1e-12, 0);
    assert_true(isnan(tc_result_number(run.result, "crossings/0/l1")));
    release(&run);
}

TEST(what_cannot_be_analysed_is_refused_by_name)
{
    static const char *const cases[][2] = {
        {"D^1.5 x = -x", "above 0 and at most 1"},
        {"D^0.5 x = -x'(t-1)", "a derivative on the right of a constraint or a fractional"},
        {"x' = -x(t - 1 + 2*x) + 1\nx* = 1", "is -1 at the equilibrium"},
        {"x' = y - x\ny: 0 = x - 1", "a constraint is singular"},
        {"u' = 1 - u + laplacian(u)\ndomain: length = 1, boundary = dirichlet", "indexed network"},
        {"u' = -u - laplacian(laplacian(u))\ndomain: length = 1, boundary = neumann",
         "of a Laplacian"},
        {"u' = -u\ndomain: length = 1, boundary = neumann", "nothing diffuses"},
        {"u' = -u - laplacian(u)\ndomain: length = 1, boundary = neumann", "high modes"},
        {"x' = -abs(x) - x(t-1)\nx* = 0", "lies on the corner of abs(x)"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(cases[k][0], "roots");
        assert_int_not_equal(run.status, TC_OK);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
}

TEST(a_scan_stops_where_the_equilibrium_reaches_a_corner)
{
    outcome run = run_ok("x' = a - min(x, 2) - 0.1*x(t-1)\na = 1", "critical --scan a=0:5");
    assert_close(tc_result_number(run.result, "equilibrium_ends"), 2.2, 1e-7, 0);
    assert_true(has_note(&run, "reaches the corner of min(x, 2)"));
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_examples_have_their_reference_values),
        cmocka_unit_test(two_published_values_hold),
        cmocka_unit_test(a_gamma_kernel_of_whole_shape_is_its_chain),
        cmocka_unit_test(an_integral_is_its_differential_equation_however_it_is_written),
        cmocka_unit_test(a_kernel_may_have_a_kink),
        cmocka_unit_test(order_one_is_the_ordinary_model),
        cmocka_unit_test(a_fractional_equation_has_its_steady_crossing),
        cmocka_unit_test(a_constraint_is_its_elimination),
        cmocka_unit_test(a_neutral_term_is_a_delayed_constraint),
        cmocka_unit_test(a_state_dependent_delay_may_be_a_state),
        cmocka_unit_test(a_difference_operator_that_is_not_strongly_stable_is_named),
        cmocka_unit_test(diffusion_is_the_limit_of_a_network),
        cmocka_unit_test(a_turing_point_is_a_steady_crossing_in_a_mode),
        cmocka_unit_test(a_total_is_held_with_a_constraint_or_a_written_kernel),
        cmocka_unit_test(diffusion_may_be_written_as_papers_print_it),
        cmocka_unit_test(a_renewal_equation_is_a_constraint_alone),
        cmocka_unit_test(a_corner_with_a_first_derivative_has_roots_and_no_normal_form),
        cmocka_unit_test(what_cannot_be_analysed_is_refused_by_name),
        cmocka_unit_test(a_scan_stops_where_the_equilibrium_reaches_a_corner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
