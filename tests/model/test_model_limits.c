/* Each limit on a model file is met, and past it the file is refused. Models that would explode if
 * they were written out are read. */
#include <stdlib.h>

#include "support/reading.h"

/* A text of three parts, whose middle is repeated with # standing for 0, 1, ... and $ for 1, 2, ...
 * In the last part # is the number of repeats. */
typedef struct pattern {
    const char *name, *first, *middle, *last;
} pattern;

static void write_numbered(FILE *out, const char *text, int number)
{
    for (; *text; text++) {
        if (*text == '#' || *text == '$')
            fprintf(out, "%d", number + (*text == '$'));
        else
            fputc(*text, out);
    }
}

static char *repeat(pattern p, int count)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    fputs(p.first, out);
    for (int k = 0; k < count; k++)
        write_numbered(out, p.middle, k);
    write_numbered(out, p.last, count);
    assert_int_equal(fclose(out), 0);
    return text;
}

static tc_model *read_repeated(pattern p, int count)
{
    char *text = repeat(p, count);
    tc_model *model = read_text(p.name, text);
    free(text);
    return model;
}

static void assert_too_large(pattern p, int count, int line, const char *message)
{
    char *text = repeat(p, count);
    assert_refused(p.name, (refusal){text, line, message, ""}, TC_TOO_LARGE);
    free(text);
}

TEST(each_limit_is_where_it_is_said_to_be)
{
    const struct {
        pattern pattern;
        int most;
        const char *message;
    } limits[] = {
        {{"m.cfg", "equations = {", "x# = \"-x#\";", "};"}, 50000, "at most 50000 states"},
        {{"m.cfg", "equations = { x = \"-x", " + x(t - $)", "\"; };"},
         200,
         "at most 200 different delays"},
        {{"m.cfg", "equations = { x = \"", "-", "x\"; };"}, 1000, "at most 1000 deep"},
        {{"m.cfg", "equations = { ", "x", " = 1; };"}, 100, "at most 100 characters"},
        {{"m.cfg", "equations = { x = 1; }; definitions = {", "d# = 1;", "};"},
         100000 - 3,
         "at most 100000 settings"},
        {{"m.cfg", "equations = { x = 1; }; claims = ( { set = {", "p# = 1;", "}; } );"},
         100,
         "at most 100 settings"},
        {{"m.cfg", "equations = { x = 1; }; claims = (", "{},", ");"},
         50000,
         "at most 50000 entries"},
        {{"m.ode", "f(u", ",u#", ")=u\nx'=1"}, 19, "at most 20 arguments"},
    };
    for (int k = 0; k < COUNT(limits); k++) {
        tc_model_free(read_repeated(limits[k].pattern, limits[k].most));
        assert_too_large(limits[k].pattern, limits[k].most + 1, 1, limits[k].message);
    }
}

/* 400 states, whose first `count` entries are all different and negative: the costliest numbers. */
static char *dense_system(int count)
{
    enum { N = 400 };
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    fputs("linear = { delays = [1]; matrices = ([", out);
    for (int k = 0; k < N * N; k++) {
        fputs(k % N == 0 ? "[" : "", out);
        if (k < count)
            fprintf(out, "-%d.5,", k);
        else
            fputs("0,", out);
        fputs(k % N == N - 1 ? "]," : "", out);
    }
    fputs("]); };", out);
    assert_int_equal(fclose(out), 0);
    return text;
}

TEST(the_largest_matrices_fit_with_their_derivatives)
{
    char *text = dense_system(80000);
    tc_model *model = read_text("m.cfg", text);
    assert_int_equal(model->entries, 80000);
    tc_model_free(model);
    free(text);
    text = dense_system(80001);
    assert_refused("m.cfg", (refusal){text, 1, "at most 80000 entries", ""}, TC_TOO_LARGE);
    free(text);
}

TEST(equal_parts_stay_one_node_as_the_graph_grows)
{
    enum { PARTS = 50000 };
    tc_arena arena = {0};
    tc_graph graph;
    assert_int_equal(tc_graph_init(&graph, &arena), TC_OK);
    for (int pass = 0; pass < 2; pass++) {
        for (int k = 0; k < PARTS; k++) {
            int x = tc_graph_input(&graph, k, TC_USES_STATE);
            int sine = tc_graph_unary(&graph, TC_OP_SIN, x);
            int cosine = tc_graph_unary(&graph, TC_OP_COS, x);
            int sum =
                tc_graph_binary(&graph, TC_OP_ADD, pass ? sine : cosine, pass ? cosine : sine);
            assert_int_equal(sum, 2 + 4 * k + 3);
        }
    }
    assert_int_equal(graph.count, 2 + 4 * PARTS);
    tc_arena_release(&arena);
}

