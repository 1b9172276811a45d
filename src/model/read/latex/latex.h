/* From equations in LaTeX to a file of plain equations, for the user to check and complete. */
#ifndef TC_MODEL_READ_LATEX_LATEX_H
#define TC_MODEL_READ_LATEX_LATEX_H

#include "base/message.h"

enum { TC_LATEX_MAX_KIB = 256 };

/* Sets *model to the text of a .dde file. Whatever is ambiguous or has no value is written there as
 * ?, which does not load; a comment and a note name each such place. `path` is for messages. */
tc_status tc_latex_convert(const char *path, const char *bytes, size_t size, const char **model,
                           tc_context *context);

#endif
