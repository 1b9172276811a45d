#include "sweep/table/fields.h"

#include <stdlib.h>

#include "base/encoding.h"
#include "model/expression/expression.h"
#include "model/expression/plain.h"

enum { LONGEST_NUMBER = 128, GROUP_LENGTH = sizeof ",000" - 1 };
static const char DIGITS[] = "0123456789";

/* The length of the blank at `text`, or 0. The wide ones are no-break, thin and zero-width. */
static size_t blank_at(const char *text, char separator)
{
    static const char *const wide[] = {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xE2\x80\x8B",
                                       "\xEF\xBB\xBF"};
    if ((unsigned char)*text < 0x80)
        return *text == ' ' || (*text == '\t' && separator != '\t');
    for (size_t k = 0; k < sizeof wide / sizeof *wide; k++)
        if (strncmp(text, wide[k], strlen(wide[k])) == 0)
            return strlen(wide[k]);
    return 0;
}

static const char *skip_blanks(const char *text, char separator)
{
    for (size_t length = 0; (length = blank_at(text, separator));)
        text += length;
    return text;
}

tc_csv_field tc_csv_field_trimmed(tc_csv_field field)
{
    const char *end = field.start + field.length;
    const char *start = skip_blanks(field.start, 0) < end ? skip_blanks(field.start, 0) : end;
    for (size_t back = 1; back <= 3 && back <= (size_t)(end - start); back++) {
        if (blank_at(end - back, 0) == back) {
            end -= back;
            back = 0;
        }
    }
    return (tc_csv_field){start, (size_t)(end - start), field.quoted};
}

static bool ends_field(char c, char separator)
{
    return c == separator || c == '\n' || c == '\0' || (separator == ' ' && c == '\t');
}

/* Where a field that opens with a quote ends. NULL if the quote is just part of its text, so that
 * a stray one cannot swallow the rows after it. */
static const char *read_quoted(const char *open, char separator, tc_csv_field *field)
{
    const char *close = strchr(open + 1, '"');
    while (close && close[1] == '"')
        close = strchr(close + 2, '"');
    if (!close)
        return NULL;
    const char *end = separator == ' ' ? close + 1 : skip_blanks(close + 1, separator);
    *field = (tc_csv_field){open + 1, (size_t)(close - open - 1), true};
    return ends_field(*end, separator) ? end : NULL;
}

bool tc_record_next(tc_record *r, tc_csv_field *field)
{
    *field = (tc_csv_field){"", 0, false};
    if (r->ended)
        return false;
    const char *start = skip_blanks(r->next, r->separator);
    const char *end = *start == '"' ? read_quoted(start, r->separator, field) : NULL;
    if (!end) {
        for (end = start; !ends_field(*end, r->separator);)
            end++;
        *field = tc_csv_field_trimmed((tc_csv_field){start, (size_t)(end - start), false});
    }
    r->ended = *end == '\n' || *end == '\0';
    r->next = end + (*end != '\0');
    return true;
}

char *tc_csv_field_text(tc_csv_field field, char *text, size_t size)
{
    size_t length = 0;
    for (size_t k = 0; k < field.length && length + 1 < size; k++) {
        text[length++] = field.start[k];
        k += field.quoted && field.start[k] == '"';
    }
    text[length] = '\0';
    return text;
}

/* In ASCII, with an apostrophe for each blank that may part thousands. False if it is too long. */
static bool plain_text(tc_csv_field field, char text[LONGEST_NUMBER])
{
    if (field.length >= LONGEST_NUMBER)
        return false;
    for (const char *c = field.start; c < field.start + field.length; text++) {
        bool blank = blank_at(c, 0);
        uint32_t character = (unsigned char)*c < 0x80 ? (uint32_t)*c++ : tc_utf8_next(&c);
        if (blank || character == 0x2019)
            character = '\'';
        else if (character == 0x2212 || character == 0x2013)
            character = '-';
        *text = (char)(character < 0x80 ? character : '?');
    }
    *text = '\0';
    return true;
}

