/* verify: the source papers, each kind of claim, and the reasons for a refutation. */
#include "support/verdicts.h"

#include <jansson.h>

static const char aly[] = "configs/aly-elettreby.cfg";
static const char logistic[] = "configs/hutchinson.cfg";

TEST(aly_and_elettreby_go_wrong_at_h)
{
    outcome run = run_command(aly, "verify");
    expect_verdicts(&run, "cccrrrrrrrrcc");
    for (int k = 0; k < 13; k++)
        assert_true(tc_result_number(run.result, "claims/%d/first_wrong", k) == (k >= 3 && k < 6));
    assert_contains(field(&run, 2, "reason"), "cuts off");
    assert_contains(field(&run, 6, "reason"), "does follow from h(z) as printed");
    assert_string_equal(field(&run, 7, "claimed"), "2.453265");
    assert_close(tc_result_number(run.result, "claims/7/computed"), 2.259857, 0, 5e-7);
    assert_contains(field(&run, 7, "reason"), "the first wrong step is h(z)");
    assert_contains(field(&run, 7, "reason"), "the rightmost root is 0.00813");
    assert_string_equal(field(&run, 10, "computed"), "supercritical");
    assert_null(strstr(run.output, "near miss"));
    assert_contains(run.output, "The first wrong step is h(z).");
    release(&run);
}

TEST(the_other_papers_get_their_verdicts_in_one_list)
{
    outcome run =
        run_command("configs/prey-teams-set1.cfg",
                    "verify --model configs/prey-teams-set2.cfg --model configs/wright.cfg "
                    "--model configs/fikre.cfg --model configs/ferrara.cfg "
                    "--model configs/kundu-maitra.cfg");
    expect_verdicts(&run, "ccccrcccccrcccc");
    assert_string_equal(field(&run, 4, "file"), "configs/prey-teams-set2.cfg");
    assert_close(tc_result_number(run.result, "claims/4/computed"), 2.472789, 0, 5e-7);
    assert_true(has_note(&run, "wright.cfg has no claims"));
    release(&run);
}

/* To 8 digits a reference value is confirmed, and its neighbour refuted. With more it may be beyond
 * us, but it must never be refuted: that tests the estimates of error. */
static void expect_reference(const char *model, const char *quantity, size_t index, double value)
{
    for (int digits = 8; digits <= 16; digits += 2) {
        outcome run =
            run_command(model, "verify --no-file-claims --claim %s[%zu]=%.*e --claim %s[%zu]=%.7e",
                        quantity, index, digits - 1, value, quantity, index, value * (1 + 3e-7));
        expect_verdicts(&run, digits > 8 && *field(&run, 0, "verdict") == 'i' ? "ir" : "cr");
        release(&run);
    }
}

TEST(no_reference_value_is_refuted)
{
    static const char *const names[] = {"aly-elettreby", "ferrara",      "fikre",
                                        "kundu-maitra",  "mackey-glass", "pocket",
                                        "switches",      "two-neurons",  "wright"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        char path[64];
        snprintf(path, sizeof path, "tests/reference/%s.json", names[k]);
        json_t *reference = json_load_file(path, 0, NULL);
        json_t *crossings = json_object_get(reference, "crossings");
        assert_true(json_array_size(crossings) > 0);
        snprintf(path, sizeof path, "configs/%s.cfg", names[k]);
        for (size_t j = 0; j < json_array_size(crossings); j++) {
            json_t *crossing = json_array_get(crossings, j);
            double l1 = json_number_value(json_object_get(crossing, "l1"));
            expect_reference(path, "crossing", j + 1,
                             json_number_value(json_object_get(crossing, "value")));
            expect_reference(path, "omega", j + 1,
                             json_number_value(json_object_get(crossing, "omega")));
            if (l1 != 0)
                expect_reference(path, "l1", j + 1, l1);
        }
        json_decref(reference);
    }
}

