/* Saying what is wrong with an expression, where, and what to write in its place. */
#include "base/encoding.h"
#include "model/expression/parser.h"

enum { SHOWN_EACH_SIDE = 45 };

static bool continues_character(char c)
{
    return ((unsigned char)c & 0xC0) == 0x80;
}

/* Appends the line round `place`, with a mark under it. */
static void show_place(const tc_parser *p, const char *place)
{
    const char *text = p->setting->text;
    const char *start = place;
    int indent = 0;
    while (start > text && start[-1] != '\n' && indent < SHOWN_EACH_SIDE)
        indent += !continues_character(*--start);
    const char *end = place;
    for (int k = 0; *end && *end != '\n' && k < SHOWN_EACH_SIDE; k++)
        tc_utf8_next(&end);
    tc_error_append(p->error, "\n    %s", start > text ? "..." : "");
    for (const char *c = start; c < end; c++)
        tc_error_append(p->error, "%c", (unsigned char)*c < ' ' ? ' ' : *c);
    tc_error_append(p->error, "%s\n    %*s^", *end ? "..." : "", indent + (start > text ? 3 : 0),
                    "");
}

TC_PRINTF(4, 0)
static void fail_with(tc_parser *p, tc_status status, const char *place, const char *format,
                      va_list values)
{
    if (p->status == TC_OK)
        p->status = p->graph->status; /* a full graph gives wrong nodes, and so false faults */
    if (p->status != TC_OK)
        return;
    p->status = status;
    tc_error_set(p->error, "%s", tc_arena_vprintf(p->graph->arena, format, values));
    if (p->scope->model && p->setting->line > 0)
        tc_error_prepend(p->error, "%s:%d: in '%s': ", p->scope->model->source.path,
                         p->setting->line + tc_count_lines(p->setting->text, place),
                         p->setting->name);
    show_place(p, place);
}

int tc_parser_fail(tc_parser *p, const char *place, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fail_with(p, TC_BAD_INPUT, place, format, values);
    va_end(values);
    return TC_ZERO;
}

int tc_parser_fail_limit(tc_parser *p, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fail_with(p, TC_TOO_LARGE, p->at, format, values);
    va_end(values);
    return TC_ZERO;
}

/* Calls, and definitions that hold t, are worked through at each use. A matrix is read twice. */
bool tc_parser_exceeds_work(tc_parser *p)
{
    if (p->scope->work <= (size_t)2 * TC_MAX_EXPANDED_MIB << 20)
        return false;
    tc_parser_fail_limit(p,
                         "written out in full, the equations are longer than the limit of %d MiB",
                         TC_MAX_EXPANDED_MIB);
    return true;
}

const char *tc_parser_excerpt(tc_parser *p, const char *start)
{
    const char *end = p->at;
    while (end > start && tc_is_space(end[-1]))
        end--;
    int length = tc_excerpt_length(start, end);
    return tc_arena_printf(p->graph->arena, "%.*s%s", length, start,
                           start + length < end ? "..." : "");
}

void tc_parser_check_xppaut_precedence(tc_parser *p, const char *start)
{
    int depth = 0;
    char last = ' ';
    p->scope->work += (size_t)(p->at - start);
    for (const char *c = start; c < p->at; c += tc_token_length(c)) {
        depth += (strchr("([{", *c) != NULL) - (strchr(")]}", *c) != NULL);
        if (depth == 0 && strchr("+-*/^", *c) && !strchr("<>=", last)) {
            tc_parser_fail(p, c,
                           "XPPAUT compares before it does arithmetic, so x-1>0 is x-(1>0) "
                           "there; put brackets round each side, as in (x-1)>0");
            return;
        }
        last = (char)(tc_is_space(*c) ? last : *c);
    }
}

static const char only_right_side[] = "write only the right-hand side, with no '='";

/* A derivative is the left-hand side of an equation that was pasted whole, or a neutral term. */
static const char *advice_on_derivative(const tc_parser *p)
{
    return strchr(p->at, '=') ? only_right_side : tc_function_refusal("diff");
}

