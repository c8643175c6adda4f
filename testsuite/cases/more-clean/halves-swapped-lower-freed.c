/* Two rows share one block and trade places each round, and the lower address is always the block's start. */
#include <stdlib.h>
#include <string.h>

long edit_distance(const char *a, const char *b)
{
    size_t n = strlen(b);
    size_t *above = calloc(n + 1, 2 * sizeof *above);
    if (!above)
        return -1;
    size_t *row = above + n + 1;
    for (size_t j = 0; j <= n; j++)
        above[j] = j;
    for (; *a; a++) {
        row[0] = above[0] + 1;
        for (size_t j = 1; j <= n; j++) {
            size_t keep = above[j - 1] + (*a != b[j - 1]);
            size_t gap = 1 + (above[j] < row[j - 1] ? above[j] : row[j - 1]);
            row[j] = keep < gap ? keep : gap;
        }
        size_t *done = row;
        row = above;
        above = done;
    }
    long distance = above[n];
    free(above < row ? above : row);
    return distance;
}

#ifdef DRIVER
int main(void) { return edit_distance("kitten", "sitting") != 3 || edit_distance("abc", "") != 3 || edit_distance("", "a") != 1; }
#endif
