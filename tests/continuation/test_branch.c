/* Branches of equilibria. */
#include "report/figure/figure.h"
#include "report/views/continuation/diagram.h"
#include "support/special.h"

#define SCALAR(rhs, p, x)                                                                          \
    "parameters = { p = " #p "; }; equations = { x = \"" rhs "\"; }; equilibrium = { x = " #x      \
    "; }; scan = { parameter = \"p\"; from = -1; to = 1; };"

static const char fold[] = SCALAR("p - x(t-0.3)^2", 0.5, 0.7);
static const char pitchfork[] = SCALAR("p*x - x^3 + 0.1*(x(t-1) - x)", 0.5, 0.7);

TEST(reference_points_are_met)
{
    outcome run = run_ok("configs/neural-pair.cfg", "branch --set Q=0");
    assert_kinds(&run, "fold fold");
    assert_close(special_number(&run, 0, "parameters/E"), 0.491366844987679, 1e-13, 0);
    assert_close(special_number(&run, 1, "parameters/E"), -0.491366844987679, 1e-13, 0);
    release(&run);

    run = run_ok("configs/neural-pair.cfg", "branch --set E=0,Q=0 --near u=1.3,v=0.5 --scan Q=0:2");
    assert_kinds(&run, "hopf branch_point hopf");
    assert_close(special_number(&run, 0, "parameters/Q"), 1.48190101907799, 1e-13, 0);
    assert_close(special_number(&run, 0, "equilibrium/u"), 0.301155393230833, 1e-12, 0);
    assert_close(special_number(&run, 2, "equilibrium/u"), -0.301155393230833, 1e-12, 0);
    assert_close(special_number(&run, 0, "omega"), 0.227749446141973, 1e-12, 0);
    assert_close(special_number(&run, 0, "l1"), 5.8718562612909, 1e-10, 0);
    assert_close(special_number(&run, 1, "parameters/Q"), 1.6, 1e-13, 0);
    release(&run);

    run = run_ok("configs/two-neurons.cfg", "branch --scan a21=0:3");
    assert_kinds(&run, "hopf branch_point");
    assert_close(special_number(&run, 1, "parameters/a21"), 2.25, 1e-14, 0);
    release(&run);
}

TEST(hopf_points_are_those_of_critical)
{
    static const char *const models[] = {"configs/aly-elettreby.cfg", "configs/ferrara.cfg",
                                         "configs/kundu-maitra.cfg",  "configs/mackey-glass.cfg",
                                         "configs/pocket.cfg",        "configs/switches.cfg"};
    for (size_t m = 0; m < sizeof models / sizeof *models; m++) {
        outcome critical = run_ok(models[m], "critical");
        outcome run = run_ok(models[m], "branch");
        const char *name = tc_result_string(run.result, "parameter");
        int count = (int)tc_result_length(critical.result, "crossings");
        assert_int_equal(tc_result_length(run.result, "special"), count);
        for (int k = 0; k < count; k++) {
            assert_close(tc_result_number(run.result, "special/%d/parameters/%s", k, name),
                         tc_result_number(critical.result, "crossings/%d/value", k), 1e-12, 0);
            assert_close(special_number(&run, k, "l1"),
                         tc_result_number(critical.result, "crossings/%d/l1", k), 1e-9, 0);
        }
        assert_close(point_number(&run, -1, "unstable"),
                     tc_result_number(critical.result, "crossings/%d/unstable_after", count - 1), 0,
                     0);
        release(&critical);
        release(&run);
    }
}

TEST(a_branch_goes_round_a_fold_that_the_scan_starts_beyond)
{
    outcome run = run_ok(fold, "branch");
    assert_kinds(&run, "fold");
    assert_close(special_number(&run, 0, "equilibrium/x"), 0, 0, 1e-14);
    for (int k = 0; k < point_count(&run); k++) {
        double x = point_number(&run, k, "equilibrium/x");
        assert_close(point_number(&run, k, "parameters/p"), x * x, 0, 1e-14);
        assert_int_equal(point_number(&run, k, "unstable"), x < -1e-14);
    }
    release(&run);
}

TEST(branch_points_are_exact_where_newton_is_singular)
{
    outcome run = run_ok(SCALAR("(x - sin(p))*(2*p - 0.3 - x(t-0.2))", 0.5, 0.7), "branch");
    assert_kinds(&run, "branch_point");
    double p = special_number(&run, 0, "parameters/p");
    assert_close(sin(p), 2 * p - 0.3, 1e-12, 0);
    assert_close(special_number(&run, 0, "equilibrium/x"), sin(p), 1e-12, 0);
    release(&run);

    run = run_ok(pitchfork, "branch");
    assert_kinds(&run, "branch_point");
    assert_close(special_number(&run, 0, "parameters/p"), 0, 0, 1e-13);
    release(&run);
}

