/* From MathML to the model's expressions. A call of a function is replaced by its body. A delay is
 * handed down to the symbols inside it, so that delay(x*y, tau) becomes x(t - tau)*y(t - tau). */
#include "base/number.h"
#include "model/read/sbml/writer.h"

/* Visiting a node counts as this many characters, so that work which writes little is limited. */
enum { WORK_OF_A_NODE = 4 };

/* A function of fixed arity. In a pattern, #k stands for argument k as it is, and @k for the same
 * in brackets unless it is an atom. */
static const struct {
    ASTNodeType_t type;
    unsigned arity;
    tc_sbml_binding binding;
    const char *pattern;
} patterns[] = {
    {AST_CONSTANT_E, 0, TC_SBML_ATOM, "exp(1)"},
    {AST_CONSTANT_TRUE, 0, TC_SBML_ATOM, "1"},
    {AST_CONSTANT_FALSE, 0, TC_SBML_ATOM, "0"},
    {AST_NAME_AVOGADRO, 0, TC_SBML_ATOM, "6.02214179e23"}, /* as SBML Level 3 defines it */
    {AST_MINUS, 1, TC_SBML_SUM, "-@0"},
    {AST_POWER, 2, TC_SBML_POWER, "@0^@1"},
    {AST_FUNCTION_POWER, 2, TC_SBML_POWER, "@0^@1"},
    {AST_FUNCTION_ROOT, 1, TC_SBML_ATOM, "sqrt(#0)"},
    {AST_FUNCTION_ROOT, 2, TC_SBML_POWER, "@1^(1/@0)"},
    {AST_FUNCTION_LOG, 1, TC_SBML_ATOM, "log10(#0)"},
    {AST_FUNCTION_LOG, 2, TC_SBML_PRODUCT, "log(#1)/log(#0)"},
    {AST_FUNCTION_LN, 1, TC_SBML_ATOM, "log(#0)"},
    {AST_FUNCTION_EXP, 1, TC_SBML_ATOM, "exp(#0)"},
    {AST_FUNCTION_ABS, 1, TC_SBML_ATOM, "abs(#0)"},
    {AST_FUNCTION_SIN, 1, TC_SBML_ATOM, "sin(#0)"},
    {AST_FUNCTION_COS, 1, TC_SBML_ATOM, "cos(#0)"},
    {AST_FUNCTION_TAN, 1, TC_SBML_ATOM, "tan(#0)"},
    {AST_FUNCTION_SEC, 1, TC_SBML_ATOM, "sec(#0)"},
    {AST_FUNCTION_CSC, 1, TC_SBML_ATOM, "csc(#0)"},
    {AST_FUNCTION_COT, 1, TC_SBML_ATOM, "cot(#0)"},
    {AST_FUNCTION_SINH, 1, TC_SBML_ATOM, "sinh(#0)"},
    {AST_FUNCTION_COSH, 1, TC_SBML_ATOM, "cosh(#0)"},
    {AST_FUNCTION_TANH, 1, TC_SBML_ATOM, "tanh(#0)"},
    {AST_FUNCTION_SECH, 1, TC_SBML_ATOM, "sech(#0)"},
    {AST_FUNCTION_CSCH, 1, TC_SBML_ATOM, "csch(#0)"},
    {AST_FUNCTION_COTH, 1, TC_SBML_ATOM, "coth(#0)"},
    {AST_FUNCTION_ARCSIN, 1, TC_SBML_ATOM, "asin(#0)"},
    {AST_FUNCTION_ARCCOS, 1, TC_SBML_ATOM, "acos(#0)"},
    {AST_FUNCTION_ARCTAN, 1, TC_SBML_ATOM, "atan(#0)"},
    {AST_FUNCTION_ARCSEC, 1, TC_SBML_ATOM, "acos(1/@0)"},
    {AST_FUNCTION_ARCCSC, 1, TC_SBML_ATOM, "asin(1/@0)"},
    {AST_FUNCTION_ARCCOT, 1, TC_SBML_ATOM, "atan(1/@0)"},
    {AST_FUNCTION_ARCSINH, 1, TC_SBML_ATOM, "asinh(#0)"},
    {AST_FUNCTION_ARCCOSH, 1, TC_SBML_ATOM, "acosh(#0)"},
    {AST_FUNCTION_ARCTANH, 1, TC_SBML_ATOM, "atanh(#0)"},
    {AST_FUNCTION_ARCSECH, 1, TC_SBML_ATOM, "acosh(1/@0)"},
    {AST_FUNCTION_ARCCSCH, 1, TC_SBML_ATOM, "asinh(1/@0)"},
    {AST_FUNCTION_ARCCOTH, 1, TC_SBML_ATOM, "atanh(1/@0)"},
    {AST_LOGICAL_NOT, 1, TC_SBML_ATOM, "not(#0)"},
    {AST_LOGICAL_IMPLIES, 2, TC_SBML_ATOM, "(not(#0) | #1)"},
};

