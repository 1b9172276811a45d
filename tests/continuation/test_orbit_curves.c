/* Orbits from simulations and from branch points, and their bifurcations in two parameters. */
#include "base/scalar.h"
#include "support/special.h"

static const char mackey_glass[] = "configs/mackey-glass.cfg";
static const char duffing[] =
    "parameters = { tau = 0; a = 0.5; b = 0.6; d = 0.05; }; equilibrium = [0, 0];"
    "equations = { x = \"v\"; v = \"-d*v - a*x - x^3 - b*(x - x(t-tau))\"; };";

/* An oscillator whose radius grows at the rate g. */
#define CIRCLE(g, rest) "x' = g*x - y\ny' = g*y + x\nr2 = x^2 + y^2\ng = " g "\n" rest

static double at_number(const outcome *run, const char *key)
{
    return tc_result_number(run->result, "at/0/%s", key);
}

static const char *branch_end(const outcome *run, int branch, int side)
{
    return tc_result_string(run->result, "branches/%d/ends/%d", branch, side);
}

TEST(the_reference_curves_are_met)
{
    outcome run =
        run_ok(mackey_glass, "curve --of period_doubling --scan tau=0:2 --with beta=2:3 --at 3");
    assert_close(at_number(&run, "parameters/tau"), 1.4571854352, 0, 1e-8);
    assert_close(at_number(&run, "period"), 3.9451394067, 0, 1e-8);
    release(&run);
    run =
        run_ok(duffing, "curve --of cycle_fold --scan tau=0:8 --hopf 2 --with b=0.5:0.6 --at 0.5");
    assert_close(at_number(&run, "parameters/tau"), 1.1210459317, 0, 1e-8);
    assert_close(at_number(&run, "period"), 0.6462695111, 0, 1e-8);
    release(&run);
    run = run_ok(duffing,
                 "curve --of torus --scan tau=0:9 --hopf 2 --start 2 --with b=0.5:0.6 --at 0.5");
    assert_close(at_number(&run, "parameters/tau"), 6.0816209762, 0, 1e-8);
    assert_close(at_number(&run, "period"), 3.0912003493, 0, 1e-8);
    assert_close(at_number(&run, "angle") / TC_PI, 0.5531431534, 0, 1e-8);

    release(&run);

    /* This one comes out of a double Hopf point. */
    run = run_ok(duffing, "curve --of torus --scan tau=0:9 --hopf 2 --start 1 --with b=0:0.6");
    assert_string_equal(end_of(&run, 0), "hopf");
    assert_close(point_number(&run, 0, "parameters/tau"), 8.7287426937, 1e-4, 0);
    assert_close(point_number(&run, 0, "parameters/b"), 0.3544448049, 1e-4, 0);
    release(&run);
}

TEST(curves_pass_through_the_special_orbits_at_other_values)
{
    static const struct {
        const char *model, *kind, *options;
        double from, to;
    } cases[] = {
        {"x' = 2*x(t-p)/(1 + x(t-p)^q) - x\np = 1, q = 10", "period_doubling", "--scan p=0:2.2",
         8.5, 12},
        {"x' = 2*uniform_delay(x/(1 + x^10), p, p + q) - x\np = 1, q = 0.1", "period_doubling",
         "--scan p=0:1.6", 0, 0.4},
        {"x' = 2*x(t-p)/(1 + x(t-p)^10) - x + q*x'(t-0.3)\np = 1, q = 0", "period_doubling",
         "--scan p=0:1.7", -0.1, 0.1},
        {"x' = -p*x(t-1-q*x)*(1 + x^2)/(1 + x^4) - 0.5*x\np = 1, q = 0.1", "cycle_fold",
         "--scan p=1:2.5 --near x=0", 0, 0.3},
        {"x'' = -0.05*x' - 0.5*x - x^3 - q*(x - x(t-p))\np = 0, q = 0.6", "torus",
         "--scan p=5:9.5 --hopf 2", 0.55, 0.65},
    };
    tc_random random = {4};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        double value = tc_random_uniform(&random, cases[k].from, cases[k].to);
        outcome curve =
            run_ok(cases[k].model, "curve --of %s --start 1 %s --with q=%g:%g --at %.17g",
                   cases[k].kind, cases[k].options, cases[k].from, cases[k].to, value);
        outcome orbits = run_ok(cases[k].model, "orbits %s --set q=%.17g", cases[k].options, value);
        assert_string_equal(tc_result_string(orbits.result, "special/1/kind"), cases[k].kind);
        assert_close(at_number(&curve, "parameters/p"), special_number(&orbits, 1, "parameters/p"),
                     1e-7, 0);
        assert_close(at_number(&curve, "period"), special_number(&orbits, 1, "period"), 1e-6, 0);
        assert_close(at_number(&curve, "unstable"), special_number(&orbits, 1, "unstable"), 0, 0);
        release(&curve);
        release(&orbits);
    }
}

