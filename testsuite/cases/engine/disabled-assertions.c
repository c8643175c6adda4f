/* Under NDEBUG, a `default:` that held an assertion is still not meant to be taken. */
/* flags: -g */
#define NDEBUG
#include <assert.h>
#include <stddef.h>

#define CANNOT_HAPPEN()
#define NOT_REACHED() do { } while (0)

int *lookup(int);
int strays;

int asserts(int kind)
{
    int *found = NULL;
    switch (kind) {
    default:
        assert(0);
        break;
    case 0:
        found = lookup(7);
        break;
    case 1:
        found = lookup(1);
        break;
    }
    return *found;
}

int asserts_in_braces(int kind)
{
    int *found = NULL;
    switch (kind) {
    case 0:
        found = lookup(7);
        break;
    case 1:
        found = lookup(1);
        break;
    default: {
        assert(!"no such kind");
    }
    }
    return *found;
}

int macro_leaves_nothing(int kind)
{
    int *found = NULL;
    switch (kind) {
    case 0:
        found = lookup(7);
        break;
    case 1:
        found = lookup(1);
        break;
    default:
        CANNOT_HAPPEN();
    }
    return *found;
}

int macro_leaves_a_loop(int kind)
{
    int *found = NULL;
    switch (kind) {
    case 0:
        found = lookup(7);
        break;
    case 1:
        found = lookup(1);
        break;
    default:
        NOT_REACHED();
        break;
    }
    return *found;
}

int expects_other_kinds(int kind)
{
    int *found = NULL;
    switch (kind) {
    case 0:
        found = lookup(7);
        break;
    case 1:
        found = lookup(1);
        break;
    default:
        break;
    }
    return *found; /* expect: null-dereference */
}

int asserts_something_else(int kind, int count)
{
    int *found = NULL;
    switch (kind) {
    case 0:
        found = lookup(7);
        break;
    case 1:
        found = lookup(1);
        break;
    default:
        assert(count > 0);
        strays += count;
        break;
    }
    return *found; /* expect: null-dereference */
}
