/* The cost of a cell, CSV file included, against one plain dgeev.
 *
 *     benchmark_map PROGRAM [TEXT]
 *
 * With TEXT, only the jobs that have it in their names are run. */
#include <lapacke.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/openblas.h"
#include "spectrum/solver.h"
#include "support/timing.h"

enum { NODES = 20, STATES = 3, ORDER = STATES * (NODES + 1), REPEATS = 3, TEXT_SIZE = 8192 };

static const char ALY[] = "configs/aly-elettreby.cfg";
static const char PLANE[] = "map --x beta=0.5:2:1000 --y gamma=1.5:3:1000";

typedef struct bench {
    double baseline;
    char output[32], table[32];
    const char *wanted; /* a part of the names of the jobs to run */
    bool met;
} bench;

/* A model with its maps. The axes lack their counts, and `delay` replaces `y` where the quantity
 * needs no scan. */
typedef struct family {
    const char *name, *model, *x, *y, *delay;
    int side;          /* of the map of `critical` */
    double targets[3]; /* for `critical`, `abscissa` and `unstable`; 0 for none */
} family;

static const family FAMILIES[] = {
    {"two delays",
     "parameters = { a = 1; b = 1; tau = 1; sigma = 0.3; }; equilibrium = { x = 0.5; };"
     "equations = { x = \"x*(1 - a*x(t-tau) - b*x(t-sigma))\"; };"
     "scan = { parameter = \"tau\"; from = 0; to = 10; };",
     "a=1:3",
     "b=0.2:1.5",
     "tau=0.1:6",
     200,
     {0}},
    {"two neurons (scan of a coupling)",
     "configs/two-neurons.cfg",
     "beta=-1.2:-0.5",
     "a12=0.5:1.5",
     "taus=0.1:6",
     60,
     {0}},
    {"Kundu-Maitra (tau in the coefficients)",
     "configs/kundu-maitra.cfg",
     "beta=1:2",
     "D1=0.02:0.1",
     "tau=0.1:16",
     60,
     {0}},
    {"stem cells (the equilibrium ends)",
     "parameters = { d = 0.05; b = 1.77; n = 3; g = 0.2; tau = 1; };"
     "equations = { x = \"-(d + b/(1+x^n))*x + 2*exp(-g*tau)*b*x(t-tau)/(1+x(t-tau)^n)\"; };"
     "scan = { parameter = \"tau\"; from = 0; to = 4; };",
     "b=1:3",
     "g=0.1:0.3",
     "tau=0.1:2",
     60,
     {0}},
};

static double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* The least time a cell over a few runs, by the given clock. */
static double time_cell(const bench *b, const char *model, const char *command, int threads,
                        double (*now)(void))
{
    double best = INFINITY;
    for (int k = 0; k < REPEATS; k++) {
        unlink(b->output);
        double start = now();
        outcome run = run_ok(model, "%s --threads %d --output %s", command, threads, b->output);
        double seconds = now() - start;
        release(&run);
        FILE *file = fopen(b->output, "r");
        long rows = -1;
        assert_non_null(file);
        for (int c = 0; (c = getc_unlocked(file)) != EOF;)
            rows += c == '\n';
        fclose(file);
        best = tc_min(best, seconds / (double)rows);
    }
    return best;
}

static void measure(bench *b, const char *what, const char *model, const char *command,
                    double target)
{
    if (!strstr(what, b->wanted))
        return;
    double seconds = time_cell(b, model, command, 1, processor_seconds);
    printf("%-52s %9.3f us %8.1f times", what, 1e6 * seconds, b->baseline / seconds);
    if (target > 0)
        printf("   (target %g%s)", target, b->baseline / seconds < target ? ": MISSED" : "");
    printf("\n");
    b->met &= b->baseline / seconds >= target;
}

static void measure_family(bench *b, family f)
{
    static const char *const quantities[] = {"critical", "abscissa", "unstable"};
    for (int k = 0; k < 3; k++) {
        char what[TEXT_SIZE];
        char command[TEXT_SIZE];
        int count = k == 0 ? f.side : k == 1 ? (f.side < 50 ? 50 : f.side) : 300;
        snprintf(what, sizeof what, "%s, %s", f.name, quantities[k]);
        snprintf(command, sizeof command, "map --x %s:%d --y %s:%d --quantity %s", f.x, count,
                 k ? f.delay : f.y, count, quantities[k]);
        measure(b, what, f.model, command, f.targets[k]);
    }
}

/* A feedback loop with a delay in every link, and an input that moves the equilibrium. */
static void measure_ring(bench *b, int n)
{
    char name[32];
    char model[TEXT_SIZE];
    FILE *text = fmemopen(model, sizeof model, "w");
    assert_non_null(text);
    fprintf(text, "parameters = { a = 1.5; b = 1; tau = 1; };"
                  "scan = { parameter = \"tau\"; from = 0; to = 50; }; equilibrium = {");
    for (int i = 0; i < n; i++)
        fprintf(text, "x%d = 0.04;", i);
    fprintf(text, "}; equations = { x0 = \"0.1 - b*x0 - a*tanh(x%d(t-tau))\";", n - 1);
    for (int i = 1; i < n; i++)
        fprintf(text, "x%d = \"tanh(x%d(t-tau)) - x%d\";", i, i - 1, i);
    fputs("};", text);
    fclose(text);
    snprintf(name, sizeof name, "ring of %d", n);
    measure_family(b, (family){name,
                               model,
                               "a=0.8:2.5",
                               "b=0.7:1.3",
                               "tau=0.1:6",
                               n < 30 ? 200 : 40,
                               {0, n < 30 ? 0 : 10}});
}

