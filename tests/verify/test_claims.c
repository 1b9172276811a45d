/* The language of claims: numbers as they are printed, names, and what is refused. */
#include "support/verdicts.h"

#include "base/scalar.h"
#include "verify/printed.h"

static const char aly[] = "configs/aly-elettreby.cfg";

TEST(a_number_holds_if_the_truth_rounds_or_cuts_off_to_it)
{
    static const struct {
        const char *text;
        double truth;
        bool holds;
    } cases[] = {{"0.4", 0.43, true},
                 {"0.40", 0.43, false},
                 {"0.4", 0.499, true},
                 {"0.4", 0.351, true},
                 {"0.4", 0.349, false},
                 {"0.4", 0.5, false},
                 {"0.5", 0.45, true},
                 {"-0.4", -0.499, true},
                 {"-0.4", -0.349, false},
                 {"-0.4", 0.4, false},
                 {"0.999", 1, false},
                 {"1.20e3", 1209, true},
                 {"1.20e3", 1211, false},
                 {"1.2 x 10^-3", 1.26e-3, true},
                 {"1.2*10^(-3)", 1.31e-3, false},
                 {"0.00", -0.004, true},
                 {"0", 0.004, false},
                 {"0", 0, true},
                 {"1/3", 1 / 3.0, true},
                 {"1/3", 0.333333, false},
                 {"(2.26)", 2.2598, true},
                 {"0.7193*pi", 2.259857, true},
                 {"0.7195*pi", 2.259857, false},
                 {"2*pi/0.4057", 15.48637, true},
                 {"0.5*pi", TC_PI / 2, true},
                 {"0.5*pi", 2, false},
                 {"2.25 +- 0.01", 2.2598, true},
                 {"2.25 +- 0.01", 2.2601, false},
                 {"<= 2", 2.1, false},
                 {"> 2", 2.1, true},
                 {"negative", 1e-30, false},
                 {"none", 1, false}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        tc_printed printed;
        assert_int_equal(tc_printed_read(cases[k].text, &printed, NULL), TC_OK);
        if (tc_printed_judge(&printed, cases[k].truth, 1e-14 * fabs(cases[k].truth)) !=
            (cases[k].holds ? TC_CLAIM_CONFIRMED : TC_CLAIM_REFUTED))
            fail_msg("%s against %g", cases[k].text, cases[k].truth);
    }
}

TEST(whatever_printf_prints_holds_and_two_units_more_does_not)
{
    tc_random random = {11};
    for (int trial = 0; trial < 2000; trial++) {
        char text[64];
        tc_printed printed;
        double truth = tc_random_uniform(&random, -1, 1) * pow(10, trial % 41 - 20);
        snprintf(text, sizeof text, "%.*e", trial % 9, truth);
        assert_int_equal(tc_printed_read(text, &printed, NULL), TC_OK);
        assert_int_equal(tc_printed_judge(&printed, truth, 0), TC_CLAIM_CONFIRMED);
        assert_int_equal(tc_printed_judge(&printed, truth + 2 * printed.unit, 0), TC_CLAIM_REFUTED);
        assert_int_equal(tc_printed_judge(&printed, truth - 2 * printed.unit, 0), TC_CLAIM_REFUTED);
    }
}

TEST(reads_claims_as_people_write_them)
{
    outcome run = run_command(
        "parameters = { r = 1; tau = 1; }; equations = { z = \"r*z*(1 - z(t-tau))\"; };"
        "scan = { parameter = \"tau\"; from = 0; to = 10; }; claims = ("
        "{ quantity = \"Critical delay\"; value = 1.5; }, { quantity = \"tau_c\"; value = 1.50; },"
        "{ quantity = \"tau_1\"; value = \"5*pi/2\"; }, { quantity = \"z*\"; value = 1; },"
        "{ quantity = \"crossings\"; value = \"[1.571, 7.854]\"; },"
        "{ quantity = \"equilibrium\"; state = \"z\"; value = \"1.00\"; },"
        "{ quantity = \"h(z)\"; value = \"z \u2212 4\"; set = { r = 2; }; },"
        "{ quantity = \"h\"; power = 0; value = -1; }, { quantity = \"omega_0\"; value = 1; },"
        "{ quantity = \"stable\"; value = \"True\"; at = 1.5; },"
        "{ quantity = \"stability\"; value = \"unstable\"; set = { tau = 1; r = 2; }; },"
        "{ quantity = \"unstable\"; value = true; from = 2; },"
        "{ quantity = \"direction\"; index = 2; value = \"> 0\"; },"
        "{ quantity = \"criticality\"; value = \"super-critical\"; } );",
        "verify --claim period=6.283");
    expect_verdicts(&run, "crcccccccccccccc");
    assert_string_equal(field(&run, 1, "claimed"), "1.50");
    assert_true(tc_result_number(run.result, "claims/11/computed") == 0);
    release(&run);
}

