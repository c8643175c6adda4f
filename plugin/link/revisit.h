/* Keeps a link from losing what a plain compile has found. Summaries of other units can be vaguer
 * than no knowledge at all, or use up a budget. So where a unit's own finding is missing from the
 * link's, that unit is analysed as its compile saw it, and the finding stands unless a witness
 * through the other units shows it to be impossible. */
#ifndef PHIAL_LINK_REVISIT_H
#define PHIAL_LINK_REVISIT_H

#include "link/survey.h"

/* Adds to the survey's findings. */
void revisit_units(struct survey *survey);

#endif
