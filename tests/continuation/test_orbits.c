/* Periodic orbits. */
#include "base/brent.h"
#include "continuation/orbits/collocation/mesh.h"
#include "support/special.h"

static const char aly[] = "configs/aly-elettreby.cfg";

/* An oscillator whose radius grows at the rate g, and whose angle turns at the rate w. */
#define CIRCLE(g, w, equations, guess)                                                             \
    "parameters = { p = -0.5; }; scan = { parameter = \"p\"; from = -1; to = 1; };"                \
    "definitions = { r2 = \"x^2 + y^2\"; g = \"" g "\"; w = \"" w "\"; };"                         \
    "equations = { x = \"g*x - w*y\"; y = \"g*y + w*x\"; " equations " };"                         \
    "equilibrium = { x = 0; y = 0; " guess " };"

static double orbit_number(const outcome *run, const char *key)
{
    return tc_result_number(run->result, "orbit/%s", key);
}

static tc_complex complex_at(const outcome *run, const char *list, int k)
{
    return tc_complex_of(tc_result_number(run->result, "%s/%d/0", list, k),
                         tc_result_number(run->result, "%s/%d/1", list, k));
}

static double distance_to_multipliers(const outcome *run, const char *list, tc_complex value)
{
    double least = INFINITY;
    for (size_t k = 0; k < tc_result_length(run->result, "%s", list); k++)
        least = tc_min(least, cabs(complex_at(run, list, (int)k) - value));
    return least;
}

TEST(the_reference_orbit_is_met)
{
    static const struct {
        const char *key;
        double value;
    } expected[] = {{"period", 21.184334497545},         {"min/N1", 0.034332586513},
                    {"max/N1", 0.948210324810},          {"min/P", 0.446453963298},
                    {"max/P", 2.236949826221},           {"multipliers/0/0", 1},
                    {"multipliers/1/0", 0.442226008640}, {"multipliers/2/0", -0.001876592673},
                    {"multipliers/2/1", 0.000698916683}, {"multipliers/3/1", -0.000698916683}};
    outcome run = run_ok(aly, "orbits --at 3");
    for (size_t k = 0; k < sizeof expected / sizeof *expected; k++)
        assert_close(orbit_number(&run, expected[k].key), expected[k].value, 0, 1e-7);
    assert_close(orbit_number(&run, "parameters/tau"), 3, 0, 0);

    /* Further on, 1 - N1 falls towards the rounding error, and still decides the period. */
    assert_string_equal(end_of(&run, 1), "rounding");
    assert_true(point_number(&run, -1, "parameters/tau") > 10);
    assert_true(has_note(&run, "What was found up to there holds"));
    for (int k = 0; k < point_count(&run); k++) {
        assert_close(point_number(&run, k, "multipliers/0/0"), 1, 1e-5, 0);
        assert_close(point_number(&run, k, "unstable"), 0, 0, 0);
    }
    release(&run);
}

TEST(doublings_meet_the_reference_and_feigenbaum)
{
    outcome run = run_ok("configs/mackey-glass.cfg", "orbits --scan tau=0:1.647 --doublings 4");
    assert_kinds(&run, "hopf period_doubling period_doubling period_doubling period_doubling "
                       "period_doubling");
    double tau[6];
    for (int k = 1; k < 6; k++)
        tau[k] = special_number(&run, k, "parameters/tau");
    assert_close(tau[1], 1.324921526, 0, 1e-8);
    assert_close(tau[2], 1.579296194, 0, 1e-8);
    assert_close((tau[4] - tau[3]) / (tau[5] - tau[4]), 4.669, 0.01, 0);
    release(&run);
}

TEST(a_fold_of_cycles_comes_before_the_period_diverges)
{
    outcome run = run_ok("configs/two-neurons.cfg", "orbits --scan a21=0:3 --at 2.35");
    assert_kinds(&run, "hopf cycle_fold");
    assert_close(special_number(&run, 1, "parameters/a21"), 2.35060270, 0, 1e-8);
    assert_close(special_number(&run, 1, "period"), 57.852, 0, 1e-3);
    assert_string_equal(end_of(&run, 1), "period_diverges");
    assert_int_equal(tc_result_length(run.result, "orbits"), 2);
    assert_close(tc_result_number(run.result, "orbits/0/unstable"), 0, 0, 0);
    assert_close(tc_result_number(run.result, "orbits/1/unstable"), 1, 0, 0);
    release(&run);
}

