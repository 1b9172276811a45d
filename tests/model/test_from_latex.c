/* The converter from LaTeX. Each expected text was written by hand from the printed equation. */
#include "model/read/latex/latex.h"
#include "model/read/reader.h"
#include "support/reading.h"

typedef struct conversion {
    tc_arena arena;
    tc_error error;
    tc_status status;
    const char *model;
    int notes;
} conversion;

static conversion convert(const char *latex)
{
    conversion c = {0};
    tc_context context = {.arena = &c.arena, .error = &c.error};
    c.status = tc_latex_convert("p.tex", latex, strlen(latex), &c.model, &context);
    c.notes = context.note_count;
    return c;
}

/* The lines of the model that are neither comments nor missing values, joined by "; ". */
static const char *statements_of(conversion *c)
{
    if (c->status != TC_OK)
        fail_msg("%s", c->error.message);
    tc_buffer text = {.arena = &c->arena};
    for (const char *line = c->model; *line && strncmp(line, "# Give", 6) != 0;) {
        size_t length = strcspn(line, "\n");
        if (length > 0 && *line != '#') {
            tc_buffer_add(&text, text.length > 0 ? "; " : "");
            tc_buffer_append(&text, line, length);
        }
        line += length + 1;
    }
    return tc_buffer_text(&text);
}

static const char *const conversions[][2] = {
    {"\\frac{dN}{dt} = rN\\left(1 - \\frac{N(t-\\tau_1)}{K}\\right).",
     "N' = r*N*(1 - N(t - tau_1)/K)"},
    {"dN/dt = rN[1 \u2212 N(t \u2212 \u03C4)]", "N' = r*N*(1 - N(t - tau))"},
    {"\\frac{{{\\rm{d}}{x_1}\\left( t \\right)}}{{{\\rm{d}}t}} = {e^{ - a}}x_1^2\\left( {t - 1} "
     "\\right)",
     "x_1' = exp(-a)*x_1(t - 1)^2"},
    {"\\frac{\\mathrm{d}^2x}{\\mathrm{d}t^2} + c\\dot{x}(t) = \\frac{d}{dt}x(t-1)",
     "x'' + c*x' = x'(t - 1)"},
    {"\\dot x = \\frac12 x^2_1 - {a + b \\over cx} + \\frac{\\frac ab}{\\frac cx}",
     "x' = 1/2*x_1^2 - (a + b)/(c*x) + a/b/(c/x)"},
    {"\\dot x = -x^{n+1} + (-x)^2 + 2^{-x}/\\frac ab", "x' = -x^(n + 1) + (-x)^2 + 2^(-x)/(a/b)"},
    {"\\dot x = \\sin^2 x\\cos(x) + \\sqrt[3]{x} + 1/\\log_2 x + \\max\\{0, |x||x - 1|\\}",
     "x' = sin(x)^2*cos(x) + x^(1/3) + 1/(log(x)/log(2)) + max(0, abs(x)*abs(x - 1))"},
    {"\\frac{dPer}{dt} = k'Per\\,\\bar{x}_{\\max}x^* - a_{1,2}\\mathrm{Tim}",
     "Per' = k_prime*Per*x_bar_max*x_star - a_1_2*Tim"},
    {"\\begin{align*} \\dot x &= a(1 - x \\\\[2pt] &\\quad - y) \\nonumber \\\\ &- x, & \\dot y &= "
     "x \\qquad (3) \\end{align*}",
     "x' = a*(1 - x - y) - x; y' = x"},
    {"\\left. \\begin{aligned} \\dot x &= y % = z\n \\\\ \\dot y &= x \\end{aligned} \\right\\}",
     "x' = y; y' = x"},
    {"\\dot x = \\begin{cases} 1, & 0 \\le x < 1 \\\\ x, & \\text{otherwise}. \\end{cases}",
     "x' = if(0 <= x & x < 1, 1, x)"},
    {"\\dot x = A(t - 1) - b(t)g(x)\nA = 2B\nB = x\nb(t) = \\cos t\ng(u) = u(1 - u)\nx(0) = 1",
     "x' = A(t - 1) - b*g(x); A = 2*B; B = x; b = cos(t); g(u) = u*(1 - u); x(0) = 1"},
    {"{}_0^C D_t^{q} x(t) = y \\\\ \\frac{d^{q} y}{dt^{q}} = x", "D^q x = y; D^q y = x"},
};

TEST(equations_are_converted)
{
    for (int k = 0; k < COUNT(conversions); k++) {
        conversion c = convert(conversions[k][0]);
        assert_string_equal(statements_of(&c), conversions[k][1]);
        tc_arena_release(&c.arena);
    }
}

TEST(a_converted_passage_is_the_model_that_it_prints)
{
    outcome run = run_ok(NULL, "init --from-latex tests/fuzz/latex.seeds/epidemic.tex");
    assert_true(has_note(&run, "epidemic.tex:9: t > 0 is left out"));
    assert_contains(run.output, "beta = ?\ntau_1 = ?\nalpha = ?\n");
    for (char *c = run.output; (c = strchr(c, '?'));)
        *c = '2';
    tc_model *expected = read_text("m.dde", "f = S*I(t-tau_1)/(1 + alpha*I(t-tau_1)^2)\n"
                                            "S' = Lambda - beta*f - mu*S\n"
                                            "I' = beta*f/exp(mu*tau_1) - mu*I - gamma*I\n"
                                            "mu = 0.25, gamma = 0.25, Lambda = 1.5\n"
                                            "beta = 2, tau_1 = 2, alpha = 2");
    assert_same_model(read_text("m.dde", run.output), expected);
    tc_model_free(expected);
    release(&run);
}

