#include "support/support.h"

static const char DECAY[] = "x' = -a*x(t-tau)\na = 1, tau = 1\nx(0) = 1";

/* By the method of steps, x(2) = 1 - 2a + a^2/2. */
TEST(each_run_meets_its_closed_form)
{
    outcome run = run_ok(DECAY, "simulate --compare a=1/2,3 --until 2 --every 1 --format csv");
    for (int k = 0; k < 2; k++) {
        double a = tc_result_number(run.result, "runs/%d/value", k);
        assert_close(a, k ? 3 : 0.5, 0, 0);
        assert_close(tc_result_number(run.result, "runs/%d/states/x/2", k), 1 - 2 * a + a * a / 2,
                     1e-12, 0);
    }
    assert_contains(run.output, "a,t,x\n0.5,0,1\n");
    assert_contains(run.output, "\n3,0,1\n");
    release(&run);
}

TEST(the_runs_share_the_longest_default_end_and_equal_single_runs)
{
    outcome both = run_ok(DECAY, "simulate --compare tau=1.5,0.1");
    outcome single = run_ok(DECAY, "simulate --set tau=1.5");
    assert_close(tc_result_number(both.result, "runs/1/until"),
                 tc_result_number(single.result, "until"), 0, 0);
    assert_close(tc_result_number(both.result, "runs/0/final/x"),
                 tc_result_number(single.result, "final/x"), 0, 0);
    assert_contains(both.output, "With tau = 0.1:");
    release(&both);
    release(&single);
}

TEST(a_run_that_blows_up_does_not_stop_the_others)
{
    outcome run = run_command("x' = a*x^2\na = 1\nx(0) = 1", "simulate --compare a=1,-1 --until 3");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "with a = 1, ");
    assert_contains(tc_result_string(run.result, "runs/0/error"), "blows up");
    assert_close(tc_result_number(run.result, "runs/1/final/x"), 0.25, 1e-7, 0);
    release(&run);
}

TEST(a_bad_list_is_refused)
{
    const char *lists[] = {
        "a", "b=1,2", "a=", "a=1,,2", "tau=1,-1", "a=1,2,3,4,5,6,7,8,9,10,11,12,13"};
    for (size_t k = 0; k < sizeof lists / sizeof *lists; k++) {
        outcome run = run_command(DECAY, "simulate --compare %s", lists[k]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, "--compare");
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_run_meets_its_closed_form),
        cmocka_unit_test(the_runs_share_the_longest_default_end_and_equal_single_runs),
        cmocka_unit_test(a_run_that_blows_up_does_not_stop_the_others),
        cmocka_unit_test(a_bad_list_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
