/* Telling the format of a model from its name and its text. */
#ifndef TC_MODEL_READ_FORMAT_H
#define TC_MODEL_READ_FORMAT_H

#include "model/source.h"

typedef tc_status (*tc_format_reader)(tc_source *source, tc_arena *arena, tc_error *error);

enum { TC_MOST_FORMATS = 2 };

/* The readers to try in turn, until one gives a model; returns their number, which is at least 1.
 * If all refuse the text, the message of the last is the one to show. */
int tc_formats_to_try(const tc_source *source, tc_format_reader readers[TC_MOST_FORMATS],
                      tc_arena *scratch);

#endif