TEST(kundu_maitra_has_orbits_from_both_hopf_points)
{
    outcome run = run_ok("configs/kundu-maitra.cfg", "orbits --hopf all --scan tau=0:8 --at 7");
    assert_kinds(&run, "hopf cycle_fold torus hopf");
    assert_string_equal(end_of(&run, 1), "extinction");
    assert_true(special_number(&run, 0, "l1") < 0 && special_number(&run, 3, "l1") > 0);
    assert_close(orbit_number(&run, "branch"), 2, 0, 0);
    assert_close(orbit_number(&run, "unstable"), 1, 0, 0);
    assert_true(has_note(&run, "x turns negative"));
    release(&run);
}

TEST(stable_orbits_are_where_simulations_settle)
{
    static const struct {
        const char *model, *state;
        double tau;
    } cases[] = {
        {aly, "P", 2.6}, {"configs/blowflies.cfg", "N", 9}, {"configs/hutchinson.cfg", "N", 3}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        double tau = cases[k].tau;
        outcome run = run_ok(cases[k].model, "orbits --scan tau=0:%g --at %g", tau, tau);
        outcome simulation =
            run_ok(cases[k].model,
                   "simulate --set tau=%g --until 1500 --tolerance 1e-11 --every 100", tau);
        assert_close(orbit_number(&run, "period"),
                     tc_result_number(simulation.result, "summary/period"), 1e-6, 0);
        for (int side = 0; side < 2; side++) {
            const char *end = side ? "max" : "min";
            assert_close(tc_result_number(run.result, "orbit/%s/%s", end, cases[k].state),
                         tc_result_number(simulation.result, "summary/%s/%s", end, cases[k].state),
                         1e-5, 0);
        }
        release(&run);
        release(&simulation);
    }
}

TEST(small_orbits_follow_the_normal_form)
{
    static const char model[] = "configs/mackey-glass.cfg";
    outcome critical = run_ok(model, "critical");
    double value = tc_result_number(critical.result, "critical");
    double period = 2 * TC_PI / tc_result_number(critical.result, "crossings/0/omega");
    double z2 = 1e-6 / tc_result_number(critical.result, "crossings/0/mu2");
    outcome run = run_ok(model, "orbits --scan tau=0:0.5 --at %.17g", value + 1e-6);
    assert_close(orbit_number(&run, "max/x") - orbit_number(&run, "min/x"), 4 * sqrt(z2), 1e-4, 0);
    assert_close(orbit_number(&run, "period") / period - 1,
                 z2 * tc_result_number(critical.result, "crossings/0/t2"), 1e-4, 0);
    assert_close(log(orbit_number(&run, "multipliers/1/0")),
                 period * z2 * tc_result_number(critical.result, "crossings/0/beta2"), 1e-2, 0);
    release(&critical);
    release(&run);
}

/* Feedback over three periods vanishes on the circle. In turning coordinates the perturbations of
 * the radius and of the angle then obey the linear model. */
TEST(multipliers_are_right_when_the_delay_exceeds_the_period)
{
    outcome run = run_ok("parameters = { p = -0.1; }; equilibrium = { x = 0; y = 0; };"
                         "definitions = { g = \"p - x^2 - y^2 - 0.2\"; }; equations = {"
                         "x = \"g*x - y + 0.2*x(t-6*pi)\"; y = \"g*y + x + 0.2*y(t-6*pi)\"; };",
                         "orbits --scan p=-0.1:0.1 --at 0.1 --count 16");
    outcome linear = run_ok("equilibrium = { r = 0; a = 0; }; equations = {"
                            "r = \"-0.4*r + 0.2*r(t-6*pi)\"; a = \"-0.2*a + 0.2*a(t-6*pi)\"; };",
                            "roots --count 8");
    assert_close(orbit_number(&run, "max/x"), sqrt(0.1), 1e-8, 0);
    for (int k = 0, place = 0; k < 8; k++) {
        tc_complex root = complex_at(&linear, "roots", k);
        tc_complex expected = cexp(2 * TC_PI * root);
        assert_close(distance_to_multipliers(&run, "orbit/multipliers", expected), 0, 0, 1e-7);
        assert_close(cabs(complex_at(&run, "orbit/multipliers", place)), cabs(expected), 1e-6, 0);
        place += cimag(root) > 0 ? 2 : 1;
    }
    release(&run);
    release(&linear);
}