/* The orbits have (r^2 - 1)^2 = p^2 + q^2 - 1/4, so they fold on a circle in the parameters. */
TEST(a_closed_curve_is_followed_once)
{
    outcome run =
        run_ok(CIRCLE("p^2 + q^2 - 0.25 - (r2 - 1)^2", "p = 0, q = 0.1"),
               "curve --of cycle_fold --scan p=-2:2 --near x=0,y=0 --with q=-1:1 --at 0.3");
    assert_int_equal(tc_result_length(run.result, "branches"), 1);
    assert_string_equal(end_of(&run, 1), "closed");
    assert_int_equal(tc_result_length(run.result, "at"), 2);
    for (int k = 0; k < point_count(&run); k++)
        assert_close(
            hypot(point_number(&run, k, "parameters/p"), point_number(&run, k, "parameters/q")),
            0.5, 1e-8, 0);
    release(&run);
}

/* The pair (u, v) turns through the angle 2 pi q in a period, and is neutral at r^2 = 1 + q. */
TEST(a_torus_curve_ends_at_strong_resonances)
{
    outcome run = run_ok(
        CIRCLE("p - r2", "u' = (r2 - 1 - q)*u - q*v\nv' = (r2 - 1 - q)*v + q*u\np = 0, q = 0.2"),
        "curve --of torus --scan p=-1:2 --near x=0,y=0,u=0,v=0 --with q=-1:1 --format csv");
    assert_string_equal(end_of(&run, 0), "resonance");
    assert_string_equal(end_of(&run, 1), "resonance");
    assert_contains(run.output, "p,q,period,angle,min_x,");
    for (int k = 0; k < point_count(&run); k++) {
        double q = point_number(&run, k, "parameters/q");
        assert_close(point_number(&run, k, "parameters/p"), 1 + q, 1e-8, 0);
        assert_close(point_number(&run, k, "angle"), 2 * TC_PI * q, 0, 1e-8);
        assert_close(point_number(&run, k, "unstable"), 0, 0, 0);
    }
    assert_close(point_number(&run, -1, "parameters/q"), 0.5, 0, 2e-3);
    release(&run);
}

TEST(a_simulation_leads_to_the_reference_orbit)
{
    outcome run = run_ok("configs/aly-elettreby.cfg",
                         "orbits --from-simulation --set tau=3 --scan tau=0:3.2 --at 3");
    assert_close(tc_result_number(run.result, "orbit/period"), 21.184334497545, 1e-8, 0);
    assert_int_equal(tc_result_length(run.result, "orbits"), 1);
    assert_kinds(&run, "hopf");
    assert_close(special_number(&run, 0, "parameters/tau"), 2.259857, 0, 1e-6);
    assert_string_equal(end_of(&run, 1), "edge");
    release(&run);

    run = run_ok(mackey_glass, "orbits --from-simulation --set tau=1.5 --scan tau=0:1.6");
    assert_string_equal(end_of(&run, 0), "period_doubling");
    assert_close(point_number(&run, 0, "parameters/tau"), 1.324921526, 0, 1e-6);
    assert_close(special_number(&run, 0, "parameters/tau"), 1.579296194, 0, 1e-8);
    release(&run);
}

/* No Hopf point leads to these orbits, which have (r^2 - 1)^2 + p^2 = 1/4. */
TEST(an_isola_is_found_from_a_simulation)
{
    outcome run = run_ok(CIRCLE("0.25 - p^2 - (r2 - 1)^2", "p = 0.1"),
                         "orbits --from-simulation --history x=1,y=0 --scan p=-1:1 --at 0.1");
    assert_kinds(&run, "cycle_fold cycle_fold");
    assert_string_equal(end_of(&run, 1), "closed");
    assert_int_equal(tc_result_length(run.result, "orbits"), 2);
    for (int k = 0; k < 2; k++)
        assert_close(fabs(special_number(&run, k, "parameters/p")), 0.5, 1e-8, 0);
    release(&run);
}

TEST(a_transcritical_point_is_crossed)
{
    outcome run = run_ok(CIRCLE("p - r2", "s' = (r2 - 0.5)*s - s^2\np = -0.5"),
                         "orbits --scan p=-1:1 --near x=0,y=0,s=0 --switch --at 0.9");
    assert_int_equal(tc_result_length(run.result, "branches"), 2);
    assert_close(tc_result_number(run.result, "orbits/1/max/s"), 0.4, 1e-8, 0);
    assert_close(tc_result_number(run.result, "orbits/1/unstable"), 0, 0, 0);
    assert_kinds(&run, "hopf branch_point hopf branch_point");
    assert_close(special_number(&run, 2, "equilibrium/s"), -0.5, 1e-8, 0);
    release(&run);
}

/* y can invade once the mean of x^2 over the cycle reaches 1.3. */
TEST(a_species_invades_a_cycle)
{
    outcome run = run_ok("x' = x*(1 - x(t-tau) - y)\ny' = y*(x^2 - 1.3)\ntau = 1",
                         "orbits --near x=1,y=0 --scan tau=1:1.75 --switch --at 1.75");
    for (int k = 0; point_number(&run, k, "branch") == 1; k++)
        assert_close(point_number(&run, k, "min/y"), 0, 0, 0);
    assert_int_equal(tc_result_length(run.result, "orbits"), 3);
    assert_true(tc_result_number(run.result, "orbits/1/max/y") *
                    tc_result_number(run.result, "orbits/2/max/y") <
                0);
    release(&run);
}

