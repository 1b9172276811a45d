/* The vector kernels of the fast path against the scalar code that they mirror. */
#include <lapacke.h>

#include "base/random.h"
#include "support/support.h"
#include "sweep/fast/lanes.h"

enum { ORDER = 5, WIDTH = ORDER + 1 };

/* The differences x - y cancel in some lanes, so that a size can far exceed its value. */
static const char EVERY_OPERATION[] =
    "parameters = { a = 1; n = 2; }; equations = {"
    "x = \"(x - y)^3 + a*(x - y)^2/(1 + y) - x^n + pi*exp(x - y) + log(x + y) + sqrt(x)\";"
    "y = \"sin(x - y) + cos(x + y)*tan(x - y) + sinh(x - y)*cosh(x) - tanh(x - y) + erf(x - y)\";"
    "z = \"asin(x - y) + acos(x - 1) + atan(x - y) + asinh(x - y) + acosh(2 + z) + atanh(x - y)\";"
    "};";

static void compare_lane(const tc_lane_tape *run, const tc_lanes *inputs, int count, int lane)
{
    const tc_tape *tape = run->tape;
    tc_arena arena = {0};
    double *point = TC_NEW(&arena, double, count);
    double *registers = TC_NEW(&arena, double, tape->length);
    double *sizes = TC_NEW(&arena, double, tape->length);
    for (int k = 0; k < count; k++)
        point[k] = inputs[k].at[lane];
    tc_tape_run(tape, point, registers);
    tc_tape_sizes(tape, registers, sizes);
    for (int k = 0; k < tape->output_count; k++) {
        assert_close(tc_lane_output(run, k)->at[lane], registers[tape->outputs[k]], 0, 0);
        assert_close(tc_lane_size(run, k)->at[lane], sizes[tape->outputs[k]], 0, 0);
    }
    for (int k = 1; k < tape->length; k++)
        assert_close(run->sizes[k].at[lane], sizes[k], 0, 0);
    tc_arena_release(&arena);
}

TEST(each_lane_has_the_values_and_sizes_of_the_scalar_interpreter)
{
    tc_arena arena = {0};
    tc_random random = {1};
    tc_model *model = load_model(EVERY_OPERATION);
    tc_lanes *inputs = tc_lanes_new(model->block, &arena);
    for (int k = 0; k < model->block; k++)
        for (int l = 0; l < TC_LANES; l++)
            inputs[k].at[l] = 0.5 + tc_random_uniform(&random, 0, 0.4) * pow(0.1, l % 20);
    inputs[tc_model_parameter(model, "n", NULL)].at[0] = 0;
    tc_lane_tape run = tc_lane_tape_new(&model->jacobian, &arena);
    tc_lane_tape_run(&run, 1, inputs);
    tc_lane_tape_measure(&run, model->jacobian.output_count);
    for (int l = 0; l < TC_LANES; l++)
        compare_lane(&run, inputs, model->block, l);
    tc_arena_release(&arena);
    tc_model_free(model);
}

TEST(each_lane_is_solved_as_by_lapack)
{
    tc_random random = {2};
    tc_lanes rows[ORDER * WIDTH];
    double systems[TC_LANES][WIDTH][ORDER]; /* by columns */
    for (int l = 0; l < TC_LANES; l++)
        for (int i = 0; i < ORDER; i++)
            for (int j = 0; j < WIDTH; j++) /* a zero on the diagonal calls for pivoting */
                rows[i * WIDTH + j].at[l] = systems[l][j][i] =
                    i == j && l % 2 ? 0 : tc_random_uniform(&random, -1, 1);
    tc_lanes_solve(ORDER, WIDTH, rows);
    for (int l = 0; l < TC_LANES; l++) {
        int pivots[ORDER];
        double *x = systems[l][ORDER];
        assert_int_equal(LAPACKE_dgesv(LAPACK_COL_MAJOR, ORDER, 1, (double *)systems[l], ORDER,
                                       pivots, x, ORDER),
                         0);
        for (int i = 0; i < ORDER; i++)
            assert_close(rows[i * WIDTH + ORDER].at[l], x[i], 1e-10, 1e-12);
    }
}

TEST(a_rotation_has_the_cosine_and_sine_of_the_c_library)
{
    tc_random random = {3};
    for (int decade = -3; decade <= 6; decade++) {
        tc_lanes angle;
        tc_complex_lanes z;
        for (int l = 0; l < TC_LANES; l++)
            angle.at[l] = tc_random_uniform(&random, -4, 4) * pow(10, decade);
        tc_lanes_rotation(&angle, &z);
        for (int l = 0; l < TC_LANES; l++) {
            double error = 8 * DBL_EPSILON * (1 + fabs(angle.at[l]));
            assert_close(z.re.at[l], cos(angle.at[l]), 0, error);
            assert_close(z.im.at[l], sin(angle.at[l]), 0, error);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_lane_has_the_values_and_sizes_of_the_scalar_interpreter),
        cmocka_unit_test(each_lane_is_solved_as_by_lapack),
        cmocka_unit_test(a_rotation_has_the_cosine_and_sine_of_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
