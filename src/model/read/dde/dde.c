/* The reader of .dde files: equations as a paper prints them, a statement a line. */
#include "model/names.h"
#include "model/read/dde/constraints.h"
#include "model/read/dde/derivatives.h"
#include "model/read/dde/lines.h"
#include "model/read/kinds.h"
#include "model/read/notation.h"

typedef struct dde_reader {
    tc_reader base;
    tc_settings constraints;
    tc_settings zeros; /* the statements 0 = ..., which name no state */
    tc_names states;
    int statements;
} dde_reader;

static const char *copy(const dde_reader *r, const char *text, const char *end)
{
    return tc_setting_trimmed("", text, end, 0, r->base.arena).text;
}

static tc_status add(const dde_reader *r, tc_settings *settings, tc_setting setting)
{
    if (!settings->line)
        settings->line = setting.line;
    return tc_settings_add(settings, setting, r->base.arena);
}

static tc_status refuse_statement(const dde_reader *r, int line)
{
    return TC_REFUSE(&r->base, line,
                     "cannot read this line; write dx/dt = ..., name = ..., f(u) = ... or "
                     "x(0) = ..., or start it with scan, equilibrium or #. A line goes on from the "
                     "one before if it starts with an operator");
}

/* ---- Statements without a keyword: the name of each is its left side ---- */

static tc_status add_equation(dde_reader *r, tc_setting equation)
{
    tc_left_side side = tc_left_side_read(equation.name);
    tc_arena *scratch = r->base.scratch;
    if (tc_names_set(&r->states, tc_arena_text(scratch, side.name, side.length), 0, scratch))
        return TC_NO_MEMORY;
    return add(r, &r->base.source->equations, equation);
}

/* D^q x = ..., where the order is a name, a number, or an expression in brackets. */
static tc_status add_caputo(dde_reader *r, tc_setting equation, const char *order)
{
    order = tc_skip_spaces(order);
    bool in_brackets = *order == '(' || *order == '{';
    const char *end = in_brackets ? tc_find_outside_brackets(++order, ")}")
                                  : order + tc_name_length(order) + tc_number_length(order);
    if (!in_brackets && *end == '[')
        end += strcspn(end, "]") + (strchr(end, ']') != NULL);
    equation.name = tc_skip_spaces(end + (in_brackets && *end));
    tc_left_side side = tc_left_side_read(equation.name);
    if (end == order || side.length == 0 || *side.end || side.primes > 0)
        return TC_REFUSE(&r->base, equation.line,
                         "write a Caputo derivative as D^q x = ..., with a space before the state");
    tc_status status = add(r, &r->base.source->orders,
                           (tc_setting){equation.name, copy(r, order, end), equation.line});
    return status == TC_OK ? add_equation(r, equation) : status;
}

/* The group that the mark after a name stands for: the * of an equilibrium, or the ": 0" of a
 * constraint. NULL for any other text. */
static tc_settings *marked_group(dde_reader *r, const char *mark)
{
    tc_settings *group = NULL;
    if (tc_accept(&mark, "*") || tc_accept(&mark, "^*"))
        group = &r->base.source->equilibrium;
    else if (tc_accept(&mark, ":0"))
        group = &r->constraints;
    return *mark ? NULL : group;
}

static tc_status set_characteristic(const dde_reader *r, const char *left, const char *right,
                                    int line)
{
    tc_setting *function = &r->base.source->characteristic;
    if (function->text)
        return TC_REFUSE(&r->base, line,
                         "a model has one characteristic equation, and the first is on line %d",
                         function->line);
    if (strcmp(right, "0") != 0)
        left = tc_arena_printf(r->base.arena, "%s - (%s)", left, right);
    *function = (tc_setting){"characteristic", left, line};
    return TC_OK;
}

/* Whether it is lambda = f(lambda), or P(lambda) = 0 for a function P that is defined elsewhere. */
static bool is_solved_for_lambda(tc_setting statement, const tc_left_side *side)
{
    if (strcmp(statement.name, "lambda") == 0)
        return tc_mentions(statement.text, "lambda");
    return tc_left_side_is_at(side, "lambda") && strcmp(statement.text, "0") == 0;
}

