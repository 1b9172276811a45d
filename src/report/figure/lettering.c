#include "report/figure/lettering.h"

#include <string.h>

#include "model/expression/plain.h"
#include "report/symbol.h"

enum { GROWTH = 5 }; /* the most bytes for one of the text: a minus sign between spaces */

/* gnuplot's markup can lower letters, which Unicode cannot. It is switched on only for a text that
 * has nothing else which gnuplot would take for markup. */
static bool can_take_markup(const char *text)
{
    tc_symbol symbol;
    for (size_t length = 0; *text; text += length) {
        length = tc_token_length(text);
        if (!tc_symbol_read(text, length, &symbol) && strcspn(text, "_^@&~{}\\<>\"") < length)
            return false;
    }
    return true;
}

static char *write_symbol(char *out, const tc_symbol *symbol, bool markup, bool *lowered)
{
    size_t length = (size_t)symbol->subscript_length;
    out = stpcpy(out, symbol->letter);
    if (length == 0 || strspn(symbol->subscript, "0123456789") >= length) {
        for (size_t k = 0; k < length; k++) {
            out = stpcpy(out, "₀");
            out[-1] = (char)(out[-1] + symbol->subscript[k] - '0');
        }
        return out;
    }
    *lowered = markup;
    out = stpcpy(out, markup ? "_{" : "_");
    memcpy(out, symbol->subscript, length);
    return stpcpy(out + length, markup ? "}" : "");
}

/* What stands for the hyphen at `c`, which is a minus sign before a number and in x(t-tau). */
static const char *dash_at(const char *text, const char *c)
{
    if (c - text >= 2 && strncmp(c - 2, "(t", 2) == 0)
        return " − ";
    return tc_is_digit(c[1]) || c[1] == ' ' ? "−" : "-";
}

tc_lettering tc_lettering_of(const char *text, tc_arena *arena)
{
    char *out = text ? TC_NEW(arena, char, GROWTH *strlen(text) + 1) : NULL;
    tc_lettering made = {out, false};
    bool markup = out && can_take_markup(text);
    size_t length = 0;
    for (const char *c = text; out && *c; c += length) {
        tc_symbol symbol;
        length = tc_token_length(c);
        if (tc_symbol_read(c, length, &symbol))
            out = write_symbol(out, &symbol, markup, &made.lowered);
        else if (*c == '-')
            out = stpcpy(out, dash_at(text, c));
        else
            out = (char *)memcpy(out, c, length) + length;
    }
    return made;
}

double tc_character_width(char byte)
{
    unsigned char code = (unsigned char)byte;
    if (code >= 0x80) /* from 0xE3 on come the square characters of East Asia */
        return code < 0xC0 ? 0 : (code < 0xE3 ? TC_CHARACTER_WIDTH : TC_FONT_SIZE);
    if (strchr(" ijlftrI.,:;'|!()[]-/", byte))
        return 3.2;
    return strchr("mwMW@%&#<>=+^~", byte) ? 8.4 : (code >= 'A' && code <= 'Z' ? 6.4 : 5.6);
}

double tc_lettering_width(tc_lettering lettering)
{
    double width = 0;
    for (const char *c = lettering.text; c && *c; c++)
        width += lettering.lowered && strchr("_{}", *c) ? 0 : tc_character_width(*c);
    return width;
}
