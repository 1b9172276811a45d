#include "report/prose.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>

#include "base/encoding.h"
#include "base/number.h"
#include "report/text.h"

enum { TERMS_IN_A_ROW = 4, WIDEST_MATRIX = 5, SMALL_ALPHA = 0x3B1, CAPITAL_ALPHA = 0x391 };

/* In the order of Unicode. One letter stands for itself: LaTeX has no command for it. */
static const char *const greek[2][25] = {
    {"alpha", "beta",   "gamma",   "delta", "epsilon", "zeta", "eta",  "theta", "iota",
     "kappa", "lambda", "mu",      "nu",    "xi",      "o",    "pi",   "rho",   "varsigma",
     "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",  "omega"},
    {"A",     "B",      "Gamma",   "Delta", "E",  "Z",   "H",    "Theta", "I",
     "K",     "Lambda", "M",       "N",     "Xi", "O",   "Pi",   "P",     "Sigma",
     "Sigma", "T",      "Upsilon", "Phi",   "X",  "Psi", "Omega"}};
enum { GREEK_LETTERS = sizeof *greek / sizeof **greek };

static bool is_greek(const char *word, size_t length)
{
    for (int k = 0; length > 1 && k < 2 * GREEK_LETTERS; k++) {
        const char *letter = greek[k / GREEK_LETTERS][k % GREEK_LETTERS];
        if (strlen(letter) == length && strncmp(letter, word, length) == 0)
            return true;
    }
    return false;
}

static const char *punctuation(const char *text)
{
    static const char *const marks[][2] = {{"\u2013", "--"}, {"\u2014", "---"}, {"\u2018", "`"},
                                           {"\u2019", "'"},  {"\u201c", "``"},  {"\u201d", "''"},
                                           {"\u2212", "-"}};
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
        if (strncmp(text, marks[k][0], strlen(marks[k][0])) == 0)
            return marks[k][1];
    return "?";
}

/* One character beyond ASCII; returns what follows it. pdfLaTeX stops at any that it does not know,
 * so only accented Latin letters go through as they are. */
static const char *write_foreign(FILE *out, const char *text)
{
    const char *end = text;
    int code = (int)tc_utf8_next(&end);
    int index = code - (code >= SMALL_ALPHA ? SMALL_ALPHA : CAPITAL_ALPHA);
    if (index >= 0 && index < GREEK_LETTERS) {
        const char *letter = greek[code < SMALL_ALPHA][index];
        fprintf(out, "\\ensuremath{%s%s}", letter[1] ? "\\" : "", letter);
    } else if (code >= 0xC0 && code <= 0xFF && (code | 0x20) != 0xF0 && (code | 0x20) != 0xFE) {
        fprintf(out, "\\text{%.2s}", text);
    } else {
        fputs(punctuation(text), out);
    }
    return end;
}

/* One character of a user's, valid both in mathematics and outside; returns what follows it. */
static const char *write_escaped(FILE *out, const char *text)
{
    static const char awkward[] = "\\^~<>|\"";
    static const char *const commands[] = {"textbackslash", "textasciicircum", "textasciitilde",
                                           "textless",      "textgreater",     "textbar",
                                           "textquoteright"};
    unsigned char c = (unsigned char)*text;
    if (c >= 0x80)
        return write_foreign(out, text);
    if (strchr(awkward, c))
        fprintf(out, "\\text{\\%s}", commands[strchr(awkward, c) - awkward]);
    else if (strchr("#$%&_{}", c))
        fprintf(out, "\\%c", c);
    else
        fputc(iscntrl(c) ? ' ' : c, out);
    return text + 1;
}

static void write_word(FILE *out, const char *word, size_t length)
{
    if (is_greek(word, length)) {
        fprintf(out, "\\%.*s", (int)length, word);
        return;
    }
    bool wrapped = length > 1 && strspn(word, "0123456789") < length;
    fputs(wrapped ? "\\mathit{" : "", out);
    for (const char *c = word; c < word + length;)
        c = write_escaped(out, c);
    fputs(wrapped ? "}" : "", out);
}

/* What follows the first letters, after any underscore, is a subscript: tau1, K_m. */
static const char *write_name(FILE *out, const char *name)
{
    size_t letters = 1;
    while (isalpha((unsigned char)name[letters]))
        letters++;
    size_t length = letters;
    while (isalnum((unsigned char)name[length]) || name[length] == '_')
        length++;
    size_t index = letters + (name[letters] == '_');
    write_word(out, name, index < length ? letters : length);
    if (index < length) {
        fputs("_{", out);
        write_word(out, name + index, length - index);
        fputc('}', out);
    }
    return name + length;
}

static void write_mathematics(FILE *out, const char *text)
{
    fputc('{', out);
    while (*text) {
        if (isalpha((unsigned char)*text)) {
            text = write_name(out, text);
        } else if (text[0] == '*' && text[1] == '*') {
            write_escaped(out, "^");
            text += 2;
        } else if (*text == '*') {
            fputs("\\cdot ", out);
            text++;
        } else {
            text = write_escaped(out, text);
        }
    }
    fputc('}', out);
}

static void write_number(const tc_prose *p, double value)
{
    char text[TC_NUMBER_SIZE];
    snprintf(text, sizeof text, "%.10g", value + 0.0);
    const char *exponent = strchr(text, 'e');
    if (!isfinite(value))
        fputs(p->latex ? "\\text{undefined}" : "undefined", p->out);
    else if (p->latex && exponent)
        fprintf(p->out, "%.*s\\times10^{%ld}", (int)(exponent - text), text,
                strtol(exponent + 1, NULL, 10));
    else
        fputs(text, p->out);
}

