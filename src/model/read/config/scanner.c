#include "model/read/config/scanner.h"

#include "base/encoding.h"
#include "model/names.h"

static char peek_at(const char *text)
{
    char plain[TC_PLAIN_CHARACTER_SIZE];
    if ((unsigned char)*text < 0x80)
        return *text;
    if (!tc_plain_character(tc_utf8_next(&text), plain) || (plain[1] && !tc_is_letter(plain[0])))
        return '?';
    return (char)(plain[0] ? plain[0] : ' ');
}

char tc_scanner_peek(const tc_scanner *s)
{
    return peek_at(s->at);
}

void tc_scanner_advance(tc_scanner *s)
{
    s->line += tc_utf8_next(&s->at) == '\n';
}

static bool starts_line_comment(const char *text)
{
    return text[0] == '#' || strncmp(text, "//", 2) == 0;
}

/* The end of the comment that starts here, or NULL. */
static const char *comment_end(const char *text)
{
    bool is_block = strncmp(text, "/*", 2) == 0;
    if (!is_block && !starts_line_comment(text))
        return NULL;
    for (text += is_block ? 2 : 0; *text; text++) {
        if (is_block ? text[0] == '*' && text[1] == '/' : text[0] == '\n')
            return text + (is_block ? 2 : 0);
    }
    return is_block ? NULL : text;
}

char tc_scanner_skip(tc_scanner *s)
{
    for (;;) {
        const char *end = comment_end(s->at);
        if (end) {
            s->line += tc_count_lines(s->at, end);
            s->at = end;
        } else if (tc_is_space(tc_scanner_peek(s))) {
            tc_scanner_advance(s);
        } else {
            return tc_scanner_peek(s);
        }
    }
}

void tc_scanner_write(tc_scanner *s, const char *text)
{
    for (; s->out_line < s->line; s->out_line++)
        tc_buffer_add(&s->out, "\n");
    tc_buffer_add(&s->out, text);
}

void tc_scanner_name(tc_scanner *s, char name[TC_NAME_SIZE])
{
    char *end = name;
    *end = '\0';
    while (tc_is_in_name(tc_scanner_peek(s)) && end - name <= TC_MAX_NAME) {
        tc_plain_character(tc_utf8_next(&s->at), end);
        end += strlen(end);
    }
}

void tc_scanner_suffix(tc_scanner *s, tc_buffer *suffix)
{
    enum { DOUBLE_PRIME = 0x2033 };
    for (int depth = 0;;) {
        const char *next = s->at + strspn(s->at, " \t");
        const char *after = next;
        char plain[TC_PLAIN_CHARACTER_SIZE] = "''";
        uint32_t c = *next ? tc_utf8_next(&after) : 0;
        if (!c || (c != DOUBLE_PRIME && !tc_plain_character(c, plain)))
            return;
        if (*plain && (strchr("\n\";{}", *plain) || (depth == 0 && !strchr("'[(", *plain))))
            return;
        depth += (*plain == '[' || *plain == '(') - (*plain == ']' || *plain == ')');
        if (suffix) {
            tc_buffer_add(suffix, depth > 0 && next > s->at ? " " : "");
            tc_buffer_add(suffix, plain);
        }
        s->at = after;
    }
}

/* Whether a value may end here: at punctuation, or at the name of the next setting. */
static bool ends_value(tc_scanner ahead)
{
    if (strchr(";,}])@", tc_scanner_skip(&ahead)) || strncmp(ahead.at, "/*", 2) == 0)
        return true;
    char name[TC_NAME_SIZE];
    tc_scanner_name(&ahead, name);
    tc_scanner_suffix(&ahead, NULL);
    char next = tc_scanner_skip(&ahead);
    return tc_is_letter(name[0]) && (next == '=' || next == ':');
}

/* ---- Values without quotes ---- */

/* Whether quotes would not make the text what was meant: it is no expression, like 1.2.3, 5 days or
 * 1.5d0, or it is a power of ten with its exponent on the line, like 10-3. In a list, 0 -1 lacks a
 * comma. */
