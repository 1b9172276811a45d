/* A model's expressions, typeset in MathML. */
#ifndef TC_REPORT_PAGE_MATHML_H
#define TC_REPORT_PAGE_MATHML_H

#include "model/model.h"

/* The content of a <math> element for an expression of the model, or for one name. */
void tc_mathml_write(FILE *out, const tc_model *model, const char *text);

/* The same as a <math> element for each term of the sum, so that a browser can break the line. */
void tc_mathml_write_terms(FILE *out, const tc_model *model, const char *text);

#endif
