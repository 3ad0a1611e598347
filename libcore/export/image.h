/* Pictures in memory, and the little that is drawn flat on them. */
#ifndef PYR_EXPORT_IMAGE_H
#define PYR_EXPORT_IMAGE_H

#include "libcore/base/error.h"
#include "libcore/base/memory.h"
#include "libcore/base/vec.h"

/* 0xRRGGBB */
typedef uint32_t pyr_colour;

#define PYR_PAPER 0xffffffU
#define PYR_INK 0x20262eU

/* Rows from the top, three bytes a pixel. Start from {0}. */
typedef struct {
    int width, height;
    uint8_t *pixels;
} pyr_image;

/* A blank sheet of PYR_PAPER. */
bool pyr_image_create(pyr_image *image, int width, int height, pyr_error *error);
void pyr_image_destroy(pyr_image *image);

/* Copies `from`, shrunk by a whole factor, to where its top left corner is (left, top). It must
 * fit there. */
void pyr_image_paste(pyr_image *image, const pyr_image *from, int shrink, int left, int top);

/* A smooth line with round ends. Lengths are pixels. */
void pyr_image_line(pyr_image *image, pyr_vec2 from, pyr_vec2 to, double width, pyr_colour colour);

/* Centres text of this height on a point. It knows the digits and the letters of "Plate". */
void pyr_image_text(pyr_image *image, const char *text, pyr_vec2 centre, double height,
                    pyr_colour colour);

/* A number on a light disc. */
void pyr_image_badge(pyr_image *image, unsigned number, pyr_vec2 centre, double height);

#endif
