/* Any bytes as a table: reading it, and every field of it, must be safe. */
#include <stdint.h>
#include <stdlib.h>

#include "sweep/table/table.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_rows(const tc_table *table, tc_arena *arena)
{
    char *text = TC_NEW(arena, char, table->longest_field + 1);
    for (int row = 0; text && row < table->rows; row++) {
        double parameters[3] = {0};
        tc_row_fault fault = tc_table_read_row(table, row, parameters);
        if (fault.reading == TC_READ && !tc_vector_finite(3, parameters))
            abort();
        tc_record record = tc_table_record(table, row);
        for (tc_csv_field field; tc_record_next(&record, &field);) {
            if (field.length > table->longest_field)
                abort();
            tc_csv_field_text(field, text, table->longest_field + 1);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char text[] = "parameters = { beta = 1; K = 2; tau = 1; };"
                               "equations = { x = \"K - beta*x(t-tau)\"; };";
    static tc_model *model;
    if (!model && tc_model_parse("model.cfg", text, sizeof text - 1, &model, NULL) != TC_OK)
        abort();
    tc_arena arena = {0};
    tc_error error = {""};
    tc_context context = {.arena = &arena, .error = &error};
    tc_table table;
    if (tc_table_parse(&table, model, "sets.csv", (const char *)data, size, &context) == TC_OK)
        read_rows(&table, &arena);
    else if (!error.message[0])
        abort();
    tc_arena_release(&arena);
    return 0;
}
