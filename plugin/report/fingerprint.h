/* Names for findings that outlive edits: "IDENTITY-N".
 *
 * The identity is a hash of the check, the file's name without its folder, the function, and the
 * quoted names in the message. So it ignores lines, layout, the checkout's place and the wording
 * of messages. N counts the findings of one identity in a file, from the top.
 *
 * Baselines store these: nothing here may ever change. */
#ifndef PHIAL_REPORT_FINGERPRINT_H
#define PHIAL_REPORT_FINGERPRINT_H

#include "report/record.h"

uint64_t fingerprint_identity(const struct record *record);
/* Of a line of code without its white space, or of NULL. It tells which of several findings of one
 * identity is the new one. */
uint32_t fingerprint_code(const char *code);
const char *fingerprint_format(struct arena *arena, uint64_t identity, uint32_t ordinal);

/* Sets each record's fingerprint. They must have been through records_merge. Those that are not
 * live are counted last, so that the live ones count from 1 without a gap. */
void records_fingerprint(struct arena *arena, record_vector *records);

#endif
