/* Braces that only group are dropped, since they print nothing: {a + b}^2 shows a + b^2. An
 * argument always gets braces, so that \frac12 and \frac{1}{2} give the same tokens. */
#include "model/read/latex/tokens.h"

#include "base/encoding.h"

/* The environments that begin mathematics. */
static const char displays[] = "equation equation* align align* eqnarray eqnarray* gather gather* "
                               "multline multline* flalign flalign* alignat alignat* displaymath "
                               "math dmath dmath* IEEEeqnarray IEEEeqnarray* numcases subnumcases";

/* The first error is kept, and ends the text. */
typedef struct scanner {
    const tc_reader *reader;
    tc_latex_tokens *tokens;
    const char *at, *start; /* `start` is that of the present token */
    const char *counted;    /* `line` is the line of this place */
    int line, depth;
    bool is_marked;   /* the file says where its mathematics is */
    bool in_math;     /* always, if it does not */
    bool in_equation; /* the row has had its = */
    bool has_brace;   /* \left\{ stands before the next environment */
    bool in_choice;   /* in the rows of \cases */
    tc_status status;
} scanner;

static void scan_item(scanner *s, bool is_alone);

static int line_here(scanner *s)
{
    s->line += tc_count_lines(s->counted, s->start);
    s->counted = s->start;
    return s->line;
}

static void fail(scanner *s, int line, tc_status status, const char *message)
{
    if (s->status == TC_OK) {
        tc_reader_complain(s->reader, line, "%s", message);
        s->status = status;
    }
    s->at = strchr(s->at, '\0');
}

static void add(scanner *s, tc_latex_kind kind, const char *text)
{
    tc_latex_tokens *list = s->tokens;
    if (kind == TC_LATEX_STOP || (kind == TC_LATEX_SPACE && *text == '\n'))
        s->in_equation = false;
    s->in_equation |= kind == TC_LATEX_SIGN && *text == '=';
    if (TC_RESERVE(s->reader->scratch, list->items, list->capacity, list->count + 1))
        list->items[list->count++] = (tc_latex_token){kind, text, s->start, s->at, line_here(s)};
}

static bool accept(scanner *s, const char *text)
{
    size_t length = strlen(text);
    if (strncmp(s->at, text, length) != 0 ||
        (tc_is_letter(text[length - 1]) && tc_is_letter(s->at[length])))
        return false;
    s->at += length;
    return true;
}

static void skip_blanks(scanner *s)
{
    while (*(s->at = tc_skip_spaces(s->at)) == '%')
        s->at += strcspn(s->at, "\n");
}

static const char *after_letters(const char *c)
{
    while (tc_is_letter(*c))
        c++;
    return c;
}

static const char *after_character(const char *c)
{
    tc_utf8_next(&c);
    return c;
}

/* The text up to the } that closes the present group, which is passed. */
static const char *rest_of_group(scanner *s)
{
    const char *start = s->at;
    for (int depth = 1; *s->at && (depth += (*s->at == '{') - (*s->at == '}')) > 0; s->at++)
        s->at += *s->at == '\\' && s->at[1];
    const char *text = tc_setting_trimmed("", start, s->at, 0, s->reader->scratch).text;
    if (!accept(s, "}"))
        fail(s, line_here(s), TC_BAD_INPUT, "a { is never closed; add a }");
    return text;
}

static const char *raw_argument(scanner *s)
{
    skip_blanks(s);
    if (accept(s, "{"))
        return rest_of_group(s);
    const char *start = s->at;
    s->at = after_character(start);
    return tc_arena_text(s->reader->scratch, start, (size_t)(s->at - start));
}

/* Such as the [2mm] after \\. A bracket with no digit or position in it is mathematics. */
static void skip_option(scanner *s)
{
    enum { LONGEST = 12 };
    const char *open = s->at + strspn(s->at, " ");
    if (*open != '[')
        return;
    const char *unit = open + 1 + strspn(open + 1, "-0123456789. ");
    const char *close = after_letters(unit + (*unit == '\\'));
    bool is_length = unit > open + 1 && close - unit >= 2 && close - unit <= LONGEST;
    if (*close == ']' && (is_length || (close == open + 2 && strchr("tbc", open[1]))))
        s->at = close + 1;
}

