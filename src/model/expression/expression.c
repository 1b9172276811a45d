/* Recursive descent on
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-") signed | atom [("^" | "**") signed]
 *     atom    = number | name ["(" sum {"," sum} ")"] | "(" sum ")"
 *
 * In an .ode file powers group to the left, as they do in XPPAUT. */
#include "model/expression/expression.h"

#include <stdlib.h>

#include "model/expression/parser.h"

static int parse_signed(tc_parser *p, bool is_exponent);

bool tc_parser_accept(tc_parser *p, const char *token)
{
    if (tc_parser_peek(p) != token[0] || strncmp(p->at, token, strlen(token)) != 0)
        return false;
    p->at += strlen(token);
    return true;
}

void tc_parser_close(tc_parser *p, const char *opening)
{
    if (tc_parser_accept(p, ")"))
        return;
    if (tc_parser_peek(p))
        tc_parser_fail_unexpected(p);
    else
        tc_parser_fail(p, opening, "unbalanced brackets: this '(' is never closed; add a ')'");
}

static int parse_number(tc_parser *p)
{
    const char *start = p->at;
    size_t length = tc_number_length(start);
    p->at += length;
    if (*p->at == '.')
        return tc_parser_fail(p, start, "'%.*s' is not a number; write it as in 0.5 or 2.4e-7",
                              tc_excerpt_length(start, p->at + strspn(p->at, "0123456789.")),
                              start);
    size_t mantissa = strspn(start, "0123456789.");
    bool is_zero = strspn(start, "0.") == mantissa; /* and then strtod must not see 0x1 */
    double value = is_zero ? 0 : strtod(start, NULL);
    if (!isfinite(value) || (value < DBL_MIN && !is_zero))
        return tc_parser_fail(
            p, start, "%.*s is outside the range of numbers, 1e-307 to 1e308; change the units",
            tc_excerpt_length(start, p->at), start);
    /* Fifteen digits survive the trip to binary, so this integer is the number that was typed. */
    if (is_zero || (mantissa <= 15 && value < 1e15 && value == floor(value)))
        return tc_graph_exact(p->graph, value);
    const char *text = tc_arena_text(p->graph->arena, start, length);
    return tc_graph_add(p->graph, (tc_node){.op = TC_OP_CONSTANT, .value = value, .text = text});
}

static int parse_atom(tc_parser *p)
{
    char c = tc_parser_peek(p);
    if (tc_is_digit(c) || c == '.')
        return parse_number(p);
    if (tc_is_in_name(c))
        return tc_parse_name(p);
    if (c == '(') {
        const char *opening = p->at++;
        int node = tc_parse_sum(p);
        tc_parser_close(p, opening);
        return node;
    }
    if (c == '\0' || strchr("*/^),", c))
        return tc_parser_fail(p, p->at, "a number, a name or '(' is missing here");
    return tc_parser_fail_unexpected(p);
}

static int parse_power(tc_parser *p, bool is_exponent)
{
    int node = parse_atom(p);
    if (is_exponent && tc_parser_reads_ode(p))
        return node;
    while (tc_parser_accept(p, "^") || tc_parser_accept(p, "**"))
        node = tc_graph_binary(p->graph, TC_OP_POWER, node, parse_signed(p, true));
    return node;
}

static int parse_signed(tc_parser *p, bool is_exponent)
{
    if (p->scope->depth > TC_MAX_DEPTH)
        return tc_parser_fail_limit(p, "brackets and definitions may nest at most %d deep",
                                    TC_MAX_DEPTH);
    p->scope->depth++;
    int node = TC_ZERO;
    if (tc_parser_accept(p, "-"))
        node = tc_graph_unary(p->graph, TC_OP_NEGATE, parse_signed(p, is_exponent));
    else if (tc_parser_accept(p, "+"))
        node = parse_signed(p, is_exponent);
    else
        node = parse_power(p, is_exponent);
    p->scope->depth--;
    if (p->status == TC_OK)
        p->status = p->graph->status;
    return node;
}

static int parse_product(tc_parser *p)
{
    int node = parse_signed(p, false);
    while (tc_parser_peek(p) == '*' || tc_parser_peek(p) == '/') {
        tc_op op = *p->at++ == '*' ? TC_OP_MULTIPLY : TC_OP_DIVIDE;
        node = tc_graph_binary(p->graph, op, node, parse_signed(p, false));
    }
    return node;
}

int tc_parse_sum(tc_parser *p)
{
    int node = parse_product(p);
    while (tc_parser_peek(p) == '+' || tc_parser_peek(p) == '-') {
        tc_op op = *p->at++ == '+' ? TC_OP_ADD : TC_OP_SUBTRACT;
        node = tc_graph_binary(p->graph, op, node, parse_product(p));
    }
    return node;
}

int tc_parse_whole(tc_parser *p)
{
    p->at = p->setting->text;
    p->scope->work += strlen(p->at);
    int node = tc_parse_sum(p);
    return tc_parser_peek(p) ? tc_parser_fail_unexpected(p) : node;
}

tc_status tc_expression_parse(tc_scope *scope, const tc_setting *setting, unsigned allowed,
                              int *node, tc_error *error)
{
    tc_parser p = {.scope = scope,
                   .graph = &scope->graph,
                   .setting = setting,
                   .allowed = allowed,
                   .error = error};
    *node = tc_parse_whole(&p);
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
    const tc_setting setting = {.text = tc_plain_text(text, arena)};
    if (status == TC_OK)
        status = tc_expression_parse(&scope, &setting, 0, &node, error);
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
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%.*s is not a finite number; look for a division by 0 or an overflow",
                       tc_excerpt_length(text, strchr(text, '\0')), text);
    return TC_OK;
}

tc_status tc_constant_value(const char *text, double *value, tc_error *error)
{
    TC_ARENA_ON_STACK(scratch, 64 << 10); /* enough for any cell of a table */
    tc_status status = evaluate_constant(text, value, &scratch, error);
    tc_arena_release(&scratch);
    return status;
}
