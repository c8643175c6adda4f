/* The listings and examples of Soffia's paper. A set such as {a, c} is tested as "may" for its
 * members and "no" for the others. doc/alias.md says where the answers differ from the paper's. */
#include "answers.h"

int a, b, c, d;

struct list {
    struct list *next;
    int key;
};

void listing_1(struct list *lists, int i)
{
    MUST(&lists[i].next->key, &lists[i].next->key);
}

void listings_2_and_3(int i, int j)
{
    int array[10], *early = &array[i], *late = &array[j];
    MAY(early, late);
    if (i == j) {
        MUST(&array[i], &array[j]);
        MUST(early, late);
    }
    int *p = array + 2, *q = array + 7;
    MUST(array + (q - p), &array[5]);
}

void listings_4_5_12_13(void)
{
    int *p = &a, **pp = &p, *r = p;
    a = rand();
    MUST(p, &a);
    MUST(pp, &p);
    MUST(*pp, &a);
    MUST(*pp, r);
}

void listing_6(void)
{
    struct list head;
    head.next = &head;
    MUST(&head.next->key, &head.key);
    MUST(&head.next->next->next->next->next->next->key, &head.key);
}

void listings_7_and_9(void)
{
    int *p = &a;
    MUST(p, &a);
    if (rand())
        p = &b;
    MAY(p, &a);
    MAY(p, &b);
    NO(p, &c);
}

void listings_8_and_10(void)
{
    int *p = NULL;
    unknown();
    MUST(p, NULL);
    p = &a;
    if (rand() && rand())
        p = NULL;
    MAY(p, NULL);
    *p = 1;
    MUST(p, &a);
}

void listing_11(int *p)
{
    MAY(p, &a);
}

void listings_15_and_16(struct list *h)
{
    struct list *first = h->next, *second = first->next;
    MUST(&second->key, &h->next->next->key);
}

void listings_17_and_18(void)
{
    int *p = &a, *q = &b, **pp = ANY ? &p : &q;
    if (*pp == &a)
        MUST(pp, &p);
    int *temporary = *pp;
    if (temporary == &a)
        MUST(pp, &p);
}

void listings_19_and_20(void)
{
    int *p, *q;
    if (ANY)
        p = &a, q = &c;
    else
        p = &b, q = &d;
    NO(p, q);
    if (p == &a)
        MAY(q, &d); /* the limit that the paper shows */
}

void listing_21(void)
{
    int *p = &a, *q = &b, **pp = ANY ? &p : &q;
    int *r = ANY ? &a : &c;
    *pp = r;
    MUST(*pp, r);
    MAY(p, &a);
    MAY(p, &c);
    NO(p, &b);
    MAY(q, &a);
    MAY(q, &b);
    MAY(q, &c);
    NO(q, &d);
}

void listing_22(void)
{
    int *p = &c, **pp = &p, *r = ANY ? &a : &b;
    *pp = r;
    MAY(p, &a);
    MAY(p, &b);
    NO(p, &c);
}

void listing_23(void)
{
    int *p = ANY ? &a : &b;
    int *q = ANY ? &b : &c;
    if (p == q) {
        MUST(p, &b);
        MUST(q, &b);
    }
}

void listing_24(int k)
{
    int *p = k == 0 ? &a : k == 1 ? &b : k == 2 ? &c : &d;
    int *q = ANY ? &b : &c;
    if (p == q) {
        MUST(p, q);
        MAY(p, &b);
        MAY(p, &c);
        NO(p, &a);
        NO(p, &d);
    }
}

void example_7(void)
{
    int *p = ANY ? &a : &b, *q = &c;
    int **pp = ANY ? &p : &q;
    if (*pp == &a) {
        MUST(pp, &p);
        MUST(p, &a);
    }
}

void example_8(int k)
{
    int *p = &a, *q = &a, *r = &b, **pp = k == 0 ? &p : k == 1 ? &q : &r;
    if (*pp == &a) {
        MAY(pp, &p);
        MAY(pp, &q);
        NO(pp, &r);
    } else {
        MUST(pp, &r);
    }
}

