#include "report/page/html.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "report/text.h"

static void write_text(FILE *out, const char *text)
{
    while (text && *text) {
        int length = tc_text_printable(text);
        if (strchr("&<>\"'", *text))
            fprintf(out, "&#%d;", *text);
        else if (length > 0)
            fwrite(text, 1, (size_t)length, out);
        else if (*text != '\r')
            fputc(*text == '\n' || *text == '\t' ? *text : ' ', out);
        text += length ? length : 1;
    }
}

static void write_number(FILE *out, double value, int digits)
{
    if (!isfinite(value)) {
        fputs("–", out);
        return;
    }
    char text[TC_NUMBER_SIZE];
    snprintf(text, sizeof text, "%.*g", digits, fabs(value));
    int length = (int)strcspn(text, "e");
    fprintf(out, "%s%.*s", value < 0 ? "−" : "", length, text);
    if (text[length]) {
        long exponent = strtol(text + length + 1, NULL, 10);
        fprintf(out, "×10<sup>%s%ld</sup>", exponent < 0 ? "−" : "", labs(exponent));
    }
}

void tc_html_print(FILE *out, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    for (const char *c = format; *c; c++) {
        if (*c != '%') {
            fputc(*c, out);
        } else if (*++c == 's') {
            write_text(out, va_arg(values, const char *));
        } else if (*c == 'd') {
            fprintf(out, "%d", va_arg(values, int));
        } else {
            assert(*c == '.');
            int digits = c[1] == '*' ? va_arg(values, int) : (int)strtol(c + 1, NULL, 10);
            write_number(out, va_arg(values, double), digits);
            c = strchr(c, 'g');
        }
    }
    va_end(values);
}

static bool starts(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *past(const char *text, const char *mark)
{
    const char *found = strstr(text, mark);
    return found ? found + strlen(mark) : text + strlen(text);
}

/* The length of what stands before a name, where an id is defined or used; else 0. */
static size_t before_id(const char *text)
{
    static const char *const marks[] = {" id='", " id=\"", "href='#", "href=\"#", "url(#"};
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
        if (*text == *marks[k] && starts(text, marks[k]))
            return strlen(marks[k]);
    return 0;
}

/* Copies a tag up to its '>', and returns that place. The ids of gnuplot's groups are not used, and
 * repeat from panel to panel. */
static const char *copy_tag(FILE *out, const char *tag, int number)
{
    while (*tag && *tag != '>') {
        size_t length = before_id(tag);
        if (starts(tag, " id=\"gnuplot_")) {
            tag = past(tag + length, "\"");
        } else if (length > 0) {
            fprintf(out, "%.*sf%d-", (int)length, tag, number);
            tag += length;
        } else {
            fputc(*tag++, out);
        }
    }
    return tag;
}

/* gnuplot escapes '<' in text, so each one starts a tag. */
void tc_html_svg(FILE *out, const char *svg, const char *title, int number)
{
    const char *root = strstr(svg, "<svg");
    const char *rest = copy_tag(out, root ? root : "", number);
    tc_html_print(out, " role='img' image-rendering='pixelated'>\n<title>%s</title>",
                  title ? title : "A figure by taucrit");
    for (rest += *rest != '\0'; *rest;) {
        if (starts(rest, "<title>"))
            rest = past(rest, "</title>");
        else if (*rest == '<')
            rest = copy_tag(out, rest, number);
        else
            fputc(*rest++, out);
    }
}
