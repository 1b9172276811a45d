#include "model/read/dde/space.h"

#include "model/read/reader.h"

static bool starts_with_word(const char *text, const char *word)
{
    text = tc_skip_spaces(text);
    return tc_token_length(text) == strlen(word) && strncmp(text, word, strlen(word)) == 0;
}

/* Writes a bracket (x, t ...) or (t ..., x) that opens at *text without its x, and moves past the
 * part that it has written; or returns false. In the name of a history, 0 may stand for t. */
static bool write_time(const char **text, bool on_the_left, tc_buffer *out)
{
    const char *c = *text;
    if (tc_accept(&c, "(x,") &&
        (starts_with_word(c, "t") || (on_the_left && starts_with_word(c, "0")))) {
        tc_buffer_add(out, "(");
        *text = tc_skip_spaces(c);
        return true;
    }
    c = *text;
    if (*c != '(' ||
        !(starts_with_word(c + 1, "t") || (on_the_left && starts_with_word(c + 1, "0"))))
        return false;
    const char *comma = c + 1 + strcspn(c + 1, "(),");
    c = comma;
    if (!tc_accept(&c, ",x)"))
        return false;
    tc_buffer_append(out, *text, (size_t)(comma - *text));
    *text = c - 1;
    return true;
}

static const char *without_places(const char *text, tc_arena *arena)
{
    tc_buffer out = {.arena = arena};
    size_t first = tc_name_length(text);
    if (first > 2 && strncmp(text + first - 2, "_t", 2) == 0 &&
        (strstr(text, "_xx") || strstr(text, "Delta") || strstr(text, "laplacian"))) {
        tc_buffer_append(&out, text, first - 2);
        tc_buffer_add(&out, "'");
        text += first;
    }
    for (bool on_the_left = true; *text;) {
        on_the_left &= *text != '=';
        if (*text != '(' || !write_time(&text, on_the_left, &out))
            tc_buffer_append(&out, text++, 1);
    }
    return tc_buffer_text(&out);
}

/* Likewise for d^2u/dx^2, in which u may have a time. */
static bool write_laplacian(const char **text, tc_buffer *out)
{
    const char *name = *text;
    if (*name != 'd' || !(tc_accept(&name, "d^2") || tc_accept(&name, "d^(2)")))
        return false;
    name = tc_skip_spaces(name);
    const char *end = name + tc_name_length(name);
    if (*end == '(' && end[1 + strcspn(end + 1, "()")] == ')')
        end += 2 + strcspn(end + 1, "()");
    const char *after = end;
    if (!tc_accept(&after, "/dx^2") && !tc_accept(&after, "/dx^(2)"))
        return false;
    tc_buffer_add(out, "laplacian(");
    tc_buffer_append(out, name, (size_t)(end - name));
    tc_buffer_add(out, ")");
    *text = after;
    return true;
}

const char *tc_dde_remove_place(const char *line, tc_arena *arena)
{
    tc_buffer out = {.arena = arena};
    for (const char *text = without_places(line, arena); *text;) {
        if (write_laplacian(&text, &out))
            continue;
        tc_buffer_append(&out, text, tc_token_length(text));
        text += tc_token_length(text);
    }
    return tc_buffer_text(&out);
}
