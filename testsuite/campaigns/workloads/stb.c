/* Encodes a picture as PNG, BMP, TGA, JPEG and HDR, and decodes each again. */
#include <assert.h>
#include <stdlib.h>

#include "stb_image.h"
#include "stb_image_write.h"

enum { WIDTH = 512, HEIGHT = 384, CHANNELS = 3, SAMPLES = WIDTH * HEIGHT * CHANNELS };

static unsigned char picture[SAMPLES];
static float radiance[SAMPLES];

static void decode(const char *path, int mean_error)
{
    int width, height, channels;
    unsigned char *decoded = stbi_load(path, &width, &height, &channels, CHANNELS);
    assert(decoded && width == WIDTH && height == HEIGHT);
    long error = 0;
    for (int i = 0; i < SAMPLES; i++)
        error += abs(decoded[i] - picture[i]);
    assert(error <= (long)mean_error * SAMPLES);
    stbi_image_free(decoded);
}

int main(void)
{
    for (int i = 0; i < SAMPLES; i++) {
        int x = i / CHANNELS % WIDTH, y = i / CHANNELS / WIDTH;
        picture[i] = (x * x + y * y * (i % CHANNELS + 1)) / 512;
        radiance[i] = picture[i] / 255.0F;
    }
    stbi_hdr_to_ldr_gamma(1);
    assert(stbi_write_png("a.png", WIDTH, HEIGHT, CHANNELS, picture, 0));
    assert(stbi_write_bmp("a.bmp", WIDTH, HEIGHT, CHANNELS, picture));
    assert(stbi_write_tga("a.tga", WIDTH, HEIGHT, CHANNELS, picture));
    assert(stbi_write_jpg("a.jpg", WIDTH, HEIGHT, CHANNELS, picture, 90));
    assert(stbi_write_hdr("a.hdr", WIDTH, HEIGHT, CHANNELS, radiance));
    decode("a.png", 0);
    decode("a.bmp", 0);
    decode("a.tga", 0);
    decode("a.jpg", 12);
    decode("a.hdr", 2);
    return 0;
}