TEST(special_orbits_have_their_closed_forms)
{
    outcome run = run_ok(CIRCLE("p + r2 - r2^2", "1",
                                "u = \"(r2 - 1.2)*u - 0.3*v\"; v = \"(r2 - 1.2)*v + 0.3*u\";"
                                "s = \"(r2 - 1.4)*s - s^3\";",
                                "u = 0; v = 0; s = 0;"),
                         "orbits");
    assert_kinds(&run, "hopf cycle_fold torus branch_point");
    assert_close(special_number(&run, 1, "parameters/p"), -0.25, 0, 1e-9);
    assert_close(special_number(&run, 2, "parameters/p"), 1.2 * 0.2, 0, 1e-7);
    assert_close(special_number(&run, 3, "parameters/p"), 1.4 * 0.4, 0, 1e-7);
    assert_close(point_number(&run, -1, "unstable"), 3, 0, 0);
    release(&run);
}

TEST(a_multiple_multiplier_is_listed_each_time)
{
    outcome run =
        run_ok(CIRCLE("p - r2", "1", "u = \"-0.1*u(t-1)\"; v = \"-0.1*v(t-1)\";", "u = 0; v = 0;"),
               "orbits --at 0.5");
    double twice = orbit_number(&run, "multipliers/1/0");
    assert_close(log(twice) / (2 * TC_PI), -0.1 * pow(twice, -1 / (2 * TC_PI)), 1e-8, 0);
    assert_close(orbit_number(&run, "multipliers/2/0"), twice, 1e-8, 0);
    assert_close(orbit_number(&run, "multipliers/3/0"), exp(-2 * TC_PI), 1e-6, 0);
    release(&run);
}

TEST(each_end_has_its_reason)
{
    outcome run =
        run_ok(CIRCLE("0.25 - p^2 - r2", "1", "", ""), "orbits --hopf all --at 0.4999999");
    assert_kinds(&run, "hopf hopf");
    assert_close(special_number(&run, 1, "parameters/p"), 0.5, 1e-13, 0);
    assert_close(orbit_number(&run, "max/x"), sqrt(0.25 - 0.4999999 * 0.4999999), 1e-5, 0);
    release(&run);

    run = run_ok(CIRCLE("p - r2", "0.8 - x", "", ""), "orbits");
    assert_string_equal(end_of(&run, 1), "period_diverges");
    assert_close(point_number(&run, -1, "parameters/p"), 0.64, 1e-4, 0);
    release(&run);

    run = run_ok(CIRCLE("p - r2/(1 + r2)", "1", "", ""), "orbits --scan p=-1:2 --step 0.1");
    assert_string_equal(end_of(&run, 1), "unbounded");
    release(&run);

    run = run_command(aly, "orbits --intervals 5 --degree 2");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_string_equal(end_of(&run, 1), "unresolved");
    assert_true(has_note(&run, "estimated error"));
    release(&run);

    run = run_ok("configs/switches.cfg", "orbits");
    assert_string_equal(end_of(&run, 1), "linear");
    release(&run);

    run = run_command(aly, "orbits --max-points 5");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.error.message, "used up --max-points");
    assert_int_equal(point_count(&run), 7);
    release(&run);
}

TEST(a_doubled_branch_that_joins_two_doublings_is_followed_once)
{
    outcome run = run_ok("parameters = { p = 0; }; equilibrium = { x = 1; };"
                         "equations = { x = \"2*x(t-1.5+p^2)/(1 + x(t-1.5+p^2)^10) - x\"; };",
                         "orbits --scan p=-1.1:1.1 --doublings 1");
    assert_kinds(&run, "hopf period_doubling period_doubling hopf");
    assert_close(special_number(&run, 2, "parameters/p"), sqrt(1.5 - 1.324921526), 0, 1e-7);
    assert_int_equal(tc_result_length(run.result, "branches"), 2);
    assert_string_equal(tc_result_string(run.result, "branches/1/ends/1"), "period_doubling");
    release(&run);
}

