/* Curves of Hopf points and of folds. */
#include <stdlib.h>

#include "continuation/curves/curves.h"
#include "support/special.h"

static const char aly[] = "configs/aly-elettreby.cfg";
static const char pair[] = "configs/neural-pair.cfg";

TEST(hopf_curves_meet_the_reference_points)
{
    outcome run = run_ok(pair, "curve --with Q=0:3 --hopf all");
    assert_kinds(&run, "bogdanov_takens generalized_hopf bogdanov_takens generalized_hopf");
    assert_string_equal(end_of(&run, 0), "bogdanov_takens");
    for (int k = 0, sign = 1; k < 4; k += 2, sign = -1) {
        assert_close(special_number(&run, k, "parameters/Q"), 1.3, 1e-13, 0);
        assert_close(special_number(&run, k, "parameters/E"), sign * 0.0505079211691228, 1e-12, 0);
        assert_close(special_number(&run, k + 1, "parameters/Q"), 1.9626713034, 0, 1e-9);
        assert_close(special_number(&run, k + 1, "parameters/E"), -sign * 0.1751867541, 0, 1e-9);
        assert_close(special_number(&run, k + 1, "omega"), 0.3981793902, 0, 1e-9);
        assert_close(special_number(&run, k + 1, "l2"), -3.19987087, 0, 1e-8);
    }
    release(&run);
}

/* The curve grazes a21 = 0, where the two neurons have one frequency. */
TEST(a_double_hopf_point_lies_beyond_a_turn_on_the_edge)
{
    outcome run = run_ok("configs/two-neurons.cfg", "curve --scan a21=0:3 --with taus=0:10");
    assert_kinds(&run, "bogdanov_takens double_hopf double_hopf");
    assert_close(special_number(&run, 0, "parameters/taus"), 1.3, 1e-12, 0);
    assert_close(special_number(&run, 1, "second_omega"), sqrt(0.75), 1e-6, 0);
    assert_true(isnan(special_number(&run, 1, "l1")) && special_number(&run, 2, "l1") < 0);
    assert_close(special_number(&run, 2, "parameters/a21"), 0.207296266074, 0, 1e-11);
    assert_close(special_number(&run, 2, "parameters/taus"), 8.634074218867, 0, 1e-11);
    release(&run);
}

TEST(both_curves_meet_the_reference_zero_hopf_point)
{
    static const char model[] =
        "parameters = { S = -0.57452592; I = -1.9; tau = 5.7; };"
        "equations = { x = \"y - x^3 + 3*x(t-tau)^2 - z + I\"; y = \"1 - 5*x^2 - y\";"
        "z = \"0.001*(S*(x + 1.6) - z)\"; }; equilibrium = { x = 0.28; y = 0.6; z = -1.08; };";
    static const char *const options[] = {"", "--fold 1"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(model,
                             "curve --scan I=-2:-1.955 --set I=-1.956 --near x=0.16,y=0.87,z=-1 "
                             "--with tau=5.5:6 %s",
                             options[k]);
        assert_kinds(&run, "zero_hopf");
        assert_close(special_number(&run, 0, "parameters/I"), -1.957934372224, 0, 1e-11);
        assert_close(special_number(&run, 0, "parameters/tau"), 5.76883091975672, 0, 1e-9);
        assert_close(special_number(&run, 0, "equilibrium/x"), 0.1308, 0, 1e-9);
        assert_close(special_number(&run, 0, "omega"), 1.00791614355157, 0, 1e-10);
        release(&run);
    }
}

TEST(a_fold_curve_has_its_cusp_and_is_followed_once)
{
    outcome run = run_ok(pair, "curve --with Q=0:3 --fold all");
    assert_kinds(&run, "bogdanov_takens cusp bogdanov_takens");
    assert_close(fabs(special_number(&run, 0, "parameters/E")), 0.0505079211691228, 1e-12, 0);
    assert_close(special_number(&run, 1, "parameters/Q"), 1.6, 1e-13, 0);
    assert_close(special_number(&run, 1, "equilibrium/u"), 0, 0, 1e-12);
    assert_close(fabs(point_number(&run, 0, "parameters/E")), 0.491366844987679, 1e-13, 0);
    release(&run);
    run = run_ok(pair, "curve --with Q=0:3 --set Q=1");
    assert_true(has_note(&run, "the curve of a fold"));
    release(&run);
}

