/* The SBML reader. Each model is held to the same one in plain equations, derived by hand. */
#include <sbml/SBMLTypes.h>
#include <stdlib.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include "model/read/reader.h"
#include "support/reading.h"

#define LEVEL_2 "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'>"
#define LEVEL_3_WITH(attributes)                                                                   \
    "<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' "                       \
    "version='2' " attributes ">"
#define LEVEL_3 LEVEL_3_WITH("")
#define MODEL(level, body) level "<model>" body "</model></sbml>"
#define LIST(kind, items) "<listOf" #kind ">" items "</listOf" #kind ">"
#define VALUE(id, value) "<parameter id='" #id "' value='" #value "' constant='false'/>"
#define RATE(id, formula) "<rateRule variable='" #id "'>{" formula "}</rateRule>"
#define ASSIGN(id, formula) "<assignmentRule variable='" #id "'>{" formula "}</assignmentRule>"
#define INITIAL(id, formula) "<initialAssignment symbol='" #id "'>{" formula "}</initialAssignment>"
#define FUNCTION(id, text) "<functionDefinition id='" #id "'>{" text "}</functionDefinition>"
#define SPECIES(id, attributes) "<species id='" #id "' compartment='V' " attributes "/>"
#define SHARE(id, n) "<speciesReference species='" #id "' stoichiometry='" #n "'/>"
#define REACTION(id, sides, law, locals)                                                           \
    "<reaction id='" #id "'>" sides "<kineticLaw>{" law "}" locals "</kineticLaw></reaction>"
#define CELL LIST(Compartments, "<compartment id='V' size='4' constant='false'/>")
#define X LIST(Parameters, VALUE(x, 1))
#define DECAY LIST(Rules, RATE(x, "-x"))

/* Replaces each {formula} by its MathML, on one line. */
static const char *expand(const char *text, tc_arena *arena)
{
    tc_buffer out = {.arena = arena};
    for (const char *open = NULL; (open = strchr(text, '{')); text = strchr(open, '}') + 1) {
        tc_buffer_append(&out, text, (size_t)(open - text));
        ASTNode_t *tree =
            SBML_parseL3Formula(tc_arena_text(arena, open + 1, strcspn(open + 1, "}")));
        assert_non_null(tree);
        char *math = writeMathMLToString(tree);
        for (char *c = math; (c = strchr(c, '\n'));)
            *c = ' ';
        tc_buffer_add(&out, strstr(math, "<math"));
        free(math);
        ASTNode_free(tree);
    }
    tc_buffer_add(&out, text);
    return tc_buffer_text(&out);
}

static tc_model *read_sbml(const char *text)
{
    tc_arena arena = {0};
    tc_model *model = read_text("m.xml", expand(text, &arena));
    tc_arena_release(&arena);
    return model;
}

static double history_at(const tc_model *model, int state, double t)
{
    double inputs[16] = {0};
    assert_true(model->parameters < COUNT(inputs));
    memcpy(inputs, model->defaults, (size_t)model->parameters * sizeof *inputs);
    inputs[model->parameters] = t;
    return tape_value(&model->history, inputs, state);
}

static void assert_means(const char *sbml, const char *plain)
{
    tc_model *actual = read_sbml(sbml);
    tc_model *expected = read_text("m.dde", plain);
    for (int i = 0; i < expected->states && i < actual->states; i++) {
        assert_int_equal(actual->has_history[i], expected->has_history[i]);
        assert_close(history_at(actual, i, -0.3), history_at(expected, i, -0.3), 1e-15, 0);
    }
    assert_same_model(actual, expected);
    tc_model_free(expected);
}

static void assert_sbml_refused(refusal expected, tc_status status)
{
    tc_arena arena = {0};
    expected.text = expand(expected.text, &arena);
    assert_refused("m.xml", expected, status);
    tc_arena_release(&arena);
}

