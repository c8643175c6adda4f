/* What every unit test includes. A file ends with TEST_SUITE("name", first_test, second_test). */
#ifndef PHIAL_TESTSUITE_SUITE_H
#define PHIAL_TESTSUITE_SUITE_H

#include <check.h>
#include <stdint.h>

Suite *test_suite(void);

/* No time limit: speed is the benchmarks' business, and a loaded machine must not fail a test. */
#define TEST_SUITE(name, ...)                                                                      \
    Suite *test_suite(void)                                                                        \
    {                                                                                              \
        const TTest *tests[] = {__VA_ARGS__};                                                      \
        Suite *suite = suite_create(name);                                                         \
        TCase *group = tcase_create(name);                                                         \
        tcase_set_timeout(group, 0);                                                               \
        for (size_t i = 0; i < sizeof tests / sizeof tests[0]; i++)                                \
            tcase_add_test(group, tests[i]);                                                       \
        suite_add_tcase(suite, group);                                                             \
        return suite;                                                                              \
    }

/* The next number below `bound` from a seeded sequence, for property tests. */
static inline uint32_t test_random(uint64_t *seed, uint32_t bound)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 33) % bound;
}

#endif