void example_9(int k)
{
    int *p = ANY ? &a : &b, *r = &c, **pp = &p, **qq = &p, **rr = &r;
    int ***ppp = k == 0 ? &pp : k == 1 ? &qq : &rr;
    if (**ppp == &a) {
        MAY(ppp, &pp);
        MAY(ppp, &qq);
        NO(ppp, &rr);
        MUST(p, &a);
    }
}

void listing_25(void)
{
    int *p = ANY ? &a : &b, *q = p;
    MUST(p, q);
}

void listing_26(void)
{
    int *p = &a, *q = &c, **r = ANY ? &p : &q;
    *r = &b;
    MUST(*r, &b);
    MAY(p, &a);
    NO(p, &c);
    MAY(q, &c);
    NO(q, &a);
}

void example_12(void)
{
    void *x, *y, *z = NULL;
    x = ANY ? (void *)&x : &y;
    y = &z;
    MAY(*(void **)x, &x);
    MAY(*(void **)x, &y); /* spurious, as in the paper */
    MAY(*(void **)x, &z);
}

void example_13(void)
{
    void *y = NULL, *z = NULL, **x = ANY ? &y : &z;
    *x = x;
    MUST(*x, x);
    MAY(y, &z); /* spurious, as in the paper */
}

void example_14(void)
{
    void *x, *y = &y;
    x = ANY ? (void *)&x : &y;
    if (*(void **)x == &y)
        MAY(x, &x); /* spurious, as in the paper */
}

void listing_27_and_example_15(int k)
{
    struct list x, y, z;
    x.next = k == 0 ? &x : k == 1 ? &y : &z;
    y.next = &z;
    z.next = &x;
    if (x.next->next == &z)
        MUST(x.next, &y);
}

void listings_28_and_29(void)
{
    int *p, **pp = &p;
    *pp = &a;
    MUST(p, &a);
    *pp = &b;
    *pp = &c;
    *pp = &d;
    MUST(p, &d);
}

void listing_30(void)
{
    int *p1, *p2, **pp = ANY ? &p1 : &p2;
    p1 = &a;
    p2 = &c;
    *pp = &b;
    MAY(p1, &a);
    MAY(p1, &b);
    NO(p1, &c);
    MAY(p2, &b);
    MAY(p2, &c);
    NO(p2, &a);
}

void listing_31(int i, int j, int k)
{
    int *p[10] = {0}, *q = NULL, x, y, z;
    MUST(p[k], NULL);
    p[i] = &x;
    MAY(p[k], NULL);
    MAY(p[k], &x);
    NO(p[k], &y);
    p[j] = &y;
    MAY(p[k], &x);
    MAY(p[k], &y);
    NO(p[k], &z);
    MUST(p[j], &y);
    q = &x;
    q = &z;
    MUST(q, &z);
}

enum {
    N = 10
};

static int array[N];

static const int *listing_34(const int *first, const int *last)
{
    for (; first != last; ++first)
        a += *first;
    return first;
}

void examples_20_to_22(void)
{
    const int *end = listing_34(array, array + N);
    MUST(end, array + N);
    end = listing_34(array, array);
    MUST(end, array);
    end = listing_34(array + N, array + N);
    MUST(end, array + N);
}

void example_20_inside(void)
{
    for (const int *first = array; first != array + N; ++first) {
        NO(first, array + N);
        a += *first;
        MAY(first, array);
        MAY(first, array + N - 1);
        NO(first + 1, array);
    }
}

void example_23(void)
{
    listing_34(array + N, array);
    UNREACHED();
}

void example_24(void)
{
    const int *end = listing_34(array + 4, array + 6);
    MUST(end, array + 6);
    end = listing_34(array + 5, array + 5);
    MUST(end, array + 5);
    listing_34(array + 6, array + 4);
    UNREACHED();
}

