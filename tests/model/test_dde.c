/* Plain equations, against the same models in the other formats. */
#include "support/reading.h"

static void assert_all_mean(const char *const *variants, int count, const char *config)
{
    tc_model *expected = load_model(config);
    for (int k = 0; k < count; k++)
        assert_same_model(read_text("m.dde", variants[k]), expected);
    tc_model_free(expected);
}

#define VALUES "\nr = 2, K = 100, tau = 0.5\n"

TEST(each_way_of_printing_an_equation_gives_the_same_model)
{
    const char *variants[] = {
        "dN/dt = r*N*(1 - N(t-tau)/K)" VALUES,
        "N'(t) = r*N(t)*[1 - N(t - tau)/K]." VALUES,
        "dN(t)/dt = r*N*(1 - N(t-tau)/K), # growth" VALUES,
        "% a note\nd/dt N = r*N\n  - r*N*N(t-tau)/K // another" VALUES,
        "N' = r*N*(1 -\n\n N(t-tau)/K) \\\\" VALUES,
        "N' = r*N* \\\n (1 - crowding(t-tau))\ncrowding = N/K" VALUES,
        "N' = r*f(N, N(t-tau)); f(u, v) = u*(1 - v/K)" VALUES,
        "r = 4/2\nK = 10^2\ntau = 1/2\nK*N' - r*K*N = -r*N*N(t-tau)",
        "\xEF\xBB\xBFṄ = r·N·(1 − N(t−τ)/K)\r\nr = 2, K = 1×10², τ = 0.5\r\n"};
    assert_all_mean(variants, COUNT(variants),
                    "parameters = { r = 2; K = 100; tau = 0.5; };"
                    "equations = { N = \"r*N*(1 - N(t-tau)/K)\"; };");
}

TEST(an_equation_is_solved_for_its_highest_derivative)
{
    const char *variants[] = {
        "m = 2, c = 3\nx'' = (-c*x' - x(t-1))/m", "m = 2, c = 3\nm*x'' + c*x' + x(t-1) = 0",
        "m = 2, c = 3\nx(t-1) + m*ẍ = -c*ẋ", "m = 2, c = 3\n-c*dx/dt - m*d^2x/dt^2 = x(t-1)",
        "m = 2, c = 3\nm*d²x(t)/dt² + c*x′(t) = -x(t-1)"};
    assert_all_mean(variants, COUNT(variants),
                    "parameters = { m = 2; c = 3; };"
                    "equations = { x'' = \"(-c*x' - x(t-1))/m\"; };");
}

TEST(a_file_gives_its_scan_guess_history_and_title)
{
    tc_model *model = read_text("m.dde", "name = \"Two # states\"\nx' = y, y' = -x(t-tau)\n"
                                         "tau = 1, scan = 7\nscan tau = 0:2*pi\n"
                                         "equilibrium x = 3\ny* = 4\n"
                                         "x(0) = 5, y(t) = 6 + t\ninitial x = 8");
    assert_string_equal(model->source.name, "Two # states");
    assert_int_equal(model->parameters, 2);
    assert_close(model->scan.to, 2 * M_PI, 1e-15, 0);
    assert_true(model->guess[0] == 3 && model->guess[1] == 4 && model->initial[0] == 8);
    const double inputs[] = {1, 7, -2};
    assert_true(tape_value(&model->history, inputs, 0) == 5);
    assert_true(tape_value(&model->history, inputs, 1) == 4);
    tc_model_free(model);
}

static tc_source read_source(const char *text, tc_arena *arena)
{
    tc_source source = {.path = "m.dde", .text = text};
    tc_error error;
    if (tc_dde_read(&source, arena, &error) != TC_OK)
        fail_msg("%s", error.message);
    return source;
}

static void assert_setting(const tc_settings *settings, int k, const char *name, const char *text)
{
    assert_true(k < settings->count);
    assert_string_equal(settings->items[k].name, name);
    assert_string_equal(settings->items[k].text, text);
}

