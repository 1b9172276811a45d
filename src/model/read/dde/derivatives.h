/* The ways in which papers write a derivative, each turned into primes. */
#ifndef TC_MODEL_READ_DDE_DERIVATIVES_H
#define TC_MODEL_READ_DDE_DERIVATIVES_H

#include "model/read/left_side.h"

/* Newton's dots and the double prime, in text that is not yet plain. A partial d becomes d. */
const char *tc_dde_dots_to_primes(const char *text, tc_arena *arena);

/* Leibniz's dx/dt, dx(t - tau)/dt, d^2x/dt^2 and d/dt x, in plain text. */
const char *tc_dde_quotients_to_primes(const char *text, tc_arena *arena);

/* Solves an equation such as m*x'' + c*x' = f for its highest derivative. On entry the name and the
 * text of `equation` are its two sides; on return the name is that derivative alone. */
tc_status tc_dde_solve(const tc_reader *reader, tc_setting *equation);

#endif