/* What someone who typed this character needs to hear, or NULL. */
static const char *advice_on(const tc_parser *p, uint32_t c)
{
    char plain[TC_PLAIN_CHARACTER_SIZE];
    if (c > 0xB7 && tc_plain_character(c, plain) && (plain[0] == '*' || plain[0] == '-'))
        return "this may be a power of ten whose exponent was pasted on the line; write it as in "
               "2.4e-7 or 5e3, or type * and - if it is arithmetic";
    switch (c) {
    case ')':
        return "unbalanced brackets: this ')' has no '('; remove it or add one";
    case ']':
    case '}':
        return "unbalanced brackets: this one was never opened; remove it, or add the other";
    case ',':
        return "a comma only separates a function's arguments; write a decimal point, as in 1.5";
    case '.':
        return "a point belongs only in a number; write * for a product, and no point before * / ^";
    case '#':
    case '%':
        return "a comment starts with #, outside any quotes; write a percentage as a fraction";
    case 0xB7:
        return "this raised dot may be a decimal point or a product; write . or *, and a power of "
               "ten as in 2.4e-7";
    case '=':
        return "write only the right-hand side, with no '='; in a condition, write ==";
    case ';':
        return "an expression has no ';'; remove it, or close the quotes before it";
    case '\\':
        return "an expression has no backslash; write tau for \\tau, and a/b for \\frac{a}{b}";
    case '\'':
    case 0x307: /* the dot above a letter */
    case 0x1E8B:
    case 0x1E8F:
    case 0x17C:
        return advice_on_derivative(p);
    case 0x222B:
        return tc_function_refusal("int");
    case '?':
        return "replace it by the value or the sign that is missing; for a choice, write "
               "if(condition, a, b)";
    default:
        return NULL;
    }
}

/* Whether a bracket such as (t - tau) starts here, in an expression that may have states. */
static bool starts_time(const tc_parser *p)
{
    if (*p->at != '(' || !(p->allowed & TC_USES_STATE))
        return false;
    const char *name = tc_skip_spaces(p->at + 1);
    return tc_parser_word_is(p, (tc_word){name, (int)tc_name_length(name)}, "t");
}

int tc_parser_fail_unexpected(tc_parser *p)
{
    char next = tc_parser_peek(p);
    if (starts_time(p))
        return tc_parser_fail(
            p, p->at,
            "only a state or a definition takes a time, before any power, as in x(t - tau)^2; a "
            "parameter is constant, and a product needs its *");
    if (tc_is_in_name(next) || next == '(' || next == '[' || next == '{')
        return tc_parser_fail(
            p, p->at, "an operator is missing; write * for a product, as in 2*x or a*(1-x)");
    const char *end = p->at;
    uint32_t c = tc_utf8_next(&end);
    if (advice_on(p, c))
        return tc_parser_fail(p, p->at, "%s", advice_on(p, c));
    return tc_parser_fail(p, p->at,
                          "unexpected character '%.*s' (U+%04X); an expression has numbers, names "
                          "in Latin or Greek letters, and + - * / ^ ( )",
                          c < ' ' ? 0 : (int)(end - p->at), p->at, c);
}

static tc_name_kind kind_of(const tc_parser *p, const char *name, size_t length)
{
    int index = 0;
    return p->scope->model ? tc_model_find(p->scope->model, name, length, &index) : TC_NAME_UNKNOWN;
}

/* Whether the name, with what follows it, reads as a derivative: dx(...), dx/dt, d/dt, dxdt, xdot,
 * x_dot. */
static bool is_derivative(const tc_parser *p, const char *name)
{
    size_t length = strlen(name);
    if (strncmp(p->at, "/dt", 3) == 0 ||
        (*p->at == '(' && kind_of(p, name + 1, length - 1) == TC_NAME_STATE))
        return name[0] == 'd';
    if (length > 3 && name[0] == 'd' && strcmp(name + length - 2, "dt") == 0)
        return kind_of(p, name + 1, length - 3) == TC_NAME_STATE;
    if (length > 3 && strcmp(name + length - 3, "dot") == 0)
        return kind_of(p, name, length - 3 - (name[length - 4] == '_')) == TC_NAME_STATE;
    return false;
}

/* The name with a * between the known names that it is made of, as beta*S*I for betaSI; or NULL. */
static const char *as_product(const tc_parser *p, const char *name)
{
    const char *product = "";
    while (*name) {
        size_t length = strlen(name);
        while (length > 0 && kind_of(p, name, length) == TC_NAME_UNKNOWN &&
               !(length == strlen(name) && *p->at == '(' &&
                 tc_function_find(name, length, false) >= 0))
            length--;
        if (length == 0)
            return NULL;
        product = tc_arena_printf(p->graph->arena, "%s%s%.*s", product, *product ? "*" : "",
                                  (int)length, name);
        name += length;
    }
    return product;
}

