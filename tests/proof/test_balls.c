/* Operators and tapes on balls, linear solves, and rounded bounds. */
#include "base/dense.h"
#include "model/expression/expression.h"
#include "proof/ball.h"
#include "proof/regularity.h"
#include "support/support.h"

static tc_enclosure enclose(const char *text)
{
    tc_balls balls = {0};
    arb_ptr ball = tc_balls_real(&balls, 1);
    tc_ball_from_text(ball, text, &balls);
    tc_enclosure enclosure = tc_ball_enclosure(ball, 5);
    tc_balls_release(&balls);
    return enclosure;
}

static void check_against_libm(const char *text)
{
    tc_error error;
    double value = 0;
    tc_enclosure enclosure = enclose(text);
    assert_int_equal(enclosure.known, tc_constant_value(text, &value, &error) == TC_OK);
    if (enclosure.known) {
        assert_close(enclosure.lower, value, 2e-15, 0);
        assert_close(enclosure.upper, value, 2e-15, 0);
    }
}

TEST(every_operation_agrees_with_libm)
{
#define TWO_CALLS(op, function) #function "(0.3)", #function "(1.3)",
    const char *texts[] = {"pi/7 - 2", "-0.3^3",   "1.5^2.5",
                           "0^0.5",    "(-2)^0.5", TC_FUNCTION_LIST(TWO_CALLS)};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        check_against_libm(texts[k]);
}

static tc_complex middle_of(const acb_t ball)
{
    return tc_complex_of(tc_interval_middle(tc_ball_interval(acb_realref(ball))),
                         tc_interval_middle(tc_ball_interval(acb_imagref(ball))));
}

/* Only the directions, which follow block 0, are complex. */
static void compare_tapes(const tc_model *model, const tc_tape *tape, tc_random *random)
{
    tc_balls balls = {0};
    int count = 4 * model->block;
    acb_ptr ball_inputs = tc_balls_complex(&balls, count);
    tc_complex *inputs = TC_NEW(&balls.arena, tc_complex, count);
    tc_complex *registers = TC_NEW(&balls.arena, tc_complex, tape->length);
    double *sizes = TC_NEW(&balls.arena, double, tape->length);
    for (int k = 0; k < count; k++) {
        double real = tc_random_uniform(random, 0.2, 0.8);
        inputs[k] = tc_complex_of(real, k < model->block ? 0 : tc_random_uniform(random, -1, 1));
        acb_set_d_d(ball_inputs + k, creal(inputs[k]), cimag(inputs[k]));
    }
    tc_ball_tape run = tc_ball_tape_new(tape, &balls);
    assert_true(tc_ball_tape_run(&run, ball_inputs));
    tc_tape_run_complex(tape, inputs, NULL, registers, sizes);
    for (int k = 0; k < tape->output_count; k++) {
        tc_complex expected = middle_of(tc_ball_tape_output(&run, k));
        assert_close(cabs(registers[tape->outputs[k]] - expected), 0, 0, 1e-12 * cabs(expected));
    }
    tc_balls_release(&balls);
}

TEST(derivatives_agree_with_the_floating_point_tape)
{
    tc_model *model = load_model("parameters = { a = 1; tau = 1; }; equations = {"
                                 "x = \"a*x(t-tau)/(1 + y^2.5) - x^3*tanh(y(t-2*tau))\";"
                                 "y = \"exp(-a*x)*sqrt(y) + x^y - log(x)*sin(pi*y)\"; };");
    const tc_tape *tapes[] = {&model->jacobian, &model->variation, &model->second, &model->third};
    tc_random random = {3};
    for (int round = 0; round < 40; round++)
        compare_tapes(model, tapes[round % 4], &random);
    tc_model_free(model);
}

TEST(a_delay_in_balls_agrees_with_floating_point)
{
    const tc_ball_operator *op = tc_discrete_delay.ball;
    tc_balls balls = {0};
    arb_ptr in = tc_balls_real(&balls, 3);
    acb_ptr out = tc_balls_complex(&balls, 3);
    mag_ptr radius = tc_balls_magnitudes(&balls, 1);
    tc_random random = {5};
    for (int round = 0; round < 200; round++) {
        double x[3]; /* the delay, its rate, and omega */
        for (int k = 0; k < 3; k++)
            arb_set_d(in + k, x[k] = tc_random_uniform(&random, k ? -3 : 0, 3));
        tc_transfer g = tc_discrete_delay.transfer(x, x + 1, tc_complex_of(0, x[2]));
        op->value(out, in, in + 2, TC_PRECISION);
        op->derivatives(out + 1, out + 2, in, in + 1, in + 2, TC_PRECISION);
        const tc_complex expected[] = {g.value, g.slope, g.rate};
        for (int k = 0; k < 3; k++)
            assert_close(cabs(middle_of(out + k) - expected[k]), 0, 0, 1e-13);

        /* The point is now a corner of the box, where the disc is tightest. */
        double width = tc_random_uniform(&random, 0, 1);
        tc_ball_from_interval(in, (tc_interval){x[0], x[0] + width / 4});
        tc_ball_from_interval(in + 2, (tc_interval){x[2], x[2] + width});
        op->disc(out, radius, in, in + 2, TC_LOW_PRECISION);
        assert_true(cabs(g.value - middle_of(out)) <= mag_get_d(radius));
    }
    tc_balls_release(&balls);
}

