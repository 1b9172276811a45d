/* Branches and curves of every kind of equation, against `critical` and closed forms. */
#include "support/special.h"

#define LOGISTIC(parameters, rate, more)                                                           \
    "parameters = { " parameters " }; equations = { x = \"" rate                                   \
    "\"; }; equilibrium = { x = 1; };" more
#define BRUSSELATOR(boundary)                                                                      \
    "parameters = { a = 2; b = 2; d = 1.6; l = 2; tau = 0.1; }; equilibrium = { u = 2; v = 1; };"  \
    "equations = { u = \"0.2*laplacian(u) + a - (b + 1)*u + u^2*v(t-tau)\";"                       \
    "v = \"d*laplacian(v) + b*u - u^2*v\"; }; domain = { length = \"l*pi\"; boundary = "           \
    "\"" boundary "\"; };"

static const char gamma_kernel[] =
    LOGISTIC("k = 4.5; tau = 1;", "2*gamma_delay(1/(1 + x^6), tau, k) - x", "");
static const char general_kernel[] =
    LOGISTIC("d = 0.2; h = 1;", "x*(1 - integral(exp(-d*s)*x(t-s), s, h, h + 1))", "");
static const char neutral[] = LOGISTIC("c = 0.3; tau = 1;", "x*(1 - x(t-tau) - c*x'(t-tau))", "");
static const char state_dependent[] =
    LOGISTIC("c = 0.5; K = 1; tau = 1;", "x*(1 - x(t - tau - c*x)/K)", "");
static const char caputo[] =
    LOGISTIC("q = 0.8; tau = 1;", "0.7*x*(1 - x(t-tau))", "orders = { x = \"q\"; };");
static const char algebraic[] =
    "parameters = { m = 0.2; tau = 0.3; }; equilibrium = { x = 1.6; y = 1.3; E = 0.09; };"
    "equations = { x = \"x*(3 - x(t-tau) - y - E)\"; y = \"y*(x - 1 - y/2)\"; };"
    "constraints = { E = \"E*(2*x - 1) - m\"; };";
static const char dirichlet[] = "parameters = { r = 1.9; l = 1; tau = 0.5; }; domain = { length = "
                                "\"l*pi\"; boundary = \"dirichlet\"; };"
                                "equations = { u = \"laplacian(u) + r*u - u(t-tau) - u^3\"; };";

typedef struct example {
    const char *model, *first, *first_range, *second, *second_range, *options;
} example;

static const example examples[] = {
    {gamma_kernel, "tau", "0:60", "k", "3:10", ""},
    {gamma_kernel, "k", "3:10", "tau", "0.5:3", "--set tau=2"},
    {general_kernel, "h", "0:4", "d", "0:1", ""},
    {neutral, "tau", "0:4", "c", "-0.7:0.7", ""},
    {state_dependent, "tau", "0:4", "K", "0.2:2", ""},
    {caputo, "tau", "0:8", "q", "0.5:1", ""},
    {algebraic, "tau", "0:2", "m", "0.05:1", ""},
    {dirichlet, "tau", "0:3", "l", "0.7:1.02", ""},
    {BRUSSELATOR("neumann"), "b", "1:6", "l", "1.5:3", "--hopf 2"},
    {BRUSSELATOR("neumann"), "b", "1:5", "l", "1.5:3", "--turing 1"},
    {BRUSSELATOR("periodic"), "b", "1:6", "l", "3:5", "--set l=4 --hopf 2"},
};

static void assert_same(double actual, double expected, double relative)
{
    assert_int_equal(isnan(actual), isnan(expected));
    if (!isnan(expected))
        assert_close(actual, expected, relative, 1e-11);
}

/* Some crossing of `critical` must be this point of a list. */
static void check_point(const outcome *run, const char *list, int index, const char *name,
                        const outcome *critical)
{
    tc_result *r = run->result;
    tc_result *c = critical->result;
    double value = tc_result_number(r, "%s/%d/parameters/%s", list, index, name);
    int k = 0;
    while (k < (int)tc_result_length(c, "crossings") &&
           fabs(tc_result_number(c, "crossings/%d/value", k) - value) > 1e-10 * fabs(value))
        k++;
    assert_true(k < (int)tc_result_length(c, "crossings"));
    assert_same(fmax(tc_result_number(r, "%s/%d/omega", list, index), 0),
                tc_result_number(c, "crossings/%d/omega", k), 1e-9);
    assert_same(tc_result_number(r, "%s/%d/l1", list, index),
                tc_result_number(c, "crossings/%d/l1", k), 1e-7);
    assert_same(tc_result_number(r, "%s/%d/mode", list, index),
                tc_result_number(c, "crossings/%d/mode", k), 0);
    assert_same(tc_result_number(r, "%s/%d/unstable", list, index),
                fmin(tc_result_number(c, "crossings/%d/unstable_before", k),
                     tc_result_number(c, "crossings/%d/unstable_after", k)),
                0);
}

