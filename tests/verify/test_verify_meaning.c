/* verify: which equilibrium and which crossing a claim is about, and its last digits. */
#include "support/verdicts.h"

/* At x = 1 the equation is x' = -3 x(t - tau), which loses stability at pi/6 with frequency 3. The
 * state x = 2 is never stable, and x = 4 always is. */
#define TWIN "parameters = { tau = 1; }; equations = { x = \"-(x(t-tau) - 1)*(x - 2)*(x - 4)\"; };"
static const char twin[] = TWIN;
static const char twin_high[] = TWIN "history = { x = 5; };";

/* An Allee effect. At x = 1 it is x' = -0.8 x(t - tau), which loses stability at 1.963495. The
 * state x = 0 is always stable. */
static const char allee[] =
    "parameters = { tau = 1; }; equations = { x = \"x*(1 - x(t-tau))*(x(t-tau) - 0.2)\"; };";

static const char sir[] =
    "parameters = { mu = 0.01; g = 0.1; beta = 0.3; tau = 2; };"
    "equations = { S = \"mu*(1-S) - beta*S*I(t-tau)\"; I = \"beta*S*I(t-tau) - (g+mu)*I\"; };"
    "scan = { parameter = \"tau\"; from = 0; to = 20; }; equilibrium = { S = 0.4; I = 0.06; };";

static const char harvest[] =
    "parameters = { r = 3.5; a = 0.04; b = 1; c = 0.05; d = 0.3; h = 0.02; k = 0.01; tau = 1; };"
    "equations = { x = \"r*x - a*x*x(t-tau) - b*x*y - h\"; y = \"c*x*y - d*y - k\"; };";

static const char compartments[] = "parameters = { s1 = 0.1; s2 = 0.5; tau = 17; xi = 0.1; };"
                                   "equations = { x = \"-s1*x + exp(-x(t-tau)) - xi*x + xi*y\";"
                                   "y = \"-s2*y + exp(-y(t-tau)) + xi*x - xi*y\"; };"
                                   "scan = { parameter = \"xi\"; from = 0; to = 0.5; };";

static const char logistic[] = "configs/hutchinson.cfg";

static double judged_at(const outcome *run, int claim, const char *name)
{
    return tc_result_number(run->result, "claims/%d/equilibrium/%s", claim, name);
}

TEST(precise_numbers_show_which_equilibrium_is_meant)
{
    outcome run = run_command(twin_high, "verify --claim critical=0.5236 --claim omega=3.00 "
                                         "--claim period=2.5 --claim stable[1]=true");
    expect_verdicts(&run, "ccrr");
    for (int k = 0; k < 4; k++)
        assert_close(judged_at(&run, k, "x"), 1, 1e-12, 0);
    assert_contains(field(&run, 2, "reason"), "none of the 2 other feasible equilibria");
    assert_contains(field(&run, 3, "reason"), "it holds at x = 4, but");
    assert_true(has_note(&run, "belong to the equilibrium x = 1"));
    release(&run);

    expect(twin, "equilibrium=1.00 --claim critical=0.5236", "cc", "");
    expect(twin, "equilibrium=4.00 --claim critical=none", "cc", "for every delay");
    expect(twin, "equilibrium=4.1 --claim critical=none", "rc", "for every delay");
    expect(twin, "critical=0.5236 --claim x=4.00", "cc", "where other claims do");
    expect(twin, "critical=0.5236 --near x=4", "r", "for every delay");
}

/* At x = 0, with b = 4 exp(-0.003 tau), a pair crosses where omega^2 = b^2 - 0.04 and omega tau =
 * 2 pi - acos(0.2 / b). That is first so at the value that the last claim gives. */
TEST(a_short_scan_rules_out_only_a_value_that_is_no_crossing)
{
    const char *blowflies = "parameters = { tau = 10; }; equations = {"
                            "x = \"4*exp(-0.003*tau)*x(t-tau)*exp(-x(t-tau)) - 0.2*x\"; };"
                            "scan = { parameter = \"tau\"; from = 0; to = 20; };";
    expect(blowflies, "omega=0.3411 --claim critical=3.333", "cr", "does not confirm it either");
    expect(blowflies, "critical=6.159 --claim crossing=1.19644", "cc", "where other claims do");
}

