/* The source of the samples beside it, which every later release must still read. */
void *malloc(__SIZE_TYPE__);
void free(void *);

struct job {
    char *name;
    struct job *next;
};

static int retire(struct job *job)
{
    if (job->next)
        return 1;
    free(job);
    return 0;
}

char *finish(struct job *job)
{
    if (retire(job))
        return 0;
    return job->name;
}

void drop(struct job *job)
{
    free(job);
    free(job); /* phial-ignore(double-free): shows a silenced finding */
}
