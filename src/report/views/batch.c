#include "report/views/sweep.h"

#include "hopf/normal_form.h"
#include "report/csv.h"
#include "report/text.h"

enum { STATUS_SIZE = 160 };

const char *const tc_batch_columns[TC_BATCH_COLUMNS] = {"critical", "omega",       "direction",
                                                        "l1",       "criticality", "status"};

static void observe(void *data, long first, long count, tc_cell *cells, bool recovered)
{
    tc_batch_report *r = data;
    (void)recovered;
    for (long k = 0; k < count && r->fault_count < TC_FAULTS_LISTED; k++) {
        if (cells[k].outcome != TC_CELL_BAD_ROW && cells[k].outcome != TC_CELL_BAD_DELAY)
            continue;
        r->faults[r->fault_count] = cells[k].outcome;
        r->faulty[r->fault_count++] = first + k;
    }
}

/* It holds no comma, and none of the row's text: a resumed run reads it back. */
static const char *describe(const tc_table *t, tc_row_fault fault, char text[STATUS_SIZE])
{
    static const char *const faults[] = {"", "is empty", "is not a number", "is ambiguous"};
    if (fault.reading == TC_SURPLUS)
        return "bad_row: more cells than the header has";
    snprintf(text, STATUS_SIZE, "bad_row: %.100s %s",
             t->model->parameter_names[t->parameters[fault.column]], faults[fault.reading]);
    return text;
}

void tc_batch_note_faults(const tc_batch_report *r, tc_context *context)
{
    static const char *const advice[] = {
        "", "", "",
        "; its mark could part decimals or thousands: write it without one, or as 1.234e0",
        "; quote any cell that holds the separator"};
    const tc_table *t = &r->table;
    for (int k = 0; k < r->fault_count; k++) {
        char text[STATUS_SIZE];
        int line = tc_table_line(t, t->starts[r->faulty[k]]);
        tc_row_fault fault = tc_table_read_row(t, r->faulty[k], NULL);
        if (r->faults[k] == TC_CELL_BAD_DELAY)
            tc_note(context, "%s:%d: %s", t->path, line, tc_outcome_meaning(TC_CELL_BAD_DELAY));
        else
            tc_note(context, "%s:%d: %s ('%.60s')%s", t->path, line,
                    describe(t, fault, text) + strlen("bad_row: "),
                    tc_csv_field_text(fault.field, r->field, r->field_size), advice[fault.reading]);
    }
}

static const char *status_of(const tc_table *t, long row, const tc_cell *cell,
                             char text[STATUS_SIZE])
{
    if (cell->outcome != TC_CELL_BAD_ROW)
        return tc_outcome_name(cell->outcome);
    return describe(t, tc_table_read_row(t, row, NULL), text);
}

static const char *criticality_of(const tc_cell *cell)
{
    return cell->omega > 0 ? tc_criticality_name(cell->criticality) : NULL;
}

/* The next field as it was typed; but a parameter in any other form than C's, as it was read. */
static const char *next_text(const tc_batch_report *r, tc_record *record, int column)
{
    tc_csv_field field;
    double value = 0;
    tc_record_next(record, &field);
    tc_csv_field_text(field, r->field, r->field_size);
    bool plain =
        !r->field[strspn(r->field, "0123456789.eE+-")] && !(r->table.marks & TC_DECIMAL_COMMA);
    if (r->table.parameters[column] >= 0 && !plain &&
        tc_csv_field_number(field, r->table.marks, &value) == TC_READ)
        tc_number_format(value, r->field);
    return r->field;
}

static const char *column_name(const tc_batch_report *r, int column)
{
    return tc_plan_quantity_name(&r->sweep.columns[column].plan);
}

static double column_value(const tc_batch_report *r, int column, long row, const tc_cell *cell)
{
    const double *values = r->sweep.columns[column].values;
    return values ? values[row] : cell->omega > 0 ? tc_cell_period(cell) : NAN;
}

/* A resumed run reads each row from its end, so further columns come before the status. */
static void write_header(const void *data, FILE *out)
{
    const tc_batch_report *r = data;
    tc_csv_texts(out, r->table.columns, r->table.names);
    fputc(',', out);
    tc_csv_texts(out, TC_BATCH_COLUMNS - 1, tc_batch_columns);
    for (int column = 0; column < r->sweep.column_count; column++)
        tc_csv_print(out, ",%s", column_name(r, column));
    tc_csv_print(out, ",%s", tc_batch_columns[TC_BATCH_COLUMNS - 1]);
    tc_sweep_end_header(&r->sweep, out);
}