/* x + y stays at 3, which makes this Mackey and Glass's equation. */
TEST(a_curve_holds_a_conserved_total)
{
    outcome run = run_ok(
        "x' = g\ny' = -g\ng = b*x(t-tau)/(1 + x(t-tau)^10) - x*(x + y)/3\ntau = 1, b = 2",
        "curve --of period_doubling --near x=1,y=2 --scan tau=0:2 --with b=2:3 --at 3 --step 0.1");
    assert_close(at_number(&run, "parameters/tau"), 1.4571854352, 0, 1e-8);
    assert_close(at_number(&run, "unstable"), 0, 0, 0);
    release(&run);
}

/* The side branch has s^2 = (p - 0.3) (0.7 - p), and joins the two branch points. */
TEST(a_loop_between_pitchforks_is_followed_once)
{
    outcome run = run_ok(CIRCLE("p - r2", "s' = (r2 - 0.3)*(0.7 - r2)*s - s^3\np = -0.5"),
                         "orbits --scan p=-1:1 --near x=0,y=0,s=0 --switch --at 0.5");
    assert_int_equal(tc_result_length(run.result, "branches"), 2);
    assert_string_equal(branch_end(&run, 1, 1), "closed");
    assert_int_equal(tc_result_length(run.result, "orbits"), 3);
    double first = tc_result_number(run.result, "orbits/1/max/s");
    assert_close(fabs(first), 0.2, 1e-8, 0);
    assert_close(tc_result_number(run.result, "orbits/2/max/s"), -first, 1e-8, 0);
    release(&run);
}

TEST(broken_symmetry_gives_the_cycle_of_the_simulation)
{
    static const char ikeda[] = "x' = -x - a*sin(x(t-1))\na = 1";
    outcome run = run_ok(ikeda, "orbits --scan a=1:5.5 --near x=0 --switch --at 5.5");
    outcome simulation = run_ok(
        ikeda, "simulate --set a=5.5 --history x=1 --until 600 --every 100 --tolerance 1e-10");
    assert_int_equal(tc_result_length(run.result, "orbits"), 3);
    assert_close(tc_result_number(run.result, "orbits/1/period"),
                 tc_result_number(simulation.result, "summary/period"), 1e-6, 0);
    assert_close(tc_result_number(run.result, "orbits/1/max/x"),
                 -tc_result_number(run.result, "orbits/2/min/x"), 1e-7, 0);
    release(&run);
    release(&simulation);
}

TEST(what_cannot_be_done_is_explained)
{
    static const struct {
        const char *model, *arguments, *message;
        tc_status status;
    } cases[] = {
        {mackey_glass, "orbits --from-simulation --set tau=0.2", "comes to rest",
         TC_NO_CONVERGENCE},
        {mackey_glass, "orbits --from-simulation --set tau=2 --until 500", "t = 500",
         TC_NO_CONVERGENCE},
        {"x' = -sign(x(t-tau)) - x + 0.1\ntau = 1",
         "orbits --from-simulation --history x=1 --scan tau=0.5:2",
         "crosses the corner of sign(x(t-tau))", TC_NO_CONVERGENCE},
        {mackey_glass, "orbits --from-simulation --hopf 1", "only one", TC_BAD_INPUT},
        {mackey_glass, "orbits --history x=1", "needs --from-simulation", TC_BAD_INPUT},
        {mackey_glass, "curve --with beta=1:3 --at 2", "needs --of", TC_BAD_INPUT},
        {mackey_glass, "curve --with beta=1:3 --of flip", "period_doubling", TC_BAD_INPUT},
        {mackey_glass, "curve --with tau=1:3 --of torus", "varies already", TC_BAD_INPUT},
        {mackey_glass, "curve --with beta=1:3 --scan tau=0:1 --of torus --start 1", "have 0",
         TC_BAD_INPUT},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(cases[k].model, "%s", cases[k].arguments);
        assert_contains(run.error.message, cases[k].message);
        assert_int_equal(run.status, cases[k].status);
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reference_curves_are_met),
        cmocka_unit_test(curves_pass_through_the_special_orbits_at_other_values),
        cmocka_unit_test(a_closed_curve_is_followed_once),
        cmocka_unit_test(a_torus_curve_ends_at_strong_resonances),
        cmocka_unit_test(a_simulation_leads_to_the_reference_orbit),
        cmocka_unit_test(an_isola_is_found_from_a_simulation),
        cmocka_unit_test(a_transcritical_point_is_crossed),
        cmocka_unit_test(a_species_invades_a_cycle),
        cmocka_unit_test(a_curve_holds_a_conserved_total),
        cmocka_unit_test(a_loop_between_pitchforks_is_followed_once),
        cmocka_unit_test(broken_symmetry_gives_the_cycle_of_the_simulation),
        cmocka_unit_test(what_cannot_be_done_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
