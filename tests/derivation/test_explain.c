/* explain, against closed forms, the reference values and the other ways to the same numbers. */
#include "support/support.h"

#include "hopf/frequencies.h"

#define NUMBER(run, ...) tc_result_number((run).result, __VA_ARGS__)

static const char aly[] = "configs/aly-elettreby.cfg";

TEST(prints_the_steps_that_the_paper_should_have)
{
    static const double h[] = {1, 6.2688925, 5.3809986, -1.0601039};
    static const double delays[] = {2.259857, 17.746224, 33.232592};
    outcome run = run_ok(aly, "explain");
    assert_int_equal(tc_result_length(run.result, "frequency_polynomial"), 4);
    for (int k = 0; k < 4; k++)
        assert_close(NUMBER(run, "frequency_polynomial/%d", k), h[k], 0, 5e-8);
    assert_int_equal(tc_result_length(run.result, "frequencies"), 1);
    assert_close(NUMBER(run, "frequencies/0/omega"), 0.4057236431, 0, 5e-11);
    assert_true(NUMBER(run, "frequencies/0/slope") > 0);
    for (int j = 0; j < 3; j++)
        assert_close(NUMBER(run, "frequencies/0/delays/%d", j), delays[j], 0, 5e-7);
    assert_true(NUMBER(run, "characteristic/0/coefficients/3") == 0); /* det M1 cancels exactly */
    assert_contains(run.output, "h(z) = z^3 + 6.268892529 z^2 + 5.380998619 z - 1.060103879");
    assert_contains(run.output, "without delay the equilibrium is stable");
    assert_contains(run.output, "supercritical");
    release(&run);
}

TEST(routh_hurwitz_has_the_textbook_determinants)
{
    /* lambda^4 + a lambda^3 + 5 lambda^2 + 3 lambda + 2 */
    static const char model[] =
        "parameters = { a = 2; tau = 1; }; equilibrium = { x = 0; y = 0; z = 0; w = 0; };"
        "equations = { x = \"y\"; y = \"z\"; z = \"w\"; w = \"-a*w - 5*z - 3*y - 2*x(t-tau)\"; };";
    outcome run = run_ok(model, "explain");
    static const double minors[] = {2, 7, 13, 26};
    for (int k = 0; k < 4; k++)
        assert_close(NUMBER(run, "routh_hurwitz/determinants/%d", k), minors[k], 1e-15, 0);
    assert_true(NUMBER(run, "routh_hurwitz/stable") == 1);
    release(&run);
    run = run_ok(model, "explain --set a=7"); /* D3 = 15 a - 9 - 2 a^2 */
    assert_close(NUMBER(run, "routh_hurwitz/determinants/2"), -2, 1e-13, 0);
    assert_true(NUMBER(run, "routh_hurwitz/stable") == 0);
    assert_true(NUMBER(run, "crossings/0/unstable_after") > 0);
    release(&run);
    run = run_ok("configs/fikre.cfg", "explain --set a3=0 --near x=0.6,y=2");
    assert_contains(run.output, "not asymptotically stable");
    release(&run);
}

enum { DOZEN = 12, TEXT_SIZE = 16384 };

#define APPEND(text, ...) snprintf((text) + strlen(text), TEXT_SIZE - strlen(text), __VA_ARGS__)

/* In a ring x_i' = -r_i x_i + r_i x_(i-1), closed with gain -3, h = prod (z + r_i^2) - 9 prod
 * r_i^2. The rates span eight decades, and the units of the states another forty. */