static int stop_after_a_while(double done, double total, void *calls)
{
    return ++*(int *)calls > 100 && done <= total;
}

TEST(an_interruption_keeps_what_was_found)
{
    int calls = 0;
    outcome run = {.model = load_model(aly)};
    tc_options *options = tc_options_new();
    tc_options_set(options, "scan", "tau=0:5");
    tc_options_set_progress(options, stop_after_a_while, &calls);
    assert_int_equal(tc_run("orbits", run.model, options, &run.result, NULL), TC_INTERRUPTED);
    assert_string_equal(end_of(&run, 1), "interrupted");
    assert_true(point_count(&run) > 2);
    tc_options_free(options);
    release(&run);
}

TEST(the_error_estimate_is_of_the_right_size)
{
    static const char command[] = "orbits --scan tau=0:3 --at 3 %s";
    static const char *const meshes[] = {"--intervals 12 --degree 3", "--intervals 40 --degree 4",
                                         "--tolerance 1e-5"};
    outcome fine = run_ok(aly, command, "--tolerance 1e-11");
    assert_close(orbit_number(&fine, "period"), 21.184334497545, 1e-11, 0);
    for (int k = 0; k < 3; k++) {
        outcome run = run_ok(aly, command, meshes[k]);
        double error = 0;
        static const char *const keys[] = {"period", "min/N1", "max/N1", "min/P", "max/P"};
        for (int j = 0; j < 5; j++)
            error =
                tc_max(error, fabs(orbit_number(&run, keys[j]) / orbit_number(&fine, keys[j]) - 1));
        double estimate = orbit_number(&run, "error");
        assert_true(error < 3 * estimate && error > estimate / 100);
        release(&run);
    }
    release(&fine);
}

TEST(units_do_not_matter)
{
    static const char model[] =
        "parameters = { p = 1; X = 1; Y = 1; T = 1; }; equilibrium = { x = 0; y = 0; };"
        "equations = { x = \"-p*y(t-T)/Y*(X + x)/T\"; y = \"(x*Y/X - y)*5/T\"; };";
    outcome plain = run_ok(model, "orbits --scan p=1:2 --at 2");
    outcome scaled = run_ok(model, "orbits --scan p=1:2 --at 2 --set X=1e9,Y=1e-12,T=1e-5");
    assert_in_range(point_count(&scaled), point_count(&plain) - 2, point_count(&plain) + 2);
    assert_close(orbit_number(&scaled, "period"), 1e-5 * orbit_number(&plain, "period"), 1e-8, 0);
    assert_close(orbit_number(&scaled, "max/y"), 1e-12 * orbit_number(&plain, "max/y"), 1e-7, 0);
    release(&plain);
    release(&scaled);
}

TEST(outputs_have_their_columns)
{
    static const char model[] = CIRCLE("p - r2", "1", "", "");
    outcome run = run_ok(model, "orbits --format csv");
    assert_contains(
        run.output,
        "p,period,min_x,max_x,min_y,max_y,multiplier,error,unstable,kind,branch,feasible\n");
    release(&run);
    run = run_ok(model, "orbits --at 1.44 --format csv");
    assert_contains(run.output, "t,x,y,orbit,feasible\n0,");
    assert_true(has_note(&run, "widened the scan"));
    int last = (int)tc_result_length(run.result, "orbit/profile/t") - 1;
    assert_close(tc_result_number(run.result, "orbit/profile/t/%d", last), 2 * TC_PI, 1e-9, 0);
    for (int k = 0; k <= last; k++)
        assert_close(hypot(tc_result_number(run.result, "orbit/profile/states/x/%d", k),
                           tc_result_number(run.result, "orbit/profile/states/y/%d", k)),
                     1.2, 2e-8, 0);
    release(&run);
}

