/* The form of the settings that choose a kind of equation: orders, domain and characteristic. */
#ifndef TC_MODEL_READ_KINDS_H
#define TC_MODEL_READ_KINDS_H

#include "model/read/reader.h"

/* After it, each order names a state that has a derivative; a domain has a length and one of the
 * boundaries neumann, dirichlet and periodic; and a characteristic equation stands alone. */
tc_status tc_reader_check_kinds(const tc_reader *reader);

#endif
