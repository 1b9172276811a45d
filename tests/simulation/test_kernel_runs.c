/* Runs with distributed delays, against chains, closed forms and differentiated integrals. */
#include "support/rows.h"

static const char REPRESSION[] =
    "x' = 3*gamma_delay(1/(1 + x^8), m, k) - x\nm = 2, k = 4\nx(0) = 0.5\n";

TEST(a_whole_gamma_shape_is_its_chain)
{
    const char chain[] =
        "a' = 2*(1/(1 + x^8) - a)\nb' = 2*(a - b)\nc' = 2*(b - c)\nd' = 2*(c - d)\n"
        "x' = 3*d - x\nx(0) = 0.5\n"
        "a(0) = 256/257\nb(0) = 256/257\nc(0) = 256/257\nd(0) = 256/257\n";
    outcome exact = run_ok(chain, "simulate --until 40 --tolerance 1e-13 --format json");
    for (int k = 0; k < 4; k++) {
        double tolerance = k < 2 ? 1e-6 : 1e-10;
        outcome run =
            run_ok(REPRESSION, "simulate --until 40 --tolerance %g --method %s --format json",
                   tolerance, k % 2 ? "stiff" : "explicit");
        assert_close(row_difference(&run, &exact), 0, 0, 100 * tolerance);
        release(&run);
    }
    release(&exact);
}

static double cosine(double t, double omega)
{
    return cos(omega * t);
}

/* The kernel turns cos 2t into Re(g(2i) exp(2it)), and 2 x^2 - 1 is cos 2t. */
TEST(any_gamma_shape_is_exact)
{
    const double shapes[] = {0.05, 0.5, 1, 1.3, 4.5, 300, 1e7};
    for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++) {
        outcome run =
            run_ok("x' = -sin(t) + 3*(cos(t) - x) + gamma_delay(2*x^2 - 1, 0.7, k)/2"
                   " - exp(-k*log(1 + (1.4/k)^2)/2)*cos(2*t - k*atan(1.4/k))/2\nk = 1\n",
                   "simulate --set k=%g --history x=cos(t) --until 4 --format json", shapes[k]);
        assert_close(row_error(&run, cosine, 1), 0, 0, 5e-8);
        release(&run);
    }
}

/* An integral of exp(-d s) u(t - s) obeys a delay equation of its own. The history jumps at 0. */
TEST(an_integral_agrees_with_its_derivative)
{
    const char options[] = "--until 30 --tolerance 1e-10 --initial x=1.5 --format json";
    for (int k = 0; k < 2; k++) {
        outcome run =
            run_ok("x' = x*(1 - integral(exp(-s)*x(t-s)^2, s, h, h + 1.5))\nh = 1\nx(0) = 0.5\n",
                   "simulate --set h=%d %s", k, options);
        outcome exact =
            run_ok("x' = x*(1 - y)\ny' = exp(-h)*x(t-h)^2 - exp(-h-1.5)*x(t-h-1.5)^2 - y\nh = 1\n"
                   "x(0) = 0.5\ny(0) = (exp(-h) - exp(-h-1.5))/4\n",
                   "simulate --set h=%d %s", k, options);
        assert_close(row_difference(&run, &exact), 0, 0, 1e-8);
        release(&run);
        release(&exact);
    }
}

TEST(a_narrow_kernel_is_a_discrete_delay)
{
    const char *const kernels[] = {"x(t-2)",
                                   "uniform_delay(x, 2, 2)",
                                   "uniform_delay(x, 2 - 1e-9, 2 + 1e-9)",
                                   "gamma_delay(x(t-2), 0, 3)",
                                   "gamma_delay(x(t-2+1e-7), 1e-7, 2)",
                                   "gamma_delay(x, 2, 1e12)"};
    outcome runs[6];
    for (int k = 0; k < 6; k++) {
        char model[100];
        snprintf(model, sizeof model, "x' = x*(1 - %s)\nx(0) = 0.5\n", kernels[k]);
        runs[k] = run_ok(model, "simulate --until 20 --format json");
        assert_close(row_difference(&runs[k], runs), 0, 0, 1e-6);
        assert_true(figure_of(&runs[k], "steps") < 1000);
    }
    for (int k = 0; k < 6; k++)
        release(&runs[k]);
}

/* Gamma kernels of one scale compose by adding their shapes, in the history too. */
TEST(kernels_may_be_nested)
{
    const char options[] = "simulate --history x=1+sin(t)/2 --until 20 --format json";
    outcome nested =
        run_ok("x' = 2 - x*gamma_delay(gamma_delay(x^2, 0.3, 1.5), 0.5, 2.5)\n", "%s", options);
    outcome single = run_ok("x' = 2 - x*gamma_delay(x^2, 0.8, 4)\n", "%s", options);
    assert_close(row_difference(&nested, &single), 0, 0, 2e-7);
    release(&nested);
    release(&single);
}

/* x rises through 0.5 at t = 0.5, so the mean of the switch over [t - 1, t] reaches 1/2 at t = 1.
 */
TEST(a_kernel_may_hold_a_switch_and_drive_one)
{
    outcome run =
        run_ok("x' = 1\ny' = heav(uniform_delay(heav(x - 0.5), 0, 1) - 0.5)\nx(0) = 0\ny(0) = 0\n",
               "simulate --until 3 --format json");
    assert_close(figure_of(&run, "final/y"), 2, 1e-12, 0);
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_gamma_shape_is_its_chain),
        cmocka_unit_test(any_gamma_shape_is_exact),
        cmocka_unit_test(an_integral_agrees_with_its_derivative),
        cmocka_unit_test(a_narrow_kernel_is_a_discrete_delay),
        cmocka_unit_test(kernels_may_be_nested),
        cmocka_unit_test(a_kernel_may_hold_a_switch_and_drive_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
