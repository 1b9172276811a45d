/* The prover, given guesses that are wrong on purpose, and set against the floating-point code. */
#include <pthread.h>

#include "hopf/critical.h"
#include "proof/certify.h"
#include "support/support.h"

enum { MOST = 16, THREADS = 4 };

/* A request for the model's own scan, from its guess, which must be the equilibrium. */
typedef struct trial {
    tc_arena arena;
    tc_model *model;
    const char *texts[MOST];
    tc_crossings list;
    tc_proof_request request;
    tc_certificate certificate;
} trial;

static void open_trial(trial *t, const char *path_or_text)
{
    *t = (trial){.model = load_model(path_or_text)};
    for (int k = 0; k < t->model->parameters; k++)
        t->texts[k] = t->model->source.parameters.items[k].text;
    t->request = (tc_proof_request){.model = t->model,
                                    .parameter_texts = t->texts,
                                    .scan = t->model->scan,
                                    .state = t->model->guess};
}

static void find_crossings(trial *t)
{
    tc_critical_work *work = tc_critical_work_new(tc_solver_new(t->model, &t->arena));
    assert_int_equal(
        tc_crossings_find(work, t->model->defaults, t->model->guess, t->request.scan, 0, &t->list),
        TC_OK);
}

static void close_trial(trial *t)
{
    tc_model_free(t->model);
    tc_arena_release(&t->arena);
}

/* The step that failed, or "proved". */
static const char *attempt(trial *t, const tc_crossing *crossing)
{
    t->request.crossing = crossing;
    tc_status status = tc_certify(&t->request, &t->certificate, &t->arena);
    assert_int_equal(status, t->certificate.proved ? TC_OK : TC_UNCERTAIN);
    return t->certificate.proved ? "proved" : t->certificate.failed_step;
}

static void open_oscillator(trial *t, const char *gain)
{
    char text[300];
    snprintf(text, sizeof text,
             "parameters = { tau = 1; }; equations = { x = \"v\"; v = \"-x - v - %s*v(t-tau)\"; };"
             "equilibrium = { x = 0; v = 0; }; scan = { parameter = \"tau\"; from = 0; to = 4; };",
             gain);
    open_trial(t, text);
}

TEST(a_later_crossing_is_not_taken_for_the_first)
{
    const char *models[] = {"configs/switches.cfg", "configs/wright.cfg", "configs/pocket.cfg"};
    for (int m = 0; m < 3; m++) {
        trial t;
        open_trial(&t, models[m]);
        find_crossings(&t);
        assert_true(t.list.count > 1);
        for (int k = 1; k < t.list.count && k < 3 - m / 2; k++) {
            assert_string_equal(attempt(&t, &t.list.items[k]), "stability");
            assert_close(t.certificate.at.value.lower, t.list.items[k].value, 1e-12, 0);
            assert_true(t.certificate.stable_up_to.lower < t.list.items[0].value);
            assert_close(t.certificate.stable_up_to.lower, t.list.items[0].value, 1e-8, 0);
        }
        close_trial(&t);
    }
}

/* A root touches the axis at tau = pi, with omega = 1. */
TEST(a_tangent_is_neither_a_crossing_nor_stable)
{
    trial t;
    open_oscillator(&t, "1");
    t.request.effort = 0.01;
    tc_crossing lie = {.value = TC_PI, .omega = 1, .multiplicity = 1, .dlambda = 0.1};
    assert_string_equal(attempt(&t, &lie), "crossing");
    assert_false(t.certificate.at.value.known);
    assert_string_equal(attempt(&t, NULL), "effort");
    assert_true(t.certificate.stable_up_to.lower < TC_PI);
    close_trial(&t);
}

/* With this gain, a root is just right of the axis for tau in about (3.03, 3.26). */
TEST(a_shallow_excursion_is_not_missed)
{
    trial t;
    open_oscillator(&t, "1.001");
    assert_string_equal(attempt(&t, NULL), "stability");
    close_trial(&t);
    open_oscillator(&t, "0.999");
    assert_string_equal(attempt(&t, NULL), "proved");
    close_trial(&t);
}

TEST(a_wrong_guess_fails_or_is_put_right)
{
    trial t;
    open_trial(&t, "configs/wright.cfg");
    tc_crossing guess = {.value = 1.2, .omega = 1.5, .multiplicity = 1, .dlambda = 0.5};
    assert_string_equal(attempt(&t, &guess), "crossing");
    guess.value = 0.05;
    assert_string_equal(attempt(&t, &guess), "crossing");
    guess.value = 1.5709, guess.omega = 1.5707;
    assert_string_equal(attempt(&t, &guess), "proved");
    assert_true(t.certificate.at.value.lower <= TC_PI / 2 &&
                TC_PI / 2 < t.certificate.at.value.upper);
    assert_close(t.certificate.at.value.upper, t.certificate.at.value.lower, 1e-15, 0);
    close_trial(&t);
}

