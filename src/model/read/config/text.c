#include "model/read/config/text.h"

#include "base/encoding.h"
#include "model/names.h"
#include "model/read/config/scanner.h"

enum {
    DEEPEST = 8,        /* the format needs 4 */
    PART_OF_GROUP = 32, /* settings */
    LARGEST_GROUP = 100,
    LONGEST_LIST = TC_MAX_STATES,
    MOST_VALUES = 400000,
};

typedef struct preparer {
    tc_scanner scanner;
    int depth, settings, values;
    bool in_linear;
} preparer;

/* The value being read. */
typedef struct place {
    const char *name;
    int line;
    bool in_list;
} place;

static tc_status read_value(preparer *p, place value);

/* For a character that starts nothing that may stand here. */
static tc_status refuse_stray(const tc_scanner *s, const char *expected)
{
    const char *end = s->at;
    uint32_t c = tc_utf8_next(&end);
    if (c == '@')
        return TC_REFUSE(s->reader, s->line,
                         "@include is not supported; paste that file's text here");
    if (strncmp(s->at, "/*", 2) == 0)
        return TC_REFUSE(s->reader, s->line, "this comment is never closed; end it with */");
    if (c == '%')
        return TC_REFUSE(s->reader, s->line, "a comment starts with # or //, and not with %%");
    if (c == '}' || c == ')' || c == ']')
        return TC_REFUSE(s->reader, s->line,
                         "unbalanced brackets: this '%c' matches nothing; expected %s", (char)c,
                         expected);
    if (c < ' ' || c > '~')
        return TC_REFUSE(s->reader, s->line, "unexpected character '%.*s' (U+%04X); expected %s",
                         c < ' ' ? 0 : (int)(end - s->at), s->at, c, expected);
    return TC_REFUSE(s->reader, s->line, "unexpected '%c'; expected %s", (char)c, expected);
}

static tc_status refuse_unclosed(const tc_scanner *s, place value, char closing)
{
    return TC_REFUSE(s->reader, value.line, "unbalanced brackets: '%s' is never closed; add a '%c'",
                     value.name, closing);
}

/* Returns the name with what follows it. */
static const char *read_suffix(tc_scanner *s, const char *name)
{
    tc_buffer suffix = {.arena = s->out.arena};
    tc_scanner_suffix(s, &suffix);
    if (suffix.length == 0)
        return name;
    tc_buffer_add(&s->out, TC_SUFFIX);
    for (int k = 0; k < suffix.length; k++) {
        char digits[3];
        tc_buffer_append(&s->out, digits,
                         (size_t)sprintf(digits, "%02x", (unsigned char)suffix.text[k]));
    }
    return tc_arena_printf(s->out.arena, "%s%s", name, suffix.text);
}

/* Reads the = after a name. */
static tc_status read_equals(tc_scanner *s, const char *name, int line)
{
    bool adjoins = !tc_is_space(tc_scanner_peek(s));
    char next = tc_scanner_skip(s);
    if (next == '\'' || (next == '/' && name[0] == 'd'))
        return TC_REFUSE(s->reader, line,
                         "name an equation by its state alone, equations = { %s = \"...\"; };, or "
                         "give an XPPAUT file the extension .ode",
                         name + (next == '/'));
    if (adjoins && next == '(')
        return TC_REFUSE(
            s->reader, line,
            "'%.100s' takes no argument here; write %.100s = \"...\";. A function belongs in "
            "'definitions', and a value at t = 0 in 'history'",
            name, name);
    if (adjoins && next && strchr("-*.?", next) && s->line == line)
        return TC_REFUSE(s->reader, line,
                         "after '%s': a name has only Latin or Greek letters, digits and _", name);
    if (next != '=' && next != ':')
        return TC_REFUSE(s->reader, line,
                         "'=' is missing after '%s'; a setting is written as name = value; and a "
                         "comment starts with #",
                         name);
    tc_scanner_advance(s);
    tc_buffer_add(&s->out, "=");
    return TC_OK;
}

/* Reads "name =". In a group the name may be a whole left side, which *left then holds. */
static tc_status read_name(tc_scanner *s, bool in_group, char name[TC_NAME_SIZE], const char **left)
{
    int line = s->line;
    if (!tc_is_letter(tc_scanner_peek(s)))
        return refuse_stray(s, "the name of a setting, which starts with a Latin or Greek letter");
    tc_scanner_name(s, name);
    size_t length = strlen(name);
    if (length > TC_MAX_NAME)
        return TC_REFUSE_SIZE(s->reader, line, "a name may have at most %d characters",
                              TC_MAX_NAME);
    if (tc_name_matches(name, length, "true", true) || tc_name_matches(name, length, "false", true))
        return TC_REFUSE(s->reader, line, "'%s' cannot be a name; choose another", name);
    tc_scanner_write(s, name);
    *left = in_group ? read_suffix(s, name) : name;
    return read_equals(s, *left, line);
}

/* The names that a group has had so far, each with its line. */
typedef struct roll {
    tc_arena arena;
    tc_names lines;
} roll;

