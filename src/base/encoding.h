/* From the bytes of a file, as any editor or spreadsheet saves them, to UTF-8 text. */
#ifndef TC_BASE_ENCODING_H
#define TC_BASE_ENCODING_H

#include <stdint.h>

#include "base/message.h"

typedef struct tc_decoded {
    char *text; /* valid UTF-8, with no byte-order mark and no NUL but the last; lines end in \n */
    size_t length;
    int guessed_line; /* the first line that was not UTF-8 and was taken as Windows-1252, or 0 */
} tc_decoded;

/* Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and Windows-1252, which
 * includes Latin-1. Anything else is TC_BAD_INPUT, with `path` in the message. */
tc_status tc_decode(const char *path, const char *bytes, size_t size, tc_decoded *decoded,
                    tc_arena *arena, tc_error *error);

enum { TC_NOT_UTF8 = 0xFFFD, TC_LONGEST_UTF8 = 4 };

/* The character at *text, which moves past it unless it is the final NUL. A byte that starts no
 * valid sequence reads as TC_NOT_UTF8. */
uint32_t tc_utf8_next(const char **text);

bool tc_is_utf8(const char *text, const char *end);

/* Writes the character, with no NUL after it, and returns its end. */
char *tc_utf8_put(char *out, uint32_t character);

#endif
