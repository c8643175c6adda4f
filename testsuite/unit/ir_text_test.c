#include "ir/parse.h"
#include "ir/print.h"
#include "suite.h"

#include <string.h>

static const char every_construct[] =
    "phial-ir 1\n"
    "unit \"caf\\xe9 \\\"1\\\".c\" pointer_size 4\n"
    "file 1 \"stdlib.h\" system\n"
    "function @open_it malloc system link_name \"open64\" nonnull 0xffffffffffffffff"
    " const_arguments 0x1 alloc_size 0x6 access 0 reads writes extent 1 access 2 !1:7:2\n"
    "function @close_it weak annotation \"1: releases\"\n"
    "variable @table static defined read_only size 16 !0:3:1\n"
    "variable @table.3 static flags 0x40000000\n"
    "string @4 \"two\\nlines\" static size 10\n"
    "function @walk defined\n"
    "function @6 \"odd$name\"\n"
    "deallocator @open_it @close_it 0\n"
    "initial @table 0:4 @4+2, 4:4 @walk, 8:4 null, 12:4 -9223372036854775808\n"
    "alias @6 @walk\n"
    "\n"
    "define @walk values 7 (%p.0:ptr, %1:i32 \"n$\"):u8 variadic aggregate\n"
    "local &buffer.0 size 8 read_only !4:2\n"
    "local &1 size -1\n"
    "b0:\n"
    "  %6:f64 = undefined\n"
    "  switch.i32 %1, -1, 5, 1 implicit_default !5:1 -> b2 !6:1 b1\n"
    "b1: from b1 b0\n"
    "  %q.3:ptr = phi %2, %p.0\n"
    "  %2:ptr = load %q.3 offset 4 field \"next\" volatile macro !1:9:9\n"
    "  store.u8 &buffer.0-1, ? size 2 bit_field\n"
    "  branch ne %2, null -> b1 b2\n"
    "b2: from b0 b1\n"
    "  %5:other = call @close_it, &1, @table.3 aggregate\n"
    "  copy_memory &1, %p.0 size -1\n"
    "  return 1\n"
    "end !0:12:1\n";

static struct ir_unit *parse(const char *source)
{
    struct text error = {0};
    struct ir_unit *unit = ir_parse("t.ir", source, strlen(source), &error);
    ck_assert_msg(unit, "%s", text_string(&error));
    return unit;
}

START_TEST(printing_gives_back_what_was_read)
{
    struct ir_unit *unit = parse(every_construct);
    struct text out = {0};
    ir_print_unit(&out, unit);
    ck_assert_str_eq(text_string(&out), every_construct);
    text_free(&out);
    ir_unit_free(unit);
}

START_TEST(handwritten_text_needs_no_numbers)
{
    struct ir_unit *unit = parse("phial-ir 1 # a comment\r\n\n"
                                 "define @drop(%p:ptr)\n"
                                 "local &slot size 8\n"
                                 "b0:\n"
                                 "  %1:ptr = load %p offset 8 !3\n"
                                 "  branch eq %1, null -> b2 b1\n"
                                 "b1:\n"
                                 "  call @free, %1\n"
                                 "  jump -> b2\n"
                                 "b2:\n"
                                 "  %q:ptr = phi &slot, %1\n"
                                 "  return\n"
                                 "end");
    const struct ir_function *function = unit->functions.items[0];
    const struct ir_instruction *load = function->instructions.items;
    ck_assert_int_eq(load->size, 8);
    ck_assert_uint_eq(unit->positions.items[load->place].line, 3);
    ck_assert_str_eq(function->values.items[2].name, "q");
    ck_assert_uint_eq(function->blocks.items[2].predecessors.items[1], 1);
    ck_assert_str_eq(unit->symbols.items[1].name, "free");
    ck_assert_uint_eq(unit->symbols.items[1].linkage, IR_EXTERNAL);
    ir_unit_free(unit);
}

#define BODY(text) "phial-ir 1\ndefine @f(%p:ptr)\nb0:\n" text "\nend\n"

