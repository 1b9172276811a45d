#include "command/page/builder.h"

#include <ctype.h>

#include "base/number.h"

void tc_section_run_set(tc_section_run *section, const char *option, const char *format, ...)
{
    tc_arena *arena = section->job.context.arena;
    va_list values;
    va_start(values, format);
    tc_setting setting = {.name = option, .text = tc_arena_vprintf(arena, format, values)};
    va_end(values);
    tc_settings_add(&section->options.settings, setting, arena);
}

/* Passes on every use of an option of the whole job. */
static void inherit(tc_section_run *section, const tc_job *parent, const char *option)
{
    int cursor = 0;
    for (const char *text = NULL; (text = tc_job_next(parent, option, &cursor));)
        tc_section_run_set(section, option, "%s", text);
}

tc_section_run *tc_section_run_new(tc_page_builder *builder, const tc_command *command)
{
    const tc_job *parent = builder->job;
    tc_section_run *made = TC_NEW(parent->context.arena, tc_section_run, 1);
    tc_section_run *section = made ? made : &builder->spare;
    section->options.progress = parent->options->progress;
    section->options.user = parent->options->user;
    section->job = (tc_job){.context = {.arena = parent->context.arena, .error = &section->error},
                            .command = command,
                            .options = &section->options,
                            .model = parent->model,
                            .format = "json"};
    inherit(section, parent, "set");
    inherit(section, parent, "threads");
    return section;
}

tc_section_run *tc_section_run_along_scan(tc_page_builder *builder, const tc_command *command)
{
    tc_section_run *section = tc_section_run_new(builder, command);
    inherit(section, builder->job, "scan");
    inherit(section, builder->job, "near");
    return section;
}

tc_section_run *tc_section_run_at(tc_page_builder *builder, const tc_command *command, double value)
{
    tc_section_run *section = tc_section_run_new(builder, command);
    char text[TC_NUMBER_SIZE];
    if (isnan(value)) {
        inherit(section, builder->job, "near");
    } else {
        section->value = value;
        tc_number_format(value, text);
        tc_section_run_set(section, "set", "%s=%s", builder->critical->parameter, text);
        if (builder->near)
            tc_section_run_set(section, "near", "%s", builder->near);
    }
    return section;
}

static tc_status run(tc_job *job)
{
    TC_TRY(tc_arena_status(job->context.arena));
    TC_TRY(tc_job_set_up(job));
    return job->command->run(job);
}

tc_status tc_section_run_execute(tc_page_builder *builder, tc_section_run *section)
{
    tc_arena *arena = section->job.context.arena;
    if (builder->interrupted || section->done)
        return builder->interrupted ? TC_INTERRUPTED : section->status;
    tc_status status = run(&section->job);
    arena->failed |= status == TC_NO_MEMORY; /* so that it ends the whole job */
    section->done = true;
    section->status = tc_error_complete(&section->error, arena->failed ? TC_NO_MEMORY : status);
    builder->interrupted = section->status == TC_INTERRUPTED;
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

const char *tc_job_command_line(const tc_job *job)
{
    tc_arena *arena = job->context.arena;
    const char *path = job->model->source.path;
    const char *line = tc_arena_printf(arena, "taucrit %s %s%s", job->command->info.name,
                                       *path == '-' ? "./" : "", quoted(path, arena));
    const tc_settings *settings = &job->options->settings;
    for (int k = 0; k < settings->count; k++) {
        tc_setting given = settings->items[k];
        line = tc_arena_printf(arena, "%s --%s%s%s", line, given.name, given.text ? " " : "",
                               given.text ? quoted(given.text, arena) : "");
    }
    return line;
}