static void write_rows(const void *data, long first, long count, const tc_cell *cells, FILE *out)
{
    const tc_batch_report *r = data;
    for (long k = 0; k < count; k++) {
        const tc_cell *c = &cells[k];
        char text[STATUS_SIZE];
        tc_record record = tc_table_record(&r->table, first + k);
        for (int column = 0; column < r->table.columns; column++)
            tc_csv_print(out, "%s,", next_text(r, &record, column));
        tc_csv_print(out, "%g,%g,%d,%g,%s,", c->value, c->omega, isnan(c->value) ? -1 : 1, c->l1,
                     criticality_of(c));
        for (int column = 0; column < r->sweep.column_count; column++)
            tc_csv_print(out, "%g,", column_value(r, column, first + k, c));
        tc_csv_print(out, "%s", status_of(&r->table, first + k, c, text));
        for (int mark = 0; mark < tc_sweep_marks(&r->sweep); mark++)
            tc_csv_print(out, ",%s", tc_mark_text(c, mark));
        fputc('\n', out);
    }
}

static void write_padded(FILE *out, const char *text)
{
    fprintf(out, "%*s", strlen(text) < 12 ? 12 - (int)strlen(text) : 0, "");
    tc_text_write(out, text);
    fputc(' ', out);
}

static void write_text(const void *data, FILE *out)
{
    const tc_batch_report *r = data;
    for (int column = 0; column < r->table.columns; column++)
        write_padded(out, r->table.names[column]);
    fprintf(out, "%17s %17s %17s  %-13s ", "critical", "omega", "l1", "criticality");
    for (int column = 0; column < r->sweep.column_count; column++)
        fprintf(out, "%17s ", column_name(r, column));
    fputs(" status\n", out);
    for (long k = 0; k < tc_sweep_kept(&r->sweep); k++) {
        const tc_cell *c = &r->sweep.cells[k];
        char text[STATUS_SIZE];
        tc_record record = tc_table_record(&r->table, k);
        for (int column = 0; column < r->table.columns; column++)
            write_padded(out, next_text(r, &record, column));
        tc_text_cell(out, c->value, "", ' ');
        tc_text_cell(out, c->omega, "", ' ');
        tc_text_cell(out, c->l1, "", ' ');
        fprintf(out, " %-13s ", criticality_of(c) ? criticality_of(c) : "");
        for (int column = 0; column < r->sweep.column_count; column++)
            tc_text_cell(out, column_value(r, column, k, c), "", ' ');
        fprintf(out, " %s", status_of(&r->table, k, c, text));
        tc_sweep_text_marks(out, c);
    }
}

static json_t *row_json(const tc_batch_report *r, long k)
{
    const tc_cell *c = &r->sweep.cells[k];
    char text[STATUS_SIZE];
    json_t *input = json_array();
    tc_record record = tc_table_record(&r->table, k);
    for (int column = 0; column < r->table.columns; column++)
        json_array_append_new(input, tc_json_text(next_text(r, &record, column)));
    json_t *row = json_pack("{so so so so so so so}", "input", input, "critical",
                            tc_json_number(c->value), "omega", tc_json_number(c->omega),
                            "direction", tc_json_count(isnan(c->value) ? -1 : 1), "l1",
                            tc_json_number(c->l1), "criticality", tc_json_text(criticality_of(c)),
                            "status", tc_json_text(status_of(&r->table, k, c, text)));
    for (int column = 0; column < r->sweep.column_count; column++)
        json_object_set_new(row, column_name(r, column),
                            tc_json_number(column_value(r, column, k, c)));
    for (int mark = 0; mark < TC_MARKS; mark++)
        json_object_set_new(row, tc_mark_names[mark], tc_mark_json(c, mark));
    return row;
}

static void write_json(const void *data, json_t *object)
{
    const tc_batch_report *r = data;
    tc_sweep_json(&r->sweep, object);
    json_t *columns = tc_json_nest(object, "columns", json_array());
    json_t *rows = tc_json_nest(object, "rows", r->sweep.cells ? json_array() : json_null());
    for (int column = 0; column < r->table.columns; column++)
        json_array_append_new(columns, tc_json_text(r->table.names[column]));
    for (long k = 0; k < tc_sweep_kept(&r->sweep); k++)
        json_array_append_new(rows, row_json(r, k));
}

const tc_view tc_batch_view = {.json = write_json, .text = write_text, .csv = tc_sweep_write_csv};
const tc_row_writer tc_batch_writer = {write_header, write_rows, observe};
