/* Tries against plain arrays, with forks. */
#include "suite.h"
#include "support/trie.h"
#include "support/vector.h"

#include <stdbool.h>

enum {
    COPIES = 6,
    ROUNDS = 3000,
};

/* Neighbours, and both sides of the points where a trie grows a level. */
static const uint32_t keys[] = {0,   1,   2,    7,    8,        9,        63,        64,
                                511, 512, 4095, 4096, 1U << 29, 1U << 30, UINT32_MAX};

struct copy {
    struct trie trie;
    struct trie_writer writer;
    const void *expected[COUNT_OF(keys)];
};

static bool is_as_expected(const struct copy *copy)
{
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (trie_get(&copy->trie, keys[i]) != copy->expected[i])
            return false;
    return !trie_get(&copy->trie, 3) && !trie_get(&copy->trie, UINT32_MAX - 1);
}

START_TEST(forks_keep_their_own_values)
{
    struct arena arena = {0};
    struct copy copies[COPIES];
    char values[100];
    uint64_t seed = 1;
    uint32_t writers = 0;
    for (int i = 0; i < COPIES; i++)
        copies[i] = (struct copy){.writer = {&arena, writers++}};
    for (uint32_t round = 0; round < ROUNDS; round++) {
        struct copy *copy = &copies[test_random(&seed, COPIES)];
        if (test_random(&seed, 5)) {
            /* The keys grow slowly, so that tries of every height are forked. */
            uint32_t key = test_random(&seed, 1 + round * COUNT_OF(keys) / ROUNDS);
            uint32_t value = test_random(&seed, sizeof values);
            copy->expected[key] = value < 10 ? NULL : &values[value];
            trie_put(copy->writer, &copy->trie, keys[key], copy->expected[key]);
        } else {
            struct copy *original = &copies[test_random(&seed, COPIES)];
            *copy = *original;
            copy->writer.number = writers++;
            original->writer.number = writers++;
        }
        for (int i = 0; i < COPIES; i++)
            if (!is_as_expected(&copies[i]))
                ck_abort_msg("copy %d differs in round %u", i, round);
    }
    arena_free(&arena);
}
END_TEST

START_TEST(a_writer_changes_its_own_nodes_in_place)
{
    struct arena arena = {0};
    struct trie trie = {0};
    struct trie_writer writer = {&arena, 1};
    trie_put(writer, &trie, 1000, &trie);
    const char *next = arena.next;
    trie_put(writer, &trie, 1001, &arena);
    ck_assert_ptr_eq(arena.next, next);
    arena_free(&arena);
}
END_TEST

TEST_SUITE("trie", forks_keep_their_own_values, a_writer_changes_its_own_nodes_in_place)
