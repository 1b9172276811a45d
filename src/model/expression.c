/* Recursive descent on
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-") signed | atom [("^" | "**") signed]
 *     atom    = number | name ["(" sum {"," sum} ")"] | "(" sum ")"
 *
 * The first error is kept; after it every rule returns at once. */
#include "model/expression.h"

#include <ctype.h>
#include <stdlib.h>

#include "model/functions.h"

enum { DEEPEST = 1000, SHOWN_EACH_SIDE = 45 };

typedef struct parser {
    tc_scope *scope;
    tc_graph *graph;
    const tc_setting *setting;
    const char *at;
    unsigned allowed;
    tc_status status;
    tc_error *error;
} parser;

static int parse_sum(parser *p);
static int parse_signed(parser *p);

/* Appends the text round `place`, with a mark under it. */
static void show_place(const parser *p, const char *place)
{
    const char *text = p->setting->text;
    const char *start = place - text > SHOWN_EACH_SIDE ? place - SHOWN_EACH_SIDE : text;
    const char *end = place + strnlen(place, SHOWN_EACH_SIDE);
    tc_error_append(p->error, "\n    %s", start > text ? "..." : "");
    for (const char *c = start; c < end; c++)
        tc_error_append(p->error, "%c", iscntrl((unsigned char)*c) ? ' ' : *c);
    int indent = (int)(place - start) + (start > text ? 3 : 0);
    tc_error_append(p->error, "%s\n    %*s^", *end ? "..." : "", indent, "");
}

TC_PRINTF(3, 4) static int fail(parser *p, const char *place, const char *format, ...)
{
    if (p->status != TC_OK)
        return TC_ZERO;
    p->status = TC_BAD_INPUT;
    va_list values;
    va_start(values, format);
    tc_error_set(p->error, "%s", tc_arena_vprintf(p->graph->arena, format, values));
    va_end(values);
    if (p->scope->model)
        tc_error_prepend(p->error, "%s:%d: in '%s': ", p->scope->model->source.path,
                         p->setting->line, p->setting->name);
    show_place(p, place);
    return TC_ZERO;
}

/* The next character that is not a space; the end of the text after an error. */
static char peek(parser *p)
{
    while (isspace((unsigned char)*p->at))
        p->at++;
    return (char)(p->status == TC_OK ? *p->at : '\0');
}

static bool accept(parser *p, const char *token)
{
    if (peek(p) != token[0] || strncmp(p->at, token, strlen(token)) != 0)
        return false;
    p->at += strlen(token);
    return true;
}

static bool starts_name(char c)
{
    return isalpha((unsigned char)c) || c == '_';
}

static int fail_unexpected(parser *p)
{
    char c = peek(p);
    if (starts_name(c) || isdigit((unsigned char)c) || c == '(')
        return fail(p, p->at, "an operator is missing; write * for a product");
    if (c == ')')
        return fail(p, p->at, "unbalanced brackets: this ')' has no '('; remove it or add one");
    if (c == '[' || c == '{')
        return fail(p, p->at, "use round brackets in place of '%c'", c);
    return fail(p, p->at, "unexpected character; an expression has numbers, names, + - * / ^ ( )");
}

static void close_bracket(parser *p, const char *opening)
{
    if (accept(p, ")"))
        return;
    if (peek(p))
        fail_unexpected(p);
    else
        fail(p, opening, "unbalanced brackets: this '(' is never closed; add a ')'");
}