TEST(what_cannot_be_done_is_explained)
{
    static const struct {
        const char *model, *options, *message;
        tc_status status;
    } cases[] = {
        {aly, "--degree 11", "--degree", TC_BAD_INPUT},
        {aly, "--tolerance 1e-20", "from 1e-12", TC_BAD_INPUT},
        {aly, "--scan tau=0:2.5 --at 2", "none of the orbits", TC_NO_CONVERGENCE},
        {CIRCLE("p - r2", "1", "u = \"g*u - v\"; v = \"g*v + u\";", "u = 0; v = 0;"), "",
         "2 pairs of roots cross at once", TC_NO_CONVERGENCE},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(cases[k].model, "orbits %s", cases[k].options);
        assert_int_equal(run.status, cases[k].status);
        assert_contains(run.error.message, cases[k].message);
        release(&run);
    }
}

/* Wright's equation is Hutchinson's, shifted by 1. For a large gain a its period tends to
 * (exp(a) + 1) / a, and log(1 + x) falls to about -exp(a), far beyond the range of a double. */
TEST(a_state_may_come_exponentially_near_its_floor)
{
    outcome wright = run_ok("configs/wright.cfg", "orbits --scan a=1:7 --at 7");
    outcome hutchinson = run_ok("parameters = { a = 1; }; equilibrium = { x = 1; };"
                                "equations = { x = \"a*x*(1 - x(t-1))\"; };",
                                "orbits --scan a=1:7 --at 7");
    assert_close(orbit_number(&wright, "period"), (exp(7) + 1) / 7, 1e-5, 0);
    assert_close(orbit_number(&wright, "period"), orbit_number(&hutchinson, "period"), 1e-8, 0);
    assert_close(orbit_number(&wright, "max/x") + 1, orbit_number(&hutchinson, "max/x"), 1e-7, 0);
    assert_false(has_note(&hutchinson, "turns negative"));
    release(&wright);
    release(&hutchinson);
}

/* y follows x, so its rate per head needs their ratio, which underflow destroys. */
TEST(rounding_ends_a_branch_with_a_note)
{
    outcome run = run_ok("parameters = { tau = 1; }; equilibrium = { x = 1; y = 1; };"
                         "equations = { x = \"x*(1 - x(t-tau))\"; y = \"2*(x - y)\"; };",
                         "orbits --scan tau=1:7.5");
    assert_string_equal(end_of(&run, 1), "rounding");
    assert_true(has_note(&run, "rounding errors swamp them"));
    assert_in_range(-log10(point_number(&run, -1, "min/y")), 280, 292);
    release(&run);
}

/* The orbits are circles of radius sqrt(-p), with a multiplier of about exp(-4 pi p). */
TEST(very_unstable_orbits_are_followed)
{
    outcome run = run_ok(CIRCLE("p + x(t-0.01)^2 + y(t-0.01)^2", "1", "", ""), "orbits --at -9");
    assert_close(orbit_number(&run, "max/x"), 3, 1e-8, 0);
    assert_close(orbit_number(&run, "period"), 2 * TC_PI, 1e-8, 0);
    release(&run);
}

TEST(a_homoclinic_end_gains_and_loses_no_special_orbit)
{
    /* By Shilnikov's theorem the branch winds towards a saddle-focus with a doubling beside each
     * fold. Between the two the multiplier crosses the whole circle, within one step. */
    outcome run =
        run_ok("parameters = { a = 0.8; }; equilibrium = { x = 2.7; y = 2.6; }; equations = {"
               "x = \"x*(1 - x(t-1.49)/7.61) - x*y/(1 + x + 0.05*x^2)\";"
               "y = \"a*exp(-0.112)*x(t-1.4)*y(t-1.4)/(1 + x(t-1.4)) - 0.49*y - 0.03*y^2\"; };",
               "orbits --scan a=0.1:3");
    assert_string_equal(tc_result_string(run.result, "special/2/kind"), "period_doubling");
    assert_string_equal(tc_result_string(run.result, "special/3/kind"), "cycle_fold");
    assert_string_equal(tc_result_string(run.result, "special/5/kind"), "period_doubling");
    assert_close(distance_to_multipliers(&run, "special/2/multipliers", -1), 0, 0, 1e-6);
    assert_close(special_number(&run, 2, "unstable") + special_number(&run, 3, "unstable"), 0, 0,
                 0);
    release(&run);

    /* Here one multiplier passes 1e10, and the errors of the others must not pass for crossings. */
    run =
        run_ok("parameters = { a = 1; }; equations = { x = \"v\"; v = \"-0.15*v + 0.57*x + 0.08*x^2"
               "- x^3 + a*x(t-2.8) + 0.48*v(t-2.8) + 0.06\"; };",
               "orbits --scan a=-2:2 --near x=1.3,v=0");
    assert_kinds(&run, "hopf cycle_fold");
    release(&run);

    /* A pendulum's swing ends at two saddles, and rounding stops the branch early. */
    run = run_ok("parameters = { p = 1.2; }; equilibrium = { x = 0; v = 0; }; equations = {"
                 "x = \"v\"; v = \"sin(x) - cos(x)*(p*x(t-0.5) + v(t-0.5))\"; };",
                 "orbits --scan p=0.5:4");
    assert_string_equal(end_of(&run, 1), "period_diverges");
    release(&run);
}

