/* The cost of a point is that of the whole command, loading and output included, over the number
 * of its points. */
#include "support/timing.h"

static double time_point(const char *model, const char *arguments, int repeats, double without)
{
    outcome run = run_ok(model, "%s", arguments);
    double points = (double)tc_result_length(run.result, "points");
    release(&run);
    return (time_command(repeats, model, arguments) - without) / points;
}

/* The orbits that lead to the start of the curve are not counted in its points. */
static bool time_doubling_curve(void)
{
    static const char model[] = "configs/mackey-glass.cfg";
    static const char orbits[] = "orbits --scan tau=0:2.5";
    double point =
        time_point(model, "curve --of period_doubling --scan tau=0:2.5 --with beta=1.5:4", 5,
                   time_command(5, model, orbits));
    double orbit = time_point(model, orbits, 5, 0);
    report_time("an orbit with multipliers on its first branch, Mackey-Glass", orbit, 0);
    return report_time("a point of a period-doubling curve, Mackey-Glass", point, 5 * orbit);
}

static bool time_chart(void)
{
    static const char predator[] =
        "parameters = { tau1 = 0.3; tau2 = 0.2; }; equations = {"
        "N = \"N*(1 - N(t-tau1)/3) - N*P/(1 + 0.5*N)\";"
        "P = \"0.6*N(t-tau2)*P(t-tau2)/(1 + 0.5*N(t-tau2)) - 0.5*P\"; };";
    return report_time("a chart in two delays, against 500 plain eigenvalue solves",
                       time_command(7, predator, "chart --x tau1=0:6 --y tau2=0:6"),
                       500 * time_baseline());
}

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
    for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++)
        met &= report_time(jobs[k].what, time_point(jobs[k].model, jobs[k].arguments, 7, 0),
                           jobs[k].target);
    met &= time_doubling_curve();
    met &= time_chart();
    return !met;
}
