/* Converting a tagged value to a number releases its string before parsing the saved pointer. */
#include <stdlib.h>
#include <string.h>

enum kind { V_NIL, V_NUM, V_STR };
struct value { enum kind kind; union { double num; char *str; } as; };

static void value_clear(struct value *v)
{
    if (v->kind == V_STR)
        free(v->as.str);
    v->kind = V_NIL;
}

static void value_set_num(struct value *v, double d)
{
    v->kind = V_NUM;
    v->as.num = d;
}

void value_to_number(struct value *v)
{
    switch (v->kind) {
    case V_STR: {
        const char *text = v->as.str;
#ifdef FIXED
        double d = strtod(text, NULL);
        value_clear(v);
#else
        value_clear(v);
        double d = text[0] ? strtod(text, NULL) : 0; /* expect: use-after-free */
#endif
        value_set_num(v, d);
        break;
    }
    case V_NIL:
        value_set_num(v, 0);
        break;
    case V_NUM:
        break;
    }
}

#ifdef DRIVER
int main(void)
{
    struct value v = { V_STR, { .str = strdup("2.5") } };
    if (v.as.str)
        value_to_number(&v);
    return 0;
}
#endif
