/* Runs the mutants of one program of examples/shape/ on all small inputs, with every malloc
 * failing or not. Build it with ASan and these macros:
 *
 *     PROGRAM       the file, which defines `mutants` and ENTRY
 *     FIRST, SECOND the links; the same one twice for a singly linked list
 *     DATA, EXTRA   the integer fields; the same one twice if there is one
 *     RUN           a statement that makes the inputs, calls the program and keeps what is left
 *
 * For each it prints "fails" on a fault, a failed assertion or a leak; else "hangs" if some input
 * never ends, which no contract rules out; else "passes". */
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "contracts.h"

enum {
    MOST_CELLS = 64,
    MOST_CHOICES = 256,
    MOST_ROUNDS = 240, /* of the program's loops, on one input */
};

/* Every sequence of choices in turn, as on an odometer. */
static struct {
    int taken, bound;
} choices[MOST_CHOICES];
static int choice_count, choices_made;

static int choose(int bound)
{
    if (choices_made == choice_count) {
        choices[choice_count].taken = 0;
        choices[choice_count++].bound = bound;
    }
    return choices[choices_made++].taken;
}

static int next_choices(void)
{
    choice_count = choices_made;
    while (choice_count && ++choices[choice_count - 1].taken == choices[choice_count - 1].bound)
        choice_count--;
    choices_made = 0;
    return choice_count;
}

static struct node *cells[MOST_CELLS];
static int cell_count, rounds_left, some_input_hangs;
static jmp_buf abandon;

static int index_of(const struct node *cell)
{
    for (int i = 0; i < cell_count; i++)
        if (cells[i] == cell)
            return i;
    return -1;
}

static void hang(void)
{
    some_input_hangs = 1;
    longjmp(abandon, 1);
}

static void *new_cell(size_t size)
{
    if (cell_count == MOST_CELLS)
        hang();
    return cells[cell_count++] = malloc(size);
}

static void free_cell(void *cell)
{
    int index = index_of(cell);
    free(cell);
    if (index >= 0)
        cells[index] = cells[--cell_count];
}

static int next_round(void)
{
    if (!rounds_left--)
        hang();
    return 1;
}

#define malloc(size) (choose(2) ? NULL : new_cell(size))
#define free(cell) free_cell(cell)
#define abort() longjmp(abandon, 1)
/* clang-format off */
#define while(condition) while (next_round() && (condition))
/* clang-format on */
#include PROGRAM
#undef free
#undef while

static void demand(int holds)
{
    if (!holds)
        _Exit(1);
}

static int is_doubly_linked(void)
{
    return offsetof(struct node, FIRST) != offsetof(struct node, SECOND);
}

static int predecessors(const struct node *cell, int by_both_links)
{
    int count = 0;
    for (int i = 0; i < cell_count; i++)
        count += (cells[i]->FIRST == cell) + (by_both_links && cells[i]->SECOND == cell);
    return count;
}

static void demand_list(const struct node *head, int demands)
{
    int length = 0;
    for (const struct node *before = NULL; head; before = head, head = head->FIRST) {
        demand(index_of(head) >= 0 && ++length <= cell_count && predecessors(head, 0) <= 1);
        demand(!(demands & DEMAND_ASCENDING) || !before || before->DATA <= head->DATA);
        demand(!(demands & DEMAND_DESCENDING) || !before || before->DATA >= head->DATA);
        demand(!(demands & DEMAND_BACK_LINKS) || head->SECOND == before);
        demand(!(demands & DEMAND_ALL_ZERO) || !head->DATA);
    }
}

static void demand_subtree(const struct node *root, int demands, int depth, int low, int high)
{
    if (!root)
        return;
    demand(index_of(root) >= 0 && depth <= cell_count && predecessors(root, 1) <= 1);
    demand(!demands || (low <= root->DATA && root->DATA <= high));
    demand_subtree(root->FIRST, demands, depth + 1, low, root->DATA);
    demand_subtree(root->SECOND, demands, depth + 1, root->DATA, high);
}

static void demand_tree(const struct node *root, int demands)
{
    demand_subtree(root, demands, 0, INT_MIN, INT_MAX);
}

static int reaches(const struct node *from, const struct node *to)
{
    for (int i = 0; i < cell_count && index_of(from) >= 0; i++, from = from->FIRST)
        if (from == to)
            return 1;
    return 0;
}

static int overlap(const struct node *a, const struct node *b)
{
    for (int i = 0; i < cell_count; i++)
        if (reaches(a, cells[i]) && reaches(b, cells[i]))
            return 1;
    return 0;
}

static struct node *make_cell(int low, int high)
{
    struct node *cell = new_cell(sizeof *cell);
    cell->EXTRA = offsetof(struct node, DATA) != offsetof(struct node, EXTRA) ? choose(2) : 0;
    cell->DATA = low + choose(high - low + 1);
    cell->FIRST = cell->SECOND = NULL;
    return cell;
}

/* Any list of at most `most` cells with keys up to `high`. */
static struct node *make_list(int most, int high, int is_sorted)
{
    struct node *head = NULL;
    for (int length = choose(most + 1); length--;) {
        struct node *cell = make_cell(0, is_sorted && head ? head->DATA : high);
        if (head && is_doubly_linked())
            head->SECOND = cell;
        cell->FIRST = head;
        head = cell;
    }
    return head;
}

/* Any tree of exactly `size` cells. */
static struct node *make_tree(int size, int low, int high, int is_sorted)
{
    if (!size)
        return NULL;
    struct node *root = make_cell(low, high);
    int left = choose(size);
    root->FIRST = make_tree(left, low, is_sorted ? root->DATA : high, is_sorted);
    root->SECOND = make_tree(size - 1 - left, is_sorted ? root->DATA : low, high, is_sorted);
    return root;
}

/* Frees all that the caller can find from a pointer, which may dangle. */
static void keep(struct node *cell)
{
    if (index_of(cell) < 0)
        return;
    struct node *first = cell->FIRST, *second = cell->SECOND;
    free_cell(cell);
    keep(first);
    keep(second);
}

static void run_once(void)
{
    struct node *a = NULL, *b = NULL;
    rounds_left = MOST_ROUNDS;
    if (!setjmp(abandon)) {
        RUN;
        demand(!cell_count);
    }
    while (cell_count)
        free_cell(cells[0]);
}

/* Spares the report. */
void __asan_on_error(void)
{
    _Exit(1);
}

int main(void)
{
    for (size_t i = 0; i < sizeof mutants / sizeof mutants[0]; i++) {
        ENTRY = mutants[i];
        pid_t child = fork();
        if (!child) {
            do
                run_once();
            while (next_choices());
            _Exit(some_input_hangs ? 2 : 0);
        }
        int status;
        if (child < 0 || waitpid(child, &status, 0) != child)
            return 1;
        puts(!status                                         ? "passes"
             : WIFEXITED(status) && WEXITSTATUS(status) == 2 ? "hangs"
                                                             : "fails");
    }
    return 0;
}
