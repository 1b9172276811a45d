#include "command/page/section_run.h"

#include <ctype.h>

tc_section_run *tc_section_run_new(const tc_job *parent, const tc_command *command)
{
    tc_section_run *section = TC_NEW(parent->context.arena, tc_section_run, 1);
    if (!section)
        return NULL;
    section->options.progress = parent->options->progress;
    section->options.user = parent->options->user;
    section->job = (tc_job){.context = {.arena = parent->context.arena, .error = &section->error},
                            .command = command,
                            .options = &section->options,
                            .model = parent->model,
                            .format = "json"};
    tc_section_run_inherit(section, parent, "set");
    tc_section_run_inherit(section, parent, "threads");
    return section;
}

void tc_section_run_set(tc_section_run *section, const char *option, const char *format, ...)
{
    tc_arena *arena = section->job.context.arena;
    va_list values;
    va_start(values, format);
    tc_setting setting = {.name = option, .text = tc_arena_vprintf(arena, format, values)};
    va_end(values);
    tc_settings_add(&section->options.settings, setting, arena);
}

void tc_section_run_inherit(tc_section_run *section, const tc_job *parent, const char *option)
{
    int cursor = 0;
    for (const char *text = NULL; (text = tc_job_next(parent, option, &cursor));)
        tc_section_run_set(section, option, "%s", text);
}

tc_status tc_section_run_execute(tc_section_run *section)
{
    tc_job *job = &section->job;
    if (section->done)
        return section->status;
    tc_status status = tc_arena_status(job->context.arena);
    if (status == TC_OK)
        status = tc_job_set_up(job);
    if (status == TC_OK)
        status = job->command->run(job);
    section->done = true;
    job->context.arena->failed |= status == TC_NO_MEMORY; /* so that it ends the whole job */
    section->status =
        tc_error_complete(&section->error, job->context.arena->failed ? TC_NO_MEMORY : status);
    return section->status;
}

static const char *quoted(const char *word, tc_arena *arena)
{
    bool plain = *word != '\0';
    for (const char *c = word; *c; c++)
        plain &= isalnum((unsigned char)*c) || strchr("_-+=:,./", *c);
    char *text = plain ? NULL : TC_NEW(arena, char, 4 * strlen(word) + 3);
    if (!text)
        return word;
    char *end = stpcpy(text, "'");
    for (; *word; word++)
        end = stpcpy(end, *word == '\'' ? "'\\''" : (char[]){*word, '\0'});
    *end = '\'';
    return text;
}

const char *tc_job_command_line(const tc_job *job, const char *command)
{
    tc_arena *arena = job->context.arena;
    const char *path = job->model->source.path;
    const char *line = tc_arena_printf(arena, "taucrit %s %s%s", command, *path == '-' ? "./" : "",
                                       quoted(path, arena));
    const tc_settings *settings = &job->options->settings;
    for (int k = 0; k < settings->count; k++) {
        tc_setting given = settings->items[k];
        line = tc_arena_printf(arena, "%s --%s%s%s", line, given.name, given.text ? " " : "",
                               given.text ? quoted(given.text, arena) : "");
    }
    return line;
}
