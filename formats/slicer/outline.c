#include "formats/slicer/outline.h"

#include <string.h>

#include "libcore/print/part.h"

#define ON_EDGE_MM 0.01
#define ROUND_POINTS 12      /* the fewest that stand for a circle */
#define ROUND_TOLERANCE 0.01 /* of the radius */
#define AREA_CORNERS 4

typedef PYR_LIST(pyr_vec2) polygon;

static bool read_coordinate(const char **text, double *value)
{
    char *end;
    *value = strtod(*text, &end);
    bool ok = end != *text && fabs(*value) <= PYR_MAX_COORDINATE;
    *text = end;
    return ok;
}

static bool read_points(const char *text, polygon *points, pyr_error *error)
{
    while (*(text += strspn(text, ", "))) {
        /* strtod would take "0x0" for one hexadecimal number. */
        char first[32] = "";
        size_t length = strcspn(text, "x");
        const char *x = first, *y = text + length + (text[length] != '\0');
        if (length < sizeof first)
            memcpy(first, text, length);
        pyr_vec2 point;
        if (!read_coordinate(&x, &point.x) || *x || !read_coordinate(&y, &point.y))
            return pyr_fail(error, "the bed's outline is not a list of points such as 0x0,250x0");
        if (!PYR_PUSH(points, point))
            return pyr_no_memory(error);
        text = y;
    }
    return true;
}

static pyr_rect rect_around(const pyr_vec2 *points, size_t count)
{
    pyr_rect rect = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < count; i++) {
        rect.min = (pyr_vec2){pyr_min(rect.min.x, points[i].x), pyr_min(rect.min.y, points[i].y)};
        rect.max = (pyr_vec2){pyr_max(rect.max.x, points[i].x), pyr_max(rect.max.y, points[i].y)};
    }
    return rect;
}

static pyr_vec2 centre_of(pyr_rect rect)
{
    return (pyr_vec2){(rect.min.x + rect.max.x) / 2, (rect.min.y + rect.max.y) / 2};
}

static bool is_circle(const polygon *outline, pyr_rect bed)
{
    pyr_vec2 centre = centre_of(bed);
    double radius = bed.max.x - centre.x;
    for (size_t i = 0; i < outline->count; i++) {
        pyr_vec2 point = outline->items[i];
        if (fabs(hypot(point.x - centre.x, point.y - centre.y) / radius - 1) > ROUND_TOLERANCE)
            return false;
    }
    return outline->count >= ROUND_POINTS;
}

static bool keep_out(pyr_settings *settings, pyr_rect bed, pyr_rect area, pyr_error *error)
{
    if (area.max.x - area.min.x < ON_EDGE_MM || area.max.y - area.min.y < ON_EDGE_MM)
        return true;
    if (settings->keep_out_count == PYR_MAX_KEEP_OUTS)
        return pyr_fail(error, "the bed's outline needs more than %d keep-out areas",
                        PYR_MAX_KEEP_OUTS);
    settings->keep_outs[settings->keep_out_count++] =
        (pyr_rect){{area.min.x - bed.min.x, area.min.y - bed.min.y},
                   {area.max.x - bed.min.x, area.max.y - bed.min.y}};
    return true;
}

/* Keeps out what lies between each edge and the nearest corner of the bed. For an edge along the
 * rim, that has no area. */
static bool keep_out_corners(const polygon *outline, pyr_rect bed, pyr_settings *settings,
                             pyr_error *error)
{
    pyr_vec2 centre = centre_of(bed);
    for (size_t i = 0; i < outline->count; i++) {
        pyr_vec2 span[3] = {outline->items[i], outline->items[(i + 1) % outline->count]};
        pyr_vec2 middle = centre_of(rect_around(span, 2));
        span[2] = (pyr_vec2){middle.x < centre.x ? bed.min.x : bed.max.x,
                             middle.y < centre.y ? bed.min.y : bed.max.y};
        if (!keep_out(settings, bed, rect_around(span, 3), error))
            return false;
    }
    return true;
}

static bool set_bed(const polygon *outline, const polygon *excluded, pyr_settings *settings,
                    pyr_error *error)
{
    pyr_rect bed = rect_around(outline->items, outline->count);
    if (outline->count < 3 || bed.max.x <= bed.min.x || bed.max.y <= bed.min.y)
        return pyr_fail(error, "the bed's outline has no area");
    settings->bed.x = bed.max.x - bed.min.x;
    settings->bed.y = bed.max.y - bed.min.y;
    settings->bed_shape = is_circle(outline, bed) ? PYR_BED_ROUND : PYR_BED_RECTANGLE;
    settings->keep_out_count = 0;
    if (settings->bed_shape != PYR_BED_ROUND && !keep_out_corners(outline, bed, settings, error))
        return false;
    size_t step = excluded->count % AREA_CORNERS ? excluded->count : AREA_CORNERS;
    for (size_t i = 0; i < excluded->count; i += step)
        if (!keep_out(settings, bed, rect_around(excluded->items + i, step), error))
            return false;
    pyr_settings_mark_bed(settings);
    return true;
}

bool pyr_bed_from_outline(const char *outline, const char *excluded, pyr_settings *settings,
                          pyr_error *error)
{
    polygon rim = {0}, areas = {0};
    bool ok = read_points(outline, &rim, error) &&
              read_points(excluded ? excluded : "", &areas, error) &&
              set_bed(&rim, &areas, settings, error);
    PYR_LIST_FREE(&rim);
    PYR_LIST_FREE(&areas);
    return ok;
}

void pyr_settings_mark_bed(pyr_settings *settings)
{
    settings->given &= ~PYR_BED_SETTINGS;
    settings->given |= PYR_SETTING_BIT(PYR_SET_BED);
    if (settings->bed_shape != PYR_BED_RECTANGLE)
        settings->given |= PYR_SETTING_BIT(PYR_SET_BED_SHAPE);
    if (settings->keep_out_count)
        settings->given |= PYR_SETTING_BIT(PYR_SET_KEEP_OUT);
}
