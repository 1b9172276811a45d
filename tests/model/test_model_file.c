/* Model files as people save and type them, and linear systems given as matrices. */
#include "support/reading.h"

#define DECAY "equations = { x = \"-x(t-1)\"; };"

TEST(a_file_reads_the_same_however_it_was_typed)
{
    const char *variants[] = {
        "\xEF\xBB\xBFparameters = { mu = -0.5; tau1 = 1e10; };\r\nequations = { x = "
        "\"mu*x(t-tau1)^2\"; };\r\n",
        "# caf\xE9\nparameters = { \xB5 = -0.5; tau1 = 10000000000; }; equations = { x = "
        "\x93\xB5\xD7x(t\x96tau1)\xB2\x94; };",
        "parameters\u00A0=\u00A0{ μ = −0.5; τ₁ = \"1×10¹⁰\"; }; equations = { x = “µ·x(t − τ1)²”; "
        "};",
        "parameters: { mu: -.5, tau1: 10000000000L }\nequations = { x = \"mu*\" \"x(t-tau1)**2\" } "
        "# no line end",
        "/* \" */ parameters = { mu = \"-1/2\" tau1 = +1E10;; }; // @include \"\n"
        "equations = { x =\n\"mu*\n x(t-tau1)^2\"; };",
        "equations = { x = \"mu*late\"; }; parameters = { mu = -0.5; tau1 = 1e10; };"
        "definitions = { late = \"old^2\"; unused = \"x(t-3)\"; old = \"x(t-tau1)\"; };"};
    tc_model *clean = load_model(
        "parameters = { mu = -0.5; tau1 = 1e10; }; equations = { x = \"mu*x(t-tau1)^2\"; };");
    for (int k = 0; k < COUNT(variants); k++)
        assert_same_model(load_model(variants[k]), clean);
    tc_model_free(clean);
}

TEST(prose_keeps_its_characters_and_numbers_their_digits)
{
    tc_model *m = load_model(
        "name = \"“Fast” τ² – \\tau \\\"a\\\" \\alpha\\n\"; source = “Müller, ”\n \"2001\";\n"
        "parameters = { a = 0.10; b = −1.0e-3; }; # τ\r\n" DECAY
        "claims = ( { quantity = \"ω\"; value = 1.7450; where = \"§2 – τ\"; set = { a = 1.50; }; "
        "},\n"
        "           { value = [0, 1.50]; }, { value = TRUE; }, );");
    const tc_source *source = &m->source;
    assert_string_equal(source->name, "“Fast” τ² – \\tau \"a\" \\alpha\n");
    assert_string_equal(source->citation, "Müller, 2001");
    assert_contains(source->text, "# τ\nequations");
    assert_string_equal(source->parameters.items[0].text, "0.10");
    assert_string_equal(source->parameters.items[1].text, "-1.0e-3");
    assert_int_equal(source->parameters.items[1].line, 3);
    assert_int_equal(source->claim_count, 3);
    assert_string_equal(source->claims[0].fields.items[0].text, "omega");
    assert_string_equal(source->claims[0].fields.items[1].text, "1.7450");
    assert_string_equal(source->claims[0].fields.items[2].text, "§2 – τ");
    assert_string_equal(source->claims[0].set.items[0].text, "1.50");
    assert_string_equal(source->claims[1].fields.items[0].text, "0, 1.50");
    assert_string_equal(source->claims[2].fields.items[0].text, "true");
    tc_model_free(m);
}

TEST(states_may_be_listed_in_order)
{
    tc_model *m = load_model("equilibrium = [0, 1.5]; initial = (\"1/4\", 2); history = [1, \"t\"];"
                             "equations = { x = \"y\"; y = \"x\"; };");
    assert_true(m->guess[0] == 0 && m->guess[1] == 1.5);
    assert_true(m->initial[0] == 0.25 && m->initial[1] == 2);
    assert_true(tape_value(&m->history, (double[]){-3}, 1) == -3);
    tc_model_free(m);
}

