/* The command batch, on tables as people save them. */
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "support/support.h"

static const char MODEL[] = "parameters = { beta = 1; K = 2; lag = 0; tau = 1; };"
                            "equations = { x = \"-beta*x(t-tau-lag)*K/2\"; };"
                            "definitions = { gain = \"beta*K\"; };"
                            "equilibrium = { x = 0; };"
                            "scan = { parameter = \"tau\"; from = 0; to = 99; };";

static outcome run_bytes(const char *bytes, size_t size)
{
    char path[] = "/tmp/taucrit-table-XXXXXX";
    int file = mkstemp(path);
    assert_int_equal(write(file, bytes, size), size);
    close(file);
    outcome run = run_command(MODEL, "batch --sets %s", path);
    unlink(path);
    return run;
}

static outcome run_table(const char *text)
{
    return run_bytes(text, strlen(text));
}

/* The critical delay is pi / (beta K). */
static void check_product(outcome run, double product)
{
    assert_int_equal(run.status, TC_OK);
    assert_close(tc_result_number(run.result, "rows/0/critical"), TC_PI / product, 1e-13, 0);
    assert_int_equal(tc_result_number(run.result, "counts/ok"),
                     tc_result_length(run.result, "rows"));
    release(&run);
}

TEST(spreadsheet_forms_give_the_same_result)
{
    static const char *const tables[] = {"beta,K\n1.5,2500",
                                         "beta;K\r\n1,5;2500\r\n;\r\n\r\n",
                                         "\xEF\xBB\xBF\"beta\"\t\"K\"\n\"1.5\"\t2.5E+03\n",
                                         "sep=;\nbeta;K\n1,5;2.500,0\n",
                                         "Fits of beta, K\n\n beta , K ,,\n 1.5 ,\u00A02500 ,,\n",
                                         "# beta K\n1.5   2500\n",
                                         "beta,K\n\"1,5\",2 500\n",
                                         "beta|K\n3/2|2,500.0\n",
                                         "Beta (1/day),K [kg]\n1.5,2500\n",
                                         "\xCE\xB2,K\n1.5,2500\n",
                                         "beta,K\n\u22121.5,-2500\n",
                                         "note,beta,beta (SE),K\n\"a, \"\"b\"\"\nc\",1.5,9,2500\n",
                                         "note,beta,K\n\"5 inch,1.5,2500\n\"x\",1,1\n",
                                         "```csv\nbeta,K\n1.5,2500\n```\n",
                                         "beta,K\n1.5e+0,2.5\u00D710\u00B3\n",
                                         "beta,K\n-15 * 10^-1,1/(-4e-4)\n",
                                         "beta\n1875,0\n"};
    for (size_t k = 0; k < sizeof tables / sizeof *tables; k++)
        check_product(run_table(tables[k]), 3750);
    check_product(run_bytes("\xFF\xFEK\0\n\0"
                            "3\0",
                            8),
                  3);
    check_product(run_table("beta;K\n1,500;2\n"), 3);
    check_product(run_table("beta,K\n1.500,2\n"), 3);
}

TEST(other_columns_are_carried_along)
{
    outcome run = run_table("site;K;note\n007;0,5;\"a, \"\"b\"\"\"\n=1+1;1e-3\n");
    assert_contains(run.output,
                    "site,K,note,critical,omega,direction,l1,criticality,status,feasible,switched\n"
                    "007,0.5,\"a, \"\"b\"\"\",6.28318530717958");
    assert_contains(
        run.output,
        ",0.25,1,0,degenerate,ok,true,false\n'=1+1,0.001,,,,,,,no_crossing,true,false\n");
    release(&run);
}

TEST(a_carried_cell_stays_the_text_that_it_was)
{
    static const char *const cases[][2] = {
        {"\" 007 \"", "\" 007 \""}, {" 007 ", "007"},         {"-inf", "-inf"}, {"+Inf", "+Inf"},
        {"-1e-3", "-1e-3"},         {"-5%", "-5%"},           {"--", "--"},     {"+1+1", "'+1+1"},
        {"-2+3", "'-2+3"},          {"-1e1-2", "'-1e1-2"},    {"-E1", "'-E1"},  {"--1", "'--1"},
        {"-inf+A1", "'-inf+A1"},    {"\" =A1\"", "\"' =A1\""}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char text[100];
        snprintf(text, sizeof text, "id,\" K \"\n%s,\" 2 \",\" \"\n\" \"\n", cases[k][0]);
        outcome run = run_table(text);
        snprintf(text, sizeof text, "switched\n%s,2,1.57079632679", cases[k][1]);
        assert_contains(run.output, text);
        assert_contains(run.output, "id,K,critical");
        check_product(run, 2);
    }
    outcome run = run_table("id,K\n\" 007 \",2\n");
    assert_string_equal(tc_result_string(run.result, "rows/0/input/0"), " 007 ");
    release(&run);
}

TEST(other_cells_decide_whether_a_mark_parts_thousands)
{
    static const char *const tables[] = {
        "K\n\"2,500\"\n\"1,200.5\"\n", "K,lag\n\"2,500\",0\n0.5,0\n", "K;lag\n2.500;0\n1.200,5;0\n",
        "K;lag\n2,500;0\n1,000,000;0\n", "K;lag\n2.500;0\n1.000.000;0\n"};
    for (size_t k = 0; k < sizeof tables / sizeof *tables; k++) {
        outcome run = run_table(tables[k]);
        assert_true(has_note(&run, "500 for a mark of thousands"));
        assert_string_equal(tc_result_string(run.result, "rows/0/input/0"), "2500");
        check_product(run, 2500);
    }
    outcome run = run_table("K;lag\n2,500;0\n0.5;0\n1,5;0\n");
    assert_string_equal(tc_result_string(run.result, "rows/0/status"), "bad_row: K is ambiguous");
    release(&run);
}

