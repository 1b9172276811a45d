/* Each allocation of a run fails in turn. The run must then give its whole result, or say that
 * memory is short and leave an earlier file as it was. */
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/shortage.h"
#include "support/support.h"

enum { PATH_SIZE = 64, LINE_SIZE = 256, TEXT_SIZE = 1 << 20, PLACES_PER_SAMPLE = 20 };

static const char EARLIER[] = "an earlier result\n";

static const char LOGISTIC[] = "name = \"caf\u00E9\"; parameters = { r = 1; K = 2; tau = 2; };"
                               "equations = { x = \"r*x*(1 - x(t-tau)/K)\"; };"
                               "equilibrium = { x = 2; }; history = { x = 1.5; };"
                               "scan = { parameter = \"tau\"; from = 0; to = 2; };";
static const char UNGUESSED[] =
    "parameters = { a = 2; d = 0.1; tau = 1; };"
    "equations = { x = \"x*(1 - x) - x*y\"; y = \"a*exp(-d*tau)*x(t-tau)*y(t-tau) - y/2\"; };";
static const char MIXED[] =
    "x' = x*(1 - uniform_delay(abs(x), tau - 0.1, tau) - 0.1*x'(t-1))\ntau = 2";
static const char CIRCLES[] = "x' = g*x - y\ny' = g*y + x\ns' = (r - 0.02)*s - s^3\n"
                              "r = x^2 + y^2\ng = p + q*r - r^2\np = -0.005, q = -1";

typedef struct scenario {
    const char *model;     /* a path or a text; NULL if the command needs none */
    const char *arguments; /* split at spaces; TABLE and FIGURE stand for files */
    enum {
        EACH,       /* every allocation of the run */
        WITH_MODEL, /* those of reading the model too */
        EACH_PLACE, /* for a long run: the first allocation by each chain of calls */
        SOME_PLACES /* for a run of other commands: one of those in PLACES_PER_SAMPLE */
    } scope;
} scenario;

static scenario scenarios[] = {
    {NULL, "init", EACH},
    {NULL, "init --from-latex tests/fuzz/latex.seeds/epidemic.tex", EACH},
    {"configs/aly-elettreby.cfg", "linearize --format json", WITH_MODEL},
    {"configs/mackey-glass.ode", "linearize --format text", WITH_MODEL},
    {"configs/ring.dde", "linearize --format text", WITH_MODEL},
    {"x'' + x' = -g(t-1)\ng = f(x), f(u) = 2*u", "verify --claim g=0 --near x=0", WITH_MODEL},
    {"configs/switches.cfg", "roots --count 2 --format json --plot FIGURE", WITH_MODEL},
    {LOGISTIC, "critical --format json --sensitivity --set r=1.5", EACH},
    {LOGISTIC, "critical --format text --plot FIGURE", EACH_PLACE},
    {LOGISTIC, "critical --format json --certify", EACH},
    {UNGUESSED, "critical --format json", EACH_PLACE},
    {UNGUESSED, "equilibria --format json", EACH},
    {LOGISTIC, "track --scan tau=1:1.1 --format json --plot FIGURE", EACH_PLACE},
    {LOGISTIC, "explain --format json", EACH},
    {LOGISTIC, "explain --format latex", EACH},
    {LOGISTIC, "verify --claim tau_crit=1.571 --claim omega=2 --format json", EACH},
    {"configs/aly-elettreby.cfg", "verify --format text", EACH_PLACE},
    {"configs/two-delays.cfg", "verify --certify --format json", EACH_PLACE},
    {"configs/fikre.cfg", "verify --format json", EACH_PLACE},
    {"configs/kinds/diffusion.dde", "explain --format json", EACH_PLACE},
    {"configs/kinds/fractional.dde", "explain", EACH_PLACE},
    {"x' = -a*integral(s*x(t-s), s, 0, 1)\na = 1", "critical --certify --scan a=1:6", EACH_PLACE},
    {LOGISTIC, "map --x r=1:2:3 --y K=1:2:2 --format json", EACH},
    {LOGISTIC, "map --x r=1:2:3 --y tau=1:2:2 --quantity unstable --plot FIGURE", EACH},
    {UNGUESSED, "map --x a=2:3:2 --scan tau=0:3", EACH_PLACE},
    {LOGISTIC, "batch --sets TABLE --format json", EACH},
    {LOGISTIC, "batch --sets TABLE --quantity x,period", EACH},
    {LOGISTIC, "simulate --until 5 --format json", EACH_PLACE},
    {LOGISTIC, "simulate --until 50 --format csv --plot FIGURE", EACH},
    {"x' = -sign(x(t - 1 - sin(t)/2))\nx(0) = 1", "simulate --until 5 --method stiff", EACH},
    {"D^0.7 x = -gamma_delay(x^3, 1, 2)\nx(0) = 1", "simulate --until 1 --tolerance 1e-3", EACH},
    {"configs/kinds/diffusion.dde",
     "simulate --until 1 --every 1 --points 25 --method stiff --tolerance 1e-3", EACH_PLACE},
    {LOGISTIC, "simulate --compare tau=1,2 --until 5 --every 1 --format json --plot FIGURE",
     EACH_PLACE},
    {LOGISTIC, "attractor --scan tau=1:2 --points 2 --tolerance 1e-5 --format json --plot FIGURE",
     EACH_PLACE},
    {LOGISTIC, "lyapunov --until 20 --format json", EACH},
    {LOGISTIC, "lyapunov --until 20 --scan r=0.5:1 --points 2 --format json --plot FIGURE", EACH},
    {LOGISTIC, "branch --format json --plot FIGURE", EACH_PLACE},
    {LOGISTIC, "curve --with r=0.9:1.1 --format json --plot FIGURE", EACH_PLACE},
    {"x' = x*(K - x(t-0.1))\nK = 1", "branch --scan K=-1:1 --switch --step 0.5 --format json",
     EACH_PLACE},
    {"configs/neural-pair.cfg", "curve --with Q=1.2:1.5 --step 0.5 --format json", EACH_PLACE},
    {LOGISTIC, "chart --x tau=1:2 --y r=0.9:1.1 --step 0.5 --format json --plot FIGURE",
     EACH_PLACE},
    {LOGISTIC, "orbits --scan tau=1.5:1.571 --at 1.5709 --format json", EACH_PLACE},
    {LOGISTIC, "orbits --scan tau=1.5:1.571 --format csv --plot FIGURE", EACH_PLACE},
    {MIXED,
     "orbits --from-simulation --until 400 --scan tau=2:2.001 --step 0.5 --intervals 6 --degree 4",
     EACH_PLACE},
    {CIRCLES, "orbits --scan p=-0.01:0.03 --near x=0,y=0,s=0 --switch --step 0.5 --tolerance 1e-4",
     EACH_PLACE},
    {CIRCLES,
     "curve --of cycle_fold --scan p=-0.3:0.01 --near x=0,y=0,s=0 --set q=0.1 --with q=0.09:0.1 "
     "--at 0.09 --step 0.5 --tolerance 1e-4 --plot FIGURE",
     EACH_PLACE},
    {LOGISTIC, "report", SOME_PLACES},
};

