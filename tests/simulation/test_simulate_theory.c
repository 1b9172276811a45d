/* Simulation against the roots and the normal form, and the verdicts of its summary. */
#include "support/support.h"

#define ALY "configs/aly-elettreby.cfg"
#define MACKEY_GLASS "configs/mackey-glass.cfg"

static const char *const PAPERS[] = {ALY,
                                     "configs/prey-teams-set1.cfg",
                                     "configs/prey-teams-set2.cfg",
                                     "configs/fikre.cfg",
                                     "configs/ferrara.cfg",
                                     "configs/kundu-maitra.cfg"};
enum { PAPER_COUNT = sizeof PAPERS / sizeof *PAPERS };

static double number(outcome *run, const char *path)
{
    return tc_result_number(run->result, "%s", path);
}

/* |x - x*| at row k, which for a small orbit is 2 |z| |Re(q exp(i w t))|. */
static double departure(outcome *run, outcome *roots, size_t row)
{
    double sum = 0;
    for (int i = 0; i < run->model->states; i++) {
        const char *name = run->model->state_names[i];
        sum += pow(tc_result_number(run->result, "states/%s/%zu", name, row) -
                       tc_result_number(roots->result, "equilibrium/%s", name),
                   2);
    }
    return sqrt(sum);
}

/* Rows a whole period apart shrink by exp(period Re lambda), once the other modes have gone. */
TEST(below_the_critical_delay_it_decays_at_the_rightmost_root)
{
    for (int m = 0; m < PAPER_COUNT; m++) {
        outcome critical = run_ok(PAPERS[m], "critical");
        double tau = 0.95 * number(&critical, "critical");
        outcome roots = run_ok(PAPERS[m], "roots --set tau=%.17g", tau);
        double period = 2 * TC_PI / number(&roots, "roots/0/1");
        outcome run = run_ok(PAPERS[m],
                             "simulate --set tau=%.17g --kick 1e-5 --until %.17g --every %.17g "
                             "--tolerance 1e-12 --format json",
                             tau, 20 * period, 10 * period);
        double rate = log(departure(&run, &roots, 2) / departure(&run, &roots, 1)) / (10 * period);
        assert_true(rate < 0);
        assert_close(rate, number(&roots, "roots/0/0"), 1e-3, 0);
        release(&run);
        release(&roots);
        release(&critical);
    }
}

typedef struct misfit {
    double amplitude, period; /* relative errors of the prediction of each change */
} misfit;

/* At tau = critical + e the orbit is x* + 2 sqrt(e / mu2) Re(q exp(i w t)) with |q| = 1, so the
 * half ranges of the states have the norm 2 sqrt(e / mu2). Its period is (2 pi / w)(1 + t2 e /
 * mu2). */
static misfit compare_with_normal_form(const char *path, double part)
{
    outcome critical = run_ok(path, "critical");
    assert_string_equal(tc_result_string(critical.result, "crossings/0/criticality"),
                        "supercritical");
    double e = part * number(&critical, "critical");
    double square = e / number(&critical, "crossings/0/mu2");
    double until = 14 / (e * number(&critical, "crossings/0/dlambda/0"));
    outcome run = run_ok(path,
                         "simulate --set tau=%.17g --kick 0.02 --until %.17g --every 1e9 "
                         "--tolerance 1e-9 --format json",
                         number(&critical, "critical") + e, until);
    assert_string_equal(tc_result_string(run.result, "summary/kind"), "periodic");
    double sum = 0;
    for (int i = 0; i < run.model->states; i++) {
        const char *name = run.model->state_names[i];
        sum += pow(tc_result_number(run.result, "summary/max/%s", name) -
                       tc_result_number(run.result, "summary/min/%s", name),
                   2);
    }
    double stretch = number(&run, "summary/period") / number(&critical, "crossings/0/period") - 1;
    misfit found = {sqrt(sum) / (4 * sqrt(square)) - 1,
                    stretch / (number(&critical, "crossings/0/t2") * square) - 1};
    release(&run);
    release(&critical);
    return found;
}

TEST(above_it_mu2_and_t2_give_the_amplitude_and_the_period)
{
    for (int m = 0; m < PAPER_COUNT; m++) {
        misfit found = compare_with_normal_form(PAPERS[m], 0.004);
        assert_close(found.amplitude, 0, 0, 0.01);
        assert_close(found.period, 0, 0, 0.02);
    }
}

TEST(the_cycle_is_the_reference_orbit)
{
    outcome run = run_ok(ALY, "simulate --set tau=3 --until 1500 --tolerance 1e-11 --format json");
    assert_string_equal(tc_result_string(run.result, "summary/kind"), "periodic");
    assert_close(number(&run, "summary/period"), 21.184334497545, 1e-9, 0);
    assert_close(number(&run, "summary/min/N1"), 0.034332586513, 1e-6, 0);
    assert_close(number(&run, "summary/max/N1"), 0.948210324810, 1e-6, 0);
    assert_close(number(&run, "summary/min/P"), 0.446453963298, 1e-6, 0);
    assert_close(number(&run, "summary/max/P"), 2.236949826221, 1e-6, 0);
    release(&run);
}

