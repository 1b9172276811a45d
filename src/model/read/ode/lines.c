#include "model/read/ode/lines.h"

#include <math.h>

#include "model/read/index.h"

typedef struct walker {
    const tc_reader *reader;
    tc_ode_visitor visit;
    void *user;
    const char *at;
    int line;
    tc_buffer joined, expanded;
    size_t size; /* of all statements so far */
} walker;

/* Appends a line up to its comment. Returns whether it ends in a backslash, which is left out. */
static bool append_line(walker *w, bool *in_comment)
{
    const char *start = w->at;
    const char *end = start;
    while (*end && *end != '\n')
        end++;
    w->at = end + (*end == '\n');
    w->line++;
    while (end > start && tc_is_space(end[-1]))
        end--;
    bool continued = end > start && end[-1] == '\\';
    end -= continued;
    const char *comment = *in_comment ? start : memchr(start, '#', (size_t)(end - start));
    tc_buffer_append(&w->joined, start, (size_t)((comment ? comment : end) - start));
    *in_comment = comment != NULL;
    return continued && *w->at;
}

static bool is_in_word(char c)
{
    return tc_is_in_name(c) || c == '.';
}

/* The next statement, which may be empty. */
static tc_setting next_statement(walker *w)
{
    int line = w->line;
    bool in_comment = false;
    w->joined.length = 0;
    while (append_line(w, &in_comment)) {
        /* XPPAUT joins lines even in the middle of a name or a number. */
        int length = w->joined.length;
        if (length == 0 || !is_in_word(w->joined.text[length - 1]) || !is_in_word(*w->at))
            tc_buffer_add(&w->joined, "\n");
    }
    const char *text = tc_buffer_text(&w->joined);
    const char *start = tc_skip_spaces(text);
    return (tc_setting){"", start, line + tc_count_lines(text, start)};
}

/* The values that the index j takes, up or down. */
typedef struct array_range {
    tc_index_range ends;
    bool given;
} array_range;

/* Reads "first..last]", and moves past it. */
static bool read_range(const char **text, array_range *range)
{
    const char *c = *text;
    tc_index_range ends;
    if (!tc_index_read_range(&c, NULL, &ends) || *c != ']')
        return false;
    *text = c + 1;
    *range = (array_range){ends, true};
    return true;
}

static double value_of_j(void *j, const char *name, size_t length)
{
    return length == 1 && tc_lower(*name) == 'j' ? (double)*(long *)j : NAN;
}

/* Reads a formula and the "]" after it, and moves past them. It may use j unless that is NULL. */
static bool read_index(const char **text, const long *j, long *index)
{
    long value = j ? *j : 0;
    const tc_index_names names = {value_of_j, &value};
    return tc_index_read(text, j ? &names : NULL, index) && tc_accept(text, "]");
}

/* Whether XPPAUT takes the index for the arithmetic that it shows. It gathers the digits after j
 * into one number, so [j*2+1] is 21 j; and without j in front it reads the first number alone, so
 * [2*j] is 2. */
static bool is_portable(const char *text)
{
    if (*text != 'j')
        tc_accept(&text, "-");
    else if (!tc_accept(&text, "j+") && !tc_accept(&text, "j-") && !tc_accept(&text, "j*"))
        text++;
    text += strspn(text, " \t\n0123456789");
    return *text == ']';
}

static tc_status remark_on_index(const walker *w, int line)
{
    tc_setting remark = {
        "index",
        "this index is read as arithmetic here. XPPAUT does that only for the forms "
        "[3], [j], [j+1], [j-1] and [j*2], and silently takes another number",
        line};
    return tc_source_remark(w->reader->source, remark, w->reader->arena);
}

