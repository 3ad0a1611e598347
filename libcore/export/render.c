/* A picture is drawn a band of rows at a time, since touching fresh memory for all its samples
 * would take longer than drawing it. */
#include "libcore/export/render.h"

#include <string.h>

#define SAMPLES 2 /* across a pixel, and down it */
#define BAND_PIXELS 80
#define MARGIN 0.05       /* of the picture, on each side */
#define MAX_SOLIDS 0xffff /* and as many depths: a sample holds both in 32 bits */
#define DEPTHS 0xfff0
#define LEDGE_SAMPLES 14 /* a jump in depth of this many samples' widths gets an outline */
#define FULL_LIGHT 256
#define OUTLINE_LIGHT 110
#define MAP_PIXELS 3 /* between the points at which it is noted which solid shows */
#define BADGE_PIXELS 13.0
#define BADGE_MIN_POINTS 3     /* a solid that shows at fewer gets no number */
#define BADGE_HIDES_POINTS 130 /* one that shows at fewer gets it above itself */
#define CROWD 16 /* of numbered solids: in more, numbers are small and small solids go without */
#define CROWDED_BADGE_PIXELS 9.0
#define ARROW_PIXELS 3.0

typedef struct {
    int width, height;  /* of the picture, in samples */
    pyr_transform view; /* to x across, y down and z near; scaled, so not rigid */
    double depth_scale; /* depths for one sample's width */
    pyr_points seen;    /* the vertices of all solids, in view */

    int top, bottom;   /* the band's first and last row; it overlaps its neighbours by one */
    uint32_t *samples; /* nearness << 16 | 1 + solid, so the nearest is the greatest; 0 is empty */
    uint8_t *lights;

    int map_width, map_height;
    uint16_t *map; /* 1 + the solid that shows */
} canvas;

typedef struct {
    double x, y, points; /* sums over the map's points that show a solid */
    double nearness;
    pyr_vec2 position;
} showing;

bool pyr_render_add(pyr_render_scene *scene, const pyr_mesh *mesh, pyr_transform transform,
                    pyr_colour colour, unsigned number, pyr_error *error)
{
    if (scene->solids.count + 1 >= MAX_SOLIDS)
        return pyr_fail(error, "too many solids to draw");
    return PYR_PUSH(&scene->solids, (pyr_render_item){mesh, transform, colour, number}) ||
           pyr_no_memory(error);
}

static void frame_scene(canvas *sheet, const pyr_render_scene *scene)
{
    pyr_vec3 near = pyr_unit(scene->eye);
    pyr_vec3 across = pyr_unit(pyr_cross((pyr_vec3){0, 0, 1}, near));
    pyr_transform view = {{across, pyr_cross(across, near), near}, {0, 0, 0}};
    pyr_box box = pyr_box_with(pyr_box_empty(), (pyr_vec3){0, 0, 0});
    for (size_t i = 0; i < scene->solids.count; i++) {
        const pyr_render_item *solid = &scene->solids.items[i];
        pyr_transform transform = pyr_transform_then(solid->transform, view);
        pyr_box own = pyr_mesh_box(solid->mesh, &transform);
        box = i ? pyr_box_with(pyr_box_with(box, own.min), own.max) : own;
    }
    pyr_vec3 size = pyr_box_size(box), centre = pyr_box_centre(box);
    double scale =
        (1 - 2 * MARGIN) / pyr_max(pyr_max(size.x / sheet->width, 1e-12), size.y / sheet->height);
    for (int axis = 0; axis < 3; axis++)
        view.row[axis] = pyr_scale(view.row[axis], scale);
    view.translation = (pyr_vec3){sheet->width / 2.0 - centre.x * scale,
                                  sheet->height / 2.0 - centre.y * scale, -box.min.z * scale};
    sheet->view = view;
    sheet->depth_scale = DEPTHS / pyr_max(size.z * scale, sheet->width);
}