void listing_35(int k)
{
    static int w[10], x[20], y[30], z[40];
    int *p, *q;
    if (ANY) {
        if (k == 0)
            p = w, q = w + 5;
        else if (k == 1)
            p = y, q = z + 20;
        else
            p = x, q = x + 10;
        MAY(p, y);
        if (p < q) {
            MAY(p, w);
            MAY(p, x);
            NO(p, y);
            NO(q, z + 20);
        } else {
            UNREACHED();
        }
    } else {
        if (k == 0)
            p = w + 5, q = w + 10;
        else if (k == 1)
            p = y + 20, q = z;
        else
            p = x + 10, q = x + 20;
        if (p < q) {
            MAY(p, w + 5);
            NO(p, y + 20);
            MAY(q, x + 20);
        } else {
            UNREACHED();
        }
    }
    if (p < q) {
        MAY(p, w);
        MAY(p, x + 10);
        NO(p, y);
    } else {
        NO(p, w); /* the paper's tail cannot tell */
        MAY(p, w + 5);
    }
}

void listing_36(int k)
{
    static struct {
        int a, b, c;
    } t0, t1, t2, t3;
    int *p, *q;
    if (ANY) {
        if (k == 0)
            p = &t0.a, q = &t0.b;
        else if (k == 1)
            p = &t2.a, q = &t3.b;
        else
            p = &t1.b, q = &t1.b;
        if (p < q) {
            MUST(p, &t0.a);
            MUST(q, &t0.b);
        } else {
            MUST(p, &t1.b);
            MUST(q, &t1.b);
        }
    } else {
        if (k == 0)
            p = &t0.b, q = &t0.c;
        else if (k == 1)
            p = &t2.b, q = &t3.c;
        else
            p = &t1.a, q = &t1.b;
        if (p < q) {
            MAY(p, &t0.b);
            MAY(p, &t1.a);
            NO(p, &t2.b);
            NO(q, &t3.c);
        } else {
            UNREACHED();
        }
    }
    if (p < q) {
        MAY(p, &t0.a);
        MAY(p, &t1.a);
        NO(p, &t1.b);
    } else {
        MAY(p, &t0.b);
        MAY(p, &t1.b);
        NO(p, &t0.a);
        NO(q, &t0.c);
    }
}

static int *slot;

static int **slot_or_null(void)
{
    return ANY ? &slot : NULL;
}

void listing_37(void)
{
    slot = &a;
    int **p = slot_or_null(), **p2 = p;
    MAY(p2, NULL);
    MAY(p2, &slot);
    if (ANY) {
        int *read = *p;
        MUST(read, &a);
    } else {
        *p = &b;
        MUST(p, &slot);
    }
    MUST(p2, &slot);
}

void listing_38(void)
{
    int *p = &a, *q = &b, **pp;
    if (ANY)
        pp = &p;
    MAY(pp, &p);
    if (ANY) {
        int *read = *pp;
        MUST(pp, &p);
        MUST(read, &a);
    } else {
        pp = &q;
        MUST(pp, &q);
    }
}

void listing_39(void)
{
    int *p, *q = &a, **pp = ANY ? &p : &q;
    if (ANY) {
        int x;
        p = &x;
    } else {
        p = &a;
    }
    MAY(p, &a);
    int *read = *pp;
    *read = 1;
    MUST(read, &a);
    MAY(pp, &p);
    MAY(p, &a);
}

void logical_operators(int k)
{
    int *p = k == 0 ? &a : k == 1 ? &b : &c;
    int *q = ANY ? &a : &d;
    if (p == &a && q == &d) {
        MUST(p, &a);
        MUST(q, &d);
    }
    if (p == &a || p == &b)
        NO(p, &c);
    else
        MUST(p, &c);
    if (!(p != &b || q == &a)) {
        MUST(p, &b);
        MUST(q, &d);
    }
    int is_either = (p == &a) | (p == &c), is_both = (p == &b) & (q == &a);
    if (is_either)
        NO(p, &b);
    if (!is_either)
        MUST(p, &b);
    if (is_both) {
        MUST(p, &b);
        MUST(q, &a);
    } else {
        MAY(q, &a);
    }
}