/* Runs on this descriptor as the standard input, and closes it. */
static outcome run_on_input(int descriptor, const char *name)
{
    int kept = dup(STDIN_FILENO);
    assert_int_equal(dup2(descriptor, STDIN_FILENO), STDIN_FILENO);
    outcome run = run_command(MODEL, "batch --sets %s", name);
    dup2(kept, STDIN_FILENO);
    close(kept);
    close(descriptor);
    return run;
}

TEST(the_standard_input_is_read_from_where_it_stands)
{
    static const char *const names[] = {"-", "/dev/stdin"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        int ends[2];
        assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
        assert_int_equal(write(ends[1], "K\n3\n", 4), 4);
        close(ends[1]);
        check_product(run_on_input(ends[0], names[k]), 3);

        FILE *file = tmpfile();
        assert_int_equal(write(fileno(file), "K\n7\nK\n3\n", 8), 8);
        assert_int_equal(lseek(fileno(file), 4, SEEK_SET), 4);
        check_product(run_on_input(dup(fileno(file)), names[k]), 3);
        fclose(file);
    }
}

TEST(a_bad_row_says_why_and_the_rest_go_on)
{
    static const char *const statuses[] = {"bad_row: beta is not a number",
                                           "bad_row: lag is empty",
                                           "bad_row: more cells than the header has",
                                           "bad_row: beta is ambiguous",
                                           "bad_row: beta is not a number",
                                           "bad_row: beta is not a number",
                                           "bad_row: beta is not a number",
                                           "bad_delay",
                                           "ok"};
    outcome run = run_table("beta,lag\nNA,0\n1\n1,5,0\n\"1,500\",0\n2024-01-05,0\n1e999,0\nnan,0\n"
                            "1,-1\n2,0\n");
    assert_int_equal(run.status, TC_OK);
    for (size_t k = 0; k < sizeof statuses / sizeof *statuses; k++)
        assert_string_equal(tc_result_string(run.result, "rows/%zu/status", k), statuses[k]);
    assert_true(has_note(&run, ":2: beta is not a number ('NA')"));
    assert_true(has_note(&run, ":9: a delay is negative"));
    release(&run);
}

TEST(a_range_or_an_error_bar_is_not_taken_for_a_sum)
{
    outcome run = run_table("beta\n1.5-0.2\n1.2+-0.3\n2.5 \u2013 1.5\n1.0-100\n1/5/24\n");
    assert_int_equal(tc_result_number(run.result, "counts/bad_row"), 5);
    release(&run);
}

TEST(a_column_that_nearly_names_a_parameter_is_noted)
{
    static const char *const cases[][2] = {{"lag,betta\n0,1\n", "parameter beta, rename"},
                                           {"lag,beta_hat\n0,1\n", "parameter beta, rename"},
                                           {"lag,\u03B2_hat\n0,1\n", "parameter beta, rename"},
                                           {"lag,\u03B2\u0302\n0,1\n", "parameter beta, rename"},
                                           {"lag,meanBeta\n0,1\n", "parameter beta, rename"},
                                           {"lag,gain\n0,1\n", "the model derives gain"},
                                           {"lag;K\n0;1.500\n", "the point in 1.500"},
                                           {"lag,k\n0,1\n", "parameter K, rename"},
                                           {"BETA\n1\n", "took the column 'BETA'"},
                                           {"id,K\nTotal,1\n", "the row 'Total'"},
                                           {"K,tau\n1,-1\n", "tau is scanned"},
                                           {"K,status\n1,new\n", "two columns named status"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_table(cases[k][0]);
        assert_true(has_note(&run, cases[k][1]));
        assert_int_equal(tc_result_number(run.result, "counts/ok"), 1);
        release(&run);
    }
    outcome run = run_table("id,site,data,K,K_se\n1,a,b,1,2\n");
    assert_null(tc_result_note(run.result, 0));
    release(&run);
}

TEST(unusable_tables_are_refused)
{
    static const char *const cases[][2] = {{"", "is empty"},
                                           {"1,2\n3,4\n", "no column is headed by a parameter"},
                                           {"betta\n1\n", "the parameters are beta, K"},
                                           {"K,beta,K\n1,2,3\n", "columns 1 and 3 both name"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        outcome run = run_table(cases[k][0]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, cases[k][1]);
        release(&run);
    }
    static const char *const requests[][2] = {{"", "name one table"},
                                              {"--sets configs", "cannot read"},
                                              {"--sets no.csv", "cannot read"}};
    for (size_t k = 0; k < sizeof requests / sizeof *requests; k++) {
        outcome run = run_command(MODEL, "batch %s", requests[k][0]);
        assert_contains(run.error.message, requests[k][1]);
        release(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spreadsheet_forms_give_the_same_result),
        cmocka_unit_test(other_columns_are_carried_along),
        cmocka_unit_test(a_carried_cell_stays_the_text_that_it_was),
        cmocka_unit_test(other_cells_decide_whether_a_mark_parts_thousands),
        cmocka_unit_test(the_standard_input_is_read_from_where_it_stands),
        cmocka_unit_test(a_bad_row_says_why_and_the_rest_go_on),
        cmocka_unit_test(a_range_or_an_error_bar_is_not_taken_for_a_sum),
        cmocka_unit_test(a_column_that_nearly_names_a_parameter_is_noted),
        cmocka_unit_test(unusable_tables_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