/* x' = -(k/V) x(t - tau) loses stability at tau = (pi/2) V/k. */
TEST(a_file_gives_its_critical_delay)
{
    outcome run = run_ok("tests/fuzz/sbml.seeds/decay.xml", "critical");
    assert_close(tc_result_number(run.result, "critical"), M_PI, 1e-12, 0);
    release(&run);
}

// clang-format off
TEST(reactions_change_amounts)
{
    assert_means(
        MODEL(LEVEL_2, CELL
              LIST(Species, SPECIES(A, "initialAmount='2'")
                            SPECIES(B, "initialConcentration='3' hasOnlySubstanceUnits='true'")
                            SPECIES(food, "initialAmount='6' boundaryCondition='true'")
                            SPECIES(enzyme, "initialConcentration='5'"))
              LIST(Reactions,
                   REACTION(in, LIST(Reactants, SHARE(food, 1)) LIST(Products, SHARE(A, 1)),
                            "V*food", "")
                   REACTION(on, LIST(Reactants, SHARE(A, 3) SHARE(enzyme, 1))
                                LIST(Products, SHARE(A, 1) SHARE(B, 0.5) SHARE(enzyme, 1)),
                            "enzyme*A*B", ""))),
        "A' = food - 2*enzyme*A*B/V; B' = enzyme*A*B/2\n"
        "V = 4, food = 1.5, enzyme = 5, A(0) = 0.5, B(0) = 12");
}

TEST(a_growing_compartment_dilutes)
{
    assert_means(
        MODEL(LEVEL_2, CELL
              LIST(Species, SPECIES(A, "initialConcentration='2'")
                            SPECIES(B, "initialConcentration='3' boundaryCondition='true'"))
              LIST(Rules, RATE(V, "B"))
              LIST(Reactions, REACTION(r, LIST(Reactants, SHARE(A, 1)), "delay(A, 1)", ""))),
        "V' = 12/V; A_amount' = -A_amount(t-1)/V(t-1); V(0) = 4, A_amount(0) = 8");
}

TEST(a_local_parameter_keeps_its_id_if_it_can)
{
    assert_means(
        MODEL(LEVEL_2, CELL LIST(Species, SPECIES(A, "initialConcentration='1'"))
              LIST(Parameters, VALUE(k, 2) VALUE(r_k, 7))
              LIST(Reactions,
                   REACTION(r, LIST(Products, SHARE(A, 1)), "k*A^n",
                            LIST(Parameters, "<parameter id='k' value='3'/>"
                                             "<parameter id='n' value='5'/>"))
                   REACTION(s, LIST(Reactants, SHARE(A, 1)), "k*r_k", ""))),
        "A' = (r_k_*A^n - k*r_k)/V; V = 4, k = 2, r_k = 7, r_k_ = 3, n = 5, A(0) = 1");
}

TEST(stoichiometries_and_conversion_factors_are_symbols)
{
    tc_model *model = NULL;
    assert_int_equal(tc_model_load("tests/fuzz/sbml.seeds/growing-cell.xml", &model, NULL), TC_OK);
    tc_model *expected = read_text("m.dde", "V' = t; c = x_amount/V; d = 0.5 + k\n"
                                            "x_amount' = -n*k*r_k*if(c(t-d) < 100, c(t-d), 1/2)\n"
                                            "k = 1, r_k = 3, n = 2");
    assert_same_model(model, expected);
    tc_model_free(expected);
}

TEST(a_delay_reaches_through_functions_rules_and_other_delays)
{
    assert_means(
        MODEL(LEVEL_3,
              LIST(FunctionDefinitions, FUNCTION(f, "lambda(y, x, y/(1 + x))")
                                        FUNCTION(g, "lambda(u, f(u, delay(u, 2)))"))
              LIST(Parameters, VALUE(x, 1) VALUE(y, 2) VALUE(tau, 3) VALUE(z, 0))
              LIST(Rules, ASSIGN(z, "x*y") RATE(x, "delay(tau*g(z), tau - 1)")
                          RATE(y, "delay(tau, 1) - f(x, y)"))),
        "x' = tau*x(t-(tau-1))*y(t-(tau-1))/(1 + x(t-(tau-1)-2)*y(t-(tau-1)-2))\n"
        "y' = tau - x/(1 + y); tau = 3, x(0) = 1, y(0) = 2");
}