TEST(a_claim_that_may_hold_by_chance_chooses_no_equilibrium)
{
    expect(allee, "stable[3]=true", "i", "it holds at the equilibrium x = 0");
    expect(allee, "critical=none", "i", "--near");
    expect(allee, "critical=1.963 --claim stable[3]=true", "cr", "not about that equilibrium");
    expect(allee, "equilibrium=1 --claim equilibrium=0 --claim stable[3]=true", "cci", "--near");
    expect(allee, "equilibrium=0 --claim stable[3]=true", "cc", "so it is stable");
    expect("parameters = { tau = 1; }; equations = { x = \"x*(1 - x(t-tau))\"; };", "unstable=true",
           "r", "x = 0, which is never stable");
    /* Every x = y is an equilibrium, and nothing says which total is meant. */
    expect("parameters = { tau = 1; }; equations = { x = \"x*(y(t-tau) - x(t-tau))\"; y = "
           "\"x*(x(t-tau) - y(t-tau))\"; };",
           "critical=0.0123", "i", "continuum");
    /* Mirror images share their critical delay, acos(1/3)/sqrt(8), so it has no say. */
    expect("parameters = { tau = 1; }; equations = { x = \"x - 2 - (x(t-tau) - 2)^3\"; };",
           "critical=0.4352 --claim x>2.5", "ci", "x = 3");
}

/* From this history the population dies out at a long delay, where the rule then chooses x = 0. */
TEST(stability_at_a_boundary_state_does_not_confirm_a_paper_on_the_interior_one)
{
    char model[256];
    snprintf(model, sizeof model, "%s history = { x = 1.5; };", allee);
    outcome run = run_command(model, "verify --claim stable[30]=true");
    expect_verdicts(&run, "c");
    assert_true(judged_at(&run, 0, "x") == 0);
    release(&run);
    expect(model, "critical=1.963 --claim omega=0.800 --claim stable[30]=true", "ccr", "x = 0");
}

/* Below R0 = 1 the endemic state has I < 0, and the disease-free one is stable. */
TEST(a_claims_own_parameters_act_as_set_does)
{
    static const char *const forms[] = {"stable[beta=0.08]=true", "stable=true --set beta=0.08"};
    for (size_t k = 0; k < 2; k++) {
        outcome run = run_command(sir, "verify --certify --claim %s", forms[k]);
        expect_verdicts(&run, "c");
        assert_true(tc_result_number(run.result, "claims/0/proved") == 1);
        assert_true(tc_result_number(run.result, "claims/0/feasible") == 1);
        assert_true(judged_at(&run, 0, "S") == 1 && judged_at(&run, 0, "I") == 0);
        assert_contains(run.output, "judged at S = 1, I = 0\n");
        release(&run);
    }
}

TEST(an_infeasible_state_is_shown_as_such)
{
    static const char asked[] = "--set beta=0.08 --near S=1.4,I=-0.03 --claim stable=false";
    outcome run = run_command(sir, "verify %s", asked);
    expect_verdicts(&run, "c");
    assert_close(judged_at(&run, 0, "I"), 0.01 * (0.08 / 0.11 - 1) / 0.08, 1e-12, 0);
    assert_true(tc_result_number(run.result, "claims/0/feasible") == 0);
    assert_contains(run.output, "I = -0.03409091, which is infeasible");
    release(&run);
    run = run_ok(sir, "verify %s --format csv", asked);
    assert_contains(run.output, ",line,equilibrium,feasible\n");
    assert_contains(run.output, ", I = -0.0340909090909");
    assert_contains(run.output, "\",false\n");
    release(&run);
    expect("parameters = { tau = 0.1; }; equations = { x = \"1 + x(t-tau)\"; };", "stable=false",
           "i", "infeasible");
}

TEST(the_report_page_shows_the_state_of_each_verdict)
{
    outcome run = run_ok(TWIN "claims = ( { quantity = \"x\"; value = \"4.00\"; } );", "report");
    assert_contains(run.output, "judged at x = 4<");
    release(&run);
}

/* For Hutchinson's equation the critical delay is pi/2 = 1.57079632679489661923, and the later
 * crossings follow at steps of 2 pi. */