static bool is_spoiled_number(const char *text, bool in_list)
{
    if (!text[strspn(text, "+-.")] || !text[strspn(text, "0123456789. ")])
        return true;
    if (in_list && strchr(text, ' ') && !text[strspn(text, "+-0123456789.eE ")])
        return true;
    text += *text == '+' || *text == '-';
    size_t length = tc_number_length(text);
    char next = *tc_skip_spaces(text + length);
    if (length > 0 && (tc_is_in_name(next) || next == '%' || (unsigned char)next >= 0x80))
        return true;
    const char *ten = length > 0 && text[length] == '*' ? text + length + 1 : text;
    return strncmp(ten, "10-", 3) == 0 && tc_is_digit(ten[3]);
}

/* Says how to write the value that starts at `start`. */
static tc_status refuse_bare(const tc_scanner *s, const char *name, const char *start, bool in_list)
{
    const char *end = start;
    for (int depth = 0; !strchr(";}]\n", *end) && !starts_line_comment(end); end++) {
        depth += (*end == '(') - (*end == ')');
        if (depth < 0 || (depth == 0 && *end == ',' && (in_list || !tc_is_digit(end[1]))))
            break;
    }
    const char *text = tc_setting_trimmed(name, start, start + tc_excerpt_length(start, end), 0,
                                          s->reader->scratch)
                           .text;
    const char *plain = tc_plain_text(text, s->reader->scratch);
    if (!*text)
        return TC_REFUSE(s->reader, s->line,
                         "a value is missing in '%s'; write a number, or an expression in quotes",
                         name);
    if (in_list && strchr(plain, '='))
        return TC_REFUSE(s->reader, s->line,
                         "in '%s': settings go between { and }, and not in a list", name);
    if (*plain == '\'' || strchr(plain, '"'))
        return TC_REFUSE(s->reader, s->line,
                         "in '%s': put the whole value between two double quotes, \"...\"", name);
    if (!plain[strspn(plain, "+-0123456789.,eE ")] && strchr(plain, ','))
        return TC_REFUSE(
            s->reader, s->line,
            "in '%s': %s has a comma; write a decimal point, as in 1.5, and no separator "
            "of thousands",
            name, text);
    if (is_spoiled_number(plain, in_list))
        return TC_REFUSE(s->reader, s->line,
                         "in '%s': '%s' is not a number; write it as in 0.5 or 2.4e-7, with %s",
                         name, text,
                         in_list ? "commas between numbers"
                                 : "no unit; an expression has quotes, and * for each product");
    return TC_REFUSE(s->reader, s->line,
                     "in '%s': a name or an expression goes in quotes; write %s%s\"%s\"%s", name,
                     in_list ? "" : name, in_list ? "" : " = ", text, in_list ? "" : ";");
}

static tc_status read_bare(tc_scanner *s, const char *name, bool in_list)
{
    const char *start = s->at;
    tc_scanner_write(s, "\"");
    int first = s->out.length;
    while (tc_is_in_name(tc_scanner_peek(s)) || (*s->at && strchr("+-.", tc_scanner_peek(s)))) {
        char plain[TC_PLAIN_CHARACTER_SIZE];
        tc_plain_character(tc_utf8_next(&s->at), plain);
        tc_buffer_add(&s->out, plain);
    }
    if (s->out.arena->failed)
        return TC_NO_MEMORY;
    char *word = s->out.text + first;
    size_t length = strlen(word);
    bool is_truth =
        tc_name_matches(word, length, "true", true) || tc_name_matches(word, length, "false", true);
    for (char *c = word; is_truth && *c; c++)
        *c = tc_lower(*c);
    for (; length > 0 && word[length - 1] == 'L'; length--) /* libconfig's long integers */
        s->out.length--;
    bool decimal_comma = !in_list && s->at[0] == ',' && tc_is_digit(s->at[1]);
    if (!(is_truth || tc_is_number(word, word + length)) || decimal_comma)
        return refuse_bare(s, name, start, in_list);
    tc_buffer_add(&s->out, "\"");
    /* What stands on a later line is a mistake of its own. */
    tc_scanner ahead = *s;
    tc_scanner_skip(&ahead);
    return ahead.line > s->line || ends_value(ahead) ? TC_OK : refuse_bare(s, name, start, in_list);
}