TEST(a_branch_has_the_crossings_of_critical)
{
    for (const example *e = examples; e < examples + sizeof examples / sizeof *e; e++) {
        const char *set = e->model == gamma_kernel ? e->options : "";
        outcome branch = run_ok(e->model, "branch --scan %s=%s %s", e->first, e->first_range, set);
        outcome critical =
            run_ok(e->model, "critical --scan %s=%s %s", e->first, e->first_range, set);
        int count = (int)tc_result_length(branch.result, "special");
        assert_true(count > 0);
        assert_int_equal(count, tc_result_length(critical.result, "crossings"));
        for (int k = 0; k < count; k++)
            check_point(&branch, "special", k, e->first, &critical);
        release(&branch);
        release(&critical);
    }
}

TEST(points_of_a_curve_are_crossings_of_critical)
{
    for (const example *e = examples; e < examples + sizeof examples / sizeof *e; e++) {
        outcome curve = run_ok(e->model, "curve --scan %s=%s --with %s=%s %s", e->first,
                               e->first_range, e->second, e->second_range, e->options);
        assert_string_equal(end_of(&curve, 0), "edge");
        assert_string_equal(end_of(&curve, 1), "edge");
        for (int part = 1; part < 5; part++) {
            int k = part * point_count(&curve) / 5;
            while (tc_result_string(curve.result, "points/%d/kind", k))
                k++;
            outcome critical = run_ok(
                e->model, "critical --scan %s=%s --set %s=%.17g", e->first, e->first_range,
                e->second, tc_result_number(curve.result, "points/%d/parameters/%s", k, e->second));
            check_point(&curve, "points", k, e->first, &critical);
            release(&critical);
        }
        release(&curve);
    }
}

/* Mode n has a zero root where b = (1 + 0.2 k) (1 + 4 / (d k)), with k = (n / l)^2. Two modes share
 * one where 0.2 d k k' = 4. */
TEST(other_modes_cross_a_turing_curve_at_special_points)
{
    outcome run = run_ok(BRUSSELATOR("neumann"), "curve --scan b=1:3.4 --with l=1.6:2.7");
    assert_true(has_note(&run, "the curve of a Turing point"));
    assert_kinds(&run, "double_zero double_zero double_zero");
    for (int k = 0; k < 3; k++) {
        double other = special_number(&run, k, "second_mode");
        assert_close(special_number(&run, k, "mode"), 4, 0, 0);
        assert_close(special_number(&run, k, "parameters/l"), sqrt(4 * other * sqrt(0.08)), 1e-11,
                     0);
    }
    release(&run);
    run = run_ok(BRUSSELATOR("neumann"), "curve --scan b=1:4 --with d=0.9:1.05 --set d=1 --hopf 1");
    assert_kinds(&run, "turing_hopf");
    assert_close(special_number(&run, 0, "second_mode"), 4, 0, 0);
    assert_close(special_number(&run, 0, "parameters/b"),
                 1.8 * (1 + 1 / special_number(&run, 0, "parameters/d")), 1e-11, 0);
    release(&run);
}

TEST(a_curve_ends_at_the_limit_of_its_kind)
{
    outcome run = run_ok(caputo, "curve --scan tau=0:8 --with q=0.5:1.3");
    assert_string_equal(end_of(&run, 1), "limit");
    assert_close(point_number(&run, -1, "parameters/tau"), TC_PI / 1.4, 1e-11, 0);
    release(&run);
    run = run_command(neutral, "curve --scan tau=0:4 --with c=0:2");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_string_equal(end_of(&run, 1), "essential_spectrum");
    assert_contains(run.error.message, "difference operator");
    release(&run);
    run = run_ok(state_dependent, "branch --scan K=0.5:4 --set c=-0.5");
    assert_string_equal(end_of(&run, 1), "zero_delay");
    assert_close(point_number(&run, -1, "parameters/K"), 2, 1e-11, 0);
    release(&run);
}

TEST(a_fractional_hopf_curve_ends_where_its_frequency_does)
{
    outcome run = run_ok("parameters = { Q = 1.55; E = -1; }; orders = { u = 0.9; v = 0.9; };"
                         "definitions = { f = \"1/(1 + exp(-4*u(t-1))) - 1/2\"; }; equilibrium = { "
                         "u = -1.5; v = -0.5; };"
                         "equations = { u = \"-u + 2.6*f - Q*v(t-1) + E\"; v = \"-v + f\"; };",
                         "curve --scan E=-1:1 --with Q=0:3");
    assert_string_equal(end_of(&run, 0), "zero_frequency");
    assert_true(point_number(&run, 0, "omega") < 1e-3 && isnan(point_number(&run, 5, "l1")));
    release(&run);
}

