/* The reader of XPPAUT's .ode format. */
#include "model/expression/functions.h"
#include "model/names.h"
#include "model/read/left_side.h"
#include "model/read/ode/lines.h"
#include "model/read/ode/options.h"
#include "model/read/ode/starts.h"

typedef struct ode_reader {
    tc_reader base;
    const char *statement;
    int line;
    int settings;
    tc_ode_starts starts;
} ode_reader;

static int line_at(const ode_reader *r, const char *place)
{
    return r->line + tc_count_lines(r->statement, place);
}

static const char *copy_name(const ode_reader *r, const char *text)
{
    return tc_arena_text(r->base.arena, text, tc_name_length(text));
}

static tc_status count_setting(ode_reader *r, int line)
{
    if (++r->settings <= TC_MAX_SETTINGS)
        return TC_OK;
    return TC_REFUSE_SIZE(&r->base, line, "a model may have at most %d settings", TC_MAX_SETTINGS);
}

/* ---- Statements that start with a keyword ---- */

typedef enum action { PARAMETERS, INITIAL, IGNORE, REFUSE } action;

static const char ANOTHER_MODEL[] =
    "without this line it is another model, whose stability may differ";

/* XPPAUT knows a keyword by its first letter or two. */
static const struct keyword {
    const char *start;
    action action;
    const char *what, *advice; /* of a refusal */
} keywords[] = {
    {"p", PARAMETERS, NULL, NULL},
    {"n", PARAMETERS, NULL, NULL}, /* number */
    {"i", INITIAL, NULL, NULL},
    {"au", IGNORE, NULL, NULL}, /* aux, only, set and bdry leave the equations as they are */
    {"on", IGNORE, NULL, NULL},
    {"se", IGNORE, NULL, NULL},
    {"b", IGNORE, NULL, NULL},
    {"w", REFUSE, "noise (wiener) is", ANOTHER_MODEL},
    {"ma", REFUSE, "Markov processes (markov) are", ANOTHER_MODEL},
    {"g", REFUSE, "events (global) are", ANOTHER_MODEL},
    {"ta", REFUSE, "tables (table) are", "write a formula in its place"},
    {"sp", REFUSE, "network functions (special) are", "write the terms out"},
    {"so", REFUSE, "algebraic equations (solve) are", "solve this one, and write name=formula"},
    {"vo", REFUSE, "integral equations (volterra) are",
     "for a gamma kernel of whole-number shape, add a chain of states"},
    {"ex", REFUSE, "compiled libraries (export) are", "write their formulas here"},
    {"op", REFUSE, "files of options (options) are",
     "remove this line, and write any option that matters on an @ line"},
};

static const char *skip_separators(const char *text)
{
    return text + strspn(text, " \t\n,;");
}

/* name=number, with commas or spaces between. A name alone is 0. */
static tc_status read_values(ode_reader *r, const char *text, action kind)
{
    tc_status status = TC_OK;
    int line = r->line;
    for (const char *counted = r->statement; status == TC_OK && *(text = skip_separators(text));) {
        line += tc_count_lines(counted, text);
        counted = text;
        tc_setting setting = {copy_name(r, text), "0", line};
        if (!*setting.name)
            return TC_REFUSE(&r->base, line, "expected name=number at '%.*s'; %s",
                             tc_excerpt_length(text, text + strcspn(text, "\n")), text,
                             tc_is_digit(*text) && text[-1] == ','
                                 ? "write one number, with a decimal point and not a comma"
                                 : "write a=1, b=2, and start a comment with #");
        text += tc_name_length(text);
        if (tc_accept(&text, "=")) {
            const char *value = tc_skip_spaces(text);
            text = value + strcspn(value, " \t\n,;");
            setting.text = tc_arena_text(r->base.arena, value, (size_t)(text - value));
            if (!tc_is_number(value, text))
                return TC_REFUSE(
                    &r->base, line,
                    "in '%.100s': '%.*s' is not a number, and XPPAUT would read only its "
                    "start; write a decimal, or the formula on a line %s%.100s%s=...%s",
                    setting.name, tc_excerpt_length(value, text), value, kind == INITIAL ? "" : "!",
                    setting.name, kind == INITIAL ? "(0)" : "",
                    kind == INITIAL ? ", which sets the history too" : "");
        }
        status = count_setting(r, line);
        if (status == TC_OK)
            status = kind == INITIAL
                         ? tc_ode_set_start(&r->base, &r->starts, setting, false)
                         : tc_settings_add(&r->base.source->parameters, setting, r->base.arena);
    }
    return status;
}

static tc_status refuse_statement(const ode_reader *r)
{
    if (strchr("+-*/^(", *r->statement))
        return TC_REFUSE(
            &r->base, r->line,
            "cannot read this line; if it goes on from the one before, end that one with \\");
    return TC_REFUSE(
        &r->base, r->line,
        "cannot read this line; write x'=..., name=..., f(x)=..., x(0)=..., or start it "
        "with par, number, init, aux, @ or #");
}

