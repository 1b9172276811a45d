/* The example models against values from 40-digit arithmetic with symbolic derivatives. */
#include <jansson.h>

#include "support/support.h"

static const char *const names[] = {
    "aly-elettreby",   "ferrara",         "fikre",    "kundu-maitra", "mackey-glass", "pocket",
    "prey-teams-set1", "prey-teams-set2", "switches", "two-neurons",  "wright"};
enum { MODELS = sizeof names / sizeof *names };

/* Every number in `expected` must be at the same path in the result. */
static void compare(tc_result *result, const char *path, json_t *expected)
{
    char longer[200];
    const char *key = NULL;
    json_t *member = NULL;
    if (json_is_number(expected)) {
        check_close(tc_result_number(result, "%s", path), json_number_value(expected), 1e-11, 1e-14,
                    path, __FILE__, __LINE__);
        return;
    }
    if (json_is_array(expected))
        assert_int_equal(tc_result_length(result, "%s", path), json_array_size(expected));
    for (size_t k = 0; k < json_array_size(expected); k++) {
        snprintf(longer, sizeof longer, "%s/%zu", path, k);
        compare(result, longer, json_array_get(expected, k));
    }
    json_object_foreach(expected, key, member)
    {
        snprintf(longer, sizeof longer, "%s/%s", path, key);
        compare(result, longer, member);
    }
}

static void check_model(const char *name)
{
    char path[100];
    snprintf(path, sizeof path, "tests/reference/%s.json", name);
    json_t *expected = json_load_file(path, 0, NULL);
    json_t *roots = json_object_get(expected, "roots");
    assert_true(json_array_size(roots) > 0);
    snprintf(path, sizeof path, "configs/%s.cfg", name);

    outcome run = run_ok(path, "roots --count %zu", json_array_size(roots));
    compare(run.result, "roots", roots);
    release(&run);

    json_object_del(expected, "roots");
    run = run_ok(path, "critical");
    compare(run.result, "", expected);
    release(&run);
    json_decref(expected);
}

TEST(crossings_normal_forms_and_roots_match)
{
    for (int k = 0; k < MODELS; k++)
        check_model(names[k]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(crossings_normal_forms_and_roots_match)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
