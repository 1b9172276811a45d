#include "base/message.h"

#include <string.h>

#include "base/memory.h"

const char *tc_status_text(tc_status status)
{
#define STATUS_TEXT(name, text) text,
    static const char *const texts[] = {TC_STATUS_LIST(STATUS_TEXT)};
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}

const char *tc_version(void)
{
    return TC_VERSION;
}

/* A message that was cut to fit must not end inside a UTF-8 sequence. */
static void drop_last_character(char *text)
{
    size_t end = strlen(text);
    while (end > 0 && ((unsigned char)text[end - 1] & 0xC0) == 0x80)
        end--;
    text[end > 0 ? end - 1 : 0] = '\0';
}

TC_PRINTF(3, 0)
static void write_at(tc_error *error, size_t offset, const char *format, va_list values)
{
    size_t room = sizeof error->message - offset;
    if ((size_t)vsnprintf(error->message + offset, room, format, values) >= room)
        drop_last_character(error->message);
}

void tc_error_set(tc_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list values;
    va_start(values, format);
    write_at(error, 0, format, values);
    va_end(values);
}

void tc_error_append(tc_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list values;
    va_start(values, format);
    write_at(error, strlen(error->message), format, values);
    va_end(values);
}

void tc_error_prepend(tc_error *error, const char *format, ...)
{
    if (!error)
        return;
    tc_error rest = *error;
    va_list values;
    va_start(values, format);
    write_at(error, 0, format, values);
    va_end(values);
    tc_error_append(error, "%s", rest.message);
}

tc_status tc_error_complete(tc_error *error, tc_status status)
{
    if (error && (status == TC_NO_MEMORY || (status != TC_OK && !error->message[0])))
        tc_error_set(error, "%s", tc_status_text(status));
    if (status == TC_NO_MEMORY && tc_memory_limit() > 0)
        tc_error_append(error, ": the process is limited to %zu MiB (ulimit -v or -d)",
                        tc_memory_limit() >> 20);
    return status;
}

void tc_note(tc_context *context, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *note = tc_arena_vprintf(context->arena, format, values);
    va_end(values);
    for (int k = 0; k < context->note_count; k++)
        if (strcmp(context->notes[k], note) == 0)
            return;
    if (TC_RESERVE(context->arena, context->notes, context->note_capacity, context->note_count + 1))
        context->notes[context->note_count++] = note;
}
