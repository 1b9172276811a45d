/* Each statement becomes a line of the model file. A differential equation that cannot be converted
 * is an error. Any other such statement, as t > 0, is left out and named. */
#include "model/read/latex/latex.h"

#include "base/encoding.h"
#include "model/read/latex/converter.h"

/* The first pass finds the states and the definitions, and each later one carries the knowledge of
 * which definitions vary at least one step further. */
enum { PASSES = 4 };
enum { MOST_NOTES = 40, MOST_SIDES = 20, MOST_TOKENS = 5000, MOST_IN_ALL = 30000 };

typedef struct output {
    const tc_reader *reader;
    tc_context *context; /* NULL before the last pass */
    tc_buffer lines, missing;
    int equations, doubts, notes;
} output;

static void comment(output *out, const char *heading, const tc_setting *remark, bool is_note)
{
    tc_buffer_add(&out->lines, tc_arena_printf(out->lines.arena, "# %s, line %d: %s %s.\n", heading,
                                               remark->line, remark->name, remark->text));
    if (is_note && out->notes++ < MOST_NOTES)
        tc_note(out->context, "%s:%d: %s %s", out->reader->source->path, remark->line, remark->name,
                remark->text);
}

static const tc_latex_token *next_equals(const tc_latex_token *token)
{
    while (token->kind != TC_LATEX_END && !tc_latex_is_sign(token, "="))
        token = tc_latex_after(token);
    return token;
}

/* The arguments of a function, after its bracket. */
static const char *read_formals(tc_latex_converter *c)
{
    tc_buffer list = {.arena = c->arena};
    do {
        if (!tc_latex_starts_symbol(c->at) || c->formals.count == TC_MAX_FORMALS)
            return NULL;
        const char *name = tc_latex_read_symbol(c, false).name;
        tc_settings_add(&c->formals, (tc_setting){name, "", 0}, c->arena);
        tc_buffer_add(&list, list.length > 0 ? ", " : "");
        tc_buffer_add(&list, name);
    } while (tc_latex_accept(c, ","));
    return tc_latex_accept(c, ")") ? tc_buffer_text(&list) : NULL;
}

/* A left side that names what it defines: a, b(t), f(u, v) or x(0). */
typedef struct definition {
    const char *name, *text;
    unsigned facts;
} definition;

static bool read_definition(tc_latex_converter *c, definition *d)
{
    if (!tc_latex_starts_symbol(c->at))
        return false;
    tc_latex_symbol symbol = tc_latex_read_symbol(c, false);
    int order = symbol.dots + symbol.primes;
    bool is_state = tc_latex_facts(c, symbol.name) & TC_LATEX_STATE;
    const char *arguments = "";
    if (tc_latex_accept(c, "(")) {
        bool is_start = tc_latex_accept(c, "0") && tc_latex_accept(c, ")");
        arguments = is_start ? "0" : read_formals(c);
    }
    if (!arguments || !tc_latex_is_sign(c->at, "=") || strcmp(symbol.name, "t") == 0)
        return false;
    bool is_timed = strcmp(arguments, "t") == 0;
    c->formals.count = is_timed ? 0 : c->formals.count;
    *d = (definition){symbol.name, symbol.name, is_timed ? TC_LATEX_VARIES : 0};
    if (*arguments && (is_state || !is_timed))
        d->text = tc_arena_printf(c->arena, "%s%.*s(%s)", d->name, order, "'''''''''", arguments);
    if (is_state)
        return *arguments == '0' || (is_timed && order == 0);
    d->facts |= c->formals.count > 0 ? TC_LATEX_CALLABLE : TC_LATEX_DEFINED;
    return order == 0 && *arguments != '0';
}

static const char *convert_right_side(tc_latex_converter *c)
{
    tc_latex_expect(c, "=");
    c->varies = false;
    const char *text = tc_latex_sum(c).text;
    if (tc_latex_is_sign(c->at, "="))
        tc_latex_fail(c, "an equation has a second =; put \\\\ between two equations, or keep one "
                         "right side");
    else if (tc_latex_is_sign(c->at, ")"))
        tc_latex_fail(c, "a bracket closes that was never opened; remove it, or open it");
    else if (c->at->kind != TC_LATEX_END)
        tc_latex_expect(c, "=");
    return text;
}

