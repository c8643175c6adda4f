/* An error path forgets to set the status, so the caller takes a null result for success. */
#include <stdlib.h>

struct route { int metric; };

static int route_parse(const char *spec, struct route **out)
{
    int err = 0;
    struct route *r = malloc(sizeof *r);
    if (!r) {
        err = -12;
        goto done;
    }
    r->metric = atoi(spec);
    if (r->metric <= 0) {
        free(r);
        r = NULL;
#ifdef FIXED
        err = -22;
#endif
    }
done:
    *out = r;
    return err;
}

int route_metric(const char *spec)
{
    struct route *r;
    int err = route_parse(spec, &r);
    if (err)
        return err;
    int m = r->metric; /* expect: null-dereference */
    free(r);
    return m;
}

#ifdef DRIVER
int main(void)
{
    route_metric("0");
    return 0;
}
#endif
