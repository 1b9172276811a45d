/* The fields of a table as spreadsheets save them, and the numbers in them. */
#ifndef TC_SWEEP_TABLE_FIELDS_H
#define TC_SWEEP_TABLE_FIELDS_H

#include <stdbool.h>
#include <stddef.h>

/* Without its quotes, or the spaces outside them. Spaces inside quotes are part of its text. */
typedef struct tc_csv_field {
    const char *start;
    size_t length;
    bool quoted; /* its own quotes are doubled */
} tc_csv_field;

/* Starts as {text, separator}, at the start of a record. A space stands for any run of blanks. */
typedef struct tc_record {
    const char *next; /* once the record has ended, the start of the one after */
    char separator;
    bool ended;
} tc_record;

/* False, with an empty field, once the record has ended. */
bool tc_record_next(tc_record *record, tc_csv_field *field);

/* Without any blanks at its ends, as a name or a number is read. */
tc_csv_field tc_csv_field_trimmed(tc_csv_field field);

/* Copies as much as fits, and returns `text`. */
char *tc_csv_field_text(tc_csv_field field, char *text, size_t size);

/* Which characters a table is seen to use before decimals, as bits. If it shows just one, the other
 * parts thousands. That does not follow from a mark that is only assumed. */
enum { TC_DECIMAL_POINT = 1, TC_DECIMAL_COMMA = 2, TC_MARK_ASSUMED = 4 };

/* The mark that this field shows beyond doubt, or 0: 1,5 shows one, but 1,500 does not. */
unsigned tc_csv_field_decimal_mark(tc_csv_field field);

typedef enum tc_reading { TC_READ, TC_EMPTY, TC_NOT_A_NUMBER, TC_AMBIGUOUS, TC_SURPLUS } tc_reading;

/* A number or a constant expression. The thread must be in the C locale. */
tc_reading tc_csv_field_number(tc_csv_field field, unsigned marks, double *value);

#endif
