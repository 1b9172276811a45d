#include "model/read/reader.h"

void tc_reader_complain(const tc_reader *reader, int line, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    tc_error_set(reader->error, "%s:%d: %s", reader->source->path, line,
                 tc_arena_vprintf(reader->scratch, format, values));
    va_end(values);
    const char *text = reader->source->text;
    for (; line > 1 && *text; text++)
        line -= *text == '\n';
    text += strspn(text, " \t");
    const char *end = text + strcspn(text, "\n");
    int shown = tc_excerpt_length(text, end);
    if (shown > 0)
        tc_error_append(reader->error, "\n    %.*s%s", shown, text,
                        text + shown < end ? "..." : "");
}

void tc_buffer_append(tc_buffer *buffer, const char *text, size_t length)
{
    if (!TC_RESERVE(buffer->arena, buffer->text, buffer->capacity,
                    buffer->length + (int)length + 1))
        return;
    memcpy(buffer->text + buffer->length, text, length);
    buffer->length += (int)length;
    buffer->text[buffer->length] = '\0';
}

void tc_buffer_add(tc_buffer *buffer, const char *text)
{
    tc_buffer_append(buffer, text, strlen(text));
}

const char *tc_buffer_text(const tc_buffer *buffer)
{
    return buffer->length > 0 ? buffer->text : "";
}

tc_setting tc_setting_trimmed(const char *name, const char *text, const char *end, int line,
                              tc_arena *arena)
{
    while (end > text && tc_is_space(end[-1]))
        end--;
    for (; text < end && tc_is_space(*text); text++)
        line += *text == '\n';
    return (tc_setting){name, tc_arena_text(arena, text, (size_t)(end - text)), line};
}

bool tc_accept(const char **text, const char *pattern)
{
    const char *c = *text;
    for (; *pattern; pattern++, c++) {
        c = tc_skip_spaces(c);
        if (tc_lower(*c) != *pattern)
            return false;
    }
    *text = c;
    return true;
}

bool tc_mentions(const char *text, const char *word)
{
    size_t length = tc_name_length(word);
    for (; *text; text += tc_token_length(text))
        if (tc_name_length(text) == length && strncmp(text, word, strlen(word)) == 0)
            return true;
    return false;
}

const char *tc_find_outside_brackets(const char *text, const char *wanted)
{
    for (int depth = 0; *text && (depth > 0 || !strchr(wanted, *text)); text++)
        depth += (strchr("([{", *text) != NULL) - (strchr(")]}", *text) != NULL);
    return text;
}

const char *tc_find_equals(const char *text, const char *end)
{
    for (const char *c = text; c < end; c++)
        if (*c == '=' && c[1] != '=' && (c == text || !strchr("<>=!", c[-1])))
            return c;
    return NULL;
}
