/* From mathematics as it is printed, and pasted out of a PDF, to the ASCII that we parse. */
#ifndef TC_MODEL_EXPRESSION_PLAIN_H
#define TC_MODEL_EXPRESSION_PLAIN_H

#include <stdint.h>

#include "base/arena.h"

/* Plain text is at most this many times as long as the UTF-8 that it came from. */
enum { TC_PLAIN_GROWTH = 4, TC_PLAIN_CHARACTER_SIZE = 8 };

/* Spells one character in `plain`: "-" for a minus sign, "tau" for the Greek letter, "" for one
 * that is invisible. Returns false if it has no spelling. */
bool tc_plain_character(uint32_t character, char plain[TC_PLAIN_CHARACTER_SIZE]);

/* Spells the text up to `end`, and turns superscripts into powers. What has no spelling, or might
 * mean two things, stays as it is, for the parser to name. Writes a NUL, and returns its place. */
char *tc_plain_write(char *out, const char *text, const char *end);

/* The same for a whole string, which is not copied if it is ASCII. */
const char *tc_plain_text(const char *text, tc_arena *arena);

/* Whether the letters that start `text` spell a Greek letter. */
bool tc_spells_greek(const char *text);

/* The classes of <ctype.h>, for a char and in any locale. */
static inline bool tc_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char tc_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool tc_is_letter(char c)
{
    return tc_lower(c) >= 'a' && tc_lower(c) <= 'z';
}

static inline bool tc_is_in_name(char c)
{
    return tc_is_letter(c) || tc_is_digit(c) || c == '_';
}

static inline bool tc_is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

const char *tc_skip_spaces(const char *text);

/* The length of the name, or of the unsigned decimal number, that starts `text`; 0 if none does. */
size_t tc_name_length(const char *text);
size_t tc_number_length(const char *text);

/* The length of whichever of those starts `text`, or else 1. */
size_t tc_token_length(const char *text);

/* The first comma or closing bracket that is outside all brackets of the text, or its end. */
const char *tc_argument_end(const char *text);

/* Whether the text up to `end` is one decimal number, perhaps with a sign. */
bool tc_is_number(const char *text, const char *end);

/* How many bytes of the text up to `end` a message should quote: few, and whole characters. */
int tc_excerpt_length(const char *text, const char *end);

/* The number of line ends from `text` up to `end`. */
int tc_count_lines(const char *text, const char *end);

#endif
