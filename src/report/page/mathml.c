/* It follows the text and not the compiled graph, so that terms stay in the order of the paper. The
 * grammar is that of model/expression/expression.c. A part is measured before it is written, since
 * the tag of a fraction or a power comes before its first operand. */
#include "report/page/mathml.h"

#include <string.h>

#include "model/expression/plain.h"
#include "report/page/html.h"
#include "report/symbol.h"

/* A definition that no equation uses may never have been parsed, and may nest without limit. */
enum { LONGEST_TYPESET = 4000, MOST_ARGUMENTS = 4 };

#define THIN_SPACE "<mspace width='0.17em'/>"

typedef struct typesetter {
    FILE *out;
    const tc_model *model;
} typesetter;

/* A part of the text. It has no space at its start. */
typedef struct span {
    const char *start, *end;
} span;

static void write_sum(const typesetter *t, span sum, const char *between_terms);

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

static const char *past_bracket(const char *c)
{
    int depth = 0;
    do {
        depth += is_one_of(*c, "([{") - is_one_of(*c, ")]}");
    } while (*++c && depth > 0);
    return c;
}

static const char *past_signs(const char *c)
{
    return c + strspn(c, "+- \t\r\n");
}

/* The length of the sign for a power at c, or 0. */
static int power_sign(const char *c)
{
    return *c == '^' ? 1 : (strncmp(c, "**", 2) == 0 ? 2 : 0);
}

static const char *past_name(const char *c)
{
    c += tc_name_length(c);
    return c + strspn(c, "'");
}

/* These two return where the next token starts. XPPAUT's if(c)then(a)else(b) is one atom. */
static const char *past_atom(const char *c)
{
    if (is_one_of(*c, "([{"))
        return tc_skip_spaces(past_bracket(c));
    if (*c == '|') {
        do {
            c = past_atom(past_signs(c + 1 + (power_sign(c) == 2)));
        } while (is_one_of(*c, "+-*/^"));
        return tc_skip_spaces(c + (*c == '|'));
    }
    if (tc_name_length(c) == 0)
        return tc_skip_spaces(c + tc_number_length(c));
    while (tc_name_length(c) > 0) {
        c = tc_skip_spaces(past_name(c));
        c = is_one_of(*c, "([{") ? tc_skip_spaces(past_bracket(c)) : c;
    }
    return c;
}

static const char *past_factor(const char *c)
{
    c = past_atom(past_signs(c));
    while (power_sign(c))
        c = past_atom(past_signs(c + power_sign(c)));
    return c;
}

/* Past the factors that `signs` join. */
static const char *past_factors(const char *c, const char *signs)
{
    for (c = past_factor(c); is_one_of(*c, signs);)
        c = past_factor(c + 1);
    return c;
}

static span inside(const char *opening)
{
    return (span){tc_skip_spaces(opening + 1), past_bracket(opening) - 1};
}

static void write_element(const typesetter *t, const char *tag, const char *text, size_t length)
{
    fprintf(t->out, "<%s>", tag);
    for (size_t k = 0; k < length; k++)
        tc_html_print(t->out, "%s", (char[]){text[k], '\0'});
    fprintf(t->out, "</%s>", tag);
}

static void write_name(const typesetter *t, const char *name)
{
    size_t length = tc_name_length(name);
    tc_symbol symbol;
    if (!tc_symbol_read(name, length, &symbol)) {
        write_element(t, "mi", name, length);
    } else if (symbol.subscript_length == 0) {
        fprintf(t->out, "<mi>%s</mi>", symbol.letter);
    } else {
        fprintf(t->out, "<msub><mi>%s</mi>", symbol.letter);
        write_element(t, tc_is_digit(*symbol.subscript) ? "mn" : "mi", symbol.subscript,
                      (size_t)symbol.subscript_length);
        fputs("</msub>", t->out);
    }
    for (const char *c = name + length; *c == '\''; c++)
        fputs("<mo lspace='0' rspace='0'>′</mo>", t->out);
}

static void write_number(const typesetter *t, const char *number)
{
    size_t length = tc_number_length(number);
    size_t mantissa = strspn(number, "0123456789.");
    write_element(t, "mn", number, mantissa < length ? mantissa : length);
    if (mantissa >= length)
        return;
    const char *exponent = number + mantissa + 1;
    fprintf(t->out, "<mo>×</mo><msup><mn>10</mn><mn>%s", *exponent == '-' ? "−" : "");
    for (exponent += !tc_is_digit(*exponent); *exponent == '0' && exponent + 1 < number + length;)
        exponent++;
    fprintf(t->out, "%.*s</mn></msup>", (int)(number + length - exponent), exponent);
}

static void write_between(const typesetter *t, const char *before, span sum, const char *after)
{
    fprintf(t->out, "<mrow>%s", before);
    write_sum(t, sum, "");
    fprintf(t->out, "%s</mrow>", after);
}

