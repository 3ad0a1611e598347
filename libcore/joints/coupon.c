#include "libcore/joints/coupon.h"

#include "libcore/joints/label.h"
#include "libcore/joints/pocket.h"
#include "libcore/mesh/shapes.h"

#define HOLE_PITCH_MM 9.0
#define BAR_WIDTH_MM 17.0
#define HOLE_ROW_MM 12.5
#define LABEL_ROW_MM 4.8
#define LABEL_STROKE_MM 1.0
#define ROOF_MM 1.2
#define DOWEL_WIDTH_MM 4.0
#define PIN_LENGTH_MM 10.0
#define DOWEL_LENGTH_MM 22.0 /* leaves enough to pull on */
#define DOWELS 3             /* one may stick */
#define FACE_TAG 1

/* The holes open towards the bed, as most holes of real parts do. */
static bool make_bar(pyr_mesh *bar, pyr_pin pin, pyr_fit fit, pyr_error *error)
{
    const pyr_transform frame = pyr_transform_identity();
    const pyr_vec3 up = {0, 0, 1};
    pyr_mesh pockets = {0};
    pyr_box box = {.max = {PYR_COUPON_HOLES * HOLE_PITCH_MM + 2 * ROOF_MM, BAR_WIDTH_MM, 0}};
    bool ok = true;
    for (unsigned i = 0; ok && i < PYR_COUPON_HOLES; i++) {
        unsigned hundredths = (i + 1) * PYR_COUPON_STEP;
        double x = box.max.x - ROOF_MM - (i + 0.5) * HOLE_PITCH_MM;
        fit.clearance = hundredths / 100.0;
        pyr_hole hole = pyr_hole_for(pin, fit, up);
        box.max.z = pyr_max(box.max.z, hole.apex.z + ROOF_MM);
        ok = pyr_hole_draw(&hole, (pyr_vec2){x, HOLE_ROW_MM}, &pockets, error) &&
             pyr_label_draw(hundredths, LABEL_STROKE_MM, (pyr_vec2){x, LABEL_ROW_MM}, up, &pockets,
                            error);
    }
    ok = ok && pyr_mesh_add_box(bar, box, error);
    for (size_t t = 0; t < bar->triangles.count; t++)
        if (pyr_mesh_area_vector(bar, t).z < 0)
            bar->triangles.items[t].tag = FACE_TAG;
    ok = ok && pyr_pockets_sink(bar, FACE_TAG, &pockets, &frame, error);
    /* All of it is made: it stands for no model, and so adds nothing to the upright figures. */
    for (size_t t = 0; t < bar->triangles.count; t++)
        bar->triangles.items[t].tag = PYR_TAG_MADE;
    pyr_mesh_destroy(&pockets);
    return ok;
}

bool pyr_coupon_add(pyr_parts *parts, uint32_t source, const pyr_joint_options *options,
                    pyr_error *error)
{
    const pyr_part like = {.source = source, .name = "fit test", .base = {0, 0, -1}};
    pyr_pin pin = {PYR_DOWEL, DOWEL_WIDTH_MM, PIN_LENGTH_MM};
    if (options->fastener == PYR_FILAMENT)
        pin = (pyr_pin){PYR_FILAMENT, PYR_FILAMENT_MM, PIN_LENGTH_MM};
    pyr_mesh bar = {0};
    bool ok = make_bar(&bar, pin, options->fit, error) && pyr_parts_add(parts, &bar, &like, error);
    pyr_mesh_destroy(&bar);

    /* The dowels lie beside the bar. */
    const pyr_transform lying = {{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}},
                                 {0, -DOWEL_LENGTH_MM * 0.75, 0}};
    pin.length = DOWEL_LENGTH_MM;
    for (int i = 0; ok && pin.kind == PYR_DOWEL && i < DOWELS; i++)
        ok = pyr_dowel_add(parts, &like, pin, (pyr_vec2){(i + 1) * HOLE_PITCH_MM, pin.width / 2},
                           &lying, error);
    return ok;
}
