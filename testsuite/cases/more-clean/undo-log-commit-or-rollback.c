/* Each overwritten value waits in the log, and either it or its replacement is freed, never both. */
#include <stdlib.h>
#include <string.h>

struct settings { char *value[3]; };
struct change { unsigned key; const char *text; };

int settings_apply(struct settings *s, const struct change *changes, size_t n)
{
    struct { char **where, *was; } log[8];
    size_t logged = 0;
    for (; logged < n && logged < 8; logged++) {
        const struct change *c = &changes[logged];
        char *fresh = NULL;
        if (c->key >= 3 || (c->text && !(fresh = strdup(c->text))))
            break;
        log[logged].where = &s->value[c->key];
        log[logged].was = s->value[c->key];
        s->value[c->key] = fresh;
    }
    int commit = logged == n;
    while (logged--) {
        free(commit ? log[logged].was : *log[logged].where);
        if (!commit)
            *log[logged].where = log[logged].was;
    }
    return commit;
}

void settings_clear(struct settings *s)
{
    static const struct change unset[] = { { 0, NULL }, { 1, NULL }, { 2, NULL } };
    settings_apply(s, unset, 3);
}

#ifdef DRIVER
int main(void)
{
    struct settings s = { { 0 } };
    const struct change c[] = { { 0, "a" }, { 0, "b" }, { 0, "c" }, { 1, "d" }, { 7, "e" } };
    int bad = !settings_apply(&s, c, 2) || settings_apply(&s, c + 2, 3) || strcmp(s.value[0], "b");
    settings_clear(&s);
    return bad;
}
#endif
