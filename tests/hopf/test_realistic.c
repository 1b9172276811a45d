/* Realistic models with no guess, against a grid of plain eigenvalue solves, and against themselves
 * under wider scans and other units.
 *
 *     test_realistic [COUNT [FIRST SEED]]     prints each model that fails, and a tally */
#include <stdlib.h>
#include <time.h>

#include "choice/scan_start.h"
#include "support/eigenvalue_count.h"
#include "support/realistic.h"
#include "support/support.h"

enum { QUICK_COUNT = 90, GRID = 24 };
enum { MOST_UNSTABLE = 16 }; /* with more, a grid point would need too large a matrix */
static const double WIDER = 1e6, SLOW_SECONDS = 2;
static const double ZERO_STATE = 1e-12; /* the rounding of a state that is zero, in natural units */

typedef struct tally {
    long count, first_seed;
    int wrong, unsure, slow, with_loss, grid_points;
} tally;

/* A run of `critical`, and what is needed to repeat its scan in other ways. */
typedef struct trial {
    realistic_model model;
    outcome run;
    tc_arena arena;
    tc_solver *solver;
    tc_scan scan;
    double parameters[2], start[REALISTIC_MOST_STATES];
} trial;

static double number(const trial *t, const char *key)
{
    return tc_result_number(t->run.result, "%s", key);
}

static double at_crossing(const trial *t, int k, const char *key)
{
    return tc_result_number(t->run.result, "crossings/%d/%s", k, key);
}

static void start_trial(trial *t, uint64_t seed, bool rescaled, const char *options)
{
    *t = (trial){.model = realistic_model_of(seed, rescaled)};
    t->run = run_command(t->model.text, "critical %s", options);
    if (t->run.status != TC_OK)
        return;
    t->solver = tc_solver_new(t->run.model, &t->arena);
    t->scan = (tc_scan){options[0] != '\0', number(t, "scan/0"), number(t, "scan/1")};
    tc_vector_copy(2, t->run.model->defaults, t->parameters);
    t->parameters[t->scan.parameter] = t->scan.from;
    for (int j = 0; j < t->run.model->states; j++)
        t->start[j] = tc_result_number(t->run.result, "equilibrium/x%d", j);
}

static void end_trial(trial *t)
{
    tc_arena_release(&t->arena);
    release(&t->run);
}

/* The count that the result gives at a value, or -1 if it gives none or a crossing is too near. */
static int reported_count(const trial *t, double value)
{
    tc_result *r = t->run.result;
    for (size_t k = 0; k < tc_result_length(r, "infeasible_intervals"); k++)
        if (value >= tc_result_number(r, "infeasible_intervals/%zu/0", k) &&
            value <= tc_result_number(r, "infeasible_intervals/%zu/1", k))
            return -1;
    double count = number(t, "unstable_at_start");
    for (int k = 0; k < (int)tc_result_length(r, "crossings"); k++) {
        if (fabs(at_crossing(t, k, "value") - value) < 1e-4 * value)
            return -1;
        if (at_crossing(t, k, "value") < value)
            count = at_crossing(t, k, "unstable_after");
    }
    return (int)count;
}

/* A coarse discretization may be at fault, so a difference must persist on finer ones. */
static bool eigenvalues_agree(const tc_linearization *system, int count)
{
    for (int nodes = 12 + count; nodes <= 300; nodes *= 2)
        if (count_unstable_eigenvalues(system, nodes) == count)
            return true;
    return false;
}

static const char *check_grid(const trial *t, tally *sum)
{
    double x[REALISTIC_MOST_STATES];
    double before[2];
    double here[2];
    tc_vector_copy(t->run.model->states, t->start, x);
    tc_vector_copy(2, t->parameters, here);
    for (int k = 0; k < GRID; k++) {
        /* The points crowd towards the start, where the first crossings are. */
        double value =
            t->scan.from + pow((k + 0.61) / GRID, 2) * (number(t, "reached") - t->scan.from);
        tc_vector_copy(2, here, before);
        here[t->scan.parameter] = value;
        if (tc_steady_follow(t->solver->steady, before, here, x, NULL) != TC_OK ||
            tc_linearize(t->solver->steady, here, x, t->solver->system) != TC_OK)
            return "the equilibrium does not reach a point of the grid";
        int count = reported_count(t, value);
        if (count < 0 || count > MOST_UNSTABLE)
            continue;
        sum->grid_points++;
        if (t->model.populations && tc_least_component(t->run.model->states, x) < -1e-200)
            return "a negative population passes for feasible";
        if (!eigenvalues_agree(t->solver->system, count))
            return "the eigenvalues give another count";
    }
    return NULL;
}

static bool is_same(double a, double b)
{
    return (isnan(a) && isnan(b)) || fabs(a - b) <= 1e-7 * fabs(a);
}

