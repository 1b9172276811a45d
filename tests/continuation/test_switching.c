/* branch --switch. */
#include "support/special.h"

static int branches(const outcome *run)
{
    return (int)tc_result_length(run->result, "branches");
}

TEST(the_arms_of_a_pitchfork_meet_the_reference)
{
    outcome run = run_ok("configs/two-neurons.cfg", "branch --scan a21=0:3 --switch");
    assert_int_equal(branches(&run), 2);
    assert_kinds(&run, "hopf branch_point hopf branch_point hopf");
    for (int k = 2; k <= 4; k += 2) {
        assert_close(special_number(&run, k, "parameters/a21"), 2.32818356594, 1e-11, 0);
        assert_close(special_number(&run, k, "omega"), 0.230219862413, 1e-10, 0);
    }
    assert_close(fabs(point_number(&run, -1, "equilibrium/x1")), 0.682250079544, 1e-11, 0);
    assert_close(fabs(point_number(&run, -1, "equilibrium/x2")), 1.6896708651, 1e-10, 0);
    release(&run);
}

/* Two competitors have four equilibria, which meet in four transcritical points. */
TEST(every_connected_branch_comes_once_in_any_units)
{
    for (int power = -6; power <= 6; power += 6) {
        outcome run =
            run_ok("parameters = { r = -1; K = 1; }; equilibrium = { x = 0; y = 0; }; equations = {"
                   "x = \"x*(r - x(t-0.1)/K - 0.5*y/K)\"; y = \"y*(2 - r - y/K - 0.5*x/K)\"; };",
                   "branch --scan r=-1:3 --switch --set K=1e%d", power);
        assert_int_equal(branches(&run), 4);
        int last = 0;
        int found[7] = {0};
        assert_int_equal(count_kind(&run, "branch_point", &last), 8);
        for (int k = 0; k <= last; k++) {
            double thirds = 3 * special_number(&run, k, "parameters/r");
            assert_close(thirds, round(thirds), 0, 1e-9);
            found[lround(thirds)]++;
        }
        assert_memory_equal(found, ((int[]){2, 0, 2, 0, 2, 0, 2}), sizeof found);
        release(&run);
    }
}

TEST(an_absent_species_is_exactly_zero_on_its_branch)
{
    outcome run = run_ok("configs/aly-elettreby.cfg", "branch --scan alpha=0.1:1.5 --switch");
    assert_int_equal(branches(&run), 2);
    for (int k = 0; k < point_count(&run); k++)
        if (point_number(&run, k, "branch") == 2)
            assert_true(point_number(&run, k, "equilibrium/N1") == 0 &&
                        point_number(&run, k, "feasible") == 1);
    release(&run);
}

/* The circle a^2 + x^2 = 1 crosses x = 0 twice. */
TEST(a_loop_is_followed_once_with_every_kind_of_equation)
{
    static const char *const kinds[][2] = {{"x(t-0.1)", ""},
                                           {"gamma_delay(x, 0.1, 2.5)", ""},
                                           {"(x + 0.2*x'(t-0.1))", ""},
                                           {"x(t-0.1)", "orders = { x = 0.8; };"}};
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        char model[300];
        snprintf(model, sizeof model,
                 "parameters = { a = -2; }; equilibrium = { x = 0; }; equations = { x = \"x*(1 - "
                 "a^2 - x*%s)\"; }; %s",
                 kinds[k][0], kinds[k][1]);
        outcome run = run_ok(model, "branch --scan a=-2:2 --switch");
        assert_int_equal(branches(&run), 2);
        assert_string_equal(tc_result_string(run.result, "branches/1/ends/1"), "closed");
        assert_close(
            hypot(point_number(&run, -1, "parameters/a"), point_number(&run, -1, "equilibrium/x")),
            1, 1e-12, 0);
        assert_false(has_note(&run, "did not switch"));
        release(&run);
    }
}

TEST(a_switch_that_is_not_made_gets_a_note)
{
    outcome run = run_ok("parameters = { a = -1; }; equations = { x = \"a*x - x(t-1)^3\"; y = "
                         "\"a*y - y(t-1)^3\"; }; equilibrium = { x = 0; y = 0; };",
                         "branch --scan a=-1:1 --switch");
    assert_true(has_note(&run, "several roots cross"));
    release(&run);
    run = run_ok("parameters = { a = -1; }; equations = { x = \"a*x - 0.5*x(t-1)\"; };",
                 "branch --scan a=-1:1 --switch");
    assert_true(has_note(&run, "found no other branch"));
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_arms_of_a_pitchfork_meet_the_reference),
        cmocka_unit_test(every_connected_branch_comes_once_in_any_units),
        cmocka_unit_test(an_absent_species_is_exactly_zero_on_its_branch),
        cmocka_unit_test(a_loop_is_followed_once_with_every_kind_of_equation),
        cmocka_unit_test(a_switch_that_is_not_made_gets_a_note),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
