/* Stability charts, against maps and closed forms. */
#include <stdlib.h>

#include "continuation/chart/arrangement.h"
#include "support/special.h"

enum { RANDOM_MODELS = 8, CELLS = 41, TEXT_SIZE = 600 };

/* The counts of the regions, in their order, with ? for none. */
#define assert_counts(run, expected) check_counts(run, expected, __LINE__)
static void check_counts(const outcome *run, const char *expected, int line)
{
    tc_arena arena = {0};
    const char *counts = "";
    for (size_t k = 0; k < tc_result_length(run->result, "regions"); k++) {
        double count = tc_result_number(run->result, "regions/%zu/unstable", k);
        counts =
            tc_arena_printf(&arena, isnan(count) ? "%s%s?" : "%s%s%g", counts, k ? " " : "", count);
    }
    _assert_string_equal(counts, expected, __FILE__, line);
    tc_arena_release(&arena);
}

static tc_place place_in(const outcome *run, const char *list, int index, double side)
{
    return (tc_place){tc_result_number(run->result, "%s/%d/parameters/p", list, index) / side,
                      tc_result_number(run->result, "%s/%d/parameters/q", list, index) / side};
}

/* The faces between the curves of a chart of p and q from 0 to `side`, from its output alone. */
static void arrange_curves(const outcome *chart, double side, tc_arrangement *faces)
{
    for (int k = 1; k < point_count(chart); k++)
        if (point_number(chart, k, "branch") == point_number(chart, k - 1, "branch"))
            tc_arrangement_add(faces, place_in(chart, "points", k - 1, side),
                               place_in(chart, "points", k, side), 1e-3);
    assert_int_equal(tc_arrangement_build(faces), TC_OK);
}

/* Each cell of a map that is clear of the curves must have the count of its region. Returns the
 * regions. */
static int compare_with_map(const char *model, double side)
{
    tc_arena arena = {0};
    tc_arrangement faces = {.arena = &arena};
    outcome chart = run_ok(model, "chart --x p=0:%g --y q=0:%g", side, side);
    outcome map =
        run_ok(model, "map --x p=%g:%g:%d --y q=%g:%g:%d --quantity unstable --format csv",
               0.003 * side, 0.997 * side, CELLS, 0.003 * side, 0.997 * side, CELLS);
    arrange_curves(&chart, side, &faces);
    int regions = (int)tc_result_length(chart.result, "regions");
    int *counts = TC_NEW(&arena, int, faces.faces); /* each plus 1 */
    for (int k = 0; k < regions; k++) {
        int face = tc_arrangement_face(&faces, place_in(&chart, "regions", k, side));
        assert_true(face >= 0 && counts[face] == 0);
        counts[face] = 1 + (int)tc_result_number(chart.result, "regions/%d/unstable", k);
    }
    int compared = 0;
    for (char *row = strchr(map.output, '\n'); row && row[1]; row = strchr(row, '\n')) {
        tc_place place = {.x = strtod(row + 1, &row) / side};
        place.y = strtod(row + 1, &row) / side;
        if (tc_arrangement_clearance(&faces, place) > 0) {
            assert_int_equal(counts[tc_arrangement_face(&faces, place)],
                             1 + strtol(row + 1, NULL, 10));
            compared++;
        }
    }
    assert_true(compared > 0.9 * CELLS * CELLS);
    release(&chart);
    release(&map);
    tc_arena_release(&arena);
    return regions;
}

TEST(each_cell_of_a_map_has_the_count_of_its_region)
{
    tc_random random = {15};
    int regions = 0;
    for (int k = 0; k < RANDOM_MODELS; k++) {
        double c[4];
        char model[TEXT_SIZE];
        for (int j = 0; j < 4; j++)
            c[j] = tc_random_uniform(&random, 0.2, 1.2);
        snprintf(model, sizeof model,
                 k % 2 ? "parameters = { p = 1; q = 1; }; equilibrium = { x = 0; };"
                         "equations = { x = \"-%g*x - %g*tanh(x(t-p)) - %g*x(t-q) + %g*x^2\"; };"
                       : "parameters = { p = 1; q = 1; }; equilibrium = { x = 0; y = 0; }; "
                         "equations = { x = \"y\";"
                         "y = \"-%g/4*y - 2*x - %g*sin(x(t-p)) + %g/2*y(t-q) + %g*x*y\"; };",
                 c[0], c[1], c[2], c[3]);
        regions += compare_with_map(model, 10);
    }
    assert_true(regions > 5 * RANDOM_MODELS);
}

