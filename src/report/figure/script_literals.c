/* Texts and colours as the script writes them. */
#include <math.h>
#include <string.h>

#include "report/figure/script.h"
#include "report/text.h"

/* gnuplot passes these on to SVG or to its own decoder even in plain text. */
static bool starts_markup(const char *text)
{
    return strncmp(text, "&#", 2) == 0 || strncmp(text, "\\U+", 3) == 0 ||
           strncmp(text, "]]>", 3) == 0;
}

/* Octal escapes are decoded only after a line has been searched for commands and macros. After a
 * leading zero, gnuplot 5 reads a fourth digit and gnuplot 6 does not, so a digit that follows an
 * escape is escaped too. */
void tc_script_text(FILE *out, const char *text, double room)
{
    fputc('"', out);
    for (bool escaped = false; text && *text;) {
        int length = tc_text_printable(text);
        room -= tc_character_width(*text);
        if (room < 0) {
            fputs("…", out);
            break;
        }
        escaped = strchr("\"'\\`@$#;{}", *text) || (escaped && *text >= '0' && *text <= '9');
        if (length == 0)
            fputc(' ', out);
        else if (escaped)
            fprintf(out, "\\%03o", (unsigned)*text);
        else
            fwrite(text, 1, (size_t)length, out);
        if (starts_markup(text))
            fputs("\u200B", out); /* a space of no width */
        text += length ? length : 1;
    }
    fputc('"', out);
}

/* Markup is never cut, which would leave a brace open. */
void tc_script_lettering(FILE *out, tc_lettering lettering, double room)
{
    tc_script_text(out, lettering.text, lettering.lowered ? INFINITY : room);
}

const char *tc_script_markup(tc_lettering lettering)
{
    return lettering.lowered ? "enhanced" : "noenhanced";
}

/* Okabe and Ito's palette, without its yellow, which is faint on white. */
unsigned tc_script_colour(int colour)
{
    static const unsigned colours[TC_COLOURS] = {0x0072B2, 0xD55E00, 0x009E73, 0xE69F00,
                                                 0xCC79A7, 0x56B4E9, 0x333333};
    return colour >= 0 ? colours[colour % TC_COLOURS] : (colour == TC_BLACK ? 0 : 0x999999);
}

/* One part of the colour in seven of white. */
unsigned tc_script_tint(int colour)
{
    unsigned tint = 0;
    for (int shift = 0; shift < 24; shift += 8)
        tint |= (255 - (255 - (tc_script_colour(colour) >> shift & 255)) / 7) << shift;
    return tint;
}
