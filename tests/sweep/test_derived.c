/* Derived quantities in maps, batches, simulations and claims, against closed forms. */
#include <stdlib.h>
#include <unistd.h>

#include "support/support.h"

/* The equilibrium is x = log R0, and moves with the delay. There the births equal d x. */
static const char BLOWFLIES[] = "x' = births(t-tau) - d*x\n"
                                "births = p*exp(-m*tau)*x*exp(-x)\n"
                                "R0 = p*exp(-m*tau)/d\n"
                                "recent = uniform_delay(x, 0, 3)\n"
                                "excess = sqrt(R0 - 10), seasonal = x*cos(t)\n"
                                "p = 30, d = 1, m = 0.1, tau = 1\n"
                                "x* = 3";

/* Stability is lost with omega = r. */
static const char LOGISTIC[] = "N' = r*N*(1 - N(t-tau)/K)\nr = 1, K = 100, tau = 1";

static double reproduction_number(double p, double tau)
{
    return p * exp(-0.1 * tau);
}

TEST(a_map_gives_a_state_or_a_definition_at_the_equilibrium)
{
    static const char *const names[] = {"R0", "x", "births", "recent"};
    for (int q = 0; q < 4; q++) {
        outcome run = run_ok(BLOWFLIES, "map --x p=5:25:3 --y tau=0:4:5 --quantity %s", names[q]);
        assert_string_equal(tc_result_string(run.result, "quantity"), names[q]);
        for (int k = 0; k < 15; k++) {
            int i = k / 5;
            double r0 = reproduction_number(5 + 10 * i, k % 5);
            assert_close(tc_result_number(run.result, "values/%d/%d", i, k % 5),
                         q == 0 ? r0 : log(r0), 1e-12, 0);
        }
        release(&run);
    }
}

TEST(a_definition_of_parameters_needs_no_equilibrium)
{
    outcome run = run_ok("x' = a - x(t-1)^2\nb = 2*a\na = 1", "map --x a=-1:1:2 --quantity b");
    assert_contains(run.output, "a,b,status,feasible,switched\n-1,-2,ok,,\n1,2,ok,,\n");
    release(&run);
    run = run_ok(BLOWFLIES, "map --x p=5:25:2 --quantity excess");
    assert_string_equal(tc_result_string(run.result, "status/0"), "undefined");
    assert_string_equal(tc_result_string(run.result, "status/1"), "ok");
    release(&run);
}

TEST(a_map_gives_the_frequency_and_the_period)
{
    outcome omega = run_ok(LOGISTIC, "map --x r=1:3:3 --quantity omega");
    outcome period = run_ok(LOGISTIC, "map --x r=1:3:3 --quantity period");
    for (int k = 0; k < 3; k++) {
        assert_close(tc_result_number(omega.result, "values/%d", k), k + 1, 1e-12, 0);
        assert_close(tc_result_number(period.result, "values/%d", k), 2 * TC_PI / (k + 1), 1e-12,
                     0);
    }
    release(&omega);
    release(&period);
    outcome own = run_ok("x' = -a*x(t-1)\nomega = 7*a\na = 1", "map --x a=2:2:1 --quantity omega");
    assert_true(tc_result_number(own.result, "values/0") == 14);
    release(&own);
}

static outcome run_batch(const char *model, const char *table, const char *options)
{
    char path[] = "/tmp/taucrit-table-XXXXXX";
    int file = mkstemp(path);
    assert_int_equal(write(file, table, strlen(table)), strlen(table));
    close(file);
    outcome run = run_command(model, "batch --sets %s %s", path, options);
    unlink(path);
    return run;
}