TEST(far_past_a_limit_nothing_overflows)
{
    assert_too_large((pattern){"m.cfg", "", "        ", ""}, 600000, 0, "at most 4 MiB");
    assert_too_large((pattern){"m.cfg", "a = ", "[", ""}, 100000, 1, "at most 8 deep");
    assert_too_large(
        (pattern){
            "m.cfg", "a = [",
            "[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],",
            "]"},
        10000, 1, "at most 400000 values");
    assert_too_large((pattern){"m.cfg", "equations = { x = \"", "sin(", "\"; };"}, 100000, 1,
                     "1000 deep");
    assert_too_large((pattern){"m.cfg", "equations = { x = \"d0\"; }; definitions = {",
                               "d# = \"d$\";", "d# = 1; };"},
                     5000, 1, "1000 deep");
    assert_too_large((pattern){"m.cfg", "equations = { x = \"x", "*x", "\"; };"}, 1000000, 0,
                     "at most 2000000 operations");
    assert_too_large((pattern){"m.cfg", "linear = { delays = 0; matrices = [[", "0,", "]]; };"},
                     501, 1, "at most 500 states");
    assert_too_large((pattern){"m.cfg", "linear = { matrices = 0; delays = [", "#,", "]; };"}, 202,
                     1, "200 different delays");
    assert_too_large((pattern){"m.ode", "x[0..999999]'=1", "", ""}, 0, 1,
                     "at most 100000 settings");
    assert_too_large((pattern){"m.ode", "aux y[0..999999]=", "x+", "x"}, 100, 1, "limit of 8 MiB");
}

TEST(calls_that_multiply_without_end_are_stopped)
{
    char *text = repeat((pattern){"", "f0(u)=u\n", "f$(u)=f#(u+1)*f#(2*u)\n", "x'=f#(x)"}, 60);
    tc_model *model = NULL;
    tc_error error;
    assert_int_equal(tc_model_parse("m.ode", text, strlen(text), &model, &error), TC_TOO_LARGE);
    assert_contains(error.message, "limit of 8 MiB");
    free(text);
}

TEST(a_chain_that_uses_each_link_twice_stays_small)
{
    const pattern chains[] = {
        {"m.cfg", "definitions = { d0 = \"x(t-1)\";", "d$ = \"(d# + sin(d#))/2\";",
         "}; equations = { x = \"-d#\"; };"},
        {"m.ode", "d0=delay(x,1)\n", "d$=(d#+sin(d#))/2\n", "x'=-d#"},
        {"m.ode", "f0(u)=u\n", "f$(u)=(f#(u)+sin(f#(u)))/2\n", "x'=-f#(delay(x,1))"}};
    for (int k = 0; k < COUNT(chains); k++) {
        int links = k < 2 ? 3000 : 60;
        tc_model *m = read_repeated(chains[k], links);
        assert_in_range(m->longest_tape, links, 100 * links);
        /* Each link is u - u^3/12 + ..., and the inputs are t, x and x(t-1). */
        const double inputs[] = {0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1};
        assert_close(tape_value(&m->jacobian, inputs, 1), -1, 1e-12, 0);
        assert_close(tape_value(&m->third, inputs, 0), links / 2.0, 1e-12, 0);
        tc_model_free(m);
    }
}

TEST(a_long_group_keeps_its_order_its_lines_and_its_checks)
{
    tc_model *m = read_repeated(
        (pattern){"m.cfg", "equations = { x = 1; }; parameters = {", "p# = #;\n", "};"}, 1000);
    assert_int_equal(m->parameters, 1000);
    for (int k = 0; k < m->parameters; k++)
        assert_true(m->defaults[k] == k && m->source.parameters.items[k].line == k + 1);
    tc_model_free(m);

    char *equations = repeat((pattern){"", "equations = {", "x# = 1;", "};"}, 99);
    const char *groups[] = {"history", "initial", "parameters"};
    for (int k = 0; k < COUNT(groups); k++) {
        char first[2048];
        snprintf(first, sizeof first, "%s %s = {", k < 2 ? equations : "equations = { y = 1; };",
                 groups[k]);
        char *text = repeat((pattern){"", first, "x# = 1;", "\nx0 = 2; };"}, 99);
        assert_refused("m.cfg", (refusal){text, 2, "'x0' is given twice", "first on line 1"},
                       TC_BAD_INPUT);
        free(text);
    }
    free(equations);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_limit_is_where_it_is_said_to_be),
        cmocka_unit_test(the_largest_matrices_fit_with_their_derivatives),
        cmocka_unit_test(equal_parts_stay_one_node_as_the_graph_grows),
        cmocka_unit_test(far_past_a_limit_nothing_overflows),
        cmocka_unit_test(calls_that_multiply_without_end_are_stopped),
        cmocka_unit_test(a_chain_that_uses_each_link_twice_stays_small),
        cmocka_unit_test(a_long_group_keeps_its_order_its_lines_and_its_checks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
