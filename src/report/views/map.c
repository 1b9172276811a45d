#include "report/views/sweep.h"

#include "report/csv.h"
#include "report/text.h"

enum { BUFFER_SIZE = 1 << 16, LONGEST_ROW = 4 * TC_NUMBER_SIZE + 32 };
enum { MOST_PIXELS = 400, MOST_POINTS = 4000 };

static tc_number_text with_comma(double value)
{
    char text[TC_NUMBER_SIZE] = "";
    tc_number_text made = {.length = tc_number_format(value, text)};
    memcpy(made.text, text, sizeof made.text);
    made.text[made.length++] = ',';
    return made;
}

void tc_map_report_prepare(tc_map_report *r, bool figure, tc_arena *arena)
{
    const tc_grid *grid = &r->grid;
    if (grid->y.count <= TC_LONGEST_LISTED_AXIS)
        r->y_texts = TC_NEW(arena, tc_number_text, grid->y.count);
    for (long j = 0; r->y_texts && grid->y.parameter >= 0 && j < grid->y.count; j++)
        r->y_texts[j] = with_comma(tc_grid_value(&grid->y, j));
    if (!figure)
        return;
    tc_map_sample *s = &r->sample;
    long most = grid->x.count > 1 && grid->y.count > 1 ? MOST_PIXELS : MOST_POINTS;
    s->x_stride = (grid->x.count - 1) / most + 1;
    s->y_stride = (grid->y.count - 1) / most + 1;
    s->columns = (int)((grid->x.count - 1) / s->x_stride + 1);
    s->rows = (int)((grid->y.count - 1) / s->y_stride + 1);
    s->cells = TC_NEW(arena, tc_cell, s->columns * s->rows);
}

/* Puts the quantity in the place of the critical value. */
static void take_from_crossing(tc_cell *cell, tc_map_quantity quantity)
{
    double value = quantity == TC_L1      ? cell->l1
                   : quantity == TC_OMEGA ? cell->omega
                                          : tc_cell_period(cell);
    cell->value = isfinite(value) ? value : NAN;
    if (cell->outcome == TC_CELL_OK && !isfinite(value))
        cell->outcome = quantity == TC_L1 ? TC_CELL_NO_L1 : TC_CELL_UNDEFINED;
}

static void observe(void *data, long first, long count, tc_cell *cells, bool recovered)
{
    tc_map_report *r = data;
    const tc_map_sample *s = &r->sample;
    tc_map_quantity quantity = r->sweep.plan.quantity;
    bool is_of_crossing = tc_map_quantity_needs_scan(quantity) && quantity != TC_CRITICAL;
    for (long k = 0; is_of_crossing && !recovered && k < count; k++)
        take_from_crossing(&cells[k], quantity);
    for (long k = 0; s->cells && k < count; k++) {
        long i = (first + k) / r->grid.y.count;
        long j = (first + k) % r->grid.y.count;
        if (i % s->x_stride == 0 && j % s->y_stride == 0)
            s->cells[j / s->y_stride * s->columns + i / s->x_stride] = cells[k];
    }
}

static int axes_of(const tc_map_report *r)
{
    return r->grid.y.parameter < 0 ? 1 : 2;
}

static const tc_grid_axis *axis_of(const tc_map_report *r, int k)
{
    return k == 0 ? &r->grid.x : &r->grid.y;
}

static const char *name_of(const tc_map_report *r, int k)
{
    return r->sweep.plan.model->parameter_names[axis_of(r, k)->parameter];
}

static void write_header(const void *data, FILE *out)
{
    const tc_map_report *r = data;
    for (int k = 0; k < axes_of(r); k++)
        tc_csv_print(out, "%s,", name_of(r, k));
    tc_csv_print(out, "%s,status", tc_plan_quantity_name(&r->sweep.plan));
    tc_sweep_end_header(&r->sweep, out);
}

/* Copying the whole struct is faster than copying a varying length. */
static char *append(char *end, const tc_number_text *number)
{
    memcpy(end, number, sizeof *number);
    return end + number->length;
}