TEST(the_last_digits_are_decided_in_ball_arithmetic)
{
    expect("parameters = { kappa = 0.5; beta = -1; a12 = 1; a21 = 2.34; tau1 = 0.2; tau2 = 0.2;"
           "taus = 1.5; }; scan = { parameter = \"a21\"; from = 0; to = 3; }; equations = {"
           "x1 = \"-kappa*x1 + beta*tanh(x1(t-taus)) + a12*tanh(x2(t-tau2))\";"
           "x2 = \"-kappa*x2 + beta*tanh(x2(t-taus)) + a21*tanh(x1(t-tau1))\"; };",
           "critical=0.807123224967979 --claim omega=0.78196516212093", "cc", "ball arithmetic");
    expect(logistic, "critical=1.570796326794897 --claim critical=1.57079632679489662", "cc", "");
    expect(logistic, "critical=1.57079632679489 --claim critical=1.57079632679491", "cr", "");
    expect(logistic, "tau_1=7.8539816339744831 --claim period=6.2831853071795865", "cc", "");
    expect(logistic, "N[K=100/3]=33.333333333333333333", "c", "ball arithmetic");
    expect(logistic, "critical=1.570796326794897 --certify", "c", "");
    /* This is the nearest double, though its last digit is not that of pi/2. */
    expect(logistic, "critical=1.57079632679489656", "i", "too little to decide");
}

