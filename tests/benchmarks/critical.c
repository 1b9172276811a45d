#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <gsl/gsl_statistics_double.h>

#include "support/timing.h"

enum { REPEATS = 101, MOST_MEGABYTES = 30 };

extern char **environ;

static double time_process(char *program)
{
    char *arguments[] = {program, "configs/aly-elettreby.cfg", NULL};
    posix_spawn_file_actions_t silence;
    pid_t child = 0;
    int status = 0;
    posix_spawn_file_actions_init(&silence);
    posix_spawn_file_actions_addopen(&silence, 1, "/dev/null", O_WRONLY, 0);
    double start = seconds_now();
    assert_int_equal(posix_spawn(&child, program, &silence, NULL, arguments, environ), 0);
    assert_int_equal(waitpid(child, &status, 0), child);
    double seconds = seconds_now() - start;
    assert_int_equal(status, 0);
    posix_spawn_file_actions_destroy(&silence);
    return seconds;
}

/* A child's peak memory is at least its parent's, so this goes first, and is an upper bound. */
static bool measure_process(char *program)
{
    double times[REPEATS];
    struct rusage usage;
    for (int k = 0; k < REPEATS; k++)
        times[k] = time_process(program);
    getrusage(RUSAGE_CHILDREN, &usage);
    double megabytes = (double)usage.ru_maxrss / 1024;
    bool small = megabytes < MOST_MEGABYTES;
    printf("memory of the whole process: %.1f MB   (target %d MB%s)\n", megabytes, MOST_MEGABYTES,
           small ? "" : ": MISSED");
    return report_time("the whole process, Aly-Elettreby", gsl_stats_median(times, 1, REPEATS),
                       20e-3) &&
           small;
}

/* The argument is the program. */
int main(int count, char **arguments)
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
        {"the same at tau = 100", "configs/aly-elettreby.cfg", "roots --set tau=100", 0},
        {"the same at tau = 10000", "configs/aly-elettreby.cfg", "roots --set tau=1e4", 0},
        {"equilibria, Aly-Elettreby", "configs/aly-elettreby.cfg", "equilibria", 0},
    };
    bool met = count == 2 && measure_process(arguments[1]);
    for (size_t k = 0; k < sizeof jobs / sizeof *jobs; k++)
        met &= report_time(jobs[k].what, time_command(REPEATS, jobs[k].model, jobs[k].arguments),
                           jobs[k].target);
    return !met;
}