/* The sum of x and u^3 is conserved. */
TEST(a_nonlinear_conserved_quantity_is_named_as_the_obstacle)
{
    outcome run = run_command("x' = g\nu' = -g/(3*u^2)\ng = -x(t-tau)*(1 + x)\ntau = 1",
                              "orbits --scan tau=1:2 --near x=0,u=2");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_true(has_note(&run, "conserved"));
    release(&run);
}

/* Between two Hopf points these orbits grow a hundredfold. */
TEST(a_branch_that_has_been_far_out_ends_at_its_hopf_point)
{
    static const char duffing[] =
        "parameters = { tau = 0; a = 0.5; b = 0.6; d = 0.05; }; equilibrium = [0, 0];"
        "equations = { x = \"v\"; v = \"-d*v - a*x - x^3 - b*(x - x(t-tau))\"; };";
    outcome run = run_ok(duffing, "orbits --scan tau=0:20 --hopf 2");
    assert_string_equal(end_of(&run, 1), "hopf");
    assert_close(point_number(&run, -1, "parameters/tau"), 17.66961221, 0, 1e-8);
    assert_close(point_number(&run, -1, "max/x"), 0, 0, 0);
    release(&run);

    run = run_ok(duffing, "orbits --scan tau=0:9 --hopf all");
    assert_int_equal(tc_result_length(run.result, "equilibria/special"), 3);
    assert_int_equal(tc_result_length(run.result, "branches"), 2);
    release(&run);
}

TEST(a_snaking_branch_stops_unless_asked_to_go_on)
{
    static const char pendulum[] =
        "parameters = { tau = 0.1; }; equilibrium = { x = 0; v = 0; }; equations = {"
        "x = \"v\"; v = \"9.81*sin(x) - 15*x(t-tau) - 4*v(t-tau)\"; };";
    int index = -1;
    outcome run = run_ok(pendulum, "orbits --scan tau=0:2");
    assert_string_equal(end_of(&run, 1), "snaking");
    assert_int_equal(count_kind(&run, "cycle_fold", &index), 6);
    assert_true(has_note(&run, "--max-folds goes on"));
    release(&run);
    run = run_ok(pendulum, "orbits --scan tau=0:2 --max-folds 8");
    assert_int_equal(count_kind(&run, "cycle_fold", &index), 8);
    release(&run);
}

/* Large orbits feel tanh as a sign, so that their size tends to 2 / (pi (p - pi / 2)). */
TEST(orbits_that_outgrow_a_saturation_have_no_false_special_points)
{
    static const char model[] = "parameters = { p = 1; }; equilibrium = { x = 0; };"
                                "equations = { x = \"-p*x(t-1) + 0.5*tanh(x(t-1))\"; };";
    outcome run = run_ok(model, "orbits --scan p=1:3");
    assert_kinds(&run, "hopf");
    assert_string_equal(end_of(&run, 1), "unbounded");
    release(&run);
    run = run_ok(model, "orbits --scan p=1:3 --at 1.5709");
    assert_close(orbit_number(&run, "max/x"), 2 / (TC_PI * (1.5709 - TC_PI / 2)), 1e-3, 0);
    release(&run);
}

