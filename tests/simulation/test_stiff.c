/* Stiff models, against closed forms, published values and the explicit method. */
#include "support/rows.h"

static const char VAN_DER_POL[] = "x' = v\nv' = mu*(1 - x^2)*v - x + k*x(t-tau)\n"
                                  "mu = 1000, k = 0.1, tau = 1\nx(0) = 2\nv(0) = 0\n";

/* Without the delayed term the period is (3 - 2 log 2) mu + 3 a mu^(-1/3) - ..., where -a is the
 * first zero of Airy's function. The next terms are (2/3) log(mu) / mu and 1.3 / mu. */
TEST(van_der_pol_takes_few_steps)
{
    outcome run = run_ok(VAN_DER_POL, "simulate --until 5500 --format json");
    assert_true(figure_of(&run, "steps") < 20000);
    assert_true(figure_of(&run, "stiff_from") < 1);
    assert_true(isnan(figure_of(&run, "inaccurate_from")));
    release(&run);
    run = run_ok(VAN_DER_POL, "simulate --set k=0 --until 20000 --format json");
    double period = (3 - 2 * log(2)) * 1000 + 0.3 * 2.338107 - (2 * log(1000) / 3 + 1.3) / 1000;
    assert_close(figure_of(&run, "summary/period"), period, 0, 2e-3);
    release(&run);
}

TEST(the_methods_agree_within_their_errors)
{
    const char *const delays[] = {"1", "0.003", "30"};
    for (int k = 0; k < 6; k++) {
        outcome exact = run_ok(VAN_DER_POL,
                               "simulate --set mu=50,tau=%s --until 250 --tolerance 1e-12 --method "
                               "explicit --format json",
                               delays[k / 2]);
        outcome run =
            run_ok(VAN_DER_POL, "simulate --set mu=50,tau=%s --until 250 --method %s --format json",
                   delays[k / 2], k % 2 ? "stiff" : "auto");
        assert_close(figure_of(&exact, "implicit_steps"), 0, 0, 0);
        assert_true(figure_of(&run, "implicit_steps") > 0);
        assert_close(figure_of(&run, "final/x"), figure_of(&exact, "final/x"), 0,
                     figure_of(&run, "errors/final/x"));
        assert_true(figure_of(&run, "errors/final/x") < 1e-4);
        release(&exact);
        release(&run);
    }
}

static double cosine(double t, double omega)
{
    return cos(omega * t);
}

/* The stiff term is delayed too, by far less than a step, or by far more. */
TEST(stiffness_and_delay_set_no_step)
{
    const char model[] = "x' = -sin(t) - k*(x - cos(t)) + k/2*(x(t-d) - cos(t-d))\nk = 1, d = 1\n";
    for (int k = 4; k <= 12; k += 4)
        for (int d = 0; d <= 9; d += 3) {
            outcome run = run_ok(
                model, "simulate --set k=1e%d,d=1e-%d --history x=cos(t) --until 20 --format json",
                k, d);
            assert_close(row_error(&run, cosine, 1), 0, 0, 1e-7);
            assert_true(figure_of(&run, "steps") < 20000); /* and not 6 k */
            assert_true(isnan(figure_of(&run, "inaccurate_from")));
            release(&run);
        }
}

/* The values at t = 40 are those that every solver of Robertson's problem is checked against. */
TEST(robertsons_reactions_keep_their_digits)
{
    const char model[] = "a' = -0.04*a + 1e4*b*c\nb' = 0.04*a - 1e4*b*c - 3e7*b^2\nc' = 3e7*b^2\n"
                         "a(0) = 1\nb(0) = 0\nc(0) = 0\n";
    outcome run = run_ok(model, "simulate --until 40 --format json");
    assert_close(figure_of(&run, "final/a"), 0.7158271, 2e-7, 0);
    assert_close(figure_of(&run, "final/b"), 9.185535e-6, 2e-7, 0);
    release(&run);
    run = run_ok(model, "simulate --until 1e11 --format json");
    assert_close(figure_of(&run, "final/a"), 1 / (4.8e-4 * 1e11), 1e-4, 0); /* a' = -4.8e-4 a^2 */
    assert_true(figure_of(&run, "steps") < 5000);
    release(&run);
}

TEST(small_and_absent_states_are_not_disturbed)
{
    outcome run = run_ok("x' = 1e6*(cos(t) - x) + 1e9*(y + z)\ny' = -y*x\nz' = -z\n"
                         "x(0) = 1\ny(0) = 0\nz(0) = 1e-60\n",
                         "simulate --until 20 --format json");
    assert_close(figure_of(&run, "final/y"), 0, 0, 0);
    assert_close(figure_of(&run, "final/z"), 1e-60 * exp(-20), 1e-6, 0);
    assert_true(figure_of(&run, "steps") < 3000);
    release(&run);
}

TEST(a_stiff_relay_switches_on_time)
{
    outcome run = run_ok("x' = -y\ny' = 1e7*(sign(x(t-1)) - y)\nx(0) = 1\ny(0) = 1\n",
                         "simulate --until 40 --format json");
    assert_close(figure_of(&run, "summary/period"), 4 * (1 + 1e-7), 2e-8, 0);
    assert_true(figure_of(&run, "steps") < 20000);
    release(&run);
}

TEST(a_stiff_blow_up_is_timed)
{
    outcome run = run_command("x' = x^2\ny' = 1e8*(x - y)\nx(0) = 1\ny(0) = 1\n",
                              "simulate --until 2 --format json");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "blows up at t = 1");
    release(&run);
}

TEST(the_explicit_method_points_to_the_other)
{
    outcome run = run_command(
        VAN_DER_POL, "simulate --until 5500 --method explicit --max-steps 1e6 --format json");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "too stiff at t = ");
    assert_contains(run.error.message, "--method stiff");
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(van_der_pol_takes_few_steps),
        cmocka_unit_test(the_methods_agree_within_their_errors),
        cmocka_unit_test(stiffness_and_delay_set_no_step),
        cmocka_unit_test(robertsons_reactions_keep_their_digits),
        cmocka_unit_test(small_and_absent_states_are_not_disturbed),
        cmocka_unit_test(a_stiff_relay_switches_on_time),
        cmocka_unit_test(a_stiff_blow_up_is_timed),
        cmocka_unit_test(the_explicit_method_points_to_the_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
