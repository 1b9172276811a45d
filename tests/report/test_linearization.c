/* How `linearize` shows the term of a kernel. */
#include "support/reading.h"

static const char MIXED[] =
    "parameters = { a = 0.5; }; equilibrium = { x = 1; };"
    "equations = { x = \"3*x*(1 - uniform_delay(x, a, 4*a)) + (1 - x(t-7))/4\"; };";

TEST(a_kernel_has_its_operands_and_no_delay)
{
    outcome run = run_ok(MIXED, "linearize --format json");
    assert_true(isnan(tc_result_number(run.result, "delays/1")));
    assert_string_equal(tc_result_string(run.result, "terms/1/operator"), "uniform_delay");
    assert_true(tc_result_number(run.result, "terms/1/operands/0") == 0.5);
    assert_true(tc_result_number(run.result, "terms/1/operands/1") == 2);
    assert_true(tc_result_number(run.result, "matrices/1/0/0") == -3);
    assert_true(tc_result_number(run.result, "delays/2") == 7);
    release(&run);
    run = run_ok(MIXED, "linearize --format csv");
    assert_contains(run.output, "matrix,delay,row,x,operator,operand1,operand2\n");
    assert_contains(run.output, "\n2,,x,-3,uniform_delay,0.5,2\n3,7,x,-0.25,delay,7,\n");
    release(&run);
    run = run_ok(MIXED, "linearize");
    assert_contains(run.output, "M2, under uniform_delay with 0.5, 2, as in");
    assert_contains(run.output, "M3, at the delay 7, as in x(t-7)");
    release(&run);
}

TEST(the_rows_of_a_discrete_model_end_with_the_matrix)
{
    outcome run = run_ok("equations = { x = \"-x - x(t-2)/2\"; };", "linearize --format csv");
    assert_string_equal(run.output, "matrix,delay,row,x\n1,0,x,-1\n2,2,x,-0.5\n");
    release(&run);
}

TEST(an_ode_file_names_a_kernel_in_any_case)
{
    tc_model *model = read_text("window.ode", "x'=-Uniform_Delay(X,0,2)\n");
    assert_ptr_equal(model->term_list[1].op, &tc_uniform_kernel);
    tc_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_kernel_has_its_operands_and_no_delay),
        cmocka_unit_test(the_rows_of_a_discrete_model_end_with_the_matrix),
        cmocka_unit_test(an_ode_file_names_a_kernel_in_any_case),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