TEST(a_closed_curve_goes_round_once)
{
    outcome run = run_ok("parameters = { a = 0; b = 0; }; equilibrium = { x = 0; };"
                         "equations = { x = \"-(pi/2 + 1 - a^2 - b^2)*x(t-1)*(1 + x)\"; };",
                         "curve --scan a=-2:2 --with b=-2:2 --hopf all");
    assert_int_equal(tc_result_length(run.result, "branches"), 1);
    assert_string_equal(end_of(&run, 1), "closed");
    double length = 0;
    for (int k = 1; k < point_count(&run); k++) {
        double a = point_number(&run, k, "parameters/a");
        double b = point_number(&run, k, "parameters/b");
        assert_close(hypot(a, b), 1, 1e-14, 0);
        length += hypot(a - point_number(&run, k - 1, "parameters/a"),
                        b - point_number(&run, k - 1, "parameters/b"));
    }
    assert_close(length, 2 * TC_PI, 1e-3, 0);
    release(&run);
}

TEST(the_curve_agrees_with_critical)
{
    outcome run = run_ok(aly, "curve --with alpha=0.2:3");
    assert_true(point_count(&run) > 50);
    for (int k = 0; k < point_count(&run); k += 7) {
        outcome critical = run_ok(aly, "critical --scan tau=0:40 --set alpha=%.17g",
                                  point_number(&run, k, "parameters/alpha"));
        static const char *const keys[][2] = {
            {"parameters/tau", "value"}, {"omega", "omega"}, {"l1", "l1"}};
        for (int j = 0; j < 3; j++)
            assert_close(point_number(&run, k, keys[j][0]),
                         tc_result_number(critical.result, "crossings/0/%s", keys[j][1]), 1e-9, 0);
        release(&critical);
    }
    release(&run);
}

/* How often the curve passes to the left of a point. */
static int passes_before(const outcome *curve, double tau, double alpha1)
{
    int passes = 0;
    for (int k = 1; k < point_count(curve); k++) {
        double y0 = point_number(curve, k - 1, "parameters/alpha1");
        double y1 = point_number(curve, k, "parameters/alpha1");
        double x0 = point_number(curve, k - 1, "parameters/tau");
        double x1 = point_number(curve, k, "parameters/tau");
        passes +=
            (y0 < alpha1) != (y1 < alpha1) && x0 + (x1 - x0) * (alpha1 - y0) / (y1 - y0) < tau;
    }
    return passes;
}

TEST(the_curve_is_the_boundary_of_a_map)
{
    static const char model[] = "configs/kundu-maitra.cfg";
    outcome curve = run_ok(model, "curve --with alpha1=0.05:0.2");
    outcome map = run_ok(
        model, "map --x tau=0.5:11.5:12 --y alpha1=0.07:0.16:7 --quantity unstable --format csv");
    int cells[2] = {0};
    for (char *at = strchr(map.output, '\n'); at && at[1]; at = strchr(at, '\n')) {
        double tau = strtod(at + 1, &at);
        double alpha1 = strtod(at + 1, &at);
        bool unstable = strtod(at + 1, &at) > 0;
        assert_int_equal(passes_before(&curve, tau, alpha1) % 2, unstable);
        cells[unstable]++;
    }
    assert_true(cells[0] > 10 && cells[1] > 10);
    release(&curve);
    release(&map);
}

/* In the coordinates x + y^2 and y this is the normal form, and x^2 + y^2 = 2 |z|^2. */
TEST(l2_has_its_closed_form)
{
    outcome run =
        run_ok("parameters = { mu = -0.5; a = -0.5; }; equilibrium = { x = 0; y = 0; };"
               "definitions = { u = \"x + y^2\"; r = \"u^2 + y^2\"; g = \"mu + a*r - 0.7*r^2\";"
               "w = \"2 + 0.3*r\"; dy = \"g*y + w*u\"; };"
               "equations = { x = \"g*u - w*y - 2*y*dy\"; y = \"dy\"; };",
               "curve --scan mu=-1:1 --with a=-1:1");
    assert_kinds(&run, "generalized_hopf");
    assert_close(special_number(&run, 0, "parameters/a"), 0, 0, 1e-10);
    assert_close(special_number(&run, 0, "l2"), -0.7 * 4 / 2, 1e-9, 0);
    release(&run);
}

TEST(both_expansions_give_the_same_c1)
{
    outcome run = run_ok("configs/kundu-maitra.cfg", "critical");
    tc_arena arena = {0};
    tc_normal_work *work = tc_normal_work_new(tc_solver_new(run.model, &arena));
    double *parameters = TC_COPY(&arena, double, run.model->defaults, run.model->parameters);
    double x[3];
    for (int j = 0; j < 3; j++)
        x[j] =
            tc_result_number(run.result, "crossings/1/equilibrium/%s", run.model->state_names[j]);
    parameters[run.model->scan.parameter] = tc_result_number(run.result, "crossings/1/value");
    double omega = tc_result_number(run.result, "crossings/1/omega");
    tc_complex c1 = tc_normal_form_at(work, parameters, x, omega, 0, 0).c1;
    tc_complex c[2];
    assert_int_equal(tc_normal_form_fifth_order(work, omega, c), TC_OK);
    assert_close(cabs(c[0] - c1), 0, 0, 1e-12 * cabs(c1));
    tc_arena_release(&arena);
    release(&run);
}