/* An operator that is applied from the left. Without operands it is `empty`, or is a mistake if
 * that is NULL; and then it takes exactly two. */
typedef struct infix {
    ASTNodeType_t type;
    tc_sbml_binding binding;
    const char *sign, *empty;
} infix;

static const infix infixes[] = {
    {AST_PLUS, TC_SBML_SUM, " + ", "0"},
    {AST_MINUS, TC_SBML_SUM, " - ", NULL},
    {AST_TIMES, TC_SBML_PRODUCT, "*", "1"},
    {AST_DIVIDE, TC_SBML_PRODUCT, "/", NULL},
};

static const struct {
    ASTNodeType_t type;
    const char *sign;
} relations[] = {{AST_RELATIONAL_EQ, " == "}, {AST_RELATIONAL_NEQ, " != "},
                 {AST_RELATIONAL_LT, " < "},  {AST_RELATIONAL_LEQ, " <= "},
                 {AST_RELATIONAL_GT, " > "},  {AST_RELATIONAL_GEQ, " >= "}};

static void write_node(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                       tc_sbml_binding place);

void tc_sbml_put(tc_sbml_writer *w, const char *text)
{
    if (w->status != TC_OK)
        return;
    w->reader->work += strlen(text);
    tc_buffer_add(&w->text, text);
    w->status = tc_arena_status(w->text.arena);
}

void tc_sbml_fail(tc_sbml_writer *w, int line, const char *format, ...)
{
    if (w->status != TC_OK)
        return;
    va_list values;
    va_start(values, format);
    const char *message = tc_arena_vprintf(w->text.arena, format, values);
    va_end(values);
    w->status = TC_REFUSE(&w->reader->base, line, "%s", message);
}

static void put_if(tc_sbml_writer *w, bool condition, const char *text)
{
    tc_sbml_put(w, condition ? text : "");
}

void tc_sbml_write_number(tc_sbml_writer *w, double value, int line, tc_sbml_binding place)
{
    char digits[TC_NUMBER_SIZE] = "";
    if (isfinite(value))
        tc_number_format(value, digits);
    else
        tc_sbml_fail(w, line, "infinity and NaN are not supported; write a finite number");
    put_if(w, *digits == '-' && place > TC_SBML_SUM, "(");
    tc_sbml_put(w, digits);
    put_if(w, *digits == '-' && place > TC_SBML_SUM, ")");
}

/* libSBML would multiply a mantissa by its power of ten, and so lose the digits that were typed. */
static void write_constant(tc_sbml_writer *w, const ASTNode_t *node, int line,
                           tc_sbml_binding place)
{
    double value = ASTNode_getValue(node);
    if (ASTNode_getType(node) == AST_RATIONAL) {
        tc_sbml_put(w, tc_arena_printf(w->text.arena, "(%ld/%ld)", ASTNode_getNumerator(node),
                                       ASTNode_getDenominator(node)));
        return;
    }
    if (ASTNode_getType(node) == AST_REAL_E && isfinite(value)) {
        char digits[2 * TC_NUMBER_SIZE];
        int length = tc_number_format(ASTNode_getMantissa(node), digits);
        if (!strchr(digits, 'e')) {
            snprintf(digits + length, TC_NUMBER_SIZE, "e%ld", ASTNode_getExponent(node));
            value = strtod(digits, NULL);
        }
    }
    tc_sbml_write_number(w, value, line, place);
}