/* A statement with an expression on its left, and no derivative there. */
static tc_status add_algebraic(dde_reader *r, tc_setting statement)
{
    if (strcmp(statement.name, "0") == 0)
        return add(r, &r->zeros, statement);
    if (strcmp(statement.text, "0") == 0)
        return add(r, &r->zeros, (tc_setting){"0", statement.name, statement.line});
    if (tc_mentions(statement.name, "lambda"))
        return set_characteristic(r, statement.name, statement.text, statement.line);
    return refuse_statement(r, statement.line);
}

static tc_status add_statement(dde_reader *r, tc_setting statement)
{
    tc_source *source = r->base.source;
    const char *left = statement.name;
    tc_left_side side = tc_left_side_read(left);
    bool is_whole = side.length > 0 && !*side.end;
    if (left[0] == 'D' && left[1] == '^')
        return add_caputo(r, statement, left + 2);
    if (strncmp(left, "D_t^", 4) == 0)
        return add_caputo(r, statement, left + 4);
    if (strncmp(left, "d/dt", 4) == 0)
        return TC_REFUSE(
            &r->base, statement.line,
            "multiply this derivative out, as in x'(t) - p*x'(t-tau) = ...; or give the "
            "bracket a name y, with dy/dt = ... and the constraint 0 = x - p*x(t-tau) - y");
    if (strcmp(left, "dt") == 0)
        return TC_REFUSE(&r->base, statement.line,
                         "dt is part of a derivative, as in dx/dt; choose another name");
    if (is_whole && is_solved_for_lambda(statement, &side))
        return set_characteristic(r, left, statement.text, statement.line);
    if (is_whole && tc_left_side_is_at(&side, "0"))
        return add(r, &source->history, statement);
    if (is_whole && side.primes == 0)
        return add(r, &source->definitions, statement);
    tc_settings *group = marked_group(r, side.end);
    if (group) {
        statement.name = copy(r, side.name, side.end);
        return add(r, group, statement);
    }
    if (!strchr(left, '\''))
        return add_algebraic(r, statement);
    tc_status status = tc_dde_solve(&r->base, &statement);
    return status == TC_OK ? add_equation(r, statement) : status;
}

/* x(t) = ... for a state is its history. But u[0](t) = ... defines the end of a network. */
static tc_status separate_histories(dde_reader *r)
{
    tc_settings *definitions = &r->base.source->definitions;
    tc_status status = TC_OK;
    int kept = 0;
    for (int k = 0; status == TC_OK && k < definitions->count; k++) {
        tc_setting statement = definitions->items[k];
        tc_left_side side = tc_left_side_read(statement.name);
        bool is_one_element = side.indices && !strstr(side.indices, "..");
        if (tc_left_side_is_at(&side, "t") && !is_one_element &&
            tc_names_find(&r->states, side.name, side.length) >= 0)
            status = add(r, &r->base.source->history, statement);
        else
            definitions->items[kept++] = statement;
    }
    definitions->count = kept;
    return status;
}

/* ---- Statements after a keyword ---- */

typedef enum keyword { EQUILIBRIUM, HISTORY, INITIAL, DOMAIN, SCAN, CHARACTERISTIC, NONE } keyword;

/* The keyword that starts the line, with *text after it. Each may also be a name: scan = 1. */
static keyword read_keyword(const char **text)
{
    static const char *const words[NONE] = {"equilibrium", "history", "initial",
                                            "domain",      "scan",    "characteristic"};
    size_t length = tc_name_length(*text);
    const char *rest = tc_skip_spaces(*text + length);
    for (keyword k = 0; k < NONE; k++) {
        if (!tc_name_matches(*text, length, words[k], false))
            continue;
        if (*rest == ':' || (k == CHARACTERISTIC && *rest == '='))
            rest++;
        else if (k != CHARACTERISTIC && !tc_is_letter(*rest))
            return NONE;
        *text = rest;
        return k;
    }
    return NONE;
}