/* Scans p from -1 to 1, and returns the failed step. */
static const char *attempt_equations(const char *equations, const tc_crossing *crossing)
{
    char text[400];
    snprintf(text, sizeof text,
             "parameters = { p = 0; }; equations = { %s };"
             "scan = { parameter = \"p\"; from = -1; to = 1; };",
             equations);
    trial t;
    open_trial(&t, text);
    t.request.state = (double[MOST]){0};
    t.request.effort = 0.05;
    const char *step = attempt(&t, crossing);
    close_trial(&t);
    return step;
}

TEST(narrow_faults_on_the_way_are_found)
{
    assert_string_equal(attempt_equations("x = \"-x*(1 - 0.5*exp(-1e12*(p - 0.3)^2))\";", NULL),
                        "proved");
    assert_string_equal(attempt_equations("x = \"-x*(1 - 2*exp(-1e12*(p - 0.3)^2))\";", NULL),
                        "stability");
    assert_string_equal(attempt_equations("x = \"-x*(2 + tanh(1/(p - 0.3)))\";", NULL), "branch");
    assert_string_equal(attempt_equations("x = \"-x(t - ((p - 0.3)^2 - 1e-9))\";", NULL), "delays");

    /* A jump to the other stable sheet of a cusp is no branch. */
    assert_string_equal(attempt_equations("x = \"(x + 1) - (x + 1)^3 + p + 1\";", NULL), "proved");
    assert_string_equal(attempt_equations("x = \"(x + 1) - (x + 1)^3 - p - 1\";", NULL), "branch");
}

TEST(a_bad_start_is_named)
{
    assert_string_equal(attempt_equations("x = \"x^2 + 1\";", NULL), "equilibrium");
    assert_string_equal(attempt_equations("x = \"-sqrt(x)\";", NULL), "equilibrium");
    assert_string_equal(attempt_equations("x = \"y\"; y = \"-x\";", NULL), "start");
}

/* Both pairs reach the axis at p = 0, at omega = 1 and 2. Neither is the only one there. */
TEST(a_resonance_is_not_proved)
{
    tc_crossing guess = {.value = 0, .omega = 1, .multiplicity = 1, .dlambda = 1};
    assert_string_equal(attempt_equations("x = \"p*x - y\"; y = \"x + p*y\";", &guess), "proved");
    assert_string_equal(attempt_equations("x = \"p*x - y\"; y = \"x + p*y\";"
                                          "u = \"p*u - 2*v + x^2\"; v = \"2*u + p*v\";",
                                          &guess),
                        "normal_form");
    assert_string_equal(attempt_equations("x = \"p*x - y\"; y = \"x + p*y\";"
                                          "u = \"p*u - 3*v\"; v = \"3*u + p*v\";",
                                          &guess),
                        "stability");
}

/* Three states with two delays. The scan moves one delay, and a coefficient with it. */
static void open_random(trial *t, tc_random *random)
{
    tc_arena arena = {0};
    const char *equations = "";
    for (int i = 0; i < 3; i++) {
        equations = tc_arena_printf(&arena, "%s x%d = \"-0.7*x%d + x0*x2(t-p)", equations, i, i);
        for (int j = 0; j < 3; j++) {
            double c[3];
            for (int k = 0; k < 3; k++)
                c[k] = tc_random_uniform(random, -1, 1);
            equations = tc_arena_printf(
                &arena, "%s + %.2f*sin(x%d) + %.2f*x%d(t-0.4) + %.2f*(1 + p/5)*x%d(t-p)", equations,
                c[0] / 2, j, c[1] / 2, j, c[2], j);
        }
        equations = tc_arena_printf(&arena, "%s\";", equations);
    }
    open_trial(t, tc_arena_printf(&arena,
                                  "parameters = { p = 0; }; equations = { %s };"
                                  "equilibrium = { x0 = 0; x1 = 0; x2 = 0; };"
                                  "scan = { parameter = \"p\"; from = 0; to = 4; };",
                                  equations));
    tc_arena_release(&arena);
}

static void check_first_crossing(trial *t)
{
    const tc_crossing *c = t->list.items;
    assert_string_equal(attempt(t, c), "proved");
    assert_close(t->certificate.at.value.lower, c->value, 1e-10, 0);
    assert_close(t->certificate.at.omega.lower, c->omega, 1e-10, 0);
    assert_close(t->certificate.at.speed.lower, creal(c->dlambda), 1e-9, 0);
    if (c->omega > 0)
        assert_close(t->certificate.at.l1.lower, c->form.l1, 1e-8, 0);
}

