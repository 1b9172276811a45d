#include <string.h>
#include <unistd.h>

#include "cli.h"

enum { LONGEST_NAME = 64 };

static tc_status refuse(tc_error *error, const char *what, const char *text)
{
    snprintf(error->message, sizeof error->message, "%s%.200s", what, text);
    return TC_BAD_INPUT;
}

static bool is_any(const char *argument, const char *first, const char *second)
{
    return strcmp(argument, first) == 0 || strcmp(argument, second) == 0;
}

/* Reads --name, --name=value, --name value or -o value, and moves *next past it. */
static tc_status read_option(char **arguments, int *next, request *wanted, tc_error *error)
{
    const char *argument = arguments[(*next)++];
    if (strcmp(argument, "-o") == 0)
        argument = "--output";
    const char *start = argument + strspn(argument, "-");
    const char *value = strchr(start, '=');
    char name[LONGEST_NAME];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    const tc_option_info *option = tc_command_option_find(wanted->command, name, error);
    if (!option)
        return TC_BAD_INPUT;
    if (value)
        value++;
    else if (option->argument && arguments[*next])
        value = arguments[(*next)++];
    return tc_options_set(wanted->options, name, value);
}

static tc_status read_operand(const char *operand, request *wanted, tc_error *error)
{
    if (wanted->command->needs_model && !wanted->model_path) {
        wanted->model_path = operand;
        return TC_OK;
    }
    if (wanted->command->operand_option)
        return tc_options_set(wanted->options, wanted->command->operand_option, operand);
    return refuse(error, "one argument too many: ", operand);
}

/* "taucrit MODEL" means "taucrit critical MODEL". Returns where the other arguments start. */
static int read_command(char **arguments, request *wanted, tc_error *error)
{
    int first = 1;
    if (strcmp(arguments[1], "help") == 0) {
        wanted->help = true;
        if (!arguments[++first])
            return first;
    }
    const char *word = arguments[first];
    wanted->command = tc_command_find(word, error);
    if (wanted->command)
        return first + 1;
    if (word[0] == '-' || strpbrk(word, "./") || access(word, F_OK) == 0)
        wanted->command = tc_command_find("critical", error);
    return wanted->command ? first : -1;
}

tc_status parse_arguments(int count, char **arguments, request *wanted, tc_error *error)
{
    wanted->help = is_any(arguments[1], "--help", "-h");
    wanted->version = is_any(arguments[1], "--version", "-V");
    if (wanted->help || wanted->version)
        return TC_OK;
    int next = read_command(arguments, wanted, error);
    tc_status status = next < 0 ? TC_BAD_INPUT : TC_OK;
    for (bool only_operands = false; status == TC_OK && !wanted->help && next < count;) {
        const char *argument = arguments[next];
        if (only_operands || argument[0] != '-' || !argument[1])
            status = read_operand(arguments[next++], wanted, error);
        else if (strcmp(argument, "--") == 0)
            only_operands = ++next;
        else if (is_any(argument, "--help", "-h"))
            wanted->help = true;
        else
            status = read_option(arguments, &next, wanted, error);
    }
    if (status == TC_OK && !wanted->help && wanted->command->needs_model && !wanted->model_path)
        return refuse(error, "name a model file; see taucrit help ", wanted->command->name);
    return status;
}
