#include <errno.h>
#include <signal.h>
#include <string.h>

#include "cli.h"

static int exit_status(tc_status status)
{
    switch (status) {
    case TC_OK:
        return 0;
    case TC_REFUTED:
        return EXIT_REFUTED;
    case TC_BAD_INPUT:
    case TC_TOO_LARGE:
    case TC_IO_ERROR:
        return EXIT_BAD_INPUT;
    case TC_INTERRUPTED:
        return EXIT_INTERRUPTED;
    default:
        return EXIT_NO_ANSWER;
    }
}

/* Messages quote the user's files, whose control characters must not reach the terminal. */
static void say(const char *label, const char *message)
{
    fputs(label, stderr);
    for (const char *c = message; *c; c++)
        fputc((unsigned char)*c < ' ' && *c != '\n' ? ' ' : *c, stderr);
    fputc('\n', stderr);
}

static tc_status run(const request *wanted, tc_error *error)
{
    tc_model *model = NULL;
    tc_result *result = NULL;
    progress meter = {0};
    tc_options_set_stream(wanted->options, stdout);
    tc_options_set_progress(wanted->options, show_progress, &meter);
    tc_status status =
        wanted->model_path ? tc_model_load(wanted->model_path, &model, error) : TC_OK;
    if (status == TC_OK)
        status = tc_run(wanted->command->name, model, wanted->options, &result, error);
    clear_progress(&meter);
    for (size_t k = 0; tc_result_note(result, k); k++)
        say("note: ", tc_result_note(result, k));
    tc_result_free(result);
    tc_model_free(model);
    return status;
}

static tc_status describe_program(const request *wanted, tc_error *error)
{
    if (wanted->version)
        printf("taucrit %s\n", tc_version());
    else
        print_help(wanted->command, stdout);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return TC_OK;
    snprintf(error->message, sizeof error->message, "cannot write the output: %s", strerror(errno));
    return TC_IO_ERROR;
}

int main(int count, char **arguments)
{
    if (count < 2) {
        print_help(NULL, stderr);
        return EXIT_BAD_INPUT;
    }
    guard_libraries();
    signal(SIGXFSZ, SIG_IGN); /* past a size limit, a write fails as on a full disk */
    tc_error error = {"out of memory"};
    request wanted = {.options = tc_options_new()};
    tc_status status =
        wanted.options ? parse_arguments(count, arguments, &wanted, &error) : TC_NO_MEMORY;
    if (status == TC_OK)
        status = wanted.version || wanted.help ? describe_program(&wanted, &error)
                                               : run(&wanted, &error);
    if (status != TC_OK)
        say("taucrit: ", error.message);
    tc_options_free(wanted.options);
    release_libraries();
    return exit_status(status);
}
