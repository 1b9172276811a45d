#include "model/read/dde/lines.h"

#include "base/encoding.h"
#include "model/names.h"
#include "model/read/dde/derivatives.h"
#include "model/read/dde/space.h"

typedef struct joiner {
    const tc_reader *reader;
    tc_settings *lines;
    tc_buffer joined;
    int first_line, last_line;
    int depth;       /* of the brackets that are open */
    bool has_domain; /* the file */
    bool has_equals, has_backslash;
} joiner;

static bool is_quote(uint32_t c)
{
    char plain[TC_PLAIN_CHARACTER_SIZE];
    return tc_plain_character(c, plain) && plain[0] == '"';
}

/* Takes a line name = "..." or source = "...", whose text keeps its characters. */
static bool read_prose(const tc_reader *r, const char *line)
{
    size_t length = tc_name_length(line);
    bool is_name = tc_name_matches(line, length, "name", false);
    const char *text = line + length;
    if (!(is_name || tc_name_matches(line, length, "source", false)) || !tc_accept(&text, "="))
        return false;
    text = tc_skip_spaces(text);
    if (!*text || !is_quote(tc_utf8_next(&text)))
        return false;
    for (const char *c = text; *c;) {
        const char *end = c;
        if (is_quote(tc_utf8_next(&c)) && strchr("#", c[strspn(c, " \t;")])) {
            *(is_name ? &r->source->name : &r->source->citation) =
                tc_arena_text(r->arena, text, (size_t)(end - text));
            return true;
        }
    }
    return false;
}

/* A % after a number might be a percentage, so it starts a comment only at the start of a line. */
static const char *without_comment(const char *line, tc_arena *arena)
{
    const char *end = line;
    while (*line != '%' && *end && *end != '#' && strncmp(end, "//", 2) != 0)
        end++;
    return tc_arena_text(arena, line, (size_t)(end - line));
}

static tc_status finish_line(joiner *j)
{
    if (j->joined.length == 0)
        return TC_OK;
    tc_arena *scratch = j->reader->scratch;
    const char *text =
        j->has_domain ? tc_dde_remove_place(j->joined.text, scratch) : j->joined.text;
    tc_setting line = {"", tc_dde_quotients_to_primes(text, scratch), j->first_line};
    j->joined.length = j->depth = 0;
    j->has_equals = false;
    return tc_settings_add(j->lines, line, scratch);
}

/* A statement has one =, so a line with another starts afresh. */
static bool continues(const joiner *j, const char *text, bool has_equals)
{
    if (j->joined.length == 0)
        return false;
    if (j->has_backslash)
        return true;
    bool is_open = j->depth > 0 || strchr("+-*/^=", j->joined.text[j->joined.length - 1]);
    return (is_open || strchr("+-*/^=", *text)) && !(has_equals && j->has_equals);
}

static tc_status add_line(joiner *j, const char *text, int line)
{
    const char *end = strchr(text, '\0');
    while (end > text && tc_is_space(end[-1]))
        end--;
    if (end == text)
        return TC_OK;
    bool has_equals = tc_find_equals(text, end);
    tc_status status = continues(j, text, has_equals) ? TC_OK : finish_line(j);
    if (j->joined.length == 0)
        j->first_line = j->last_line = line;
    for (; j->last_line < line; j->last_line++)
        tc_buffer_add(&j->joined, "\n");
    /* TeX ends the line of an equation with two backslashes. */
    bool ends_row = end - text > 1 && end[-1] == '\\' && end[-2] == '\\';
    j->has_backslash = end[-1] == '\\' && !ends_row;
    tc_buffer_append(&j->joined, text, (size_t)(end - text - (ends_row ? 2 : j->has_backslash)));
    j->has_equals |= has_equals;
    for (; text < end; text++)
        j->depth += (strchr("([{", *text) != NULL) - (strchr(")]}", *text) != NULL);
    return status;
}

tc_status tc_dde_lines(const tc_reader *reader, tc_settings *lines)
{
    tc_arena *scratch = reader->scratch;
    joiner j = {.reader = reader,
                .lines = lines,
                .joined = {.arena = scratch},
                .has_domain = tc_mentions(reader->source->text, "domain")};
    tc_status status = TC_OK;
    const char *at = reader->source->text;
    for (int line = 1; status == TC_OK && *at; line++) {
        at += strspn(at, " \t");
        size_t length = strcspn(at, "\n");
        const char *text = length > 0 ? tc_arena_text(scratch, at, length) : "";
        at += length + (at[length] == '\n');
        if (length == 0 || read_prose(reader, text))
            continue;
        text = tc_dde_dots_to_primes(without_comment(text, scratch), scratch);
        status = add_line(&j, tc_skip_spaces(tc_plain_text(text, scratch)), line);
    }
    return status == TC_OK ? finish_line(&j) : status;
}
