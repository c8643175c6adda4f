/* A missing break makes a record destructor free the same union storage under two names. */
#include <stdlib.h>
#include <string.h>

enum rtype { R_ADDR, R_NAME, R_TEXT };
struct record {
    enum rtype type;
    union { unsigned addr; char *name; unsigned char *text; } u;
};
static unsigned names_freed, texts_freed;

void record_clear(struct record *r)
{
    switch (r->type) {
    case R_NAME:
        free(r->u.name);
        names_freed++;
#ifdef FIXED
        break;
#endif
    case R_TEXT:
        free(r->u.text); /* expect: double-free */
        texts_freed++;
        break;
    case R_ADDR:
        break;
    }
    r->type = R_ADDR;
    r->u.addr = 0;
}

#ifdef DRIVER
int main(void)
{
    struct record r = { R_NAME, { .name = strdup("ns1") } };
    record_clear(&r);
    return 0;
}
#endif
