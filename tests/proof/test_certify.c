/* `critical --certify` as a user meets it. */
#include <jansson.h>
#include <stdlib.h>

#include "support/support.h"

static const char TOUCHING[] = "parameters = { tau = 1; };"
                               "equations = { x = \"v\"; v = \"-x - v - v(t-tau)\"; };"
                               "scan = { parameter = \"tau\"; from = 0; to = 10; };";

/* The certificate of a run that must end with this status. */
static json_t *certificate_of(const char *model, const char *arguments, tc_status status)
{
    outcome run = run_command(model, "critical --certify --format json %s", arguments);
    assert_int_equal(run.status, status);
    json_t *all = json_loads(run.output, 0, NULL);
    json_t *certificate = json_incref(json_object_get(all, "certificate"));
    assert_non_null(json_object_get(all, "critical"));
    assert_non_null(certificate);
    assert_int_equal(json_is_true(json_object_get(certificate, "proved")), status == TC_OK);
    assert_int_equal(json_is_null(json_object_get(certificate, "failed_step")), status == TC_OK);
    json_decref(all);
    release(&run);
    return certificate;
}

static const char *word(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "null";
}

static const char *bound(const json_t *object, const char *key, int side)
{
    const char *text = json_string_value(json_array_get(json_object_get(object, key), side));
    return text ? text : "nan";
}

/* Both bounds agree with a double to its precision, which is far inside 1e-12. */
static void assert_encloses(const json_t *object, const char *key, double value)
{
    double lower = strtod(bound(object, key, 0), NULL);
    double upper = strtod(bound(object, key, 1), NULL);
    assert_true(lower <= upper);
    assert_close(lower, value, 1e-15, 0);
    assert_close(upper, value, 1e-15, 0);
}

static void assert_bounds(const json_t *object, const char *key, const char *lower,
                          const char *upper)
{
    assert_string_equal(bound(object, key, 0), lower);
    assert_string_equal(bound(object, key, 1), upper);
}

static void check_reference(const char *name)
{
    char path[100];
    snprintf(path, sizeof path, "tests/reference/%s.json", name);
    json_t *reference = json_load_file(path, 0, NULL);
    json_t *first = json_array_get(json_object_get(reference, "crossings"), 0);
    snprintf(path, sizeof path, "configs/%s.cfg", name);
    json_t *c = certificate_of(path, "", TC_OK);
    assert_string_equal(word(c, "statement"), "first_hopf");
    const char *keys[] = {"value", "omega", "l1"};
    for (int k = 0; k < 3; k++)
        assert_encloses(c, keys[k], json_number_value(json_object_get(first, keys[k])));
    assert_encloses(c, "dlambda_re",
                    json_number_value(json_array_get(json_object_get(first, "dlambda"), 0)));
    const char *state = NULL;
    json_t *value = NULL;
    json_object_foreach(json_object_get(first, "equilibrium"), state, value)
    {
        assert_encloses(json_object_get(c, "equilibrium"), state, json_number_value(value));
    }
    json_decref(c);
    json_decref(reference);
}

TEST(every_reference_model_is_proved)
{
    const char *names[] = {"aly-elettreby", "ferrara",     "fikre",           "kundu-maitra",
                           "mackey-glass",  "pocket",      "prey-teams-set1", "prey-teams-set2",
                           "switches",      "two-neurons", "wright"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        check_reference(names[k]);
}

/* pi / (2 r). The double nearest to 0.1 would change the 17th digit. */
TEST(decimals_count_as_typed)
{
    const char *spellings[] = {"0.1", ".1", "1e-1", "1/10", "10.E-2"};
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++) {
        char arguments[100];
        snprintf(arguments, sizeof arguments, "--scan tau=1/3:20 --set r=%s", spellings[k]);
        json_t *c = certificate_of("configs/hutchinson.cfg", arguments, TC_OK);
        assert_bounds(c, "value", "15.707963267948966192", "15.707963267948966193");
        json_decref(c);
    }
}

/* For Hutchinson's equation l1 = (2 - 3 pi) / (10 (1 + pi^2 / 4) K^2), at r tau = pi / 2. */
TEST(units_do_not_matter)
{
    json_t *c = certificate_of("configs/hutchinson.cfg",
                               "--set r=1e-12,K=1e40 --near N=1e40 --scan tau=0:1e13", TC_OK);
    assert_encloses(c, "value", TC_PI / 2 * 1e12);
    assert_encloses(c, "l1", (2 - 3 * TC_PI) / (10 + 2.5 * TC_PI * TC_PI) * 1e-80);
    assert_string_equal(word(c, "criticality"), "supercritical");
    json_decref(c);
}

TEST(a_linear_model_has_l1_exactly_zero)
{
    json_t *c = certificate_of("configs/switches.cfg", "", TC_OK);
    assert_bounds(c, "l1", "0", "0");
    assert_string_equal(word(c, "criticality"), "degenerate");
    json_decref(c);
}

