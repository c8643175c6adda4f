/* A parser remembers the previous token's text although advancing the lexer frees it. */
/* flags: -fplugin-arg-phial-level=2 */
#include <stdlib.h>
#include <string.h>

struct lexer { const char *at; char *text; };

static int lexer_next(struct lexer *lx)
{
    free(lx->text);
    lx->at += strspn(lx->at, " ");
    size_t n = strcspn(lx->at, " ");
    lx->text = n ? strndup(lx->at, n) : NULL;
    lx->at += n;
    return lx->text != NULL;
}

int parse_port(const char *line)
{
    struct lexer lx = { line, NULL };
    int port = -1;
    if (!lexer_next(&lx))
        return -1;
#ifdef FIXED
    int is_port = strcmp(lx.text, "port") == 0;
    if (lexer_next(&lx) && is_port)
#else
    const char *keyword = lx.text;
    if (lexer_next(&lx) && strcmp(keyword, "port") == 0) /* expect: use-after-free */
#endif
        port = atoi(lx.text);
    free(lx.text);
    return port;
}

#ifdef DRIVER
int main(void)
{
    parse_port("port 8080");
    return 0;
}
#endif
