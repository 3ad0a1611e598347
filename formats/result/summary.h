/* A report in words. */
#ifndef PYR_RESULT_SUMMARY_H
#define PYR_RESULT_SUMMARY_H

#include "formats/result/report.h"

/* "4 parts and 6 pins on 2 plates" */
void pyr_say_counts(pyr_text *out, const json_t *report);

/* "31.5 g and 3 h 05 min", from the members of `figures` whose keys start with `prefix`. */
void pyr_say_cost(pyr_text *out, const json_t *figures, const char *prefix);

/* What the print takes and saves, in lines with '\n' after each: a slicer's figures if the report
 * has them, else estimates. For powder it gives the piles' height and density. */
void pyr_say_savings(pyr_text *out, const json_t *report);

/* What to know before slicing, in such lines: supports that are off, brims, and room that had to
 * give way. It may add nothing. */
void pyr_say_advice(pyr_text *out, const json_t *report);

static inline const char *pyr_plural(size_t count)
{
    return count == 1 ? "" : "s";
}

#endif
