/* The prefix sums send each item to a different slot, so the scattered pointer array is fully initialised. */
#include <stdlib.h>

struct job { unsigned char priority; int id; };

int order_jobs(const struct job *jobs, size_t n, int *ids)
{
    size_t start[5] = { 0 };
    if (!n)
        return 0;
    const struct job **order = reallocarray(NULL, n, sizeof *order);
    if (!order)
        return -1;
    for (size_t i = 0; i < n; i++)
        start[(jobs[i].priority & 3) + 1]++;
    for (int p = 1; p < 5; p++)
        start[p] += start[p - 1];
    for (size_t i = 0; i < n; i++)
        order[start[jobs[i].priority & 3]++] = &jobs[i];
    int lowest = order[0]->priority & 3;
    for (size_t i = 0; i < n; i++)
        ids[i] = order[i]->id;
    free(order);
    return lowest;
}

#ifdef DRIVER
int main(void)
{
    const struct job jobs[] = { { 3, 10 }, { 1, 11 }, { 2, 12 }, { 1, 13 } };
    int ids[4];
    return order_jobs(jobs, 4, ids) != 1 || ids[1] != 13 || ids[3] != 10 || order_jobs(NULL, 0, NULL);
}
#endif
