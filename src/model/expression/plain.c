#include "model/expression/plain.h"

#include <string.h>

#include "base/encoding.h"

enum { GREEK_LETTERS = 25, CAPITAL_ALPHA = 0x391, SMALL_ALPHA = 0x3B1, LONGEST_EXCERPT = 90 };

/* In the order of Unicode, which has a final sigma too. */
static const char *const greek[GREEK_LETTERS] = {
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};

// clang-format off
static const struct {
    uint32_t first, last;
    const char *plain;
} spellings[] = {
    /* spaces, and what cannot be seen */
    {0x00A0, 0x00A0, " "}, {0x2000, 0x200A, " "}, {0x2028, 0x2029, " "}, {0x202F, 0x202F, " "},
    {0x205F, 0x205F, " "}, {0x3000, 0x3000, " "}, {0x200B, 0x200F, ""}, {0x2060, 0x2061, ""},
    {0xFEFF, 0xFEFF, ""},
    /* dashes and the minus sign; dots, crosses and stars; slashes; carets */
    {0x2010, 0x2014, "-"}, {0x2212, 0x2212, "-"}, {0xFE63, 0xFE63, "-"},
    {0x00B7, 0x00B7, "*"}, {0x00D7, 0x00D7, "*"}, {0x2022, 0x2022, "*"}, {0x2062, 0x2062, "*"},
    {0x2217, 0x2217, "*"}, {0x2219, 0x2219, "*"}, {0x22C5, 0x22C5, "*"}, {0x2715, 0x2715, "*"},
    {0x2A2F, 0x2A2F, "*"},
    {0x00F7, 0x00F7, "/"}, {0x2044, 0x2044, "/"}, {0x2215, 0x2215, "/"},
    {0x02C6, 0x02C6, "^"}, {0x221A, 0x221A, " sqrt "},
    {0x00BC, 0x00BC, "(1/4)"}, {0x00BD, 0x00BD, "(1/2)"}, {0x00BE, 0x00BE, "(3/4)"},
    /* quotes and primes */
    {0x201C, 0x201F, "\""}, {0x2033, 0x2033, "\""}, {0x2018, 0x2019, "'"}, {0x2032, 0x2032, "'"},
    {0x00B4, 0x00B4, "'"},
    /* other forms of letters */
    {0x03D0, 0x03D0, "beta"}, {0x03D6, 0x03D6, "pi"},
    {0x00B5, 0x00B5, "mu"}, {0x03D1, 0x03D1, "theta"}, {0x03D5, 0x03D5, "phi"},
    {0x03F0, 0x03F0, "kappa"}, {0x03F1, 0x03F1, "rho"}, {0x03F5, 0x03F5, "epsilon"},
    {0x025B, 0x025B, "epsilon"}, {0x2126, 0x2126, "Omega"}, {0x2206, 0x2206, "Delta"},
    {0x210E, 0x210E, "h"}, {0x2113, 0x2113, "l"},
    {0xFB00, 0xFB00, "ff"}, {0xFB01, 0xFB01, "fi"}, {0xFB02, 0xFB02, "fl"},
};
// clang-format on

/* The ordinary form of a full-width character, a subscript digit, or a letter or digit of the bold
 * and italic alphabets in which equations are set. */
static uint32_t unstyled(uint32_t c)
{
    static const uint32_t after_omega[] = {0x2202, 0x3F5, 0x3D1, 0x3F0, 0x3D5, 0x3F1, 0x3D6};
    if (c >= 0xFF01 && c <= 0xFF5E)
        return c - 0xFF01 + '!';
    if (c >= 0x2080 && c <= 0x2089)
        return c - 0x2080 + '0';
    if (c >= 0x1D7CE && c <= 0x1D7FF)
        return (c - 0x1D7CE) % 10 + '0';
    if (c >= 0x1D400 && c < 0x1D400 + 3 * 52) {
        uint32_t k = (c - 0x1D400) % 52;
        return k < 26 ? 'A' + k : 'a' + k - 26;
    }
    if (c < 0x1D6A8 || c >= 0x1D6A8 + 3 * 58)
        return c;
    uint32_t k = (c - 0x1D6A8) % 58; /* capitals, nabla, small letters, their other forms */
    if (k < GREEK_LETTERS)
        return k == 17 ? CAPITAL_ALPHA + 7 : CAPITAL_ALPHA + k;
    if (k == GREEK_LETTERS)
        return c;
    return k <= 2 * GREEK_LETTERS ? SMALL_ALPHA + k - 26 : after_omega[k - 51];
}