static void write_child(tc_sbml_writer *w, const ASTNode_t *node, unsigned k,
                        const tc_sbml_scope *scope, tc_sbml_binding place)
{
    write_node(w, ASTNode_getChild(node, k), scope, place);
}

static void write_pattern(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                          const char *pattern, bool needs_brackets)
{
    put_if(w, needs_brackets, "(");
    for (const char *c = pattern; *c; c++) {
        if (*c == '#' || *c == '@') {
            write_child(w, node, (unsigned)(c[1] - '0'), scope,
                        *c == '@' ? TC_SBML_ATOM : TC_SBML_SUM);
            c++;
        } else {
            tc_sbml_put(w, (char[]){*c, '\0'});
        }
    }
    put_if(w, needs_brackets, ")");
}

static void write_infix(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                        const infix *op, tc_sbml_binding place)
{
    unsigned count = ASTNode_getNumChildren(node);
    put_if(w, place > op->binding, "(");
    put_if(w, count == 0, op->empty);
    for (unsigned k = 0; k < count; k++) {
        put_if(w, k > 0, op->sign);
        write_child(w, node, k, scope, k > 0 ? op->binding + 1 : op->binding);
    }
    put_if(w, place > op->binding, ")");
}

/* a < b < c means a < b and b < c. */
static void write_relation(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                           const char *sign)
{
    tc_sbml_put(w, "(");
    for (unsigned k = 1; k < ASTNode_getNumChildren(node); k++) {
        put_if(w, k > 1, " & ");
        write_child(w, node, k - 1, scope, TC_SBML_SUM);
        tc_sbml_put(w, sign);
        write_child(w, node, k, scope, TC_SBML_SUM);
    }
    tc_sbml_put(w, ")");
}

/* Writes f(a, f(b, c)) for a, b, c, where `opening` and `middle` spell f, and `last` is a further
 * operand or NULL. */
static void write_nested(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                         const char *opening, const char *middle, const char *last)
{
    unsigned count = ASTNode_getNumChildren(node);
    unsigned calls = last || count == 0 ? count : count - 1;
    for (unsigned k = 0; k < calls; k++) {
        tc_sbml_put(w, opening);
        write_child(w, node, k, scope, TC_SBML_SUM);
        tc_sbml_put(w, middle);
    }
    if (last)
        tc_sbml_put(w, last);
    else
        write_child(w, node, calls, scope, TC_SBML_ATOM);
    for (unsigned k = 0; k < calls; k++)
        tc_sbml_put(w, ")");
}

/* The children are a value and its condition in turn, and perhaps a last value. Without that, the
 * formula is undefined where no condition holds. */
static void write_piecewise(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope)
{
    unsigned count = ASTNode_getNumChildren(node);
    for (unsigned k = 0; k + 1 < count; k += 2) {
        tc_sbml_put(w, "if(");
        write_child(w, node, k + 1, scope, TC_SBML_SUM);
        tc_sbml_put(w, ", ");
        write_child(w, node, k, scope, TC_SBML_SUM);
        tc_sbml_put(w, ", ");
    }
    if (count % 2 == 1)
        write_child(w, node, count - 1, scope, count > 1 ? TC_SBML_SUM : TC_SBML_ATOM);
    else
        tc_sbml_put(w, "log(-1)");
    for (unsigned k = 0; k + 1 < count; k += 2)
        tc_sbml_put(w, ")");
}

