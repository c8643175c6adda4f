/* Every object is on the heap's own chain, and a sweep spares exactly those reachable from the root. */
#include <stdlib.h>

struct object { struct object *chain, *ref; int marked, value; };
struct vm { struct object *all, *root; };

static void collect(struct vm *vm)
{
    struct object *o, *survivors = NULL;
    for (o = vm->root; o && !o->marked; o = o->ref)
        o->marked = 1;
    while ((o = vm->all)) {
        vm->all = o->chain;
        if (!o->marked) {
            free(o);
            continue;
        }
        o->marked = 0;
        o->chain = survivors;
        survivors = o;
    }
    vm->all = survivors;
}

static struct object *object_new(struct vm *vm, int value)
{
    struct object *o = malloc(sizeof *o);
    if (o) {
        *o = (struct object){ vm->all, o, 0, value };
        vm->all = o;
    }
    return o;
}

int survives_collection(int value)
{
    struct vm vm = { NULL, NULL };
    int seen = -1;
    object_new(&vm, 0);
    struct object *a = object_new(&vm, 1), *b = object_new(&vm, value);
    if (a && b) {
        a->ref = b;
        b->ref = vm.root = a;
        collect(&vm);
        seen = b->value;
    }
    vm.root = NULL;
    collect(&vm);
    return seen;
}

#ifdef DRIVER
int main(void) { return survives_collection(42) != 42; }
#endif
