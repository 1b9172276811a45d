/* The cost of a point is that of the whole command, loading and output included, over the number
 * of its points. */
#include "support/timing.h"

int main(void)
{
    static const struct {
        const char *what, *model, *arguments;
        double target;
    } jobs[] = {
        {"an equilibrium with its roots, Aly-Elettreby", "configs/aly-elettreby.cfg", "branch", 0},
        {"a Hopf-curve point, Aly-Elettreby", "configs/aly-elettreby.cfg",
         "curve --with alpha=0.2:3", 0.5e-3},
        {"an orbit with multipliers, 40 intervals of degree 4, Aly-Elettreby",
         "configs/aly-elettreby.cfg", "orbits --scan tau=0:5 --intervals 40 --degree 4", 10e-3},
        {"an orbit with multipliers to 1e-8, Aly-Elettreby", "configs/aly-elettreby.cfg",
         "orbits --scan tau=0:5", 0},
        {"an orbit with multipliers to 1e-8, Mackey-Glass", "configs/mackey-glass.cfg",
         "orbits --doublings 1", 0},
    };
    bool met = true;
    for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++) {
        outcome run = run_ok(jobs[k].model, "%s", jobs[k].arguments);
        double points = (double)tc_result_length(run.result, "points");
        release(&run);
        double seconds = time_command(7, jobs[k].model, jobs[k].arguments);
        met &= report_time(jobs[k].what, seconds / points, jobs[k].target);
    }
    return !met;
}