TEST(a_batch_has_a_column_for_each_at_the_rows_own_delay)
{
    outcome run = run_batch(BLOWFLIES, "p,tau\n40,0.1\nNA,1\n50,5\n",
                            "--quantity R0,omega,x --quantity period,unstable,R0");
    assert_int_equal(run.status, TC_OK);
    assert_contains(run.output, "criticality,R0,x,period,unstable,status,feasible,switched\n");
    for (int row = 0; row < 3; row += 2) {
        double r0 = row ? reproduction_number(50, 5) : reproduction_number(40, 0.1);
        assert_close(tc_result_number(run.result, "rows/%d/R0", row), r0, 1e-14, 0);
        assert_close(tc_result_number(run.result, "rows/%d/x", row), log(r0), 1e-12, 0);
        assert_close(tc_result_number(run.result, "rows/%d/period", row) *
                         tc_result_number(run.result, "rows/%d/omega", row),
                     2 * TC_PI, 1e-14, 0);
        assert_true((tc_result_number(run.result, "rows/%d/unstable", row) > 0) == (row > 0));
    }
    assert_true(isnan(tc_result_number(run.result, "rows/1/R0")));
    release(&run);
}

/* From the history 1 and the start 2, x = 2 - t up to t = 1. */
TEST(a_definition_among_the_series_gets_a_column)
{
    const char *model = "x' = -x(t-1)\ngain = x*t + x(t-0.25)\nx(0) = 1\ninitial x = 2";
    const char *command = "simulate --until 1 --every 0.1 --series x,gain,2*x,gain --format";
    outcome run = run_ok(model, "%s csv", command);
    assert_contains(run.output, "t,x,gain\n0,2,1\n");
    release(&run);
    run = run_ok(model, "%s json", command);
    for (int k = 0; k <= 10; k++) {
        double t = k / 10.0;
        assert_close(tc_result_number(run.result, "definitions/gain/%d", k),
                     (2 - t) * t + (t < 0.25 ? 1 : 2.25 - t), 1e-12, 0);
    }
    release(&run);
}

static void assert_refused(outcome run, const char *part)
{
    assert_int_equal(run.status, TC_BAD_INPUT);
    assert_contains(run.error.message, part);
    release(&run);
}

TEST(what_has_no_value_is_refused)
{
    assert_refused(run_command(BLOWFLIES, "map --x p=5:6:2 --quantity seasonal"), "depends on t");
    assert_refused(run_command(BLOWFLIES, "map --x p=5:6:2 --quantity birth"), "'births'");
    assert_refused(
        run_batch("x' = -a*x(t-tau)\nstatus = 2*a\na = 1, tau = 1", "a\n1\n", "--quantity status"),
        "another result of that name");
    assert_refused(run_batch("u[1..N]' = -a*u[j](t-tau)\nN = 2, a = 1, tau = 1", "a,N\n1,3\n", ""),
                   "cannot set N");
}

/* R0 = 27.1451, and x = 3.30120. */
TEST(a_claim_may_be_about_a_definition)
{
    static const char *const claims[][2] = {
        {"R0=27.145", "confirmed"},       {"R_0=27.2", "refuted"},       {"R0>1", "confirmed"},
        {"R0[tau=0,p=2]=2", "confirmed"}, {"births=3.301", "confirmed"}, {"births=3.31", "refuted"},
        {"excess[p=2]=1", "inconclusive"}};
    for (size_t k = 0; k < sizeof claims / sizeof *claims; k++) {
        outcome run = run_command(BLOWFLIES, "verify --claim %s", claims[k][0]);
        assert_string_equal(tc_result_string(run.result, "claims/0/verdict"), claims[k][1]);
        release(&run);
    }
}

TEST(a_wrong_definition_is_not_blamed_for_a_later_step)
{
    outcome run = run_command(BLOWFLIES, "verify --claim R0=2.5 --claim omega=9.5");
    assert_string_equal(tc_result_string(run.result, "claims/0/verdict"), "refuted");
    assert_null(strstr(tc_result_string(run.result, "claims/1/reason"), "wrong step"));
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_gives_a_state_or_a_definition_at_the_equilibrium),
        cmocka_unit_test(a_definition_of_parameters_needs_no_equilibrium),
        cmocka_unit_test(a_map_gives_the_frequency_and_the_period),
        cmocka_unit_test(a_batch_has_a_column_for_each_at_the_rows_own_delay),
        cmocka_unit_test(a_definition_among_the_series_gets_a_column),
        cmocka_unit_test(what_has_no_value_is_refused),
        cmocka_unit_test(a_claim_may_be_about_a_definition),
        cmocka_unit_test(a_wrong_definition_is_not_blamed_for_a_later_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