TEST(a_constraint_determines_the_name_that_has_no_value)
{
    const char *variants[] = {"E: 0 = E*(p*x - 1) - m", "0 = E*(p*x - 1) - m",
                              "E*(p*x - 1) - m = 0"};
    tc_arena arena = {0};
    for (int k = 0; k < COUNT(variants); k++) {
        tc_source source = read_source(
            tc_arena_printf(&arena,
                            "%s\nx' = f(x) - E(t-1)*e^x + integral(exp(t)*x(t-s), s, 0, pi)\n"
                            "f(u) = u, p = 2, m = 1",
                            variants[k]),
            &arena);
        assert_int_equal(source.constraint_count, 1);
        assert_setting(&source.equations, 1, "E", "E*(p*x - 1) - m");
    }
    tc_arena_release(&arena);
}

TEST(orders_and_a_domain_are_read)
{
    tc_arena arena = {0};
    tc_source source = read_source("D^q x = y\nD^0.9 y(t) = -x\nD^{1 - q} z = x\nq = 0.5", &arena);
    assert_setting(&source.orders, 0, "x", "q");
    assert_setting(&source.orders, 1, "y", "0.9");
    assert_setting(&source.orders, 2, "z", "1 - q");
    assert_setting(&source.equations, 1, "y", "-x");
    source = read_source("∂u/∂t = laplacian(u)\ndomain length = 2*pi, boundary = Neumann", &arena);
    assert_setting(&source.equations, 0, "u", "laplacian(u)");
    assert_setting(&source.domain, 0, "length", "2*pi");
    assert_setting(&source.domain, 1, "boundary", "neumann");
    tc_arena_release(&arena);
}

TEST(an_equation_in_lambda_is_the_characteristic_equation)
{
    const char *variants[][2] = {{"λ + a*e^(-λ) = 0", "lambda + a*e^(-lambda)"},
                                 {"0 = lambda + a", "lambda + a"},
                                 {"lambda^2 = a + 1", "lambda^2 - (a + 1)"},
                                 {"lambda = a*exp(-lambda)", "lambda - (a*exp(-lambda))"},
                                 {"Delta(lambda) = lambda + a = 0", "lambda + a"},
                                 {"P(lambda) = lambda + a\nP(lambda) = 0", "P(lambda)"},
                                 {"characteristic = lambda + a", "lambda + a"}};
    tc_arena arena = {0};
    for (int k = 0; k < COUNT(variants); k++) {
        tc_source source =
            read_source(tc_arena_printf(&arena, "%s\na = 1", variants[k][0]), &arena);
        assert_string_equal(source.characteristic.text, variants[k][1]);
        assert_setting(&source.parameters, 0, "a", "1");
    }
    assert_null(read_source("x' = lambda*x\nlambda = 0", &arena).characteristic.text);
    tc_arena_release(&arena);
}

static bool is_read_as_plain_equations(const char *name, const char *text)
{
    tc_model *model = read_text(name, text);
    bool is_dde = model->source.is_dde;
    assert_int_equal(model->parameters, 2);
    tc_model_free(model);
    return is_dde;
}

TEST(text_that_another_format_can_read_keeps_that_meaning)
{
    const char *both = "x' = -a*x(t-tau)\na = 1\ntau = 1";
    assert_true(is_read_as_plain_equations("m.dde", both));
    assert_true(is_read_as_plain_equations("m.cfg", both));
    assert_false(is_read_as_plain_equations("m.txt", both));
    assert_true(is_read_as_plain_equations("m.txt", "x' = -a*x(t-tau)\na = 1, tau = 1"));
    assert_true(is_read_as_plain_equations("m.txt", "x' = -a*x(t-A)\na = 1\nA = 1"));
    assert_false(is_read_as_plain_equations("m.dde", "par a=1,b=2\nx'=-delay(x,a)"));
    assert_false(is_read_as_plain_equations(
        "m.dde", "name = \"\"; parameters = { a = 1; b = 2; }; equations = { x = \"-x\"; };"));
}

