#include "library.h"

void *calloc(__SIZE_TYPE__, __SIZE_TYPE__);
void free(void *);
int transmit(void);

const struct operations message_operations = {message_free};

struct message *message_new(void)
{
    return calloc(1, sizeof(struct message));
}

void message_free(struct message *message)
{
    free(message->text);
    free(message);
}

int message_send(struct message *message)
{
    if (transmit() == 0)
        return 0;
    free(message);
    return -1;
}

void message_adopt(struct message *message, char *text)
{
    message->text = text;
}

int message_length(const struct message *message)
{
    return message->length;
}

char *message_no_text(void)
{
    return 0;
}

void bytes_copy(char *to, const char *from, unsigned count)
{
    __builtin_memcpy(to, from, count);
}

int table_get(const int *table, int index)
{
    return table[index];
}
