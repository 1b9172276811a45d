#include "support/timing.h"

int main(void)
{
    static const char *const names[] = {
        "aly-elettreby",   "ferrara",         "fikre",    "kundu-maitra", "mackey-glass", "pocket",
        "prey-teams-set1", "prey-teams-set2", "switches", "two-neurons",  "virus",        "wright"};
    bool met = true;
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        char path[100];
        char what[100];
        snprintf(path, sizeof path, "configs/%s.cfg", names[k]);
        snprintf(what, sizeof what, "critical --certify, %s", names[k]);
        met &= report_time(what, time_command(5, path, "critical --certify"), 2);
    }
    return !met;
}
