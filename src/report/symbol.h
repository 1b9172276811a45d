/* Names as a paper prints them: tau1 is a Greek letter with the subscript 1. */
#ifndef TC_REPORT_SYMBOL_H
#define TC_REPORT_SYMBOL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct tc_symbol {
    char letter[3];        /* Latin or Greek, in UTF-8 */
    const char *subscript; /* a part of the name, made of letters and digits */
    int subscript_length;  /* 0 if it has none */
} tc_symbol;

/* Reads a name of `length` characters as one letter, with a subscript that is a number (N1), that
 * follows an underscore (K_m), or that starts with a capital after a Greek letter (betaS). False
 * for any other name, which is a word and is printed as it is. */
bool tc_symbol_read(const char *name, size_t length, tc_symbol *symbol);

#endif