/* An upright d or dt is a part of a derivative. */
static void add_word(scanner *s, const char *word)
{
    bool is_differential = word[0] == 'd' && (!word[1] || (tc_is_letter(word[1]) && !word[2]));
    if (*word == '\\' && tc_spells_greek(word + 1) && !*after_letters(word + 1))
        add(s, TC_LATEX_NAME, word + 1);
    else if (is_differential)
        for (const char *c = word; *c; c++)
            add(s, TC_LATEX_LETTER, tc_arena_text(s->reader->scratch, c, 1));
    else if (*word)
        add(s, tc_latex_kind_of_word(word), word);
}

/* Turns the tokens from `first` on into the numerator of a fraction. */
static void start_over(scanner *s, int first)
{
    add(s, TC_LATEX_COMMAND, "\\frac");
    add(s, TC_LATEX_SIGN, "{");
    if (s->reader->scratch->failed)
        return;
    tc_latex_token *items = s->tokens->items;
    int count = s->tokens->count - 2;
    const char *start = items[first].start;
    const tc_latex_token opening[] = {items[count], items[count + 1]};
    memmove(items + first + 2, items + first, (size_t)(count - first) * sizeof *items);
    for (int k = 0; k < 2; k++) {
        items[first + k] = opening[k];
        items[first + k].start = start;
    }
    add(s, TC_LATEX_SIGN, "}");
    add(s, TC_LATEX_SIGN, "{");
}

/* After a {. */
static void scan_group(scanner *s)
{
    int line = line_here(s);
    int first = s->tokens->count;
    bool is_fraction = false;
    skip_blanks(s);
    if (accept(s, "\\rm") && *tc_skip_spaces(s->at) != '{') {
        add_word(s, rest_of_group(s));
        return;
    }
    for (; *s->at && *s->at != '}'; skip_blanks(s)) {
        if (!is_fraction && accept(s, "\\over")) {
            start_over(s, first);
            is_fraction = true;
        } else {
            scan_item(s, false);
        }
    }
    if (!accept(s, "}"))
        fail(s, line, TC_BAD_INPUT, "a { is never closed; add a }");
    if (is_fraction)
        add(s, TC_LATEX_SIGN, "}");
}

static void scan_argument(scanner *s)
{
    add(s, TC_LATEX_SIGN, "{");
    skip_blanks(s);
    if (*s->at && *s->at != '}')
        scan_item(s, true);
    add(s, TC_LATEX_SIGN, "}");
}

/* After \left or \right. The brace beside a system of equations is no bracket. */
static void scan_delimiter(scanner *s, bool opens)
{
    skip_blanks(s);
    if (accept(s, "|") || accept(s, "\\vert") || accept(s, opens ? "\\lvert" : "\\rvert")) {
        if (opens)
            add(s, TC_LATEX_FUNCTION, "abs");
        add(s, TC_LATEX_SIGN, opens ? "(" : ")");
    } else if (accept(s, opens ? "\\{" : "\\}") || accept(s, opens ? "\\lbrace" : "\\rbrace")) {
        const tc_latex_tokens *list = s->tokens;
        s->has_brace = opens && strncmp(s->at + strspn(s->at, " \t\n{"), "\\begin", 6) == 0;
        bool ends_system =
            !opens && list->count > 0 && tc_latex_is(&list->items[list->count - 1], "\n");
        if (!s->has_brace && !ends_system)
            add(s, TC_LATEX_SIGN, opens ? "(" : ")");
    } else {
        accept(s, ".");
    }
}

/* Cases on the right of an = are a choice, and elsewhere a system of equations. */
static void scan_environment(scanner *s, bool begins)
{
    const char *name = raw_argument(s);
    bool has_brace = s->has_brace || tc_latex_is_among(name, "cases dcases cases* dcases*");
    s->has_brace = false;
    if (begins)
        skip_option(s);
    if (begins && tc_latex_is_among(name, "array alignat alignat* alignedat IEEEeqnarray "
                                          "IEEEeqnarray* numcases subnumcases"))
        raw_argument(s);
    if (tc_latex_is_among(name, displays)) {
        add(s, TC_LATEX_STOP, "");
        s->in_math = begins;
    } else if (begins && has_brace && s->in_equation) {
        add(s, TC_LATEX_COMMAND, "\\cases");
        add(s, TC_LATEX_SIGN, "{");
        s->in_choice = true;
    } else if (!begins && s->in_choice) {
        add(s, TC_LATEX_SIGN, "}");
        s->in_choice = false;
    } else if (tc_latex_is_among(name, "pmatrix bmatrix vmatrix smallmatrix")) {
        add(s, TC_LATEX_COMMAND, "\\matrix");
        add(s, TC_LATEX_SIGN, begins ? "{" : "}");
    } else {
        add(s, TC_LATEX_SPACE, "\n");
    }
}