TEST(what_is_ambiguous_is_named_and_does_not_load)
{
    static const char *const doubts[][2] = {
        {"x/2x", "above the line"},      {"\\sin 2x", "no brackets"},
        {"\\sin^{-1}(x)", "inverse"},    {"f(x)", "function f"},
        {"g(x - 1)", "function g"},      {"u + u(t - 1)", "function u"},
        {"x(t/2)", "at that time"},      {"ex + e^{x}", "power of a symbol e"},
        {"x_\\tau", "delayed state"},    {"x^{(2)}", "a label"},
        {"\\Delta x", "Laplacian"},      {"x2", "a subscript"},
        {"0,5x", "no operator"},         {"x \\\\ x", "no operator"},
        {"3\\,\\mathrm{h}", "its unit"}, {"x - \\\\ - x", "one minus"},
        {"\\dot y", "has no equation"},  {"x, k' = 2", "value of a parameter"},
    };
    for (int k = 0; k < COUNT(doubts); k++) {
        char latex[100];
        snprintf(latex, sizeof latex, "a = e_1 = 1\n\\dot x = %s", doubts[k][0]);
        conversion c = convert(latex);
        const char *statements = statements_of(&c);
        assert_contains(statements, "?");
        assert_contains(c.model, "# Ambiguous, line 2: ");
        assert_contains(c.model, doubts[k][1]);
        assert_int_equal(c.notes, 2);
        tc_model *model = NULL;
        assert_int_equal(tc_model_parse("m.dde", statements, strlen(statements), &model, NULL),
                         TC_BAD_INPUT);
        tc_arena_release(&c.arena);
    }
}

TEST(what_is_left_out_is_named)
{
    conversion c = convert("$\\dot x = x$ for $x(\\theta) = 1$, $x$ and\ny' = 2");
    assert_string_equal(statements_of(&c), "x' = x");
    assert_contains(c.model, "line 1: x(\\theta) = 1 is left out");
    assert_contains(c.model, "line 2: y' = is left out");
    assert_int_equal(c.notes, 2);
    tc_arena_release(&c.arena);
}

static void assert_not_converted(refusal expected, tc_status status)
{
    conversion c = convert(expected.text);
    char place[32];
    snprintf(place, sizeof place, expected.line ? "p.tex:%d: " : "p.tex: ", expected.line);
    assert_int_equal(c.status, status);
    assert_contains(c.error.message, place);
    assert_contains(c.error.message, expected.cause);
    assert_contains(c.error.message, expected.advice);
    tc_arena_release(&c.arena);
}

TEST(what_cannot_be_converted_is_refused)
{
    static const refusal refusals[] = {
        {"\\dot x = x\n+ \\int_0^1 x", 2, "'\\int'", "by hand"},
        {"\\dot x = \\Ro x", 1, "'\\Ro'", "macro"},
        {"\\dot{\\mathbf{x}} = A", 1, "single symbol", "expand"},
        {"\\dot x_i = x_{i+1}", 1, "subscript", "network"},
        {"\\frac{dx}{ds} = x", 1, "with respect to t", "rename"},
        {"\\frac{d(xy)}{dt} = x", 1, "single symbol", "expand"},
        {"\\dot u(x, t) = u", 1, "several arguments", "by hand"},
        {"\\dot x = (x", 1, "never closed", "close it"},
        {"\\dot x = x)", 1, "never opened", "remove"},
        {"\n\\dot x = \\frac{x\n", 2, "never closed", "add a }"},
        {"\\dot x = 2{\\over x}", 1, "is missing before", "add it"},
        {"\\dot x = x +", 1, "ends too early", "complete"},
        {"$\\dot x = y\n\\dot y = x$", 2, "second =", "between two equations"},
        {"$a = 1$", 0, "no differential equation", "\\dot{x}"},
    };
    for (int k = 0; k < COUNT(refusals); k++)
        assert_not_converted(refusals[k], TC_BAD_INPUT);
}

TEST(sizes_are_limited)
{
    static const struct {
        char filler;
        int count;
        refusal expected;
        tc_status status;
    } limits[] = {
        {'{', 101, {NULL, 1, "braces", "100 deep"}, TC_TOO_LARGE},
        {'(', 101, {NULL, 1, "brackets", "100 deep"}, TC_BAD_INPUT},
        {'x', 5001, {NULL, 1, "statement", "5000 symbols"}, TC_TOO_LARGE},
        {'x', 30001, {NULL, 1, "mathematics", "30000 symbols"}, TC_TOO_LARGE},
        {' ', TC_LATEX_MAX_KIB << 10, {NULL, 0, "256 KiB", "keep only"}, TC_TOO_LARGE},
    };
    for (int k = 0; k < COUNT(limits); k++) {
        tc_arena arena = {0};
        tc_buffer text = {.arena = &arena};
        tc_buffer_add(&text, "x' = ");
        for (int j = 0; j < limits[k].count; j++)
            tc_buffer_append(&text, &limits[k].filler, 1);
        refusal expected = limits[k].expected;
        expected.text = tc_buffer_text(&text);
        assert_not_converted(expected, limits[k].status);
        tc_arena_release(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equations_are_converted),
        cmocka_unit_test(a_converted_passage_is_the_model_that_it_prints),
        cmocka_unit_test(what_is_ambiguous_is_named_and_does_not_load),
        cmocka_unit_test(what_is_left_out_is_named),
        cmocka_unit_test(what_cannot_be_converted_is_refused),
        cmocka_unit_test(sizes_are_limited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
