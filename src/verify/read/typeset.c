#include "verify/read/typeset.h"

#include <strings.h>

#include "model/expression/plain.h"
#include "model/read/reader.h"
#include "verify/read/words.h"

/* None grows longer. What is dropped leaves a space if it might part two numbers. */
static const char *const typeset[][2] = {{"\u00b1", "+-"},
                                         {"\u208a", "_+"},
                                         {"\u208b", "_-"},
                                         {"+/-", "+-"},
                                         {"\\pm", "+-"},
                                         {"\u2264", "<="},
                                         {"\u2265", ">="},
                                         {"\u2248", " "},
                                         {"~", " "},
                                         {"\\approx", " "},
                                         {"\u2026", " "},
                                         {"...", " "},
                                         {"\\cdots", " "},
                                         {"\\ldots", " "},
                                         {"\\dots", " "},
                                         {"\\times", "*"},
                                         {"\\cdot", "*"},
                                         {"\u221e", "inf"},
                                         {"\\infty", "inf"},
                                         {"**", "^"},
                                         {"^(+)", "^+"},
                                         {"^(-)", "^-"},
                                         {"^{*}", "*"},
                                         {"^*", "*"},
                                         {"^\\ast", "*"},
                                         {"^\\star", "*"},
                                         {"^\\prime", "'"},
                                         {"\\left", ""},
                                         {"\\right", ""},
                                         {"\\mathrm", ""},
                                         {"\\operatorname", ""},
                                         {"\\text", ""},
                                         {"\\rm", ""},
                                         {"\\bar", "bar "},
                                         {"\\,", " "},
                                         {"\\leq", "<="},
                                         {"\\le", "<="},
                                         {"\\geq", ">="},
                                         {"\\ge", ">="},
                                         {"{", "("},
                                         {"}", ")"},
                                         {";", ","},
                                         {"$", ""},
                                         {"\\", ""}};

const char *tc_claim_trim(const char *text, size_t length, tc_arena *arena)
{
    return tc_setting_trimmed(NULL, text, text + length, 0, arena).text;
}

const char *tc_claim_simplify(const char *text, bool squeeze, tc_arena *arena)
{
    const size_t count = sizeof typeset / sizeof *typeset;
    text = tc_plain_text(text, arena);
    char *plain = TC_NEW(arena, char, strlen(text) + 1);
    for (char *out = plain; plain && *text;) {
        size_t k = 0;
        while (k < count && strncmp(text, typeset[k][0], strlen(typeset[k][0])) != 0)
            k++;
        if (k < count)
            out = stpcpy(out, typeset[k][1]);
        else if (!squeeze || *text != ' ')
            *out++ = *text;
        text += k < count ? strlen(typeset[k][0]) : 1;
    }
    return plain ? tc_claim_trim(plain, strlen(plain), arena) : "";
}

tc_parts tc_claim_split(const char *text, char separator, tc_arena *arena)
{
    tc_parts parts = {TC_NEW(arena, const char *, strlen(text) + 1), 0};
    int depth = 0;
    for (const char *c = text; parts.items; c++) {
        depth += (*c == '(') - (*c == ')');
        if (*c && (*c != separator || depth > 0))
            continue;
        parts.items[parts.count++] = tc_claim_trim(text, (size_t)(c - text), arena);
        text = c + 1;
        if (!*c)
            break;
    }
    return parts;
}

tc_status tc_claim_brackets(const char *text, tc_parts *items, tc_arena *arena, tc_error *error)
{
    size_t length = strlen(text);
    if (*text != '.' && !strchr("])", text[length - 1]))
        return TC_FAIL(error, TC_BAD_INPUT, "'%.60s' does not end with its closing bracket", text);
    *items =
        tc_claim_split(tc_arena_text(arena, text + 1, length - (*text == '.' ? 1 : 2)), ',', arena);
    return tc_arena_status(arena);
}

/* Braces only group the indices of TeX, as in tau_{0}, and so do the brackets of tau^{(j)}. An
 * accent that follows its letter, as Unicode's do, is moved to the front. */
static const char *without_grouping(const char *text, tc_arena *arena)
{
    static const char *const accents[] = {"\u0304", "\u0305", "\u0302", "\u0303"};
    tc_buffer plain = {.arena = arena};
    bool accented = false;
    for (bool raised = false; *text; text++) {
        bool accent = false;
        for (size_t k = 0; k < sizeof accents / sizeof *accents; k++)
            accent |= strncmp(text, accents[k], 2) == 0;
        bool opens = *text == '(' && plain.length > 0 && plain.text[plain.length - 1] == '^';
        bool closes = *text == ')' && raised;
        bool escaped_brace = *text == '\\' && (text[1] == '{' || text[1] == '}');
        raised = opens || (raised && !closes);
        tc_buffer_append(
            &plain, text,
            !(accent || opens || closes || escaped_brace || *text == '{' || *text == '}'));
        accented |= accent;
        text += accent;
    }
    return tc_arena_printf(arena, "%s%s", accented ? "bar " : "", tc_buffer_text(&plain));
}

/* Re(lambda'(tau_0)) becomes Re lambda'(tau_0). */
static const char *unwrap_part(const char *text, tc_arena *arena)
{
    if (strncasecmp(text, "re", 2) != 0 && strncasecmp(text, "im", 2) != 0)
        return text;
    const char *open = tc_skip_spaces(text + 2);
    size_t length = strlen(open);
    if (length < 2 || !strchr("([", *open) || tc_argument_end(open + 1) != open + length - 1 ||
        tc_claim_is_name(text))
        return text;
    return tc_arena_printf(arena, "%.2s %.*s", text, (int)length - 2, open + 1);
}

tc_status tc_claim_split_quantity(const char *text, const char **name, tc_parts *items,
                                  tc_arena *arena, tc_error *error)
{
    /* Unicode's raised digits gain brackets when they are spelled out. */
    text = without_grouping(tc_plain_text(without_grouping(text, arena), arena), arena);
    text = unwrap_part(tc_claim_simplify(text, false, arena), arena);
    size_t length = strcspn(text, "[.");
    if (!tc_claim_is_name(tc_arena_text(arena, text, length)))
        length = strcspn(text, "[(.");
    *name = tc_claim_trim(text, length, arena);
    *items = (tc_parts){0};
    return text[length] ? tc_claim_brackets(text + length, items, arena, error)
                        : tc_arena_status(arena);
}
