/* The program. It knows the library by its public header alone, and no command by name. */
#ifndef TC_CLI_CLI_H
#define TC_CLI_CLI_H

#include <stdbool.h>

#include <taucrit/taucrit.h>

/* What the arguments ask for. */
typedef struct request {
    const tc_command_info *command; /* NULL with `help` for the list of commands */
    const char *model_path;
    tc_options *options;
    bool help, version;
} request;

/* Fills in the request, whose options exist already. */
tc_status parse_arguments(int count, char **arguments, request *wanted, tc_error *error);

enum { EXIT_REFUTED = 1, EXIT_BAD_INPUT = 2, EXIT_NO_ANSWER = 3, EXIT_INTERRUPTED = 130 };

/* Between these calls, a library that ends the process for lack of memory does so with a message
 * and EXIT_NO_ANSWER. */
void guard_libraries(void);
void release_libraries(void);

void print_help(const tc_command_info *command, FILE *out);

/* Shows progress and time left on a terminal, and turns Ctrl-C into a request to stop. */
typedef struct progress {
    double started, shown;
    bool visible, listening;
} progress;

int show_progress(double done, double total, void *user);
void clear_progress(progress *meter);

#endif