TEST(a_root_passes_through_infinity_where_a_constraint_is_singular)
{
    outcome run =
        run_ok("parameters = { m = 0.2; }; equations = { x = \"x*(3 - x(t-0.1) - E)\"; };"
               "constraints = { E = \"E*(2*x - 1) - m\"; }; equilibrium = { x = 0.54; E = 2.4; };",
               "branch --scan m=-0.5:0.5");
    assert_kinds(&run, "singularity");
    assert_close(special_number(&run, 0, "equilibrium/x"), 0.5, 1e-11, 0);
    release(&run);
}

TEST(no_step_passes_a_corner)
{
    static const char *const rates[] = {"a - 2*min(x(t-tau), 1) - 0.1*x",
                                        "a - 2*x(t-tau) - 0.1*x + if(x > 1, 1e-6, 0)",
                                        "a - 2*x(t-tau) - 0.1*x + 1e-9*abs(a - 2.1)"};
    for (int k = 0; k < 6; k++) {
        char model[300];
        snprintf(model, sizeof model, LOGISTIC("a = 1; tau = 0.5;", "%s", ""), rates[k / 2]);
        outcome run = run_ok(model, "%s --near x=0.5",
                             k % 2 ? "curve --scan tau=0:3 --with a=0:4" : "branch --scan a=0:4");
        assert_string_equal(end_of(&run, 1), "corner");
        assert_true(has_note(&run, "reaches a corner"));
        assert_close(point_number(&run, -1, "parameters/a"), 2.1, 1e-8, 0);
        release(&run);
    }
}

/* The disease invades where beta N = gamma + mu, with births or with a conserved total N = 1. */
TEST(branch_points_have_their_curve)
{
    static const char *const models[] = {
        "parameters = { beta = 0.5; gamma = 0.1; }; equations = { I = \"beta*S*I - (gamma + "
        "0.01)*I\";"
        "S = \"0.01*(1 - S) - beta*S*I + gamma*I(t-2)\"; };",
        "parameters = { beta = 0.05; gamma = 0.1; }; equations = { I = \"beta*S*I - (gamma + "
        "0.01)*I\";"
        "S = \"-beta*S*I + (gamma + 0.01)*I(t-2)\"; }; equilibrium = { S = 1; I = 0; };"};
    for (int m = 0; m < 2; m++) {
        outcome run =
            run_ok(models[m], "curve --scan beta=0.01:1 --with gamma=0.01:0.5 --branch-point 1");
        assert_string_equal(end_of(&run, 0), "edge");
        assert_string_equal(end_of(&run, 1), "edge");
        for (int k = 0; k < point_count(&run); k++)
            assert_close(point_number(&run, k, "parameters/beta"),
                         point_number(&run, k, "parameters/gamma") + 0.01, 1e-12, 0);
        release(&run);
    }
    outcome run = run_ok("parameters = { a = -1; b = 0; }; equilibrium = { x = 0; };"
                         "equations = { x = \"b + a*x - x(t-1)^3\"; };",
                         "curve --scan a=-1:1 --with b=-1:1 --branch-point 1");
    assert_string_equal(end_of(&run, 1), "isolated");
    release(&run);
}

/* With g = a + b x^2 / (1 + x^2), the equilibria have y = 3 x / g, and x + y is conserved. */
TEST(a_fold_curve_keeps_a_conserved_total)
{
    outcome run =
        run_ok("parameters = { a = 0.02; b = 4; }; equilibrium = { x = 0.016; y = 2.3; };"
               "definitions = { flow = \"(a + b*x(t-0.5)^2/(1 + x(t-0.5)^2))*y - 3*x\"; };"
               "equations = { x = \"flow\"; y = \"-flow\"; };",
               "curve --scan a=0:1 --with b=2:8 --fold 1");
    assert_true(point_count(&run) > 20);
    for (int k = 0; k < point_count(&run); k++) {
        double x = point_number(&run, k, "equilibrium/x");
        double b = point_number(&run, k, "parameters/b");
        double g = point_number(&run, k, "parameters/a") + b * x * x / (1 + x * x);
        assert_close(1 + 3 / g, 6 * b * pow(x / (g * (1 + x * x)), 2), 1e-11,
                     0); /* d(x + y)/dx = 0 */
        assert_close(x + 3 * x / g, 2.316, 1e-11, 0);
    }
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_branch_has_the_crossings_of_critical),
        cmocka_unit_test(points_of_a_curve_are_crossings_of_critical),
        cmocka_unit_test(other_modes_cross_a_turing_curve_at_special_points),
        cmocka_unit_test(a_curve_ends_at_the_limit_of_its_kind),
        cmocka_unit_test(a_fractional_hopf_curve_ends_where_its_frequency_does),
        cmocka_unit_test(a_root_passes_through_infinity_where_a_constraint_is_singular),
        cmocka_unit_test(no_step_passes_a_corner),
        cmocka_unit_test(branch_points_have_their_curve),
        cmocka_unit_test(a_fold_curve_keeps_a_conserved_total),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
