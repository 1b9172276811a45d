/* Any bytes as a table: reading it, and writing its rows back, must be safe. */
#include <stdint.h>
#include <stdlib.h>

#include "base/number.h"
#include "report/batch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void write_back(tc_batch_report *report, tc_context *context, FILE *sink)
{
    const tc_table *table = &report->table;
    report->field_size = table->longest_field + TC_NUMBER_SIZE;
    report->field = TC_NEW(context->arena, char, report->field_size);
    tc_batch_writer.header(report, sink);
    for (int row = 0; row < table->rows; row++) {
        double parameters[3] = {0};
        bool good = tc_table_read_row(table, row, parameters).reading == TC_READ;
        if (good && !tc_vector_finite(3, parameters))
            abort();
        tc_cell cell = tc_cell_without_value(good ? TC_CELL_NO_CROSSING : TC_CELL_BAD_ROW);
        tc_batch_writer.observe(report, row, 1, &cell, false);
        tc_batch_writer.rows(report, row, 1, &cell, sink);
    }
    tc_batch_note_faults(report, context);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char text[] = "parameters = { beta = 1; K = 2; tau = 1; };"
                               "equations = { x = \"K - beta*x(t-tau)\"; };";
    static tc_model *model;
    static FILE *sink;
    if (!model && tc_model_parse("model.cfg", text, sizeof text - 1, &model, NULL) != TC_OK)
        abort();
    sink = sink ? sink : fopen("/dev/null", "w");
    tc_arena arena = {0};
    tc_error error = {""};
    tc_context context = {.arena = &arena, .error = &error};
    tc_batch_report report = {0};
    if (tc_table_parse(&report.table, model, "sets.csv", (const char *)data, size, &context) ==
        TC_OK)
        write_back(&report, &context, sink);
    else if (!error.message[0])
        abort();
    tc_arena_release(&arena);
    return 0;
}