/* tau = 0:10, as in the option, or tau = 0..10. */
static tc_status add_scan(const dde_reader *r, tc_setting statement)
{
    tc_settings *scan = &r->base.source->scan;
    const char *text = statement.text;
    const char *middle = strchr(text, ':') ? strchr(text, ':') : strstr(text, "..");
    if (scan->count > 0 || !middle || strstr(text, "..."))
        return TC_REFUSE(&r->base, statement.line,
                         "a model has one scan, which is written as scan tau = 0:10");
    const char *to = middle + (*middle == ':' ? 1 : 2);
    const tc_setting parts[] = {{"parameter", statement.name, statement.line},
                                {"from", copy(r, text, middle), statement.line},
                                {"to", copy(r, to, strchr(to, '\0')), statement.line}};
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < 3; k++)
        status = add(r, scan, parts[k]);
    return status;
}

static tc_status add_to_domain(const dde_reader *r, tc_setting statement)
{
    tc_settings *domain = &r->base.source->domain;
    if (domain->count == 2 || tc_settings_find(domain, statement.name))
        return TC_REFUSE(&r->base, statement.line,
                         "a model has one domain: domain length = pi, boundary = neumann");
    size_t length = strlen(statement.text);
    if (strcmp(statement.name, "boundary") == 0) {
        char *word = TC_NEW(r->base.arena, char, length + 1);
        for (size_t k = 0; word && k < length; k++)
            word[k] = tc_lower(statement.text[k]);
        statement.text = word ? word : "";
    }
    return add(r, domain, statement);
}

/* The function alone, or an equation with two sides. */
static tc_status add_characteristic(const dde_reader *r, tc_setting statement)
{
    const char *text = statement.text;
    const char *end = strchr(text, '\0');
    const char *equals = tc_find_equals(text, end);
    return set_characteristic(r, copy(r, text, equals ? equals : end),
                              equals ? copy(r, equals + 1, end) : "0", statement.line);
}

/* ---- Lines ---- */

/* Splits the text at its one =, which the name of an index, as in u[i = 1..N], is not. */
static tc_status split_sides(const dde_reader *r, tc_setting *statement)
{
    const char *text = statement->text;
    const char *end = strchr(text, '\0');
    const char *equals = tc_find_outside_brackets(text, "=");
    int line = statement->line;
    if (tc_find_outside_brackets(text, "<>") < equals)
        return TC_REFUSE(&r->base, line,
                         "an inequality is no statement; leave it out, since an equation holds for "
                         "t > 0 and a history for t <= 0. For cases, write if(t < 1, a, b)");
    if (!*equals || equals == text)
        return refuse_statement(r, line);
    if (*tc_find_outside_brackets(equals + 1, "="))
        return TC_REFUSE(&r->base, line,
                         "a statement has one =; put a comma between two, as in a = 1, b = 2");
    const char *left = copy(r, text, equals);
    *statement = tc_setting_trimmed(left, equals + 1, end, line + tc_count_lines(text, equals),
                                    r->base.arena);
    if (!*statement->text)
        return TC_REFUSE(&r->base, line,
                         "a value is missing after the =; write a number or an "
                         "expression");
    return TC_OK;
}

/* Moves past the first of the three parts of Delta(lambda) = ... = 0. */
static bool skip_name_of_characteristic(const char **text)
{
    tc_left_side side = tc_left_side_read(*text);
    const char *rest = side.end;
    if (!tc_left_side_is_at(&side, "lambda") || !tc_accept(&rest, "=") ||
        !*tc_find_outside_brackets(rest, "="))
        return false;
    *text = rest;
    return true;
}

