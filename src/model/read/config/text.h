/* Prepares the text of a model file for libconfig. */
#ifndef TC_MODEL_READ_CONFIG_TEXT_H
#define TC_MODEL_READ_CONFIG_TEXT_H

#include "model/read/reader.h"

/* libconfig 1.5 wraps long integers round, reads "." as 0, opens whatever @include names, takes
 * quadratic time over a group, and says only "syntax error". So it is given a text that is checked,
 * and in which
 *
 *   - every value is a string, since a proof needs the decimal that was typed;
 *   - every array is a list, which may mix types;
 *   - names and expressions are in plain spelling;
 *   - what follows a name, as in u[1..N]', is written in hexadecimal after TC_SUFFIX;
 *   - a long group at the top goes on in further groups, whose names start with TC_CONTINUED;
 *   - lines keep their numbers, and an expression holds the line ends from its '=' onward. */
tc_status tc_config_prepare(const tc_reader *reader, const char **prepared);

#define TC_CONTINUED "*"
#define TC_SUFFIX "-"

#endif