/* A lamp above the viewer's left shoulder, and a weak one at the eye. */
static uint8_t light_on(pyr_vec3 normal)
{
    const pyr_vec3 lamp = {-0.42, -0.62, 0.66};
    return (uint8_t)(255 * (0.42 + 0.44 * pyr_max(pyr_dot(normal, lamp), 0) + 0.16 * normal.z));
}

static double edge_x(pyr_vec3 from, pyr_vec3 to, double y)
{
    return from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
}

/* Coordinates are positive, thanks to the margin, so a cast rounds down. */
static int next_whole(double value)
{
    return (int)value + 1;
}

static void fill_triangle(const canvas *sheet, pyr_vec3 a, pyr_vec3 b, pyr_vec3 c, uint32_t solid)
{
    /* y runs down, so the view mirrors and the corners are taken the other way round. */
    pyr_vec3 normal = pyr_cross(pyr_sub(c, a), pyr_sub(b, a));
    if (!(normal.z > 1e-9))
        return;
    pyr_vec3 sorted[3] = {a, b, c};
    for (int step = 0; step < 3; step++) {
        pyr_vec3 *pair = &sorted[step % 2], first = pair[0];
        if (first.y > pair[1].y) {
            pair[0] = pair[1];
            pair[1] = first;
        }
    }
    uint8_t light = light_on(pyr_unit(normal));
    double per_x = -normal.x / normal.z, per_y = -normal.y / normal.z;
    int last_row = (int)pyr_min(sorted[2].y, sheet->bottom);
    for (int y = next_whole(pyr_max(sorted[0].y, sheet->top - 1)); y <= last_row; y++) {
        const pyr_vec3 *side = y <= sorted[1].y ? sorted : sorted + 1;
        double one = edge_x(sorted[0], sorted[2], y), other = edge_x(side[0], side[1], y);
        int first = next_whole(pyr_min(one, other)), last = (int)pyr_max(one, other);
        uint32_t *samples = sheet->samples + (size_t)(y - sheet->top) * sheet->width;
        uint8_t *lights = sheet->lights + (samples - sheet->samples);
        double depth = (a.z + per_y * (y - a.y) + per_x * (first - a.x)) * sheet->depth_scale;
        double stride = per_x * sheet->depth_scale;
        for (int x = first; x <= last; x++, depth += stride) {
            uint32_t sample = (uint32_t)pyr_clamp(depth, 0, DEPTHS) << 16 | (solid + 1);
            if (sample > samples[x]) {
                samples[x] = sample;
                lights[x] = light;
            }
        }
    }
}

static bool project(canvas *sheet, const pyr_render_scene *scene)
{
    size_t count = 1;
    for (size_t i = 0; i < scene->solids.count; i++)
        count += scene->solids.items[i].mesh->vertices.count;
    if (!PYR_RESERVE(&sheet->seen, count))
        return false;
    for (size_t i = 0; i < scene->solids.count; i++) {
        const pyr_points *points = &scene->solids.items[i].mesh->vertices;
        pyr_transform transform = pyr_transform_then(scene->solids.items[i].transform, sheet->view);
        for (size_t v = 0; v < points->count; v++) {
            pyr_vec3 p = pyr_apply(&transform, points->items[v]);
            /* Rounding can throw a speck that lies far from the origin off the sheet. */
            sheet->seen.items[sheet->seen.count++] =
                (pyr_vec3){pyr_clamp(p.x, SAMPLES, sheet->width - 2 * SAMPLES),
                           pyr_clamp(p.y, SAMPLES, sheet->height - 2 * SAMPLES), p.z};
        }
    }
    return true;
}

