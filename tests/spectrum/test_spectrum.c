/* Roots against Lambert's W, and against each other. */
#include <gsl/gsl_sf_lambert.h>

#include "support/support.h"

static const char *const scalar =
    "parameters = { a = 0; b = -1; tau = 1; };"
    "equations = { x = \"a*x + b*x(t-tau)\"; }; equilibrium = { x = 0; };";

/* Branch k of W at sign * exp(log_size), by Newton's method on w + log w = log z + 2 pi i k. */
static tc_complex lambert(double log_size, int sign, int k)
{
    tc_complex target = tc_complex_of(log_size, TC_PI * (2 * k + (sign < 0)));
    tc_complex w = target - clog(target);
    for (int step = 0; step < 100; step++)
        w -= (w + clog(w) - target) / (1 + 1 / w);
    return w;
}

/* The roots of lambda = a + b exp(-lambda tau) are a + W(b tau exp(-a tau)) / tau. */
static tc_complex scalar_root(double a, double b, double tau, int index)
{
    double log_size = log(fabs(b) * tau) - a * tau;
    double z = copysign(exp(log_size), b);
    bool two_real = b < 0 && log_size < -1;
    if (index == 0 && (two_real || (b > 0 && log_size < 5)))
        return a + gsl_sf_lambert_W0(z) / tau;
    if (index == 1 && two_real)
        return a + gsl_sf_lambert_Wm1(z) / tau;
    return a + lambert(log_size, tc_sign(b), index - two_real) / tau;
}

static void check_scalar(double a, double b, double tau, int count)
{
    outcome run =
        run_ok(scalar, "roots --count %d --set a=%.17g,b=%.17g,tau=%.17g", count, a, b, tau);
    if (tc_result_length(run.result, "roots") != (size_t)count)
        fail_msg("too few roots at a = %.17g, b = %.17g, tau = %.17g", a, b, tau);
    for (int k = 0; k < count; k++) {
        tc_complex root = scalar_root(a, b, tau, k);
        double tolerance = 1e-11 * cabs(root) + 1e-15 * fabs(a);
        assert_close(tc_result_number(run.result, "roots/%d/0", k), creal(root), 0, tolerance);
        assert_close(tc_result_number(run.result, "roots/%d/1", k), cimag(root), 0, tolerance);
        assert_close(tc_result_number(run.result, "residuals/%d", k), 0, 0, 1e-14);
    }
    release(&run);
}

TEST(random_scalar_equations_follow_lambert)
{
    tc_random random = {1};
    for (int k = 0; k < 300; k++) {
        double rate = pow(10, tc_random_uniform(&random, -6, 6));
        double a = rate * tc_random_uniform(&random, -3, 1);
        double b = rate * tc_random_uniform(&random, -3, 3);
        check_scalar(a, b, pow(10, tc_random_uniform(&random, -3, 1.5)) / rate, 1 + k % 9);
    }
}

TEST(long_short_and_stiff_delays_work)
{
    check_scalar(-1, -4, 1000, 8);
    check_scalar(-1, 0.5, 1e4, 8);
    check_scalar(-1, -1, 1e-9, 6);
    check_scalar(-1e4, -9e3, 1, 6);
    check_scalar(-1e6, 1, 1, 3);
    check_scalar(-0.1, -2, 3, 300);
}

TEST(with_no_delay_the_roots_are_the_eigenvalues)
{
    outcome run = run_ok("configs/switches.cfg", "roots --set tau=0");
    assert_int_equal(tc_result_length(run.result, "roots"), 1);
    assert_close(tc_result_number(run.result, "roots/0/0"), -0.05, 1e-13, 0);
    assert_close(tc_result_number(run.result, "roots/0/1"), sqrt(1.2 - 0.0025), 1e-14, 0);
    assert_true(has_note(&run, "all of them"));
    release(&run);
}

TEST(a_double_root_is_listed_twice)
{
    outcome run = run_ok(scalar, "roots --count 3 --set b=-exp(-1)");
    assert_close(tc_result_number(run.result, "roots/0/0"), -1, 1e-7, 0);
    assert_close(tc_result_number(run.result, "roots/1/0"), -1, 1e-7, 0);
    assert_true(tc_result_number(run.result, "roots/2/1") > 7);
    release(&run);
}

TEST(a_fast_state_does_not_hide_the_slow_roots)
{
    /* y follows x within 1e-9, so the slow roots are nearly those of x' = -x(t - 1). */
    outcome run =
        run_ok("equations = { x = \"-y(t-1)\"; y = \"1e9*(x - y)\"; };", "roots --count 3");
    for (int k = 0; k < 3; k++)
        assert_close(tc_result_number(run.result, "roots/%d/1", k), cimag(scalar_root(0, -1, 1, k)),
                     1e-8, 0);
    release(&run);
}

