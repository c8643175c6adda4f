/* flags: -fplugin-arg-phial-models=glib */
char *g_strdup(const char *text);
void g_free(void *block);
typedef struct _GString GString;
GString *g_string_new(const char *text);
GString *g_string_append(GString *string, const char *text);
char *g_string_free(GString *string, int free_text);

char first_letter(const char *text)
{
    char *copy = g_strdup(text);
    g_free(copy);
    return *copy; /* expect: use-after-free */
}

char *joined(const char *a, const char *b)
{
    return g_string_free(g_string_append(g_string_new(a), b), 0);
}

void wrong_releaser(void)
{
    g_free(g_string_new("")); /* expect: mismatched-free */
}
