/* A program's own functions may share their names with POSIX's. */
void *malloc(__SIZE_TYPE__ size);
struct item;
void remove(struct item *item);
int closedir(int *counter);

void listed(void)
{
    remove(malloc(8));
}

int counted(int *counter)
{
    closedir(counter);
    return *counter;
}
