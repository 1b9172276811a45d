/* Proofs beyond the first simple crossing of a model with discrete delays. */
#include <stdlib.h>

#include "proof/ball_terms.h"
#include "support/support.h"

static double lower_bound(const outcome *run, const char *key)
{
    const char *text = tc_result_string(run->result, "certificate/%s/0", key);
    return text ? strtod(text, NULL) : NAN;
}

/* Every crossing that floating point finds is proved, with its counts and its l1. */
static void check_all_crossings(const char *model, const char *options)
{
    static const char *const keys[] = {"value", "omega", "l1"};
    outcome run = run_ok(model, "critical --certify %s", options);
    size_t count = tc_result_length(run.result, "crossings");
    assert_true(count > 0);
    assert_int_equal(tc_result_length(run.result, "certificate/crossings"), count);
    for (size_t k = 0; k < count; k++) {
        char key[60];
        for (int j = 0; j < 3; j++) {
            snprintf(key, sizeof key, "crossings/%zu/%s", k, keys[j]);
            assert_close(lower_bound(&run, key), tc_result_number(run.result, "%s", key), 1e-9, 0);
        }
        assert_true(tc_result_number(run.result, "certificate/crossings/%zu/unstable_after", k) ==
                    tc_result_number(run.result, "crossings/%zu/unstable_after", k));
    }
    release(&run);
}

