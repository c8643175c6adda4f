/* A small server that breaks each of the three rules beside it once. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct pool {
    char *block;
    size_t used, size;
};

struct account {
    char *name;
    long balance;
};

static char *last_event;

static void record_event(const char *text)
{
    last_event = strdup(text); /* warning: signal-safety */
}

static void on_hangup(int number)
{
    record_event(number == SIGHUP ? "hangup" : "other");
}

static void on_interrupt(int number)
{
    _exit(128 + number);
}

static void *pool_get(struct pool *pool, size_t size)
{
    if (size > pool->size - pool->used)
        abort();
    pool->used += size;
    return pool->block + pool->used - size;
}

static void account_open(struct account *account, struct pool *pool, const char *name)
{
    account->name = pool_get(pool, strlen(name) + 1);
    strcpy(account->name, name);
    account->balance = 0;
}

static void account_deposit(struct account *account, long amount)
{
    account->balance += amount;
}

static void round_down(long *amount)
{
    *amount -= *amount % 100; /* warning: field-writers */
}

static void account_close(struct account *account)
{
    round_down(&account->balance);
    free(account->name); /* warning: pool-free */
}

int main(void)
{
    struct sigaction action = {.sa_handler = on_hangup};
    sigaction(SIGHUP, &action, NULL);
    signal(SIGINT, on_interrupt);

    struct pool pool = {malloc(4096), 0, 4096};
    if (!pool.block)
        return 1;
    struct account account;
    account_open(&account, &pool, "savings");
    account_deposit(&account, 250);
    account_close(&account);
    free(pool.block);
    return 0;
}