/* libconfig refuses a repeated name without saying which. */
static tc_status note_name(const tc_reader *reader, roll *names, const char *name, int line)
{
    size_t length = strlen(name);
    int earlier = tc_names_find(&names->lines, name, length);
    if (earlier >= 0)
        return TC_REFUSE(
            reader, line, "'%s' is given twice, first on line %d; rename or remove one%s", name,
            earlier,
            tc_spells_greek(name) ? " (a Greek letter and its spelled name are one name)" : "");
    const char *copy = tc_arena_text(&names->arena, name, length);
    return names->arena.failed ? TC_NO_MEMORY
                               : tc_names_set(&names->lines, copy, line, &names->arena);
}

static tc_status read_setting(preparer *p, roll *names)
{
    tc_scanner *s = &p->scanner;
    char name[TC_NAME_SIZE];
    place value = {name, s->line, false};
    if (++p->settings > TC_MAX_SETTINGS)
        return TC_REFUSE_SIZE(s->reader, s->line, "a model may have at most %d settings",
                              TC_MAX_SETTINGS);
    tc_status status = read_name(s, p->depth > 0, name, &value.name);
    if (status == TC_OK)
        status = note_name(s->reader, names, value.name, value.line);
    if (status == TC_OK && p->depth == 0)
        p->in_linear = strcmp(name, "linear") == 0;
    if (status == TC_OK)
        status = read_value(p, value);
    tc_buffer_add(&s->out, ";");
    while (status == TC_OK && (tc_scanner_skip(s) == ';' || tc_scanner_peek(s) == ','))
        tc_scanner_advance(s);
    return status;
}

/* Reads settings up to and with `closing`, which is NUL for the file itself. */
static tc_status read_settings(preparer *p, place group, char closing)
{
    tc_scanner *s = &p->scanner;
    roll names = {0};
    tc_status status = TC_OK;
    for (int count = 0; status == TC_OK && tc_scanner_skip(s) != closing; count++) {
        if (p->depth == 1 && count > 0 && count % PART_OF_GROUP == 0)
            tc_buffer_add(&s->out,
                          tc_arena_printf(s->out.arena, "};" TC_CONTINUED "%d={", p->settings));
        if (!*s->at)
            status = refuse_unclosed(s, group, closing);
        else if (p->depth != 1 && count == LARGEST_GROUP)
            status = TC_REFUSE_SIZE(s->reader, s->line,
                                    "at most %d settings may stand together here", LARGEST_GROUP);
        else
            status = read_setting(p, &names);
    }
    tc_arena_release(&names.arena);
    tc_scanner_advance(s);
    return status;
}

static tc_status read_list(preparer *p, place list, char closing)
{
    tc_scanner *s = &p->scanner;
    for (int count = 0; tc_scanner_skip(s) != closing; count++) {
        if (!*s->at)
            return refuse_unclosed(s, list, closing);
        if (count == LONGEST_LIST)
            return TC_REFUSE_SIZE(s->reader, s->line, "a list may have at most %d entries",
                                  LONGEST_LIST);
        tc_buffer_add(&s->out, count ? "," : "");
        tc_status status = read_value(p, (place){list.name, s->line, true});
        if (status != TC_OK)
            return status;
        char next = tc_scanner_skip(s);
        if (next == ',')
            tc_scanner_advance(s);
        else if (next && next != closing)
            return refuse_stray(s, tc_arena_printf(s->out.arena,
                                                   "',' or the '%c' that ends a list in '%s'",
                                                   closing, list.name));
    }
    tc_scanner_advance(s);
    return TC_OK;
}

static bool is_prose(const preparer *p, const char *name)
{
    if (p->depth == 0)
        return strcmp(name, "name") == 0 || strcmp(name, "source") == 0;
    return p->depth == 2 && strcmp(name, "where") == 0;
}

static tc_status read_value(preparer *p, place value)
{
    tc_scanner *s = &p->scanner;
    char opening = tc_scanner_skip(s);
    if (++p->values > MOST_VALUES)
        return TC_REFUSE_SIZE(s->reader, s->line, "a model may have at most %d values",
                              MOST_VALUES);
    /* Where no list may stand, as in K = (1 + 2)/3, a round bracket starts an expression. */
    bool is_expression = opening == '(' && p->depth == 1 && !value.in_list && !p->in_linear;
    if (!opening || !strchr("{([", opening) || is_expression)
        return tc_scanner_scalar(s, value.name, value.in_list, is_prose(p, value.name));
    if (p->depth == DEEPEST)
        return TC_REFUSE_SIZE(s->reader, s->line, "groups and lists may nest at most %d deep",
                              DEEPEST);
    tc_scanner_write(s, opening == '{' ? "{" : "(");
    tc_scanner_advance(s);
    p->depth++;
    tc_status status = opening == '{' ? read_settings(p, value, '}')
                                      : read_list(p, value, opening == '(' ? ')' : ']');
    p->depth--;
    tc_buffer_add(&s->out, opening == '{' ? "}" : ")");
    return status;
}

tc_status tc_config_prepare(const tc_reader *reader, const char **prepared)
{
    preparer p = {.scanner = {reader, reader->source->text, 1, 1, {.arena = reader->scratch}}};
    tc_status status = read_settings(&p, (place){"", 1, false}, '\0');
    *prepared = tc_buffer_text(&p.scanner.out);
    return reader->scratch->failed ? TC_NO_MEMORY : status;
}