static int parse_number(parser *p)
{
    const char *start = p->at;
    size_t mantissa = strspn(start, "0123456789.");
    size_t length = mantissa;
    if (start[length] == 'e' || start[length] == 'E') {
        size_t digits = length + 1 + (start[length + 1] == '+' || start[length + 1] == '-');
        if (isdigit((unsigned char)start[digits]))
            length = digits + strspn(start + digits, "0123456789");
    }
    const char *text = tc_arena_text(p->graph->arena, start, length);
    char *end = NULL;
    double value = strtod(text, &end);
    p->at += length;
    if (*end)
        return fail(p, start, "'%.40s' is not a number", text);
    if (!isfinite(value) || (value < DBL_MIN && strspn(text, "0.") < mantissa))
        return fail(p, start, "%.40s is outside the range of numbers, 1e-307 to 1e308", text);
    /* Fifteen digits survive the trip to binary, so this integer is the number that was typed. */
    bool exact = mantissa <= 15 && value < 1e15 && value == floor(value);
    return tc_graph_add(
        p->graph, (tc_node){.op = TC_OP_CONSTANT, .value = value, .text = exact ? NULL : text});
}

/* The d in `moment` = t - d, or -1 if `moment` is not of that form. */
static int delay_before(tc_graph *graph, int moment)
{
    int delay = TC_ZERO;
    for (;;) {
        const tc_node node = graph->nodes[moment];
        if (node.op == TC_OP_INPUT && node.uses == TC_USES_TIME)
            return delay;
        if (node.op != TC_OP_ADD && node.op != TC_OP_SUBTRACT)
            return -1;
        bool first = graph->nodes[node.a].uses & TC_USES_TIME;
        bool second = graph->nodes[node.b].uses & TC_USES_TIME;
        if (first == second || (second && node.op == TC_OP_SUBTRACT))
            return -1;
        delay = tc_graph_binary(graph, node.op == TC_OP_ADD ? TC_OP_SUBTRACT : TC_OP_ADD, delay,
                                first ? node.b : node.a);
        moment = first ? node.a : node.b;
    }
}

/* Whether the delay is written as minus a parameter that is not negative, as in x(t + tau). */
static bool is_advance(const parser *p, int delay)
{
    const tc_node *nodes = p->graph->nodes;
    const tc_node *operand = &nodes[nodes[delay].op == TC_OP_NEGATE ? nodes[delay].a : TC_ZERO];
    return operand->op == TC_OP_INPUT && p->scope->model->defaults[operand->a] >= 0;
}

static int parse_delay(parser *p, const char *name)
{
    const char *opening = p->at - 1;
    unsigned allowed = p->allowed;
    p->allowed |= TC_USES_TIME;
    int moment = parse_sum(p);
    p->allowed = allowed;
    close_bracket(p, opening);
    unsigned uses = p->graph->nodes[moment].uses;
    if (!(uses & TC_USES_TIME))
        return fail(p, opening,
                    "write %s(t - delay) for a delayed state, or %s*(...) for a product", name,
                    name);
    if (uses & TC_USES_STATE)
        return fail(p, opening,
                    "state-dependent delays are not yet supported; use parameters and numbers");
    int delay = delay_before(p->graph, moment);
    if (delay < 0)
        return fail(p, opening,
                    "time-dependent delays are not yet supported; write %s(t - delay) with a "
                    "constant delay",
                    name);
    if (is_advance(p, delay))
        return fail(p, opening, "a negative delay looks into the future; write %s(t - delay)",
                    name);
    return delay;
}

static int parse_state(parser *p, const char *start, const char *name, int state)
{
    if (!(p->allowed & TC_USES_STATE))
        return fail(p, start, "the state '%s' cannot be used here; use t, parameters and numbers",
                    name);
    if (peek(p) == '\'')
        return fail(p, start, "%s", tc_function_refusal("diff"));
    int delay = accept(p, "(") ? parse_delay(p, name) : TC_ZERO;
    const char *text = tc_arena_text(p->graph->arena, start, (size_t)(p->at - start));
    int node = tc_scope_delayed_state(p->scope, state, delay, text, p->setting->line);
    return node >= 0 ? node : fail(p, start, "a model may have at most %d delays", TC_MAX_DELAYS);
}

static int parse_call(parser *p, const char *start, const char *name)
{
    const char *opening = p->at++;
    int arity = tc_function_arity(name);
    int arguments[2] = {parse_sum(p), TC_ZERO};
    int count = 1;
    for (; accept(p, ","); count++)
        arguments[1] = parse_sum(p);
    close_bracket(p, opening);
    if (count != arity)
        return fail(p, start, "%s takes %d argument%s", name, arity, arity == 1 ? "" : "s");
    return tc_function_call(p->graph, name, arguments);
}