/* Writes each index as a number. A bracket that is not one stays, for the parser to name. */
static tc_status expand(walker *w, tc_setting statement, const long *j, bool has_own_range)
{
    w->expanded.length = 0;
    for (const char *c = statement.text; *c;) {
        const char *after = c + 1;
        long index = j ? *j : 0;
        array_range own;
        bool is_range = *c == '[' && has_own_range && read_range(&after, &own);
        if (!is_range && (*c != '[' || !read_index(&after, j, &index))) {
            tc_buffer_append(&w->expanded, c++, 1);
            continue;
        }
        if (index < 0 && c > statement.text && tc_is_in_name(c[-1]))
            return TC_REFUSE(
                w->reader, statement.line,
                "an array index is negative, %ld; write that end of the array on a line of its own",
                index);
        if (!is_range && !is_portable(c + 1) && remark_on_index(w, statement.line) != TC_OK)
            return TC_NO_MEMORY;
        char digits[24];
        tc_buffer_append(&w->expanded, digits, (size_t)sprintf(digits, "%ld", index));
        has_own_range &= !is_range;
        c = after;
    }
    tc_status status =
        tc_index_count_text(w->reader, statement.line, strlen(statement.text) + 1, &w->size);
    return status == TC_OK ? w->visit(w->user, tc_buffer_text(&w->expanded), statement.line)
                           : status;
}

static tc_status visit_all(walker *w, const tc_setting *statements, int count, array_range indices,
                           bool is_block)
{
    tc_status status = TC_OK;
    long step = indices.ends.first <= indices.ends.last ? 1 : -1;
    for (long j = indices.ends.first; count > 0 && status == TC_OK && j != indices.ends.last + step;
         j += step)
        for (int k = 0; status == TC_OK && k < count; k++)
            status =
                expand(w, statements[k], indices.given ? &j : NULL, indices.given && !is_block);
    return status;
}

static bool is_comment(const char *statement)
{
    return !*statement || *statement == '"' || *statement == '%';
}

/* The statements from %[first..last] to the next %. */
static tc_status visit_block(walker *w, array_range indices, int line)
{
    tc_arena *scratch = w->reader->scratch;
    tc_settings block = {0};
    while (*w->at && block.count <= TC_MAX_SETTINGS) {
        tc_setting statement = next_statement(w);
        if (*statement.text == '%')
            return visit_all(w, block.items, block.count, indices, true);
        if (is_comment(statement.text))
            continue;
        statement.text = tc_arena_printf(scratch, "%s", statement.text);
        if (tc_settings_add(&block, statement, scratch) != TC_OK)
            return TC_NO_MEMORY;
    }
    return TC_REFUSE(
        w->reader, line,
        "this block does not end within %d statements; end it with a line that holds %%",
        TC_MAX_SETTINGS);
}

/* "done", or the start of it, and not the name of a quantity such as d = 1. */
static bool is_done(const char *statement)
{
    size_t length = tc_name_length(statement);
    char next = *tc_skip_spaces(statement + length);
    for (size_t k = 0; k < length; k++)
        if (k >= strlen("done") || tc_lower(statement[k]) != "done"[k])
            return false;
    return length > 0 && (!next || (length == strlen("done") && !strchr("='([", next)));
}

/* XPPAUT reads "#include file", with one space or more and nothing before it. */
static bool is_include(const char *line)
{
    return strncmp(line, "#include", 8) == 0 && (line[8] == ' ' || line[8] == '\t');
}

tc_status tc_ode_statements(const tc_reader *reader, tc_ode_visitor visit, void *user)
{
    tc_arena *scratch = reader->scratch;
    walker w = {reader,
                visit,
                user,
                tc_plain_text(reader->source->text, scratch),
                1,
                {.arena = scratch},
                {.arena = scratch},
                0};
    tc_status status = TC_OK;
    while (status == TC_OK && *w.at) {
        if (is_include(w.at))
            return TC_REFUSE(reader, w.line,
                             "#include is not supported; paste that file's text here");
        tc_setting statement = next_statement(&w);
        if (is_done(statement.text))
            break;
        const char *bracket = strchr(statement.text, '[');
        const char *after = bracket ? bracket + 1 : "";
        array_range indices = {0};
        if (read_range(&after, &indices) && *statement.text == '%' &&
            bracket == tc_skip_spaces(statement.text + 1))
            status = visit_block(&w, indices, statement.line);
        else if (!is_comment(statement.text))
            status = visit_all(&w, &statement, 1, indices, false);
    }
    return status;
}
