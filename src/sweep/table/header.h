/* Finding a table's header and separator, and the parameters that its columns name. */
#ifndef TC_SWEEP_TABLE_HEADER_H
#define TC_SWEEP_TABLE_HEADER_H

#include "sweep/table/table.h"

/* Sets the separator and the columns from the text, and gives the start of the rows. */
tc_status tc_table_read_header(tc_table *table, const char **rows, tc_context *context);

#endif
