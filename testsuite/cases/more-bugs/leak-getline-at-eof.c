/* The buffer that getline allocates is freed when a match is found but not at the end of the file. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int is_section(const char *line, const char *name)
{
    size_t n = strlen(name);
    return line[0] == '[' && strncmp(line + 1, name, n) == 0 && line[n + 1] == ']';
}

int section_line(FILE *in, const char *name)
{
    char *line = NULL;
    size_t cap = 0;
    int number = 0;
    while (getline(&line, &cap, in) >= 0) {
        number++;
        if (is_section(line, name)) {
            free(line);
            return number;
        }
    }
#ifdef FIXED
    free(line);
#endif
    return 0; /* expect: leak */
}

#ifdef DRIVER
int main(void)
{
    char text[] = "[core]\nx=1\n";
    FILE *in = fmemopen(text, sizeof text - 1, "r");
    if (in) {
        section_line(in, "user");
        fclose(in);
    }
    return 0;
}
#endif