TEST(kernels_and_moving_delays_agree_with_floating_point)
{
    static const char *const cases[][2] = {
        {"configs/kinds/gamma-kernel.dde", ""},
        {"configs/kinds/state-dependent.dde", ""},
        {"configs/kinds/maturation.dde", "--scan h=0:1"},
        {"x' = 2*gamma_delay(1/(1 + x^6), 3, k) - x\nk = 1", "--scan k=0.5:9"},
        {"x' = x*(1 - uniform_delay(x(t-0.3)^2, 0, w))\nw = 1", "--scan w=0:6"},
        {"x' = 1 - integral(s^2*exp(-s)*x(t-s)^3, s, 0, b)*3\nb = 1", "--scan b=0.5:3"},
        {"x' = x*(1 - gamma_delay(uniform_delay(x, 0.5, 1), m, 2.5))\nm = 1", "--scan m=0:3"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        check_all_crossings(cases[k][0], cases[k][1]);
}

/* x' = -a times the integral of x(t - s) from 0 to 1 crosses at a = pi^2 / 2, and at the integral
 * of sin(pi s) x(t - s) it does so at a = 2 pi, both with omega = pi. */
TEST(a_kernel_has_the_digits_of_its_closed_form)
{
    static const char *const cases[][2] = {{"1", "4.934802200544679309"},
                                           {"sin(pi*s)", "6.28318530717958647"}};
    for (int k = 0; k < 2; k++) {
        char model[100];
        snprintf(model, sizeof model, "x' = -a*integral(%s*x(t-s), s, 0, 1)\na = 1", cases[k][0]);
        outcome run = run_ok(model, "critical --certify --scan a=1:7");
        assert_contains(tc_result_string(run.result, "certificate/value/0"), cases[k][1]);
        assert_contains(tc_result_string(run.result, "certificate/value/1"), cases[k][1]);
        release(&run);
    }
}

static bool holds(const acb_t ball, double radius, tc_complex value)
{
    tc_interval parts[] = {tc_ball_interval(acb_realref(ball)),
                           tc_ball_interval(acb_imagref(ball))};
    double gaps[2];
    for (int k = 0; k < 2; k++) {
        double part = k ? cimag(value) : creal(value);
        gaps[k] = tc_max(0, tc_max(parts[k].lower - part, part - parts[k].upper));
    }
    return hypot(gaps[0], gaps[1]) <= radius + 1e-13 * (1 + cabs(value));
}

/* The point is a corner of each box, where an enclosure is tightest. */
TEST(wide_balls_hold_the_values_of_the_kernels)
{
    tc_balls balls = {0};
    arb_ptr in = tc_balls_real(&balls, 5);
    acb_ptr out = tc_balls_complex(&balls, 4);
    mag_ptr radius = tc_balls_magnitudes(&balls, 1);
    tc_random random = {3};
    for (int round = 0; round < 2000; round++) {
        const tc_operator *op = round % 2 ? &tc_gamma_kernel : &tc_uniform_kernel;
        double x[5]; /* the operands, their rates, and omega */
        double width = pow(10, tc_random_uniform(&random, -6, 0));
        for (int k = 0; k < 5; k++) {
            x[k] = tc_random_uniform(&random, 0.1, 4) + (k == 1 ? x[0] : 0);
            tc_ball_from_interval(
                in + k, (tc_interval){x[k], x[k] + width * tc_random_uniform(&random, 0, 1)});
        }
        tc_transfer g = op->transfer(x, x + 2, tc_complex_of(0, x[4]));
        op->ball->value(out, in, in + 4, TC_PRECISION);
        op->ball->derivatives(out + 1, out + 2, in, in + 2, in + 4, TC_PRECISION);
        op->ball->disc(out + 3, radius, in, in + 4, TC_LOW_PRECISION);
        assert_true(holds(out, 0, g.value) && holds(out + 1, 0, g.slope) &&
                    holds(out + 2, 0, g.rate));
        assert_true(holds(out + 3, mag_get_d(radius), g.value));
    }
    tc_balls_release(&balls);
}

/* The integral of exp(-3 s - i omega s) from 0 to 2, at frequencies on both sides of the one at
 * which the recurrence for the moments turns round. */
TEST(a_table_holds_the_transform_of_its_density)
{
    tc_model *model = load_model("x' = -integral(exp(-3*s)*x(t-s), s, 0, 2)");
    tc_balls balls = {0};
    tc_ball_system system = tc_ball_system_new(model, &balls);
    tc_ball_tape density = tc_ball_tape_new(&model->term_list[1].density, &balls);
    acb_ptr inputs = tc_balls_complex(&balls, 2 * model->block);
    acb_ptr g = tc_balls_complex(&balls, 1);
    arb_ptr omega = tc_balls_real(&balls, 1);
    arb_set_d(system.operands[1] + 1, 2);
    for (int k = 0; k < 60; k++) {
        tc_complex rate = tc_complex_of(3, k < 2 ? 0 : pow(1.2, k - 10));
        assert_true(
            tc_ball_density_expand(&density, inputs, model->parameters, k % 2, system.operands[1]));
        arb_set_d(omega, cimag(rate));
        tc_ball_term_value(g, model, &system, 1, omega);
        assert_true(holds(g, 0, (1 - cexp(-2 * rate)) / rate));
        assert_true(mag_get_d(arb_radref(acb_realref(g))) < (k % 2 ? 1e-27 : 1e-10));
    }
    tc_balls_release(&balls);
    tc_model_free(model);
}

TEST(the_other_kinds_are_refused_by_name)
{
    static const char *const cases[][2] = {{"neutral", "the neutral term"},
                                           {"algebraic", "the constraint on"},
                                           {"fractional", "a fractional order"},
                                           {"diffusion", "diffusion"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char path[60];
        snprintf(path, sizeof path, "configs/kinds/%s.dde", cases[k][0]);
        outcome run = run_command(path, "critical --certify");
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
}

/* The equilibrium x = a reaches the corner of min at a = 2. */
TEST(a_proof_goes_on_while_it_is_off_the_corner)
{
    static const char model[] =
        "x' = min(x, 2)*(a - abs(x(t-1))) + if(x > 5, sqrt(x - 5), 0)\na = 1";
    outcome run = run_ok(model, "critical --certify --near x=1 --scan a=0.5:1.9");
    assert_close(lower_bound(&run, "value"), TC_PI / 2, 1e-15, 0);
    release(&run);
    run = run_command("x' = a - x - max(x(t-1) - 1, 0)/2\na = 0.5",
                      "critical --certify --scan a=0.5:2");
    assert_true(tc_result_number(run.result, "certificate/proved") == 0);
    assert_close(strtod(tc_result_string(run.result, "certificate/stable_up_to"), NULL), 1, 1e-5,
                 0);
    release(&run);
}

TEST(every_crossing_is_proved_from_an_unstable_start)
{
    check_all_crossings("configs/kundu-maitra.cfg", "--scan tau=3:8");
    check_all_crossings("configs/wright.cfg", "--scan a=2:15");
    check_all_crossings("configs/fikre.cfg", "");
}

/* The predator dies out where 2 exp(-tau / 2) = 1. */
TEST(a_crossing_at_which_a_species_dies_out_is_proved)
{
    outcome run = run_ok("x' = x*(1 - x - y)\ny' = 2*exp(-tau/2)*x(t-tau)*y(t-tau) - y\ntau = 0.1",
                         "critical --certify --scan tau=0:2");
    assert_string_equal(tc_result_string(run.result, "certificate/statement"), "first_steady");
    assert_close(lower_bound(&run, "value"), 2 * log(2), 1e-15, 0);
    release(&run);
}

TEST(a_multiple_crossing_is_proved_by_the_counts_on_its_sides)
{
    outcome run =
        run_ok("x' = -x(t-tau)\ny' = -y(t-tau)\ntau = 1", "critical --certify --scan tau=0:2");
    assert_string_equal(tc_result_string(run.result, "certificate/statement"), "multiple_crossing");
    assert_true(lower_bound(&run, "value") < TC_PI / 2 &&
                lower_bound(&run, "value") > TC_PI / 2 - 1e-9);
    assert_true(tc_result_number(run.result, "certificate/unstable_after") == 4);
    release(&run);
}

static bool is_proved_for_every_delay(const char *model, const char *options)
{
    outcome run = run_ok(model, "critical --certify --scan tau=0:0.1 %s", options);
    bool proved = tc_result_number(run.result, "certificate/every_delay") == 1;
    release(&run);
    return proved;
}

TEST(every_delay_is_proved_only_where_it_holds)
{
    static const char twice[] = "x' = -x - b*x(t-tau) - b*x(t-2*tau)\ntau = 1, b = 0.8";
    assert_true(is_proved_for_every_delay("configs/fikre.cfg", "--set u=0.94"));
    assert_false(is_proved_for_every_delay("configs/fikre.cfg", "--set u=0.933"));
    /* The least of cos(theta) + cos(2 theta) is -9/8. */
    assert_true(is_proved_for_every_delay(twice, "--set b=0.88"));
    assert_false(is_proved_for_every_delay(twice, "--set b=0.9"));
    assert_false(is_proved_for_every_delay("x' = -x - tau*x(t-tau)\ntau = 1", ""));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kernels_and_moving_delays_agree_with_floating_point),
        cmocka_unit_test(a_kernel_has_the_digits_of_its_closed_form),
        cmocka_unit_test(wide_balls_hold_the_values_of_the_kernels),
        cmocka_unit_test(a_table_holds_the_transform_of_its_density),
        cmocka_unit_test(the_other_kinds_are_refused_by_name),
        cmocka_unit_test(a_proof_goes_on_while_it_is_off_the_corner),
        cmocka_unit_test(every_crossing_is_proved_from_an_unstable_start),
        cmocka_unit_test(a_crossing_at_which_a_species_dies_out_is_proved),
        cmocka_unit_test(a_multiple_crossing_is_proved_by_the_counts_on_its_sides),
        cmocka_unit_test(every_delay_is_proved_only_where_it_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