TEST(a_pole_is_never_hidden)
{
    const char *texts[] = {"sin(1/(0.1 - 1/10))", "atan(log(0))", "tanh(tan(pi/2))",
                           "sin(0)*(1/sin(pi))", "1 +"};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        assert_false(enclose(texts[k]).known);
}

TEST(bounds_are_rounded_outward)
{
    tc_enclosure e = enclose("-2/3");
    assert_string_equal(e.lower_text, "-0.66667");
    assert_string_equal(e.upper_text, "-0.66666");
    e = enclose("0.1");
    assert_true(e.upper == 0.1 && e.lower == nextafter(0.1, 0));
    e = enclose("1e-200*1e-200");
    assert_true(e.lower == 0 && e.upper > 0);
}

enum { N = 4 };

/* A member of a ball of matrices, with every entry at an end: the worst cases are among these. */
static void check_corner(tc_regularity *m, acb_srcptr b, acb_srcptr x, tc_random *random)
{
    double corner[N * N];
    double solution[N];
    int pivots[N];
    for (int k = 0; k < N * N; k++) {
        tc_interval ends = tc_ball_interval(acb_realref(m->matrix + k));
        corner[k] = tc_random_uniform(random, 0, 1) < 0.5 ? ends.lower : ends.upper;
    }
    for (int i = 0; i < N; i++)
        solution[i] = tc_ball_interval(acb_realref(b + i)).lower;
    assert_true(tc_lu_factor(N, corner, pivots) > 0);
    tc_lu_solve(N, corner, pivots, solution);
    for (int i = 0; i < N; i++) {
        tc_interval bounds = tc_ball_interval(acb_realref(x + i));
        assert_true(bounds.lower <= solution[i] && solution[i] <= bounds.upper);
    }
}

TEST(a_solve_holds_every_solution)
{
    tc_balls balls = {0};
    tc_regularity m = tc_regularity_new(N, &balls);
    acb_ptr b = tc_balls_complex(&balls, N);
    acb_ptr x = tc_balls_complex(&balls, N);
    tc_random random = {1};
    int regular = 0;
    for (int round = 0; round < 200; round++) {
        for (int k = 0; k < N * N; k++) {
            int decades = 10 * (k % N - k / N);
            acb_set_d(m.matrix + k, tc_random_uniform(&random, -1, 1) * pow(10, decades));
            mag_set_d(arb_radref(acb_realref(m.matrix + k)), 0.01 * pow(10, decades));
        }
        for (int i = 0; i < N; i++)
            acb_set_d(b + i, pow(1e10, i));
        if (!tc_regularity_prepare(&m))
            continue;
        regular++;
        tc_regularity_solve(&m, b, x);
        for (int corner = 0; corner < 30; corner++)
            check_corner(&m, b, x, &random);
    }
    assert_true(regular > 100);
    tc_balls_release(&balls);
}

TEST(a_ball_with_a_singular_member_is_refused)
{
    tc_balls balls = {0};
    tc_regularity m = tc_regularity_new(2, &balls);
    for (int k = 0; k < 4; k++)
        acb_one(m.matrix + k);
    assert_false(tc_regularity_prepare(&m));
    tc_ball_from_interval(acb_realref(m.matrix), (tc_interval){1, 1.5});
    assert_false(tc_regularity_start(&m, TC_PRECISION) && tc_regularity_factor(&m));
    tc_ball_from_interval(acb_realref(m.matrix), (tc_interval){1.01, 1.5});
    assert_true(tc_regularity_start(&m, TC_PRECISION) && tc_regularity_factor(&m));
    tc_balls_release(&balls);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_operation_agrees_with_libm),
        cmocka_unit_test(derivatives_agree_with_the_floating_point_tape),
        cmocka_unit_test(a_delay_in_balls_agrees_with_floating_point),
        cmocka_unit_test(a_pole_is_never_hidden),
        cmocka_unit_test(bounds_are_rounded_outward),
        cmocka_unit_test(a_solve_holds_every_solution),
        cmocka_unit_test(a_ball_with_a_singular_member_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