static void write_delay(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                        tc_sbml_binding place)
{
    tc_sbml_writer time = {w->reader, .text = {.arena = w->text.arena}};
    tc_sbml_put(&time, scope->time);
    tc_sbml_put(&time, " - ");
    write_child(&time, node, 1, scope, TC_SBML_PRODUCT);
    w->status = time.status;
    tc_sbml_scope earlier = *scope;
    earlier.time = tc_buffer_text(&time.text);
    write_child(w, node, 0, &earlier, place);
}

static const char *name_of(const ASTNode_t *node)
{
    const char *name = node ? ASTNode_getName(node) : NULL;
    return name ? name : "";
}

static void write_name(tc_sbml_writer *w, const char *id, const tc_sbml_scope *scope,
                       tc_sbml_binding place)
{
    for (unsigned k = 0; scope->call && k < ASTNode_getNumChildren(scope->call); k++)
        if (strcmp(name_of(ASTNode_getChild(scope->lambda, k)), id) == 0) {
            tc_sbml_scope outer = *scope->caller;
            outer.time = scope->time;
            write_child(w, scope->call, k, &outer, place);
            return;
        }
    tc_sbml_symbol *symbol = tc_sbml_find(w->reader, id, scope->reaction);
    if (scope->call)
        tc_sbml_fail(w, scope->line, "'%.100s' is not an argument of this function; add it", id);
    else if (!symbol)
        tc_sbml_fail(w, scope->line,
                     "this formula uses '%.100s', which the model does not define; add it", id);
    else
        tc_sbml_write_symbol(w, symbol, scope);
}

static void write_call(tc_sbml_writer *w, const ASTNode_t *call, const tc_sbml_scope *scope,
                       tc_sbml_binding place)
{
    const char *id = name_of(call);
    const FunctionDefinition_t *function = Model_getFunctionDefinitionById(w->reader->model, id);
    const ASTNode_t *body = function ? FunctionDefinition_getBody(function) : NULL;
    w->reader->work += Model_getNumFunctionDefinitions(w->reader->model) / WORK_OF_A_NODE;
    if (!body) {
        tc_sbml_fail(w, scope->line, "the function '%.100s' has no definition; give it one", id);
    } else if (FunctionDefinition_getNumArguments(function) != ASTNode_getNumChildren(call)) {
        tc_sbml_fail(w, scope->line, "the function '%.100s' takes %u arguments, and is given %u",
                     id, FunctionDefinition_getNumArguments(function),
                     ASTNode_getNumChildren(call));
    } else {
        const tc_sbml_scope inner = {scope->time,
                                     scope->is_initial,
                                     tc_sbml_line(function),
                                     .lambda = FunctionDefinition_getMath(function),
                                     .call = call,
                                     .caller = scope};
        write_node(w, body, &inner, place);
    }
}

/* Returns false if no table has this operator with so many operands. */
static bool write_from_tables(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                              tc_sbml_binding place)
{
    ASTNodeType_t type = ASTNode_getType(node);
    unsigned count = ASTNode_getNumChildren(node);
    for (size_t k = 0; k < sizeof patterns / sizeof *patterns; k++)
        if (patterns[k].type == type && patterns[k].arity == count) {
            write_pattern(w, node, scope, patterns[k].pattern, place > patterns[k].binding);
            return true;
        }
    for (size_t k = 0; k < sizeof infixes / sizeof *infixes; k++)
        if (infixes[k].type == type && (infixes[k].empty || count == 2)) {
            write_infix(w, node, scope, &infixes[k], place);
            return true;
        }
    for (size_t k = 0; k < sizeof relations / sizeof *relations; k++)
        if (relations[k].type == type &&
            (count == 2 || (count > 2 && type != AST_RELATIONAL_NEQ))) {
            write_relation(w, node, scope, relations[k].sign);
            return true;
        }
    return false;
}

