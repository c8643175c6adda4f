/* Nearly all of a sidecar is its last two members, `ir` and `facts`, and Jansson would spend most
 * of a command's time on them. In a sidecar laid out as sidecar_write leaves it, they can be taken
 * off without that: the IR is unescaped directly, and the facts, which no command reads, are passed
 * over by their brackets. */
#ifndef PHIAL_REPORT_SIDECAR_SPLIT_H
#define PHIAL_REPORT_SIDECAR_SPLIT_H

#include "report/sidecar.h"

/* Sets `json` to the other members, and `ir`, `ir_length` and `used`. Given anything unusual it
 * sets nothing and returns false, which leaves the verdict to Jansson. */
bool sidecar_split(struct sidecar *sidecar, const char *bytes, size_t length, size_t *used);

#endif
