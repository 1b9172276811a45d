/* The sparse path against the dense one, and large models against closed forms. */
#include <stdio.h>
#include <stdlib.h>

#include "hopf/critical.h"
#include "support/support.h"

enum { NETWORKS = 8, WANTED = 8 };

/* Patches with their own rates and two delays, on a ring with some long links. Every other network
 * has one-way links, and a kernel in place of one delay. The caller frees the text. */
static char *random_network(tc_random *random, int n, bool directed)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    assert_non_null(out);
    double diffusion = pow(10, tc_random_uniform(random, -0.5, 2));
    for (int i = 0; i < n; i++) {
        int far = (int)tc_random_uniform(random, 0, n);
        fprintf(out, "u%d' = %.3f*u%d*(1 - u%d(t-tau)) + %.3f*(u%d - u%d) + %.3f*(u%d - u%d)", i,
                tc_random_uniform(random, 0.5, 2), i, i, diffusion, (i + 1) % n, i,
                directed ? diffusion / 2 : diffusion, (i + n - 1) % n, i);
        fprintf(out,
                directed ? " + %.3f*(gamma_delay(u%d, 0.7, 2.5) - 1)\n"
                         : " + %.3f*(u%d(t-0.7)^2 - 1)\n",
                tc_random_uniform(random, -0.1, 0.1), far);
    }
    fputs("tau = 1\n", out);
    assert_int_equal(fclose(out), 0);
    return text;
}

typedef struct answer {
    tc_roots roots;
    tc_crossings crossings;
} answer;

static answer solve(tc_model *model, bool sparse, tc_arena *arena)
{
    answer made = {0};
    model->sparse = sparse;
    tc_solver *solver = tc_solver_new(model, arena);
    double *x = TC_NEW(arena, double, model->states);
    for (int i = 0; i < model->states; i++)
        x[i] = 1;
    assert_int_equal(tc_solver_load(solver, model->defaults, x), TC_OK);
    assert_int_equal(tc_spectrum_find(solver->spectrum, WANTED, INFINITY, &made.roots), TC_OK);
    assert_int_equal(tc_crossings_find(tc_critical_work_new(solver), model->defaults, x,
                                       (tc_scan){0, 0, 1.6}, TC_ALWAYS_TRACK, &made.crossings),
                     TC_OK);
    return made;
}

TEST(random_networks_have_the_same_roots_and_crossings_on_both_paths)
{
    tc_random random = {14};
    int crossings = 0;
    for (int k = 0; k < NETWORKS; k++) {
        char *text = random_network(&random, 6 + 2 * k, k % 2);
        tc_model *model = load_model(text);
        tc_arena arena = {0};
        answer dense = solve(model, false, &arena);
        answer sparse = solve(model, true, &arena);
        for (int j = 0; j < WANTED; j++)
            assert_close(cabs(sparse.roots.items[j].value - dense.roots.items[j].value), 0, 0,
                         1e-10);
        assert_int_equal(sparse.crossings.count, dense.crossings.count);
        for (int j = 0; j < dense.crossings.count; j++, crossings++) {
            const tc_crossing *a = &sparse.crossings.items[j];
            const tc_crossing *b = &dense.crossings.items[j];
            assert_close(a->value, b->value, 1e-10, 0);
            assert_close(cabs(a->form.c1 / b->form.c1 - 1), 0, 0, 1e-8);
        }
        tc_arena_release(&arena);
        tc_model_free(model);
        free(text);
    }
    assert_true(crossings >= NETWORKS);
}

/* Mode k of this stiff chain is x' = -d x - x(t - tau), with d = 4 D sin^2(k pi / 2 N). It crosses
 * at omega^2 = 1 - d^2 and cos(omega tau) = -d. Mode 0 is Wright's equation, with N times less c1.
 */
TEST(a_large_chain_with_no_guess_has_the_crossings_of_its_modes)
{
    enum { N = 1200 };
    outcome run = run_ok("u[1..N]' = 30000*(u[j-1] - 2*u[j] + u[j+1]) + u[j]*(1 - u[j](t-tau))\n"
                         "u[0] = u[1], u[N+1] = u[N], N = 1200, tau = 1",
                         "critical --scan tau=0:2");
    outcome single = run_ok("u' = u*(1 - u(t-tau))\ntau = 1", "critical");
    assert_int_equal(tc_result_length(run.result, "crossings"), 2);
    for (int k = 0; k < 2; k++) {
        double d = 4 * 30000 * pow(sin(k * TC_PI / (2 * N)), 2);
        assert_close(tc_result_number(run.result, "crossings/%d/value", k),
                     acos(-d) / sqrt(1 - d * d), 1e-9, 0);
    }
    assert_close(N * tc_result_number(run.result, "crossings/0/l1"),
                 tc_result_number(single.result, "crossings/0/l1"), 1e-8, 0);
    release(&run);
    release(&single);
}

/* Its matrix is far from normal, and its roots lie close together. */
TEST(a_weakly_coupled_chain_with_a_gradient_is_resolved)
{
    outcome run =
        run_ok("u[1..N]' = u[j-1] - 2*u[j] + u[j+1] + (1 + j/120)*u[j]*(1 - u[j](t-tau))\n"
               "u[0] = u[1], u[N+1] = u[N], N = 60, tau = 1\nu[1..N]* = 1",
               "critical --scan tau=0:1.1");
    assert_int_equal(tc_result_length(run.result, "crossings"), 1);
    assert_close(tc_result_number(run.result, "critical"), 1.079703839, 1e-9, 0);
    release(&run);
}

TEST(what_needs_dense_matrices_refuses_a_large_model)
{
    outcome run = run_command("u[1..600]' = -u[j](t-tau)\ntau = 1", "branch");
    assert_int_equal(run.status, TC_TOO_LARGE);
    assert_contains(run.error.message, "at most 500 states");
    release(&run);
    run = run_command("u[1..600]' = -u[j] - 0.1*u[j]'(t-tau)\ntau = 1", "roots");
    assert_int_equal(run.status, TC_TOO_LARGE);
    assert_contains(run.error.message, "with neutral terms");
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_networks_have_the_same_roots_and_crossings_on_both_paths),
        cmocka_unit_test(a_large_chain_with_no_guess_has_the_crossings_of_its_modes),
        cmocka_unit_test(a_weakly_coupled_chain_with_a_gradient_is_resolved),
        cmocka_unit_test(what_needs_dense_matrices_refuses_a_large_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