bool tc_plain_character(uint32_t character, char plain[TC_PLAIN_CHARACTER_SIZE])
{
    uint32_t c = unstyled(character);
    plain[0] = (char)(c < 0x80 ? c : 0);
    plain[1] = '\0';
    if (c < 0x80)
        return true;
    bool capital = c - CAPITAL_ALPHA < GREEK_LETTERS;
    const char *spelling = NULL;
    if (capital || c - SMALL_ALPHA < GREEK_LETTERS)
        spelling = greek[c - (capital ? CAPITAL_ALPHA : SMALL_ALPHA)];
    for (size_t k = 0; !spelling && k < sizeof spellings / sizeof *spellings; k++)
        if (c >= spellings[k].first && c <= spellings[k].last)
            spelling = spellings[k].plain;
    if (spelling)
        stpcpy(plain, spelling);
    if (capital)
        plain[0] = (char)(plain[0] - 'a' + 'A');
    return spelling;
}

/* What a superscript is the raised form of, or NUL. */
static char lowered(uint32_t c)
{
    if (c == 0xB2 || c == 0xB3)
        return (char)(c - 0xB0 + '0');
    if (c >= 0x2070 && c <= 0x207F)
        return "0i\0\0"
               "456789+-\0()n"[c - 0x2070];
    return (char)(c == 0xB9 ? '1' : '\0');
}

static char superscript_at(const char *text)
{
    return lowered(tc_utf8_next(&text));
}

/* Older journals print 0.5 with a raised point. Before a power of ten, the dot is a product. */
static bool may_be_decimal_point(const char *start, const char *dot, const char *after)
{
    const char *digits = dot;
    while (digits > start && tc_is_digit(digits[-1]))
        digits--;
    if (digits == dot || !tc_is_digit(*after))
        return false;
    if (digits > start && (tc_is_in_name(digits[-1]) || digits[-1] == '.'))
        return false;
    return strncmp(after, "10", 2) != 0 || !(after[2] == '^' || superscript_at(after + 2));
}

/* The start of the plain spelling of what follows, without its spaces. */
static void spell_ahead(const char *text, char *ahead, size_t size)
{
    size_t length = 0;
    while (*text && length + 1 < size) {
        char plain[TC_PLAIN_CHARACTER_SIZE];
        if (!tc_plain_character(tc_utf8_next(&text), plain))
            ahead[length++] = '?';
        else if (plain[0] && !tc_is_space(plain[0]))
            ahead[length++] = plain[0];
    }
    ahead[length] = '\0';
}

static const char *before_spaces(const char *start, const char *end)
{
    while (end > start && tc_is_space(end[-1]))
        end--;
    return end;
}

/* Whether the text ends in a number, and not in a name such as k1. */
static bool ends_in_number(const char *start, const char *end)
{
    const char *first = end;
    while (first > start && (tc_is_digit(first[-1]) || first[-1] == '.'))
        first--;
    return first < end && (first == start || !tc_is_in_name(first[-1]));
}

/* A PDF gives up a raised exponent as ordinary digits: 2.4×10−7 and 5×103. Read as arithmetic, they
 * would be 17 and 515. The sign follows the plain text from `start` to `end`. */
static bool may_be_power_of_ten(char sign, const char *start, const char *end, const char *after)
{
    end = before_spaces(start, end);
    if (sign == '-') { /* but x^10−1 and x/10−1 are what they seem */
        if (!tc_is_digit(*after) || end - start < 2 || strncmp(end - 2, "10", 2) != 0)
            return false;
        end = before_spaces(start, end - 2);
        return end == start || strchr("*(+-=", end[-1]);
    }
    if (sign != '*' || !ends_in_number(start, end))
        return false;
    char ahead[sizeof "10-12"] = "";
    spell_ahead(after, ahead, sizeof ahead);
    if (strncmp(ahead, "10", 2) != 0)
        return false;
    size_t digits = strspn(ahead + 2, "0123456789");
    if (digits == 0)
        return (ahead[2] == '-' || ahead[2] == '+') && tc_is_digit(ahead[3]);
    return ahead[2] != '0' && digits <= 2 && ahead[2 + digits] != '.';
}