TEST(a_branch_may_start_at_a_singular_point)
{
    outcome run = run_ok(fold, "branch --set p=0 --near x=0 --scan p=0:1");
    assert_kinds(&run, "fold");
    release(&run);
    run = run_ok(pitchfork, "branch --set p=0 --near x=0");
    assert_kinds(&run, "branch_point");
    release(&run);
}

TEST(a_conserved_quantity_hides_no_crossing)
{
    outcome run = run_ok("parameters = { p = 0.5; }; equilibrium = { x = 1; y = 0.5; };"
                         "equations = { x = \"y - p*x(t-1)\"; y = \"p*x(t-1) - y\"; };",
                         "branch --scan p=0.1:4");
    assert_kinds(&run, "hopf");
    double omega = special_number(&run, 0, "omega");
    assert_close(special_number(&run, 0, "parameters/p"), hypot(1, omega), 1e-12, 0);
    release(&run);
}

TEST(each_end_has_its_reason)
{
    static const struct {
        const char *model, *options, *end;
        int side;
        tc_status status;
    } cases[] = {
        {SCALAR("0.5 - p^2 - x^2", 0, 0.7), "", "closed", 1, TC_OK},
        {SCALAR("1 - p*x(t-1)", 0.5, 2), "", "unbounded", 0, TC_OK},
        {SCALAR("-x(t-0.5+p)", 0, 0), "", "zero_delay", 1, TC_OK},
        {SCALAR("sqrt(p) - x(t-1)", 0.5, 1), "--scan p=0:1", "edge", 0, TC_OK},
        {SCALAR("sqrt(p) - x(t-1)", 0.5, 1), "", "stalled", 0, TC_NO_CONVERGENCE},
        {fold, "--max-points 3", "max_points", 1, TC_NO_CONVERGENCE},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(cases[k].model, "branch %s", cases[k].options);
        assert_int_equal(run.status, cases[k].status);
        assert_string_equal(end_of(&run, cases[k].side), cases[k].end);
        assert_true(point_count(&run) > 3);
        assert_contains(run.output, "where it ");
        release(&run);
    }
}

TEST(text_and_csv_name_the_special_points)
{
    outcome run = run_ok("configs/kundu-maitra.cfg", "branch");
    assert_contains(run.output, "tau = 6.572946187, omega = 0.3841025311");
    assert_contains(run.output, "Stable for tau from 0 to 2.072397706,");
    release(&run);
    run = run_ok(fold, "branch --format csv");
    assert_contains(run.output, "p,x,omega,l1,unstable,kind,branch,feasible\n");
    assert_contains(run.output, ",,,0,fold,1,true\n");
    release(&run);
}

/* The positive equilibrium ends in a fold at p = -2 / sqrt(27), and the branch goes on. */
TEST(without_a_guess_the_whole_scan_is_kept)
{
    outcome run = run_ok("parameters = { p = 0; }; equations = { x = \"p + x - x(t-0.1)^3\"; };",
                         "branch --scan p=-1:1");
    assert_kinds(&run, "fold fold");
    assert_close(special_number(&run, 0, "parameters/p"), 2 / sqrt(27), 1e-14, 0);
    assert_close(special_number(&run, 1, "parameters/p"), -2 / sqrt(27), 1e-14, 0);
    assert_close(point_number(&run, 0, "parameters/p"), -1, 0, 0);
    assert_false(has_note(&run, "the scan starts at"));
    release(&run);
}

/* Three million roots lie right of the axis. */
TEST(roots_that_cannot_be_confirmed_end_the_branch)
{
    outcome run = run_command(SCALAR("-1e7*x(t-1)", 0, 0), "branch");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_string_equal(end_of(&run, 1), "uncertain");
    assert_true(isnan(point_number(&run, 0, "unstable")));
    release(&run);
}