/* A row takes less time to compute than to write a field at a time. */
static void write_rows(const void *data, long first, long count, const tc_cell *cells, FILE *out)
{
    const tc_map_report *r = data;
    char buffer[BUFFER_SIZE];
    char *end = buffer;
    long i = first / r->grid.y.count;
    long j = first % r->grid.y.count;
    tc_number_text x = {0};
    for (const tc_cell *cell = cells; cell < cells + count; cell++) {
        if (cell == cells || j == 0)
            x = with_comma(tc_grid_value(&r->grid.x, i++));
        tc_number_text y = r->y_texts ? r->y_texts[j] : with_comma(tc_grid_value(&r->grid.y, j));
        end = append(append(end, &x), &y);
        if (isfinite(cell->value))
            end += tc_number_format(cell->value, end);
        *end++ = ',';
        end = stpcpy(end, tc_outcome_name(cell->outcome));
        for (int mark = 0; mark < tc_sweep_marks(&r->sweep); mark++) {
            *end++ = ',';
            end = stpcpy(end, tc_mark_text(cell, mark));
        }
        *end++ = '\n';
        j = j + 1 < r->grid.y.count ? j + 1 : 0;
        if (end + LONGEST_ROW > buffer + BUFFER_SIZE || cell + 1 == cells + count) {
            fwrite(buffer, 1, (size_t)(end - buffer), out);
            end = buffer;
        }
    }
}

static void write_text(const void *data, FILE *out)
{
    const tc_map_report *r = data;
    for (int k = 0; k < axes_of(r); k++)
        fprintf(out, "%17s ", name_of(r, k));
    fprintf(out, "%17s  status\n", tc_plan_quantity_name(&r->sweep.plan));
    for (long k = 0; k < tc_sweep_kept(&r->sweep); k++) {
        tc_text_cell(out, tc_grid_value(&r->grid.x, k / r->grid.y.count), "", ' ');
        if (axes_of(r) == 2)
            tc_text_cell(out, tc_grid_value(&r->grid.y, k % r->grid.y.count), "", ' ');
        tc_text_cell(out, r->sweep.cells[k].value, "", ' ');
        fprintf(out, " %s", tc_outcome_name(r->sweep.cells[k].outcome));
        tc_sweep_text_marks(out, &r->sweep.cells[k]);
    }
}

static json_t *axis_json(const tc_map_report *r, int k)
{
    const tc_grid_axis *axis = axis_of(r, k);
    json_t *values = tc_sweep_kept(&r->sweep) ? json_array() : json_null();
    for (long j = 0; tc_sweep_kept(&r->sweep) && j < axis->count; j++)
        json_array_append_new(values, tc_json_number(tc_grid_value(axis, j)));
    return json_pack("{so sb so}", "parameter", tc_json_text(name_of(r, k)), "logarithmic",
                     axis->logarithmic, "values", values);
}

/* What JSON holds for each cell, after the marks. */
enum { VALUE = TC_MARKS, STATUS };

static json_t *field_json(const tc_map_report *r, const tc_cell *cell, int field)
{
    if (field < TC_MARKS)
        return tc_mark_json(cell, field);
    if (field == STATUS)
        return json_string(tc_outcome_name(cell->outcome));
    bool counts = r->sweep.plan.quantity == TC_UNSTABLE && isfinite(cell->value);
    return counts ? tc_json_count((int)cell->value) : tc_json_number(cell->value);
}

/* Indexed [x][y], or [x] for one axis. */
static json_t *grid_json(const tc_map_report *r, int field)
{
    json_t *grid = tc_sweep_kept(&r->sweep) ? json_array() : json_null();
    json_t *list = grid;
    for (long k = 0; k < tc_sweep_kept(&r->sweep); k++) {
        if (axes_of(r) == 2 && k % r->grid.y.count == 0 &&
            json_array_append_new(grid, list = json_array()) != 0)
            break;
        json_array_append_new(list, field_json(r, &r->sweep.cells[k], field));
    }
    return grid;
}

static void write_json(const void *data, json_t *object)
{
    const tc_map_report *r = data;
    json_object_set_new(object, "quantity", json_string(tc_plan_quantity_name(&r->sweep.plan)));
    tc_sweep_json(&r->sweep, object);
    json_object_set_new(object, "x", axis_json(r, 0));
    json_object_set_new(object, "y", axes_of(r) == 2 ? axis_json(r, 1) : json_null());
    json_object_set_new(object, "values", grid_json(r, VALUE));
    json_object_set_new(object, "status", grid_json(r, STATUS));
    for (int mark = 0; mark < TC_MARKS; mark++)
        json_object_set_new(object, tc_mark_names[mark], grid_json(r, mark));
}

const tc_view tc_map_view = {
    .json = write_json, .text = write_text, .csv = tc_sweep_write_csv, .figure = tc_map_figure};
const tc_row_writer tc_map_writer = {write_header, write_rows, observe};
