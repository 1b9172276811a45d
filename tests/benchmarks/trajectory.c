#include "support/timing.h"

#define ALY "configs/aly-elettreby.cfg"
#define ALY_RUN "simulate --set tau=2.5 --until 1000 --tolerance 1e-8"

int main(void)
{
    static const struct {
        const char *what, *model, *arguments;
        int repeats;
        double target;
    } jobs[] = {
        {"simulate, Aly-Elettreby at tau = 2.5 to t = 1000, 1001 rows", ALY,
         ALY_RUN " --format csv", 51, 10e-3},
        {"the same with the last row only", ALY, ALY_RUN " --format csv --every 1000", 51, 0},
        {"simulate, Aly-Elettreby at tau = 1e-6 to t = 1000", ALY,
         "simulate --set tau=1e-6 --until 1000 --every 1000", 51, 0},
        {"lyapunov, three of Mackey-Glass over 1e5 time units", "configs/mackey-glass.cfg",
         "lyapunov --set beta=0.2,gamma=0.1,tau=17 --count 3 --until 1e5", 5, 1},
    };
    bool met = true;
    for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++)
        met &= report_time(jobs[k].what,
                           time_command(jobs[k].repeats, jobs[k].model, jobs[k].arguments),
                           jobs[k].target);
    return !met;
}
