/* Exact derivatives against differences, each order against the one below it. */
#include "support/reading.h"

/* The inputs are a, tau, t and at most four arguments, in four blocks. */
enum { BLOCK = 7, INPUTS = 4 * BLOCK, RANDOM_EXPRESSIONS = 400 };

/* Each is smooth for every real u and v, and together they use every function. */
static const char *const forms[] = {"(u + v)",
                                    "(u - v)",
                                    "(u*v)",
                                    "(u/(2 + v^2))",
                                    "(-u)",
                                    "u^3",
                                    "(2 + u^2)^-2",
                                    "(1 + u^2)^0.7",
                                    "(1 + u^2)^a",
                                    "pow(2 + sin(u), cos(v))",
                                    "a^sin(u)",
                                    "exp(-u^2)",
                                    "log(1 + u^2)",
                                    "log2(2 + sin(u))",
                                    "log10(2 + cos(u))",
                                    "sqrt(1 + u^2)",
                                    "sin(u)",
                                    "cos(u)",
                                    "tan(sin(u))",
                                    "sec(sin(u))",
                                    "csc(1.5 + sin(u))",
                                    "cot(1.5 + sin(u))",
                                    "sinh(sin(u))",
                                    "cosh(cos(u))",
                                    "tanh(u)",
                                    "sech(sin(u))",
                                    "csch(2 + sin(u))",
                                    "coth(2 + sin(u))",
                                    "asin(sin(u)/2)",
                                    "acos(cos(u)/2)",
                                    "atan(u)",
                                    "asinh(u)",
                                    "acosh(2 + u^2)",
                                    "atanh(sin(u)/2)",
                                    "erf(u)",
                                    "erfc(u)"};

static int pick(tc_random *random, int count)
{
    return (int)tc_random_uniform(random, 0, count);
}

static void write_expression(FILE *out, tc_random *random, int form, int depth)
{
    static const char *const leaves[] = {"x", "y",   "x(t-tau)", "y(t-tau)", "x",
                                         "a", "tau", "0.7",      "1",        "pi"};
    if (depth == 0) {
        fputs(leaves[pick(random, COUNT(leaves))], out);
        return;
    }
    for (const char *c = forms[form]; *c; c++) {
        if (*c != 'u' && *c != 'v') {
            fputc(*c, out);
            continue;
        }
        fputc('(', out);
        write_expression(out, random, pick(random, pick(random, 2) ? 4 : COUNT(forms)), depth - 1);
        fputc(')', out);
    }
}

static tc_model *random_model(tc_random *random, int form)
{
    char text[8192];
    FILE *out = fmemopen(text, sizeof text, "w");
    fputs("parameters = { a = 1.3; tau = 0.8; }; equations = { y = \"x(t-tau)*y(t-tau)\"; x = \"",
          out);
    write_expression(out, random, form, 3);
    fputs("\"; };", out);
    assert_int_equal(fclose(out), 0);
    return load_model(text);
}

/* The derivative of an output as inputs[first .. BLOCK) move along a block, to fourth order. */
static double difference(const tc_tape *tape, int output, const double *inputs, int first,
                         const double *direction)
{
    const double h = 2e-4;
    const double weights[] = {1, -8, 0, 8, -1};
    double sum = 0;
    for (int step = -2; step <= 2; step++) {
        double moved[INPUTS];
        tc_vector_copy(INPUTS, inputs, moved);
        for (int k = first; k < BLOCK; k++)
            moved[k] += step * h * direction[k];
        sum += weights[step + 2] * tape_value(tape, moved, output);
    }
    return sum / (12 * h);
}

static void assert_near(double exact, double differenced, const tc_model *m)
{
    check_close(exact, differenced, 1e-7, 1e-7, m->source.equations.items[1].text, __FILE__,
                __LINE__);
}

