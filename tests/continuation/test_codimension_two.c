/* The normal forms at Bogdanov-Takens, zero-Hopf and double Hopf points. */
#include "support/special.h"

static const char *case_of(const outcome *run, int index)
{
    const char *name = tc_result_string(run->result, "special/%d/normal_form/case", index);
    return name ? name : "";
}

static int only(const outcome *run, const char *kind)
{
    int index = 0;
    assert_int_equal(count_kind(run, kind, &index), 1);
    return index;
}

TEST(bogdanov_takens_meets_the_reference_from_both_curves)
{
    outcome run = run_ok("configs/neural-pair.cfg", "curve --with Q=0:3 --hopf all --fold all");
    assert_kinds(&run, "bogdanov_takens generalized_hopf bogdanov_takens generalized_hopf "
                       "bogdanov_takens cusp bogdanov_takens");
    for (int k = 0; k <= 6; k += 2) {
        int sign = tc_sign(special_number(&run, k, "parameters/E"));
        assert_close(special_number(&run, k, "normal_form/a"), sign * 0.190382124, 0, 1e-9);
        assert_close(special_number(&run, k, "normal_form/b"), sign * 0.951910620, 0, 1e-9);
        assert_string_equal(case_of(&run, k), "unstable_cycle");
    }
    assert_true(point_number(&run, 1, "l1") > 0);
    assert_contains(run.output, "An unstable cycle is born");
    release(&run);
}

TEST(zero_hopf_meets_the_reference_from_both_curves)
{
    outcome run = run_ok("parameters = { S = -8; I = -18; }; equilibrium = { x = 1.5; y = -10; z = "
                         "-24; }; equations = {"
                         "x = \"y - x^3 + 3*x(t-0.94)^2 - z + I\"; y = \"1 - 5*x^2 - y\"; z = "
                         "\"1.4*(S*(x + 1.6) - z)\"; };",
                         "curve --scan I=-22:-17 --with S=-9:-7 --fold 1 --hopf 1");
    assert_kinds(&run, "zero_hopf zero_hopf");
    for (int k = 0; k < 2; k++) {
        assert_close(special_number(&run, k, "normal_form/s"), 1.767642932, 0, 1e-9);
        assert_close(special_number(&run, k, "normal_form/theta"), -0.156497393, 0, 1e-9);
        assert_string_equal(case_of(&run, k), "heteroclinic_torus");
    }
    release(&run);
}

TEST(double_hopf_meets_the_reference)
{
    outcome run =
        run_ok("parameters = { tau = 0; b = 0.6; }; equilibrium = { x = 0; v = 0; };"
               "equations = { x = \"v\"; v = \"-0.05*v - 0.5*x - x^3 - b*(x - x(t-tau))\"; };",
               "curve --scan tau=0:20 --with b=0.1:1 --hopf 3");
    assert_kinds(&run, "double_hopf");
    assert_close(special_number(&run, 0, "normal_form/theta"), -2.639365808, 0, 1e-9);
    assert_close(special_number(&run, 0, "normal_form/delta"), -1.515515579, 0, 1e-9);
    assert_string_equal(case_of(&run, 0), "three_frequencies");
    release(&run);
}

/* Two ways to write one model must have the same coefficients, which are free of the scaling of the
 * eigenvectors. A gamma kernel of shape 1 is one more state, and a constraint can be eliminated. */
static void compare_forms(const char *const models[2], const char *arguments, const char *kind,
                          const char *key)
{
    double values[2];
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(models[k], "%s", arguments);
        int index = 0;
        assert_true(count_kind(&run, kind, &index) > 0);
        values[k] = special_number(&run, index, key);
        if (strcmp(kind, "bogdanov_takens") == 0)
            values[k] /= special_number(&run, index, "normal_form/a");
        release(&run);
    }
    assert_close(values[0], values[1], 1e-9, 0);
}

