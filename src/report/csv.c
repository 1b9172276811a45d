#include "report/csv.h"

#include <assert.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"

/* Digits with any marks and spaces among them, an exponent and a percent sign, or a word for a
 * value that is not finite. None of these holds an operator or a name that a spreadsheet could act
 * on. */
static bool is_unsigned_number(const char *text)
{
    static const char *const words[] = {"inf", "infinity", "nan"};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (strcasecmp(text, words[k]) == 0)
            return true;
    const char *end = text + strspn(text, "0123456789., ");
    if (end > text && (*end == 'e' || *end == 'E')) {
        end += 1 + (end[1] == '+' || end[1] == '-');
        end += strspn(end, "0123456789");
    }
    return !end[strspn(end, "% ")];
}

/* A spreadsheet may drop the spaces before a formula. A signed number is none, and nor are the
 * dashes that stand for a missing value. */
static bool looks_like_formula(const char *text)
{
    text += strspn(text, " ");
    if (*text == '+' || *text == '-')
        return text[strspn(text, "+- ")] && !is_unsigned_number(text + 1);
    return *text && strchr("=@\t\r", *text);
}

/* Many readers drop the blanks at the ends of a cell that has no quotes. */
static bool needs_quotes(const char *text)
{
    return strpbrk(text, ",\"\r\n") ||
           (*text && (strchr(" \t", *text) || strchr(" \t", text[strlen(text) - 1])));
}

static void write_text(FILE *out, const char *text)
{
    bool quoted = needs_quotes(text);
    if (quoted)
        fputc('"', out);
    if (looks_like_formula(text))
        fputc('\'', out);
    for (const char *inner = NULL; quoted && (inner = strchr(text, '"')); text = inner + 1)
        fprintf(out, "%.*s\"\"", (int)(inner - text), text);
    fputs(text, out);
    if (quoted)
        fputc('"', out);
}

static void write_number(FILE *out, double value)
{
    char text[TC_NUMBER_SIZE];
    if (isfinite(value))
        fwrite(text, 1, (size_t)tc_number_format(value, text), out);
}

void tc_csv_print(FILE *out, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    for (const char *c = format; *c; c++) {
        if (*c != '%') {
            fputc(*c, out);
        } else if (*++c == 's') {
            const char *text = va_arg(values, const char *);
            write_text(out, text ? text : "");
        } else if (*c == 'g') {
            write_number(out, va_arg(values, double));
        } else {
            assert(*c == 'd');
            int count = va_arg(values, int);
            write_number(out, count < 0 ? NAN : (double)count);
        }
    }
    va_end(values);
}

void tc_csv_texts(FILE *out, int count, const char *const *texts)
{
    for (int k = 0; k < count; k++)
        tc_csv_print(out, k ? ",%s" : "%s", texts[k]);
}

void tc_csv_numbers(FILE *out, int count, const double *values)
{
    for (int k = 0; k < count; k++) {
        if (k > 0)
            fputc(',', out);
        write_number(out, values[k]);
    }
}
