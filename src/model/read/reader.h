/* What the readers of all formats share. */
#ifndef TC_MODEL_READ_READER_H
#define TC_MODEL_READ_READER_H

#include <string.h>

#include "base/message.h"
#include "model/capacity.h"
#include "model/expression/plain.h"
#include "model/source.h"

typedef struct tc_reader {
    tc_source *source;
    tc_arena *arena; /* the model's */
    tc_arena *scratch;
    tc_error *error;
} tc_reader;

/* Sets a message that starts with the file and the line, and ends with that line's text. */
void tc_reader_complain(const tc_reader *reader, int line, const char *format, ...) TC_PRINTF(3, 4);

/* Macros, so that static analysis sees the status. */
#define TC_REFUSE(reader, line, ...) (tc_reader_complain(reader, line, __VA_ARGS__), TC_BAD_INPUT)
#define TC_REFUSE_SIZE(reader, line, ...)                                                          \
    (tc_reader_complain(reader, line, __VA_ARGS__), TC_TOO_LARGE)

/* A string that grows. Starts as {.arena = arena}, which remembers a failure. */
typedef struct tc_buffer {
    tc_arena *arena;
    char *text;
    int length, capacity;
} tc_buffer;

void tc_buffer_append(tc_buffer *buffer, const char *text, size_t length);
void tc_buffer_add(tc_buffer *buffer, const char *text);

/* Valid until the buffer next changes; never NULL. */
const char *tc_buffer_text(const tc_buffer *buffer);

/* Moves past the pattern, in any letter case and with spaces anywhere. */
bool tc_accept(const char **text, const char *pattern);

/* Whether a token of the text is the name that starts `word`, with the rest of `word` after it. */
bool tc_mentions(const char *text, const char *word);

/* The first of the characters `wanted` that is in no bracket which opens after `text`, or the end
 * of the text. */
const char *tc_find_outside_brackets(const char *text, const char *wanted);

/* The first = up to `end` that is no part of a comparison, or NULL. */
const char *tc_find_equals(const char *text, const char *end);

/* A copy of the text up to `end`, without the spaces round it. */
tc_setting tc_setting_trimmed(const char *name, const char *text, const char *end, int line,
                              tc_arena *arena);

#endif