TEST(a_greek_letter_is_its_name_in_options_too)
{
    outcome run =
        run_ok("parameters = { α = 1; tau = 1; }; equations = { θ = \"-alpha*theta(t-τ)\"; };",
               "critical --set α=−(−2) --scan τ=0:1 --near θ=0");
    assert_close(tc_result_number(run.result, "critical"), TC_PI / 4, 1e-12, 0);
    assert_string_equal(tc_result_string(run.result, "parameter"), "tau");
    assert_int_equal(tc_model_parameter(run.model, "Tau", NULL), -1);
    release(&run);
}

TEST(a_wrong_value_is_told_how_to_be_written)
{
    const refusal table[] = {
        {"parameters = {\n K = .; };", 2, "'.' is not a number", "0.5"},
        {"parameters = {\n K = 1e400; };" DECAY, 2, "1e400 is outside", "units"},
        {"parameters = {\n K = 1/3; };", 2, "\n    K = 1/3; };", "write K = \"1/3\";"},
        {"parameters = { K = (1 + 2)/3; };", 1, "in quotes", "write K = \"(1 + 2)/3\";"},
        {"parameters = { K = 2 * pi; };", 1, "in quotes", "write K = \"2 * pi\";"},
        {"parameters = { K = 2×10⁷; };", 1, "in quotes", "write K = \"2×10⁷\";"},
        {"parameters = { K = 1,5; };", 1, "1,5 has a comma", "decimal point"},
        {"parameters = { K = 10 000; };", 1, "'10 000' is not a number", "2.4e-7"},
        {"parameters = { K = ; };", 1, "a value is missing in 'K'", "write a number"},
        {"parameters = { K = [1, 2]; };", 1, "'K' must be", "one number"},
        {"parameters = { K = \"1/0\"; };" DECAY, 1, "1/0 is not a finite number", "division"},
        {"parameters = { K = 1; r = \"2*K\"; };" DECAY, 1, "'K' is not a number",
         "belongs in 'definitions'"},
        {"equations = { x = -x(t-1); };", 1, "in quotes", "write x = \"-x(t-1)\";"},
        {"equations = { x = ‘-x’; };", 1, "in 'x'", "double quotes"},
        {"equations = {\n x = \"-x;\n y = \"x\"; };", 2, "closing quote is missing", "x = \"-x;"},
        {"name = \"Decay;\n" DECAY, 1, "closing quote is missing", "add a \""},
        {"name = { a = 1; };", 1, "'name' must be", "text in quotes"},
        {DECAY "\nequilibrium = [1, 2];", 2, "1 in all, and has 2", "name them"},
        {DECAY "\nequilibrium = { X = 1; };", 2, "no state 'X'", "did you mean 'x'?"},
        {DECAY "\nhistory = { x = \"x\"; };", 2, "cannot be used here", "use t, parameters"},
        {DECAY "\nhistory = { x = \"u\"; }; definitions = { u = \"x\"; };", 2,
         "'u' depends on the states", "here"},
        {DECAY "\nscan = { parameter = tau; };", 2, "in quotes", "parameter = \"tau\";"},
        {DECAY "\nscan = { parameter = \"x\"; };", 2, "no parameter 'x'", "that is a state"},
        {DECAY "\nscan = { form = 0; };", 2, "unknown setting", "did you mean 'from'?"},
        {DECAY "\nscan = { from = 1; to = 0; };", 2, "a scan needs a parameter", "from < to"},
        {DECAY "\nscan = [0, 1];", 2, "'scan' must be a group", "{ parameter = \"tau\""},
        {DECAY "\nscan = { tau = [0, 1]; };", 2, "'scan' must be a group", "from = 0"},
        {DECAY "parameters = { K = 1; };\ninitial = { x = \"K\"; };", 2, "'K' is not a number",
         "does not follow the parameters"},
        {DECAY "definitions = { d = 1; };\nscan = { parameter = \"d\"; };", 2,
         "that is a definition", "a number in 'parameters'"},
        {"parameters = { K = 100 cells; };", 1, "'100 cells' is not a number", "no unit"},
        {"parameters = { K = 1.5d0; };", 1, "'1.5d0' is not a number", "2.4e-7"},
        {"parameters = { K = 10-3; };", 1, "'10-3' is not a number", "2.4e-7"},
        {"parameters = { K = 2*10-3; };", 1, "'2*10-3' is not a number", "2.4e-7"},
        {"parameters = { K = 5×103; };", 1, "'5×103' is not a number", "2.4e-7"},
        {DECAY "equilibrium = [0 -1];", 1, "'0 -1' is not a number", "commas"},
        {DECAY "\nclaims = { };", 2, "'claims' must be a list", "quantity"},
        {DECAY "\nclaims = ( 1 );", 2, "each entry must be a group", "quantity"}};
    assert_all_refused("m.cfg", table, COUNT(table));
}

