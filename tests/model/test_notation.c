/* Functions, higher derivatives and networks, against the same models written out by hand. */
#include "support/reading.h"

static void assert_means(const char *name, const char *text, const char *written_out)
{
    tc_model *expected = load_model(written_out);
    assert_same_model(read_text(name, text), expected);
    tc_model_free(expected);
}

TEST(an_argument_hides_a_name_of_the_model)
{
    assert_means("m.cfg",
                 "parameters = { k = 2; n = 3; };"
                 "definitions = { hill(u, k) = \"u^n/(k^n + u^n)\"; late(x, X) = \"x(t-1) - X\"; };"
                 "equations = { x = \"hill(x, 5) + late(k*x, k)\"; };",
                 "parameters = { k = 2; n = 3; };"
                 "equations = { x = \"x^n/(5^n + x^n) + k*x(t-1) - k\"; };");
}

TEST(a_third_derivative_gives_three_states)
{
    tc_model *model = load_model("equations = { x''' = \"2*x'' + 3*x'(t-1) + 5*x\"; };"
                                 "equilibrium = { x' = 4; };");
    assert_int_equal(model->states, 3);
    assert_string_equal(model->state_names[2], "x''");
    assert_true(model->guess[1] == 4);
    const double inputs[] = {0, 1, 10, 100, 1000}; /* t, x, x', x'', x'(t-1) */
    assert_true(tape_value(&model->rhs, inputs, 0) == 10);
    assert_true(tape_value(&model->rhs, inputs, 1) == 100);
    assert_true(tape_value(&model->rhs, inputs, 2) == 3205);
    tc_model_free(model);
}

TEST(the_ends_of_a_chain_are_definitions)
{
    const char *ring = "equations = { u1 = \"u3 - u2(t-1)\"; u2 = \"u1 - 2*u3(t-1)\";"
                       "u3 = \"u2 - 3*u1(t-1)\"; };";
    assert_means("m.cfg",
                 "parameters = { N = 3; }; equations = { u[1..N] = \"u[j-1] - j*u[j+1](t-1)\"; };"
                 "definitions = { u[0] = \"u[N]\"; u[N+1] = \"u[1]\"; };",
                 ring);
    assert_means("m.dde",
                 "du[i = 1..N]/dt = u[i-1] - i*u[i+1](t-1)\nu[0] = u[N], u[N+1] = u[1], N = 3",
                 ring);
    assert_means("m.dde", "u[1..2]' = u[j-1] + u[j+1]\nu[0] = 7, u[3] = u[2]",
                 "equations = { u1 = \"7 + u2\"; u2 = \"u1 + u2\"; };");
}

TEST(one_element_takes_the_place_of_that_from_a_range)
{
    assert_means("m.dde", "u[1..3]' = k[j]*u[j-1]\nu[1]' = -u[3]\nk[2] = 5\nk[2..3] = j/2",
                 "parameters = { k2 = 5; k3 = 1.5; };"
                 "equations = { u1 = \"-u3\"; u2 = \"k2*u1\"; u3 = \"k3*u2\"; };");
}

TEST(a_range_gives_each_state_its_history)
{
    tc_model *model = read_text("m.dde", "u[1..2]' = u[j-1]\nu[1..2](t) = j*t\nu[0](t) = u[2](t)");
    assert_true(tape_value(&model->history, (double[]){-3}, 1) == -6);
    tc_model_free(model);
}

TEST(a_sum_couples_all_to_all)
{
    assert_means("m.dde",
                 "N = 2\nw[1..N, 1..N] = j - 3*k\nx[1..N]' = sum(w[j, k]*x[k](t-1), k, 1, N)/N",
                 "parameters = { w1_1 = -2; w1_2 = -5; w2_1 = -1; w2_2 = -4; };"
                 "equations = { x1 = \"-x1(t-1) - 2.5*x2(t-1)\"; x2 = \"-x1(t-1)/2 - 2*x2(t-1)\"; "
                 "};");
}

