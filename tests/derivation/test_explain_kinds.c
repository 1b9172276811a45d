/* `explain` on each kind of equation, against characteristic equations that are worked by hand. */
#include "support/support.h"

#define NUMBER(run, ...) tc_result_number((run).result, __VA_ARGS__)

static void assert_list(const outcome *run, const char *key, int count, const double *expected)
{
    assert_int_equal(tc_result_length(run->result, "%s", key), count);
    for (int k = 0; k < count; k++)
        assert_close(NUMBER(*run, "%s/%d", key, k), expected[k], 1e-13, 1e-15);
}

/* lambda + (1 + 0.3 lambda) exp(-lambda tau) */
TEST(a_neutral_term_enters_q_and_the_leading_coefficient_of_h)
{
    outcome run = run_ok("x' = x*(1 - x(t-tau) - 0.3*x'(t-tau))\ntau = 1", "explain");
    assert_list(&run, "characteristic/1/coefficients", 2, (double[]){0.3, 1});
    assert_list(&run, "frequency_polynomial", 2, (double[]){0.91, -1});
    assert_close(NUMBER(run, "frequencies/0/delays/0"), acos(-0.3) * sqrt(0.91), 1e-13, 0);
    release(&run);
}

/* With y = 2 x(t) eliminated: lambda + 2 + 3 exp(-lambda tau). */
TEST(a_constraint_lowers_the_degree)
{
    outcome run = run_ok("parameters = { tau = 1; }; equations = { x = \"-y - 3*x(t-tau)\"; };"
                         "constraints = { y = \"5*y - 10*x\"; };",
                         "explain");
    assert_list(&run, "characteristic/0/coefficients", 2, (double[]){1, 2});
    assert_list(&run, "frequency_polynomial", 2, (double[]){1, -5});
    release(&run);
}

/* (lambda + 1) (1 + lambda / 2)^2 + 3 exp(-lambda tau), times 4. */
TEST(a_gamma_kernel_of_whole_shape_is_multiplied_out)
{
    outcome run = run_ok("x' = -x - 3*gamma_delay(x(t-tau), 1, 2)\ntau = 1", "explain");
    assert_list(&run, "characteristic/0/coefficients", 4, (double[]){1, 5, 8, 4});
    assert_list(&run, "frequency_polynomial", 4, (double[]){1, 9, 24, 16 - 144});
    assert_close(NUMBER(run, "frequencies/0/delays/0"), NUMBER(run, "critical"), 1e-11, 0);
    release(&run);
    run = run_ok("x' = -x - 3*gamma_delay(x(t-tau), 1, 2.5)\ntau = 1", "explain");
    assert_contains(run.output, "0 = P(lambda) + Q(lambda) G3(lambda) exp(-lambda tau)");
    assert_contains(run.output, "There is no h(z)");
    release(&run);
}

TEST(a_state_dependent_delay_is_taken_at_the_equilibrium)
{
    outcome run = run_ok("x' = 2*(3 - x(t - tau*x))\ntau = 0.1", "explain");
    assert_list(&run, "frequency_polynomial", 2, (double[]){1, -4});
    assert_close(NUMBER(run, "frequencies/0/delays/0"), TC_PI / 4, 1e-13, 0);
    assert_close(NUMBER(run, "critical"), TC_PI / 12, 1e-11, 0);
    release(&run);
}

/* In mode n: lambda + n^2 / 4 + 2 exp(-lambda tau), which has a frequency for n <= 2. */
TEST(each_mode_has_its_own_h)
{
    outcome run = run_ok("parameters = { tau = 1; }; equilibrium = { u = 0; };"
                         "equations = { u = \"laplacian(u) - 2*u(t-tau)\"; };"
                         "domain = { length = \"2*pi\"; boundary = \"neumann\"; };",
                         "explain --scan tau=0:3");
    assert_int_equal(tc_result_length(run.result, "frequencies"), 3);
    for (int n = 0; n < 3; n++) {
        assert_close(NUMBER(run, "modes/%d/frequency_polynomial/1", n), pow(n, 4) / 16 - 4, 1e-13,
                     0);
        assert_close(NUMBER(run, "frequencies/%d/delays/0", n),
                     NUMBER(run, "crossings/%d/value", n), 1e-11, 0);
    }
    assert_true(NUMBER(run, "all_modes") == 1);
    release(&run);
}

/* |(i omega)^q + a|^2 = omega^2q + 2 a cos(q pi / 2) omega^q + a^2 */
TEST(a_caputo_order_gives_real_powers_of_omega)
{
    static const char *const models[] = {
        "parameters = { tau = 1; }; equations = { x = \"-x - 2*x(t-tau)\"; }; orders = { x = 0.8; "
        "};",
        "parameters = { tau = 1; }; characteristic = \"3*lambda^0.8 + 3 + 6*exp(-lambda*tau)\";"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(models[k], "explain --scan tau=0:5");
        assert_list(&run, "frequency_function/exponents", 3, (double[]){1.6, 0.8, 0});
        assert_list(&run, "frequency_function/coefficients", 3,
                    (double[]){1, 2 * cos(0.4 * TC_PI), -3});
        assert_close(NUMBER(run, "frequencies/0/delays/0"), NUMBER(run, "critical"), 1e-11, 0);
        assert_true(k > 0 || NUMBER(run, "matignon/stable") == 1);
        release(&run);
    }
}

TEST(a_characteristic_equation_has_no_equilibrium_and_no_normal_form)
{
    outcome run = run_ok("configs/kinds/characteristic.dde", "explain");
    assert_list(&run, "frequency_polynomial", 3, (double[]){1, -1.96, 0.75});
    assert_null(strstr(run.output, "Equilibrium"));
    assert_null(strstr(run.output, "Normal form"));
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_neutral_term_enters_q_and_the_leading_coefficient_of_h),
        cmocka_unit_test(a_constraint_lowers_the_degree),
        cmocka_unit_test(a_gamma_kernel_of_whole_shape_is_multiplied_out),
        cmocka_unit_test(a_state_dependent_delay_is_taken_at_the_equilibrium),
        cmocka_unit_test(each_mode_has_its_own_h),
        cmocka_unit_test(a_caputo_order_gives_real_powers_of_omega),
        cmocka_unit_test(a_characteristic_equation_has_no_equilibrium_and_no_normal_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
