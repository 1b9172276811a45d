/* Finding a table's header and separator, and the parameters that its columns name. */
#ifndef TC_SWEEP_TABLE_HEADER_H
#define TC_SWEEP_TABLE_HEADER_H

#include "model/model.h"

enum { TC_MOST_COLUMNS = 10000 };

typedef struct tc_header {
    const char *path, *text; /* the caller fills in these and the model */
    const tc_model *model;
    char separator;
    int columns;
    const char **names;
    int *parameters;  /* for each column, or -1 */
    const char *rows; /* the text below the header */
} tc_header;

tc_status tc_header_read(tc_header *header, tc_context *context);

#endif
