/* Finding a table's header and separator, and the parameters that its columns name. */
#include <strings.h>

#include "base/suggest.h"
#include "sweep/table/table.h"

enum { MOST_COLUMNS = 10000, RECORDS_SEARCHED = 100, LONGEST_NAME = 100, NAMES_SHOWN = 8 };

typedef struct candidate {
    const char *start;
    char separator;
    int score, columns;
} candidate;

/* Without the # of a commented header, or a unit in brackets. */
static char *bare_name(tc_csv_field field, char text[LONGEST_NAME])
{
    char *name = tc_csv_field_text(tc_csv_field_trimmed(field), text, LONGEST_NAME);
    name += strspn(name, "# ");
    size_t end = strlen(name);
    if (end > 0 && strchr(")]", name[end - 1]))
        end = strcspn(name, "([");
    while (end > 0 && name[end - 1] == ' ')
        end--;
    name[end] = '\0';
    return name;
}

/* The parameter that a heading means, or -1. Short names differ by case too often to ignore it. */
static int parameter_meant(const tc_model *model, tc_csv_field field)
{
    char text[LONGEST_NAME];
    const char *name = bare_name(field, text);
    if (!*name || tc_is_digit(*name))
        return -1;
    int found = tc_model_parameter(model, name, NULL);
    if (found >= 0 || strlen(name) < 3 || tc_model_state(model, name, NULL) >= 0)
        return found;
    for (int k = 0; k < model->parameters; k++) {
        if (strcasecmp(name, model->parameter_names[k]) != 0)
            continue;
        if (found >= 0)
            return -1;
        found = k;
    }
    return found;
}

static const char *skip_record(tc_record record)
{
    for (tc_csv_field field; tc_record_next(&record, &field);)
        continue;
    return record.next;
}

/* A header names parameters; a title may too, but has no numbers under it. */
static candidate score_header(const tc_table *t, const char *start, char separator)
{
    candidate c = {start, separator, 0, 0};
    tc_record record = {start, separator, false};
    tc_record below = {skip_record(record), separator, false};
    bool numbers = false;
    for (tc_csv_field field; c.columns <= MOST_COLUMNS && tc_record_next(&record, &field);) {
        tc_csv_field under;
        double value = 0;
        tc_record_next(&below, &under);
        c.columns++;
        if (parameter_meant(t->model, field) < 0)
            continue;
        tc_reading reading = tc_csv_field_number(under, 0, &value);
        numbers |= reading == TC_READ || reading == TC_AMBIGUOUS;
        c.score += 2;
    }
    c.score += numbers;
    return c;
}

/* With one column nothing shows the separator; a semicolon then leaves 1,5 a number. */
static candidate find_header(const tc_table *t)
{
    candidate best = {0};
    for (const char *separator = ";,\t| "; *separator; separator++) {
        const char *start = t->text;
        if (*separator == ' ' && best.score > 0)
            break;
        for (int k = 0; *start && k < RECORDS_SEARCHED; k++) {
            if (*separator == ' ')
                start += strspn(start, "# ");
            candidate c = score_header(t, start, *separator);
            if (c.score > best.score ||
                (c.score == best.score && c.start == best.start && c.columns > best.columns))
                best = c;
            start = skip_record((tc_record){start, *separator, false});
        }
    }
    return best;
}

static tc_status refuse_headless(const tc_table *t, tc_error *error)
{
    const tc_model *model = t->model;
    const char *line = t->text + strspn(t->text, "\n");
    char *first = (char[LONGEST_NAME]){0};
    tc_csv_field_text((tc_csv_field){line, strcspn(line, "\n"), false}, first, LONGEST_NAME);
    if (!*line)
        return TC_FAIL(error, TC_BAD_INPUT, "%s is empty", t->path);
    tc_error_set(error,
                 "%s: no column is headed by a parameter of the model. The table starts with '%s', "
                 "and the parameters are",
                 t->path, first);
    for (int k = 0; k < model->parameters && k < 4 * NAMES_SHOWN; k++)
        tc_error_append(error, "%s %s", k ? "," : "", model->parameter_names[k]);
    return TC_BAD_INPUT;
}

static bool is_exact(const tc_table *t, int column)
{
    return strcmp(t->names[column], t->model->parameter_names[t->parameters[column]]) == 0;
}

