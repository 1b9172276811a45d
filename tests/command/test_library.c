/* The public interface: options, results, and threads. */
#include <pthread.h>
#include <stdlib.h>

#include "support/support.h"

static const char *const example = "configs/aly-elettreby.cfg";

TEST(bad_options_are_named)
{
    static const char *const cases[][2] = {
        {"critical --set bta=1", "'beta'"},
        {"critical --set beta", "NAME=VALUE"},
        {"critical --set beta=1,5", "point for decimals"},
        {"critical --set beta=1/0", "--set beta=1/0"},
        {"critical --set tau=-1", "negative"},
        {"critical --scan tau=-1:1", "negative"},
        {"critical --scan tau=5:1", "less than"},
        {"critical --scan tau=1", "NAME=FROM:TO"},
        {"critical --scan N1=0:1", "no parameter 'N1'"},
        {"critical --near Q=1", "no state 'Q'"},
        {"critical --format xml", "json, text, csv"},
        {"critical --threads 0", "whole number"},
        {"critical --certify yes", "takes no value"},
        {"roots --count 2.5", "whole number"},
        {"roots --until 5", "no option --until"},
        {"root", "'roots'"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_command(example, "%s", cases[k][0]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][1]);
        assert_string_equal(run.output, "");
        release(&run);
    }
}

TEST(a_command_needs_its_model)
{
    assert_int_equal(tc_run("critical", NULL, NULL, NULL, NULL), TC_BAD_INPUT);
}

TEST(missing_values_read_as_nothing)
{
    outcome run = run_ok(example, "critical");
    assert_true(isnan(tc_result_number(run.result, "crossings/3/value")));
    assert_true(isnan(tc_result_number(run.result, "parameter")));
    assert_null(tc_result_string(run.result, "crossings/first/kind"));
    assert_int_equal(tc_result_length(run.result, "no/such/key"), 0);
    assert_null(tc_result_note(run.result, 0));
    release(&run);
}

TEST(a_result_can_be_written_again_in_another_format)
{
    outcome run = run_ok(example, "roots");
    outcome direct = run_ok(example, "roots --format csv");
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    assert_int_equal(tc_result_write(run.result, "csv", stream, NULL), TC_OK);
    assert_int_equal(tc_result_write(run.result, "html", stream, NULL), TC_BAD_INPUT);
    fclose(stream);
    assert_string_equal(text, direct.output);
    /* CSV numbers read back exactly. */
    assert_true(strtod(strchr(text, '\n'), NULL) == tc_result_number(run.result, "roots/0/0"));
    free(text);
    release(&direct);
    release(&run);
}

enum { THREADS = 4, TASKS = 4 };

typedef struct worker {
    const tc_model *model;
    double answers[TASKS];
} worker;

static void *work(void *argument)
{
    static const char *const tasks[TASKS][2] = {{"critical", "crossings/1/l1"},
                                                {"roots", "roots/5/0"},
                                                {"equilibria", "equilibria/1/state/x"},
                                                {"track", "points/700/root/1"}};
    worker *w = argument;
    for (int k = 0; k < TASKS; k++) {
        tc_result *result = NULL;
        tc_run(tasks[k][0], w->model, NULL, &result, NULL);
        w->answers[k] = tc_result_number(result, "%s", tasks[k][1]);
        tc_result_free(result);
    }
    return NULL;
}

TEST(threads_share_a_model)
{
    tc_model *model = load_model("configs/kundu-maitra.cfg");
    worker alone = {.model = model};
    worker workers[THREADS];
    pthread_t threads[THREADS];
    work(&alone);
    for (int t = 0; t < THREADS; t++) {
        workers[t] = (worker){.model = model};
        assert_int_equal(pthread_create(&threads[t], NULL, work, &workers[t]), 0);
    }
    for (int t = 0; t < THREADS; t++)
        pthread_join(threads[t], NULL);
    for (int t = 0; t < THREADS; t++)
        for (int k = 0; k < TASKS; k++)
            assert_close(workers[t].answers[k], alone.answers[k], 0, 0);
    tc_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_options_are_named),
        cmocka_unit_test(a_command_needs_its_model),
        cmocka_unit_test(missing_values_read_as_nothing),
        cmocka_unit_test(a_result_can_be_written_again_in_another_format),
        cmocka_unit_test(threads_share_a_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
