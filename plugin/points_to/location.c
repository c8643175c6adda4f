#include "points_to/location.h"

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
    while (b) {
        uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static uint32_t remainder_of(int64_t offset, uint32_t stride)
{
    int64_t rest = offset % stride;
    return (uint32_t)(rest < 0 ? rest + stride : rest);
}

static struct points_to_location anywhere_in(uint32_t object)
{
    return (struct points_to_location){object, 0, 1};
}

struct points_to_location location_moved(const struct points_to_object *object,
                                         struct points_to_location location, int64_t offset,
                                         uint32_t stride)
{
    if (object->is_collapsed || location.stride == 1 || offset < INT32_MIN || offset > INT32_MAX)
        return anywhere_in(location.object);
    offset += location.offset;
    stride = common_divisor(location.stride, stride);
    if (stride)
        return (struct points_to_location){location.object, remainder_of(offset, stride), stride};
    if (offset < 0 || offset > object->extent)
        return anywhere_in(location.object);
    return (struct points_to_location){location.object, (uint32_t)offset, 0};
}

bool location_overlap(struct points_to_location a, int64_t a_size, struct points_to_location b,
                      int64_t b_size)
{
    int64_t distance = (int64_t)b.offset - a.offset;
    uint32_t stride = common_divisor(a.stride, b.stride);
    if (!stride)
        return distance < a_size && -distance < b_size;
    distance = remainder_of(distance, stride);
    return distance < a_size || stride - distance < b_size;
}

uint32_t location_words(struct points_to_location location, int64_t size, uint32_t word_size,
                        struct points_to_location words[LOCATION_MOST_WORDS])
{
    if (size <= 0 || size > (int64_t)word_size * (LOCATION_MOST_WORDS - 1) ||
        location.stride % word_size) {
        words[0] = anywhere_in(location.object);
        return 1;
    }
    uint32_t count = 0;
    for (int64_t at = location.offset - location.offset % word_size; at < location.offset + size;
         at += word_size) {
        words[count] = location;
        words[count++].offset = (uint32_t)(location.stride ? at % location.stride : at);
    }
    return count;
}