TEST(h_is_accurate_for_a_badly_scaled_dozen)
{
    char model[TEXT_SIZE] = "parameters = { tau = 1; }; equations = {";
    double h[DOZEN + 1] = {1};
    for (int i = 0; i < DOZEN; i++) {
        double rate = 1.7 * pow(10, i % 9 - 4) * (1 + i / 7.0);
        APPEND(model, "x%d = \"%.17g*(%s*x%d%s - x%d)\";", i, rate, i ? "1e4" : "-3e-44",
               (i + DOZEN - 1) % DOZEN, i ? "" : "(t-tau)", i);
        for (int k = i + 1; k > 0; k--)
            h[k] += rate * rate * h[k - 1];
    }
    APPEND(model, "}; equilibrium = {");
    for (int i = 0; i < DOZEN; i++)
        APPEND(model, "x%d = 0;", i);
    APPEND(model, "};");
    h[DOZEN] *= -8;
    outcome run = run_ok(model, "explain --scan tau=0:10000");
    for (int k = 0; k <= DOZEN; k++)
        assert_close(NUMBER(run, "frequency_polynomial/%d", k), h[k], 1e-14, 0);
    assert_close(NUMBER(run, "frequencies/0/omega"), NUMBER(run, "crossings/0/omega"), 1e-10, 0);
    assert_close(NUMBER(run, "frequencies/0/delays/0"), NUMBER(run, "crossings/0/value"), 1e-9, 0);
    release(&run);
}

/* A dense system with a delayed matrix b c^T, whose rank is 1 only up to rounding. */
static void make_random_model(int n, tc_random *random, tc_frequencies *f, char *text)
{
    double c[DOZEN];
    double units[DOZEN];
    for (int j = 0; j < n; j++) {
        c[j] = tc_random_uniform(random, -2, 2);
        units[j] = pow(10, tc_random_uniform(random, -6, 6));
    }
    APPEND(text, "parameters = { tau = 1; }; scan = { parameter = \"tau\"; from = 0; to = 1; };"
                 "equations = {");
    for (int i = 0; i < n; i++) {
        double b = tc_random_uniform(random, -2, 2);
        APPEND(text, "x%d = \"0", i);
        for (int j = 0; j < n; j++) {
            f->undelayed[i + n * j] = tc_random_uniform(random, -1, 1) - (i == j);
            f->delayed[i + n * j] = b * c[j];
            APPEND(text, " + %.17g*x%d + %.17g*x%d(t-tau)",
                   f->undelayed[i + n * j] * units[i] / units[j], j, b * c[j] * units[i] / units[j],
                   j);
        }
        APPEND(text, "\";");
    }
    APPEND(text, "}; equilibrium = {");
    for (int i = 0; i < n; i++)
        APPEND(text, "x%d = 0;", i);
    APPEND(text, "};");
}

TEST(roots_of_h_are_the_frequencies_of_the_matrix_method)
{
    tc_random random = {3};
    int total = 0;
    for (int trial = 0; trial < 2 * DOZEN; trial++) {
        char model[TEXT_SIZE] = "";
        tc_arena arena = {0};
        tc_frequencies *f = tc_frequencies_new(1 + trial % DOZEN, &arena);
        make_random_model(f->states, &random, f, model);
        assert_int_equal(tc_frequencies_find(f), TC_OK);
        outcome run = run_ok(model, "explain");
        assert_int_equal(tc_result_length(run.result, "frequency_polynomial"), f->states + 1);
        assert_int_equal(tc_result_length(run.result, "frequencies"), f->count);
        for (int index = 0; index < f->count; index++, total++) {
            const tc_frequency *known = &f->items[index];
            int k = 0;
            for (int other = 0; other < f->count; other++)
                k += f->items[other].omega < known->omega;
            double phase = NUMBER(run, "frequencies/%d/phase", k);
            assert_close(NUMBER(run, "frequencies/%d/omega", k), known->omega, 1e-11, 0);
            assert_close(remainder(phase - known->phase, 2 * TC_PI), 0, 0, 1e-10);
            assert_true(NUMBER(run, "frequencies/%d/direction", k) == known->direction);
        }
        release(&run);
        tc_arena_release(&arena);
    }
    assert_true(total > DOZEN);
}

/* The same model, written out in the papers' time. Its other states are in units so large that
 * |q| = 1 means q1 = 1, so our own normalization of it is the papers' of the original. */