TEST(initial_assignments_are_the_history)
{
    assert_means(
        MODEL(LEVEL_3,
              LIST(Parameters, VALUE(x, 9) VALUE(y, 9) VALUE(z, 9) VALUE(k, 2) VALUE(total, 9)
                               "<parameter id='w' constant='false'/>"
                               "<parameter id='unused' constant='true'/>")
              LIST(InitialAssignments, INITIAL(x, "k*cos(time)") INITIAL(y, "1 - delay(z, 1)")
                                       INITIAL(total, "3*k"))
              LIST(Rules, ASSIGN(z, "x + 1") RATE(x, "total - y") RATE(y, "x") RATE(w, "-w"))),
        "x' = 3*k - y; y' = x; w' = -w; k = 2; x(0) = k*cos(t); y(0) = -k*cos(t - 1)");
}

TEST(ids_that_expressions_need_are_kept)
{
    tc_model *model = read_sbml(
        MODEL(LEVEL_2, LIST(Parameters, VALUE(exp, 1) VALUE(t, 2) VALUE(t_, 3))
                       LIST(Rules, RATE(exp, "exp(1) - t*t_*delay(exp, t)"))));
    assert_string_equal(model->state_names[0], "exp");
    assert_int_equal(tc_model_state(model, "exp", NULL), 0);
    assert_int_equal(tc_model_parameter(model, "t", NULL), 0);
    assert_int_equal(tc_model_parameter(model, "t_", NULL), 1);
    assert_true(model->autonomous);
    assert_close(tape_value(&model->rhs, (double[]){2, 3, 0, 0, 5}, 0), M_E - 30, 1e-15, 0);
    tc_model_free(model);
}
// clang-format on

TEST(operators_have_their_values)
{
    const double x = 0.4;
    const struct {
        const char *formula;
        double value;
    } cases[] = {
        {"1 - (x - 2) - -x", 3},
        {"1/(x*2)/(3/x)", 1.0 / 6},
        {"(-x)^2 - x^2 + (x^2)^3 + 2^-x", pow(x, 6) + pow(2, -x)},
        {"root(3, x) + sqrt(x)", cbrt(x) + sqrt(x)},
        {"1/log(2, x) + log10(x) + ln(x)", 1 / log2(x) + log10(x) + log(x)},
        {"arccot(x + 1) + arcsech(x)", atan(1 / 1.4) + acosh(2.5)},
        {"pi*exponentiale + 1.1e-3", M_PI * M_E + 1.1e-3},
        {"min(3, x, 2) + max(x) + abs(-x) + plus() + times()", 3 * x + 1},
        {"piecewise(1, x > 1, 2, lt(0, x, 1), 3)", 2},
        {"piecewise(1, lt(0, 1, x), 2, x <= 1)", 2},
        {"xor(x > 0, x < 1, true) + 2*xor(x > 0, x < 1) + 4*or(false, x != 1)", 5},
        {"and(x > 0, not(x == 1)) + 2*implies(x > 0, x > 1) + 4*and() + 8*or()", 5},
        {"piecewise(1, x > 1)", NAN},
    };
    for (int k = 0; k < COUNT(cases); k++) {
        char text[500];
        snprintf(text, sizeof text, MODEL(LEVEL_3, X LIST(Rules, RATE(x, "%s"))), cases[k].formula);
        tc_model *model = read_sbml(text);
        double value = tape_value(&model->rhs, (double[]){0, x}, 0);
        if (isnan(cases[k].value))
            assert_true(isnan(value));
        else
            assert_close(value, cases[k].value, 1e-14, 0);
        tc_model_free(model);
    }
}

