#include "link/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <unistd.h>

/* As much as the main thread usually has, whatever the C library's default. */
#define STACK_SIZE (8 << 20)

struct schedule {
    const struct jobs *jobs;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    index_vector *waiters; /* by job */
    uint32_t *unfinished;  /* of those that a job waits for */
    uint32_t *ready;       /* a queue, which every job enters once */
    uint32_t entered, taken;
};

static uint32_t count_cores(void)
{
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) ? sysconf(_SC_NPROCESSORS_ONLN)
                                                                : CPU_COUNT(&allowed);
    return count > 0 ? count : 1;
}

static void *work(void *context)
{
    struct schedule *schedule = context;
    pthread_mutex_lock(&schedule->lock);
    while (schedule->taken < schedule->jobs->count) {
        if (schedule->taken == schedule->entered) {
            pthread_cond_wait(&schedule->changed, &schedule->lock);
            continue;
        }
        uint32_t job = schedule->ready[schedule->taken++];
        pthread_mutex_unlock(&schedule->lock);
        schedule->jobs->run(schedule->jobs->context, job);
        pthread_mutex_lock(&schedule->lock);
        VECTOR_EACH (waiter, &schedule->waiters[job])
            if (!--schedule->unfinished[*waiter]) {
                schedule->ready[schedule->entered++] = *waiter;
                pthread_cond_signal(&schedule->changed);
            }
    }
    pthread_cond_broadcast(&schedule->changed);
    pthread_mutex_unlock(&schedule->lock);
    return NULL;
}

void jobs_run(const struct jobs *jobs, uint32_t threads)
{
    struct arena arena = {0};
    struct schedule schedule = {
        .jobs = jobs,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .waiters = ARENA_ARRAY(&arena, index_vector, jobs->count),
        .unfinished = ARENA_ARRAY(&arena, uint32_t, jobs->count),
        .ready = ARENA_ARRAY(&arena, uint32_t, jobs->count),
    };
    for (uint32_t job = 0; job < jobs->count; job++) {
        schedule.unfinished[job] = jobs->waits_for ? jobs->waits_for[job].count : 0;
        for (uint32_t i = 0; i < schedule.unfinished[job]; i++)
            VECTOR_PUSH(&arena, &schedule.waiters[jobs->waits_for[job].items[i]], job);
        if (!schedule.unfinished[job])
            schedule.ready[schedule.entered++] = job;
    }
    threads = threads ? threads : count_cores();
    threads = threads < jobs->count ? threads : jobs->count;
    pthread_t *others = ARENA_ARRAY(&arena, pthread_t, threads);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    /* If the system refuses a thread, those that run do its share. */
    uint32_t started = 0;
    while (started + 1 < threads && !pthread_create(&others[started], &attributes, work, &schedule))
        started++;
    pthread_attr_destroy(&attributes);
    work(&schedule);
    while (started)
        pthread_join(others[--started], NULL);
    arena_free(&arena);
}