TEST(a_wide_scan_has_the_same_orbits)
{
    static const char model[] = "configs/kundu-maitra.cfg";
    outcome narrow = run_ok(model, "orbits --scan tau=0:3");
    outcome wide = run_ok(model, "orbits --scan tau=0:3e6");
    assert_kinds(&wide, "hopf cycle_fold torus");
    for (int k = 0; k < 3; k++)
        assert_close(special_number(&wide, k, "parameters/tau"),
                     special_number(&narrow, k, "parameters/tau"), 1e-7, 0);
    release(&narrow);
    release(&wide);
}

TEST(radau_quadrature_is_exact_to_degree_2m_minus_2)
{
    for (int m = 2; m <= TC_MOST_DEGREE + 1; m++) {
        tc_basis basis = tc_mesh_new(1, m).basis;
        for (int power = 0; power <= 2 * m - 2; power++) {
            double sum = 0;
            for (int r = 1; r <= m; r++)
                sum += basis.quadrature[r] * pow(basis.nodes[r], power);
            assert_close(sum, 1.0 / (power + 1), 1e-14, 0);
        }
    }
}

static double cosine_below_two(double x, void *last)
{
    *(double *)last = x;
    return x < 2 ? cos(x) : NAN;
}

TEST(the_zero_finder_returns_where_gsl_would_abort)
{
    double x = NAN;
    assert_true(tc_brent(cosine_below_two, &x, (tc_bracket){0, 1, 1.9, cos(1.9)}, 1e-15));
    assert_close(x, TC_PI / 2, 1e-15, 0);
    assert_false(tc_brent(cosine_below_two, &x, (tc_bracket){0, 1, 9, -1}, 1e-15));
    assert_false(tc_brent(cosine_below_two, &x, (tc_bracket){0, 1, 1.9, NAN}, 1e-15));
    assert_true(tc_brent(cosine_below_two, &x, (tc_bracket){0, 1, TC_PI / 2, 1e-16}, 1e-15));
    assert_close(x, TC_PI / 2, 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reference_orbit_is_met),
        cmocka_unit_test(doublings_meet_the_reference_and_feigenbaum),
        cmocka_unit_test(a_fold_of_cycles_comes_before_the_period_diverges),
        cmocka_unit_test(kundu_maitra_has_orbits_from_both_hopf_points),
        cmocka_unit_test(stable_orbits_are_where_simulations_settle),
        cmocka_unit_test(small_orbits_follow_the_normal_form),
        cmocka_unit_test(multipliers_are_right_when_the_delay_exceeds_the_period),
        cmocka_unit_test(special_orbits_have_their_closed_forms),
        cmocka_unit_test(a_multiple_multiplier_is_listed_each_time),
        cmocka_unit_test(each_end_has_its_reason),
        cmocka_unit_test(a_doubled_branch_that_joins_two_doublings_is_followed_once),
        cmocka_unit_test(an_interruption_keeps_what_was_found),
        cmocka_unit_test(the_error_estimate_is_of_the_right_size),
        cmocka_unit_test(units_do_not_matter),
        cmocka_unit_test(outputs_have_their_columns),
        cmocka_unit_test(what_cannot_be_done_is_explained),
        cmocka_unit_test(a_state_may_come_exponentially_near_its_floor),
        cmocka_unit_test(rounding_ends_a_branch_with_a_note),
        cmocka_unit_test(very_unstable_orbits_are_followed),
        cmocka_unit_test(a_homoclinic_end_gains_and_loses_no_special_orbit),
        cmocka_unit_test(a_nonlinear_conserved_quantity_is_named_as_the_obstacle),
        cmocka_unit_test(a_branch_that_has_been_far_out_ends_at_its_hopf_point),
        cmocka_unit_test(a_snaking_branch_stops_unless_asked_to_go_on),
        cmocka_unit_test(orbits_that_outgrow_a_saturation_have_no_false_special_points),
        cmocka_unit_test(a_wide_scan_has_the_same_orbits),
        cmocka_unit_test(radau_quadrature_is_exact_to_degree_2m_minus_2),
        cmocka_unit_test(the_zero_finder_returns_where_gsl_would_abort),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