TEST(a_wrong_structure_is_named_on_its_line)
{
    const refusal table[] = {
        {"", 1, "there are no equations", "write equations = {"},
        {"/*\n*/ name = \"a\nb\";\nequation = { };", 4, "unknown setting 'equation'",
         "did you mean 'equations'?"},
        {"r = 1;", 1, "unknown setting 'r'", "parameters = { r = ...; };"},
        {"states = [1];", 1, "unknown setting 'states'", "choose from"},
        {"equations = { x(u) = 1; };", 1, "takes no argument", "belongs in 'definitions'"},
        {"equations = { dxdt = \"-x\"; };", 1, "unknown name 'x'", "rename dxdt to x"},
        {DECAY "\n" DECAY, 2, "'equations' is given twice", "first on line 1"},
        {"\nparameters = { K = 1;\n" DECAY, 2, "'parameters' is never closed", "add a '}'"},
        {"claims = ( { }", 1, "'claims' is never closed", "add a ')'"},
        {"claims = ( { } { } );", 1, "unexpected '{'", "expected ','"},
        {DECAY "\n};", 2, "unbalanced brackets", "'}' matches nothing"},
        {"parameters = ( K = 1; );", 1, "not in a list", "between { and }"},
        {"parameters { K = 1; };", 1, "'=' is missing after 'parameters'", "name = value;"},
        {"equations = { dx/dt = \"-x\"; };", 1, "its state alone", "{ x = "},
        {"dx/dt=-delay(x,1)", 1, "{ x = ", "extension .ode"},
        {"% a note", 1, "%", "starts with #"},
        {DECAY "\n/* a note", 2, "never closed", "*/"},
        {"\n@include \".\"\n" DECAY, 2, "@include is not supported", "paste"},
        {"parameters = { é = 1; };", 1, "'é' (U+00E9)", "Latin or Greek letter"},
        {"parameters = { k-on = 1; };", 1, "after 'k'", "digits and _"},
        {"parameters = { true = 1; };", 1, "'true' cannot be a name", "choose another"},
        {"parameters = { t = 1; };" DECAY, 1, "t is the time", "choose another"},
        {"parameters = { α = 1;\n alpha = 2; };", 2, "given twice", "Greek letter"},
        {DECAY "\nparameters = { x = 1; };", 2, "also defined on line 1", "rename"},
        {DECAY "definitions = { a = \"b\";\n b = \"a\"; };", 2, "'a' is defined in terms of itself",
         "circle"},
        {DECAY "definitions = {\n unused = \"y\"; };", 2, "in 'unused'", "unknown name 'y'"}};
    assert_all_refused("m.cfg", table, COUNT(table));
}

TEST(a_file_that_cannot_be_read_is_named)
{
    const char *cases[][2] = {{"configs/none.cfg", "cannot open configs/none.cfg"},
                              {"configs", "cannot read configs"}};
    for (int k = 0; k < COUNT(cases); k++) {
        tc_model *model = NULL;
        tc_error error;
        assert_int_equal(tc_model_load(cases[k][0], &model, &error), TC_IO_ERROR);
        assert_contains(error.message, cases[k][1]);
    }
}

TEST(matrices_mean_their_equations)
{
    const char *pairs[][2] = {
        {"parameters = { a = 2; }; definitions = { b = \"a/4\"; };"
         "linear = { delays = [\"a - b\", 0, 1]; states = [\"u\", \"θ\"];"
         "  matrices = ( [[-1, \"1 - b\"], [0, 0]], [[0, 1.5], [\"-a^2\", -2e-1]], ([0, 0], [3, "
         "0]) ); };",
         "parameters = { a = 2; }; equations = { u = \"-u(t-1.5) + 0.5*theta(t-1.5) + 1.5*theta\";"
         "  theta = \"-4*u - 0.2*theta + 3*u(t-1)\"; };"},
        {"linear = { delays = [0, 2, 2]; matrices = [0, -1, 0.25]; };",
         "equations = { x1 = \"-0.75*x1(t-2)\"; };"},
        {"linear = { delays = 0; matrices = [[[0, 0], [1, 0]]]; };",
         "equations = { x1 = \"0\"; x2 = \"x1\"; };"}};
    for (int k = 0; k < COUNT(pairs); k++) {
        tc_model *expected = load_model(pairs[k][1]);
        assert_same_model(load_model(pairs[k][0]), expected);
        tc_model_free(expected);
    }
}

