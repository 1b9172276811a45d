#include "model/read/dde/derivatives.h"

#include "base/encoding.h"

/* ---- Dots ---- */

enum { DOT_ABOVE = 0x307, TWO_DOTS_ABOVE = 0x308, DOUBLE_PRIME = 0x2033, PARTIAL = 0x2202 };

/* The capitals that Unicode has with a dot. The next code is the small letter, except for I. */
static const struct {
    uint32_t code;
    char letter;
    int dots;
} dotted[] = {{0x0226, 'A', 1}, {0x1E02, 'B', 1}, {0x010A, 'C', 1}, {0x1E0A, 'D', 1},
              {0x0116, 'E', 1}, {0x1E1E, 'F', 1}, {0x0120, 'G', 1}, {0x1E22, 'H', 1},
              {0x0130, 'I', 1}, {0x1E40, 'M', 1}, {0x1E44, 'N', 1}, {0x022E, 'O', 1},
              {0x1E56, 'P', 1}, {0x1E58, 'R', 1}, {0x1E60, 'S', 1}, {0x1E6A, 'T', 1},
              {0x1E86, 'W', 1}, {0x1E8A, 'X', 1}, {0x1E8E, 'Y', 1}, {0x017B, 'Z', 1},
              {0x1E84, 'W', 2}, {0x1E8C, 'X', 2}};

/* The number of dots that the character stands for. `letter` is what is under them, or "". */
static int dots_of(uint32_t c, char letter[2])
{
    enum { SMALL_U_WITH_TWO = 0xFC, SMALL_Y_WITH_TWO = 0xFF };
    for (size_t k = 0; k < sizeof dotted / sizeof *dotted; k++) {
        bool is_small = c == dotted[k].code + 1 && dotted[k].letter != 'I';
        if (c == dotted[k].code || is_small) {
            letter[0] = (char)(is_small ? tc_lower(dotted[k].letter) : dotted[k].letter);
            return dotted[k].dots;
        }
    }
    letter[0] = (char)(c == SMALL_U_WITH_TWO ? 'u' : c == SMALL_Y_WITH_TWO ? 'y' : '\0');
    return letter[0] || c == TWO_DOTS_ABOVE || c == DOUBLE_PRIME ? 2 : c == DOT_ABOVE;
}

/* A dot stands on the first letter of a name, and its prime goes after the subscript. */
const char *tc_dde_dots_to_primes(const char *text, tc_arena *arena)
{
    tc_buffer out = {.arena = arena};
    for (int pending = 0; *text || pending > 0;) {
        const char *start = text;
        uint32_t c = *text ? tc_utf8_next(&text) : 0;
        char plain[TC_PLAIN_CHARACTER_SIZE] = "";
        char letter[2] = "";
        int dots = c < 0x80 ? 0 : dots_of(c, letter);
        if (pending > 0 && (dots == 0 || *letter)) {
            bool in_name = tc_plain_character(c, plain) && tc_is_in_name(*plain);
            for (; !in_name && pending > 0; pending--)
                tc_buffer_add(&out, "'");
        }
        pending += dots;
        if (dots > 0 || c == PARTIAL)
            tc_buffer_add(&out, c == PARTIAL ? "d" : letter);
        else
            tc_buffer_append(&out, start, (size_t)(text - start));
    }
    return tc_buffer_text(&out);
}

/* ---- Quotients ---- */

/* Moves past ^2 or ^(2), and returns that order; 1 if there is none. */
static int read_order(const char **text)
{
    const char *c = *text;
    if (!tc_accept(&c, "^"))
        return 1;
    bool in_brackets = tc_accept(&c, "(");
    int order = *c - '0';
    if (!tc_is_digit(*c) || order == 0 || tc_is_digit(c[1]) || c[1] == '.')
        return -1;
    c++;
    if (in_brackets && !tc_accept(&c, ")"))
        return -1;
    *text = c;
    return order;
}

static bool read_denominator(const char **text, int order)
{
    const char *c = *text;
    if (!tc_accept(&c, "/"))
        return false;
    c = tc_skip_spaces(c);
    if (tc_name_length(c) != 2 || strncmp(c, "dt", 2) != 0)
        return false;
    c += 2;
    if (read_order(&c) != order)
        return false;
    *text = c;
    return true;
}

/* The end of the index and the time that may follow the name of a state. */
static const char *skip_brackets(const char *text)
{
    enum { LONGEST = 400 }; /* so that d(d(d(... takes no quadratic time */
    int depth = 0;
    for (int k = 0; k < LONGEST && *text && (depth > 0 || strchr("[(", *text)); k++, text++)
        depth += (*text == '[' || *text == '(') - (*text == ']' || *text == ')');
    return text;
}