/* The true values are in tests/reference/aly-elettreby.json. */
TEST(reads_claims_as_they_are_typeset)
{
    static const char *const cases[][2] = {
        {"\u03c4\u2080=\u22482.2599", "c"},
        {"\\tau^{*}=2.2598...", "c"},
        {"\u03c9_c=0.4057", "c"},
        {"E*=(0.40;0.45;1.29)", "ccc"},
        {"critical=2.25\u00b10.01", "c"},
        {"critical=2.25+/-0.001", "r"},
        {"critical=0.7*pi", "i"},
        {"critical<=2", "r"},
        {"\u03bc\u2082>0", "c"},
        {"Re(C1(0))<0", "c"},
        {"l1=\u22121.59\u00d710\u207b\u00b9", "c"},
        {"l1=-1.59\\times10^{-1}", "c"},
        {"l1=-1.61*10**-1", "r"},
        {"h(z)=z\u00b3+6.2689z\u00b2+5.381z\u22121.0601=0", "ccc"},
        {"h=w^6+6.2689w^4+5.381w^{2}-1.07", "ccr"},
        {"h=2z^3+12.538z^2+10.762z-2.1202", "ccc"},
        {"h=-1,-6.2689,-5.381,1.07", "ccr"},
        {"stable=[0,2.26)", "c"},
        {"stable[0\u2264tau<2.3]=true", "r"},
        {"stable[tau=0:2]=true", "c"},
        {"stable[2>tau]=true", "c"},
        {"unstable[2.26:]=true", "c"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        expect(aly, cases[k][0], cases[k][1], "");
}

static void expect_refusal(const char *model, const char *claim, const char *message)
{
    outcome run = run_command(model, "verify --claim %s", claim);
    assert_int_equal(run.status, TC_BAD_INPUT);
    assert_contains(run.error.message, message);
    release(&run);
}

/* Stability is lost at h tau = pi/2, with frequency h. */
TEST(a_name_that_may_mean_two_things_is_refused)
{
    static const char model[] =
        "parameters = { h = 1; tau = 2; }; equations = { omega = \"-h*omega(t-tau)\"; };"
        "scan = { parameter = \"h\"; from = 0.1; to = 1; };";
    expect_refusal(model, "omega=0.785", "write 'Omega' for the quantity");
    expect_refusal(model, "h=0.785", "'h*' for the critical value");
    expect_refusal(model, "critical_delay=0.785", "the scan varies h");
    expect(model, "Omega=0.785 --claim omega*=0 --claim h*=0.785 --claim h(z)=z-0.617", "cccc", "");
}

TEST(a_malformed_claim_is_named_with_its_line)
{
    static const char *const cases[][2] = {
        {"quantity = \"critcal\"; value = 1;", "did you mean 'critical'?"},
        {"quantity = \"critical\"; valeu = 1;", "did you mean 'value'?"},
        {"quantity = \"critical\";", "no 'value'"},
        {"value = 1;", "no 'quantity'"},
        {"quantity = \"critical\"; value = \"1,57\";", "not a number"},
        {"quantity = \"critical\"; value = \"\";", "empty"},
        {"quantity = \"critical\"; value = \"1e999\";", "too large"},
        {"quantity = \"critical\"; value = 1; from = 0;", "does not go with"},
        {"quantity = \"critical\"; value = 1; set = { tua = 1; };", "did you mean 'tau'?"},
        {"quantity = \"stable\"; value = true; set = { tau = -1; };", "delay"},
        {"quantity = \"stable\"; value = \"ture\";", "did you mean 'true'?"},
        {"quantity = \"stable\"; value = true; from = 2; to = 1;", "less than"},
        {"quantity = \"stable\"; value = true; from = 0; to = \"far\";", "finite"},
        {"quantity = \"stable\"; value = true; from = -1; to = 1;", "delay"},
        {"quantity = \"stable\"; value = true; to = -1;", "empty"},
        {"quantity = \"stable[:]\"; value = true;", "needs an end"},
        {"quantity = \"stable[x < 1]\"; value = true;", "no range of the scanned"},
        {"quantity = \"critical\"; value = \"1.57 +- 0\";", "not a number"},
        {"quantity = \"h\"; value = \"z - w\";", "write the polynomial"},
        {"quantity = \"h\"; value = \"0, 1\";", "degree 1"},
        {"quantity = \"stable[1]\"; value = true; at = 1;", "twice"},
        {"quantity = \"crossing\"; index = 0; value = 1;", "counted from 1"},
        {"quantity = \"crossing[2\"; value = 1;", "bracket"},
        {"quantity = \"crossing2\"; index = 3; value = 1;", "already"},
        {"quantity = \"criticality\"; value = \"supercritcal\";", "'supercritical'?"},
        {"quantity = \"equilibrium\"; value = \"1, 2\";", "1 number, not 2"},
        {"quantity = \"equilibrium[X]\"; value = 1;", "did you mean 'x'?"},
        {"quantity = \"h[2]\"; value = 1;", "from 0 to 1"},
        {"quantity = \"h\"; value = \"z^2 - 1\";", "degree 1"},
        {"quantity = \"h\"; value = \"z + z\";", "twice"},
        {"quantity = \"h\"; value = \"z -\";", "write the polynomial"},
        {"quantity = \"h\"; value = \"1, 2, 3\";", "2 coefficients"},
        {"quantity = \"l1\"; value = \"none\";", "only a crossing"},
        {"quantity = \"l1\"; value = 1; normalization = \"papers\";", "'paper'?"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char model[512];
        snprintf(model, sizeof model,
                 "parameters = { tau = 1; }; equations = { x = \"-x(t-tau)\"; };\n"
                 "claims = ( { quantity = \"omega\"; value = 1; },\n{ %s } );",
                 cases[k][0]);
        outcome run = run_command(model, "verify");
        assert_contains(run.error.message, "test.cfg:3: ");
        assert_contains(run.error.message, cases[k][1]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_string_equal(run.output, "");
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_number_holds_if_the_truth_rounds_or_cuts_off_to_it),
        cmocka_unit_test(whatever_printf_prints_holds_and_two_units_more_does_not),
        cmocka_unit_test(reads_claims_as_people_write_them),
        cmocka_unit_test(reads_claims_as_they_are_typeset),
        cmocka_unit_test(a_name_that_may_mean_two_things_is_refused),
        cmocka_unit_test(a_malformed_claim_is_named_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