#define RING                                                                                       \
    "parameters = { N = %d; c = 1; tau = 1; }; definitions = { u[0] = \"u[N]\"; };"                \
    "equations = { u[1..N] = \"-u[j] - 2*c*tanh(u[j-1](t-tau))\"; };"

/* The mode with the factor exp(2 pi i k / N) has lambda + 1 = -2 c exp(-lambda tau - 2 pi i k / N).
 * With c = 0.52, stability is lost first in the mode whose phase is nearest to pi. */
TEST(a_ring_loses_stability_where_its_modes_say)
{
    char text[256];
    snprintf(text, sizeof text, RING, 5);
    outcome run = run_ok(text, "critical --set c=0.52 --scan tau=0:5");
    double omega = sqrt(1.04 * 1.04 - 1);
    assert_close(tc_result_number(run.result, "critical"), (M_PI / 5 - atan(omega)) / omega, 1e-10,
                 0);
    release(&run);
}

TEST(a_size_cannot_be_changed_by_an_option)
{
    const char *commands[] = {"roots --set N=4", "critical --scan N=2:4",
                              "map --x N=2:4:3 --y c=1:2:2"};
    char text[256];
    snprintf(text, sizeof text, RING, 3);
    for (int k = 0; k < COUNT(commands); k++) {
        outcome run = run_command(text, "%s", commands[k]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, "'N' is used in an index");
        release(&run);
    }
}

TEST(mistakes_are_named_on_their_line)
{
    const refusal table[] = {
        {"\nu[1..3]' = u[j-1]", 2, "u[0], which is out of range", "makes a ring"},
        {"N = 2.5\nu[1..N]' = 1", 2, "cannot read the index", "whole number"},
        {"u[1..3]' = u[j/2]", 1, "cannot read the index", "whole number"},
        {"u[3..1]' = 1", 1, "runs backwards", "smaller end"},
        {"u[1..3]' = j\nj = 2", 1, "'j' is an index here", "u[i = 1..N]"},
        {"u[1..3]' = 1\nu[2..4]' = 2", 2, "'u2' is given twice", "line 1"},
        {"u[1..3]' = 1\nu2' = 2", 2, "'u2' is given twice", "line 1"},
        {"u[1..3]' = sum(u[k], 1, 3)", 1, "write a sum as", "sum(u[k], k, 1, N)"},
        {"u[1..3]' = sum(u[j], j, 1, 3)", 1, "in use", "another name"},
        {"x' = f(x)\nf(u, u) = u", 2, "two arguments are named 'u'", "rename"},
        {"x' = f(x, 1)\nf(u) = u", 1, "takes 1 argument", "given 2"},
        {"x' = f(x)\nf(u) = f(u)", 2, "in terms of itself", "circle"}};
    assert_all_refused("m.dde", table, COUNT(table));
}

TEST(what_is_written_out_has_limits)
{
    const refusal table[] = {
        {"u[1..999999, 1..999999]' = 1", 1, "at most 100000 settings", ""},
        {"x' = sum(sum(x, i, 1, 999999), k, 1, 999999)", 1, "limit of 8 MiB", ""},
        {"x''''''''''''''''''''' = 1", 1, "at most the order 20", ""}};
    for (int k = 0; k < COUNT(table); k++)
        assert_refused("m.dde", table[k], TC_TOO_LARGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_argument_hides_a_name_of_the_model),
        cmocka_unit_test(a_third_derivative_gives_three_states),
        cmocka_unit_test(the_ends_of_a_chain_are_definitions),
        cmocka_unit_test(one_element_takes_the_place_of_that_from_a_range),
        cmocka_unit_test(a_range_gives_each_state_its_history),
        cmocka_unit_test(a_sum_couples_all_to_all),
        cmocka_unit_test(a_ring_loses_stability_where_its_modes_say),
        cmocka_unit_test(a_size_cannot_be_changed_by_an_option),
        cmocka_unit_test(mistakes_are_named_on_their_line),
        cmocka_unit_test(what_is_written_out_has_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
