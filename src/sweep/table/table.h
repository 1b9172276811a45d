/* The sets of a batch: the rows of a table, some of whose columns name parameters. */
#ifndef TC_SWEEP_TABLE_TABLE_H
#define TC_SWEEP_TABLE_TABLE_H

#include "model/expression/plain.h"
#include "sweep/plan.h"
#include "sweep/table/fields.h"

enum { TC_LARGEST_TABLE = 1 << 30 };

typedef struct tc_table {
    const char *path;
    const tc_model *model;
    const char *text; /* UTF-8 */
    size_t length;
    char separator;
    unsigned marks; /* TC_DECIMAL_POINT, TC_DECIMAL_COMMA, TC_MARK_ASSUMED */

    int columns;
    const char **names;
    int *parameters; /* for each column, or -1 */

    int rows, capacity;
    const char **starts;
    size_t longest_field;
} tc_table;

/* Reads `size` bytes, at most TC_LARGEST_TABLE; `path` appears in messages. Everything lives in the
 * context's arena, and notes say what was assumed or passed over. */
tc_status tc_table_parse(tc_table *table, const tc_model *model, const char *path,
                         const char *bytes, size_t size, tc_context *context);

/* The same from a file, or from the standard input for "-". */
tc_status tc_table_load(tc_table *table, const tc_model *model, const char *path,
                        tc_context *context);

/* A step of tc_table_parse: finds the separator and the columns, and the text below them. */
tc_status tc_table_read_header(tc_table *table, const char **rows, tc_context *context);

/* The line on which a place in its text lies. */
static inline int tc_table_line(const tc_table *table, const char *place)
{
    return 1 + tc_count_lines(table->text, place);
}

static inline tc_record tc_table_record(const tc_table *table, long row)
{
    return (tc_record){table->starts[row], table->separator, false};
}

typedef struct tc_row_fault {
    tc_reading reading; /* TC_READ if there is none */
    int column;
    tc_csv_field field;
} tc_row_fault;

/* Writes the row's parameters, if given room, and returns its first fault. */
tc_row_fault tc_table_read_row(const tc_table *table, long row, double *parameters);

/* Failure shows in the arena. */
tc_sets tc_table_sets(const tc_table *table, tc_arena *arena);

#endif
