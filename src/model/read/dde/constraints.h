/* Finding the states that constraints 0 = ... determine, where the file does not name them. */
#ifndef TC_MODEL_READ_DDE_CONSTRAINTS_H
#define TC_MODEL_READ_DDE_CONSTRAINTS_H

#include "model/read/reader.h"

/* Names the last `count` of the source's equations. Their states are the names that the model uses
 * and does not define, in the order of their first use; there must be exactly `count` of those. */
tc_status tc_dde_name_constraints(const tc_reader *reader, int count);

#endif