/* An exact heading wins over a loose one, as with "beta" beside "beta (SE)". */
static tc_status assign_columns(tc_table *t, int *owners, tc_context *context)
{
    for (int pass = 0; pass < 2; pass++) {
        for (int k = 0; k < t->columns; k++) {
            int p = t->parameters[k];
            if (p < 0 || is_exact(t, k) == pass)
                continue;
            if (owners[p] && is_exact(t, owners[p] - 1) == is_exact(t, k))
                return TC_FAIL(context->error, TC_BAD_INPUT,
                               "%s: columns %d and %d both name the parameter %s; rename one",
                               t->path, owners[p], k + 1, t->model->parameter_names[p]);
            if (owners[p]) {
                t->parameters[k] = -1;
                continue;
            }
            owners[p] = k + 1;
            if (pass)
                tc_note(context, "%s: took the column '%s' for the parameter %s", t->path,
                        t->names[k], t->model->parameter_names[p]);
        }
    }
    return TC_OK;
}

/* Whether the name is a word of the heading, as in "K_hat" or "fitted K". A long name is unlikely
 * to occur by chance, and may be run together with other words: "betahat". */
static bool has_word(const char *heading, const char *name)
{
    size_t length = strlen(name);
    for (const char *c = heading; *c; c++) {
        if (strncasecmp(c, name, length) != 0)
            continue;
        if (length >= 4 ||
            ((c == heading || !tc_is_in_name(c[-1]) || c[-1] == '_') && !tc_is_letter(c[length])))
            return true;
    }
    return false;
}

/* Refuses a column that would set the size of a network, and warns of one that is named like
 * something else in the model. */
static tc_status check_carried_column(const tc_table *t, int column, const int *owners,
                                      tc_context *context)
{
    const tc_model *model = t->model;
    char text[LONGEST_NAME];
    const char *heading = tc_plain_text(t->names[column], context->arena);
    tc_suggestion slip = {.typed =
                              bare_name((tc_csv_field){heading, strlen(heading), false}, text)};
    if (tc_settings_find(&model->source.sizes, slip.typed))
        return TC_FAIL(context->error, TC_BAD_INPUT,
                       "%s: the column '%.100s' cannot set %s, which is used in an index; change "
                       "it in the model file, and remove or rename the column",
                       t->path, t->names[column], slip.typed);
    if (tc_model_find(model, slip.typed, strlen(slip.typed), &(int){0}) == TC_NAME_DEFINITION) {
        tc_note(context,
                "%s: the column '%.100s' is only carried along; the model derives %s, so it cannot "
                "be set",
                t->path, t->names[column], slip.typed);
        return TC_OK;
    }
    const char *word = NULL;
    for (int p = 0; p < model->parameters; p++) {
        const char *name = model->parameter_names[p];
        if (!owners[p] || strcasecmp(slip.typed, name) == 0)
            tc_suggestion_consider(&slip, name);
        if (!owners[p] && has_word(heading, name))
            word = name;
    }
    /* Two slips in a short name make another word: "data" is not "beta". */
    bool near = slip.nearest && slip.distance <= (strlen(slip.typed) > 5 ? 8 : 7);
    if (near || word)
        tc_note(context,
                "%s: the column '%.100s' is only carried along, and sets nothing; if it is the "
                "parameter %s, rename it",
                t->path, t->names[column], near ? slip.nearest : word);
    return TC_OK;
}

static tc_status name_columns(tc_table *t, tc_record *record, tc_context *context)
{
    t->names = TC_NEW(context->arena, const char *, t->columns);
    t->parameters = TC_NEW(context->arena, int, t->columns);
    int *owners = TC_NEW(context->arena, int, t->model->parameters);
    tc_csv_field field;
    for (int k = 0; !context->arena->failed && tc_record_next(record, &field); k++) {
        char *name = TC_NEW(context->arena, char, field.length + 1);
        t->names[k] =
            name ? tc_csv_field_text(tc_csv_field_trimmed(field), name, field.length + 1) : "";
        t->parameters[k] = parameter_meant(t->model, field);
    }
    TC_TRY(tc_arena_status(context->arena));
    TC_TRY(assign_columns(t, owners, context));
    for (int k = 0; k < t->columns; k++)
        if (t->parameters[k] < 0)
            TC_TRY(check_carried_column(t, k, owners, context));
    return TC_OK;
}

tc_status tc_table_read_header(tc_table *t, const char **rows, tc_context *context)
{
    candidate header = find_header(t);
    if (header.score == 0)
        return refuse_headless(t, context->error);
    if (header.columns > MOST_COLUMNS)
        return TC_FAIL(context->error, TC_TOO_LARGE, "%s: a table may have at most %d columns",
                       t->path, MOST_COLUMNS);
    if (t->text + strspn(t->text, "\n\t ,;#") < header.start)
        tc_note(context, "%s: took line %d for the header, and passed over what is above it",
                t->path, tc_table_line(t, header.start));
    t->separator = header.separator;
    t->columns = header.columns;
    tc_record record = {header.start, header.separator, false};
    tc_status status = name_columns(t, &record, context);
    *rows = record.next;
    return status;
}
