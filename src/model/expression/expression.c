/* Recursive descent on
 *
 *     any        = all {("|" | "||") all}
 *     all        = comparison {("&" | "&&") comparison}
 *     comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/") signed}
 *     signed     = ("+" | "-") signed | atom [("^" | "**") signed]
 *     atom       = number | name {"'"} ["(" any {"," any} ")"] | "(" any ")" | "|" sum "|"
 *
 * where [ ] and { } serve as brackets too. Each rule returns a node of the graph. In an .ode file
 * powers group to the left, as they do in XPPAUT. All of the recursion is in this file, including
 * that into the text of a definition. */
#include "model/expression/expression.h"

#include <stdlib.h>

#include "model/expression/parser.h"

static int parse_whole(tc_parser *p);
static int parse_any(tc_parser *p);
static int parse_sum(tc_parser *p);
static int parse_signed(tc_parser *p, bool is_exponent);

static bool accept_token(tc_parser *p, const char *token)
{
    if (tc_parser_peek(p) != token[0] || strncmp(p->at, token, strlen(token)) != 0)
        return false;
    p->at += strlen(token);
    return true;
}

static bool opens_bracket(tc_parser *p)
{
    char c = tc_parser_peek(p);
    return c == '(' || c == '[' || c == '{';
}

static void close_bracket(tc_parser *p, const char *opening)
{
    const char *closing = *opening == '('   ? ")"
                          : *opening == '[' ? "]"
                          : *opening == '{' ? "}"
                                            : "|";
    if (accept_token(p, closing))
        return;
    if (tc_parser_peek(p) && !strchr(")]}", *p->at))
        tc_parser_fail_unexpected(p);
    else
        tc_parser_fail(p, opening, "unbalanced brackets: this '%c' is never closed; add a '%s'",
                       *opening, closing);
}