/* The cubic terms cancel, but not in balls. */
TEST(the_sign_of_a_vanishing_l1_is_not_claimed)
{
    const char *model = "parameters = { tau = 1; };"
                        "equations = { x = \"-x(t-tau) + 0.1*x^3 - x^3/10\"; };";
    json_t *c = certificate_of(model, "--near x=0 --scan tau=0:2", TC_OK);
    assert_string_equal(word(c, "criticality"), "null");
    json_decref(c);
    outcome run = run_ok(model, "critical --certify --near x=0 --scan tau=0:2");
    assert_contains(run.output, "The sign of l1 is not proved");
    release(&run);
}

TEST(one_delay_of_three_may_be_scanned)
{
    const char *arguments = "--set a21=0.5 --scan taus=0:10";
    json_t *c = certificate_of("configs/two-neurons.cfg", arguments, TC_OK);
    outcome run = run_ok("configs/two-neurons.cfg", "critical %s", arguments);
    assert_close(strtod(bound(c, "value", 0), NULL), tc_result_number(run.result, "critical"),
                 1e-12, 0);
    release(&run);
    json_decref(c);
}

TEST(a_scan_with_no_crossing_is_proved_as_such)
{
    json_t *c = certificate_of("configs/virus.cfg", "", TC_OK);
    assert_string_equal(word(c, "statement"), "stable_throughout");
    assert_true(json_is_null(json_object_get(c, "value")));
    assert_encloses(json_object_get(c, "equilibrium"), "V", 1e7 / 23);
    json_decref(c);

    c = certificate_of("configs/wright.cfg", "--scan a=8:9", TC_OK);
    assert_string_equal(word(c, "statement"), "unstable_throughout");
    assert_int_equal(json_integer_value(json_object_get(c, "unstable_at_start")), 4);
    json_decref(c);
}

/* The infection invades at b = 0.7, where another branch meets this one. */
TEST(a_steady_crossing_is_proved)
{
    const char *model = "parameters = { b = 0.1; }; equations = { S = \"0.1 - 0.1*S - b*S*I\";"
                        "I = \"b*S(t-2)*I(t-2) - 0.7*I\"; }; equilibrium = { S = 1; I = 0; };";
    json_t *c = certificate_of(model, "--scan b=0.1:2", TC_OK);
    assert_string_equal(word(c, "statement"), "first_steady");
    assert_encloses(c, "value", 0.7);
    assert_encloses(c, "dlambda_re", 1 / 2.4);
    assert_bounds(c, "omega", "0", "0");
    assert_bounds(json_object_get(c, "equilibrium"), "I", "0", "0");
    json_decref(c);
}

/* `limit` is where stability ends, or 0 if none of it can be proved. */
static void check_declined(const char *model, const char *arguments, const char *step, double limit)
{
    json_t *c = certificate_of(model, arguments, TC_UNCERTAIN);
    assert_string_equal(word(c, "failed_step"), step);
    double reached = strtod(word(c, "stable_up_to"), NULL);
    assert_true(limit == 0 ? reached == 0 : 0.98 * limit < reached && reached < limit);
    json_decref(c);
}

TEST(it_declines_when_it_must)
{
    check_declined(TOUCHING, "--near x=0,v=0", "crossing", TC_PI);
    check_declined("parameters = { h = 0; }; equations = { x = \"x*(1 - x(t-0.1)) - h\"; };",
                   "--scan h=0:1 --near x=1", "branch", 0.25);
    check_declined("parameters = { s = 1; }; equations = { x = \"-x(t - (s - 0.1))\"; };",
                   "--scan s=0.1:2", "delays", 0);
}

TEST(the_text_says_what_was_proved)
{
    outcome run = run_ok("configs/wright.cfg", "critical --certify");
    assert_contains(run.output, "stable from a = 0.1 up to a_crit");
    assert_contains(run.output, "in [1.5707963267948966192, 1.5707963267948966193]");
    release(&run);

    run = run_ok("configs/wright.cfg", "critical --certify --scan a=0.1:1.5");
    assert_contains(run.output, "stable for a from 0.1 to 1.5.\nNothing is proved outside");
    release(&run);

    run = run_command(TOUCHING, "critical --certify");
    assert_contains(run.output, "NOT PROVED. The step 'crossing' failed");
    assert_contains(run.error.message, "touches the imaginary axis");
    release(&run);

    run = run_ok("configs/kundu-maitra.cfg", "critical --certify --scan tau=3:8");
    assert_contains(run.output, "the number of unstable roots goes from 2 to 0");
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_reference_model_is_proved),
        cmocka_unit_test(decimals_count_as_typed),
        cmocka_unit_test(units_do_not_matter),
        cmocka_unit_test(a_linear_model_has_l1_exactly_zero),
        cmocka_unit_test(the_sign_of_a_vanishing_l1_is_not_claimed),
        cmocka_unit_test(one_delay_of_three_may_be_scanned),
        cmocka_unit_test(a_scan_with_no_crossing_is_proved_as_such),
        cmocka_unit_test(a_steady_crossing_is_proved),
        cmocka_unit_test(it_declines_when_it_must),
        cmocka_unit_test(the_text_says_what_was_proved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
