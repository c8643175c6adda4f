/* The stream writes the buffer's address into a local when it is closed, and is closed before that local goes away. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *render_list(const int *values, size_t n)
{
    char *text = NULL;
    size_t len = 0;
    FILE *f = open_memstream(&text, &len);
    if (!f)
        return NULL;
    for (size_t i = 0; i < n; i++)
        fprintf(f, "%d,", values[i]);
    int failed = ferror(f);
    failed |= fclose(f);
    if (failed || !text) {
        free(text);
        return NULL;
    }
    if (len)
        text[len - 1] = '\0';
    return text;
}

#ifdef DRIVER
int main(void)
{
    char *some = render_list((int[]){ 1, 22 }, 2), *none = render_list(NULL, 0);
    int bad = !some || !none || strcmp(some, "1,22") || *none;
    free(some);
    free(none);
    return bad;
}
#endif
