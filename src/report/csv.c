#include "report/csv.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"

static void begin_cell(tc_csv *csv)
{
    if (csv->in_row)
        fputc(',', csv->out);
    csv->in_row = true;
}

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

void tc_csv_text(tc_csv *csv, const char *text)
{
    bool quoted = needs_quotes(text);
    begin_cell(csv);
    if (quoted)
        fputc('"', csv->out);
    if (looks_like_formula(text))
        fputc('\'', csv->out);
    for (const char *quote = NULL; quoted && (quote = strchr(text, '"')); text = quote + 1) {
        fwrite(text, 1, (size_t)(quote - text), csv->out);
        fputs("\"\"", csv->out);
    }
    fputs(text, csv->out);
    if (quoted)
        fputc('"', csv->out);
}

void tc_csv_texts(tc_csv *csv, int count, const char *const *texts)
{
    for (int k = 0; k < count; k++)
        tc_csv_text(csv, texts[k]);
}

void tc_csv_numbered(tc_csv *csv, const char *name, int count)
{
    for (int k = 0; k < count; k++) {
        begin_cell(csv);
        fprintf(csv->out, "%s%d", name, k + 1);
    }
}

void tc_csv_number(tc_csv *csv, double value)
{
    char text[TC_NUMBER_SIZE];
    begin_cell(csv);
    if (isfinite(value))
        fwrite(text, 1, (size_t)tc_number_format(value, text), csv->out);
}

void tc_csv_numbers(tc_csv *csv, int count, const double *values)
{
    for (int k = 0; k < count; k++)
        tc_csv_number(csv, values[k]);
}

void tc_csv_end_row(tc_csv *csv)
{
    fputc('\n', csv->out);
    csv->in_row = false;
}
