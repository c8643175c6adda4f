#include <phial.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct node {
    int key;
    struct node *next;
    char name[8];
} node;

typedef struct link {
    struct link *next, *prev;
    long key;
} link;

typedef struct tree {
    struct tree *left, *right;
    unsigned char key;
} tree;

struct queue {
    node *head, *tail;
    int length;
};