static char folder[] = "/tmp/taucrit-memory-XXXXXX";
static char output[PATH_SIZE], figure[PATH_SIZE], table[PATH_SIZE];

/* All that a run leaves. */
typedef struct remains {
    tc_status status;
    tc_error error;
    long allocations;
    char output[TEXT_SIZE], figure[TEXT_SIZE], notes[TEXT_SIZE];
} remains;

static void write_file(const char *path, const char *text)
{
    remove(path);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

static void read_file(const char *path, char text[TEXT_SIZE])
{
    FILE *file = fopen(path, "r");
    text[file ? fread(text, 1, TEXT_SIZE - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
}

/* Returns how many there were. */
static size_t remove_files(const char *pattern)
{
    char path[PATH_SIZE];
    glob_t found = {0};
    snprintf(path, sizeof path, "%s/%s", folder, pattern);
    size_t count = glob(path, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    for (size_t k = 0; k < count; k++)
        remove(found.gl_pathv[k]);
    globfree(&found);
    return count;
}

static tc_status load(const char *source, tc_model **model, tc_error *error)
{
    if (source && strchr(source, '='))
        return tc_model_parse("test.cfg", source, strlen(source), model, error);
    return source ? tc_model_load(source, model, error) : TC_OK;
}

/* Failures are ignored here, as a careless caller would: tc_run must notice them. */
static void set_options(tc_options *options, char **rest)
{
    tc_options_set(options, "output", output);
    for (const char *word = strtok_r(NULL, " ", rest); word;) {
        const char *next = strtok_r(NULL, " ", rest);
        const char *value = next && strncmp(next, "--", 2) != 0 ? next : NULL;
        if (value && (strcmp(value, "TABLE") == 0 || strcmp(value, "FIGURE") == 0))
            value = *value == 'T' ? table : figure;
        tc_options_set(options, word + 2, value);
        word = value ? strtok_r(NULL, " ", rest) : next;
    }
}

static void run_with(const scenario *s, const tc_model *model, remains *left)
{
    char line[LINE_SIZE];
    char *rest = NULL;
    snprintf(line, sizeof line, "%s", s->arguments);
    const char *command = strtok_r(line, " ", &rest);
    tc_result *result = NULL;
    tc_options *options = tc_options_new();
    if (options && model)
        tc_options_set(options, "threads", "1");
    if (options)
        set_options(options, &rest);
    left->status = options ? tc_run(command, model, options, &result, &left->error)
                           : tc_error_complete(&left->error, TC_NO_MEMORY);
    char *end = left->notes;
    for (size_t k = 0; tc_result_note(result, k); k++)
        end = stpcpy(stpcpy(end, tc_result_note(result, k)), "\n");
    tc_result_free(result);
    tc_options_free(options);
}

/* `init` replaces no file, so its earlier result is none. */
static const char *earlier_output(const scenario *s)
{
    return s->model ? EARLIER : "";
}

static void run(const scenario *s, const tc_model *model, long failing, remains *left)
{
    tc_model *own = NULL;
    remove_files("output*");
    if (*earlier_output(s))
        write_file(output, EARLIER);
    write_file(figure, EARLIER);
    left->notes[0] = '\0';
    shortage_begin(failing);
    left->status = s->scope == WITH_MODEL ? load(s->model, &own, &left->error) : TC_OK;
    if (left->status == TC_OK)
        run_with(s, own ? own : model, left);
    tc_model_free(own);
    left->allocations = shortage_end();
    read_file(output, left->output);
    read_file(figure, left->figure);
}

static bool same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* What is wrong with a run in which an allocation failed, or NULL. */
static const char *fault_of(const scenario *s, const remains *left, const remains *right)
{
    if (remove_files("*.tmp") > 0)
        return "a temporary file is left";
    bool whole_output = same(left->output, right->output);
    bool whole_figure = same(left->figure, right->figure);
    if (left->status == right->status)
        return whole_output && whole_figure && same(left->notes, right->notes)
                   ? NULL
                   : "the result differs, with no error";
    bool in_stream = left->status == TC_IO_ERROR && strstr(left->error.message, strerror(ENOMEM));
    if (!in_stream && !(left->status == TC_NO_MEMORY && strstr(left->error.message, "memory")))
        return "the error is not about memory";
    bool intact = (whole_output || same(left->output, earlier_output(s))) &&
                  (whole_figure || same(left->figure, EARLIER));
    return intact ? NULL : "an earlier file is damaged";
}

static void fail_each_allocation(void **state)
{
    static remains right;
    static remains left;
    const scenario *s = *state;
    tc_model *model = s->model ? load_model(s->model) : NULL;
    run(s, model, -1, &right);
    if (right.status != TC_OK && right.status != TC_REFUTED)
        fail_msg("%s", right.error.message);
    int faults = 0;
    int refusals = 0;
    for (long k = 0, places = 0; k < right.allocations; k++) {
        if (s->scope >= EACH_PLACE && !shortage_is_new_place(k))
            continue;
        if (s->scope == SOME_PLACES && places++ % PLACES_PER_SAMPLE != 0)
            continue;
        run(s, model, k, &left);
        refusals += left.status == TC_NO_MEMORY;
        const char *fault = fault_of(s, &left, &right);
        if (fault && shortage_is_new_place(k)) {
            print_error("allocation %ld: %s (%s)\n", k, fault, left.error.message);
            shortage_print_place();
        }
        faults += fault != NULL;
    }
    tc_model_free(model);
    assert_int_equal(faults, 0);
    assert_true(refusals > 0);
}

static int make_folder(void **state)
{
    (void)state;
    assert_non_null(mkdtemp(folder));
    snprintf(output, sizeof output, "%s/output", folder);
    snprintf(figure, sizeof figure, "%s/figure.gp", folder);
    snprintf(table, sizeof table, "%s/table.csv", folder);
    write_file(table, "site;r;k\n\u00E9;1,5;1\nb;NA;2\nc;1/3;3\n");
    return setenv("PATH", folder, 1); /* without gnuplot, which would take most of the time */
}

static int remove_folder(void **state)
{
    (void)state;
    remove_files("*");
    return rmdir(folder);
}

/* An argument chooses scenarios: "map*". */
int main(int count, char **arguments)
{
    struct CMUnitTest tests[sizeof scenarios / sizeof *scenarios];
    for (size_t k = 0; k < sizeof tests / sizeof *tests; k++)
        tests[k] = (struct CMUnitTest){.name = scenarios[k].arguments,
                                       .test_func = fail_each_allocation,
                                       .initial_state = &scenarios[k]};
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, make_folder, remove_folder);
}
