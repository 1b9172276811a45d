#include "support/realistic.h"
#include "support/timing.h"

enum { MODELS = 300 };

/* `critical --certify` with no other option, on the seeded models of tests/support/realistic.c. */
static bool proves_most_models(void)
{
    int proved = 0;
    double start = seconds_now();
    for (uint64_t seed = 0; seed < MODELS; seed++) {
        realistic_model model = realistic_model_of(seed, false);
        outcome run = run_command(model.text, "critical --certify");
        proved += tc_result_number(run.result, "certificate/proved") == 1;
        release(&run);
    }
    printf("critical --certify proves %d of %d realistic models, in %.0f s (target 95%%)\n", proved,
           MODELS, seconds_now() - start);
    return proved >= 0.95 * MODELS;
}

int main(void)
{
    static const char *const names[] = {
        "aly-elettreby",   "ferrara",         "fikre",    "kundu-maitra", "mackey-glass", "pocket",
        "prey-teams-set1", "prey-teams-set2", "switches", "two-neurons",  "virus",        "wright"};
    bool met = proves_most_models();
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        char path[100];
        char what[100];
        snprintf(path, sizeof path, "configs/%s.cfg", names[k]);
        snprintf(what, sizeof what, "critical --certify, %s", names[k]);
        met &= report_time(what, time_command(5, path, "critical --certify"), 2);
    }
    return !met;
}
