/* The grammar of expressions, their functions, and what is said of a wrong one. */
#include "model/expression/expression.h"
#include "support/reading.h"

typedef struct example {
    const char *text;
    double value;
} example;

static void assert_values(const example *examples, int count)
{
    for (int k = 0; k < count; k++) {
        double value = NAN;
        tc_error error;
        if (tc_constant_value(examples[k].text, &value, &error) != TC_OK)
            fail_msg("%s", error.message);
        check_close(value, examples[k].value, 2e-15, 0, examples[k].text, __FILE__, __LINE__);
    }
}

TEST(operators_bind_as_in_print)
{
    const example examples[] = {{"1 + 2*3", 7},
                                {"(1 + 2)*3", 9},
                                {"8 - 3 - 2", 3},
                                {"8/4/2", 1},
                                {"8/4*2", 4},
                                {"1/2", 0.5},
                                {"-2^2", -4},
                                {"(-2)^2", 4},
                                {"(-2)^3", -8},
                                {"2^3^2", 512},
                                {"2**3**2", 512},
                                {"2^-1", 0.5},
                                {"2^-1*3", 1.5},
                                {"2^-2^2", 0.0625},
                                {"2*-3^2", -18},
                                {"2*3**2", 18},
                                {"1 - -1", 2},
                                {"+-+1", -1},
                                {"0^0", 1},
                                {"4^0.5", 2},
                                {" \t1\n+\n1 ", 2},
                                {"2*pi", 2 * TC_PI},
                                {"1.", 1},
                                {".5", 0.5},
                                {"1E3", 1000},
                                {"1.5e-3", 0.0015},
                                {"1e+2", 100},
                                {"010", 10},
                                {"0e999", 0},
                                {"10000000000", 1e10},
                                {"123456789012345678901234567890", 1.2345678901234568e29}};
    assert_values(examples, COUNT(examples));
}

TEST(corners_and_conditions_have_their_values)
{
    const example examples[] = {{"abs(-2) + |3 - 7|*|-1|", 6},
                                {"min(3, 1, 2) + 10*max(-1, -5)", -9},
                                {"sign(-2) + 10*sign(0) + 100*sign(3)", 99},
                                {"heav(-1) + 10*heav(0) + 100*heav(2)", 110},
                                {"(1 < 1) + 2*(1 <= 1) + 4*(2 > 1) + 8*(1 >= 2)", 6},
                                {"(1 == 1) + 2*(1 != 1) + 4*(1 != 2)", 5},
                                {"if(3 - 1 > 1, 5, 7)", 5},
                                {"if(0.5)then(5)else(7)", 5},
                                {"if(1 > 2 | 1 < 2 && not(3 < 2), 5, 7)", 5},
                                {"if(1 > 2 & 1/0 > 1, 5, 7)", 7},
                                {"if(-1 > 0, sqrt(-1), 7)", 7}};
    assert_values(examples, COUNT(examples));
}

TEST(every_function_has_its_value)
{
    const double x = 0.3;
    const example examples[] = {{"exp(0.3)", exp(x)},
                                {"log(0.3)", log(x)},
                                {"ln(0.3)", log(x)},
                                {"log2(0.3)", log2(x)},
                                {"log10(0.3)", log10(x)},
                                {"sqrt(0.3)", sqrt(x)},
                                {"pow(0.3, 1.7)", pow(x, 1.7)},
                                {"sin(0.3)", sin(x)},
                                {"cos(0.3)", cos(x)},
                                {"tan(0.3)", tan(x)},
                                {"sec(0.3)", 1 / cos(x)},
                                {"csc(0.3)", 1 / sin(x)},
                                {"cot(0.3)", cos(x) / sin(x)},
                                {"sinh(0.3)", sinh(x)},
                                {"cosh(0.3)", cosh(x)},
                                {"tanh(0.3)", tanh(x)},
                                {"sech(0.3)", 1 / cosh(x)},
                                {"csch(0.3)", 1 / sinh(x)},
                                {"coth(0.3)", cosh(x) / sinh(x)},
                                {"asin(0.3)", asin(x)},
                                {"acos(0.3)", acos(x)},
                                {"atan(0.3)", atan(x)},
                                {"arcsin(0.3)", asin(x)},
                                {"arccos(0.3)", acos(x)},
                                {"arctan(0.3)", atan(x)},
                                {"asinh(0.3)", asinh(x)},
                                {"acosh(1.3)", acosh(1.3)},
                                {"atanh(0.3)", atanh(x)},
                                {"erf(0.3)", erf(x)},
                                {"erfc (0.3)", erfc(x)}};
    assert_values(examples, COUNT(examples));
}