TEST(so_it_is_with_every_kind_of_equation)
{
    static const char *const rates[][2] = {
        {"-0.5*x - gamma_delay(x, p, 6.5) - 0.6*uniform_delay(x, q, q + 1)", ""},
        {"-x - 1.4*x(t-p) - 0.4*x'(t-q)", ""},
        {"-0.5*x - x(t - p - x) - 0.4*x(t-q)", "orders = { x = 0.85; };"},
        {"0.3*laplacian(x) - 0.5*x - x(t-p) - 0.3*x(t-q)",
         "domain = { length = 4; boundary = \"neumann\"; };"}};
    for (size_t k = 0; k < sizeof rates / sizeof *rates; k++) {
        char model[TEXT_SIZE];
        snprintf(model, sizeof model,
                 "parameters = { p = 1; q = 1; }; equilibrium = { x = 0; }; equations = { x = "
                 "\"%s\"; }; %s",
                 rates[k][0], rates[k][1]);
        assert_true(compare_with_map(model, 5) > 1);
    }
}

/* x' = a x + b x(t - 1) has a zero root on a + b = 0, and i w on a = w cot w, b = -w / sin w. */
TEST(the_chart_of_hayes_has_its_closed_form)
{
    outcome run =
        run_ok("parameters = { a = -1; b = 0; }; equations = { x = \"a*x + b*x(t-1)\"; };",
               "chart --x a=-5:5 --y b=-6:6");
    assert_counts(&run, "0 1 2 3");
    assert_kinds(&run, "bogdanov_takens bogdanov_takens");
    for (int k = 0; k < point_count(&run); k++) {
        double w = point_number(&run, k, "omega");
        double a = point_number(&run, k, "parameters/a");
        assert_close(point_number(&run, k, "parameters/b"), w > 0 ? -w / sin(w) : -a, 1e-11, 1e-12);
        if (w > 0)
            assert_close(a, w / tan(w), 1e-11, 1e-12);
    }
    release(&run);
}

/* The smaller island is a fifth as wide as a cell of the grid. */
TEST(closed_islands_are_found)
{
    for (int k = 0; k < 2; k++) {
        double radius = k ? 0.003 : 0.07;
        outcome run = run_ok("parameters = { a = 0; b = 0; r = 1; }; equilibrium = { x = 0; };"
                             "equations = { x = \"-(pi/2 + r^2 - (a - 0.37)^2 - 2*(b - "
                             "0.63)^2)*x(t-1)*(1 + x)\"; };",
                             "chart --x a=0:1 --y b=0:1 --set r=%g", radius);
        assert_counts(&run, "0 2");
        assert_string_equal(end_of(&run, 1), "closed");
        assert_close(hypot(point_number(&run, 3, "parameters/a") - 0.37,
                           sqrt(2) * (point_number(&run, 3, "parameters/b") - 0.63)),
                     radius, 1e-8, 0);
        release(&run);
    }
}

TEST(a_region_past_a_fold_or_a_branch_point_says_what_is_there)
{
    outcome run = run_ok("parameters = { h = 0.1; tau = 1; }; equations = { x = \"x*(1 - x(t-tau)) "
                         "- h\"; }; equilibrium = { x = 0.9; };",
                         "chart --x h=0:0.5 --y tau=0:4");
    assert_counts(&run, "0 2 ?");
    assert_true(tc_result_number(run.result, "regions/2/parameters/h") > 0.25);
    assert_true(isnan(tc_result_number(run.result, "regions/2/equilibrium/x")));
    release(&run);
    /* The history sets the conserved total, 0.9 + 0.01 + 0.1 * 10 * 0.01. */
    run =
        run_ok("parameters = { beta = 0.5; g = 0.1; tau = 10; }; history = { S = 0.9; I = 0.01; };"
               "equations = { S = \"-beta*S*I + g*I(t-tau)\"; I = \"beta*S*I - g*I\"; };",
               "chart --x beta=0:1 --y tau=0:100");
    assert_counts(&run, "0 2 1");
    assert_close(tc_result_number(run.result, "regions/2/feasible"), 0, 0, 0);
    assert_close(point_number(&run, 0, "parameters/beta"), 0.1 / 0.92, 1e-7, 0);
    release(&run);
}