/* Equal neurons, each coupled to both its neighbours, so that most roots are double. */
static void measure_symmetric_ring(bench *b)
{
    enum { N = 6 };
    char model[TEXT_SIZE];
    FILE *text = fmemopen(model, sizeof model, "w");
    assert_non_null(text);
    fputs("parameters = { k = 1.19; a = -0.842; b = -1.78; sigma = 0.151; tau = 1.3; };"
          "scan = { parameter = \"tau\"; from = 0; to = 9.48; }; equilibrium = {",
          text);
    for (int i = 0; i < N; i++)
        fprintf(text, "x%d = 0;", i);
    fputs("}; equations = {", text);
    for (int i = 0; i < N; i++)
        fprintf(
            text,
            "x%d = \"-k*x%d + a*tanh(x%d(t-sigma)) + b*(tanh(x%d(t-tau)) + tanh(x%d(t-tau)))\";", i,
            i, i, (i + N - 1) % N, (i + 1) % N);
    fputs("};", text);
    fclose(text);
    measure_family(b, (family){"symmetric ring of 6",
                               model,
                               "b=-4.45:-0.712",
                               "sigma=0.06:0.378",
                               "tau=0.1:6",
                               40,
                               {3}});
}

static void measure_batch(bench *b)
{
    char command[TEXT_SIZE];
    tc_random random = {1};
    FILE *file = fdopen(mkstemp(b->table), "w");
    assert_non_null(file);
    fputs("id,beta,gamma\n", file);
    for (int k = 0; k < 100000; k++) {
        double beta = tc_random_uniform(&random, 0.5, 2);
        fprintf(file, "%d,%.6f,%.6f\n", k, beta, tc_random_uniform(&random, 1.5, 3));
    }
    fclose(file);
    snprintf(command, sizeof command, "batch --sets %s", b->table);
    measure(b, "Aly-Elettreby, batch of 100000 rows", ALY, command, 0);
    unlink(b->table);
}

/* From /proc: getrusage would report the peak of the process that started this one, if larger. */
static double peak_megabytes_after(int columns)
{
    char line[256];
    double kilobytes = NAN;
    outcome run =
        run_ok(ALY, "%s --x beta=0.5:2:%d --threads 1 --output /dev/null", PLANE, columns);
    release(&run);
    FILE *status = fopen("/proc/self/status", "r");
    assert_non_null(status);
    while (fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0)
            kilobytes = strtod(line + 6, NULL);
    fclose(status);
    return kilobytes / 1024;
}

static void measure_table(bench *b)
{
    measure(b, "Aly-Elettreby, critical, beta x gamma", ALY, PLANE, 150);
    measure(b, "Aly-Elettreby, abscissa, beta x tau", ALY,
            "map --x beta=0.5:2:300 --y tau=0.1:6:1000 --quantity abscissa", 20);
    measure(b, "Aly-Elettreby, unstable, beta x tau", ALY,
            "map --x beta=0.5:2:1000 --y tau=0.1:6:1000 --quantity unstable", 1000);
    measure(b, "Aly-Elettreby, unstable, tau x beta", ALY,
            "map --y beta=0.5:2:1000 --x tau=0.1:6:1000 --quantity unstable", 1000);
    if (!strstr("two threads", b->wanted))
        return;
    double gain =
        time_cell(b, ALY, PLANE, 1, seconds_now) / time_cell(b, ALY, PLANE, 2, seconds_now);
    printf("two threads against one: %.2f times   (target 1.7%s)\n", gain,
           gain < 1.7 ? ": MISSED" : "");
    b->met &= gain >= 1.7;
}

static void measure_memory(bench *b)
{
    double small = peak_megabytes_after(1000);
    double large = peak_megabytes_after(10000);
    b->met = large < 100 && large < small + 2;
    printf("memory: %.1f MB at 1e6 cells, %.1f MB at 1e7%s\n", small, large,
           b->met ? "" : ": MISSED");
}

int main(int argc, char **argv)
{
    bench b = {.output = "/tmp/taucrit-map-XXXXXX",
               .table = "/tmp/taucrit-sets-XXXXXX",
               .wanted = argc > 2 ? argv[2] : "",
               .met = true};
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    close(mkstemp(b.output));
    if (strstr("memory", b.wanted))
        measure_memory(&b);
    b.baseline = time_baseline();
    printf("baseline, dgeev of order %d: %.0f us\n", ORDER, 1e6 * b.baseline);
    measure_table(&b);
    measure(&b, "Aly-Elettreby, l1", ALY,
            "map --x beta=0.5:2:300 --y gamma=1.5:3:300 --quantity l1", 300);
    measure(&b, "Aly-Elettreby, abscissa, tau from 10 to 100", ALY,
            "map --x beta=0.5:2:100 --y tau=10:100:100 --quantity abscissa", 0);
    measure(&b, "a pole, with half of the cells switched",
            "parameters = { a = -1; b = -1; }; equations = { x = \"a*x + b*x(t-1) + 1\"; };",
            "map --x a=-15:15:200 --y b=-15:15:200 --quantity unstable", 0);
    measure_batch(&b);
    for (size_t k = 0; k < sizeof FAMILIES / sizeof *FAMILIES; k++)
        measure_family(&b, FAMILIES[k]);
    measure_symmetric_ring(&b);
    measure_ring(&b, 3);
    measure_ring(&b, 10);
    measure_ring(&b, 30);
    unlink(b.output);
    return !b.met;
}