static tc_status read_statement(dde_reader *r, keyword key, tc_setting statement)
{
    tc_source *source = r->base.source;
    tc_settings *groups[] = {&source->equilibrium, &source->history, &source->initial};
    if (++r->statements > TC_MAX_SETTINGS)
        return TC_REFUSE_SIZE(&r->base, statement.line, "a model may have at most %d settings",
                              TC_MAX_SETTINGS);
    if (key == NONE && skip_name_of_characteristic(&statement.text))
        key = CHARACTERISTIC;
    if (key == CHARACTERISTIC)
        return add_characteristic(r, statement);
    tc_status status = split_sides(r, &statement);
    if (status != TC_OK)
        return status;
    if (key == NONE)
        return add_statement(r, statement);
    if (key == SCAN)
        return add_scan(r, statement);
    return key == DOMAIN ? add_to_domain(r, statement) : add(r, groups[key], statement);
}

/* An equation that ends a sentence has a full stop after it. */
static const char *before_full_stop(const char *text, const char *end)
{
    return *end == '\0' && end - text > 1 && end[-1] == '.' && end[-2] != '.' ? end - 1 : end;
}

/* A keyword holds up to a semicolon, and commas part the statements. */
static tc_status read_line(dde_reader *r, const char *text, int line)
{
    tc_status status = TC_OK;
    keyword key = NONE;
    while (status == TC_OK && *text) {
        const char *start = tc_skip_spaces(text);
        keyword own = read_keyword(&start);
        key = own == NONE ? key : own;
        const char *end = tc_find_outside_brackets(start, ",;");
        tc_setting statement =
            tc_setting_trimmed("", start, before_full_stop(start, end),
                               line + tc_count_lines(text, start), r->base.scratch);
        if (*end == ',' && end > start && tc_is_digit(end[-1]) && tc_is_digit(end[1]))
            return TC_REFUSE(&r->base, statement.line,
                             "a number has a comma; write a decimal point, as in 1.5, and no "
                             "separator of thousands");
        if (*statement.text || own != NONE)
            status = read_statement(r, key, statement);
        key = *end == ';' || key >= SCAN ? NONE : key;
        line += tc_count_lines(text, end);
        text = end + (*end != '\0');
    }
    return status;
}

/* Where there is no differential equation, 0 = ... is the characteristic equation. Otherwise it is
 * a constraint, with a name that serves until its state is known. */
static tc_status sort_zeros(dde_reader *r)
{
    tc_status status = TC_OK;
    int count = r->zeros.count;
    for (int k = 0; status == TC_OK && k < count; k++) {
        tc_setting zero = r->zeros.items[k];
        zero.name = tc_arena_printf(r->base.scratch, "_constraint%d", k + 1);
        if (r->base.source->equations.count > 0 || tc_mentions(zero.text, "t")) {
            status = add(r, &r->constraints, zero);
        } else if (tc_mentions(zero.text, "lambda") || tc_mentions(zero.text, "s")) {
            status = set_characteristic(r, zero.text, "0", zero.line);
            r->zeros.count--;
        } else {
            status = TC_REFUSE(&r->base, zero.line,
                               "this equation has no derivative and no lambda; write dx/dt = ..., "
                               "or call the unknown of a characteristic equation lambda");
        }
    }
    return status;
}

tc_status tc_dde_read(tc_source *source, tc_arena *arena, tc_error *error)
{
    tc_arena scratch = {0};
    dde_reader r = {.base = {source, arena, &scratch, error}};
    tc_settings lines = {0};
    source->is_dde = true;
    tc_status status = tc_dde_lines(&r.base, &lines);
    for (int k = 0; status == TC_OK && k < lines.count; k++)
        status = read_line(&r, lines.items[k].text, lines.items[k].line);
    if (status == TC_OK)
        status = separate_histories(&r);
    if (status == TC_OK)
        status = sort_zeros(&r);
    if (status == TC_OK)
        status = tc_notation_write_out(&r.base, &r.constraints);
    if (status == TC_OK)
        status = tc_notation_add_constraints(&r.base, &r.constraints);
    if (status == TC_OK)
        status = tc_dde_name_constraints(&r.base, r.zeros.count);
    if (status == TC_OK)
        status = tc_reader_check_kinds(&r.base);
    if (scratch.failed || arena->failed)
        status = TC_NO_MEMORY;
    tc_arena_release(&scratch);
    return status;
}