static void write_bracket(const typesetter *t, const char *opening)
{
    static const char *const fences[][2] = {
        {"<mo>(</mo>", "<mo>)</mo>"}, {"<mo>[</mo>", "<mo>]</mo>"}, {"<mo>{</mo>", "<mo>}</mo>"}};
    int kind = *opening == '(' ? 0 : (*opening == '[' ? 1 : 2);
    write_between(t, fences[kind][0], inside(opening), fences[kind][1]);
}

/* A numerator, a denominator or an exponent needs no brackets round it. */
static void write_bare(const typesetter *t, span part)
{
    bool bracketed = is_one_of(*part.start, "([{") && past_atom(part.start) >= part.end;
    write_between(t, "", bracketed ? inside(part.start) : part, "");
}

static bool is_built_in(const typesetter *t, const char *name, const char *wanted)
{
    int index = 0;
    size_t length = strlen(wanted);
    return strncmp(name, wanted, length) == 0 && tc_name_length(name) == length &&
           tc_model_find(t->model, wanted, length, &index) == TC_NAME_UNKNOWN;
}

/* Returns their number, which may be more than it stores. */
static int split_arguments(const char *opening, span arguments[MOST_ARGUMENTS])
{
    int count = 0;
    for (const char *c = opening; count == 0 || *c == ','; count++) {
        const char *start = tc_skip_spaces(c + 1);
        c = tc_argument_end(start);
        if (count < MOST_ARGUMENTS)
            arguments[count] = (span){start, c};
    }
    return count;
}

static void write_integral(const typesetter *t, const span arguments[MOST_ARGUMENTS])
{
    bool is_sum = past_factors(arguments[0].start, "*/") < arguments[0].end;
    fputs("<msubsup><mo>∫</mo>", t->out);
    write_bare(t, arguments[2]);
    write_bare(t, arguments[3]);
    fputs("</msubsup>", t->out);
    write_between(t, is_sum ? "<mo>(</mo>" : "", arguments[0], is_sum ? "<mo>)</mo>" : "");
    write_between(t, THIN_SPACE "<mi mathvariant='normal'>d</mi>", arguments[1], "");
}

/* Writes a function that has a notation of its own, and says whether it is one. */
static bool write_notation(const typesetter *t, const char *name, const char *opening, bool is_base)
{
    span arguments[MOST_ARGUMENTS];
    int count = split_arguments(opening, arguments);
    span first = arguments[0];
    if (is_built_in(t, name, "sqrt") && !is_base) {
        write_between(t, "<msqrt>", inside(opening), "</msqrt>");
    } else if (is_built_in(t, name, "abs")) {
        write_between(t, "<mo>|</mo>", inside(opening), "<mo>|</mo>");
    } else if (is_built_in(t, name, "exp") && is_built_in(t, "e", "e") && !is_base &&
               !memchr(first.start, '/', (size_t)(first.end - first.start))) {
        fputs("<msup><mi mathvariant='normal'>e</mi>", t->out);
        write_bare(t, inside(opening));
        fputs("</msup>", t->out);
    } else if (is_built_in(t, name, "laplacian")) {
        fputs("<msup><mi mathvariant='normal'>∇</mi><mn>2</mn></msup>", t->out);
        write_bracket(t, opening);
    } else if (is_built_in(t, name, "integral") && count == MOST_ARGUMENTS && !is_base) {
        write_integral(t, arguments);
    } else {
        return false;
    }
    return true;
}

static void write_atom(const typesetter *t, span atom, bool is_base)
{
    const char *c = atom.start;
    if (is_one_of(*c, "([{")) {
        write_bracket(t, c);
    } else if (*c == '|') {
        const char *last = atom.end - 1;
        while (last > c && *last != '|')
            last--;
        write_between(t, "<mo>|</mo>", (span){tc_skip_spaces(c + 1), last}, "<mo>|</mo>");
    } else if (tc_number_length(c) > 0) {
        bool fenced = is_base && strspn(c, "0123456789.") < tc_number_length(c);
        fputs(fenced ? "<mo>(</mo>" : "", t->out);
        write_number(t, c);
        fputs(fenced ? "<mo>)</mo>" : "", t->out);
    }
    while (c < atom.end && tc_name_length(c) > 0) {
        const char *next = tc_skip_spaces(past_name(c));
        bool is_call = is_one_of(*next, "([{");
        if (!is_call || !write_notation(t, c, next, is_base)) {
            write_name(t, c);
            if (is_call)
                write_bracket(t, next);
        }
        c = is_call ? tc_skip_spaces(past_bracket(next)) : next;
    }
}

