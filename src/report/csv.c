#include "report/csv.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

static void begin_cell(tc_csv *csv)
{
    if (csv->in_row)
        fputc(',', csv->out);
    csv->in_row = true;
}

/* A signed number is no formula. */
static bool looks_like_formula(const char *text)
{
    if (*text == '+' || *text == '-')
        return text[strspn(text, "+-0123456789.,eE ")] != '\0';
    return *text && strchr("=@\t\r", *text);
}

void tc_csv_text(tc_csv *csv, const char *text)
{
    bool quoted = strpbrk(text, ",\"\r\n");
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
