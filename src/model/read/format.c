#include "model/read/format.h"

#include <strings.h>

#include "model/names.h"
#include "model/read/dde/derivatives.h"

/* What the lines of a text show of its format. */
typedef struct marks {
    bool config, xppaut; /* a line that only that format has */
    bool equation;       /* one as a paper prints it */
} marks;

static bool starts_with_word(const char *line, const char *const *words, size_t count,
                             bool any_case)
{
    for (size_t k = 0; k < count; k++)
        if (tc_name_matches(line, tc_name_length(line), words[k], any_case))
            return true;
    return false;
}

static bool is_config_line(const char *line)
{
    static const char *const groups[] = {"equations", "linear", "parameters"};
    const char *rest = line + tc_name_length(line);
    if (!tc_accept(&rest, "=") && !tc_accept(&rest, ":"))
        return false;
    if (tc_name_matches(line, tc_name_length(line), "characteristic", false))
        return tc_accept(&rest, "\"");
    return starts_with_word(line, groups, sizeof groups / sizeof *groups, false) &&
           (tc_accept(&rest, "{") || !*tc_skip_spaces(rest));
}

static bool is_xppaut_line(const char *line)
{
    static const char *const keywords[] = {"p", "par",  "param", "params", "parameter", "number",
                                           "i", "init", "aux",   "wiener", "global",    "table"};
    const char *rest = tc_skip_spaces(line + tc_name_length(line));
    if (starts_with_word(line, keywords, sizeof keywords / sizeof *keywords, true))
        if (tc_is_letter(*rest))
            return true;
    return *line == '@' || *line == '!' || tc_mentions(line, "delay(") ||
           (tc_name_matches(line, tc_name_length(line), "done", true) && !*rest);
}

static bool is_equation(const char *line)
{
    const char *equals = strchr(line, '=');
    return tc_name_matches(line, tc_name_length(line), "characteristic", false) ||
           strncmp(line, "D^", 2) == 0 || (equals && memchr(line, '\'', (size_t)(equals - line))) ||
           (equals && tc_mentions(line, "lambda") && strpbrk(line, "(^"));
}

static marks find_marks(const char *text, tc_arena *arena)
{
    marks found = {0};
    for (; *(text = tc_skip_spaces(text)); text += strcspn(text, "\n")) {
        if (*text == '#' || strncmp(text, "//", 2) == 0)
            continue;
        const char *line = tc_arena_text(arena, text, strcspn(text, "#\n"));
        if (is_config_line(line))
            return (marks){.config = true}; /* no other mark can outweigh this one */
        line = tc_arena_text(arena, text, strcspn(text, "#%\"\n"));
        found.xppaut |= is_xppaut_line(line);
        line = tc_plain_text(tc_dde_dots_to_primes(line, arena), arena);
        found.equation |= is_equation(tc_dde_quotients_to_primes(line, arena));
    }
    return found;
}

/* Text that is both plain equations and an XPPAUT file keeps XPPAUT's meaning. It has no 'par'
 * line, so its numbers serve as the parameters. */
static tc_status read_plain_ode(tc_source *source, tc_arena *arena, tc_error *error)
{
    tc_status status = tc_ode_read(source, arena, error);
    tc_settings *definitions = &source->definitions;
    int kept = 0;
    for (int k = 0; status == TC_OK && k < definitions->count; k++) {
        tc_setting setting = definitions->items[k];
        if (tc_is_number(setting.text, strchr(setting.text, '\0')))
            status = tc_settings_add(&source->parameters, setting, arena);
        else
            definitions->items[kept++] = setting;
    }
    definitions->count = kept;
    if (status != TC_OK || source->parameters.count == 0)
        return status;
    source->has_delay_option = true; /* the file is not meant for XPPAUT, which would need one */
    tc_setting remark = {"format",
                         "this is read as an XPPAUT file, in which names ignore letter case and a "
                         "missing history is 0; for plain equations, end its name in .dde",
                         1};
    return tc_source_remark(source, remark, arena);
}

static bool has_extension(const tc_source *source, const char *extension)
{
    const char *own = strrchr(source->path, '.');
    return own && strcasecmp(own, extension) == 0;
}

int tc_formats_to_try(const tc_source *source, tc_format_reader readers[TC_MOST_FORMATS],
                      tc_arena *scratch)
{
    if (has_extension(source, ".ode")) {
        readers[0] = tc_ode_read;
        return 1;
    }
    if (*tc_skip_spaces(source->text) == '<') {
        readers[0] = tc_sbml_read;
        return 1;
    }
    marks found = find_marks(source->text, scratch);
    bool is_ode = !has_extension(source, ".cfg") && tc_ode_recognize(source->text);
    readers[0] = is_ode ? tc_ode_read : tc_config_read;
    readers[1] = tc_dde_read;
    if (found.config)
        return 1;
    if (has_extension(source, ".dde") && is_ode && !found.xppaut) {
        readers[0] = tc_dde_read;
        return 1;
    }
    if (has_extension(source, ".dde"))
        return 2;
    if (!found.equation || found.xppaut)
        return 1;
    readers[0] = is_ode ? read_plain_ode : tc_config_read;
    return 2;
}