static void refuse_operator(tc_sbml_writer *w, const ASTNode_t *node, int line)
{
    unsigned count = ASTNode_getNumChildren(node);
    const char sign[] = {ASTNode_getCharacter(node), '\0'};
    const char *name = ASTNode_isOperator(node) ? sign : name_of(node);
    if (ASTNode_getType(node) == AST_FUNCTION_RATE_OF)
        tc_sbml_fail(w, line, "rateOf is not supported; write the rate's own formula in its place");
    else
        tc_sbml_fail(w, line,
                     "this formula has '%.100s' with %u argument%s, which is not supported", name,
                     count, count == 1 ? "" : "s");
}

static void write_operation(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                            tc_sbml_binding place)
{
    ASTNodeType_t type = ASTNode_getType(node);
    unsigned count = ASTNode_getNumChildren(node);
    if (type == AST_FUNCTION)
        write_call(w, node, scope, place);
    else if (type == AST_FUNCTION_DELAY && count == 2)
        write_delay(w, node, scope, place);
    else if (type == AST_FUNCTION_PIECEWISE && count > 0)
        write_piecewise(w, node, scope);
    else if ((type == AST_FUNCTION_MIN || type == AST_FUNCTION_MAX) && count > 0)
        write_nested(w, node, scope, type == AST_FUNCTION_MIN ? "min(" : "max(", ", ", NULL);
    else if (type == AST_LOGICAL_AND)
        write_nested(w, node, scope, "(", " & ", "1");
    else if (type == AST_LOGICAL_OR)
        write_nested(w, node, scope, "(", " | ", "0");
    else if (type == AST_LOGICAL_XOR)
        write_nested(w, node, scope, "(not(", ") == ", "0");
    else if (type == AST_CONSTANT_PI)
        tc_sbml_put(w, tc_names_find(&w->reader->taken, "pi", 2) < 0 ? "pi" : "acos(-1)");
    else if (ASTNode_isSqrt(node))
        write_pattern(w, node, scope, "sqrt(#1)", false);
    else if (!write_from_tables(w, node, scope, place))
        refuse_operator(w, node, scope->line);
}

static tc_status check_limits(const tc_sbml_reader *r, int line)
{
    if (r->depth > TC_MAX_DEPTH)
        return TC_REFUSE_SIZE(&r->base, line,
                              "formulas may nest at most %d deep; look for a very long sum, or for "
                              "a function or an initial assignment that depends on itself",
                              TC_MAX_DEPTH);
    if (r->work > (size_t)TC_MAX_EXPANDED_MIB << 20)
        return TC_REFUSE_SIZE(&r->base, line,
                              "the formulas may have at most %d MiB, once functions and initial "
                              "assignments are written out",
                              TC_MAX_EXPANDED_MIB);
    return TC_OK;
}

static void write_node(tc_sbml_writer *w, const ASTNode_t *node, const tc_sbml_scope *scope,
                       tc_sbml_binding place)
{
    if (!node)
        tc_sbml_fail(w, scope->line, "a part of this formula is missing");
    if (!node || w->status != TC_OK || (w->status = check_limits(w->reader, scope->line)) != TC_OK)
        return;
    w->reader->work += WORK_OF_A_NODE;
    w->reader->depth++;
    if (ASTNode_isNumber(node)) {
        write_constant(w, node, scope->line, place);
    } else if (ASTNode_getType(node) == AST_NAME) {
        write_name(w, name_of(node), scope, place);
    } else if (ASTNode_getType(node) == AST_NAME_TIME) {
        bool needs_brackets = place > TC_SBML_SUM && strchr(scope->time, '-');
        put_if(w, needs_brackets, "(");
        tc_sbml_put(w, scope->time);
        put_if(w, needs_brackets, ")");
        w->uses |= TC_SBML_VARIES;
    } else {
        write_operation(w, node, scope, place);
    }
    w->reader->depth--;
}

void tc_sbml_write_formula(tc_sbml_writer *w, tc_sbml_formula formula, const tc_sbml_scope *when,
                           tc_sbml_binding place)
{
    const tc_sbml_scope scope = {when->time, when->is_initial, formula.line,
                                 .reaction = formula.reaction};
    write_node(w, formula.math, &scope, place);
}