START_TEST(faults_are_refused_with_their_cause)
{
    static const char *const cases[][2] = {
        {"", "t.ir:1: not phial's IR"},
        {"phial-ir 2", "in format 2"},
        {"phial-ir 1\n\nfunction @f shiny", "t.ir:3: unknown attribute 'shiny'"},
        {"phial-ir 1\nstring @1 \"open", "not closed"},
        {"phial-ir 1\nunit \"a\" pointer_size 0", "1 to 8 bytes"},
        {"phial-ir 1\nalias @a @b\nalias @b @a", "cycle"},
        {"phial-ir 1\ninitial @a 0:8 1, 4:4 2", "overlap"},
        {"phial-ir 1\ninitial @a 0:8 %1", "expected a constant"},
        {"phial-ir 1\ndefine @f values 4000000000 ()", "out of range"},
        {"phial-ir 1\ndefine @f()\nb0:\nreturn", "ends inside a function"},
        {"phial-ir 1\ndefine @f()\nend", "no blocks"},
        {BODY("return 9223372036854775808"), "t.ir:4: the number does not fit"},
        {BODY("return !3:1:1"), "file 3 is not declared"},
        {BODY("return &x"), "local 'x' is not declared"},
        {BODY("return %x"), "t.ir: in 'f', block b0, 'return': it uses a value that is never"},
        {BODY("leap"), "expected an operation, found 'leap'"},
        {BODY(""), "empty"},
        {BODY("call @g"), "cannot end a block"},
        {BODY("return\nreturn"), "too early"},
        {BODY("call\nreturn"), "number of operands"},
        {BODY("load %p\nreturn"), "needs a result"},
        {BODY("end_scope %p\nreturn"), "not a local"},
        {BODY("%p:ptr = copy null\nreturn"), "defined twice"},
        {BODY("%a:i32 = copy 1\n%a:i32 = copy 2\nreturn"), "defined twice"},
        {BODY("%a:i65 = copy 1\nreturn"), "1 to 64 bits"},
        {BODY("%a:ptr = copy %a\nreturn"), "does not dominate"},
        {BODY("jump -> b0"), "entry block"},
        {BODY("jump -> b1"), "does not exist"},
        {BODY("return\nb1:\njump -> b1"), "unreachable"},
        {BODY("branch eq %p, null -> b1 b1\nb1:\nreturn"), "repeated"},
        {BODY("branch add %p, null -> b1 b2\nb1:\nreturn\nb2:\nreturn"), "not a comparison"},
        {BODY("switch %p, 1, 1, 1 -> b1\nb1:\nreturn"), "successor is out of range"},
        {BODY("jump -> b1\nb1: from b1\nreturn"), "do not match"},
        {BODY("jump -> b1\nb1:\n%a:ptr = phi %p, %p\nreturn"), "number of operands"},
        {BODY("jump -> b1\nb1:\ncall @g\n%a:ptr = phi %p\nreturn"), "not at the start"},
        {BODY("jump -> b1 b2\nb1:\n%a:ptr = copy %p\njump -> b2\nb2:\nreturn %a"), "dominate"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct text error = {0};
        ck_assert_msg(!ir_parse("t.ir", cases[i][0], strlen(cases[i][0]), &error), "%s",
                      cases[i][0]);
        ck_assert_msg(strstr(text_string(&error), cases[i][1]), "%s gave %s", cases[i][0],
                      text_string(&error));
        text_free(&error);
    }
}

enum {
    BLOCKS = 7
};

static uint32_t reachable_without(const uint32_t *successors, uint32_t removed)
{
    uint32_t reached = removed != 0;
    for (uint32_t round = 0; round < BLOCKS * BLOCKS; round++)
        if (reached >> round % BLOCKS & 1)
            reached |= successors[round % BLOCKS] & ~(1U << removed);
    return reached;
}

/* A block dominates another if without it the other cannot be reached. */
START_TEST(dominance_agrees_with_its_definition)
{
    uint64_t seed = 1;
    for (int round = 0; round < 2000; round++) {
        uint32_t successors[BLOCKS] = {0};
        for (uint32_t block = 1; block < BLOCKS; block++)
            successors[test_random(&seed, block)] |= 1U << block;
        for (int extra = 0; extra < 4; extra++) {
            uint32_t from = test_random(&seed, BLOCKS);
            successors[from] |= 2U << test_random(&seed, BLOCKS - 1);
        }
        uint32_t home = test_random(&seed, BLOCKS), user = test_random(&seed, BLOCKS);
        struct text source = {0}, error = {0};
        text_add(&source, "phial-ir 1\ndefine @f()\n");
        for (uint32_t block = 0; block < BLOCKS; block++) {
            text_format(&source, "b%u:\n%s%s%s", block, block == home ? "%a:i8 = copy 1\n" : "",
                        block == user ? "call @g, %a\n" : "",
                        successors[block] ? "jump ->" : "return");
            for (uint32_t next = 1; next < BLOCKS; next++)
                if (successors[block] >> next & 1)
                    text_format(&source, " b%u", next);
            text_add(&source, "\n");
        }
        text_add(&source, "end\n");
        struct ir_unit *unit = ir_parse("t.ir", source.bytes, source.length, &error);
        ck_assert_msg((unit == NULL) == (reachable_without(successors, home) >> user & 1), "%s",
                      text_string(&source));
        ir_unit_free(unit);
        text_free(&source);
        text_free(&error);
    }
}

START_TEST(graphs_label_branches_and_escape_text)
{
    struct ir_unit *unit = parse(every_construct);
    struct text out = {0};
    ir_print_graphs(&out, unit);
    ck_assert_ptr_nonnull(strstr(text_string(&out), "f5_b1 -> f5_b2 [label=\"false\"];"));
    ck_assert_ptr_nonnull(strstr(text_string(&out), "field \\\"next\\\""));
    text_free(&out);
    ir_unit_free(unit);
}

TEST_SUITE("ir text", printing_gives_back_what_was_read, handwritten_text_needs_no_numbers,
           faults_are_refused_with_their_cause, dominance_agrees_with_its_definition,
           graphs_label_branches_and_escape_text)