TEST(printed_mathematics_has_its_value)
{
    const example examples[] = {{"−1", -1},
                                {"3 – 1", 2},
                                {"2×3", 6},
                                {"2 · 3", 6},
                                {"2⋅3", 6},
                                {"2∗3", 6},
                                {"6÷3", 2},
                                {"3²", 9},
                                {"-3²", -9},
                                {"2¹⁰", 1024},
                                {"1.5×10⁻³", 0.0015},
                                {"2·10³", 2000},
                                {"2·10^3", 2000},
                                {"2.5·2", 5},
                                {"2×10", 20},
                                {"2×100", 200},
                                {"2×1000", 2000},
                                {"2×101.5", 203},
                                {"2^10−1", 1023},
                                {"5/10−1", -0.5},
                                {"110−3", 107},
                                {"10 − 3", 7},
                                {"2*10-3", 17},
                                {"1e−3", 0.001},
                                {"2·π", 2 * TC_PI},
                                {"√(4)", 2},
                                {"½", 0.5},
                                {"2^½", sqrt(2)},
                                {"1\u00A0+\u202F1\u200B", 2},
                                {"（１＋２）＊３", 9},
                                {"𝜋", TC_PI},
                                {"𝑒𝑥𝑝(𝟏)", exp(1)}};
    assert_values(examples, COUNT(examples));
}

TEST(an_exponent_pasted_on_the_line_is_not_read_as_arithmetic)
{
    const char *texts[] = {"2.4×10−7", "2.4 × 10 −7", "2.4\u2009×\u200910 − 7",
                           "2.4×10-7", "2.4×10+7",    "2.4·10–7",
                           "2.4*10−7", "5×103",       "5 ⋅ 1012",
                           "10−3",     "(10 −3)",     "1 + 10−3",
                           "𝟓×𝟏𝟎𝟑"};
    for (int k = 0; k < COUNT(texts); k++) {
        double value = NAN;
        tc_error error;
        assert_int_equal(tc_constant_value(texts[k], &value, &error), TC_BAD_INPUT);
        assert_contains(error.message, "power of ten");
    }
}

static const char *in_a_model(const char *expression, char *text, size_t size)
{
    snprintf(text, size,
             "parameters = { a = 2; tau = 1; sigma = 0.5; b = 3; eta = 4; beta = 5; };\n"
             "definitions = { earlier = \"t - tau\"; twice = \"2*y\"; };\n"
             "equations = { y = \"-y\"; x = \"%s\"; };",
             expression);
    return text;
}

TEST(a_delay_may_be_written_in_many_ways)
{
    const char *pairs[][2] = {{"x(t)", "x"},
                              {"x(t - 0)", "x"},
                              {"x ( t-tau )", "x(t-tau)"},
                              {"x(-tau + t)", "x(t-tau)"},
                              {"x(earlier)", "x(t-tau)"},
                              {"x(t - tau - sigma)*y(t - (sigma + tau))", "x(t-1.5)*y(t-1.5)"},
                              {"x(t + sigma - tau)", "x(t-0.5)"},
                              {"x(t - a*tau/4)", "x(t-0.5)"},
                              {"twice(t - tau)", "2*y(t-tau)"},
                              {"a*[1 - {x + y}]*exp[-x]", "a*(1 - (x + y))*exp(-x)"},
                              {"e^(-a*tau)*x + e^-x^2", "exp(-a*tau)*x + exp(-(x^2))"},
                              {"β·x(t−τ)²", "beta*x(t-tau)^2"},
                              {"𝛽×𝑥(𝑡 − 𝜏)", "beta*x(t-tau)"}};
    for (int k = 0; k < COUNT(pairs); k++) {
        char text[512];
        tc_model *expected = load_model(in_a_model(pairs[k][1], text, sizeof text));
        assert_same_model(load_model(in_a_model(pairs[k][0], text, sizeof text)), expected);
        tc_model_free(expected);
    }
}

