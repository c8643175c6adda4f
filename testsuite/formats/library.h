/* What library.c offers. Its summaries are in 1.summaries; client.c misuses each function. */
struct message {
    char *text;
    int length;
};

struct operations {
    void (*destroy)(struct message *);
};

extern const struct operations message_operations;

struct message *message_new(void);
void message_free(struct message *message);
int message_send(struct message *message);
void message_adopt(struct message *message, char *text);
int message_length(const struct message *message);
char *message_no_text(void);
void bytes_copy(char *to, const char *from, unsigned count);
int table_get(const int *table, int index);
