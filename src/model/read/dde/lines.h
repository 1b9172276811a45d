/* The lines of a .dde file: comments dropped, continued lines joined, all in plain spelling. */
#ifndef TC_MODEL_READ_DDE_LINES_H
#define TC_MODEL_READ_DDE_LINES_H

#include "model/read/reader.h"

/* Adds each line that is not empty to `lines`, in scratch memory. It holds the line ends that it
 * spanned, and its derivatives have primes. The name and the citation go straight to the source. */
tc_status tc_dde_lines(const tc_reader *reader, tc_settings *lines);

#endif
