/* A helper fills a table with pointers into a record; one is followed after the record is freed. */
#include <stdlib.h>
#include <string.h>

enum { FIELDS = 8, FIELD_AGE = 3 };

static void index_fields(const char *where[], const char *record)
{
    memset(where, 0, FIELDS * sizeof *where);
    for (; record[0] && record[1]; record += 2)
        where[record[0] % FIELDS] = record + 1;
}

int age_of(const char *text)
{
    const char *where[FIELDS];
    char *record = strdup(text);
    if (!record)
        return -1;
    index_fields(where, record);
#ifndef FIXED
    free(record);
#endif
    int age = where[FIELD_AGE] ? *where[FIELD_AGE] : -1; /* missed: use-after-free */
#ifdef FIXED
    free(record);
#endif
    return age;
}

#ifdef DRIVER
int main(void) { return age_of("3x") != 'x'; }
#endif
