#include "libcore/export/image.h"

#include <stdio.h>
#include <string.h>

/* Glyphs are pen strokes on a grid 5 wide and 8 high: pairs of digits for x and y, from the bottom
 * left, with a space where the pen lifts. */
#define GLYPH_HEIGHT 8.0
#define GLYPH_WIDTH 5.0
#define GLYPH_ADVANCE 7.0
#define PEN_WIDTH 1.25

static const char glyph_names[] = "0123456789Plate";
static const char *const glyph_strokes[] = {
    "28170503112030415355473828",     "163830",         "061728384756550050",
    "07184857554424 445351401001",    "40480252",       "58180535455341401001",
    "482817050211203041525344352503", "085820",         "14050718485755441403011040515344",
    "103041535647382817060514233355", "00084857554404", "282130",
    "15455450 5313020110304152",      "27213040 0545",  "035354451504011040",
};

bool pyr_image_create(pyr_image *image, int width, int height, pyr_error *error)
{
    size_t size = (size_t)width * height * 3;
    *image = (pyr_image){width, height, malloc(size)};
    if (!image->pixels)
        return pyr_no_memory(error);
    memset(image->pixels, PYR_PAPER & 0xff, size);
    return true;
}

void pyr_image_destroy(pyr_image *image)
{
    free(image->pixels);
    *image = (pyr_image){0};
}

static uint8_t *pixel_at(const pyr_image *image, int x, int y)
{
    return image->pixels + ((size_t)y * image->width + x) * 3;
}

void pyr_image_paste(pyr_image *image, const pyr_image *from, int shrink, int left, int top)
{
    for (int y = 0; y < from->height / shrink; y++) {
        uint8_t *out = pixel_at(image, left, top + y);
        if (shrink == 1) {
            memcpy(out, pixel_at(from, 0, y), (size_t)from->width * 3);
            continue;
        }
        for (int x = 0; x < from->width / shrink; x++)
            for (int channel = 0; channel < 3; channel++) {
                int sum = 0;
                for (int j = 0; j < shrink; j++)
                    for (int i = 0; i < shrink; i++)
                        sum += pixel_at(from, x * shrink + i, y * shrink + j)[channel];
                *out++ = (uint8_t)(sum / (shrink * shrink));
            }
    }
}

void pyr_image_line(pyr_image *image, pyr_vec2 from, pyr_vec2 to, double width, pyr_colour colour)
{
    double reach = width / 2 + 0.5;
    int left = (int)pyr_clamp(pyr_min(from.x, to.x) - reach, 0, image->width);
    int right = (int)pyr_clamp(pyr_max(from.x, to.x) + reach + 1, 0, image->width);
    int top = (int)pyr_clamp(pyr_min(from.y, to.y) - reach, 0, image->height);
    int bottom = (int)pyr_clamp(pyr_max(from.y, to.y) + reach + 1, 0, image->height);
    pyr_vec3 along = {to.x - from.x, to.y - from.y, 0};
    double squared = pyr_max(pyr_dot(along, along), 1e-9);
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            pyr_vec3 arm = {x + 0.5 - from.x, y + 0.5 - from.y, 0};
            double fraction = pyr_clamp(pyr_dot(arm, along) / squared, 0, 1);
            double cover = pyr_min(reach - pyr_length(pyr_step(arm, along, -fraction)), 1);
            uint8_t *pixel = pixel_at(image, x, y);
            for (int channel = 0; cover > 0 && channel < 3; channel++) {
                int wanted = (int)(colour >> (16 - 8 * channel)) & 0xff;
                pixel[channel] = (uint8_t)(pixel[channel] + (wanted - pixel[channel]) * cover);
            }
        }
}

void pyr_image_text(pyr_image *image, const char *text, pyr_vec2 centre, double height,
                    pyr_colour colour)
{
    double unit = height / GLYPH_HEIGHT;
    double width = ((double)strlen(text) - 1) * GLYPH_ADVANCE + GLYPH_WIDTH;
    for (size_t i = 0; text[i]; i++) {
        const char *name = strchr(glyph_names, text[i]);
        const char *stroke = name ? glyph_strokes[name - glyph_names] : "";
        double left = centre.x + ((double)i * GLYPH_ADVANCE - width / 2) * unit;
        pyr_vec2 pen = {0};
        for (bool down = false; *stroke; stroke += down ? 2 : 1) {
            if (*stroke == ' ') {
                down = false;
                continue;
            }
            pyr_vec2 next = {left + (stroke[0] - '0') * unit,
                             centre.y + height / 2 - (stroke[1] - '0') * unit};
            if (down)
                pyr_image_line(image, pen, next, PEN_WIDTH * unit, colour);
            pen = next;
            down = true;
        }
    }
}

void pyr_image_badge(pyr_image *image, unsigned number, pyr_vec2 centre, double height)
{
    char text[16];
    int digits = snprintf(text, sizeof text, "%u", number);
    double half = (digits - 1) * height * 0.35;
    pyr_vec2 left = {centre.x - half, centre.y}, right = {centre.x + half, centre.y};
    pyr_image_line(image, left, right, height * 1.9 + 2, PYR_INK);
    pyr_image_line(image, left, right, height * 1.9, PYR_PAPER);
    pyr_image_text(image, text, centre, height, PYR_INK);
}