static void fill_band(const canvas *sheet, const pyr_render_scene *scene)
{
    const pyr_vec3 *seen = sheet->seen.items;
    double top = sheet->top, bottom = sheet->bottom;
    memset(sheet->samples, 0,
           (size_t)(sheet->bottom - sheet->top + 1) * sheet->width * sizeof *sheet->samples);
    for (uint32_t i = 0; i < scene->solids.count; i++) {
        const pyr_mesh *mesh = scene->solids.items[i].mesh;
        for (size_t t = 0; t < mesh->triangles.count; t++) {
            const uint32_t *v = mesh->triangles.items[t].v;
            double a = seen[v[0]].y, b = seen[v[1]].y, c = seen[v[2]].y;
            if (pyr_max(a, pyr_max(b, c)) >= top && pyr_min(a, pyr_min(b, c)) <= bottom)
                fill_triangle(sheet, seen[v[0]], seen[v[1]], seen[v[2]], i);
        }
        seen += mesh->vertices.count;
    }
}

/* Red, green and blue in 20 bits each, so that one sum serves for all three. */
static uint64_t spread_colour(pyr_colour colour)
{
    return (uint64_t)(colour >> 16) << 40 | (colour >> 8 & 0xff) << 20 | (colour & 0xff);
}

static inline uint64_t shade(const canvas *sheet, const uint64_t *colours, size_t at, int64_t ledge)
{
    const uint32_t *here = &sheet->samples[at];
    if (!*here)
        return colours[0] * FULL_LIGHT;
    uint32_t left = here[-1], right = here[1];
    uint32_t above = here[-sheet->width], below = here[sheet->width];
    /* Second differences, so that a steep flat face gets no line. */
    bool outline =
        (((*here ^ left) | (*here ^ right) | (*here ^ above) | (*here ^ below)) & MAX_SOLIDS) ||
        (int64_t)4 * *here - left - right - above - below > ledge;
    return colours[*here & MAX_SOLIDS] * (outline ? OUTLINE_LIGHT : sheet->lights[at]);
}

/* Averages the samples of one row of pixels. */
static void develop(const canvas *sheet, const uint64_t *colours, int y, pyr_image *image)
{
    int64_t ledge = (int64_t)(LEDGE_SAMPLES * sheet->depth_scale) << 16;
    size_t upper = (size_t)(y * SAMPLES - sheet->top) * sheet->width, lower = upper + sheet->width;
    const uint32_t *samples = sheet->samples;
    uint8_t *pixel = image->pixels + (size_t)y * image->width * 3;
    for (int x = 0; y % MAP_PIXELS == 0 && x < sheet->map_width; x++)
        sheet->map[y / MAP_PIXELS * sheet->map_width + x] =
            (uint16_t)samples[upper + x * MAP_PIXELS * SAMPLES];
    for (int x = 0; x < image->width; x++, upper += SAMPLES, lower += SAMPLES, pixel += 3) {
        if (!(samples[upper] | samples[upper + 1] | samples[lower] | samples[lower + 1]))
            continue;
        uint64_t sum =
            shade(sheet, colours, upper, ledge) + shade(sheet, colours, upper + 1, ledge) +
            shade(sheet, colours, lower, ledge) + shade(sheet, colours, lower + 1, ledge);
        sum /= FULL_LIGHT * SAMPLES * SAMPLES;
        pixel[0] = (uint8_t)(sum >> 40);
        pixel[1] = (uint8_t)(sum >> 20);
        pixel[2] = (uint8_t)sum;
    }
}

/* A solid's spot is that of its points which is nearest to the middle of them all. */
static void find_spots(const canvas *sheet, showing *shown)
{
    for (int pass = 0; pass < 2; pass++)
        for (int y = 0; y < sheet->map_height; y++)
            for (int x = 0; x < sheet->map_width; x++) {
                showing *own = &shown[sheet->map[y * sheet->map_width + x]];
                if (own == shown)
                    continue;
                if (pass == 0) {
                    *own = (showing){own->x + x, own->y + y, .points = own->points + 1};
                    continue;
                }
                double dx = x - own->x / own->points, dy = y - own->y / own->points;
                double nearness = 1 / (1 + dx * dx + dy * dy);
                if (nearness > own->nearness) {
                    own->nearness = nearness;
                    own->position = (pyr_vec2){x * MAP_PIXELS, y * MAP_PIXELS};
                }
            }
}

