/* Maps of models whose determinant is split by symmetry, against single runs and closed forms. */
#include "support/cells.h"

typedef enum layout { RING, ONE_WAY_RING, STAR, ALL_TO_ALL, LAYOUTS } layout;

static bool is_linked(layout shape, int n, int i, int j)
{
    bool follows = (i + 1) % n == j;
    switch (shape) {
    case RING:
        return follows || (j + 1) % n == i;
    case ONE_WAY_RING:
        return follows;
    case STAR:
        return (i == 0) != (j == 0);
    default:
        return i != j;
    }
}

/* Equal neurons with the input p. With `adapts`, each has a second state, in other units. */
static void make_network(char *text, tc_random *random, layout shape, int n, bool adapts)
{
    append(text,
           "parameters = { p = 0; b = -0.6; tau = 1; k = %.3f; a = %.3f; };"
           "scan = { parameter = \"tau\"; from = 0; to = 4; }; equations = {",
           tc_random_uniform(random, 0.8, 1.4), tc_random_uniform(random, -0.9, -0.3));
    for (int i = 0; i < n; i++) {
        append(text, "x%d = \"p - k*x%d", i, i);
        append(text, adapts ? " + a*1e-6*y%d" : " + a*tanh(x%d(t-0.3))", i);
        for (int j = 0; j < n; j++)
            if (is_linked(shape, n, i, j))
                append(text, " + b*tanh(x%d(t-tau))", j);
        append(text, adapts ? "\"; y%d = \"1e6*x%d - 0.7*y%d\";" : "\";", i, i, i);
    }
    append(text, "}; equilibrium = { x0 = 0; };");
}

TEST(random_symmetric_networks_agree_with_single_runs)
{
    tc_random random = {1};
    tally t = {0};
    for (int k = 0; k < 2 * LAYOUTS; k++) {
        char model[TEXT_SIZE] = "";
        bool adapts = k >= LAYOUTS;
        make_network(model, &random, (layout)(k % LAYOUTS), adapts ? 3 : 4 + k % 2, adapts);
        compare_all(&t, model, "--x p=0.05:0.4:2 --y b=-1.1:-0.5:2",
                    "--x b=-1.1:-0.3:2 --y tau=0.3:2.9:2");
        compare_map(&t, model, "--x p=0:0.3:2 --y tau=0.7:1.9:2", k % 2 ? "critical" : "l1",
                    "--scan b=-0.13:1.7");
    }
    assert_true(t.fast > t.cells * 9 / 10 && t.values > t.cells / 2 && t.unstable > 0);
}

/* Every difference between the states obeys u' = -b u(t - tau), and their sum is stable for longer.
 * The determinant is far too long to expand whole. */
TEST(a_repeated_block_counts_as_often_as_it_is_repeated)
{
    enum { N = 14 };
    char model[TEXT_SIZE] = "parameters = { b = 1; tau = 1; }; equilibrium = { x0 = 0; };"
                            "scan = { parameter = \"tau\"; from = 0; to = 2; }; equations = {";
    for (int i = 0; i < N; i++) {
        append(model, "x%d = \"-b*sin(x%d(t-tau)) + 0.06*b*(0", i, i);
        for (int j = 0; j < N; j++)
            append(model, " + x%d(t-tau)", j);
        append(model, ")\";");
    }
    append(model, "};");
    outcome critical = run_ok(model, "map --x b=1:3:3");
    outcome count = run_ok(model, "map --x b=1:3:3 --quantity unstable");
    outcome l1 = run_ok(model, "map --x b=1:3:3 --quantity l1");
    for (int k = 0; k < 3; k++) {
        assert_close(tc_result_number(critical.result, "values/%d", k), TC_PI / 2 / (k + 1), 1e-12,
                     0);
        assert_int_equal(tc_result_number(count.result, "values/%d", k), k ? 2 * (N - 1) : 0);
        assert_string_equal(tc_result_string(l1.result, "status/%d", k), "no_l1");
    }
    assert_int_equal(tc_result_number(critical.result, "tuned"), 3);
    assert_int_equal(tc_result_number(count.result, "tuned"), 3);
    release(&critical);
    release(&count);
    release(&l1);
}

/* The two decay rates are equal to the last digit near the base point, and not where s is 3. */
TEST(a_cell_that_lacks_the_symmetry_is_not_given_its_blocks)
{
    static const char model[] =
        "parameters = { s = 0; b = 2; tau = 1; }; equilibrium = { x = 0; y = 0; }; equations = {"
        "x = \"-x - b*tanh(y(t-tau)) - 3*x(t-tau)\";"
        "y = \"-(1 + exp(-6*(s - 3)^2))*y - b*tanh(x(t-tau)) - 3*y(t-tau)\"; };"
        "scan = { parameter = \"tau\"; from = 0; to = 4; };";
    tally t = {0};
    compare_all(&t, model, "--x s=0:3:2 --y b=1:2:2", "--x s=0:3:2 --y tau=0.2:2:2");
    assert_int_equal(t.fast, t.cells / 2);
    compare_map(&t, model, "--x b=1:2:2 --y tau=0.45:0.55:2", "critical", "--scan s=0:6");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_symmetric_networks_agree_with_single_runs),
        cmocka_unit_test(a_repeated_block_counts_as_often_as_it_is_repeated),
        cmocka_unit_test(a_cell_that_lacks_the_symmetry_is_not_given_its_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
