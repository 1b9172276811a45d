/* The words of a model file: spaces and comments, names, bare values and strings. Each function
 * reads one, and adds to `out` what libconfig should see of it. */
#ifndef TC_MODEL_READ_CONFIG_SCANNER_H
#define TC_MODEL_READ_CONFIG_SCANNER_H

#include "model/read/reader.h"

typedef struct tc_scanner {
    const tc_reader *reader;
    const char *at;
    int line;
    int out_line; /* line ends are written late, so that they can go inside an expression */
    tc_buffer out;
} tc_scanner;

/* The first character of the plain spelling of what is next, or '?' if it has none. */
char tc_scanner_peek(const tc_scanner *s);

/* Moves past one character. */
void tc_scanner_advance(tc_scanner *s);

/* Moves past spaces and comments, and peeks. It stops at a comment that is never closed. */
char tc_scanner_skip(tc_scanner *s);

/* Writes the line ends that have been passed, and then the text. */
void tc_scanner_write(tc_scanner *s, const char *text);

/* Moves past a name, and gives its plain spelling, which is cut once it is too long. */
enum { TC_NAME_SIZE = TC_MAX_NAME + 2 * TC_PLAIN_CHARACTER_SIZE };
void tc_scanner_name(tc_scanner *s, char name[TC_NAME_SIZE]);

/* Moves past the primes, index and arguments that follow a name on its line, and adds their plain
 * spelling to `suffix`, unless that is NULL. */
void tc_scanner_suffix(tc_scanner *s, tc_buffer *suffix);

/* Reads the value of the setting `name`, or one of its list: a number, true, false, or a
 * string, which outside a list may come in pieces. Prose keeps its characters. */
tc_status tc_scanner_scalar(tc_scanner *s, const char *name, bool in_list, bool is_prose);

#endif