static bool is_ambiguous(uint32_t c, const char *start, const char *here, const char *after)
{
    if (c == SMALL_ALPHA + 6) /* the product of b and eta must not become beta */
        return here > start && strchr("bzh", tc_lower(here[-1]));
    return c == 0xB7 && may_be_decimal_point(start, here, after);
}

char *tc_plain_write(char *out, const char *text, const char *end)
{
    const char *start = text;
    const char *written = out;
    while (text < end) {
        const char *here = text;
        uint32_t c = tc_utf8_next(&text);
        char plain[TC_PLAIN_CHARACTER_SIZE];
        if (lowered(c)) {
            out = stpcpy(out, "^(");
            for (text = here; text < end && superscript_at(text);)
                *out++ = lowered(tc_utf8_next(&text));
            *out++ = ')';
        } else if (c >= 0x80 && tc_plain_character(c, plain) &&
                   !is_ambiguous(c, start, here, text) &&
                   !may_be_power_of_ten(plain[0], written, out, text)) {
            out = stpcpy(out, plain);
        } else {
            while (here < text)
                *out++ = *here++;
        }
    }
    *out = '\0';
    return out;
}

const char *tc_plain_text(const char *text, tc_arena *arena)
{
    const char *c = text;
    while (*c && (unsigned char)*c < 0x80)
        c++;
    if (!*c)
        return text;
    size_t length = strlen(text);
    char *plain = TC_NEW(arena, char, length *TC_PLAIN_GROWTH + 1);
    if (plain)
        tc_plain_write(plain, text, text + length);
    return plain ? plain : "";
}

bool tc_spells_greek(const char *text)
{
    for (int k = 0; k < GREEK_LETTERS; k++) {
        size_t length = strlen(greek[k]);
        if (strncmp(text, greek[k], length) == 0 && !tc_is_letter(text[length]))
            return true;
    }
    return false;
}

const char *tc_skip_spaces(const char *text)
{
    while (tc_is_space(*text))
        text++;
    return text;
}

size_t tc_name_length(const char *text)
{
    size_t length = 0;
    while (!tc_is_digit(text[0]) && tc_is_in_name(text[length]))
        length++;
    return length;
}

static const char *skip_digits(const char *text)
{
    while (tc_is_digit(*text))
        text++;
    return text;
}

size_t tc_number_length(const char *text)
{
    if (!tc_is_digit(text[text[0] == '.']))
        return 0;
    const char *end = skip_digits(text);
    if (*end == '.')
        end = skip_digits(end + 1);
    if (tc_lower(*end) == 'e') {
        const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
        if (tc_is_digit(*exponent))
            end = skip_digits(exponent);
    }
    return (size_t)(end - text);
}

size_t tc_token_length(const char *text)
{
    size_t length = tc_name_length(text) + tc_number_length(text);
    return length ? length : 1;
}

const char *tc_argument_end(const char *text)
{
    for (int depth = 0; *text && (depth > 0 || !strchr(",)]}", *text)); text++)
        depth += strchr("([{", *text) ? 1 : strchr(")]}", *text) ? -1 : 0;
    return text;
}

bool tc_is_number(const char *text, const char *end)
{
    text += *text == '+' || *text == '-';
    return text < end && text + tc_number_length(text) == end;
}

int tc_excerpt_length(const char *text, const char *end)
{
    const char *c = text;
    while (c < end && *c && c - text < LONGEST_EXCERPT)
        tc_utf8_next(&c);
    return (int)(c - text);
}

int tc_count_lines(const char *text, const char *end)
{
    int count = 0;
    for (; text < end; text++)
        count += *text == '\n';
    return count;
}