static int parse_bracket(tc_parser *p)
{
    const char *opening = p->at++;
    int node = parse_any(p);
    close_bracket(p, opening);
    return node;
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

/* The rest of a bracket in which t may stand. */
static int parse_time(tc_parser *p, const char *opening)
{
    unsigned allowed = p->allowed;
    p->allowed |= TC_USES_TIME;
    int node = parse_sum(p);
    p->allowed = allowed;
    close_bracket(p, opening);
    return node;
}

/* A state or a definition, at the time that a bracket after it gives. */
static int parse_moment(tc_parser *p, tc_word word, int formula)
{
    if (!opens_bracket(p))
        return formula;
    const char *opening = p->at++;
    return tc_parser_formula_at(p, word, formula, opening, parse_time(p, opening));
}

static int parse_state(tc_parser *p, tc_word word, int state)
{
    const char *name = p->scope->model->state_names[state];
    if (!(p->allowed & TC_USES_STATE))
        return tc_parser_fail(p, word.start,
                              "the state '%s' cannot be used here; use %sparameters and numbers",
                              name, p->allowed & TC_USES_TIME ? "t, " : "");
    bool primed = *p->at == '\'' && !strchr(p->at, '=');
    p->at += primed;
    return parse_moment(p, word,
                        primed ? tc_parser_derivative(p, word, state)
                               : tc_scope_argument(p->scope, state, 0));
}

/* XPPAUT's delay(x, tau), where x may be any formula of the states. */
static int parse_delay_call(tc_parser *p, tc_word word)
{
    const char *opening = p->at++;
    int formula = parse_sum(p);
    if (!(p->graph->nodes[formula].uses & TC_USES_STATE) || !accept_token(p, ","))
        return tc_parser_fail(
            p, word.start,
            "delay takes a state and a time, as in delay(x, tau); in place of the "
            "state there may be a formula of states");
    return tc_parser_delay_formula(p, word, formula, parse_time(p, opening));
}

/* Returns their number. */
static int parse_arguments(tc_parser *p, tc_word word, int least, int most, int *arguments)
{
    const char *opening = p->at++;
    int count = 0;
    do {
        int node = parse_any(p);
        if (count < most)
            arguments[count] = node;
        count++;
    } while (accept_token(p, ","));
    close_bracket(p, opening);
    int arity = count < least ? least : most;
    if (count < least || count > most)
        tc_parser_fail(p, word.start, "%.*s takes %s%d argument%s, and is given %d", word.length,
                       word.start,
                       least == most   ? ""
                       : count < least ? "at least "
                                       : "at most ",
                       arity, arity == 1 ? "" : "s", count);
    return count;
}

static int call_operator(tc_parser *p, tc_word word, const tc_operator *op)
{
    int arguments[1 + TC_MOST_OPERANDS] = {0};
    int count = !op ? 2 : op->spatial ? 1 : 1 + op->operands;
    parse_arguments(p, word, count, count, arguments);
    return op ? tc_parser_apply_operator(p, word, op, arguments)
              : tc_parser_div_grad(p, word, arguments[0], arguments[1]);
}

/* The variable and the limits follow the integrand, and are needed first. */
static int call_integral(tc_parser *p, tc_word word)
{
    const char *opening = p->at++;
    const char *comma = tc_argument_end(p->at);
    const char *name = tc_skip_spaces(comma + (*comma == ','));
    const tc_word variable = {name, (int)tc_name_length(name)};
    tc_integral integral = {0};
    p->at = name + variable.length;
    bool sound =
        variable.length > 0 && !tc_parser_word_is(p, variable, "t") && accept_token(p, ",");
    integral.from = sound ? parse_sum(p) : TC_ZERO;
    if (!sound || !accept_token(p, ","))
        return tc_parser_fail(p, word.start, "write %s", tc_general_kernel.usage);
    integral.to = parse_time(p, opening);
    const char *end = p->at;
    tc_parser_begin_integral(p, word, &integral);
    p->variable = variable;
    p->at = opening + 1;
    int integrand = parse_any(p);
    if (tc_parser_peek(p) != ',')
        tc_parser_fail_unexpected(p);
    p->variable.length = 0;
    p->at = end;
    return tc_parser_end_integral(p, word, &integral, integrand);
}

static int use_definition(tc_parser *p, tc_word word, int index)
{
    int node = TC_ZERO;
    if (tc_parser_check_definition(p, word, index))
        p->status = tc_expression_definition(p->scope, index, &node, p->error);
    return parse_moment(p, word, tc_parser_admit(p, word, node));
}

static int call_user_function(tc_parser *p, tc_word word, int index)
{
    const tc_source *source = &p->scope->model->source;
    const char *name = source->functions.items[index].name;
    if (!opens_bracket(p))
        return tc_parser_fail(p, word.start, "%s is a function; write %s(...)", name, name);
    tc_user_call call = {.function = index};
    int arity = source->formals[index].count;
    parse_arguments(p, word, arity, arity, call.actuals);
    int node = tc_parser_begin_call(p, word, &call);
    if (node == TC_UNPARSED) {
        node = parse_whole(&call.body);
        tc_parser_end_call(p, &call, node);
    }
    return tc_parser_admit(p, word, node);
}

static int call_built_in(tc_parser *p, tc_word word)
{
    int arguments[2] = {0};
    int function = tc_parser_function(p, word);
    parse_arguments(p, word, tc_function_arity(function), tc_function_arity(function), arguments);
    return tc_function_call(p->graph, function, arguments);
}

/* min and max take two or more arguments. */
static int call_corner(tc_parser *p, tc_word word, tc_corner_function function)
{
    int arguments[TC_MAX_FORMALS] = {0};
    int count = parse_arguments(p, word, function < TC_MIN ? 1 : 2,
                                function < TC_MIN ? 1 : TC_MAX_FORMALS, arguments);
    const char *text = tc_parser_excerpt(p, word.start);
    int node = tc_corner_call(p->graph, function, arguments[0], arguments[1], text);
    for (int k = 2; k < count && p->status == TC_OK; k++)
        node = tc_corner_call(p->graph, function, node, arguments[k], text);
    return node;
}

/* The bracket after `keyword`, in XPPAUT's if(c)then(a)else(b). */
static int parse_clause(tc_parser *p, const char *keyword)
{
    tc_parser_peek(p);
    const tc_word word = {p->at, (int)tc_name_length(p->at)};
    p->at += word.length;
    if (tc_parser_word_is(p, word, keyword) && opens_bracket(p))
        return parse_bracket(p);
    return tc_parser_fail(p, word.start, "write if(c, a, b), or if(c)then(a)else(b)");
}

static int call_if(tc_parser *p, tc_word word)
{
    int arguments[3] = {0};
    int count = parse_arguments(p, word, 1, 3, arguments);
    if (count < 3) {
        arguments[1] = parse_clause(p, count == 1 ? "then" : ",");
        arguments[2] = parse_clause(p, "else");
    }
    return tc_corner_if(p->graph, arguments[0], arguments[1], arguments[2],
                        tc_parser_excerpt(p, word.start));
}

static int parse_undefined(tc_parser *p, tc_word word)
{
    if (tc_parser_word_is(p, word, "pi"))
        return tc_graph_add(p->graph, (tc_node){.op = TC_OP_PI});
    if (tc_parser_word_is(p, word, "e") && (accept_token(p, "^") || accept_token(p, "**")))
        return tc_graph_unary(p->graph, TC_OP_EXP, parse_signed(p, true));
    if (tc_parser_names_time(p, word))
        return tc_parser_time(p, word);
    int state = tc_parser_diffusing_state(p, word);
    if (state < 0)
        return tc_parser_fail_unknown(p, word);
    return tc_parser_apply_operator(p, word, &tc_laplacian, &(int){parse_state(p, word, state)});
}

/* A call of something built in, or -1. A definition hides all but the smooth functions. */
static int parse_call(tc_parser *p, tc_word word, tc_name_kind kind)
{
    if (tc_parser_reads_ode(p) && tc_parser_word_is(p, word, "delay"))
        return parse_delay_call(p, word);
    if (tc_parser_function(p, word) >= 0)
        return call_built_in(p, word);
    if (kind == TC_NAME_DEFINITION)
        return -1;
    if (tc_parser_word_is(p, word, "if"))
        return call_if(p, word);
    if (tc_parser_corner(p, word) >= 0)
        return call_corner(p, word, (tc_corner_function)tc_parser_corner(p, word));
    if (!p->scope->model || kind != TC_NAME_UNKNOWN)
        return -1;
    if (tc_parser_operator(p, word) || tc_parser_word_is(p, word, "div_grad"))
        return call_operator(p, word, tc_parser_operator(p, word));
    return tc_parser_word_is(p, word, "integral") ? call_integral(p, word) : -1;
}

/* Reads a name, with as many of the primes after it as make the name of a state, such as x'. */
static tc_word read_word(tc_parser *p)
{
    const tc_model *model = p->scope->model;
    size_t length = tc_name_length(p->at);
    int index = 0;
    while (model && p->at[length] == '\'' &&
           tc_model_find(model, p->at, length + 1, &index) == TC_NAME_STATE)
        length++;
    p->at += length;
    return (tc_word){p->at - length, (int)length};
}

static int parse_name(tc_parser *p)
{
    const tc_model *model = p->scope->model;
    const tc_word word = read_word(p);
    size_t length = (size_t)word.length;
    if (word.length == p->variable.length && memcmp(word.start, p->variable.start, length) == 0)
        return p->integral->node;
    int index = tc_formal_index(p->formals, word.start, length);
    if (index >= 0)
        return p->graph->nodes[p->actuals[index]].uses & TC_USES_STATE
                   ? parse_moment(p, word, p->actuals[index])
                   : p->actuals[index];
    tc_name_kind kind = model ? tc_model_find(model, word.start, length, &index) : TC_NAME_UNKNOWN;
    if (model && p->allowed & TC_USES_POSITION && length == 1 && *word.start == 'x' &&
        (kind == TC_NAME_STATE || kind == TC_NAME_UNKNOWN))
        return tc_graph_input(p->graph, tc_position_input(model), TC_USES_POSITION);
    if (kind == TC_NAME_STATE)
        return parse_state(p, word, index);
    if (kind == TC_NAME_FUNCTION)
        return call_user_function(p, word, index);
    int call = opens_bracket(p) ? parse_call(p, word, kind) : -1;
    if (call >= 0)
        return call;
    if (kind == TC_NAME_UNKNOWN)
        return parse_undefined(p, word);
    if (kind == TC_NAME_DEFINITION)
        return use_definition(p, word, index);
    return tc_graph_input(p->graph, index, TC_USES_PARAMETER);
}

static int parse_modulus(tc_parser *p)
{
    const char *opening = p->at++;
    int node = parse_sum(p);
    close_bracket(p, opening);
    return tc_corner_call(p->graph, TC_ABS, node, TC_ZERO, tc_parser_excerpt(p, opening));
}

static int parse_atom(tc_parser *p)
{
    char c = tc_parser_peek(p);
    if (tc_is_digit(c) || c == '.')
        return parse_number(p);
    if (tc_is_in_name(c))
        return parse_name(p);
    if (opens_bracket(p))
        return parse_bracket(p);
    if (c == '|')
        return parse_modulus(p);
    if (c == '\0' || strchr("*/^)]},<>&", c))
        return tc_parser_fail(p, p->at, "a number, a name or '(' is missing here");
    return tc_parser_fail_unexpected(p);
}

static int parse_power(tc_parser *p, bool is_exponent)
{
    int node = parse_atom(p);
    if (is_exponent && tc_parser_reads_ode(p))
        return node;
    while (accept_token(p, "^") || accept_token(p, "**"))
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
    if (accept_token(p, "-"))
        node = tc_graph_unary(p->graph, TC_OP_NEGATE, parse_signed(p, is_exponent));
    else if (accept_token(p, "+"))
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

static int parse_sum(tc_parser *p)
{
    int node = parse_product(p);
    while (tc_parser_peek(p) == '+' || tc_parser_peek(p) == '-') {
        tc_op op = *p->at++ == '+' ? TC_OP_ADD : TC_OP_SUBTRACT;
        node = tc_graph_binary(p->graph, op, node, parse_product(p));
    }
    return node;
}

static int accept_relation(tc_parser *p)
{
    static const char *const signs[] = {"<=", ">=", "==", "!=", "<", ">"}; /* as tc_relation */
    for (int k = TC_AT_MOST; k <= TC_GREATER; k++)
        if (accept_token(p, signs[k]))
            return k;
    return -1;
}

static int parse_comparison(tc_parser *p)
{
    const char *start = tc_skip_spaces(p->at);
    int left = parse_sum(p);
    int relation = accept_relation(p);
    if (relation < 0)
        return left;
    int right = parse_sum(p);
    p->relations++;
    const char *text = tc_parser_excerpt(p, start);
    if (accept_relation(p) >= 0)
        return tc_parser_fail(p, start, "write a < x < b as (a < x) & (x < b)");
    return tc_corner_compare(p->graph, (tc_relation)relation, left, right, text);
}

/* The operands of & or of |, in turn. */
static int parse_logical(tc_parser *p, tc_corner_function function)
{
    const char *start = tc_skip_spaces(p->at);
    const char *sign = function == TC_OR ? "|" : "&";
    int node = function == TC_OR ? parse_logical(p, TC_AND) : parse_comparison(p);
    while (accept_token(p, sign)) {
        p->at += *p->at == *sign;
        p->relations++;
        int next = function == TC_OR ? parse_logical(p, TC_AND) : parse_comparison(p);
        node = tc_corner_call(p->graph, function, node, next, tc_parser_excerpt(p, start));
    }
    return node;
}

static int parse_any(tc_parser *p)
{
    const char *start = p->at;
    int relations = p->relations;
    int node = parse_logical(p, TC_OR);
    if (p->relations > relations && tc_parser_reads_ode(p))
        tc_parser_check_xppaut_precedence(p, start);
    p->relations = relations;
    return node;
}

static int parse_whole(tc_parser *p)
{
    p->at = p->setting->text;
    p->scope->work += strlen(p->at);
    int node = parse_any(p);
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
    *node = parse_whole(&p);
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