// clang-format off
static const refusal refusals[] = {
    {MODEL(LEVEL_3, X DECAY "\n" LIST(Events, "<event useValuesFromTriggerTime='true'/>")),
     2, "events are not", "Remove"},
    {MODEL(LEVEL_3, X LIST(Rules, "\n<algebraicRule>{x}</algebraicRule>")), 2, "algebraic", "solve"},
    {MODEL(LEVEL_3, X DECAY LIST(Constraints, "<constraint/>")), 1, "constraints", "remove"},
    {MODEL(LEVEL_2, CELL LIST(Species, SPECIES(A, "")) LIST(Reactions,
           "<reaction id='r' fast='true'>" LIST(Products, SHARE(A, 1)) "</reaction>")),
     1, "fast reactions", "fast=\"false\""},
    {MODEL(LEVEL_2, CELL LIST(Species, SPECIES(A, "")) LIST(Reactions,
           "<reaction id='r'>" LIST(Products, SHARE(A, 1)) "</reaction>")),
     1, "no kinetic law", "give it"},
    {MODEL(LEVEL_2, CELL LIST(Species, SPECIES(A, "")) LIST(Rules, RATE(A, "1"))
           LIST(Reactions, REACTION(r, LIST(Products, SHARE(A, 1)), "1", ""))),
     1, "both a rule and a reaction", "boundaryCondition"},
    {MODEL(LEVEL_3_WITH("xmlns:c='http://www.sbml.org/sbml/level3/version1/comp/version1' "
                        "c:required='true'"), X DECAY), 1, "package 'comp'", "flattened"},
    {MODEL(LEVEL_3_WITH("xmlns:d='http://www.sbml.org/sbml/level3/version1/distrib/version1' "
                        "d:required='true'"), X DECAY), 1, "package 'distrib'", "core"},
    {MODEL(LEVEL_3, X LIST(Rules, "\n" RATE(x, "floor(x)"))), 2, "'floor'", "not supported"},
    {MODEL(LEVEL_3, X LIST(Rules, RATE(x, "rateOf(x)"))), 1, "rateOf", "own formula"},
    {MODEL(LEVEL_3, X LIST(Rules, RATE(x, "x*INF"))), 1, "infinity", "finite"},
    {MODEL(LEVEL_3, X LIST(Rules, RATE(x, "y"))), 1, "'y'", "add it"},
    {MODEL(LEVEL_3, X LIST(Rules, RATE(x, "f(x)"))), 1, "'f' has no definition", "give it"},
    {MODEL(LEVEL_3, X LIST(Rules, RATE(x, "1") "\n" ASSIGN(x, "1"))), 2, "also set on line 1", "remove"},
    {MODEL(LEVEL_3, LIST(Parameters, VALUE(x, 1) "\n" VALUE(x, 2))), 2, "also on line 1", "rename"},
    {MODEL(LEVEL_3, LIST(Parameters, VALUE(x, 1) "\n<parameter id='k' constant='true'/>")
           LIST(Rules, RATE(x, "k"))), 2, "'k' has no value", "give it"},
    {MODEL(LEVEL_3, X LIST(Rules, ASSIGN(x, "x + 1"))), 1, "in terms of itself", "circle"},
    {MODEL(LEVEL_3, X), 1, "no differential equation", "rate rule"},
    {"\n<?xml version='1.0'?>\n" MODEL(LEVEL_3, X "\n<listOfRule/>"), 3, "not valid SBML", "listOfRule"},
    {LEVEL_3 "\n<model>", 2, "not valid SBML", "XML"},
    {"<!-- no end", 1, "not SBML", "<sbml>"},
    {"<html/>", 1, "not SBML", "<sbml>"},
    {"<!-- a -->\n<!DOCTYPE sbml [<!ENTITY rules SYSTEM 'rules.xml'>]>" MODEL(LEVEL_3, X "&rules;"),
     2, "DOCTYPE", "remove"},
    {"<!DOCTYPE sbml SYSTEM 'sbml.dtd'>" MODEL(LEVEL_3, X DECAY), 1, "DOCTYPE", "remove"},
};

