/* The verifier bounds opcodes and stack depth beforehand, so the threaded interpreter needs no checks of its own. */
#include <stddef.h>

enum { HALT, PUSH, ADD, DUP, OPS };
#define DEPTH 4

static int verify(const unsigned char *code, size_t n)
{
    static const signed char needs[OPS] = { 1, 0, 2, 1 }, effect[OPS] = { 0, 1, -1, 1 };
    int depth = 0;
    for (size_t pc = 0; pc < n; pc += 1 + (code[pc] == PUSH)) {
        if (code[pc] >= OPS || depth < needs[code[pc]] || (depth += effect[code[pc]]) > DEPTH)
            return 0;
        if (code[pc] == HALT)
            return 1;
    }
    return 0;
}

unsigned run_program(const unsigned char *code, size_t n)
{
    static const void *const handler[OPS] = { &&halt, &&push, &&add, &&dup };
    unsigned stack[DEPTH], *sp = stack;
    if (!verify(code, n))
        return 0;
    goto *handler[*code++];
push:
    *sp++ = *code++;
    goto *handler[*code++];
add:
    sp--;
    sp[-1] += *sp;
    goto *handler[*code++];
dup:
    *sp = sp[-1];
    sp++;
    goto *handler[*code++];
halt:
    return sp[-1];
}

#ifdef DRIVER
int main(void)
{
    const unsigned char good[] = { PUSH, 3, DUP, ADD, PUSH, 1, ADD, HALT }, shallow[] = { ADD, HALT };
    return run_program(good, 8) != 7 || run_program(good, 5) || run_program(shallow, 2);
}
#endif
