#include "report/picture.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct text dot = {0}, svg = {0};
    struct picture picture;
    text_append(&dot, (const char *)bytes, size);
    if (picture_parse(&picture, text_string(&dot)))
        picture_draw(&svg, &picture);
    picture_free(&picture);
    text_free(&dot);
    text_free(&svg);
    return 0;
}