static const refusal wrong_namespace =
    {MODEL("<sbml xmlns='http://www.sbml.org/sbml/level2/version9' level='2' version='4'>",
           LIST(Reactions, "<reaction id='r'>" LIST(Products, "<speciesReference species='A'>"
                "<stoichiometryMath>{1}</stoichiometryMath></speciesReference>") "</reaction>")),
     0, "not valid SBML", "xmlns"};
// clang-format on

TEST(what_is_lacking_is_refused_by_name)
{
    for (int k = 0; k < COUNT(refusals); k++)
        assert_sbml_refused(refusals[k], TC_BAD_INPUT);
}

/* libSBML loses what it has read when it throws, and gives us nothing to free. */
TEST(an_exception_in_libsbml_becomes_an_error)
{
#ifdef __SANITIZE_ADDRESS__
    __lsan_disable();
#endif
    assert_sbml_refused(wrong_namespace, TC_BAD_INPUT);
#ifdef __SANITIZE_ADDRESS__
    __lsan_enable();
#endif
}

TEST(markup_in_a_comment_and_the_declared_encoding_do_not_count)
{
    assert_means(
        "<?xml version='1.0' encoding='UTF-16'?><!-- <!DOCTYPE a> -->" MODEL(LEVEL_3, X DECAY),
        "x' = -x; x(0) = 1");
}

static const char *repeated(const char *before, const char *part, int count, tc_arena *arena)
{
    tc_buffer text = {.arena = arena};
    tc_buffer_add(&text, before);
    for (int k = 0; k < count; k++)
        tc_buffer_add(&text, part);
    return tc_buffer_text(&text);
}

#define CALLING(functions, formula)                                                                \
    MODEL(LEVEL_3, LIST(FunctionDefinitions, functions) X LIST(Rules, RATE(x, formula)))

TEST(sizes_are_limited)
{
    tc_arena arena = {0};
    const refusal limits[] = {
        {repeated(LEVEL_3, "<a>", 100000, &arena), 1, "nest", "200"},
        {repeated(LEVEL_3 "<math><apply><plus/>", "<pi/>", 100000, &arena), 1, "formula", "5000"},
        {CALLING(FUNCTION(f, "lambda(u, f(u))"), "f(x)"), 1, "nest", "depends on itself"},
        {CALLING(FUNCTION(f, "lambda(u, u*u*u*u)") FUNCTION(g, "lambda(u, f(f(f(f(u)))))"),
                 "g(g(g(g(x))))"),
         1, "8 MiB", "written out"},
    };
    for (int k = 0; k < COUNT(limits); k++)
        assert_sbml_refused(limits[k], TC_TOO_LARGE);
    tc_arena_release(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_gives_its_critical_delay),
        cmocka_unit_test(reactions_change_amounts),
        cmocka_unit_test(a_growing_compartment_dilutes),
        cmocka_unit_test(a_local_parameter_keeps_its_id_if_it_can),
        cmocka_unit_test(stoichiometries_and_conversion_factors_are_symbols),
        cmocka_unit_test(a_delay_reaches_through_functions_rules_and_other_delays),
        cmocka_unit_test(initial_assignments_are_the_history),
        cmocka_unit_test(ids_that_expressions_need_are_kept),
        cmocka_unit_test(operators_have_their_values),
        cmocka_unit_test(what_is_lacking_is_refused_by_name),
        cmocka_unit_test(an_exception_in_libsbml_becomes_an_error),
        cmocka_unit_test(markup_in_a_comment_and_the_declared_encoding_do_not_count),
        cmocka_unit_test(sizes_are_limited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