/* As in a = b = 1. Returns NULL if the statement is no definition. */
static const char *convert_definitions(tc_latex_converter *c)
{
    definition sides[MOST_SIDES];
    int count = 0;
    do {
        if (count == MOST_SIDES || !read_definition(c, &sides[count++]))
            return NULL;
    } while (next_equals(c->at + 1)->kind != TC_LATEX_END && tc_latex_accept(c, "="));
    const char *value = convert_right_side(c);
    tc_buffer lines = {.arena = c->arena};
    for (const definition *d = sides; d < sides + count; d++) {
        bool is_state = tc_latex_facts(c, d->name) & TC_LATEX_STATE;
        bool varies = c->varies && d->facts & TC_LATEX_DEFINED;
        tc_latex_learn(c, d->name, is_state ? 0 : d->facts | (varies ? TC_LATEX_VARIES : 0));
        tc_buffer_add(&lines, tc_arena_printf(c->arena, "%s = %s\n", d->text, value));
    }
    return tc_buffer_text(&lines);
}

static void restart(tc_latex_converter *c, const tc_latex_token *first)
{
    *c = (tc_latex_converter){c->arena, c->facts, .at = first};
}

static const char *convert_equation(tc_latex_converter *c)
{
    const tc_latex_token *first = c->at;
    const char *left = tc_latex_fractional(c);
    if (!left) {
        restart(c, first);
        c->on_left = true;
        left = tc_latex_sum(c).text;
        c->on_left = false;
    }
    if (!c->has_derivative)
        tc_latex_fail(c, "its left side is neither a derivative nor one name");
    bool is_primed = tc_latex_is(c->at - 1, "'");
    const char *right = convert_right_side(c);
    if (is_primed && tc_is_number(right, strchr(right, '\0'))) {
        tc_latex_remark(c, &c->doubts, first, "may be an equation, or the value of a parameter");
        right = tc_arena_printf(c->arena, "?%s", right);
    }
    return tc_arena_printf(c->arena, "%s = %s\n", left, right);
}

/* A dot or a derivative that the converter failed before reaching. */
static bool looks_differential(const tc_latex_token *first)
{
    const tc_latex_token *equals = next_equals(first);
    for (const tc_latex_token *token = first; token < equals; token++)
        if (tc_latex_is_among(token->text, "\\dot \\ddot") ||
            (tc_latex_is(token, "d") && tc_latex_is(&token[1], "t")))
            return true;
    return false;
}

static void add_missing(tc_latex_converter *c, output *out)
{
    for (int k = 0; k < c->used.count; k++) {
        const char *name = c->used.items[k].name;
        if (tc_latex_facts(c, name) & (TC_LATEX_DEFINED | TC_LATEX_CALLABLE | TC_LATEX_LISTED))
            continue;
        tc_latex_learn(c, name, TC_LATEX_LISTED);
        tc_buffer_add(&out->missing, tc_arena_printf(c->arena, "%s = ?\n", name));
    }
}

/* A symbol by itself, as the prose round the equations has them, says nothing. */
static void leave_out(tc_latex_converter *c, output *out, const tc_latex_token *first,
                      const tc_latex_token *end, const char *reason)
{
    bool has_equals = next_equals(first) < end;
    bool says_something = false;
    for (const tc_latex_token *token = first; token < end; token = tc_latex_after(token))
        says_something |= tc_latex_is_sign(token, "+ - " TC_LATEX_RELATIONS);
    const char *text =
        tc_arena_printf(c->arena, "is left out: %s", has_equals ? reason : "it is no equation");
    if (says_something)
        comment(out, "Check",
                &(tc_setting){tc_latex_excerpt(c->arena, first, end), text, first->line}, true);
}