TEST(bad_options_are_explained)
{
    static const char *const cases[][2] = {
        {"", "needs a second parameter"},
        {"--with tau=0:5", "the scan varies already"},
        {"--with alpha=0.5:2 --hopf 4", "the scan has 3 Hopf points"},
        {"--with alpha=0.5:2 --hopf first", "--hopf"},
        {"--with alpha=0.5:2 --fold 1", "the scan has 0 folds"},
        {"--with alpha=0.5:2 --step 3", "part of the range"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(aly, "curve %s", cases[k][0]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
    outcome run = run_ok(aly, "curve --with alpha=0.5:2 --scan tau=0:1 --format csv");
    assert_true(has_note(&run, "no point to start"));
    assert_string_equal(run.output,
                        "tau,alpha,N1,N2,P,omega,l1,l2,unstable,kind,branch,feasible\n");
    release(&run);
}

/* The equilibria x = +-sqrt(1 - a) meet at a = 1, where the characteristic equations are
 * lambda = 1 - exp(-lambda tau) and lambda^2 + 0.5 lambda + 1 = exp(-lambda tau). */
TEST(a_pitchfork_on_the_curve_is_found_though_no_sign_changes)
{
    outcome run = run_ok("parameters = { a = 0.75; tau = 1; }; equilibrium = { x = 0.5; };"
                         "equations = { x = \"x - x^3 - a*x(t-tau)\"; };",
                         "curve --scan tau=0:8 --with a=0.3:1.5");
    assert_kinds(&run, "bogdanov_takens");
    assert_close(special_number(&run, 0, "parameters/a"), 1, 1e-11, 0);
    assert_close(special_number(&run, 0, "parameters/tau"), 1, 1e-11, 0);
    release(&run);

    run = run_ok(
        "parameters = { a = 0.99; tau = 1; }; equilibrium = { x = 0.1; v = 0; };"
        "equations = { x = \"v\"; v = \"x - x^3 - a*x(t-tau) - 0.5*v - 2*(x - x(t-tau))\"; };",
        "curve --scan tau=0:8 --with a=0.98:1.5");
    assert_kinds(&run, "zero_hopf");
    double omega = sqrt(1.75);
    assert_close(special_number(&run, 0, "parameters/a"), 1, 1e-11, 0);
    assert_close(special_number(&run, 0, "omega"), omega, 1e-11, 0);
    assert_close(special_number(&run, 0, "parameters/tau"), (2 * TC_PI - acos(-0.75)) / omega,
                 1e-11, 0);
    release(&run);
}

/* Each outer sheet of the S has a Hopf point, and the guess picks the sheet. */
TEST(the_first_hopf_point_is_that_of_critical)
{
    static const char *const guesses[] = {"u=0.5,v=0.4", "u=-0.5,v=-0.4"};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(pair, "curve --with Q=0:3 --set E=0 --near %s", guesses[k]);
        assert_kinds(&run, "bogdanov_takens generalized_hopf");
        assert_int_equal(special_number(&run, 1, "equilibrium/u") > 0, k == 0);
        release(&run);
    }
}

/* The Hopf curve is a tau = pi / 2. */
TEST(a_start_is_found_off_the_scan)
{
    static const char model[] = "parameters = { a = 1; tau = 1; }; equilibrium = { x = 0; };"
                                "equations = { x = \"-a*x(t-tau)*(1 + x)\"; };";
    static const char *const cases[][2] = {{"--scan tau=0:2 --with a=2:3", "the nearer end"},
                                           {"--scan tau=0.8:1.2 --with a=0:3", "one along a"}};
    for (int k = 0; k < 2; k++) {
        outcome run = run_ok(model, "curve %s", cases[k][0]);
        assert_true(has_note(&run, cases[k][1]) && point_count(&run) > 20);
        for (int j = 0; j < point_count(&run); j++)
            assert_close(point_number(&run, j, "parameters/a") *
                             point_number(&run, j, "parameters/tau"),
                         TC_PI / 2, 1e-14, 0);
        release(&run);
    }
}

/* Along mu = 0 the frequency is 1, and a second pair, of frequency w, crosses at a = 0. */
TEST(l1_is_null_at_a_strong_resonance)
{
    static const char model[] =
        "parameters = { mu = -0.5; a = -0.5; w = 2; };"
        "equilibrium = { x = 0; y = 0; u = 0; v = 0; }; equations = {"
        "x = \"mu*x - y - x^3 + x*u\"; y = \"mu*y + x\"; u = \"a*u - w*v + x^2\";"
        "v = \"a*v + w*u\"; };";
    static const double frequencies[] = {1, 2, 2.5};
    for (int k = 0; k < 3; k++) {
        outcome run =
            run_ok(model, "curve --scan mu=-1:1 --with a=-1:1 --set w=%g", frequencies[k]);
        int index = -1;
        assert_int_equal(count_kind(&run, "double_hopf", &index), 1);
        assert_int_equal(isnan(special_number(&run, index, "l1")) != 0, k < 2);
        release(&run);
    }
}

TEST(a_wide_range_has_the_same_first_points)
{
    static const char model[] = "configs/two-neurons.cfg";
    outcome narrow = run_ok(model, "curve --scan a21=0:3 --with taus=0:10");
    outcome wide = run_command(model, "curve --scan a21=0:3e6 --with taus=0:1e7");
    assert_string_equal(end_of(&wide, 1), "crowded");
    for (int k = 0; k < 3; k++)
        assert_close(special_number(&wide, k, "parameters/taus"),
                     special_number(&narrow, k, "parameters/taus"), 1e-7, 0);
    release(&narrow);
    release(&wide);
}

static const char window[] = "parameters = { r = 1; h = 0.3; w = 1; }; equilibrium = { x = 1; };"
                             "equations = { x = \"r*x*(1 - uniform_delay(x, h, h + w))\"; };"
                             "scan = { parameter = \"w\"; from = 0; to = 12; };";

TEST(a_uniform_kernel_has_its_hopf_point)
{
    outcome run = run_ok(window, "branch");
    assert_kinds(&run, "hopf");
    assert_close(special_number(&run, 0, "parameters/w"), 3.7567368978599265, 1e-12, 0);
    assert_close(special_number(&run, 0, "l1"), -0.1312185972687184, 1e-10, 0);
    release(&run);
}

/* On the curve, omega (h + w / 2) = pi / 2 and omega = sin(z) / z with z = omega w / 2. It runs
 * from a window that starts at lag 0 to one of width 0, which is the discrete delay pi / 2. */
TEST(a_hopf_curve_follows_a_window_until_it_vanishes)
{
    static const char *const commands[] = {"curve --with h=0:2",
                                           "curve --with h=-1:2 --scan w=-1:12"};
    for (int c = 0; c < 2; c++) {
        outcome run = run_ok(window, "%s", commands[c]);
        for (int k = 0; k < point_count(&run); k++) {
            double omega = point_number(&run, k, "omega");
            double z = omega * point_number(&run, k, "parameters/w") / 2;
            assert_close(omega * point_number(&run, k, "parameters/h") + z, TC_PI / 2, 1e-12, 0);
            assert_close(omega, z == 0 ? 1 : sin(z) / z, 1e-12, 0);
        }
        assert_close(point_number(&run, 0, "parameters/w"), TC_PI * TC_PI / 2, 1e-12, 0);
        assert_close(point_number(&run, -1, "parameters/h"), TC_PI / 2, 1e-12, 0);
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hopf_curves_meet_the_reference_points),
        cmocka_unit_test(a_double_hopf_point_lies_beyond_a_turn_on_the_edge),
        cmocka_unit_test(both_curves_meet_the_reference_zero_hopf_point),
        cmocka_unit_test(a_fold_curve_has_its_cusp_and_is_followed_once),
        cmocka_unit_test(a_closed_curve_goes_round_once),
        cmocka_unit_test(the_curve_agrees_with_critical),
        cmocka_unit_test(the_curve_is_the_boundary_of_a_map),
        cmocka_unit_test(l2_has_its_closed_form),
        cmocka_unit_test(both_expansions_give_the_same_c1),
        cmocka_unit_test(bad_options_are_explained),
        cmocka_unit_test(a_pitchfork_on_the_curve_is_found_though_no_sign_changes),
        cmocka_unit_test(the_first_hopf_point_is_that_of_critical),
        cmocka_unit_test(a_start_is_found_off_the_scan),
        cmocka_unit_test(l1_is_null_at_a_strong_resonance),
        cmocka_unit_test(a_wide_range_has_the_same_first_points),
        cmocka_unit_test(a_uniform_kernel_has_its_hopf_point),
        cmocka_unit_test(a_hopf_curve_follows_a_window_until_it_vanishes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
