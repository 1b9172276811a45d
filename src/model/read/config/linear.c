#include "model/read/config/linear.h"

enum { DELAYS, MATRICES, STATES, MEMBERS };
enum { MOST_COEFFICIENTS = 80000 }; /* with its derivative, a number takes up to 7 nodes */

typedef struct linear_system {
    const tc_reader *reader;
    const config_setting_t *members[MEMBERS];
    int line, n;
    tc_settings states;
    tc_buffer *equations;
    size_t size; /* of the equations together */
} linear_system;

static const char example[] =
    "linear = { delays = [0, \"tau\"]; matrices = ( [[0, 1], [-1, 0]], [[0, 0], [0, -1]] ); };";

/* For one state, a number may stand for a matrix or a row: it is then a list of itself. */
static int length_of(const config_setting_t *list)
{
    return config_setting_is_list(list) ? config_setting_length(list) : 1;
}

static const config_setting_t *entry_of(const config_setting_t *list, int index)
{
    return config_setting_is_list(list) ? tc_config_element(list, index) : list;
}

static tc_status find_members(linear_system *s, const config_setting_t *group)
{
    static const char *const names[MEMBERS] = {"delays", "matrices", "states"};
    const tc_reader *r = s->reader;
    if (r->source->equations.line)
        return TC_REFUSE(r, s->line,
                         "a model has 'equations' or 'linear', and not both; remove one");
    for (int k = 0; config_setting_is_group(group) && k < config_setting_length(group); k++) {
        int member = tc_config_choose(r, tc_config_element(group, k), names, MEMBERS, "");
        if (member < 0)
            return TC_BAD_INPUT;
        s->members[member] = tc_config_element(group, k);
    }
    if (!s->members[DELAYS] || !s->members[MATRICES] || length_of(s->members[MATRICES]) == 0)
        return TC_REFUSE(r, s->line, "'linear' needs delays and matrices, as in %s", example);
    int terms = length_of(s->members[DELAYS]);
    if (terms > TC_MAX_DELAYS + 1)
        return TC_REFUSE_SIZE(r, s->line, "a model may have at most %d different delays",
                              TC_MAX_DELAYS);
    if (terms != length_of(s->members[MATRICES]))
        return TC_REFUSE(r, tc_config_line(s->members[DELAYS]),
                         "the number of delays, %d, is not that of the matrices, %d; give each "
                         "matrix its delay, which is 0 for an undelayed one%s",
                         terms, length_of(s->members[MATRICES]),
                         terms == 1 ? ". A single matrix is a list of one: ( [[0, 1], [-1, 0]] )"
                                    : "");
    return TC_OK;
}

static tc_status name_states(linear_system *s)
{
    const tc_reader *r = s->reader;
    const config_setting_t *names = s->members[STATES];
    s->n = length_of(names ? names : entry_of(s->members[MATRICES], 0));
    if (s->n > TC_MAX_DENSE_STATES)
        return TC_REFUSE_SIZE(r, s->line, "a model may have at most %d states",
                              TC_MAX_DENSE_STATES);
    if (s->n == 0)
        return TC_REFUSE(r, s->line, "'linear' has no states; write it as in %s", example);
    tc_status status = TC_OK;
    for (int i = 0; status == TC_OK && i < s->n; i++) {
        tc_setting numbered = {"states", tc_arena_printf(r->arena, "x%d", i + 1), s->line};
        status = names ? tc_config_add(r, entry_of(names, i), "states", &s->states)
                       : tc_settings_add(&s->states, numbered, r->arena);
    }
    return status;
}

/* Appends the text as a factor, on one line. */
static void add_factor(tc_buffer *equation, const char *text)
{
    const char *end = strchr(text, '\0');
    bool simple = text + tc_name_length(text) == end || text + tc_number_length(text) == end;
    tc_buffer_add(equation, simple ? "" : "(");
    for (; *text; text++)
        tc_buffer_append(equation, *text == '\n' ? " " : text, 1);
    tc_buffer_add(equation, simple ? "" : ")");
}

