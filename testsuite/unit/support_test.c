#include "suite.h"
#include "support/bitset.h"
#include "support/text.h"

#include <string.h>

enum {
    UNIVERSE = 700,
};

START_TEST(arena_blocks_are_zeroed_aligned_and_apart)
{
    struct arena arena = {0};
    unsigned char *blocks[200];
    size_t sizes[COUNT_OF(blocks)];
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        sizes[i] = test_random(&seed, i % 20 ? 100 : 100000);
        blocks[i] = arena_allocate(&arena, sizes[i]);
        ck_assert_uint_eq((uintptr_t)blocks[i] % 8, 0);
        ck_assert(!sizes[i] || (!blocks[i][0] && !blocks[i][sizes[i] - 1]));
        memset(blocks[i], (int)i + 1, sizes[i]);
    }
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        ck_assert(!sizes[i] || (blocks[i][0] == i + 1 && blocks[i][sizes[i] - 1] == i + 1));
    arena_free(&arena);
    ck_assert_uint_eq(arena.reserved, 0);
    ck_assert_str_eq(arena_copy(&arena, "again", 6), "again");
    arena_free(&arena);
}

START_TEST(vectors_keep_their_items_as_they_grow)
{
    struct arena arena = {0};
    for (int on_heap = 0; on_heap < 2; on_heap++) {
        struct arena *where = on_heap ? NULL : &arena;
        index_vector numbers = {0};
        uint32_t expected = 0;
        VECTOR_EACH (number, &numbers)
            ck_abort_msg("an empty vector has the item %u", *number);
        VECTOR_PUSH(where, &numbers, 0);
        while (numbers.count < 1000)
            VECTOR_PUSH(where, &numbers, VECTOR_LAST(&numbers) + 1);
        VECTOR_RESERVE(where, &numbers, 5000);
        ck_assert_uint_ge(numbers.capacity, 5000);
        VECTOR_EACH (number, &numbers)
            ck_assert_uint_eq(*number, expected++);
        ck_assert_uint_eq(expected, 1000);
        ck_assert_uint_eq(VECTOR_POP(&numbers), 999);
        if (on_heap)
            VECTOR_FREE(&numbers);
    }
    arena_free(&arena);
}

/* A set, and the same as an array. */
struct mirrored {
    struct bitset set;
    bool has[UNIVERSE];
};

static void check_mirror(const struct mirrored *mirror)
{
    uint32_t member, size = 0, listed = 0, next = 0;
    bool agrees = true;
    for (uint32_t i = 0; i < UNIVERSE; i++) {
        agrees &= bitset_has(&mirror->set, i) == mirror->has[i];
        size += mirror->has[i];
    }
    BITSET_EACH (member, &mirror->set) {
        agrees &= member >= next && mirror->has[member];
        next = member + 1;
        listed++;
    }
    VECTOR_EACH (word, &mirror->set)
        agrees &= word->bits != 0;
    ck_assert(agrees && listed == size && bitset_size(&mirror->set) == size);
}

static void fill_mirror(struct arena *arena, struct mirrored *mirror, uint64_t *seed)
{
    uint32_t spread = 1 + test_random(seed, 100);
    *mirror = (struct mirrored){0};
    for (uint32_t i = test_random(seed, 20); i > 0; i--) {
        uint32_t member = test_random(seed, UNIVERSE) / spread * spread;
        bool adds = test_random(seed, 4);
        bool changed =
            adds ? bitset_add(arena, &mirror->set, member) : bitset_remove(&mirror->set, member);
        ck_assert(changed == (mirror->has[member] != adds));
        mirror->has[member] = adds;
    }
}

START_TEST(bit_sets_agree_with_arrays)
{
    uint64_t seed = 2;
    for (int round = 0; round < 600; round++) {
        struct arena arena = {0};
        struct mirrored a, b;
        bool overlap = false, changes = false;
        fill_mirror(&arena, &a, &seed);
        fill_mirror(&arena, &b, &seed);
        ck_assert(bitset_equal(&a.set, &b.set) == !memcmp(a.has, b.has, sizeof a.has));
        for (int i = 0; i < UNIVERSE; i++) {
            bool results[] = {a.has[i] || b.has[i], a.has[i] && b.has[i], a.has[i] && !b.has[i]};
            overlap |= results[1];
            changes |= results[round % 3] != a.has[i];
            a.has[i] = results[round % 3];
        }
        ck_assert(bitset_overlap(&a.set, &b.set) == overlap);
        ck_assert(changes == (round % 3 == 0   ? bitset_unite(&arena, &a.set, &b.set)
                              : round % 3 == 1 ? bitset_intersect(&a.set, &b.set)
                                               : bitset_subtract(&a.set, &b.set)));
        check_mirror(&a);
        bitset_assign(&arena, &b.set, &a.set);
        ck_assert(bitset_equal(&a.set, &b.set));
        arena_free(&arena);
    }
}

