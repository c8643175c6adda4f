/* Row and cell pointers are shifted past a border, so index minus one is valid and the shift is undone to free them. */
#include <stdlib.h>

static int **grid_new(int w, int h)
{
    int **rows = malloc((h + 2) * sizeof *rows);
    int *cells = calloc((size_t)(w + 2) * (h + 2), sizeof *cells);
    if (!rows || !cells) {
        free(cells);
        free(rows);
        return NULL;
    }
    for (int y = 0; y < h + 2; y++)
        rows[y] = cells + y * (w + 2) + 1;
    return rows + 1;
}

static void grid_free(int **g)
{
    free(&g[-1][-1]);
    free(g - 1);
}

int count_adjacencies(unsigned char w, unsigned char h)
{
    int **g = grid_new(w, h), total = 0;
    if (!g)
        return -1;
    for (int y = 0; y < h; y++)
        for (int x = 0; x < w; x++)
            g[y][x] = 1;
    for (int y = 0; y < h; y++)
        for (int x = 0; x < w; x++)
            total += g[y - 1][x] + g[y + 1][x] + g[y][x - 1] + g[y][x + 1];
    grid_free(g);
    return total / 2;
}

#ifdef DRIVER
int main(void) { return count_adjacencies(3, 2) != 7 || count_adjacencies(0, 0); }
#endif