/* Three like cells have double roots, one of which is zero at a = -1. */
TEST(a_symmetry_gives_curves_of_multiple_roots)
{
    int regions =
        compare_with_map("parameters = { p = 1.6; q = 1; }; definitions = { a = \"p - 1.5\"; };"
                         "equilibrium = { x = 0; y = 0; z = 0; }; equations = {"
                         "x = \"-x + a*(tanh(y(t-q)) + tanh(z(t-q)))\";"
                         "y = \"-y + a*(tanh(z(t-q)) + tanh(x(t-q)))\";"
                         "z = \"-z + a*(tanh(x(t-q)) + tanh(y(t-q)))\"; };",
                         3);
    assert_true(regions > 4);
}

TEST(limits_part_the_regions_too)
{
    outcome run = run_ok("parameters = { a = 1; tau = 1; }; equations = { x = \"a - "
                         "2*min(x(t-tau), 1) - 0.1*x\"; }; equilibrium = { x = 0.5; };",
                         "chart --x a=0:4 --y tau=0:3");
    assert_counts(&run, "0 0 2");
    assert_close(tc_result_number(run.result, "limits/0/0/a"), 2.1, 1e-7, 0);
    release(&run);
    run = run_command(
        "parameters = { c = 0.3; tau = 1; }; equations = { x = \"-x(t-tau) - c*x'(t-tau)\"; };",
        "chart --x c=0:2 --y tau=0:2");
    assert_int_equal(run.status, TC_UNCERTAIN);
    assert_counts(&run, "0 2 ?");
    assert_contains(run.error.message, "essential spectrum");
    release(&run);
}

TEST(a_bad_box_is_explained)
{
    static const char *const cases[][2] = {{"--x tau=0:1", "two parameters"},
                                           {"--x tau=0:1 --y tau=0:2", "different"},
                                           {"--x tau=-1:1 --y alpha=1:2", "corner of the box"},
                                           {"--x tau=0:1:9 --y alpha=1:2", "NAME=FROM:TO"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command("configs/aly-elettreby.cfg", "chart %s", cases[k][0]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
}

/* n lines of which no three meet part the square into 1 + n + (their crossings) faces. */
TEST(an_arrangement_of_lines_has_the_faces_that_euler_counts)
{
    enum { LINES = 12 };
    tc_random random = {3};
    tc_arena arena = {0};
    tc_arrangement faces = {.arena = &arena};
    double ends[LINES][2];
    int expected = 2 * (1 + LINES); /* with one vertical line, which meets each of the others */
    tc_arrangement_add(&faces, (tc_place){0.4, 0}, (tc_place){0.4, 1}, 0);
    for (int k = 0; k < LINES; k++) {
        for (int side = 0; side < 2; side++)
            ends[k][side] = tc_random_uniform(&random, 0, 1);
        for (int j = 0; j < k; j++)
            expected += (ends[k][0] - ends[j][0]) * (ends[k][1] - ends[j][1]) < 0;
        tc_arrangement_add(&faces, (tc_place){0, ends[k][0]}, (tc_place){1, ends[k][1]}, 0);
    }
    assert_int_equal(tc_arrangement_build(&faces), TC_OK);
    bool *is_real = TC_NEW(&arena, bool, faces.faces);
    for (const tc_trapezoid *t = faces.trapezoids; t < faces.trapezoids + faces.count; t++) {
        if (!is_real[t->face] && tc_arrangement_clearance(&faces, tc_trapezoid_centre(t)) > 1e-9) {
            is_real[t->face] = true;
            expected--;
        }
    }
    assert_int_equal(expected, 0);
    tc_arena_release(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_cell_of_a_map_has_the_count_of_its_region),
        cmocka_unit_test(so_it_is_with_every_kind_of_equation),
        cmocka_unit_test(the_chart_of_hayes_has_its_closed_form),
        cmocka_unit_test(closed_islands_are_found),
        cmocka_unit_test(a_region_past_a_fold_or_a_branch_point_says_what_is_there),
        cmocka_unit_test(a_symmetry_gives_curves_of_multiple_roots),
        cmocka_unit_test(limits_part_the_regions_too),
        cmocka_unit_test(a_bad_box_is_explained),
        cmocka_unit_test(an_arrangement_of_lines_has_the_faces_that_euler_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
