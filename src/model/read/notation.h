/* The notation that .cfg and .dde files share: arrays, functions and higher derivatives. */
#ifndef TC_MODEL_READ_NOTATION_H
#define TC_MODEL_READ_NOTATION_H

#include "model/read/reader.h"

/* On entry the source's groups and `constraints` hold statements, each named by its whole left side
 * (left_side.h). On return they hold plain settings:
 *
 *   - a range is written out, and a statement for one of its elements takes that element's place;
 *   - a definition with arguments is a function;
 *   - x'' = f has become the two states x and x';
 *   - a parameter that an index uses is a definition, and is listed in `sizes`;
 *   - in a .dde file, a definition that is a number is a parameter. */
tc_status tc_notation_write_out(const tc_reader *reader, tc_settings *constraints);

/* Makes the constraints the last equations. */
tc_status tc_notation_add_constraints(const tc_reader *reader, const tc_settings *constraints);

#endif
