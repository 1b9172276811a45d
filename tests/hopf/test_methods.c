/* One method against another, on seeded random systems. */
#include <stdlib.h>

#include "hopf/critical.h"
#include "support/support.h"

enum { TRIALS = 60 };

typedef struct recipe {
    uint64_t seed;
    bool second_delay, rescaled;
} recipe;

static const double TIME_UNIT = 1e-5;

static double unit_of(recipe r, int state)
{
    return r.rescaled ? pow(10, 9 - 12 * (state % 2) - state) : 1;
}

static void write_equation(FILE *out, recipe r, tc_random *random, int n, int i)
{
    double speed = r.rescaled ? 1 / TIME_UNIT : 1;
    bool is_delayed = i == 0 || tc_random_uniform(random, 0, 1) < 0.6;
    fprintf(out, "x%d = \"%.17g*(0", i, speed * unit_of(r, i));
    for (int j = 0; j < n; j++) {
        double unit = unit_of(r, j);
        double a = tc_random_uniform(random, -1.5, 1.5) - (i == j);
        fprintf(out, " + %.17g*x%d/%.17g", a, j, unit);
        if (is_delayed)
            fprintf(out, " + %.17g*g*(exp(x%d(t-tau)/%.17g) - 1)",
                    tc_random_uniform(random, -1.5, 1.5), j, unit);
        if (r.second_delay && i == j)
            fprintf(out, " + %.17g*x%d(t-%.17g)/%.17g", tc_random_uniform(random, -1, 1), j,
                    0.7 / speed, unit);
    }
    fputs(")\";\n", out);
}

/* The origin is an equilibrium. Rescaling changes the units of the states and of time. */
static tc_model *random_model(recipe r)
{
    tc_random random = {r.seed};
    int n = 1 + (int)(r.seed % 6);
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    fprintf(out, "parameters = { tau = %g; g = 1; }; equations = {",
            r.rescaled ? 2 * TIME_UNIT : 2);
    for (int i = 0; i < n; i++)
        write_equation(out, r, &random, n, i);
    fputs("};", out);
    fclose(out);
    tc_model *model = load_model(text);
    free(text);
    return model;
}

static const double origin[6];

static tc_crossings scan(const tc_model *model, tc_scan range, unsigned flags, tc_arena *arena)
{
    tc_crossings list = {0};
    tc_critical_work *work = tc_critical_work_new(tc_solver_new(model, arena));
    assert_int_equal(tc_crossings_find(work, model->defaults, origin, range, flags, &list), TC_OK);
    return list;
}

/* The second list's values are in units of `unit`, and its frequencies in units of `speed`. */
static void assert_same_crossings(const tc_crossings *a, const tc_crossings *b, double unit,
                                  double speed)
{
    assert_int_equal(a->count, b->count);
    assert_int_equal(a->unstable_at_start, b->unstable_at_start);
    for (int k = 0; k < a->count; k++) {
        const tc_crossing *p = &a->items[k];
        const tc_crossing *q = &b->items[k];
        assert_close(q->value / unit, p->value, 1e-10, 0);
        assert_close(q->omega / speed, p->omega, 1e-10, 0);
        assert_close(creal(q->dlambda) * unit / speed, creal(p->dlambda), 1e-7, 0);
        assert_int_equal(q->unstable_after, p->unstable_after);
        assert_int_equal(q->form.criticality, p->form.criticality);
        if (p->kind == TC_HOPF) /* this ratio has no units */
            assert_close(q->form.t2 / q->form.mu2 * unit, p->form.t2 / p->form.mu2, 1e-6, 0);
    }
}

TEST(the_finite_problem_agrees_with_tracking)
{
    int crossings = 0;
    int ladders = 0;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        tc_arena arena = {0};
        tc_model *model = random_model((recipe){.seed = seed});
        tc_crossings ladder = scan(model, (tc_scan){0, 0, 12}, 0, &arena);
        tc_crossings march = scan(model, (tc_scan){0, 0, 12}, TC_ALWAYS_TRACK, &arena);
        assert_same_crossings(&ladder, &march, 1, 1);
        crossings += ladder.count;
        ladders += ladder.by_frequencies;
        tc_model_free(model);
        tc_arena_release(&arena);
    }
    assert_true(crossings > TRIALS && ladders > 0.9 * TRIALS);
}

TEST(results_do_not_depend_on_units)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        tc_arena arena = {0};
        tc_model *plain = random_model((recipe){seed, seed % 5 < 2, false});
        tc_model *rescaled = random_model((recipe){seed, seed % 5 < 2, true});
        int parameter = seed % 7 < 3;
        double unit = parameter == 0 ? TIME_UNIT : 1;
        tc_crossings a = scan(plain, (tc_scan){parameter, 0, 4}, 0, &arena);
        tc_crossings b = scan(rescaled, (tc_scan){parameter, 0, 4 * unit}, 0, &arena);
        assert_same_crossings(&a, &b, unit, 1 / TIME_UNIT);
        tc_model_free(plain);
        tc_model_free(rescaled);
        tc_arena_release(&arena);
    }
}

/* The eigenvalues of a fine discretization right of the axis, with no polishing. */
static int count_eigenvalues(tc_solver *solver, const double *parameters)
{
    int nodes = 0;
    int count = 0;
    assert_int_equal(tc_solver_load(solver, parameters, origin), TC_OK);
    assert_int_equal(tc_spectrum_discretize(solver->spectrum, 0, 1, &nodes), TC_OK);
    for (int k = 0; k < solver->spectrum->seed_count; k++)
        if (creal(solver->spectrum->seeds[k]) > 0)
            count += cimag(solver->spectrum->seeds[k]) > 0 ? 2 : 1;
    return count;
}

TEST(counts_and_crossings_agree_with_the_eigenvalues)
{
    for (uint64_t seed = 0; seed < TRIALS / 2; seed++) {
        tc_arena arena = {0};
        tc_model *model = random_model((recipe){.seed = seed, .second_delay = true});
        tc_solver *solver = tc_solver_new(model, &arena);
        tc_crossings list = scan(model, (tc_scan){1, -2, 2}, 0, &arena);
        tc_random random = {seed};
        double gain = tc_random_uniform(&random, -2, 2);
        int expected = list.unstable_at_start;
        for (int k = 0; k < list.count && list.items[k].value < gain; k++)
            expected = list.items[k].unstable_after;
        int counted = 0;
        assert_int_equal(count_eigenvalues(solver, (double[]){2, gain}), expected);
        assert_int_equal(tc_spectrum_count(solver->spectrum, 0, &counted), TC_OK);
        assert_int_equal(counted, expected);
        tc_model_free(model);
        tc_arena_release(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_finite_problem_agrees_with_tracking),
        cmocka_unit_test(results_do_not_depend_on_units),
        cmocka_unit_test(counts_and_crossings_agree_with_the_eigenvalues),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
