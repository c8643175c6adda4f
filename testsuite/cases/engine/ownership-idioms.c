/* Ownership that turns on counts, tags, flags and results. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct counted { int references, value; };
int step(void);

static void drop(struct counted *object)
{
    if (--object->references == 0)
        free(object);
}

int caller_holds_another_reference(struct counted *object)
{
    drop(object);
    return object->value;
}

int dropped_in_line(struct counted *object)
{
    if (--object->references == 0)
        free(object);
    return object->value;
}

uintptr_t tagged(void)
{
    return (uintptr_t)malloc(8) | 1;
}

void tag_round_trip(void)
{
    uintptr_t word = tagged();
    free((void *)(word & ~(uintptr_t)1));
}

char *rebased(char *old, char **cursor, size_t size)
{
    char *moved = realloc(old, size);
    if (!moved)
        abort();
    *cursor += moved - old;
    **cursor = 0;
    return moved;
}

int goto_ladder(void)
{
    int status = -1;
    char *a = malloc(1), *b = NULL, *c = NULL;
    if (!a)
        goto out;
    if (step() || !(b = malloc(1)))
        goto free_a;
    if (step() || !(c = malloc(1)))
        goto free_b;
    status = step();
    free(c);
free_b:
    free(b);
free_a:
    free(a);
out:
    return status;
}

static void release(char **p)
{
    free(*p);
}

int cleanup_attribute(void)
{
    __attribute__((cleanup(release))) char *p = malloc(1);
    if (step())
        return 1;
    return 0;
}

struct registers { int *start; };
struct pattern { int mode, count; };

static int match(const struct pattern *pattern, struct registers *registers)
{
    for (int i = 0; i < pattern->count; i++)
        if (step())
            return -1;
    if (step() && pattern->mode == 0)
        registers->start = malloc(8);
    return step();
}

int mode_rules_out_the_allocation(int count)
{
    int fixed[2];
    struct pattern pattern = {step() ? 1 : 2, count};
    struct registers registers = {fixed};
    return match(&pattern, &registers);
}

void few_slots(void)
{
    char *slots[3];
    for (int i = 0; i < 3; i++)
        slots[i] = malloc(1);
    for (int i = 0; i < 3; i++)
        free(slots[i]);
}

void many_slots(void)
{
    char *slots[50];
    for (int i = 0; i < 50; i++)
        slots[i] = malloc(1);
    for (int i = 0; i < 50; i++)
        free(slots[i]);
}

static int send_or_drop(char *message)
{
    if (step() < 0) {
        free(message);
        return -1;
    }
    return 0;
}

void failure_is_ignored(char *message)
{
    send_or_drop(message);
    free(message); /* expect: double-free */
}

static const char *describe(const struct counted *object)
{
    return object->value ? "fixed" : strdup("made");
}

size_t caller_knows_which_is_returned(const struct counted *object)
{
    return strlen(describe(object));
}

void trace(void);

int jump_back_to_the_release(char *buffer, const int *marks, int count)
{
    if (step() < 0) {
    fail:
        free(buffer); /* expect: double-free */
        return -1;
    }
    free(buffer);
    trace();
    int marked = 0;
    for (int i = 0; i < count; i++)
        marked += marks[i] != 0;
    if (marked == 0)
        return 0;
    if (step() < 0)
        goto fail;
    return 1;
}