/* The prey rests at x = 0.5 / (a - 0.5), and the roots grow with it. */
TEST(a_branch_ends_soon_at_an_asymptote)
{
    outcome run = run_ok("parameters = { a = 1; }; equations = {"
                         "x = \"x*(1 - x(t-0.7)/8) - x*y/(1 + x + 0.3*x^2)\";"
                         "y = \"a*x(t-0.7)*y(t-0.7)/(1 + x(t-0.7)) - 0.5*y\"; };",
                         "branch --scan a=0.1:3");
    assert_kinds(&run, "branch_point hopf");
    assert_close(special_number(&run, 0, "parameters/a"), 0.5 + 0.5 / 8, 1e-12, 0);
    assert_string_equal(end_of(&run, 0), "unbounded");
    assert_close(point_number(&run, 0, "parameters/a"), 0.5, 1e-4, 0);
    release(&run);

    /* Here the delayed gain grows too, and the Hopf points have no end. */
    run = run_ok("parameters = { a = 1; }; equations = { x = \"x*(1 - x(t-0.5)/5 - y)\";"
                 "y = \"y*((a - 0.5)*x - 0.5)\"; };",
                 "branch --scan a=0.1:3");
    assert_string_equal(end_of(&run, 0), "unbounded");
    release(&run);

    /* After ignition x grows by many decades while p stays tiny, but p is gathering speed. */
    run = run_ok(SCALAR("p*exp(x/(1 + 0.035*x)) - x", 0.1, 0.1), "branch --scan p=0:1");
    assert_kinds(&run, "fold fold");
    assert_string_equal(end_of(&run, 1), "edge");
    release(&run);
}

/* Off zero, 1 + x^n = b (2 exp(-g tau) - 1) / d. */
static const char stem_cells[] =
    "parameters = { d = 0.05; b = 1.77; n = 3; g = 0.2; tau = 1; }; equations = {"
    "x = \"-(d + b/(1+x^n))*x + 2*exp(-g*tau)*b*x(t-tau)/(1+x(t-tau)^n)\"; };"
    "scan = { parameter = \"tau\"; from = 0; to = 4; };";

TEST(a_flat_branch_has_one_branch_point_and_no_fold)
{
    static const double powers[] = {0.5, 1.5, 2, 2.5, 3, 4, 5, 7.3, 15, 20};
    for (size_t k = 0; k < sizeof powers / sizeof *powers; k++) {
        outcome run = run_ok(stem_cells, "branch --set n=%g", powers[k]);
        int index = -1;
        assert_int_equal(count_kind(&run, "fold", &index), 0);
        assert_int_equal(count_kind(&run, "branch_point", &index), 1);
        assert_close(special_number(&run, index, "parameters/tau"),
                     -log((1 + 0.05 / 1.77) / 2) / 0.2, 1e-9, 0);
        assert_close(special_number(&run, index, "equilibrium/x"), 0, 0, 1e-10);
        if (powers[k] != round(powers[k]))
            assert_string_equal(end_of(&run, 1), "domain");
        release(&run);
    }
}

/* Multiplied out, the powers of x - 1 leave only rounding errors near x = 1. */
TEST(a_flat_branch_folds_only_if_it_turns)
{
    outcome run = run_ok(SCALAR("p - (x^3 - 3*x^2 + 3*x - 1)", 0.5, 1.8), "branch");
    assert_kinds(&run, "");
    release(&run);
    run = run_ok(SCALAR("p - (x^4 - 4*x^3 + 6*x^2 - 4*x + 1)", 0.5, 1.8), "branch");
    assert_kinds(&run, "fold");
    assert_close(special_number(&run, 0, "parameters/p"), 0, 0, 1e-13);
    release(&run);
}

/* The equilibria x = p run into the pole at x = -1/2. */
TEST(a_pole_is_no_branch_point)
{
    outcome run = run_command(SCALAR("(p + 0.5)/(x + 0.5) - 1", 0.5, 0.5), "branch");
    assert_kinds(&run, "");
    assert_close(point_number(&run, 0, "parameters/p"), -0.5, 1e-6, 0);
    release(&run);
}

/* No other equilibria lie along x = 0. */
TEST(a_branch_ends_where_its_equations_do)
{
    outcome run = run_ok(SCALAR("p - x - x^1.5", 0.5, 0.3), "branch");
    assert_kinds(&run, "");
    assert_string_equal(end_of(&run, 0), "domain");
    assert_close(point_number(&run, 0, "parameters/p"), 0, 0, 1e-9);
    release(&run);
}

TEST(a_wide_scan_has_the_same_points_and_passes_underflow)
{
    static const char model[] = "parameters = { s = 8; b = 10; n = 10; m = 0.1; tau = 2; };"
                                "equations = { x = \"exp(-m*tau)*(s + b/(1+x(t-tau)^n)) - x\"; };";
    static const double ends[] = {50, 1e6, 1e12};
    for (size_t k = 0; k < sizeof ends / sizeof *ends; k++) {
        outcome run = run_ok(model, "branch --scan tau=0:%g", ends[k]);
        assert_int_equal(tc_result_length(run.result, "special"), 14);
        assert_close(special_number(&run, 0, "parameters/tau"), 19.80742969, 0, 1e-8);
        assert_close(special_number(&run, 13, "parameters/tau"), 29.09665394, 0, 1e-8);
        assert_string_equal(end_of(&run, 1), "edge");
        for (int j = 0; j < point_count(&run); j++) {
            double tau = point_number(&run, j, "parameters/tau");
            if (tau > 100)
                assert_close(point_number(&run, j, "equilibrium/x"), 18 * exp(-0.1 * tau), 1e-10,
                             1e-290);
        }
        release(&run);
    }
}

