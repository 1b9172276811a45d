/* Prepares the text of a model file for libconfig. */
#ifndef TC_MODEL_CONFIG_TEXT_H
#define TC_MODEL_CONFIG_TEXT_H

#include "base/arena.h"

/* Puts every number in quotes, so that it reaches us as typed: libconfig 1.5 wraps long integers
 * round silently, and a proof needs the exact decimal. Lines keep their numbers. */
tc_status tc_config_prepare(const char *path, const char *text, const char **prepared,
                            tc_arena *arena, tc_error *error);

#endif
