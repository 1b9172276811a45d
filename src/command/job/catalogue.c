/* The list of commands, and of their options. */
#include "command/job/command.h"

#include "base/suggest.h"
#include "command/job/figure_options.h"

/* In the order of the help. */
static const tc_command *const commands[] = {
    &tc_command_init,      &tc_command_critical, &tc_command_report, &tc_command_equilibria,
    &tc_command_linearize, &tc_command_roots,    &tc_command_track,  &tc_command_explain,
    &tc_command_verify,    &tc_command_map,      &tc_command_batch,  &tc_command_simulate,
    &tc_command_attractor, &tc_command_lyapunov, &tc_command_branch, &tc_command_curve,
    &tc_command_chart,     &tc_command_orbits,
};
enum { COMMANDS = sizeof commands / sizeof(tc_command *), MOST_OPTIONS = 64 };

static const tc_option_info option_set = {"set", "NAME=VALUE", "override a parameter (repeatable)"};
static const tc_option_info option_format = {"format", "FORMAT",
                                             "text, json or csv; with --output, by its extension"};
static const tc_option_info option_output = {"output", "FILE", "write the result to a file (-o)"};
static const tc_option_info option_threads = {"threads", "N",
                                              "use at most N threads (default: all cores)"};

const tc_command_info *tc_command_at(size_t index)
{
    return index < COMMANDS ? &commands[index]->info : NULL;
}

const tc_option_info *tc_command_option_at(const tc_command_info *info, size_t index)
{
    const tc_command *command = (const tc_command *)info;
    for (int k = 0; k < TC_MOST_OWN_OPTIONS && command->options[k]; k++)
        if (index-- == 0)
            return command->options[k];
    const tc_option_info *common[] = {info->needs_model ? &option_set : NULL, &option_format,
                                      &option_output, info->needs_model ? &option_threads : NULL};
    for (size_t k = 0; k < sizeof common / sizeof(tc_option_info *); k++)
        if (common[k] && index-- == 0)
            return common[k];
    return command->view->figure && index < TC_FIGURE_OPTIONS ? &tc_figure_option_list[index]
                                                              : NULL;
}

const tc_command_info *tc_command_find(const char *name, tc_error *error)
{
    const char *names[COMMANDS];
    for (int k = 0; k < COMMANDS; k++)
        names[k] = commands[k]->info.name;
    int index = tc_name_index(name, names, COMMANDS);
    if (index >= 0)
        return &commands[index]->info;
    tc_error_set(error, "unknown command '%.100s'", name);
    tc_error_suggest(error, name, names, COMMANDS);
    return NULL;
}

const tc_option_info *tc_command_option_find(const tc_command_info *command, const char *name,
                                             tc_error *error)
{
    const char *names[MOST_OPTIONS];
    int count = 0;
    for (; count < MOST_OPTIONS && tc_command_option_at(command, (size_t)count); count++)
        names[count] = tc_command_option_at(command, (size_t)count)->name;
    int index = tc_name_index(name, names, count);
    if (index >= 0)
        return tc_command_option_at(command, (size_t)index);
    tc_error_set(error, "%s has no option --%.100s", command->name, name);
    tc_error_suggest(error, name, names, count);
    return NULL;
}