TEST(the_papers_form_is_that_of_the_rescaled_model)
{
    static const char *const pairs[][2] = {
        {aly, "parameters = { tau = 2; }; scan = { parameter = \"tau\"; from = 1; to = 3; };"
              "equations = { N = \"tau*(1.2*N*(1 - N) - N*1e8*P + N*1e16*M*P)\";"
              "M = \"tau*(1.4*M*(1 - 1e8*M) - M*1e8*P + N*M*1e8*P)\";"
              "P = \"tau*(-1e8*P^2 + N(t-1)*P(t-1) + 2e8*M(t-1)*P(t-1))\"; };"
              "equilibrium = { N = 0.4; M = 0.45e-8; P = 1.3e-8; };"},
        {"parameters = { tau = 1; }; scan = { parameter = \"tau\"; from = 0; to = 3; };"
         "equations = { x = \"8*exp(-0.1*tau)*x(t-tau)/(1 + x(t-tau)^6) - x\"; };"
         "equilibrium = { x = 1.3; };",
         "parameters = { tau = 1; }; scan = { parameter = \"tau\"; from = 0.1; to = 3; };"
         "equations = { x = \"tau*(8*exp(-0.1*tau)*x(t-1)/(1 + x(t-1)^6) - x)\"; };"
         "equilibrium = { x = 1.3; };"}};
    static const char *const keys[] = {"value", "omega", "dlambda/0", "dlambda/1", "c1/0",
                                       "c1/1",  "l1",    "mu2",       "beta2",     "t2"};
    for (int pair = 0; pair < 2; pair++) {
        outcome run = run_ok(pairs[pair][0], "explain");
        outcome plain = run_ok(pairs[pair][0], "critical");
        outcome scaled = run_ok(pairs[pair][1], "critical");
        for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
            assert_close(NUMBER(run, "paper_normal_form/%s", keys[k]),
                         NUMBER(scaled, "crossings/0/%s", keys[k]), 1e-9, 0);
            assert_close(NUMBER(run, "normal_form/%s", keys[k]),
                         NUMBER(plain, "crossings/0/%s", keys[k]), 1e-13, 0);
        }
        release(&run);
        release(&plain);
        release(&scaled);
    }
}

/* In the delayed logistic equation the amplitude is sqrt(40 e / (3 pi - 2)) at r tau = pi/2 + e,
 * and the period is 4 tau (1 + amplitude^2 / (10 pi)). Here the amplitude is 2 sqrt(e / mu2). */
TEST(the_papers_form_of_the_logistic_equation_is_the_classical_one)
{
    outcome run = run_ok("configs/hutchinson.cfg", "explain --set K=1");
    assert_close(NUMBER(run, "paper_normal_form/mu2"), (3 * TC_PI - 2) / 10, 1e-12, 0);
    assert_close(NUMBER(run, "paper_normal_form/t2"), 2 / (5 * TC_PI), 1e-12, 0);
    release(&run);
}

TEST(a_state_that_does_not_oscillate_cannot_normalize_q)
{
    outcome run = run_ok("parameters = { tau = 1; }; equilibrium = { a = 1; x = 0; };"
                         "equations = { a = \"1 - a\"; x = \"-a*x(t-tau)*(1 + x)\"; };",
                         "explain");
    assert_true(NUMBER(run, "paper_normal_form/q/x/0") == 1);
    assert_contains(run.output, "q2 = 1:");
    release(&run);
}

TEST(shows_what_applies_where_there_is_no_h)
{
    outcome run = run_ok("configs/pocket.cfg", "explain");
    assert_int_equal(tc_result_length(run.result, "frequency_polynomial"), 0);
    assert_int_equal(tc_result_length(run.result, "characteristic"), 4);
    assert_close(NUMBER(run, "characteristic/3/coefficients/3"), 119.4, 1e-14, 0); /* -det M2 */
    assert_int_equal(tc_result_length(run.result, "frequencies"), 5);
    release(&run);

    /* (lambda + 1/2 + exp(-lambda taus))^2 - a21 exp(-lambda (tau1 + tau2)) */
    run = run_ok("configs/two-neurons.cfg", "explain");
    assert_contains(run.output, "P1(lambda) = 2 lambda + 1");
    assert_contains(run.output, "exp(-lambda (tau2 + tau1))");
    assert_close(NUMBER(run, "characteristic/3/coefficients/2"), -NUMBER(run, "critical"), 1e-14,
                 0);
    assert_contains(run.output, "There is no h(z)");
    release(&run);
}