/* ---- Strings ---- */

/* The closing quote, or the end of the text. Prose that opens with a straight quote may hold curly
 * ones, and escapes. */
static const char *string_end(const char *text, bool is_prose, bool opened_straight)
{
    while (*text && *text != '"' && ((is_prose && opened_straight) || peek_at(text) != '"')) {
        text += is_prose && text[0] == '\\' && text[1];
        tc_utf8_next(&text);
    }
    return text;
}

/* A backslash has libconfig's meaning only where it cannot be TeX's \tau, \nu or \rho. */
static void write_prose(tc_scanner *s, const char *text, const char *end)
{
    for (; text < end; text++) {
        if (*text == '\\' && strchr("\\\"nrtf", text[1]) && !tc_spells_greek(text + 1))
            tc_buffer_append(&s->out, text++, 2);
        else if (*text == '\\')
            tc_buffer_add(&s->out, "\\\\");
        else
            tc_buffer_append(&s->out, text, 1);
    }
}

static tc_status write_expression(tc_scanner *s, const char *name, const char *text,
                                  const char *end)
{
    tc_buffer *out = &s->out;
    if (!TC_RESERVE(out->arena, out->text, out->capacity,
                    out->length + (int)(end - text) * TC_PLAIN_GROWTH + 1))
        return TC_NO_MEMORY;
    char *plain = out->text + out->length;
    out->length = (int)(tc_plain_write(plain, text, end) - out->text);
    const char *backslash = strchr(plain, '\\');
    if (!backslash)
        return TC_OK;
    return TC_REFUSE(s->reader, s->line + tc_count_lines(plain, backslash),
                     "in '%s': an expression has no backslash; write tau for \\tau, and a/b for "
                     "\\frac{a}{b}",
                     name);
}

static tc_status read_string(tc_scanner *s, const char *name, bool is_prose)
{
    bool opened_straight = *s->at == '"';
    tc_scanner_advance(s);
    const char *text = s->at;
    const char *end = string_end(text, is_prose, opened_straight);
    int lines = tc_count_lines(text, end);
    tc_scanner after = {.at = end, .line = s->line + lines};
    tc_scanner_advance(&after);
    tc_scanner ahead = after;
    /* A string that lacks its closing quote runs on to where the next one opens. */
    bool ran_on = lines > 0 && (is_prose ? tc_scanner_skip(&ahead) != '"' && !ends_value(ahead)
                                         : tc_find_equals(text, end) != NULL);
    if (!*end || ran_on)
        return TC_REFUSE(s->reader, s->line, "in '%s': the closing quote is missing; add a \"",
                         name);
    tc_status status = TC_OK;
    if (is_prose)
        write_prose(s, text, end);
    else
        status = write_expression(s, name, text, end);
    s->at = after.at;
    s->line = after.line;
    s->out_line += lines;
    return status;
}

tc_status tc_scanner_scalar(tc_scanner *s, const char *name, bool in_list, bool is_prose)
{
    if (tc_scanner_peek(s) != '"')
        return read_bare(s, name, in_list);
    tc_status status = TC_OK;
    if (in_list)
        tc_scanner_write(s, "");
    tc_buffer_add(&s->out, "\"");
    do {
        if (!is_prose)
            tc_scanner_write(s, "");
        status = read_string(s, name, is_prose);
    } while (status == TC_OK && !in_list && tc_scanner_skip(s) == '"');
    tc_buffer_add(&s->out, "\"");
    return status;
}
