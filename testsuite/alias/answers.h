/* Each macro asks the alias query, and its name is the answer that test_alias.py expects. */
#include <phial.h>
#include <stdlib.h>

#define MUST(a, b) PHIAL_SHOW_ALIAS(a, b)
#define MAY(a, b) PHIAL_SHOW_ALIAS(a, b)
#define NO(a, b) PHIAL_SHOW_ALIAS(a, b)
#define UNREACHED() PHIAL_SHOW_ALIAS(0, 0)

/* An unknown number, with no effect on memory. */
int any(int) __attribute__((const));
#define ANY any(__LINE__)

void unknown(void);
void escape(const volatile void *);