static void check_first_derivatives(const tc_model *m, const double *inputs)
{
    for (int argument = 0; argument < m->arguments; argument++) {
        double unit[BLOCK] = {0};
        unit[m->first_argument + argument] = 1;
        double exact = 0;
        for (int e = 0; e < m->entries; e++)
            if (m->entry_list[e].row == 1 && m->entry_list[e].argument == argument)
                exact = tape_value(&m->jacobian, inputs, m->states + e);
        assert_near(exact, difference(&m->rhs, 1, inputs, 0, unit), m);
    }
    for (int output = 0; output < m->jacobian.output_count; output++)
        assert_near(tape_value(&m->variation, inputs, output),
                    difference(&m->jacobian, output, inputs, 0, inputs + BLOCK), m);
}

static void check_higher_derivatives(const tc_model *m, const double *inputs)
{
    const double *u = inputs + BLOCK;
    double second = 0;
    for (int e = 0; e < m->entries; e++)
        if (m->entry_list[e].row == 1)
            second += u[m->first_argument + m->entry_list[e].argument] *
                      difference(&m->jacobian, m->states + e, inputs, m->first_argument,
                                 inputs + 2 * BLOCK);
    assert_near(tape_value(&m->second, inputs, 1), second, m);
    assert_near(tape_value(&m->third, inputs, 1),
                difference(&m->second, 1, inputs, m->first_argument, inputs + 3 * BLOCK), m);
}

/* A multilinear form at directions (1 + 2i) u, (1 + 2i) v, ... */
static void check_complex_form(const tc_tape *tape, int order, const double *inputs)
{
    const tc_complex factor = tc_complex_of(1, 2);
    tc_complex scaled[INPUTS];
    for (int k = 0; k < INPUTS; k++)
        scaled[k] = k < BLOCK ? inputs[k] : factor * inputs[k];
    tc_arena arena = {0};
    tc_complex *registers = TC_NEW(&arena, tc_complex, tape->length);
    double *sizes = TC_NEW(&arena, double, tape->length);
    tc_tape_run_complex(tape, scaled, NULL, registers, sizes);
    tc_complex expected = cpow(factor, order) * tape_value(tape, inputs, 1);
    assert_close(cabs(registers[tape->outputs[1]] - expected), 0, 0,
                 1e-13 * sizes[tape->outputs[1]]);
    tc_arena_release(&arena);
}

TEST(derivatives_of_random_expressions_agree_with_differences)
{
    tc_random random = {2718};
    for (int trial = 0; trial < RANDOM_EXPRESSIONS; trial++) {
        tc_model *m = random_model(&random, trial % COUNT(forms));
        assert_int_equal(m->block, BLOCK);
        double inputs[INPUTS];
        for (int k = 0; k < INPUTS; k++)
            inputs[k] = k < m->parameters ? m->defaults[k] : tc_random_uniform(&random, -1, 1);
        check_first_derivatives(m, inputs);
        check_higher_derivatives(m, inputs);
        check_complex_form(&m->second, 2, inputs);
        check_complex_form(&m->third, 3, inputs);
        tc_model_free(m);
    }
}

/* At x = 0, x^n/(1 + x^n) starts as x^n - x^2n + x^3n, though x^(n-3) and log x are not finite. */
TEST(a_hill_function_is_smooth_at_zero_for_whole_exponents)
{
    const double expected[4][3] = {{1, -2, 6}, {0, 2, 0}, {0, 0, 6}, {0, 0, 0}};
    tc_model *m = load_model("parameters = { n = 1; }; equations = { x = \"x^n/(1 + x^n)\"; };");
    for (int n = 1; n <= 4; n++) {
        const double inputs[] = {n, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1};
        assert_close(tape_value(&m->jacobian, inputs, 1), expected[n - 1][0], 0, 0);
        assert_close(tape_value(&m->variation, inputs, 1), expected[n - 1][1], 0, 0);
        assert_close(tape_value(&m->second, inputs, 0), expected[n - 1][1], 0, 0);
        assert_close(tape_value(&m->third, inputs, 0), expected[n - 1][2], 0, 0);
    }
    tc_model_free(m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(derivatives_of_random_expressions_agree_with_differences),
        cmocka_unit_test(a_hill_function_is_smooth_at_zero_for_whole_exponents),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
