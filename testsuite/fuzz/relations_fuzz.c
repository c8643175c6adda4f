/* Relation files: read one, then derive and print every update for its last contract. */
#include "shape/logic.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void derive_all(const struct library *library, const struct library_contract *contract)
{
    struct arena arena = {0};
    struct vocabulary vocabulary;
    vocabulary_init(&vocabulary, library, &arena, &(scheme_vector){0});
    const struct field *fields[LIBRARY_MOST_PARAMETERS];
    for (uint32_t i = 0; i < contract->group->parameter_count; i++) {
        const struct library_parameter *parameter = &contract->group->parameters[i];
        struct field field = {parameter->name, parameter->kind, .offset = i};
        fields[i] = vocabulary_field(&vocabulary, field);
    }
    if (vocabulary_contract(&vocabulary, contract, fields)) {
        struct logic logic;
        struct text printed = {0};
        logic_init(&logic, &vocabulary, 1000000);
        logic_print(&printed, &logic);
        text_free(&printed);
        logic_free(&logic);
    }
    vocabulary_free(&vocabulary);
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct library library = {0};
    struct text source = {0}, error = {0};
    text_append(&source, (const char *)data, size);
    library_add_shipped(&library);
    if (library_add(&library, "input", text_string(&source), &error) &&
        vocabulary_check_library(&library, &error))
        derive_all(&library, &VECTOR_LAST(&library.contracts));
    text_free(&source);
    text_free(&error);
    library_free(&library);
    return 0;
}
