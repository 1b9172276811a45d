/* The rows of a choice, each a value and its condition, as nested calls of if. */
#include "model/read/latex/converter.h"

static bool ends_row(const tc_latex_token *token)
{
    return token->kind == TC_LATEX_END || tc_latex_is(token, "\n") || tc_latex_is(token, "}");
}

/* Moves past punctuation and words within the row. Returns whether they say "otherwise". */
static bool skip_words(tc_latex_converter *c)
{
    bool is_default = false;
    for (; !ends_row(c->at); c->at++) {
        if (c->at->kind == TC_LATEX_PROSE)
            is_default |= strstr(c->at->text, "therwise") || strstr(c->at->text, "else");
        else if (c->at->kind != TC_LATEX_SPACE && !tc_latex_is_sign(c->at, ", ; . :"))
            break;
    }
    return is_default;
}

/* a < x < b becomes a < x & x < b. */
static void add_comparisons(tc_latex_converter *c, tc_buffer *text)
{
    const char *left = tc_latex_sum(c).text;
    const char *joint = "";
    for (; tc_latex_is_sign(c->at, "= < > <= >= !="); joint = " & ") {
        const char *sign = (c->at++)->text;
        const char *right = tc_latex_sum(c).text;
        tc_buffer_add(text, tc_arena_printf(c->arena, "%s%s %s %s", joint, left,
                                            *sign == '=' ? "==" : sign, right));
        left = right;
    }
    if (!*joint)
        tc_latex_fail(c, "write each case as a value, then &, then a comparison such as x < 1");
}

static void add_condition(tc_latex_converter *c, tc_buffer *text)
{
    add_comparisons(c, text);
    while (c->at->kind == TC_LATEX_PROSE && tc_latex_is_among(c->at->text, "and or")) {
        tc_buffer_add(text, *(c->at++)->text == 'a' ? " & " : " | ");
        add_comparisons(c, text);
    }
    skip_words(c);
    if (!ends_row(c->at))
        tc_latex_fail(c, "join the conditions of a case with \\text{and} or \\text{or}");
}

tc_latex_part tc_latex_choice(tc_latex_converter *c)
{
    const tc_latex_token *first = c->at - 1;
    tc_buffer text = {.arena = c->arena};
    const char *otherwise = NULL;
    int rows = 0;
    tc_latex_expect(c, "{");
    while (!c->error && !otherwise) {
        while (c->at->kind == TC_LATEX_SPACE)
            c->at++;
        if (rows > 0 && ends_row(c->at))
            break;
        const char *value = tc_latex_sum(c).text;
        if (skip_words(c)) {
            otherwise = value;
        } else {
            tc_buffer_add(&text, "if(");
            add_condition(c, &text);
            tc_buffer_add(&text, tc_arena_printf(c->arena, ", %s, ", value));
            rows++;
        }
    }
    while (c->at->kind == TC_LATEX_SPACE)
        c->at++;
    tc_latex_expect(c, "}");
    if (!otherwise)
        tc_latex_remark(c, &c->readings, first, "is log(-1), so undefined, where no case holds");
    tc_buffer_add(&text, otherwise ? otherwise : "log(-1)");
    for (int k = 0; k < rows; k++)
        tc_buffer_add(&text, ")");
    return (tc_latex_part){
        tc_arena_printf(c->arena, rows > 0 ? "%s" : "(%s)", tc_buffer_text(&text)), TC_LATEX_ATOM};
}
