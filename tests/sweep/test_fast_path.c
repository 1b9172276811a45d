/* Maps and batches of models that the fast path could get wrong, against closed forms. */
#include <stdlib.h>
#include <unistd.h>

#include "support/support.h"

/* At x = 1, lambda^2 tau = -r (1 - exp(-lambda tau)). That has the root i pi / tau where
 * r tau = pi^2 / 2. A discrete delay would give pi / 2. */
static const char WINDOW[] = "parameters = { r = 1; tau = 1; }; equilibrium = { x = 1; };"
                             "equations = { x = \"r*x*(1 - uniform_delay(x, 0, tau))\"; };"
                             "scan = { parameter = \"tau\"; from = 0; to = 10; };";
static const double CRITICAL = TC_PI * TC_PI / 2;

TEST(a_map_does_not_take_a_kernel_for_a_discrete_delay)
{
    outcome run = run_ok(WINDOW, "map --x r=1:3:3");
    for (int k = 0; k < 3; k++)
        assert_close(tc_result_number(run.result, "values/%d", k), CRITICAL / (k + 1), 1e-9, 0);
    assert_int_equal(tc_result_number(run.result, "tuned"), 0);
    release(&run);
    run = run_ok(WINDOW, "map --x tau=4.9:5:2 --quantity unstable");
    assert_int_equal(tc_result_number(run.result, "values/0"), 0);
    assert_int_equal(tc_result_number(run.result, "values/1"), 2);
    release(&run);
}

TEST(a_batch_does_not_take_a_kernel_for_a_discrete_delay)
{
    char path[] = "/tmp/taucrit-table-XXXXXX";
    FILE *table = fdopen(mkstemp(path), "w");
    assert_non_null(table);
    fputs("r\n1\n2\n", table);
    fclose(table);
    outcome run = run_ok(WINDOW, "batch --sets %s", path);
    unlink(path);
    for (int k = 0; k < 2; k++) {
        assert_close(tc_result_number(run.result, "rows/%d/critical", k), CRITICAL / (k + 1), 1e-9,
                     0);
        assert_close(tc_result_number(run.result, "rows/%d/omega", k), 2 * (k + 1) / TC_PI, 1e-9,
                     0);
    }
    release(&run);
}

/* With y = x / K, the equilibrium is y = log(p), and y' = -y(t - tau) p loses it at pi / (2 p). */
TEST(the_unit_of_a_state_does_not_change_a_map)
{
    static const char model[] = "parameters = { p = 2; K = 1e%d; tau = 1; };"
                                "equilibrium = { x = 0.7e%d; };"
                                "equations = { x = \"K*(p - exp(x(t-tau)/K))\"; };"
                                "scan = { parameter = \"tau\"; from = 0; to = 10; };";
    for (int power = 0; power >= -200; power -= 50) {
        char text[2 * sizeof model];
        snprintf(text, sizeof text, model, power, power);
        outcome run = run_ok(text, "map --x p=2:5:4");
        for (int k = 0; k < 4; k++)
            assert_close(tc_result_number(run.result, "values/%d", k), TC_PI / (2 * (k + 2)), 1e-9,
                         0);
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_does_not_take_a_kernel_for_a_discrete_delay),
        cmocka_unit_test(a_batch_does_not_take_a_kernel_for_a_discrete_delay),
        cmocka_unit_test(the_unit_of_a_state_does_not_change_a_map),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
