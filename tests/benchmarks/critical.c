#include "support/timing.h"

int main(void)
{
    static const struct {
        const char *what, *model, *arguments;
        double target;
    } jobs[] = {
        {"critical, Aly-Elettreby on [0, 35]", "configs/aly-elettreby.cfg", "critical", 0.5e-3},
        {"critical, Kundu-Maitra (the delay moves the coefficients)", "configs/kundu-maitra.cfg",
         "critical", 0},
        {"critical, two neurons (three delays)", "configs/two-neurons.cfg", "critical", 0},
        {"roots, Aly-Elettreby", "configs/aly-elettreby.cfg", "roots", 0},
        {"equilibria, Aly-Elettreby", "configs/aly-elettreby.cfg", "equilibria", 0},
    };
    bool met = true;
    for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++)
        met &= report_time(jobs[k].what, time_command(101, jobs[k].model, jobs[k].arguments),
                           jobs[k].target);
    return !met;
}