static tc_status read_command(ode_reader *r, const char *rest)
{
    for (size_t k = 0; k < sizeof keywords / sizeof *keywords; k++) {
        const struct keyword *keyword = &keywords[k];
        if (!tc_name_matches(r->statement, strlen(keyword->start), keyword->start, true))
            continue;
        if (keyword->action == REFUSE)
            return TC_REFUSE(&r->base, r->line, "%s not supported; %s", keyword->what,
                             keyword->advice);
        return keyword->action == IGNORE ? TC_OK : read_values(r, rest, keyword->action);
    }
    return refuse_statement(r);
}

/* ---- Statements that give a formula ---- */

static tc_status read_formula(ode_reader *r, const char *name, const char *text,
                              tc_setting *setting)
{
    const char *end = strchr(text, '\0');
    while (end > text && (tc_is_space(end[-1]) || end[-1] == ';'))
        end--;
    *setting = tc_setting_trimmed(copy_name(r, name), text, end, line_at(r, text), r->base.arena);
    for (const char *c = text; *c; c += tc_token_length(c))
        if (tc_name_matches(c, tc_name_length(c), "int", true) && (c[3] == '{' || c[3] == '['))
            return TC_REFUSE(&r->base, line_at(r, c), "'int': %s", tc_function_refusal("int"));
    return count_setting(r, r->line);
}

static tc_status add_formula(ode_reader *r, const char *name, const char *text,
                             tc_settings *settings)
{
    tc_setting setting;
    tc_status status = read_formula(r, name, text, &setting);
    return status == TC_OK ? tc_settings_add(settings, setting, r->base.arena) : status;
}

static tc_status add_definition(ode_reader *r, const char *name, const char *text)
{
    tc_source *source = r->base.source;
    tc_status status = add_formula(r, name, text, &source->definitions);
    if (status != TC_OK || *r->statement != '!')
        return status;
    return tc_settings_add(&source->derived,
                           source->definitions.items[source->definitions.count - 1], r->base.arena);
}

/* Reads "u, v)=formula". */
static tc_status read_function(ode_reader *r, const char *text)
{
    const char *body = text + strcspn(text, ")");
    if (!tc_accept(&body, ")="))
        return refuse_statement(r);
    tc_setting function;
    tc_status status = read_formula(r, r->statement, body, &function);
    return status == TC_OK ? tc_reader_add_function(&r->base, function, text) : status;
}

/* The name of the state if the text starts x'= or dx/dt=, with *rest after that; or NULL. */
static const char *equation_state(const char *text, const char **rest)
{
    size_t length = tc_name_length(text);
    *rest = text + length;
    if (length > 0 && tc_accept(rest, "'="))
        return text;
    return length > 1 && tc_lower(*text) == 'd' && tc_accept(rest, "/dt=") ? text + 1 : NULL;
}

static tc_status read_statement(void *user, const char *text, int line)
{
    ode_reader *r = user;
    tc_source *source = r->base.source;
    r->statement = text;
    r->line = line;
    const char *rest = text;
    if (*text == '@')
        return tc_ode_read_options(&r->base, text, line);
    if (tc_accept(&rest, "0="))
        return TC_REFUSE(
            &r->base, line,
            "algebraic equations (0=) are not supported; solve this one, and write name=formula");
    const char *name = equation_state(text, &rest);
    if (name)
        return add_formula(r, name, rest, &source->equations);
    name = tc_skip_spaces(text + (*text == '!'));
    rest = name + tc_name_length(name);
    if (rest > name && tc_accept(&rest, "="))
        return add_definition(r, name, rest);
    if (rest == name || *text == '!')
        return refuse_statement(r);
    if (tc_accept(&rest, "(t+1)="))
        return TC_REFUSE(
            &r->base, line,
            "maps, x(t+1)=, are not supported; the model must be differential equations");
    if (tc_accept(&rest, "(0)=")) {
        tc_setting history;
        tc_status status = read_formula(r, name, rest, &history);
        return status == TC_OK ? tc_ode_set_start(&r->base, &r->starts, history, true) : status;
    }
    if (strchr(rest, '=') && tc_accept(&rest, "("))
        return read_function(r, rest);
    if (tc_accept(&rest, "''"))
        return TC_REFUSE(
            &r->base, line,
            "second derivatives are not supported; add a state v, and write x'=v and v'=...");
    return tc_is_space(*rest) && *tc_skip_spaces(rest) != '\'' ? read_command(r, rest)
                                                               : refuse_statement(r);
}

tc_status tc_ode_read(tc_source *source, tc_arena *arena, tc_error *error)
{
    tc_arena scratch = {0};
    ode_reader r = {.base = {source, arena, &scratch, error}};
    source->is_ode = true;
    tc_status status = tc_ode_statements(&r.base, read_statement, &r);
    if (status == TC_OK)
        status = tc_ode_write_starts(&r.base, &r.starts);
    if (scratch.failed || arena->failed)
        status = TC_NO_MEMORY;
    tc_arena_release(&scratch);
    return status;
}

bool tc_ode_recognize(const char *text)
{
    bool found = false;
    for (text = tc_skip_spaces(text); *text; text = tc_skip_spaces(text + strcspn(text, "\n"))) {
        const char *rest = text;
        if (tc_accept(&rest, "equations=") || tc_accept(&rest, "linear={"))
            return false;
        found |= equation_state(text, &rest) != NULL;
    }
    return found;
}