static void write_complex(const tc_prose *p, tc_complex z)
{
    write_number(p, creal(z));
    if (cimag(z) == 0)
        return;
    fputs(cimag(z) < 0 ? " - " : " + ", p->out);
    write_number(p, fabs(cimag(z)));
    fputs(p->latex ? "\\,i" : "i", p->out);
}

/* Writes the format up to its next argument, and returns that place. */
static const char *write_markup(const tc_prose *p, const char *c)
{
    for (; *c && *c != '%'; c++) {
        if (*c == '`') {
            const char *bar = strchr(c, '|');
            const char *start = p->latex ? bar + 1 : c + 1;
            c = strchr(bar, '`');
            fwrite(start, 1, (size_t)((p->latex ? c : bar) - start), p->out);
        } else if (!p->latex && c[0] == '\\' && c[1] == ',') {
            fputc(' ', p->out);
            c++;
        } else if (p->latex ||
                   !(strchr("$&{}\\", *c) || (*c == '_' && isdigit((unsigned char)c[1])))) {
            fputc(*c, p->out);
        }
    }
    return c;
}

static void write_string(const tc_prose *p, char kind, const char *text)
{
    if (kind == 's')
        write_markup(p, text);
    else if (!p->latex)
        tc_text_write(p->out, text);
    else if (kind == 'm')
        write_mathematics(p->out, text);
    else
        while (*text)
            text = write_escaped(p->out, text);
}

void tc_prose_say(const tc_prose *p, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    for (const char *c = write_markup(p, format); *c; c = write_markup(p, c + 2)) {
        if (c[1] == 'd')
            fprintf(p->out, "%d", va_arg(values, int));
        else if (c[1] == 'g')
            write_number(p, va_arg(values, double));
        else if (c[1] == 'c')
            write_complex(p, *va_arg(values, const tc_complex *));
        else
            write_string(p, c[1], va_arg(values, const char *));
    }
    va_end(values);
}

void tc_prose_heading(tc_prose *p, const char *format)
{
    if (p->latex)
        tc_prose_say(p, "\n\\paragraph{%s.}\n", format);
    else
        tc_prose_say(p, "\n%d. %s\n", ++p->headings, format);
}

void tc_prose_row(tc_prose *p)
{
    tc_prose_say(p, p->displaying ? "`\n    | \\\\\n  `" : "`    |\\begin{align*}\n  `");
    p->displaying = true;
}

void tc_prose_close(tc_prose *p)
{
    if (p->displaying)
        tc_prose_say(p, "\n`|\\end{align*}\n`");
    p->displaying = false;
}

void tc_prose_polynomial(tc_prose *p, const char *variable, int degree, const double *coefficients)
{
    tc_prose_power_sum(p, variable, degree + 1, coefficients, NULL);
}

void tc_prose_power_sum(tc_prose *p, const char *variable, int count, const double *coefficients,
                        const double *exponents)
{
    int written = 0;
    int width = 0;
    for (int k = 0; k < count; k++) {
        double c = coefficients[k];
        double power = exponents ? exponents[k] : count - 1 - k;
        if (c == 0)
            continue;
        int room = fabs(c) == 1 ? 1 : fabs(c) < 1e-4 || fabs(c) >= 1e10 ? 3 : 2;
        if ((width += room) > 2 * TERMS_IN_A_ROW) {
            tc_prose_row(p);
            tc_prose_say(p, "`       |&\\quad{}`");
            width = room;
        }
        if (written++ > 0)
            fputs(c < 0 ? " - " : " + ", p->out);
        else if (c < 0)
            fputc('-', p->out);
        if (fabs(c) != 1 || power == 0)
            tc_prose_say(p, power > 0 ? "%g\\," : "%g", fabs(c));
        if (power > 0)
            tc_prose_say(p, power != 1 ? "%s^{%g}" : "%s", variable, power);
    }
    if (written == 0)
        fputc('0', p->out);
}

static void write_entries(const tc_prose *p, int number, int n, const double *matrix)
{
    int written = 0;
    tc_prose_say(p, "$M`|_`{%d}$, whose non-zero entries by row and column are", number);
    for (int k = 0; k < n * n; k++) {
        double entry = matrix[k / n + n * (k % n)];
        if (entry != 0)
            tc_prose_say(p, "%s$(%d, %d) = %g$",
                         written++ % 3 ? ", "
                         : written > 1 ? ",\n    "
                                       : "\n    ",
                         k / n + 1, k % n + 1, entry);
    }
    fputs(written ? ".\n" : " none.\n", p->out);
}

void tc_prose_matrix(const tc_prose *p, int number, int n, const double *matrix)
{
    if (n > WIDEST_MATRIX) {
        write_entries(p, number, n, matrix);
        return;
    }
    tc_prose_say(p, "`    M|\\[ M_`{%d} =`| \\begin{pmatrix}`\n", number);
    for (int i = 0; i < n; i++) {
        fputs("    ", p->out);
        for (int j = 0; j < n; j++) {
            if (p->latex)
                tc_prose_say(p, j ? " & %g" : "%g", matrix[i + n * j]);
            else
                fprintf(p->out, "%17.10g", matrix[i + n * j] + 0.0);
        }
        fputs(p->latex && i + 1 < n ? " \\\\\n" : "\n", p->out);
    }
    tc_prose_say(p, "`|\\end{pmatrix} \\]\n`");
}
