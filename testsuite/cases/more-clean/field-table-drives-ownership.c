/* A table of offsets fills and frees the string members, which the code never assigns or frees by name. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct profile { char *shell; int uid; char *home, *editor; };
static const struct field { size_t offset; const char *initial; } fields[] = {
    { offsetof(struct profile, shell), "sh" },
    { offsetof(struct profile, home), "/" },
    { offsetof(struct profile, editor), "ed" },
    { 0, NULL },
};

static char **member(struct profile *p, const struct field *f) { return (char **)((char *)p + f->offset); }

static void profile_release(struct profile *p)
{
    for (const struct field *f = fields; f->initial; f++)
        free(*member(p, f));
}

static int profile_init(struct profile *p)
{
    int missing = 0;
    for (const struct field *f = fields; f->initial; f++)
        missing += !(*member(p, f) = strdup(f->initial));
    return missing;
}

int profile_bytes(const char *editor)
{
    struct profile p;
    int bytes = -1;
    char *chosen;
    if (!profile_init(&p)) {
        if (editor && (chosen = strdup(editor))) {
            free(p.editor);
            p.editor = chosen;
        }
        bytes = strlen(p.shell) + strlen(p.home) + strlen(p.editor);
    }
    profile_release(&p);
    return bytes;
}

#ifdef DRIVER
int main(void) { return profile_bytes(NULL) != 5 || profile_bytes("nano") != 7; }
#endif