static int use_definition(parser *p, const char *start, const char *name, int index)
{
    if (p->scope->definition_nodes[index] == TC_BEING_PARSED)
        return fail(p, start, "'%s' is defined in terms of itself; break the circle", name);
    int node = TC_ZERO;
    p->status = tc_expression_definition(p->scope, index, &node, p->error);
    unsigned forbidden = p->graph->nodes[node].uses & ~p->allowed;
    if (forbidden)
        return fail(p, start, "'%s' depends on %s, which is not allowed here", name,
                    forbidden & TC_USES_TIME ? "t explicitly" : "the states");
    return node;
}

/* Whether the name reads as the derivative of a state: dx, xdot, x_dot. */
static bool names_derivative(const parser *p, const char *name)
{
    const tc_model *model = p->scope->model;
    for (int i = 0; model && i < model->states; i++) {
        const char *state = model->state_names[i];
        size_t length = strlen(state);
        if (name[0] == 'd' && strcmp(name + 1, state) == 0)
            return true;
        if (strncmp(name, state, length) == 0 &&
            strcmp(name + length + (name[length] == '_'), "dot") == 0)
            return true;
    }
    return false;
}

static int fail_unknown(parser *p, const char *start, const char *name)
{
    bool called = peek(p) == '(';
    const char *refusal = tc_function_refusal(names_derivative(p, name) ? "diff" : name);
    if (called && refusal)
        return fail(p, start, "'%s': %s", name, refusal);
    if (tc_function_arity(name) > 0)
        return fail(p, start, "%s is a function; write %s(...)", name, name);
    const char *nearest = called ? tc_function_nearest(name) : NULL;
    if (!nearest)
        nearest = tc_scope_nearest(p->scope, name);
    if (nearest)
        return fail(p, start, "unknown name '%.60s'; did you mean '%s'?", name, nearest);
    if (!p->scope->model)
        return fail(p, start, "'%.60s' is not a number; only numbers and pi may be used here",
                    name);
    return fail(p, start, "unknown name '%.60s'; %s", name,
                called ? "there is no such state or function" : "add it to 'parameters'");
}

static int parse_name(parser *p)
{
    const char *start = p->at;
    while (starts_name(*p->at) || isdigit((unsigned char)*p->at))
        p->at++;
    const char *name = tc_arena_text(p->graph->arena, start, (size_t)(p->at - start));
    int index = 0;
    tc_name_kind kind = tc_scope_find(p->scope, name, &index);
    if (kind == TC_NAME_STATE)
        return parse_state(p, start, name, index);
    if (peek(p) == '(' && tc_function_arity(name) > 0)
        return parse_call(p, start, name);
    if (kind == TC_NAME_PARAMETER)
        return tc_graph_input(p->graph, index, TC_USES_PARAMETER);
    if (kind == TC_NAME_DEFINITION)
        return use_definition(p, start, name, index);
    if (strcmp(name, "pi") == 0)
        return tc_graph_add(p->graph, (tc_node){.op = TC_OP_PI});
    if (strcmp(name, "t") != 0 || !p->scope->model)
        return fail_unknown(p, start, name);
    if (!(p->allowed & TC_USES_TIME))
        return fail(p, start,
                    "explicit t is not supported, since a forced model has no equilibrium; use t "
                    "only as in x(t - delay)");
    return tc_graph_input(p->graph, p->scope->model->parameters, TC_USES_TIME);
}

static int parse_atom(parser *p)
{
    char c = peek(p);
    if (isdigit((unsigned char)c) || c == '.')
        return parse_number(p);
    if (starts_name(c))
        return parse_name(p);
    if (c == '(') {
        const char *opening = p->at++;
        int node = parse_sum(p);
        close_bracket(p, opening);
        return node;
    }
    if (c == '\0' || strchr("*/^),", c))
        return fail(p, p->at, "a number, a name or '(' is missing here");
    return fail_unexpected(p);
}