static tc_status add_term(linear_system *s, int row, int column, const tc_setting *coefficient,
                          const char *delay)
{
    tc_buffer *equation = &s->equations[row];
    int before = equation->length;
    const char *text = coefficient->text;
    bool negative = text[0] == '-' && tc_is_number(text, strchr(text, '\0'));
    if (before > 0 || negative)
        tc_buffer_add(equation, !negative ? " + " : before > 0 ? " - " : "-");
    add_factor(equation, text + negative);
    tc_buffer_add(equation, "*");
    tc_buffer_add(equation, s->states.items[column].text);
    if (strcmp(delay, "0") != 0) {
        tc_buffer_add(equation, "(t-");
        add_factor(equation, delay);
        tc_buffer_add(equation, ")");
    }
    s->size += (size_t)(equation->length - before);
    if (s->size > (size_t)TC_MAX_EXPANDED_MIB << 20)
        return TC_REFUSE_SIZE(
            s->reader, coefficient->line,
            "written out in full, the equations are longer than the limit of %d MiB",
            TC_MAX_EXPANDED_MIB);
    return TC_OK;
}

static tc_status read_row(linear_system *s, const config_setting_t *entries, int term, int row)
{
    tc_source *source = s->reader->source;
    if (length_of(entries) != s->n)
        return TC_REFUSE(s->reader, tc_config_line(entries),
                         "row %d of matrix %d needs %d entries, one for each state, and has %d",
                         row + 1, term + 1, s->n, length_of(entries));
    tc_status status = TC_OK;
    for (int column = 0; status == TC_OK && column < s->n; column++) {
        const config_setting_t *entry = entry_of(entries, column);
        const char *text = config_setting_get_string(entry);
        if (text && strcmp(text, "0") == 0)
            continue;
        if (source->coefficients.count == MOST_COEFFICIENTS)
            return TC_REFUSE_SIZE(s->reader, tc_config_line(entries),
                                  "the matrices may have at most %d entries that are not 0",
                                  MOST_COEFFICIENTS);
        status = tc_config_add(s->reader, entry, "matrices", &source->coefficients);
        if (status == TC_OK)
            status = add_term(s, row, column,
                              &source->coefficients.items[source->coefficients.count - 1],
                              source->delays.items[term].text);
    }
    return status;
}

static tc_status read_term(linear_system *s, int term)
{
    const config_setting_t *matrix = entry_of(s->members[MATRICES], term);
    if (length_of(matrix) != s->n)
        return TC_REFUSE(s->reader, tc_config_line(matrix),
                         "matrix %d needs %d rows, one for each state, and has %d", term + 1, s->n,
                         length_of(matrix));
    tc_status status = tc_config_add(s->reader, entry_of(s->members[DELAYS], term), "delays",
                                     &s->reader->source->delays);
    for (int row = 0; status == TC_OK && row < s->n; row++)
        status = read_row(s, entry_of(matrix, row), term, row);
    return status;
}

tc_status tc_config_read_linear(const tc_reader *reader, const config_setting_t *group)
{
    linear_system s = {.reader = reader, .line = tc_config_line(group)};
    tc_status status = find_members(&s, group);
    if (status == TC_OK)
        status = name_states(&s);
    if (status != TC_OK)
        return status;
    s.equations = TC_NEW(reader->scratch, tc_buffer, s.n);
    if (!s.equations)
        return TC_NO_MEMORY;
    for (int i = 0; i < s.n; i++)
        s.equations[i].arena = reader->arena;
    for (int term = 0; status == TC_OK && term < length_of(s.members[DELAYS]); term++)
        status = read_term(&s, term);
    reader->source->equations.line = s.line;
    for (int i = 0; status == TC_OK && i < s.n; i++) {
        tc_setting state = s.states.items[i];
        tc_setting equation = {state.text, s.equations[i].length ? s.equations[i].text : "0",
                               state.line};
        status = tc_settings_add(&reader->source->equations, equation, reader->arena);
    }
    return status;
}