/* Powers group to the right, but in an .ode file to the left. */
static void write_factor(const typesetter *t, span factor)
{
    for (; is_one_of(*factor.start, "+-"); factor.start = tc_skip_spaces(factor.start + 1))
        fputs(*factor.start == '-' ? "<mo form='prefix'>−</mo>" : "", t->out);
    const char *first = past_atom(factor.start);
    const char *sign = first;
    if (first >= factor.end) {
        write_atom(t, factor, false);
        return;
    }
    for (const char *c = first; t->model->source.is_ode && c < factor.end;
         c = past_atom(past_signs(c + power_sign(c))))
        sign = c;
    fputs("<msup><mrow>", t->out);
    if (sign == first)
        write_atom(t, (span){factor.start, sign}, true);
    else
        write_between(t, "<mo>(</mo>", (span){factor.start, sign}, "<mo>)</mo>");
    fputs("</mrow>", t->out);
    write_bare(t, (span){tc_skip_spaces(sign + power_sign(sign)), factor.end});
    fputs("</msup>", t->out);
}

/* Factors stand side by side, except beside a word, or before a number or a sign. */
static void write_times(const typesetter *t, const char *left, const char *right)
{
    tc_symbol symbol;
    bool needs_dot = tc_number_length(right) > 0 || is_one_of(*right, "+-");
    for (int k = 0; k < 2; k++) {
        const char *name = k ? right : left;
        needs_dot |= tc_name_length(name) > 0 && !is_one_of(*past_name(name), "([{") &&
                     !tc_symbol_read(name, tc_name_length(name), &symbol);
    }
    fputs(needs_dot ? "<mo>⋅</mo>" : THIN_SPACE, t->out);
}

static const char *end_within(const char *end, span whole)
{
    return end < whole.end ? end : whole.end;
}

/* The factors of a numerator, or those of a denominator: a/b/c is a over b c. */
static void write_factors(const typesetter *t, span factors, bool in_fraction)
{
    if (in_fraction && past_factor(factors.start) >= factors.end) {
        write_bare(t, factors);
        return;
    }
    fputs("<mrow>", t->out);
    for (const char *c = factors.start; c < factors.end;) {
        const char *end = end_within(past_factor(c), factors);
        const char *next = end < factors.end ? tc_skip_spaces(end + 1) : end;
        write_factor(t, (span){c, end});
        if (next < factors.end)
            write_times(t, c, next);
        c = next;
    }
    fputs("</mrow>", t->out);
}

static void write_product(const typesetter *t, span product)
{
    for (const char *c = product.start; c < product.end;) {
        const char *end = end_within(past_factors(c, "*"), product);
        if (end < product.end) {
            span denominator = {tc_skip_spaces(end + 1), past_factors(end + 1, "/")};
            fputs("<mfrac>", t->out);
            write_factors(t, (span){c, end}, true);
            write_factors(t, denominator, true);
            fputs("</mfrac>", t->out);
            end = denominator.end;
        } else {
            write_factors(t, (span){c, end}, false);
        }
        c = end < product.end ? tc_skip_spaces(end + 1) : end;
        if (c < product.end)
            write_times(t, "", c);
    }
}

/* Returns what follows the operator. */
static const char *write_operator(const typesetter *t, const char *c, bool is_prefix)
{
    static const char *const signs[][2] = {{"-", "−"},  {"<=", "≤"}, {">=", "≥"},
                                           {"==", "="}, {"!=", "≠"}, {"&&", "∧"},
                                           {"||", "∨"}, {"&", "∧"},  {"|", "∨"}};
    const char *sign[] = {(char[]){*c, '\0'}, NULL};
    for (size_t k = 0; k < sizeof signs / sizeof *signs && !sign[1]; k++)
        if (strncmp(c, signs[k][0], strlen(signs[k][0])) == 0)
            memcpy(sign, signs[k], sizeof sign);
    tc_html_print(t->out, "<mo form='%s'>%s</mo>", is_prefix ? "prefix" : "infix",
                  sign[1] ? sign[1] : sign[0]);
    return tc_skip_spaces(c + strlen(sign[0]));
}

/* Products, and between them signs, comparisons and commas. */
static void write_sum(const typesetter *t, span sum, const char *between_terms)
{
    bool after_term = false;
    for (const char *c = sum.start; c < sum.end;) {
        const char *end = after_term || is_one_of(*c, "+-") ? c : past_factors(c, "*/");
        if (end > c) {
            write_product(t, (span){c, end_within(end, sum)});
        } else {
            fputs(after_term ? between_terms : "", t->out);
            end = write_operator(t, c, !after_term);
        }
        after_term = !after_term && !is_one_of(*c, "+-");
        c = end;
    }
}

static void write_whole(FILE *out, const tc_model *model, const char *text, const char *between)
{
    size_t length = strlen(text);
    if (length > LONGEST_TYPESET)
        tc_html_print(out, "<mtext>%s</mtext>", text);
    else
        write_sum(&(typesetter){out, model}, (span){tc_skip_spaces(text), text + length}, between);
}

void tc_mathml_write(FILE *out, const tc_model *model, const char *text)
{
    fputs("<mrow>", out);
    write_whole(out, model, text, "");
    fputs("</mrow>", out);
}

void tc_mathml_write_terms(FILE *out, const tc_model *model, const char *text)
{
    fputs("<math displaystyle='true'>", out);
    write_whole(out, model, text, "</math><wbr><math displaystyle='true'>");
    fputs("</math>", out);
}
