/* The pointer table and the strings share one allocation, so freeing the table frees everything. */
#include <stdlib.h>
#include <string.h>

char **split_fields(const char *line, char separator)
{
    size_t fields = 1, len = 0;
    for (; line[len]; len++)
        fields += line[len] == separator;
    char **table = malloc((fields + 1) * sizeof *table + len + 1), **next = table;
    if (!table)
        return NULL;
    char *text = memcpy(table + fields + 1, line, len + 1);
    for (*next++ = text; *text; text++)
        if (*text == separator) {
            *text = '\0';
            *next++ = text + 1;
        }
    *next = NULL;
    return table;
}

long last_field_length(const char *line)
{
    char **table = split_fields(line, ','), **p = table;
    if (!table)
        return -1;
    while (*p)
        p++;
    long n = strlen(p[-1]);
    free(table);
    return n;
}

#ifdef DRIVER
int main(void) { return last_field_length("a,,ccc") != 3 || last_field_length("") || last_field_length("a,"); }
#endif