/* Hutchinson's crossings are at pi/2 + 2 pi j. */
TEST(finds_a_crossing_wherever_it_is)
{
    expect(aly, "crossing=17.746", "c", "17.746224");
    expect(aly, "crossing=17.9", "r", "17.746224");
    expect(aly, "crossing=48.72", "c", "48.718958");
    expect(logistic, "crossing[7]=39.27 --claim tau_20=127.23 --claim tau_2=14.2", "ccr", "14.137");
}

/* Here omega = 0.4057236 and theta = 0.9168775. */
TEST(names_the_slip_behind_a_wrong_delay)
{
    static const char *const cases[][4] = {
        {aly, "critical=17.746", "r", "crossing 2, a later crossing and not the first"},
        {aly, "critical=48.719", "r", "a later crossing"},
        {aly, "critical=13.2265", "r", "wrong branch of arccos"},
        {aly, "critical=13.2271", "r", "wrong branch of arccos"},
        {aly, "critical=10.003", "r", "wrong branch of arctan"},
        {aly, "critical=5.483", "r", "wrong branch of arcsin"},
        {aly, "critical=2", "c", "rounds"},
        {aly, "critical=2.00", "r", "at tau = 2.00 the rightmost root is -0.01335"},
        {"configs/pocket.cfg", "critical=0.1859", "r", "where stability is regained"},
        {"configs/pocket.cfg", "omega=15.503", "r", "belongs to crossing 3"},
        {aly, "omega=0.16461", "r", "omega^2"},
        {aly, "omega=0.91688", "r", "scaled by the delay"},
        {"configs/kundu-maitra.cfg", "critical=6.5729", "r", "where stability is regained"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        expect(cases[k][0], cases[k][1], cases[k][2], cases[k][3]);
}

TEST(tells_a_near_miss_from_a_slip)
{
    expect(aly, "omega=0.41 --claim critical=2.2363", "cr",
           "would explain, above all omega = 0.41");
    expect(aly, "h=6.3,5.4,-1.06 --claim omega=0.40506", "cccr", "follow from h(z) as printed");
    expect(aly, "equilibrium=0.40,0.45,1.29 --claim critical=2.270", "cccr", "would explain");
    expect(aly, "critical=2.2601", "r", "a near miss");
    outcome run = run_command(aly, "verify --no-file-claims --claim omega=0.405724 --claim "
                                   "critical=2.2363");
    expect_verdicts(&run, "cr");
    assert_null(strstr(run.output, "near miss"));
    release(&run);
}

TEST(a_scan_grows_to_a_claim_but_does_not_go_back)
{
    static const char *const cases[][4] = {
        {aly, "crossing[4]=48.719", "c", ""},
        {aly, "critical=2.2599 --scan tau=0:2", "c", ""},
        {aly, "critical=1.5 --scan tau=0:2", "r", "2.259857"},
        {aly, "critical=2.2599 --scan tau=3:20", "i", "already unstable"},
        {aly, "crossing[2]=17.746 --scan tau=3:35", "i", "past the first crossing"},
        {"configs/switches.cfg", "critical=6.3 --scan tau=3:25", "c", "past the first crossing"},
        {"configs/switches.cfg", "critical[a=-0.1,b=-0.5]=2.5 --scan tau=0.5:9", "r", "2.376"},
        {aly, "critical=none --scan tau=0:2", "i", "further on"},
        {aly, "critical=none --scan tau=3:20", "i", "past the first crossing"},
        {"configs/kundu-maitra.cfg", "crossing[2]=6.5729 --scan tau=3:16", "i", "past the first"},
        {"configs/kundu-maitra.cfg", "crossing[1]=6.5729 --scan tau=3:16", "c", "past the first"},
        {aly, "omega=0.4057 --scan tau=0:2", "c", ""},
        {logistic, "critical=1.5707963267948966192313216916", "i", "too little to decide"},
        {logistic, "stable[pi/2]=true", "i", "on the axis"},
        {"configs/pocket.cfg", "h[0]=1.5", "i", "no h(z)"},
        {"configs/pocket.cfg", "criticality=supercritical", "i", "zero to within rounding"},
        {"configs/fikre.cfg", "critical[u=1]=500.0", "r", "stable for every delay"},
        {"configs/fikre.cfg", "critical[u=1]=none", "c", "stable for every delay"},
        {"parameters = { tau = 1; }; equations = { x = \"1 + x(t-tau)^2\"; };", "critical=1.5", "i",
         "no equilibrium"},
        {"equations = { x = \"-x(t-1)\"; };", "stable=true --claim critical=1", "ci", "--scan"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        expect(cases[k][0], cases[k][1], cases[k][2], cases[k][3]);
}

TEST(judges_stability_on_intervals)
{
    static const char touching[] = "parameters = { tau = 1; }; equilibrium = { x = 0; v = 0; };"
                                   "equations = { x = \"v\"; v = \"-x - v - v(t-tau)\"; };";
    expect(aly, "stable[0:2.26]=true", "c", "taken to mean the crossing");
    expect(aly, "stable[0:2.3]=true", "r", "unstable for tau from 2.259857");
    expect(aly, "stable[3:60]=false", "c", "unstable for tau from 3 to 60");
    expect(aly, "stable[0:3]=false", "i", "not throughout");
    expect(aly, "stable[0:2]=false", "r", "stable for tau from 0 to 2");
    expect(aly, "unstable[2.26:inf]=true", "c", "no root ever crosses to the left");
    expect("configs/switches.cfg", "unstable[1:inf]=true --scan tau=0:2", "r", "from 2.9467");
    expect("configs/switches.cfg", "unstable[60:inf]=true", "i", "every larger");
    expect(logistic, "unstable[tau>99]=true", "c", "no root ever");
    expect(logistic, "stable[0:0.5*pi]=true", "c", "taken to mean the crossing");
    expect(logistic, "stable[1.57:1.571]=true", "r", "unstable for tau from 1.570796");
    expect("configs/pocket.cfg", "unstable[0.17:1]=true", "r", "stable for tau from 0.1859");
    expect(touching, "stable[0:3]=true --claim stable[0:4]=true", "ci", "touch the axis");
}

TEST(judges_stability_for_every_delay)
{
    static const char loop[] = "parameters = { a = 1; b = 0.5; k = 0.9; };"
                               "equations = { x = \"-x - y(t-a)\"; y = \"-y + k*x(t-b)\"; };";
    expect("configs/fikre.cfg", "always_stable[u=0.9334]=true", "c", "no value of tau");
    expect("configs/fikre.cfg", "always_stable[u=0.9333]=true", "r", "unstable just past");
    expect(loop, "always_stable=true --claim always_stable[k=2]=true", "cr", "a = 1.0707");
    expect("parameters = { tau = 1; }; equations = { x = \"-x - exp(-tau)*x(t-tau)/2\"; };",
           "always_stable=true", "i", "does not settle every delay");
    expect("parameters = { tau = 1; }; equilibrium = { x = 0; y = 0; };"
           "equations = { x = \"-1e-4*x - 3e-4*y\"; y = \"1e4*(x(t-tau) - y)\"; };",
           "always_stable=true", "r", "tau = 6755.1");
    expect("parameters = { tau = 10; }; equilibrium = { x = 0; y = 0; };"
           "equations = { x = \"y\"; y = \"-(4.8*y + 0.186*sin(x(t-tau)))/tau\"; };"
           "scan = { parameter = \"tau\"; from = 1; to = 60; };",
           "always_stable=true", "r", "tau = 34.90796");
    expect("configs/wright.cfg", "always_stable=true", "i", "no parameter sets a delay");
}

TEST(knows_the_usual_normalizations)
{
    expect(aly, "l1=-0.15924", "c", "|q| = 1");
    expect(aly, "c1=-0.66975-1.52966i --claim mu2=6.494", "ccc", "scaled by the delay");
    expect(aly, "mu2=14.676", "c", "lambda' left unscaled");
    expect(aly, "mu2[taucrit]=6.494", "r", "1.415759");
    expect(aly, "mu2=3.21", "i", "the sign is right");
    expect(aly, "beta2=negative --claim mu2=positive --claim l1=>0", "ccr", "-0.159241");
    expect("configs/kundu-maitra.cfg", "criticality[2]=supercritical", "r", "by the sign of mu2");
    expect("parameters = { a = 0; }; equations = { x = \"a*x - x(t-1)/2 - x^3\"; };"
           "equilibrium = { x = 0; }; scan = { parameter = \"a\"; from = 0; to = 0.7; };",
           "critical=0.5 --claim period=6.2 --claim criticality=supercritical", "cri", "no Hopf");
    expect("configs/kundu-maitra.cfg", "t2<0", "c", "say which 'normalization'");
}

TEST(a_claimed_equilibrium_may_be_another_one)
{
    outcome run =
        run_command("configs/ferrara.cfg", "verify --claim equilibrium=254.99,504.84,9.61");
    expect_verdicts(&run, "cccc");
    assert_true(has_note(&run, "--near"));
    release(&run);
    expect("configs/ferrara.cfg", "critical=51.791823 --near u=255,v=505,p=9.6", "c", "");
    expect("configs/ferrara.cfg", "u=254.99", "r", "another equilibrium has the claimed value");
}

TEST(certificates_back_the_verdicts_that_they_can)
{
    outcome run = run_command(aly, "verify --certify");
    expect_verdicts(&run, "cccrrrrrrrrcc");
    for (int k = 0; k < 13; k++)
        assert_true(tc_result_number(run.result, "claims/%d/proved", k) ==
                    "1110001111111"[k] - '0');
    release(&run);
    run = run_command(
        "configs/fikre.cfg",
        "verify --no-file-claims --set u=1 --claim critical=5.0 --claim critical>5 --certify");
    expect_verdicts(&run, "rr");
    for (int k = 0; k < 2; k++) /* the proof is for every delay */
        assert_true(tc_result_number(run.result, "claims/%d/proved", k) == 1);
    release(&run);

    run = run_command("parameters = { tau = 1; }; equilibrium = { x = 0; v = 0; };"
                      "equations = { x = \"v\"; v = \"-x - v - v(t-tau)\"; };",
                      "verify --claim crossing[1]=3.142 --certify");
    assert_int_equal(run.status, TC_UNCERTAIN);
    assert_contains(field(&run, 0, "reason"), "not proved");
    assert_true(tc_result_number(run.result, "claims/0/proved") == 0);
    release(&run);
}

TEST(bad_usage_is_refused)
{
    static const char *const cases[][2] = {
        {"", "nothing to verify"},
        {"--claim critical", "--claim critical: write QUANTITY=VALUE"},
        {"--claim omeag=1", "did you mean 'omega'?"},
        {"--claim omega=1 --model missing.cfg", "missing.cfg"},
        {"--claim omega=1 --set r=2 --model configs/wright.cfg", "wright.cfg: --set r=2"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(logistic, "verify %s", cases[k][0]);
        assert_true(run.status == TC_BAD_INPUT || run.status == TC_IO_ERROR);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
}

TEST(csv_has_a_row_for_each_claim)
{
    outcome run = run_ok(logistic, "verify --format csv --claim stable[tau=1,r=1]=true");
    assert_contains(run.output, "\nstable,\"tau = 1, r = 1\",true,true,confirmed,");
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(aly_and_elettreby_go_wrong_at_h),
        cmocka_unit_test(the_other_papers_get_their_verdicts_in_one_list),
        cmocka_unit_test(no_reference_value_is_refuted),
        cmocka_unit_test(finds_a_crossing_wherever_it_is),
        cmocka_unit_test(names_the_slip_behind_a_wrong_delay),
        cmocka_unit_test(tells_a_near_miss_from_a_slip),
        cmocka_unit_test(a_scan_grows_to_a_claim_but_does_not_go_back),
        cmocka_unit_test(judges_stability_on_intervals),
        cmocka_unit_test(judges_stability_for_every_delay),
        cmocka_unit_test(knows_the_usual_normalizations),
        cmocka_unit_test(a_claimed_equilibrium_may_be_another_one),
        cmocka_unit_test(certificates_back_the_verdicts_that_they_can),
        cmocka_unit_test(bad_usage_is_refused),
        cmocka_unit_test(csv_has_a_row_for_each_claim),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
