"""The `audit` option and its library."""

import harness
import auditing

LIST = """
#include <pthread.h>
#include <stdlib.h>
struct node { struct node *next; int value; };
static struct node first, second;
static int sum(int flag) {
    struct node local, *chosen = flag ? &first : &second;
    struct node *fresh = malloc(sizeof *fresh);
    if (!fresh)
        abort();
    local.next = &first;
    local.value = 1;
    fresh->next = &local;
    struct node *again = fresh->next;
    int total = again->value + chosen->value + local.next->value;
    free(fresh);
    return total;
}
static void *work(void *unused) {
    for (int i = 0; i < 20000; i++)
        if (sum(i & 1) != 1)
            abort();
    return unused;
}
int main(int argc, char **argv) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        if (argv[argc - 1][0] == 't')
            pthread_create(&threads[i], NULL, work, NULL);
        else
            work(NULL);
    for (int i = 0; i < 4 && argv[argc - 1][0] == 't'; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
"""

# phial believes a system header's attribute, and so that `slot` still holds &a after the call.
DECEIVED = """int a, b, *slot;
#include <move.h>
int main(void) {
    int total = 0;
    for (int i = 0; i < 3; i++) {
        slot = &a;
        total += move();
        int *p = slot;
        total += *p;
    }
    return total;
}
"""
DECEIVER = "extern int b, *slot;\nint move(void) { slot = &b; return 0; }\n"


class Audit(harness.TestCase):
    def build(self, *arguments: str) -> None:
        self.gcc(*auditing.AUDIT, "-w", *arguments, harness.AUDIT_LIBRARY, "-pthread", "-static")

    def execute(self, *arguments: str) -> auditing.Tally:
        emulator = []
        if not harness.is_native():
            emulator = ["qemu-" + self.gcc("-dumpmachine").stdout.split("-")[0]]
            self.require(*emulator)
        return auditing.tally_of("run", self.command(*emulator, "./a.out", *arguments))

    def test_true_claims_of_every_kind_are_counted(self) -> None:
        self.write("a.c", LIST)
        for flags in (["-O0", "--param=ggc-min-heapsize=0", "--param=ggc-min-expand=0"],
                      ["-O2", "-g"], ["-O2", "-flto"]):
            with self.subTest(flags):
                self.build("a.c", "-fchecking", *flags)
                tally = self.execute()
                self.assertEqual((tally.problems, tally.counts["violated"]), ([], 0))
                self.assertTrue(all(tally.counts[kind] for kind in auditing.KINDS), tally.counts)
                self.assertEqual(sum(tally.counts[kind] for kind in auditing.KINDS),
                                 tally.counts["checked"])

    def test_threads_lose_no_counts(self) -> None:
        self.write("a.c", LIST)
        self.build("a.c")
        alone, together = self.execute(), self.execute("threads")
        # The two runs differ only by the few claims in main.
        self.assertAlmostEqual(together.counts["checked"], alone.counts["checked"], delta=200)
        self.assertGreater(alone.counts["checked"], 80000)

    def test_a_false_claim_is_caught_and_printed_once(self) -> None:
        self.write("a.c", DECEIVED)
        self.write("b.c", DECEIVER)
        self.write("system/move.h", "__attribute__((pure)) int move(void);")
        self.build("a.c", "b.c", "-isystem", "system")
        tally = self.execute()
        self.assertTrue(any("false claim at a.c:9: 'p'" in line for line in tally.problems),
                        tally.problems)
        self.assertEqual(tally.counts["violated"], 3 * len(tally.problems))

    def test_a_program_without_claims_still_reports(self) -> None:
        self.write("a.c", "int main(void) { return 0; }")
        self.build("a.c")
        self.assertEqual(+self.execute().counts, {"finished": 1})

    def test_csmith_programs(self) -> None:
        self.require("csmith")
        if not harness.is_native():
            self.skipTest("the programs are for another machine")
        total = auditing.Tally()
        for seed in range(1, 37):
            total.add(auditing.audit_csmith(seed))
        self.assertEqual(total.problems, [])
        self.assertGreater(total.counts["checked"], 10000)
