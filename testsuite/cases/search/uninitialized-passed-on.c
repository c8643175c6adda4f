/* A pointer with no value goes to an unknown function, directly or through a wrapper. */
void consume(char *text);

static void pass_on(char *text)
{
    consume(text);
}

void direct(void)
{
    char *text;
#ifdef FIXED
    text = "set";
#endif
    consume(text); /* expect: uninitialized-pointer */
}

void wrapped(void)
{
    char *text;
#ifdef FIXED
    text = "set";
#endif
    pass_on(text); /* expect: uninitialized-pointer */
}