static void scan_known_command(scanner *s, const char *command)
{
    tc_latex_meaning meaning = tc_latex_look_up(command + 1);
    const char *own = meaning.kind == TC_LATEX_COMMAND ? command : command + 1;
    if (meaning.kind == TC_LATEX_END || command[1] == '\\')
        s->at += *s->at == '*' && (meaning.arguments > 0 || command[1] == '\\');
    if (meaning.kind != TC_LATEX_END)
        add(s, meaning.kind, meaning.text ? meaning.text : own);
    if (command[1] == '\\')
        skip_option(s);
    if (strcmp(command, "\\sqrt") == 0 && accept(s, "[")) {
        add(s, TC_LATEX_SIGN, "(");
        while (*s->at && *s->at != ']')
            scan_item(s, false);
        scan_item(s, false);
    }
    for (int k = 0; k < meaning.arguments; k++) {
        if (meaning.kind == TC_LATEX_END)
            raw_argument(s);
        else
            scan_argument(s);
    }
}

static void scan_command(scanner *s)
{
    const char *name = s->at + 1;
    s->at = tc_is_letter(*name) ? after_letters(name) : after_character(name);
    const char *command = tc_arena_text(s->reader->scratch, s->start, (size_t)(s->at - s->start));
    if (!*command)
        return;
    if (tc_latex_is_among(command, "\\left \\right"))
        scan_delimiter(s, command[1] == 'l');
    else if (tc_latex_is_among(command, "\\begin \\end"))
        scan_environment(s, command[1] == 'b');
    else if (tc_latex_is_among(command, "\\mathrm \\text \\textrm \\textit \\textnormal \\mbox "
                                        "\\hbox \\operatorname \\mathsf \\textup"))
        add_word(s, raw_argument(s));
    else
        scan_known_command(s, command);
}

/* A function or a word of prose may lack its backslash or its \text. */
static void scan_letters(scanner *s, bool is_alone)
{
    const char *end = is_alone || (s->at > s->reader->source->text && tc_is_letter(s->at[-1]))
                          ? s->at + 1
                          : after_letters(s->at);
    const char *word = tc_arena_text(s->reader->scratch, s->at, (size_t)(end - s->at));
    tc_latex_kind kind = tc_latex_kind_of_word(word);
    bool is_whole = (kind == TC_LATEX_PROSE && end - s->at > 2 && tc_is_space(*end)) ||
                    (kind == TC_LATEX_FUNCTION && (*end == '(' || strncmp(end, "\\left", 5) == 0));
    s->at = is_whole ? end : s->at + 1;
    add(s, is_whole ? kind : TC_LATEX_LETTER,
        is_whole ? word : tc_arena_text(s->reader->scratch, s->start, 1));
}

static void scan_character(scanner *s)
{
    char plain[TC_PLAIN_CHARACTER_SIZE];
    tc_arena *scratch = s->reader->scratch;
    if (!tc_plain_character(tc_utf8_next(&s->at), plain) ||
        (plain[0] && plain[1] && !tc_is_letter(plain[0]))) {
        add(s, TC_LATEX_COMMAND, tc_arena_text(scratch, s->start, (size_t)(s->at - s->start)));
        return;
    }
    const char *text = tc_arena_text(scratch, plain, strlen(plain));
    if (plain[0] == '&' || (plain[0] == '\n' && !s->is_marked && !s->in_choice && s->depth == 1))
        add(s, TC_LATEX_SPACE, text);
    else if (!plain[0] || tc_is_space(plain[0]) || plain[0] == '~' ||
             (plain[0] == ':' && *s->at == '='))
        return;
    else if (tc_is_letter(plain[0]))
        add(s, plain[1] ? TC_LATEX_NAME : TC_LATEX_LETTER, text);
    else if (strchr("[]", plain[0]))
        add(s, TC_LATEX_SIGN, plain[0] == '[' ? "(" : ")");
    else if (strchr("<>", plain[0]) && accept(s, "="))
        add(s, TC_LATEX_SIGN, plain[0] == '<' ? "<=" : ">=");
    else
        add(s, strchr("{}", plain[0]) ? TC_LATEX_COMMAND : TC_LATEX_SIGN, text);
    if (strchr("^_", plain[0]))
        scan_argument(s);
}