TEST(random_models_agree_with_floating_point)
{
    tc_random random = {7};
    int firsts = 0;
    for (int round = 0; round < 25; round++) {
        trial t;
        open_random(&t, &random);
        find_crossings(&t);
        if (t.list.count > 0 && t.list.unstable_at_start == 0) {
            check_first_crossing(&t);
            firsts++;
        }
        assert_string_equal(attempt(&t, NULL), t.list.count > 0 ? "stability" : "proved");
        assert_int_equal(t.certificate.unstable_at_start, t.list.unstable_at_start);

        t.request.scan.from = t.request.scan.to;
        assert_string_equal(attempt(&t, NULL), "proved");
        assert_int_equal(t.certificate.unstable_at_start, tc_crossings_tally(&t.list));
        close_trial(&t);
    }
    assert_true(firsts >= 8);
}

TEST(the_count_agrees_with_floating_point)
{
    tc_random random = {11};
    int most = 0;
    for (int round = 0; round < 20; round++) {
        trial t;
        open_random(&t, &random);
        double p = t.request.scan.from = t.request.scan.to = round / 2.0;
        tc_solver *solver = tc_solver_new(t.model, &t.arena);
        int count = -1;
        assert_int_equal(tc_solver_load(solver, &p, t.model->guess), TC_OK);
        assert_int_equal(tc_spectrum_count(solver->spectrum, 0, &count), TC_OK);
        assert_string_equal(attempt(&t, NULL), "proved");
        assert_int_equal(t.certificate.unstable_at_start, count);
        most = count > most ? count : most;
        close_trial(&t);
    }
    assert_true(most > 4);
}

TEST(a_neutral_term_is_refused_by_name)
{
    trial t;
    tc_error error;
    open_trial(&t, "parameters = { tau = 1; }; equilibrium = { x = 1; };"
                   "equations = { x = \"x*(1 - x(t-tau) - x'(t-tau)/2)\"; };"
                   "scan = { parameter = \"tau\"; from = 1; to = 2; };");
    assert_int_equal(tc_certify(&t.request, &t.certificate, &t.arena), TC_BAD_INPUT);
    assert_false(t.certificate.proved);
    assert_int_equal(tc_proof_check_terms(t.model, &error), TC_BAD_INPUT);
    assert_contains(error.message, "the neutral term");
    close_trial(&t);
}

static int ask_to_stop(double done, double total, void *calls)
{
    assert_true(0 <= done && done <= total);
    return ++*(int *)calls == 3;
}

TEST(it_stops_when_asked)
{
    trial t;
    int calls = 0;
    open_trial(&t, "configs/wright.cfg");
    t.request.progress = ask_to_stop;
    t.request.user = &calls;
    assert_int_equal(tc_certify(&t.request, &t.certificate, &t.arena), TC_INTERRUPTED);
    assert_int_equal(calls, 3);
    assert_false(t.certificate.proved);
    close_trial(&t);
}

static void *certify_alone(void *argument)
{
    trial *t = argument;
    tc_certify(&t->request, &t->certificate, &t->arena);
    return NULL;
}

/* These threads end, so a leak checker would find any cache that Arb had kept for them. */
TEST(threads_may_certify_at_once)
{
    trial t;
    open_trial(&t, "configs/two-neurons.cfg");
    find_crossings(&t);
    assert_string_equal(attempt(&t, t.list.items), "proved");
    trial copies[THREADS];
    pthread_t threads[THREADS];
    for (int k = 0; k < THREADS; k++) {
        copies[k] = (trial){.request = t.request};
        assert_int_equal(pthread_create(&threads[k], NULL, certify_alone, &copies[k]), 0);
    }
    for (int k = 0; k < THREADS; k++) {
        pthread_join(threads[k], NULL);
        assert_true(copies[k].certificate.proved);
        assert_string_equal(copies[k].certificate.at.l1.lower_text, t.certificate.at.l1.lower_text);
        tc_arena_release(&copies[k].arena);
    }
    close_trial(&t);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_later_crossing_is_not_taken_for_the_first),
        cmocka_unit_test(a_tangent_is_neither_a_crossing_nor_stable),
        cmocka_unit_test(a_shallow_excursion_is_not_missed),
        cmocka_unit_test(a_wrong_guess_fails_or_is_put_right),
        cmocka_unit_test(narrow_faults_on_the_way_are_found),
        cmocka_unit_test(a_bad_start_is_named),
        cmocka_unit_test(a_resonance_is_not_proved),
        cmocka_unit_test(random_models_agree_with_floating_point),
        cmocka_unit_test(the_count_agrees_with_floating_point),
        cmocka_unit_test(a_neutral_term_is_refused_by_name),
        cmocka_unit_test(it_stops_when_asked),
        cmocka_unit_test(threads_may_certify_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
