#include "sweep/table/table.h"

#include <assert.h>
#include <strings.h>

#include "base/encoding.h"

/* This spares most cells a closer look. Once the decimal point has been seen, only a comma or a
 * second point can speak for the decimal comma. */
static bool may_show_new_mark(const tc_table *t, tc_csv_field field)
{
    int points = 0;
    for (size_t k = 0; k < field.length; k++)
        if (field.start[k] == ',' || (field.start[k] == '.' && ++points > 1))
            return true;
    return points > 0 && !(t->marks & TC_DECIMAL_POINT);
}

/* Returns how many fields the record has, up to the last that is not empty. */
static int survey_record(tc_table *t, tc_record *record)
{
    int used = 0;
    tc_csv_field field;
    for (int k = 0; tc_record_next(record, &field); k++) {
        used = tc_csv_field_trimmed(field).length > 0 ? k + 1 : used;
        t->longest_field = field.length > t->longest_field ? field.length : t->longest_field;
        if (k < t->columns && t->parameters[k] >= 0 && may_show_new_mark(t, field))
            t->marks |= tc_csv_field_decimal_mark(field);
    }
    return used;
}

static tc_status find_rows(tc_table *t, const char *start, tc_context *context)
{
    int widest = 0;
    while (*start) {
        tc_record record = {start, t->separator, false};
        int used = survey_record(t, &record);
        if (strncmp(start, "```", 3) == 0)
            used = 0; /* the fence of a table that was pasted from Markdown */
        widest = used > widest ? used : widest;
        if (used > 0 && !TC_RESERVE(context->arena, t->starts, t->capacity, t->rows + 1))
            return TC_NO_MEMORY;
        if (used > 0)
            t->starts[t->rows++] = start;
        start = record.next;
    }
    while (t->columns > widest && !*t->names[t->columns - 1])
        t->columns--;
    return TC_OK;
}

/* Notes how the first cell such as 1,234 is read, if any, where `mark` is the decimal mark and the
 * cell has the other one. */
static bool note_other_mark(const tc_table *t, unsigned mark, const char *meaning,
                            tc_context *context)
{
    tc_table trial = *t;
    trial.marks = mark | TC_MARK_ASSUMED;
    for (int row = 0; row < t->rows; row++) {
        tc_row_fault fault = tc_table_read_row(&trial, row, NULL);
        if (fault.reading != TC_AMBIGUOUS)
            continue;
        tc_note(context, "%s:%d: took the %s in %.*s for %s", t->path,
                tc_table_line(t, fault.field.start), mark == TC_DECIMAL_POINT ? "comma" : "point",
                (int)fault.field.length, fault.field.start, meaning);
        return true;
    }
    return false;
}

/* If no number shows the mark, 1.234 is a decimal, as is 1,234 between semicolons or tabs. Both are
 * guesses where semicolons hint at a language that groups digits with points. */
static void assume_mark(tc_table *t, tc_context *context)
{
    const char *meaning = "a decimal mark";
    bool commas = t->separator != ',' && note_other_mark(t, TC_DECIMAL_POINT, meaning, context);
    if (!commas && t->separator == ';' && t->columns > 1)
        note_other_mark(t, TC_DECIMAL_COMMA, meaning, context);
    t->marks = TC_MARK_ASSUMED | (commas ? TC_DECIMAL_COMMA : TC_DECIMAL_POINT);
}

static void settle_marks(tc_table *t, tc_context *context)
{
    /* A number can hold a comma only if that is not the separator, or inside quotes. */
    bool commas = strchr(t->starts[0], t->separator == ',' ? '"' : ',');
    if (!t->marks)
        assume_mark(t, context);
    else if (t->marks == TC_DECIMAL_COMMA || (t->marks == TC_DECIMAL_POINT && commas))
        note_other_mark(t, t->marks,
                        "a mark of thousands, since other cells have the other decimal mark",
                        context);
}

/* A spreadsheet's last row often sums up the others. Its numbers are as good as any. */
static void note_summary_row(const tc_table *t, tc_context *context)
{
    static const char *const labels[] = {"total", "totals", "sum", "mean", "average", "median"};
    char text[16];
    tc_record record = tc_table_record(t, t->rows - 1);
    for (tc_csv_field field; tc_record_next(&record, &field);)
        for (size_t k = 0; k < sizeof labels / sizeof *labels; k++)
            if (strcasecmp(tc_csv_field_text(tc_csv_field_trimmed(field), text, sizeof text),
                           labels[k]) == 0)
                tc_note(context, "%s:%d: the row '%s' is taken for a set of parameters too",
                        t->path, tc_table_line(t, field.start), text);
}

tc_status tc_table_parse(tc_table *t, const tc_model *model, const char *path, const char *bytes,
                         size_t size, tc_context *context)
{
    assert(size <= TC_LARGEST_TABLE);
    tc_decoded decoded;
    TC_TRY(tc_decode(path, bytes, size, &decoded, context->arena, context->error));
    *t = (tc_table){.path = path, .model = model, .text = decoded.text, .length = decoded.length};
    if (decoded.guessed_line)
        tc_note(context, "%s:%d: this is not UTF-8; read it as Windows-1252", path,
                decoded.guessed_line);
    const char *rows = NULL;
    TC_TRY(tc_table_read_header(t, &rows, context));
    TC_TRY(find_rows(t, rows, context));
    if (t->rows == 0) {
        tc_note(context, "%s has no rows under its header", path);
    } else {
        settle_marks(t, context);
        note_summary_row(t, context);
    }
    return TC_OK;
}

tc_row_fault tc_table_read_row(const tc_table *t, long row, double *parameters)
{
    tc_record record = tc_table_record(t, row);
    tc_row_fault first = {TC_READ, 0, {"", 0, false}};
    tc_csv_field field;
    for (int k = 0; tc_record_next(&record, &field) || k < t->columns; k++) {
        double value = 0;
        if (k >= t->columns && tc_csv_field_trimmed(field).length > 0)
            return (tc_row_fault){TC_SURPLUS, k, field};
        if (k >= t->columns || t->parameters[k] < 0 || first.reading != TC_READ)
            continue;
        first = (tc_row_fault){tc_csv_field_number(field, t->marks, &value), k, field};
        if (parameters)
            parameters[t->parameters[k]] = value;
    }
    return first;
}

static bool read_set(const void *source, long index, double *parameters)
{
    return tc_table_read_row(source, index, parameters).reading == TC_READ;
}

tc_sets tc_table_sets(const tc_table *table, tc_arena *arena)
{
    bool *varies = TC_NEW(arena, bool, table->model->parameters);
    for (int k = 0; varies && k < table->columns; k++)
        if (table->parameters[k] >= 0)
            varies[table->parameters[k]] = true;
    return (tc_sets){.count = table->rows,
                     .varies = varies,
                     .read = read_set,
                     .source = table,
                     .run = 1,
                     .period = table->rows > 0 ? table->rows : 1};
}