TEST(only_t_is_reserved)
{
    tc_model *expected =
        load_model("parameters = { e = 2; gamma = 3; pi = 4; exp = 5; i = 6; T = 7; delay = 1; };"
                   "equations = { I = \"120*exp(I) + 42*I(t-1)\"; };");
    assert_same_model(
        load_model("parameters = { e = 2; gamma = 3; pi = 4; exp = 5; i = 6; T = 7; delay = 1; };"
                   "equations = { I = \"e*gamma*pi*exp*exp(I) + i*T*I(t-delay)\"; };"),
        expected);
    tc_model_free(expected);
}

static void assert_expressions_refused(const refusal *table, int count)
{
    for (int k = 0; k < count; k++) {
        char text[512];
        refusal r = table[k];
        r.text = in_a_model(r.text, text, sizeof text);
        assert_refused("m.cfg", r, TC_BAD_INPUT);
    }
}

TEST(mistakes_of_grammar_are_shown_in_place)
{
    const refusal table[] = {
        {"2x", 3, "\n    2x\n     ^", "write * for a product"},
        {"a(1-x)", 3, "\n    a(1-x)\n     ^", "write * for a product"},
        {"(1-x)(1+x)", 3, "operator is missing", "write *"},
        {"x²y", 3, "operator is missing", "write *"},
        {"0x10", 3, "operator is missing", "write *"},
        {"x(1-x)", 3, "x(t - delay)", "x*(...)"},
        {"twice(1-x)", 3, "twice(t - delay)", "twice*(...)"},
        {"x(1 + cos(t))", 3, "x(t - delay)", "x*(...)"},
        {"x(tau - t)", 3, "x(t - delay)", "x*(...)"},
        {"a*(1-x", 3, "never closed; add a ')'", "\n    a*(1-x\n      ^"},
        {"a*x)", 3, "unbalanced brackets", "remove it"},
        {"a*[1-x)", 3, "this '[' is never closed", "add a ']'"},
        {"a[1-x]", 3, "operator is missing", "write *"},
        {"0 < x < 1", 3, "(a < x) & (x < b)", "write"},
        {"if(x = 1, 0, 1)", 3, "in a condition", "write =="},
        {"if(x > 1, 0)", 3, "if(c, a, b)", "if(c)then(a)else(b)"},
        {"max(x)", 3, "max takes at least 2 arguments", "given 1"},
        {"a*", 3, "is missing here", "a*\n      ^"},
        {"", 3, "is missing here", "a number, a name"},
        {"1,5*x", 3, "comma", "decimal point"},
        {"0·5*x", 3, "raised dot", "write . or *"},
        {"1.2.3", 3, "'1.2.3' is not a number", "0.5"},
        {"a.x", 3, "a point", "write *"},
        {"1e400*x", 3, "1e400 is outside", "change the units"},
        {"1e-400*x", 3, "1e-400 is outside", "change the units"},
        {"a = x", 3, "'='", "only the right-hand side"},
        {"dx/dt = -x", 3, "'='", "only the right-hand side"},
        {"x' = -x", 3, "'='", "only the right-hand side"},
        {"x²(t−τ)", 3, "or a definition takes a time", "x(t - tau)^2"},
        {"x(t - tau(t))", 3, "or a definition takes a time", "a parameter is constant"},
        {"sin^2(x)", 3, "sin(...)", "the power after it"},
        {"x # loss", 3, "a comment", "outside any quotes"},
        {"x;", 3, "';'", "remove it"},
        {"a*\\tau", 3, "backslash", "write tau"},
        {"x＼", 3, "backslash", "write tau"},
        {"x ± é", 3, "'±' (U+00B1)", "\n      ^"},
        {"bη", 3, "'η'", "\n     ^"},
        {"pow(x)", 3, "pow takes 2 arguments", "given 1"},
        {"exp(x, y, x)", 3, "exp takes 1 argument,", "given 3"},
        {"sin x", 3, "sin is a function", "sin(...)"},
        {"x +\n y +\n z", 5, "'z'", "... z\n        ^"},
        {"x +\" # first\n\n \"2y", 5, "operator is missing", "2y"}};
    assert_expressions_refused(table, COUNT(table));
}