START_TEST(bit_sets_hold_the_largest_number)
{
    struct bitset set = {0};
    uint32_t member, last = 0;
    bitset_add(NULL, &set, UINT32_MAX);
    bitset_add(NULL, &set, 0);
    BITSET_EACH (member, &set)
        last = member;
    ck_assert_uint_eq(last, UINT32_MAX);
    VECTOR_FREE(&set);
}

START_TEST(tables_return_every_item_with_one_hash)
{
    struct table table = {0};
    uint32_t id, sum = 0;
    struct table_probe probe = table_probe(&table, 31);
    ck_assert(!table_next(&table, &probe, &id));
    for (uint32_t i = 0; i < 100; i++)
        table_insert(&table, i % 2 ? UINT32_MAX : 31, i);
    for (probe = table_probe(&table, UINT32_MAX); table_next(&table, &probe, &id);)
        sum += id;
    ck_assert_uint_eq(sum, 50 * 50);
    table_free(&table);
}

START_TEST(maps_remember_the_order_of_insertion)
{
    struct map map = {0};
    for (uint32_t i = 0; i < 1000; i++) {
        uint32_t *value = map_at(&map, (uint64_t)(1000 - i) << 40);
        ck_assert_uint_eq(*value, MAP_MISSING);
        *value = i;
    }
    for (uint32_t i = 0; i < 1000; i++)
        ck_assert_uint_eq(map_get(&map, map.entries.items[i].key), i);
    ck_assert_uint_eq(map_get(&map, 0), MAP_MISSING);
    ck_assert_uint_eq(map.entries.count, 1000);
    map_free(&map);
}

START_TEST(text_grows_to_fit_what_is_formatted)
{
    struct text text = {0};
    ck_assert_str_eq(text_string(&text), "");
    for (int width = 1; width < 300; width++) {
        size_t before = text.length;
        text_format(&text, "%*d", width, 7);
        ck_assert_uint_eq(text.length, before + width);
        ck_assert_str_eq(text.bytes + text.length - 1, "7");
    }
    text.length = 0;
    ck_assert_str_eq(text_string(&text), "");
    text_append(&text, "abc", 2);
    text_add(&text, "%s");
    ck_assert_str_eq(text_string(&text), "ab%s");
    text_free(&text);
}

START_TEST(equal_strings_are_interned_once)
{
    struct interner interner = {0};
    const char *first = intern_string(&interner, "name");
    ck_assert_uint_eq(intern_find(&interner, "nam", 3), MAP_MISSING);
    for (uint32_t i = 1; i < 200; i++) {
        const char *word = string_format(&interner.arena, "name%u", i);
        ck_assert_uint_eq(intern_id(&interner, word, strlen(word)), i);
    }
    ck_assert_ptr_eq(intern_string(&interner, "name"), first);
    ck_assert_uint_eq(intern_find(&interner, "name77", 5), 7);
    interner_free(&interner);
}

START_TEST(the_nearest_spelling_is_suggested)
{
    const char *const words[] = {"leak", "double-free", "use-after-free", "overlap"};
    ck_assert_str_eq(string_nearest("leek", words, 4), "leak");
    ck_assert_str_eq(string_nearest("use_after_free", words, 4), "use-after-free");
    ck_assert_str_eq(string_nearest("double", words, 4), "double-free");
    ck_assert_ptr_null(string_nearest("leak", words, 0));
}

TEST_SUITE("support", arena_blocks_are_zeroed_aligned_and_apart,
           vectors_keep_their_items_as_they_grow, bit_sets_agree_with_arrays,
           bit_sets_hold_the_largest_number, tables_return_every_item_with_one_hash,
           maps_remember_the_order_of_insertion, text_grows_to_fit_what_is_formatted,
           equal_strings_are_interned_once, the_nearest_spelling_is_suggested)
