/* Each kind of equation, and a chain of growing length, against one plain dgeev. */
#include <stdio.h>

#include "base/openblas.h"
#include "support/timing.h"

enum { REPEATS = 21, TEXT_SIZE = 400 };

/* `most` is the target, in baselines; 0 for none. */
static bool report(const char *what, double seconds, double baseline, double most)
{
    bool met = most == 0 || seconds <= most * baseline;
    printf("%-40s %10.3f ms %9.1f baselines", what, 1e3 * seconds, seconds / baseline);
    if (most > 0)
        printf("   (target %g%s)", most, met ? "" : ": MISSED");
    printf("\n");
    return met;
}

static bool measure_kinds(double baseline)
{
    static const char *const names[] = {"gamma-kernel", "maturation", "neutral",  "state-dependent",
                                        "algebraic",    "fractional", "diffusion"};
    bool met = true;
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        char path[TEXT_SIZE];
        snprintf(path, sizeof path, "configs/kinds/%s.dde", names[k]);
        met &= report(names[k], time_command(REPEATS, path, "critical"), baseline,
                      strcmp(names[k], "diffusion") == 0 ? 100 : 20);
    }
    const char *two_orders = "D^0.97 u = u*(1 - u/2.5) - u*v/(1 + u)\n"
                             "D^0.9 v = -0.6*v + 1.5*u(t-tau)*v(t-tau)/(1 + u(t-tau))\n"
                             "tau = 1, u* = 0.67, v* = 1.2";
    return report("two fractional orders",
                  time_command(REPEATS, two_orders, "critical --scan tau=0:40"), baseline, 20) &&
           met;
}

/* Logistic patches with a gradient in their rates, which tend to a diffusion equation as N grows.
 */
static void measure_chain(int n, double baseline)
{
    static const char *const commands[] = {"roots", "critical --scan tau=0:2"};
    char model[TEXT_SIZE];
    snprintf(model, sizeof model,
             "u[1..N]' = (1 + j/(2*N))*u[j]*(1 - u[j](t-tau)) + D*(u[j-1] - 2*u[j] + u[j+1])\n"
             "u[0] = u[1], u[N+1] = u[N], u[1..N]* = 1\nN = %d, D = %g, tau = 1",
             n, n * (n / 100.0));
    for (int k = 0; k < 2; k++) {
        char what[TEXT_SIZE];
        snprintf(what, sizeof what, "chain of %d, %s", n, k ? "critical" : "roots");
        report(what, time_command(n > 1000 ? 1 : 5, model, commands[k]), baseline, 0);
    }
}

int main(void)
{
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    double baseline = time_baseline();
    printf("baseline: %.0f us\n", 1e6 * baseline);
    bool met = measure_kinds(baseline);
    for (int n = 10; n <= 10000; n *= 10)
        measure_chain(n, baseline);
    return !met;
}