TEST(other_kinds_agree_with_their_plain_forms)
{
    static const char *const takens[] = {
        "parameters = { h = 0.1; tau = 1; }; equations = { x = \"x - gamma_delay(x*x(t-0.3), tau, "
        "1) - h\"; }; equilibrium = { x = 0.9; };",
        "parameters = { h = 0.1; tau = 1; }; equations = { x = \"x - y - h\"; y = \"(x*x(t-0.3) - "
        "y)/tau\"; }; equilibrium = { x = 0.9; y = 0.8; };"};
    compare_forms(takens, "curve --scan h=0:0.3 --with tau=0.2:2 --fold 1", "bogdanov_takens",
                  "normal_form/b");
    static const char *const oscillator[] = {
        "parameters = { tau = 0; b = 0.6; }; equilibrium = { x = 0; v = 0; F = 0; }; constraints = "
        "{ F = \"F*(1 + x) - x\"; };"
        "equations = { x = \"v\"; v = \"-0.05*v - 0.5*F - b*(x - x(t-tau))\"; };",
        "parameters = { tau = 0; b = 0.6; }; equilibrium = { x = 0; v = 0; };"
        "equations = { x = \"v\"; v = \"-0.05*v - 0.5*x/(1 + x) - b*(x - x(t-tau))\"; };"};
    compare_forms(oscillator, "curve --scan tau=0:20 --with b=0.1:1 --hopf 3", "double_hopf",
                  "normal_form/theta");
    compare_forms(oscillator, "curve --scan tau=0:20 --with b=0.1:1 --hopf 3", "double_hopf",
                  "normal_form/delta");
}

/* z' = (m + i w) z - z |z|^2 + d z_xx has the Hopf points of modes 1 and 0 at m = d, whatever d, if
 * a mean damps mode 0 by as much. With cos x and 1 for the modes, the cubic term gives g2100 = -3/4
 * and g1011 = -2 for the first, and -1 and -1 for the second. Mode 0 is the faster. */
TEST(double_hopf_of_two_modes_has_its_closed_form)
{
    outcome run = run_ok("parameters = { m = -1; d = 0.4; }; equilibrium = { u = 0; v = 0; }; "
                         "domain = { length = \"pi\"; boundary = \"neumann\"; };"
                         "equations = { u = \"d*laplacian(u) + m*u - v - u*(u^2 + v^2) - "
                         "0.5*space_mean(u) - 0.7*space_mean(v)\";"
                         "v = \"d*laplacian(v) + m*v + u - v*(u^2 + v^2) - 0.5*space_mean(v) + "
                         "0.7*space_mean(u)\"; };",
                         "curve --scan m=-1:1 --with d=0.3:0.7");
    int k = only(&run, "double_hopf");
    assert_close(special_number(&run, k, "normal_form/theta"), 2, 1e-10, 0);
    assert_close(special_number(&run, k, "normal_form/delta"), 4.0 / 3, 1e-10, 0);
    assert_string_equal(case_of(&run, k), "two_stable_cycles");
    release(&run);
}

TEST(the_generic_unfolding_is_not_claimed_where_it_fails)
{
    outcome run = run_ok("configs/two-neurons.cfg", "curve --scan a21=0:3 --with taus=0:10");
    assert_string_equal(case_of(&run, 0), "degenerate");
    assert_string_equal(case_of(&run, 1), ""); /* a 1:1 resonance */
    release(&run);
    run = run_ok("parameters = { a = 0.5; b = -2; }; equations = { x = \"a*x + b*x(t-1) + x^2\"; "
                 "}; equilibrium = { x = 0; };",
                 "curve --scan b=-3:-1 --with a=0:2");
    assert_string_equal(case_of(&run, only(&run, "bogdanov_takens")), "branch_point");
    /* Delta = lambda^2 / 2 - lambda^3 / 6 + ..., so 1 / Delta = 2 / lambda^2 + 2 / (3 lambda) + ...
     */
    assert_close(special_number(&run, 0, "normal_form/a"), 2, 1e-10, 0);
    assert_close(special_number(&run, 0, "normal_form/b"), 4.0 / 3, 1e-10, 0);
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bogdanov_takens_meets_the_reference_from_both_curves),
        cmocka_unit_test(zero_hopf_meets_the_reference_from_both_curves),
        cmocka_unit_test(double_hopf_meets_the_reference),
        cmocka_unit_test(other_kinds_agree_with_their_plain_forms),
        cmocka_unit_test(double_hopf_of_two_modes_has_its_closed_form),
        cmocka_unit_test(the_generic_unfolding_is_not_claimed_where_it_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