TEST(a_root_far_to_the_left_does_not_end_the_list)
{
    for (int count = 5; count <= 40; count += 5) {
        outcome run = run_ok("equations = { x = \"-x(t-20)\"; y = \"x - 3*y\"; };",
                             "roots --count %d", count);
        assert_close(tc_result_number(run.result, "roots/%d/1", count - 1),
                     cimag(scalar_root(0, -1, 20, count - 1)), 1e-12, 0);
        release(&run);
    }
}

TEST(the_rightmost_root_may_have_a_high_frequency)
{
    /* Near the resonance, Re lambda is about log(b / a) / tau. */
    outcome run = run_ok("configs/switches.cfg", "roots --count 1 --set tau=3000");
    assert_close(tc_result_number(run.result, "roots/0/1"), 1, 0.01, 0);
    assert_close(tc_result_number(run.result, "roots/0/0"), log(2) / 3000, 0.02, 0);
    release(&run);
}

TEST(a_delay_that_cancels_leaves_finitely_many_roots)
{
    outcome run = run_ok(
        "equations = { x = \"-x + x(t-1) - y(t-1)\"; y = \"-y + x(t-1) - y(t-1)\"; };", "roots");
    assert_int_equal(tc_result_length(run.result, "roots"), 2);
    assert_close(tc_result_number(run.result, "roots/1/0"), -1, 1e-7, 0);
    release(&run);
}

TEST(a_root_on_the_axis_is_neither_stable_nor_unstable)
{
    outcome run = run_ok(scalar, "roots --set b=-pi/2");
    assert_true(tc_result_number(run.result, "unstable") == 0);
    assert_true(tc_result_number(run.result, "on_axis") == 2);
    release(&run);
}

/* Uncoupled copies of Wright's equation share each root. */
TEST(many_delayed_states_may_share_a_root)
{
    outcome run =
        run_ok("x[1..201]' = -x[j](t-tau)\ntau = 1\nx[1..201]* = 0", "critical --scan tau=0:2");
    assert_close(tc_result_number(run.result, "critical"), TC_PI / 2, 1e-12, 0);
    assert_true(tc_result_number(run.result, "crossings/0/multiplicity") == 201);
    release(&run);
}

TEST(tracked_roots_keep_their_labels)
{
    /* Two uncoupled oscillators whose real parts, p and -p, swap places. */
    outcome run = run_ok("parameters = { p = 0; }; equations = { x = \"p*x - y\"; y = \"x + p*y\";"
                         " u = \"-p*u - 1.001*v\"; v = \"1.001*u - p*v\"; };",
                         "track --scan p=-1:1 --points 4 --near x=0,y=0,u=0,v=0");
    assert_int_equal(tc_result_length(run.result, "points"), 8);
    for (int k = 0; k < 8; k++) {
        bool first = tc_result_number(run.result, "points/%d/branch", k) == 1;
        assert_close(tc_result_number(run.result, "points/%d/root/1", k), first ? 1.001 : 1, 1e-12,
                     0);
    }
    release(&run);
}

TEST(tracked_roots_follow_lambert)
{
    outcome run = run_ok(scalar, "track --scan tau=0.5:40 --points 7 --count 3");
    assert_int_equal(tc_result_length(run.result, "points"), 21);
    for (int k = 0; k < 21; k++) {
        double tau = tc_result_number(run.result, "points/%d/value", k);
        int branch = (int)tc_result_number(run.result, "points/%d/branch", k);
        assert_close(tc_result_number(run.result, "points/%d/root/1", k),
                     cimag(scalar_root(0, -1, tau, branch - 1)), 1e-11, 0);
    }
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_scalar_equations_follow_lambert),
        cmocka_unit_test(long_short_and_stiff_delays_work),
        cmocka_unit_test(with_no_delay_the_roots_are_the_eigenvalues),
        cmocka_unit_test(a_double_root_is_listed_twice),
        cmocka_unit_test(a_fast_state_does_not_hide_the_slow_roots),
        cmocka_unit_test(a_root_far_to_the_left_does_not_end_the_list),
        cmocka_unit_test(the_rightmost_root_may_have_a_high_frequency),
        cmocka_unit_test(a_delay_that_cancels_leaves_finitely_many_roots),
        cmocka_unit_test(a_root_on_the_axis_is_neither_stable_nor_unstable),
        cmocka_unit_test(many_delayed_states_may_share_a_root),
        cmocka_unit_test(tracked_roots_keep_their_labels),
        cmocka_unit_test(tracked_roots_follow_lambert),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