TEST(an_unknown_name_gets_the_nearest)
{
    const refusal table[] = {
        {"tua", 3, "unknown name 'tua'", "did you mean 'tau'?"},
        {"X", 3, "unknown name 'X'", "did you mean 'x'?"},
        {"Exp(x)", 3, "unknown name 'Exp'", "did you mean 'exp'?"},
        {"βxy", 3, "unknown name 'betaxy'", "did you mean 'beta*x*y'?"},
        {"aexp(x)", 3, "unknown name 'aexp'", "did you mean 'a*exp'?"},
        {"x_tau", 3, "unknown name 'x_tau'", "did you mean 'x(t - tau)'?"},
        {"x2", 3, "unknown name 'x2'", "did you mean 'x^2'?"},
        {"Pi", 3, "unknown name 'Pi'", "did you mean 'pi'?"},
        {"e−aτ", 3, "unknown name 'e'", "exp(-x)"},
        {"harvest", 3, "unknown name 'harvest'", "add it to 'parameters'"},
        {"holling(x)", 3, "unknown name 'holling'", "no such state or function"},
        {"delay(x, tau)", 3, "'delay'", "x(t - tau)"}};
    assert_expressions_refused(table, COUNT(table));
}

TEST(what_is_not_supported_is_named)
{
    const refusal table[] = {
        {"x(t + tau)", 3, "negative delay", "write x(t - delay)"},
        {"y +\nx(t + 1)", 4, "the delay in x(t + 1) is -1", "keep d >= 0"},
        {"x(t - tau + a)", 3, "is -1", "keep d >= 0"},
        {"x(t - 1/0)", 3, "is inf", "keep d >= 0"},
        {"unifrom_delay(x, 0, tau)", 3, "unknown name", "did you mean 'uniform_delay'?"},
        {"uniform_delay*x", 3, "acts on states", "write uniform_delay(x, from, to)"},
        {"∫x", 3, "integral(k(s)*x(t-s), s, from, to)", "gamma_delay"},
        {"x(t - tau)′", 3, "a derivative", "x'(t - delay)"},
        {"dx(t - tau)", 3, "a derivative", "x'(t - delay)"},
        {"dy/dt", 3, "a derivative", "x'(t - delay)"},
        {"x_dot(t - tau)", 3, "a derivative", "x'(t - delay)"},
        {"dxdt", 3, "a derivative", "x'(t - delay)"},
        {"mod(t, 2)", 3, "endless jumps", "heav(cos("}};
    assert_expressions_refused(table, COUNT(table));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_print),
        cmocka_unit_test(corners_and_conditions_have_their_values),
        cmocka_unit_test(every_function_has_its_value),
        cmocka_unit_test(printed_mathematics_has_its_value),
        cmocka_unit_test(an_exponent_pasted_on_the_line_is_not_read_as_arithmetic),
        cmocka_unit_test(a_delay_may_be_written_in_many_ways),
        cmocka_unit_test(only_t_is_reserved),
        cmocka_unit_test(mistakes_of_grammar_are_shown_in_place),
        cmocka_unit_test(an_unknown_name_gets_the_nearest),
        cmocka_unit_test(what_is_not_supported_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