/* Writes the quotient that starts at *text with primes, and moves past it; or returns false. */
static bool write_quotient(const char **text, tc_buffer *out)
{
    const char *name = *text + 1;
    int order = **text == 'd' ? read_order(&name) : -1;
    if (order < 1)
        return false;
    bool stands_before = read_denominator(&name, order);
    name += strspn(name, " \t");
    const char *brackets = name + tc_name_length(name);
    if (brackets == name)
        return false;
    const char *end = stands_before ? brackets : skip_brackets(brackets);
    const char *after = end;
    if (!stands_before && !read_denominator(&after, order))
        return false;
    tc_buffer_append(out, name, (size_t)(brackets - name));
    while (order-- > 0)
        tc_buffer_add(out, "'");
    tc_buffer_append(out, brackets, (size_t)(end - brackets));
    *text = after;
    return true;
}

const char *tc_dde_quotients_to_primes(const char *text, tc_arena *arena)
{
    if (!strstr(text, "dt"))
        return tc_arena_printf(arena, "%s", text);
    tc_buffer out = {.arena = arena};
    while (*text) {
        if (write_quotient(&text, &out))
            continue;
        size_t length = tc_token_length(text);
        tc_buffer_append(&out, text, length);
        text += length;
    }
    return tc_buffer_text(&out);
}

/* ---- Solving for the highest derivative ---- */

/* The present derivative of highest order outside all brackets, and the term that it is in. */
typedef struct leader {
    tc_left_side derivative;
    const char *term; /* with its sign */
    int count;        /* of those of that order */
} leader;

static leader find_leader(const char *text)
{
    leader found = {.term = text};
    const char *term = text;
    bool after_operand = false;
    while (*(text = tc_skip_spaces(text))) {
        tc_left_side side = tc_left_side_read(text);
        bool is_present = !side.arguments || tc_left_side_is_at(&side, "t");
        if (side.primes > found.derivative.primes && is_present)
            found = (leader){side, term, 1};
        else if (side.primes == found.derivative.primes && is_present)
            found.count++;
        if (after_operand && (*text == '+' || *text == '-'))
            term = text;
        after_operand = !strchr("+-*/^", *text);
        if (side.length > 0)
            text = side.end;
        else if (strchr("([{", *text))
            text = tc_find_outside_brackets(text + 1, ")]}");
        else
            text += tc_token_length(text);
    }
    return found;
}

/* What multiplies the derivative: "" for nothing, "-1", "m" or "-m"; NULL if it is no factor. */
static const char *coefficient_of(const leader *found, tc_arena *arena)
{
    const char *start = found->term + (*found->term == '+');
    const char *text = tc_setting_trimmed("", start, found->derivative.name, 0, arena).text;
    size_t length = strlen(text);
    if (!strchr("+-", *tc_skip_spaces(found->derivative.end)))
        return NULL;
    if (length == 0 || strcmp(text, "-") == 0)
        return length ? "-1" : "";
    bool is_product = length > 1 && text[length - 1] == '*' && text[length - 2] != '*';
    return is_product ? tc_arena_text(arena, text, length - 1) : NULL;
}

tc_status tc_dde_solve(const tc_reader *reader, tc_setting *equation)
{
    tc_arena *arena = reader->arena;
    const char *left = equation->name;
    leader found = find_leader(left);
    const char *coefficient =
        found.derivative.primes > 0 && found.count == 1 ? coefficient_of(&found, arena) : NULL;
    if (!coefficient)
        return TC_REFUSE(reader, equation->line,
                         "cannot solve this equation for its highest derivative; write that once, "
                         "as the last factor of a term on the left, as in m*x'' + c*x' = -k*x");
    const char *text = equation->text;
    const char *after = tc_skip_spaces(found.derivative.end);
    if (found.term > left || *after) {
        after = found.term == left && *after == '+' ? tc_skip_spaces(after + 1) : after;
        const char *others =
            tc_arena_printf(arena, "%.*s%s", (int)(found.term - left), left, after);
        text = strcmp(text, "0") == 0 ? tc_arena_printf(arena, "-(%s)", others)
                                      : tc_arena_printf(arena, "%s - (%s)", text, others);
    }
    equation->text = *coefficient ? tc_arena_printf(arena, "(%s)/(%s)", text, coefficient) : text;
    equation->name = tc_arena_text(arena, found.derivative.name,
                                   (size_t)(found.derivative.end - found.derivative.name));
    return TC_OK;
}
