#include <signal.h>
#include <time.h>
#include <unistd.h>

#include "cli.h"

static volatile sig_atomic_t stop_requested;

static void request_stop(int signal_number)
{
    stop_requested = signal_number;
}

/* Only a command that reports progress can stop cleanly, so only then are the signals caught. A
 * second one ends the program at once. */
static void listen_for_stop(void)
{
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESETHAND | SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int show_progress(double done, double total, void *user)
{
    progress *meter = user;
    double time = now();
    if (!meter->listening) {
        *meter = (progress){.started = time, .shown = time + 0.5, .listening = true};
        listen_for_stop();
    }
    if (time > meter->shown + 0.25 && done > 0 && isatty(STDERR_FILENO)) {
        long left = (long)((time - meter->started) * (total - done) / done);
        fprintf(stderr, "\r%5.1f%% done, %ld:%02ld:%02ld left ", 100 * done / total, left / 3600,
                left / 60 % 60, left % 60);
        meter->shown = time;
        meter->visible = true;
    }
    return stop_requested;
}

void clear_progress(progress *meter)
{
    if (meter->visible)
        fputs("\r\033[K", stderr);
    meter->visible = false;
}