/* x'' + a x' + x + b x(t - tau) = 0 has the root i w where (1 - w^2)^2 + a^2 w^2 = b^2. */
TEST(one_model_in_each_format_gives_the_same_numbers)
{
    const char *files[][2] = {{"m.dde", "x'' + a*x' + x = -force(x(t-tau))\nforce(u) = b*tanh(u)\n"
                                        "a = 0.3, b = 0.5, tau = 1"},
                              {"m.cfg", "parameters = { a = 0.3; b = 0.5; tau = 1; };"
                                        "definitions = { force(u) = \"b*tanh(u)\"; };"
                                        "equations = { x'' = \"-a*x' - x - force(x(t-tau))\"; };"},
                              {"m.ode", "par a=0.3, b=0.5, tau=1\nforce(u)=b*tanh(u)\nx'=v\n"
                                        "v'=-a*v-x-force(delay(x,tau))"}};
    double half = 1 - 0.3 * 0.3 / 2;
    double omega = sqrt(half + sqrt(half * half - 1 + 0.5 * 0.5));
    double l1 = NAN;
    for (int k = 0; k < COUNT(files); k++) {
        tc_model *model = read_text(files[k][0], files[k][1]);
        tc_result *result = NULL;
        assert_int_equal(tc_run("critical", model, NULL, &result, NULL), TC_OK);
        assert_close(tc_result_number(result, "critical"),
                     atan2(0.3 * omega, omega * omega - 1) / omega, 1e-12, 0);
        if (k == 0)
            l1 = tc_result_number(result, "crossings/0/l1");
        assert_close(tc_result_number(result, "crossings/0/l1"), l1, 1e-12, 0);
        tc_result_free(result);
        tc_model_free(model);
    }
}

TEST(mistakes_are_named_on_their_line)
{
    const refusal table[] = {
        {"a = 1", 1, "there are no equations", "dx/dt = "},
        {"x' = -x\nwhere a is small", 2, "cannot read this line", "start it with"},
        {"x' = -x\n\n  + rate*x", 3, "unknown name 'rate'", "rate = 1"},
        {"K = 1\nx' = -x*k", 2, "unknown name 'k'", "'K'"},
        {"x' = -2 x", 1, "an operator is missing", "write *"},
        {"x' = -a*x\na = 1,5", 2, "a number has a comma", "decimal point"},
        {"x' = -a*x\na = b = 1", 2, "one =", "comma"},
        {"x' = -a*x\na =", 2, "a value is missing", "number"},
        {"x' = 1\ndx/dt = 2", 2, "'x' is given twice", "line 1"},
        {"x' = 1\nx = 2", 2, "also defined on line 1", "remove"},
        {"x' = -x\nx(t) = 1, t <= 0", 2, "an inequality", "leave it out"},
        {"x' + y' = 1", 1, "cannot solve", "highest derivative"},
        {"x'^2 = 1", 1, "cannot solve", "highest derivative"},
        {"D^qx = 1", 1, "Caputo", "space"},
        {"x' = -x\nscan tau = 3", 2, "one scan", "0:10"},
        {"x' = E\n0 = E - a", 2, "2 such names: E, a", "E: 0 ="},
        {"x' = -x\nlambda + 1 = 0", 2, "not both", "remove"},
        {"z + exp(-z) = 0", 1, "no derivative", "lambda"},
        {"lambda + 1 = 0\nlambda + 2 = 0", 2, "one characteristic equation", "line 1"},
        {"x' = -x\ndomain length = 1, boundary = open", 2, "unknown boundary", "neumann"},
        {"x'' = -x\nx(t) = cos(t)", 2, "changes with t", "history of x'"}};
    assert_all_refused("m.dde", table, COUNT(table));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_way_of_printing_an_equation_gives_the_same_model),
        cmocka_unit_test(an_equation_is_solved_for_its_highest_derivative),
        cmocka_unit_test(a_file_gives_its_scan_guess_history_and_title),
        cmocka_unit_test(a_constraint_determines_the_name_that_has_no_value),
        cmocka_unit_test(orders_and_a_domain_are_read),
        cmocka_unit_test(an_equation_in_lambda_is_the_characteristic_equation),
        cmocka_unit_test(text_that_another_format_can_read_keeps_that_meaning),
        cmocka_unit_test(one_model_in_each_format_gives_the_same_numbers),
        cmocka_unit_test(mistakes_are_named_on_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