static tc_status convert_statement(tc_latex_converter *c, output *out, const tc_latex_token *first,
                                   const tc_latex_token *end)
{
    if (end - first > MOST_TOKENS)
        return TC_REFUSE_SIZE(out->reader, first->line, "a statement may have at most %d symbols",
                              MOST_TOKENS);
    bool has_equals = next_equals(first) < end;
    restart(c, first);
    const char *lines = has_equals ? convert_definitions(c) : NULL;
    bool is_equation = has_equals && !lines;
    if (is_equation) {
        restart(c, first);
        lines = convert_equation(c);
    }
    if (!out->context)
        return TC_OK;
    if (c->error && is_equation && (c->has_derivative || looks_differential(first)))
        return TC_REFUSE(out->reader, c->error_line, "%s", c->error);
    if (c->error || !lines) {
        leave_out(c, out, first, end, c->error);
        return TC_OK;
    }
    for (int k = 0; k < c->readings.count; k++)
        comment(out, "Check", &c->readings.items[k], false);
    for (int k = 0; k < c->doubts.count; k++)
        comment(out, "Ambiguous", &c->doubts.items[k], true);
    tc_buffer_add(&out->lines, lines);
    add_missing(c, out);
    out->equations += is_equation;
    out->doubts += c->doubts.count;
    return TC_OK;
}

static tc_status convert_all(const tc_latex_tokens *statements, output *out, tc_context *context)
{
    tc_latex_converter c = {.arena = out->reader->scratch};
    const tc_latex_token *items = statements->items;
    tc_status status = tc_arena_status(c.arena);
    for (int pass = 1; pass <= PASSES; pass++) {
        out->context = pass == PASSES ? context : NULL;
        for (int first = 0, k = 0; status == TC_OK && k < statements->count; k++)
            if (items[k].kind == TC_LATEX_END) {
                status = convert_statement(&c, out, &items[first], &items[k]);
                first = k + 1;
            }
    }
    return status;
}

static tc_status convert(const tc_reader *reader, const char **model, tc_context *context)
{
    tc_latex_tokens tokens = {0};
    tc_latex_tokens statements = {0};
    output out = {reader, .lines = {.arena = reader->scratch},
                  .missing = {.arena = reader->scratch}};
    TC_TRY(tc_latex_tokenize(reader, &tokens));
    if (tokens.count > MOST_IN_ALL)
        return TC_REFUSE_SIZE(reader, tokens.items[MOST_IN_ALL].line,
                              "the mathematics may have at most %d symbols; keep only the model's "
                              "equations",
                              MOST_IN_ALL);
    tc_latex_split(&tokens, &statements, reader->scratch);
    TC_TRY(convert_all(&statements, &out, context));
    if (out.equations == 0)
        return TC_FAIL(reader->error, TC_BAD_INPUT,
                       "%s: no differential equation was found; write one as \\dot{x} = ..., "
                       "x'(t) = ... or \\frac{dx}{dt} = ...",
                       reader->source->path);
    if (out.notes > MOST_NOTES)
        tc_note(context, "the model's comments name %d more places", out.notes - MOST_NOTES);
    if (out.doubts > 0 || out.missing.length > 0)
        tc_note(context, "the model does not load until each ? in it is replaced");
    *model = tc_arena_printf(context->arena,
                             "# Converted from LaTeX. Compare it with the original.\n\n%s%s%s",
                             tc_buffer_text(&out.lines),
                             out.missing.length > 0 ? "\n# Give each of these its value.\n" : "",
                             tc_buffer_text(&out.missing));
    return TC_OK;
}

tc_status tc_latex_convert(const char *path, const char *bytes, size_t size, const char **model,
                           tc_context *context)
{
    if (size > (size_t)TC_LATEX_MAX_KIB << 10)
        return TC_FAIL(context->error, TC_TOO_LARGE,
                       "%s: LaTeX may have at most %d KiB; keep only the model's equations", path,
                       TC_LATEX_MAX_KIB);
    tc_arena scratch = {0};
    tc_decoded decoded = {0};
    tc_status status = tc_decode(path, bytes, size, &decoded, &scratch, context->error);
    tc_source source = {.path = path, .text = decoded.text};
    if (status == TC_OK)
        status = convert(&(tc_reader){&source, &scratch, &scratch, context->error}, model, context);
    if (scratch.failed || context->arena->failed)
        status = TC_NO_MEMORY;
    tc_arena_release(&scratch);
    return status;
}