/* The delayed state that a name such as x_tau stands for in many papers, or NULL. */
static const char *as_delayed_state(const tc_parser *p, const char *name)
{
    const char *bar = strrchr(name, '_');
    if (!bar || kind_of(p, name, (size_t)(bar - name)) != TC_NAME_STATE ||
        kind_of(p, bar + 1, strlen(bar + 1)) != TC_NAME_PARAMETER)
        return NULL;
    return tc_arena_printf(p->graph->arena,
                           tc_parser_reads_ode(p) ? "delay(%.*s,%s)" : "%.*s(t - %s)",
                           (int)(bar - name), name, bar + 1);
}

/* The power that a name such as x2 was before it was pasted, or NULL. */
static const char *as_power(const tc_parser *p, const char *name)
{
    size_t last = strlen(name) - 1;
    if (!strchr("234", name[last]) || kind_of(p, name, last) != TC_NAME_STATE)
        return NULL;
    return tc_arena_printf(p->graph->arena, "%.*s^%c", (int)last, name, name[last]);
}

/* The state that is named as the derivative of `name` would be, such as dxdt for x; or NULL. */
static const char *misnamed_state(const tc_parser *p, const char *name)
{
    static const char *const forms[][2] = {
        {"d", ""}, {"d", "dt"}, {"d", "_dt"}, {"", "dot"}, {"", "_dot"}};
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
        const char *state =
            tc_arena_printf(p->graph->arena, "%s%s%s", forms[k][0], name, forms[k][1]);
        if (kind_of(p, state, strlen(state)) == TC_NAME_STATE)
            return state;
    }
    return NULL;
}

/* What was most likely meant by an unknown name, or NULL. */
static const char *likely_meaning(const tc_parser *p, const char *name, bool called)
{
    const char *meaning = as_product(p, name);
    if (!meaning)
        meaning = as_delayed_state(p, name);
    if (!meaning)
        meaning = as_power(p, name);
    if (!meaning && called)
        meaning = tc_function_nearest(name);
    if (!meaning && tc_name_matches(name, strlen(name), "pi", true))
        meaning = "pi";
    return meaning ? meaning : tc_scope_nearest(p->scope, name);
}

int tc_parser_fail_unknown(tc_parser *p, tc_word word)
{
    const char *start = word.start;
    const char *name = tc_arena_text(p->graph->arena, start,
                                     (size_t)tc_excerpt_length(start, start + word.length));
    if (!*name)
        return tc_parser_fail(p, start, "%s", tc_status_text(TC_NO_MEMORY));
    bool called = tc_parser_peek(p) && strchr("([{", *p->at);
    bool raised = *p->at == '^' || strncmp(p->at, "**", 2) == 0;
    const char *refusal = called || strncmp(name, "inf", 3) == 0 ? tc_function_refusal(name) : NULL;
    if (is_derivative(p, name))
        refusal = advice_on_derivative(p);
    if (refusal)
        return tc_parser_fail(p, start, "'%s': %s", name, refusal);
    if (tc_parser_function(p, word) >= 0 || tc_parser_corner(p, word) >= 0)
        return tc_parser_fail(p, start, "%s is a function; write %s(...)%s", name, name,
                              raised ? ", and the power after it" : "");
    if (tc_parser_operator(p, word))
        return tc_parser_fail(p, start, "%s acts on states; write %s in an equation", name,
                              tc_parser_operator(p, word)->usage);
    if (tc_parser_word_is(p, word, "e") && start[1] == '-')
        return tc_parser_fail(p, start, "unknown name '%s'; write e^(-x) or exp(-x)", name);
    const char *state = misnamed_state(p, name);
    if (state)
        return tc_parser_fail(
            p, start, "unknown name '%s'; an equation is named by its state, so rename %s to %s",
            name, state, name);
    const char *meaning = likely_meaning(p, name, called);
    if (meaning)
        return tc_parser_fail(p, start, "unknown name '%s'; did you mean '%s'?", name, meaning);
    if (!p->scope->model)
        return tc_parser_fail(
            p, start, "'%s' is not a number; only numbers, pi and functions may be used here",
            name);
    if (called)
        return tc_parser_fail(p, start, "unknown name '%s'; there is no such state or function",
                              name);
    if (p->scope->model->source.is_dde)
        return tc_parser_fail(p, start, "unknown name '%s'; give it a value, as in %s = 1", name,
                              name);
    return tc_parser_fail(p, start, "unknown name '%s'; %s", name,
                          tc_parser_reads_ode(p) ? "give it a value on a 'par' line"
                                                 : "add it to 'parameters'");
}