/* The gain passes pi / 2 only near p = 2, and is all but constant elsewhere. */
TEST(a_wide_scan_steps_over_nothing)
{
    outcome run =
        run_ok(SCALAR("-(1 + exp(-(p - 2)^2))*x(t-1)", -3, 0), "branch --scan p=-1e9:1e9");
    assert_kinds(&run, "hopf hopf");
    assert_close(special_number(&run, 0, "parameters/p"), 2 - sqrt(-log(TC_PI / 2 - 1)), 1e-12, 0);
    release(&run);
}

TEST(endless_hopf_points_end_a_wide_scan_early)
{
    outcome run = run_command(SCALAR("-x(t-p)", 1, 0), "branch --scan p=0:1e7");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_string_equal(end_of(&run, 1), "crowded");
    for (int k = 0; k < 20; k++)
        assert_close(special_number(&run, k, "parameters/p"), TC_PI / 2 + 2 * TC_PI * k, 1e-12, 0);
    release(&run);
}

static bool is_feasible(const outcome *run, const char *list, int index)
{
    return tc_result_number(run->result, "%s/%d/feasible", list, index) == 1;
}

/* Towards the pole at x = -1 the Hopf points have no end. */
TEST(infeasible_states_are_marked_and_take_little_effort)
{
    outcome run = run_ok(stem_cells, "branch");
    for (int k = 0; k < point_count(&run); k++)
        assert_int_equal(is_feasible(&run, "points", k),
                         point_number(&run, k, "equilibrium/x") >= 0);
    int count = (int)tc_result_length(run.result, "special");
    assert_in_range(count, 4, 20);
    for (int k = 0; k < count; k++)
        assert_int_equal(is_feasible(&run, "special", k), k < 3);
    assert_string_equal(end_of(&run, 1), "infeasible");
    assert_true(has_note(&run, "were not sought"));
    assert_contains(run.output, "to 3.32645113.\nAt infeasible states");
    release(&run);

    /* The mirror image is stable too, which is no part of the answer. */
    run = run_ok(stem_cells, "branch --set n=4");
    assert_contains(run.output, "to 3.32645113.\nAt infeasible states");
    release(&run);
    run = run_ok(stem_cells, "branch --set n=4 --format csv");
    assert_contains(run.output, ",hopf,1,false\n");
    release(&run);
}

/* x = p^2 - 1 is infeasible between -1 and 1, where the gain of y makes hundreds of
 * Hopf points. Beyond, it is 1 + x^2. */
TEST(a_branch_is_watched_again_when_it_turns_feasible)
{
    static const char model[] =
        "parameters = { p = -1.01; }; equations = { x = \"x*(p^2 - 1 - x)\";"
        "y = \"-(1 + 1000*x^2/(1 + exp(50*x))^2 + x^2)*y(t-1)\"; }; equilibrium = { x = 0.02; y = "
        "0; };";
    outcome run = run_ok(model, "branch --scan p=-1.01:2");
    int last = (int)tc_result_length(run.result, "special") - 1;
    assert_true(has_note(&run, "were not sought"));
    assert_true(is_feasible(&run, "special", last));
    assert_close(special_number(&run, last, "parameters/p"), sqrt(1 + sqrt(5 * TC_PI / 2 - 1)),
                 1e-10, 0);
    assert_contains(run.output, "for p from 1 to ");
    release(&run);
}

TEST(infeasible_states_are_followed_in_full_from_a_guess_among_them)
{
    outcome run = run_ok(stem_cells, "branch --set tau=3.4 --near x=-0.7 --scan tau=3.35:3.45");
    assert_true(tc_result_length(run.result, "special") > 10);
    assert_false(is_feasible(&run, "special", 0) || has_note(&run, "were not sought"));
    release(&run);
}

