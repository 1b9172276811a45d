#include "model/config_text.h"

#include <ctype.h>
#include <string.h>

#include "base/message.h"

static size_t string_length(const char *text)
{
    size_t length = 1;
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (text[length] == '"');
}

/* The length of the comment, string, name or single character that starts here. */
static size_t token_length(const char *text)
{
    if (text[0] == '#' || strncmp(text, "//", 2) == 0)
        return strcspn(text, "\n");
    if (strncmp(text, "/*", 2) == 0) {
        const char *end = strstr(text + 2, "*/");
        return end ? (size_t)(end - text) + 2 : strlen(text);
    }
    if (text[0] == '"')
        return string_length(text);
    size_t length = 1;
    while (isalpha((unsigned char)text[0]) &&
           (isalnum((unsigned char)text[length]) || text[length] == '_'))
        length++;
    return length;
}

tc_status tc_config_prepare(const char *path, const char *text, const char **prepared,
                            tc_arena *arena, tc_error *error)
{
    char *out = TC_NEW(arena, char, 3 * strlen(text) + 2);
    if (!out)
        return TC_NO_MEMORY;
    *prepared = out;
    int line = 1;
    bool after_number = false;
    while (*text) {
        bool number = strchr("0123456789+-.", *text);
        size_t length = number ? strspn(text, "0123456789+-.eE") : token_length(text);
        if (*text == '@')
            return TC_FAIL(error, TC_BAD_INPUT, "%s:%d: @include is not supported", path, line);
        if (after_number && (number || *text == '"'))
            return TC_FAIL(error, TC_BAD_INPUT, "%s:%d: put an expression in quotes", path, line);
        after_number = number || (after_number && !strchr(";,}])=:", *text));
        out += sprintf(out, number ? "\"%.*s\"" : "%.*s", (int)length, text);
        for (; length > 0; length--)
            line += *text++ == '\n';
    }
    *out = '\n';
    return TC_OK;
}