TEST(each_fate_is_named)
{
    static const char *const cases[][3] = {
        {ALY, "--set tau=1 --until 300", "equilibrium"},
        {ALY, "--set tau=2 --until 200", "shrinking"},
        {ALY, "--set tau=2.2598 --kick 0.01 --until 3000", "shrinking"},
        {ALY, "--set tau=2.3 --kick 1e-4 --until 500", "growing"},
        {ALY, "--set tau=2.3 --kick 1e-5 --until 200", "growing"},
        {ALY, "--set tau=2.3 --until 3000", "periodic"},
        {ALY, "--set tau=3 --until 1000 --tolerance 1e-4", "periodic"},
        {ALY, "--set tau=2.25 --until 400 --tolerance 1e-4", "shrinking"},
        {ALY, "--until 3", "drifting"},
        {ALY, "--history N1=0 --until 2000 --set r2=0.5,tau=0.5", "equilibrium"},
        {MACKEY_GLASS, "--set tau=2 --until 1000", "irregular"},
        {"configs/virus.cfg", "--set tau=20 --until 1e4", "equilibrium"},
        {"configs/hutchinson.cfg", "--set r=6 --until 30", "drifting"},
        {"equations = { x = \"1\"; }; history = { x = 0; };", "--until 10", "drifting"},
        {"equations = { x = \"y\"; y = \"-x\"; u = \"v\"; v = \"-2*u\"; };"
         "history = { x = 1; y = 0; u = 1; v = 0; };",
         "--until 3000", "irregular"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_ok(cases[k][0], "simulate %s --format json", cases[k][1]);
        const char *kind = tc_result_string(run.result, "summary/kind");
        if (strcmp(kind, cases[k][2]) != 0)
            fail_msg("%s is %s, and not %s", cases[k][1], kind, cases[k][2]);
        release(&run);
    }
}

TEST(an_equilibrium_comes_with_its_stability)
{
    outcome run = run_ok("configs/fikre.cfg", "simulate --set tau=0.1 --until 500 --format json");
    assert_close(number(&run, "summary/equilibrium/x"), 0.6, 1e-12, 0);
    assert_close(number(&run, "summary/unstable"), 0, 0, 0);
    release(&run);
    run = run_ok("configs/fikre.cfg", "simulate --history y=0 --until 100");
    assert_contains(run.output, "x = 4, y = 0, which is unstable");
    release(&run);
}

/* The cycle doubles at tau = 1.3249, and again at 1.5793. */
TEST(a_doubled_cycle_has_its_whole_period)
{
    const double delays[] = {1.3, 1.35, 1.6};
    for (int k = 0; k < 3; k++) {
        outcome run =
            run_ok(MACKEY_GLASS, "simulate --set tau=%g --until 3000 --format json", delays[k]);
        assert_string_equal(tc_result_string(run.result, "summary/kind"), "periodic");
        assert_close(number(&run, "summary/period") / delays[k], 2.98 * (1 << k), 0.01, 0);
        release(&run);
    }
}

/* With y slaved to x this is Hutchinson's equation, with the lag 1/k added to its delay. */
TEST(a_stiff_cycle_is_found_in_bounded_memory)
{
    outcome stiff = run_ok("equations = { x = \"2*x*(1 - y(t-1))\"; y = \"1e4*(x - y)\"; };"
                           "history = { x = 0.5; y = 0.5; };",
                           "simulate --until 100 --method explicit --format json");
    outcome plain =
        run_ok("configs/hutchinson.cfg", "simulate --set r=2,K=1,tau=1.0001 --format json");
    assert_true(has_note(&stiff, "stiff from about t = 0"));
    assert_string_equal(tc_result_string(stiff.result, "summary/kind"), "periodic");
    assert_close(number(&stiff, "summary/period"), number(&plain, "summary/period"), 1e-6, 0);
    assert_close(number(&stiff, "summary/max/x"), number(&plain, "summary/max/N"), 1e-6, 0);
    release(&stiff);
    release(&plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(below_the_critical_delay_it_decays_at_the_rightmost_root),
        cmocka_unit_test(above_it_mu2_and_t2_give_the_amplitude_and_the_period),
        cmocka_unit_test(the_cycle_is_the_reference_orbit),
        cmocka_unit_test(each_fate_is_named),
        cmocka_unit_test(an_equilibrium_comes_with_its_stability),
        cmocka_unit_test(a_doubled_cycle_has_its_whole_period),
        cmocka_unit_test(a_stiff_cycle_is_found_in_bounded_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