static void number_solids(const pyr_render_scene *scene, const showing *shown, pyr_image *image)
{
    size_t numbered = 0;
    for (size_t i = 0; i < scene->solids.count; i++)
        numbered += scene->solids.items[i].number != 0;
    bool crowded = numbered > CROWD;
    for (size_t i = 0; i < scene->solids.count; i++) {
        showing own = shown[i];
        if (!scene->solids.items[i].number ||
            own.points < (crowded ? BADGE_HIDES_POINTS : BADGE_MIN_POINTS))
            continue;
        if (own.points < BADGE_HIDES_POINTS)
            own.position.y -= BADGE_PIXELS * 1.5;
        pyr_image_badge(image, scene->solids.items[i].number, own.position,
                        crowded ? CROWDED_BADGE_PIXELS : BADGE_PIXELS);
    }
}

static void draw_arrow(const canvas *sheet, const pyr_render_scene *scene, pyr_image *image)
{
    pyr_vec3 tail = pyr_scale(pyr_apply(&sheet->view, scene->arrow_tail), 1.0 / SAMPLES);
    pyr_vec3 head = pyr_scale(pyr_apply(&sheet->view, scene->arrow_head), 1.0 / SAMPLES);
    pyr_vec3 back =
        pyr_scale(pyr_unit((pyr_vec3){tail.x - head.x, tail.y - head.y, 0}), 3 * ARROW_PIXELS);
    pyr_vec2 ends[] = {{tail.x, tail.y},
                       {head.x + back.x - back.y * 0.6, head.y + back.y + back.x * 0.6},
                       {head.x + back.x + back.y * 0.6, head.y + back.y - back.x * 0.6}};
    for (int ink = 0; ink < 2; ink++)
        for (size_t i = 0; i < PYR_COUNT_OF(ends); i++)
            pyr_image_line(image, ends[i], (pyr_vec2){head.x, head.y}, ARROW_PIXELS * (ink ? 1 : 2),
                           ink ? PYR_INK : PYR_PAPER);
}

bool pyr_render(const pyr_render_scene *scene, int width, int height, pyr_image *image,
                pyr_error *error)
{
    pyr_scratch scratch = {0};
    canvas sheet = {.width = width * SAMPLES,
                    .height = height * SAMPLES,
                    .map_width = width / MAP_PIXELS,
                    .map_height = height / MAP_PIXELS + 1};
    size_t band_samples = (size_t)sheet.width * (BAND_PIXELS * SAMPLES + 2);
    sheet.samples = PYR_TAKE(&scratch, band_samples, uint32_t);
    sheet.lights = PYR_TAKE(&scratch, band_samples, uint8_t);
    sheet.map = PYR_TAKE(&scratch, (size_t)sheet.map_width * sheet.map_height, uint16_t);
    showing *shown = PYR_TAKE(&scratch, scene->solids.count + 1, showing);
    uint64_t *colours = PYR_TAKE(&scratch, scene->solids.count + 1, uint64_t);
    frame_scene(&sheet, scene);
    bool ok = ((!scratch.failed && project(&sheet, scene)) || pyr_no_memory(error)) &&
              pyr_image_create(image, width, height, error);
    for (size_t i = 0; ok && i <= scene->solids.count; i++)
        colours[i] = spread_colour(i ? scene->solids.items[i - 1].colour : PYR_PAPER);
    for (int band = 1; ok && band < height; band += BAND_PIXELS) {
        sheet.top = band * SAMPLES - 1;
        sheet.bottom = (band + BAND_PIXELS) * SAMPLES;
        fill_band(&sheet, scene);
        for (int y = band; y < band + BAND_PIXELS && y < height; y++)
            develop(&sheet, colours, y, image);
    }
    if (ok && scene->has_arrow)
        draw_arrow(&sheet, scene, image);
    if (ok) {
        find_spots(&sheet, shown);
        number_solids(scene, shown + 1, image);
    }
    PYR_LIST_FREE(&sheet.seen);
    pyr_scratch_release(&scratch);
    return ok;
}