static int parse_power(parser *p)
{
    int base = parse_atom(p);
    if (!accept(p, "^") && !accept(p, "**"))
        return base;
    return tc_graph_binary(p->graph, TC_OP_POWER, base, parse_signed(p));
}

static int parse_signed(parser *p)
{
    if (p->scope->depth >= DEEPEST)
        return fail(p, p->at, "brackets and definitions may nest at most %d deep", DEEPEST);
    p->scope->depth++;
    int node = TC_ZERO;
    if (accept(p, "-"))
        node = tc_graph_unary(p->graph, TC_OP_NEGATE, parse_signed(p));
    else
        node = accept(p, "+") ? parse_signed(p) : parse_power(p);
    p->scope->depth--;
    return node;
}

static int parse_product(parser *p)
{
    int node = parse_signed(p);
    while (peek(p) == '*' || peek(p) == '/') {
        tc_op op = *p->at++ == '*' ? TC_OP_MULTIPLY : TC_OP_DIVIDE;
        node = tc_graph_binary(p->graph, op, node, parse_signed(p));
    }
    return node;
}

static int parse_sum(parser *p)
{
    int node = parse_product(p);
    while (peek(p) == '+' || peek(p) == '-') {
        tc_op op = *p->at++ == '+' ? TC_OP_ADD : TC_OP_SUBTRACT;
        node = tc_graph_binary(p->graph, op, node, parse_product(p));
    }
    return node;
}

tc_status tc_expression_parse(tc_scope *scope, const tc_setting *setting, unsigned allowed,
                              int *node, tc_error *error)
{
    parser p = {scope, &scope->graph, setting, setting->text, allowed, TC_OK, error};
    *node = parse_sum(&p);
    if (peek(&p))
        fail_unexpected(&p);
    if (scope->graph.arena->failed)
        return TC_NO_MEMORY;
    return scope->graph.status != TC_OK ? scope->graph.status : p.status;
}

tc_status tc_expression_definition(tc_scope *scope, int index, int *node, tc_error *error)
{
    tc_status status = TC_OK;
    *node = scope->definition_nodes[index];
    if (*node == TC_UNPARSED) {
        scope->definition_nodes[index] = TC_BEING_PARSED;
        status = tc_expression_parse(scope, &scope->model->source.definitions.items[index],
                                     TC_USES_PARAMETER | TC_USES_STATE | TC_USES_TIME, node, error);
        scope->definition_nodes[index] = *node;
    }
    return status;
}

tc_status tc_constant_compile(const char *text, tc_tape *tape, tc_arena *arena, tc_error *error)
{
    tc_scope scope;
    int node = TC_ZERO;
    tc_status status = tc_scope_init(&scope, NULL, arena);
    if (status == TC_OK)
        status = tc_expression_parse(&scope, &(tc_setting){.text = text}, 0, &node, error);
    return status == TC_OK ? tc_tape_compile(tape, &scope.graph, &node, 1, arena) : status;
}

static tc_status evaluate_constant(const char *text, double *value, tc_arena *scratch,
                                   tc_error *error)
{
    tc_tape tape;
    tc_status status = tc_constant_compile(text, &tape, scratch, error);
    if (status != TC_OK)
        return status;
    double *registers = TC_NEW(scratch, double, tape.length);
    if (!registers)
        return TC_NO_MEMORY;
    tc_tape_run(&tape, NULL, registers);
    *value = registers[tape.outputs[0]];
    if (!isfinite(*value))
        return TC_FAIL(error, TC_BAD_INPUT, "%.100s is not a finite number", text);
    return TC_OK;
}

tc_status tc_constant_value(const char *text, double *value, tc_error *error)
{
    tc_arena scratch = {0};
    tc_status status = evaluate_constant(text, value, &scratch, error);
    tc_arena_release(&scratch);
    return status;
}
