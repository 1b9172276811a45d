#include "command/job/command.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"

tc_options *tc_options_new(void)
{
    return calloc(1, sizeof(tc_options));
}

void tc_options_free(tc_options *options)
{
    if (options)
        tc_arena_release(&options->arena);
    free(options);
}

tc_status tc_options_set(tc_options *options, const char *name, const char *value)
{
    tc_arena *arena = &options->arena;
    tc_setting setting = {.name = tc_arena_text(arena, name, strlen(name)),
                          .text = value ? tc_arena_text(arena, value, strlen(value)) : NULL};
    return arena->failed ? TC_NO_MEMORY : tc_settings_add(&options->settings, setting, arena);
}

tc_status tc_options_set_parameter(tc_options *options, const char *name, double value)
{
    char number[TC_NUMBER_SIZE];
    locale_t previous = tc_locale_enter();
    tc_number_format(value, number);
    tc_locale_leave(previous);
    return tc_options_set(options, "set", tc_arena_printf(&options->arena, "%s=%s", name, number));
}

void tc_options_set_stream(tc_options *options, FILE *stream)
{
    options->stream = stream;
}

void tc_options_set_progress(tc_options *options, tc_progress_function progress, void *user)
{
    options->progress = progress;
    options->user = user;
}