TEST(infeasible_hopf_points_start_nothing_unless_named)
{
    outcome run = run_ok(stem_cells, "curve --set n=4 --with g=0.19:0.21 --hopf all");
    assert_int_equal(tc_result_length(run.result, "branches"), 2);
    assert_true(has_note(&run, "count from --hopf 3"));
    release(&run);
    run = run_ok(stem_cells, "orbits --set n=4 --hopf 3");
    assert_false(is_feasible(&run, "points", 0) || is_feasible(&run, "points", 1));
    release(&run);
}

/* At a = 0 the Hill function has no second derivative. */
TEST(a_scan_may_start_where_the_roots_have_no_rate)
{
    outcome run = run_ok("parameters = { a = 1; }; equations = { p = \"m - 0.03*p\";"
                         "m = \"a/(1+(p(t-150)/100)^1.7) - 0.03*m\"; };",
                         "branch --scan a=0:10");
    assert_kinds(&run, "hopf");
    assert_close(special_number(&run, 0, "parameters/a"), 0.6059404526, 0, 1e-10);
    release(&run);
}

TEST(a_figure_shows_infeasible_states_only_near_the_others)
{
    static double states[] = {1, 0, -0.1, -1e5};
    tc_arena arena = {0};
    tc_branch_point points[4];
    for (int k = 0; k < 4; k++)
        points[k] = (tc_branch_point){.values = {k}, .state = &states[k], .feasible = k < 2};
    outcome run = {.model = load_model(stem_cells)};
    tc_branch branch = {.points = points, .count = 4};
    tc_diagram diagram = {run.model, {.count = 1, .ranges = {{0, 0, 3}}}, &branch, 1, 1};
    tc_figure figure = {.arena = &arena};
    tc_diagram_draw(&(tc_diagram_report){.diagram = diagram, .equilibria = diagram}, &figure);
    const tc_series *grey = figure.panels->series->next;
    assert_string_equal(grey->label, "infeasible");
    assert_null(grey->next);
    assert_close(grey->points[grey->count - 1].y, -0.1, 0, 0);
    tc_arena_release(&arena);
    release(&run);
}

/* The queue grows as 1 / R^2 towards R = 0. The steps are short there, but the roots thin out. */
TEST(a_branch_gets_away_from_a_pole)
{
    static const char model[] =
        "parameters = { N = 60; C = 3750; R = 0.25; L = 1e-3; };"
        "equations = { W = \"1/R - W*W(t-R)/(2*R)*L*q(t-R)\"; q = \"N*W/R - C\"; };";
    static const char *const commands[] = {"branch", "branch --scan R=2.5e-5:1"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(model, "%s", commands[k]);
        assert_close(special_number(&run, 0, "parameters/R"), 0.06399300337, 1e-9, 0);
        assert_close(special_number(&run, 1, "parameters/R"), 0.5812241079, 1e-9, 0);
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_points_are_met),
        cmocka_unit_test(hopf_points_are_those_of_critical),
        cmocka_unit_test(a_branch_goes_round_a_fold_that_the_scan_starts_beyond),
        cmocka_unit_test(branch_points_are_exact_where_newton_is_singular),
        cmocka_unit_test(a_branch_may_start_at_a_singular_point),
        cmocka_unit_test(a_conserved_quantity_hides_no_crossing),
        cmocka_unit_test(each_end_has_its_reason),
        cmocka_unit_test(text_and_csv_name_the_special_points),
        cmocka_unit_test(without_a_guess_the_whole_scan_is_kept),
        cmocka_unit_test(roots_that_cannot_be_confirmed_end_the_branch),
        cmocka_unit_test(a_branch_ends_soon_at_an_asymptote),
        cmocka_unit_test(a_flat_branch_has_one_branch_point_and_no_fold),
        cmocka_unit_test(a_flat_branch_folds_only_if_it_turns),
        cmocka_unit_test(a_pole_is_no_branch_point),
        cmocka_unit_test(a_branch_ends_where_its_equations_do),
        cmocka_unit_test(a_wide_scan_has_the_same_points_and_passes_underflow),
        cmocka_unit_test(a_wide_scan_steps_over_nothing),
        cmocka_unit_test(endless_hopf_points_end_a_wide_scan_early),
        cmocka_unit_test(infeasible_states_are_marked_and_take_little_effort),
        cmocka_unit_test(a_branch_is_watched_again_when_it_turns_feasible),
        cmocka_unit_test(infeasible_states_are_followed_in_full_from_a_guess_among_them),
        cmocka_unit_test(infeasible_hopf_points_start_nothing_unless_named),
        cmocka_unit_test(a_scan_may_start_where_the_roots_have_no_rate),
        cmocka_unit_test(a_figure_shows_infeasible_states_only_near_the_others),
        cmocka_unit_test(a_branch_gets_away_from_a_pole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