static const char *check_wider_scan(const trial *t)
{
    tc_crossings wide = {0};
    tc_scan scan = {t->scan.parameter, t->scan.from, WIDER * t->scan.to};
    tc_crossings_find(tc_critical_work_new(t->solver), t->parameters, t->start, scan,
                      TC_FIRST_ONLY | TC_NO_NORMAL_FORM | TC_BRIEF, &wide);
    double critical = wide.critical < 0 ? NAN : wide.items[wide.critical].value;
    if (critical > t->scan.to || (isnan(critical) && wide.reached < number(t, "critical")))
        return isnan(number(t, "critical")) || !wide.branch_ends ? NULL
                                                                 : "a wider scan ends sooner";
    return is_same(critical, number(t, "critical")) ? NULL : "a wider scan gives another answer";
}

/* Where it can invade, the invader is present, unless only a state without it is ever stable. */
static const char *check_choice(const trial *t)
{
    tc_result *r = t->run.result;
    bool ever_stable = tc_result_length(r, "stable_intervals") > 0;
    for (size_t k = 0; k < tc_result_length(r, "other_equilibria"); k++)
        if (!ever_stable && tc_result_length(r, "other_equilibria/%zu/stable_intervals", k) > 0)
            return "an equilibrium that is never stable was preferred";
    if (t->model.invader < 0 || (t->model.invades && t->start[t->model.invader] != 0))
        return NULL;
    if (!t->model.invades)
        return t->start[t->model.invader] == 0 ? NULL : "a species that cannot invade is present";
    if (ever_stable && tc_result_length(r, "other_equilibria/0/stable_intervals") == 0)
        return NULL;
    return "a species that can invade is absent";
}

/* A default scan ends at a round value, so the two are compared as far as both go. */
static const char *check_units(const trial *t, const trial *other)
{
    double unit = t->scan.parameter == 0 ? other->model.time_unit : 1;
    double reached = tc_min(number(t, "reached"), number(other, "reached") / unit);
    double a = number(t, "critical");
    double b = number(other, "critical") / unit;
    for (int j = 0; j < t->run.model->states; j++)
        if (fabs(other->start[j] / other->model.units[j] - t->start[j]) >
            1e-4 * fabs(t->start[j]) + ZERO_STATE)
            return "other units give another equilibrium";
    return is_same(a > reached ? NAN : a, b > reached ? NAN : b)
               ? NULL
               : "other units give another answer";
}

static const char *find_fault(const trial *t, const trial *rescaled, tally *sum)
{
    if (has_note(&t->run, "stays on the imaginary axis"))
        return NULL; /* the draw is degenerate, and rounding decides the eigenvalues' count */
    const char *fault = check_choice(t);
    fault = fault ? fault : check_grid(t, sum);
    fault = fault ? fault : check_wider_scan(t);
    return fault || rescaled->run.status != TC_OK ? fault : check_units(t, rescaled);
}

static void try_model(uint64_t seed, const char *options, tally *sum)
{
    trial plain;
    trial rescaled;
    clock_t began = clock();
    start_trial(&plain, seed, false, options);
    bool slow = (double)(clock() - began) / CLOCKS_PER_SEC > SLOW_SECONDS;
    start_trial(&rescaled, seed, true, options);
    bool sure = plain.run.status == TC_OK && rescaled.run.status == TC_OK;
    const char *fault = plain.run.status == TC_OK ? find_fault(&plain, &rescaled, sum) : NULL;
    sum->wrong += fault != NULL;
    sum->unsure += !sure;
    sum->slow += slow;
    sum->with_loss += sure && !isnan(number(&plain, "critical"));
    if (fault || !sure || slow)
        printf("seed %llu (%s) %s: %s%s%s%s\n%s%s", (unsigned long long)seed, plain.model.family,
               options, fault ? fault : "", slow ? "slow " : "", plain.run.error.message,
               rescaled.run.error.message, plain.model.text,
               plain.run.status == TC_OK ? rescaled.model.text : "");
    end_trial(&plain);
    end_trial(&rescaled);
}

static void try_models(tally sum, const char *options)
{
    for (long k = 0; k < sum.count; k++)
        try_model((uint64_t)(sum.first_seed + k), options, &sum);
    printf("%ld models: %d wrong, %d unsure, %d slow; %d lose stability; %d grid points\n",
           sum.count, sum.wrong, sum.unsure, sum.slow, sum.with_loss, sum.grid_points);
    assert_int_equal(sum.wrong, 0);
    assert_true(sum.unsure <= sum.count / 1000);
    assert_true(sum.with_loss > sum.count / 4 && sum.grid_points > sum.count * GRID / 2);
}

static void with_no_scan(void **state)
{
    try_models(*(tally *)*state, "");
}

static void along_a_rate_from_zero(void **state)
{
    try_models(*(tally *)*state, "--scan g=0:4");
}

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    tally sum = {.count = argc > 1 ? strtol(argv[1], NULL, 10) : QUICK_COUNT,
                 .first_seed = argc > 2 ? strtol(argv[2], NULL, 10) : 0};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(with_no_scan, &sum),
        cmocka_unit_test_prestate(along_a_rate_from_zero, &sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
