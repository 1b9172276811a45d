#include "model/read/dde/constraints.h"

#include "model/expression/functions.h"
#include "model/names.h"

enum { MOST_SHOWN = 6 }; /* names in a message */

typedef struct search {
    const tc_reader *reader;
    tc_names known;
    tc_settings unknown;
} search;

/* Whether the name at `name` stands alone between commas in a text that has an integral, as the
 * variable of integration does. */
static bool is_bound(const char *text, const char *name, size_t length)
{
    for (const char *c = strstr(text, "integral"); c && (c = strchr(c, ',')) != NULL;) {
        c = tc_skip_spaces(c + 1);
        if (strncmp(c, name, length) == 0 && *tc_skip_spaces(c + length) == ',')
            return true;
    }
    return false;
}

/* A name before a bracket is a function, unless a time follows it. */
static bool is_built_in(const char *name, size_t length)
{
    const char *after = tc_skip_spaces(name + length);
    if (*after && strchr("([{", *after)) {
        after = tc_skip_spaces(after + 1);
        return !tc_name_matches(after, tc_name_length(after), "t", false) ||
               tc_function_find(name, length, false) >= 0 ||
               tc_function_corner(name, length, false) >= 0 ||
               tc_name_matches(name, length, "if", false);
    }
    return tc_name_matches(name, length, "t", false) ||
           tc_name_matches(name, length, "pi", false) ||
           (tc_name_matches(name, length, "e", false) &&
            (tc_accept(&after, "^") || tc_accept(&after, "**")));
}

static void find_unknown(search *s, const tc_setting *setting, const tc_settings *formals)
{
    tc_arena *scratch = s->reader->scratch;
    for (const char *c = setting->text; *c; c += tc_token_length(c)) {
        size_t length = tc_name_length(c);
        if (length == 0 || tc_names_find(&s->known, c, length) >= 0 ||
            tc_formal_index(formals, c, length) >= 0 || is_built_in(c, length))
            continue;
        const char *name = tc_arena_text(s->reader->arena, c, length);
        (void)tc_names_set(&s->known, name, 0, scratch);
        if (!is_bound(setting->text, c, length))
            (void)tc_settings_add(&s->unknown, (tc_setting){name, "", setting->line}, scratch);
    }
}

static tc_status refuse_count(const search *s, int line, int count)
{
    tc_buffer names = {.arena = s->reader->scratch};
    for (int k = 0; k < s->unknown.count && k < MOST_SHOWN; k++) {
        const char *name = s->unknown.items[k].name;
        tc_buffer_add(&names, k ? ", " : ": ");
        tc_buffer_append(&names, name, (size_t)tc_excerpt_length(name, strchr(name, '\0')));
    }
    return TC_REFUSE(s->reader, line,
                     "each constraint 0 = ... determines one name that has no equation and no "
                     "value, but the model has %d such constraint%s and %d such name%s%s. Give "
                     "each parameter a value, or name the state, as in E: 0 = ...",
                     count, count == 1 ? "" : "s", s->unknown.count,
                     s->unknown.count == 1 ? "" : "s", tc_buffer_text(&names));
}

tc_status tc_dde_name_constraints(const tc_reader *reader, int count)
{
    tc_source *source = reader->source;
    if (count == 0)
        return TC_OK;
    search s = {.reader = reader};
    tc_setting *unnamed = source->equations.items + source->equations.count - count;
    const tc_settings *groups[] = {&source->equations, &source->definitions, &source->functions,
                                   &source->parameters};
    for (size_t g = 0; g < sizeof groups / sizeof(tc_settings *); g++)
        for (int k = 0; k < groups[g]->count; k++)
            (void)tc_names_set(&s.known, groups[g]->items[k].name, 0, reader->scratch);
    for (int k = 0; k < count; k++)
        find_unknown(&s, &unnamed[k], NULL);
    for (size_t g = 0; groups[g] != &source->parameters; g++)
        for (int k = 0; k < groups[g]->count; k++)
            find_unknown(&s, &groups[g]->items[k],
                         groups[g] == &source->functions ? &source->formals[k] : NULL);
    if (reader->scratch->failed)
        return TC_NO_MEMORY;
    if (s.unknown.count != count)
        return refuse_count(&s, unnamed->line, count);
    if (tc_settings_find(&s.unknown, "lambda"))
        return TC_REFUSE(reader, unnamed->line,
                         "a model has equations or a characteristic equation, and not both; remove "
                         "one. If lambda is a state, write lambda: 0 = ...");
    for (int k = 0; k < count; k++)
        unnamed[k].name = s.unknown.items[k].name;
    return TC_OK;
}
