#include "support/support.h"

static double entry(const outcome *run, const char *parameter, const char *key)
{
    for (size_t k = 0; k < tc_result_length(run->result, "sensitivity"); k++)
        if (strcmp(tc_result_string(run->result, "sensitivity/%zu/parameter", k), parameter) == 0)
            return tc_result_number(run->result, "sensitivity/%zu/%s", k, key);
    fail_msg("%s is not listed", parameter);
    return NAN;
}

/* tau = pi / (2 r), whatever K is. */
TEST(hutchinson_has_a_closed_form)
{
    outcome run = run_ok("parameters = { K = 50; r = 0.8; tau = 1; }; equilibrium = { x = 50; };"
                         "equations = { x = \"r*x*(1 - x(t-tau)/K)\"; };",
                         "critical --sensitivity");
    assert_string_equal(tc_result_string(run.result, "sensitivity/0/parameter"), "r");
    assert_close(entry(&run, "r", "derivative"), -TC_PI / (2 * 0.64), 1e-13, 0);
    assert_close(entry(&run, "r", "elasticity"), -1, 1e-13, 0);
    assert_close(entry(&run, "K", "elasticity"), 0, 0, 1e-13);
    assert_contains(run.output, "elasticity");
    release(&run);
}

static double critical_at(const char *model, const char *parameter, double value)
{
    outcome run = run_ok(model, "critical --set %s=%.17g", parameter, value);
    double critical = tc_result_number(run.result, "critical");
    release(&run);
    return critical;
}

TEST(derivatives_agree_with_differences_and_are_ranked)
{
    static const char *const models[] = {"configs/aly-elettreby.cfg", "configs/kundu-maitra.cfg",
                                         "configs/two-neurons.cfg", "configs/mackey-glass.cfg"};
    for (size_t m = 0; m < sizeof models / sizeof *models; m++) {
        outcome run = run_ok(models[m], "critical --sensitivity");
        double previous = INFINITY;
        assert_int_equal(tc_result_length(run.result, "sensitivity"), run.model->parameters - 1);
        for (int k = 0; k + 1 < run.model->parameters; k++) {
            const char *name = tc_result_string(run.result, "sensitivity/%d/parameter", k);
            double value = entry(&run, name, "value");
            double change = critical_at(models[m], name, value * (1 + 1e-5)) -
                            critical_at(models[m], name, value * (1 - 1e-5));
            double elasticity = entry(&run, name, "elasticity");
            assert_close(elasticity, change / 2e-5 / tc_result_number(run.result, "critical"), 1e-6,
                         1e-8);
            assert_true(fabs(elasticity) <= previous);
            previous = fabs(elasticity);
        }
        release(&run);
    }
}

/* The infection invades at beta = g d / s; an inflow e of the infected leaves no threshold. */
TEST(a_steady_crossing_has_derivatives_unless_it_breaks_up)
{
    outcome run = run_ok("parameters = { beta = 0.1; s = 2; d = 0.5; g = 3; e = 0; tau = 1; };"
                         "equations = { S = \"s - d*S - beta*S*I\";"
                         "I = \"beta*S(t-tau)*I(t-tau) - g*I + e\"; };"
                         "equilibrium = { S = 4; I = 0; };",
                         "critical --scan beta=0:2 --sensitivity");
    assert_close(entry(&run, "s", "derivative"), -0.375, 1e-10, 0);
    assert_close(entry(&run, "d", "elasticity"), 1, 1e-10, 0);
    assert_close(entry(&run, "g", "elasticity"), 1, 1e-10, 0);
    assert_close(entry(&run, "tau", "derivative"), 0, 0, 1e-10);
    assert_true(isnan(entry(&run, "e", "derivative")));
    assert_true(has_note(&run, "no derivative in e"));
    release(&run);
}

/* The rest state at c loses stability at a = d, in a pitchfork that any bias e breaks up. */
TEST(a_bias_at_a_pitchfork_has_no_derivative)
{
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok("parameters = { a = 0.1; d = 1.7; c = 0; e = 0; tau = 0.3; };"
                             "equations = { x = \"a*tanh(x(t-tau) - c) - d*(x - c) + e\"; };"
                             "equilibrium = { x = 0; };",
                             "critical --scan a=0:3 --sensitivity --set c=%g", 3.3 * k);
        assert_close(entry(&run, "d", "derivative"), 1, 1e-9, 0);
        assert_close(entry(&run, "c", "derivative"), 0, 0, 1e-8);
        assert_close(entry(&run, "tau", "derivative"), 0, 0, 0);
        assert_true(isnan(entry(&run, "e", "derivative")));
        release(&run);
    }
}

TEST(notes_say_why_there_are_none)
{
    outcome run = run_ok("configs/fikre.cfg", "critical --set u=1 --sensitivity");
    assert_true(has_note(&run, "no sensitivities"));
    assert_int_equal(tc_result_length(run.result, "sensitivity"), 0);
    release(&run);
    run = run_ok("parameters = { a = 1; b = 1; tau = 1; }; equilibrium = { x = 0; y = 0; };"
                 "equations = { x = \"-a*x(t-tau)\"; y = \"-b*y(t-tau)\"; };",
                 "critical --sensitivity");
    assert_true(has_note(&run, "several roots cross at once"));
    assert_true(isnan(entry(&run, "a", "derivative")));
    release(&run);
}

/* The rate of a kernel is expanded on the panels of the kernel itself, which must come first. */
TEST(a_kernel_that_moves_with_the_scan_has_the_slopes_of_differences)
{
    static const char model[] = "configs/kinds/maturation.dde";
    outcome run = run_ok(model, "critical --sensitivity");
    for (int k = 0; k < 3; k++) {
        const char *name = tc_result_string(run.result, "sensitivity/%d/parameter", k);
        double value = tc_result_number(run.result, "sensitivity/%d/value", k);
        double difference = 0;
        for (int side = -1; side <= 1; side += 2) {
            outcome moved = run_ok(model, "critical --set %s=%.17g", name, value + side * 1e-6);
            difference += side * tc_result_number(moved.result, "critical") / 2e-6;
            release(&moved);
        }
        assert_close(tc_result_number(run.result, "sensitivity/%d/derivative", k), difference, 1e-6,
                     0);
    }
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_kernel_that_moves_with_the_scan_has_the_slopes_of_differences),
        cmocka_unit_test(hutchinson_has_a_closed_form),
        cmocka_unit_test(derivatives_agree_with_differences_and_are_ranked),
        cmocka_unit_test(a_steady_crossing_has_derivatives_unless_it_breaks_up),
        cmocka_unit_test(a_bias_at_a_pitchfork_has_no_derivative),
        cmocka_unit_test(notes_say_why_there_are_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