TEST(delays_round_one_loop_act_as_their_sum)
{
    outcome run = run_ok("parameters = { a = 1; b = 0.25; }; equilibrium = { x = 0; y = 0; };"
                         "equations = { x = \"-x - y(t-a)\"; y = \"-y + 2*x(t-b)\"; };",
                         "explain");
    assert_contains(run.output, "h(z) = z^2 + 2 z - 3");
    assert_close(NUMBER(run, "frequencies/0/delays/0"), TC_PI / 2, 1e-14, 0);
    assert_close(NUMBER(run, "critical"), TC_PI / 2 - 0.25, 1e-12, 0);
    release(&run);
}

TEST(moving_matrices_are_taken_at_the_critical_value)
{
    outcome run = run_ok("configs/kundu-maitra.cfg", "explain");
    assert_close(NUMBER(run, "at"), 2.072398, 0, 5e-7);
    assert_contains(run.output, "The equations change with tau");
    release(&run);
    run = run_ok("configs/wright.cfg", "explain");
    assert_close(NUMBER(run, "frequency_polynomial/1"), -TC_PI * TC_PI / 4, 1e-12, 0);
    release(&run);
}

TEST(copes_with_the_hard_cases)
{
    outcome run = run_ok("parameters = { tau = 1; k = 0.1; }; equilibrium = { x = 0; v = 0; };"
                         "equations = { x = \"v\"; v = \"-x - 3*k*v - 0.3*v(t-tau)\"; };",
                         "explain --scan tau=0:5");
    assert_int_equal(tc_result_length(run.result, "frequencies"), 1); /* a double root of h */
    assert_true(NUMBER(run, "frequencies/0/direction") == 0);
    assert_close(NUMBER(run, "frequencies/0/delays/0"), TC_PI, 1e-12, 0);
    release(&run);
    run = run_ok("configs/fikre.cfg", "explain --set u=1");
    assert_contains(run.output, "no positive root");
    assert_contains(run.output, "stable for every delay");
    release(&run);
    run = run_ok("equations = { x = \"-2*x(t-1)\"; };", "explain");
    assert_contains(run.output, "h(z) = z - 4");
    assert_true(has_note(&run, "--scan"));
    release(&run);
}

TEST(latex_keeps_the_users_text_as_text)
{
    outcome run = run_ok("name = \"R&D 5% \\\\input{x} $a_b$ #1\\n\"; parameters = { tau_1 = 1; };"
                         "equations = { my_long_name = \"-1e-7*my_long_name(t-tau_1)\"; };",
                         "explain --format latex");
    assert_contains(run.output,
                    "R\\&D 5\\% \\text{\\textbackslash}input\\{x\\} \\$a\\_b\\$ \\#1 }");
    assert_contains(run.output, "\\mathit{my}_{\\mathit{long\\_name}}");
    assert_contains(run.output, "\\tau_{1}");
    assert_contains(run.output, "-1\\times10^{-7}");
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prints_the_steps_that_the_paper_should_have),
        cmocka_unit_test(routh_hurwitz_has_the_textbook_determinants),
        cmocka_unit_test(h_is_accurate_for_a_badly_scaled_dozen),
        cmocka_unit_test(roots_of_h_are_the_frequencies_of_the_matrix_method),
        cmocka_unit_test(the_papers_form_is_that_of_the_rescaled_model),
        cmocka_unit_test(the_papers_form_of_the_logistic_equation_is_the_classical_one),
        cmocka_unit_test(a_state_that_does_not_oscillate_cannot_normalize_q),
        cmocka_unit_test(shows_what_applies_where_there_is_no_h),
        cmocka_unit_test(delays_round_one_loop_act_as_their_sum),
        cmocka_unit_test(moving_matrices_are_taken_at_the_critical_value),
        cmocka_unit_test(copes_with_the_hard_cases),
        cmocka_unit_test(latex_keeps_the_users_text_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