static void scan_number(scanner *s, bool is_alone)
{
    size_t length = is_alone ? 1 : tc_number_length(s->at);
    length -= length > 1 && s->at[length - 1] == '.'; /* a full stop */
    s->at += length;
    add(s, TC_LATEX_NUMBER, tc_arena_text(s->reader->scratch, s->start, length));
}

/* With `is_alone`, a number has one digit and a word one letter, as in an argument with no braces.
 */
static void scan_item(scanner *s, bool is_alone)
{
    s->start = s->at;
    if (!*s->at)
        return;
    if (++s->depth > TC_LATEX_MAX_DEPTH)
        fail(s, line_here(s), TC_TOO_LARGE,
             tc_arena_printf(s->reader->scratch, "braces may nest at most %d deep",
                             TC_LATEX_MAX_DEPTH));
    else if (*s->at == '%')
        s->at += strcspn(s->at, "\n");
    else if (accept(s, "{"))
        scan_group(s);
    else if (*s->at == '}')
        fail(s, line_here(s), TC_BAD_INPUT, "a } closes nothing; remove it, or add its {");
    else if (*s->at == '\\')
        scan_command(s);
    else if (tc_is_digit(*s->at) || (*s->at == '.' && tc_is_digit(s->at[1])))
        scan_number(s, is_alone);
    else if (tc_is_letter(*s->at))
        scan_letters(s, is_alone);
    else
        scan_character(s);
    s->depth--;
}

static bool accept_math_shift(scanner *s)
{
    return accept(s, "$$") || accept(s, "$") || accept(s, s->in_math ? "\\]" : "\\[") ||
           accept(s, s->in_math ? "\\)" : "\\(");
}

/* An = in the prose becomes a statement that cannot be converted, so that the user is told. */
static void add_unmarked_equation(scanner *s)
{
    add(s, TC_LATEX_COMMAND, "\\unmarked");
    add(s, TC_LATEX_SIGN, "=");
    add(s, TC_LATEX_STOP, "");
    s->start = s->at;
}

/* Moves to where mathematics begins, or to the end. */
static void skip_prose(scanner *s)
{
    for (s->start = s->at; *s->at; skip_blanks(s)) {
        const char *start = s->at;
        if (start > s->start && start[-1] == '\n')
            s->start = start;
        if (s->is_marked && accept(s, "=")) {
            add_unmarked_equation(s);
            continue;
        }
        if (accept_math_shift(s)) {
            s->in_math = true;
            return;
        }
        if (accept(s, "\\begin{") && tc_latex_is_among(rest_of_group(s), displays)) {
            s->at = start;
            s->in_math = true;
            return;
        }
        if (s->at == start)
            s->at += 1 + (*start == '\\' && start[1]);
    }
}

tc_status tc_latex_tokenize(const tc_reader *reader, tc_latex_tokens *tokens)
{
    const char *text = reader->source->text;
    scanner s = {reader, tokens, text, text, text, .line = 1};
    skip_blanks(&s);
    skip_prose(&s);
    s.is_marked = s.in_math;
    s.at = s.status == TC_OK ? text : s.at;
    s.in_math = !s.is_marked;
    while (*s.at && !reader->scratch->failed) {
        if (!s.in_math) {
            skip_blanks(&s);
            skip_prose(&s);
        } else if (accept_math_shift(&s)) {
            add(&s, TC_LATEX_STOP, "");
            s.in_math = s.in_choice = false;
        } else {
            scan_item(&s, false);
        }
    }
    add(&s, TC_LATEX_END, "");
    return reader->scratch->failed ? TC_NO_MEMORY : s.status;
}