TEST(matrices_come_back_in_their_order)
{
    outcome run = run_ok("linear = { delays = [0, 3, 2]; matrices = ( [[1, 0], [0, 0]], [[0, 0], "
                         "[2, 0]], [[0, 3], [0, 0]] ); };",
                         "linearize");
    assert_true(tc_result_number(run.result, "delays/1") == 3);
    assert_true(tc_result_number(run.result, "matrices/1/1/0") == 2);
    assert_true(tc_result_number(run.result, "matrices/2/0/1") == 3);
    assert_true(tc_result_number(run.result, "equilibrium/x2") == 0);
    release(&run);

    run = run_ok("configs/delayed-feedback.cfg", "critical");
    assert_close(tc_result_number(run.result, "critical"), TC_PI / (0.5 + sqrt(4.25)), 1e-12, 0);
    release(&run);
}

TEST(wrong_matrices_are_named)
{
    const refusal table[] = {
        {"linear = { delays = [0]; };", 1, "needs delays and matrices", "as in linear = {"},
        {"linear = { delay = [0]; };", 1, "unknown setting 'delay'", "did you mean 'delays'?"},
        {"linear = { delays = [1]; matrices = [1, 2]; };", 1, "delays, 1,",
         "0 for an undelayed one"},
        {"linear = { delays = [1]; matrices = [[0, 1], [1, 0]]; };", 1, "matrices, 2",
         "a list of one"},
        {"linear = { delays = [1]; matrices = [[]]; };", 1, "no states", "as in"},
        {"linear = { delays = [0, 1]; matrices = ([[1]],\n [[1], [2]]); };", 2,
         "matrix 2 needs 1 rows", "has 2"},
        {"linear = { delays = [1]; matrices = ([[1, 2],\n [3]]); };", 2,
         "row 2 of matrix 1 needs 2", "has 1"},
        {"linear = { delays = [1]; matrices = ([[1 2], [3 4]]); };", 1, "'1 2' is not a number",
         "commas"},
        {"linear = { delays = [1]; matrices = ([[1, 2; 3, 4]]); };", 1, "unexpected ';'",
         "expected ','"},
        {"linear = { delays = [0, tau]; };", 1, "in quotes", "write \"tau\""},
        {"linear = { delays = [0, 1]; matrices = [1,\n\"k\"\n]; };", 2, "in 'matrices'",
         "unknown name 'k'"},
        {"linear = { delays = [1]; matrices = [\"x1\"]; };", 1, "'x1' cannot be used here",
         "parameters"},
        {"linear = { delays = [1]; matrices = [\"1) + (2\"]; };", 1, "unbalanced", "')'"},
        {"linear = {\n delays = [-1]; matrices = [1]; };", 2, "is -1", "cannot be negative"},
        {"linear = { states = [\"a b\"]; delays = [1]; matrices = [1]; };", 1, "in 'a b'",
         "a name has"},
        {DECAY "\nlinear = { };", 2, "not both", "remove one"}};
    assert_all_refused("m.cfg", table, COUNT(table));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_reads_the_same_however_it_was_typed),
        cmocka_unit_test(prose_keeps_its_characters_and_numbers_their_digits),
        cmocka_unit_test(states_may_be_listed_in_order),
        cmocka_unit_test(a_greek_letter_is_its_name_in_options_too),
        cmocka_unit_test(a_wrong_value_is_told_how_to_be_written),
        cmocka_unit_test(a_wrong_structure_is_named_on_its_line),
        cmocka_unit_test(a_file_that_cannot_be_read_is_named),
        cmocka_unit_test(matrices_mean_their_equations),
        cmocka_unit_test(matrices_come_back_in_their_order),
        cmocka_unit_test(wrong_matrices_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