/* The end of 1,234,567 with any one mark between the groups, or NULL if it is not of that form. */
static const char *skip_groups(const char *digits)
{
    size_t first = strspn(digits, DIGITS);
    const char *end = digits + first;
    char mark = *end;
    if (first == 0 || first > 3 || *digits == '0' || !mark || !strchr(".,'", mark))
        return NULL;
    while (*end == mark && strspn(end + 1, DIGITS) == 3)
        end += GROUP_LENGTH;
    return end > digits + first && *end != mark && *end != 'e' && *end != 'E' ? end : NULL;
}

static unsigned mark_bit(char c)
{
    return c == '.' ? TC_DECIMAL_POINT : c == ',' ? TC_DECIMAL_COMMA : 0;
}

static unsigned other_mark_bit(char c)
{
    return mark_bit(c) ^ (TC_DECIMAL_POINT | TC_DECIMAL_COMMA);
}

static char *after_sign(char *text)
{
    return text + (*text == '-' || *text == '+');
}

unsigned tc_csv_field_decimal_mark(tc_csv_field field)
{
    char text[LONGEST_NUMBER];
    if (!plain_text(tc_csv_field_trimmed(field), text))
        return 0;
    const char *digits = after_sign(text);
    const char *first = digits + strspn(digits, DIGITS);
    const char *mark = skip_groups(digits) ? skip_groups(digits) : first;
    if (!*mark && mark > first + GROUP_LENGTH && mark_bit(*first))
        return other_mark_bit(*first); /* a mark that occurs twice parts thousands */
    return *mark && !mark[1 + strspn(mark + 1, "0123456789eE+-")] ? mark_bit(*mark) : 0;
}

/* Rewrites the number as C reads it. False if 1,234 or 1.234 could be meant either way. */
static bool remove_groups(char *text, unsigned marks)
{
    char *digits = after_sign(text);
    const char *end = skip_groups(digits);
    char *first = digits + strspn(digits, DIGITS);
    if (end == first + GROUP_LENGTH && !*end && mark_bit(*first) &&
        marks != other_mark_bit(*first)) {
        if ((marks & ~(unsigned)TC_MARK_ASSUMED) != mark_bit(*first))
            return false;
        end = NULL;
    }
    char *out = digits;
    for (const char *c = digits; *c; c++)
        if (!end || c >= end || strchr(DIGITS, *c))
            *out++ = (char)(*c == ',' ? '.' : *c);
    *out = '\0';
    return true;
}

/* A date, a range 1-2 or an estimate 1.2+-0.3 would pass for a difference, or for two quotients. */
static bool is_one_value(const char *typed)
{
    char text[TC_PLAIN_GROWTH * LONGEST_NUMBER + 1];
    char before = '(';
    int slashes = 0;
    tc_plain_write(text, typed, typed + strlen(typed));
    for (const char *c = text; *c; c++) {
        if (strchr("+-", *c) && !strchr("(^*/eE", before))
            return false;
        slashes += *c == '/';
        if (*c != ' ')
            before = *c;
    }
    return slashes < 2;
}

tc_reading tc_csv_field_number(tc_csv_field field, unsigned marks, double *value)
{
    char text[LONGEST_NUMBER];
    field = tc_csv_field_trimmed(field);
    if (field.length == 0)
        return TC_EMPTY;
    if (!plain_text(field, text))
        return TC_NOT_A_NUMBER;
    if (!remove_groups(text, marks))
        return TC_AMBIGUOUS;
    char *end = text;
    if (!text[strspn(text, "0123456789.eE+-")])
        *value = strtod(text, &end);
    if (!*end && end > text)
        return isfinite(*value) ? TC_READ : TC_NOT_A_NUMBER;
    tc_csv_field_text(field, text, sizeof text);
    bool read = is_one_value(text) && tc_constant_value(text, value, NULL) == TC_OK;
    return read ? TC_READ : TC_NOT_A_NUMBER;
}