/* Here omega_+ = 1.121672248 and omega_- = 0.879296514. */
TEST(the_sign_of_a_name_chooses_the_frequency)
{
    static const char *const cases[][2] = {
        {"omega_-=0.879", "c"},       {"omega_+=0.879", "r"},
        {"\\omega_{+}=1.122", "c"},   {"omega^-=1.122", "r"},
        {"\u03c9\u208b=0.879", "c"},  {"z_-=0.773", "c"},
        {"tau_0^+=1.379", "c"},       {"tau_0^-=1.379", "r"},
        {"\\tau_{0}^{-}=5.393", "c"}, {"\u03c4\u2080\u207b=5.393", "c"},
        {"tau^+_1=6.981", "c"},       {"tau_1^-=5.393", "r"},
        {"tau_j^-=12.539", "c"},      {"tau_j^-=5.393,12.539,19.685", "ccc"},
        {"tau_j^+=5.393", "r"},       {"tau_7^-=55.41", "c"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char claim[80];
        snprintf(claim, sizeof claim, "%s --scan tau=0:20", cases[k][0]);
        expect(harvest, claim, cases[k][1], "");
    }
    expect(harvest, "omega[2]=0.879 --claim tau_7^-=55.41", "cc", "");
    expect(harvest, "omega_-=0.879 --scan tau=0:2", "c", "");
    expect(harvest, "omega_-=0.879 --claim tau_0^-=12.539 --scan tau=6:20", "ci",
           "start it earlier");
    expect(logistic, "omega_+=1.00 --claim omega_-=1.00", "cr", "no roots cross to the left");
}

TEST(a_sign_or_index_that_is_not_understood_is_refused)
{
    static const char *const names[] = {"omega_\\pm", "omega_-0", "tau_-1",     "tau_0^+-", "l1^+",
                                        "critical-",  "-omega",   "omega_1,2",  "tau_0^q",  "x_+",
                                        "omega_+[2]", "mu-2",     "tau_j^-[1]", "tau_0^+_1"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        outcome run = run_command(harvest, "verify --claim %s=1.122", names[k]);
        if (run.status != TC_BAD_INPUT)
            fail_msg("%s was read", names[k]);
        release(&run);
    }
}

/* Stability is gained at xi = 0.0676607, lost at 0.1985376, and gained again at 0.3653703. */
TEST(after_an_unstable_start_the_numbers_choose_the_crossing)
{
    expect(compartments, "critical=0.06766070440528 --claim omega=0.142261377213083", "cc",
           "where stability is regained");
    expect(compartments, "critical=0.1985 --claim omega=0.14998 --claim direction=1", "ccc",
           "lost");
    expect(compartments, "critical=0.06766 --claim direction=-1 --claim omega=0.14998", "ccr",
           "belongs to crossing 2");
    expect(compartments, "critical=0.3654", "r", "crossing 3");
    expect(compartments, "direction=-1", "i", "it holds at the crossing at 0.06766");
    expect(logistic, "critical=7.854 --scan tau=2:20", "i", "past the first crossing");
}

/* It has 14 Hopf points, from 19.80742969 to 29.09665394. */
TEST(no_verdict_depends_on_the_length_of_the_scan)
{
    static const char cells[] = "parameters = { s = 8; b = 10; n = 10; m = 0.1; tau = 2; };"
                                "equations = { x = \"exp(-m*tau)*(s + b/(1+x(t-tau)^n)) - x\"; };";
    static const char *const scans[] = {"", "--scan tau=0:40", "--scan tau=0:1e6"};
    for (size_t k = 0; k < sizeof scans / sizeof *scans; k++) {
        outcome run = run_command(cells,
                                  "verify --claim critical=19.807 --claim critical=19.9 "
                                  "--claim crossing[14]=29.097 --claim critical=none %s",
                                  scans[k]);
        expect_verdicts(&run, "crcr");
        release(&run);
        run = run_command(logistic,
                          "verify --certify --claim critical=1.571 --claim tau_1=7.854 "
                          "--claim stable=[0,inf) --claim unstable[2:inf]=true %s",
                          scans[k]);
        expect_verdicts(&run, "ccrc");
        assert_true(tc_result_number(run.result, "claims/2/proved") == 1);
        release(&run);
    }
    expect(cells, "critical=none --scan tau=0:10", "i", "further on");
}

/* On the branch x = y = a the first equation is x' = -a x(t - 1). It is infeasible for a < 0, where
 * it has a Hopf point at -3 pi/2, and stable from 0 to pi/2. */
static const char growth[] =
    "parameters = { a = 1; }; equations = { x = \"x*(a - x(t-1))\"; y = \"x - y\"; };"
    "equilibrium = { x = 1; y = 1; }; scan = { parameter = \"a\"; from = -6; to = 3; };";

TEST(no_verdict_rests_on_infeasible_states)
{
    expect(growth, "critical=1.571 --claim crossing[2]=1.571 --claim stable[0:1.571]=true", "ccc",
           "");
    expect(growth, "critical=-4.712", "r", "the true value is 1.570796");
    expect(growth, "crossing=-4.712", "i", "infeasible for a from -6 to");
    expect(growth, "stable[-1:1]=true", "i", "infeasible for a from -1 to");
    expect(growth, "stable[-1:2]=true", "r", "unstable for a from 1.570796");
    expect(growth, "stable[-2:-1]=true", "c", "");
    /* The endemic state begins at beta = 0.11, give or take rounding. */
    expect(sir, "stable[0.11:1]=true --claim stable[0:0.11]=true --scan beta=0:1", "cc", "");
    /* The adults die out at tau = 5 log 4, and are stable until then. */
    expect("parameters = { tau = 1; }; equations = { x = \"2*exp(-0.2*tau)*x(t-tau) - 0.5*x - "
           "0.3*x^2\"; };",
           "critical=6.931 --claim critical=none --claim always_stable=true", "cii",
           "infeasible just past");
}

TEST(no_derivation_or_proof_rests_on_infeasible_states)
{
    outcome run = run_ok(growth, "explain --scan a=-6:1");
    assert_close(tc_result_number(run.result, "at"), 0, 0, 1e-9);
    assert_contains(run.output, "the equilibrium is infeasible");
    release(&run);
    run = run_command(growth, "critical --certify");
    assert_int_equal(run.status, TC_UNCERTAIN);
    assert_contains(run.error.message, "begin where it is feasible, as in --scan a=0.0157");
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(precise_numbers_show_which_equilibrium_is_meant),
        cmocka_unit_test(a_short_scan_rules_out_only_a_value_that_is_no_crossing),
        cmocka_unit_test(a_claim_that_may_hold_by_chance_chooses_no_equilibrium),
        cmocka_unit_test(
            stability_at_a_boundary_state_does_not_confirm_a_paper_on_the_interior_one),
        cmocka_unit_test(a_claims_own_parameters_act_as_set_does),
        cmocka_unit_test(an_infeasible_state_is_shown_as_such),
        cmocka_unit_test(the_report_page_shows_the_state_of_each_verdict),
        cmocka_unit_test(the_last_digits_are_decided_in_ball_arithmetic),
        cmocka_unit_test(the_sign_of_a_name_chooses_the_frequency),
        cmocka_unit_test(a_sign_or_index_that_is_not_understood_is_refused),
        cmocka_unit_test(after_an_unstable_start_the_numbers_choose_the_crossing),
        cmocka_unit_test(no_verdict_depends_on_the_length_of_the_scan),
        cmocka_unit_test(no_verdict_rests_on_infeasible_states),
        cmocka_unit_test(no_derivation_or_proof_rests_on_infeasible_states),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
