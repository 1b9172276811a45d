/* The ways in which papers write a partial differential equation. */
#ifndef TC_MODEL_READ_DDE_SPACE_H
#define TC_MODEL_READ_DDE_SPACE_H

#include "base/arena.h"

/* For a plain line of a model that has a domain: u(x, t) and u(t, x) become u(t), u_t before a
 * Laplacian becomes u', and d^2u/dx^2 becomes laplacian(u). */
const char *tc_dde_remove_place(const char *line, tc_arena *arena);

#endif
