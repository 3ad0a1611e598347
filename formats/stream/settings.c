#include "formats/stream/settings.h"

#include <stdio.h>
#include <string.h>

#define MAX_NUMBERS (4 * PYR_MAX_KEEP_OUTS)
#define MAX_LENGTH_MM 100000

/* Every value is handled as a list of numbers: a word counts as its place among the choices. */
typedef struct {
    size_t count;
    double numbers[MAX_NUMBERS];
} value;

typedef struct {
    pyr_setting_info info;
    double min, max;
    size_t group; /* numbers that go together, with `separator` between them */
    char separator;
    bool integer;
    const char *choices[2];
} row;

static const row rows[PYR_SETTING_COUNT] = {
    [PYR_SET_BED] = {{"bed", "XxYxZ",
                      "the build volume in mm: build plate and height (250x210x210)"},
                     0.01,
                     MAX_LENGTH_MM,
                     3,
                     'x',
                     false,
                     {0}},
    [PYR_SET_BED_SHAPE] = {{"bed-shape", "rectangle|round", "the bed's outline (rectangle)"},
                           0,
                           1,
                           1,
                           0,
                           true,
                           {"rectangle", "round"}},
    [PYR_SET_KEEP_OUT] = {{"keep-out", "X0,Y0,X1,Y1", "an area of the bed to leave free; repeats"},
                          -MAX_LENGTH_MM,
                          MAX_LENGTH_MM,
                          4,
                          ',',
                          false,
                          {0}},
    [PYR_SET_PLATES] = {{"plates", "N", "the most build plates to use (as many as it takes)"},
                        1,
                        10000,
                        1,
                        0,
                        true,
                        {0}},
    [PYR_SET_GAP] =
        {{"gap", "MM", "the minimum distance between parts (2)"}, 0, 1000, 1, 0, false, {0}},
    [PYR_SET_PROCESS] = {{"process", "fdm|powder", "filament, or powder as in SLS and MJF (fdm)"},
                         0,
                         1,
                         1,
                         0,
                         true,
                         {"fdm", "powder"}},
    [PYR_SET_OVERHANG] = {{"overhang", "DEGREES",
                           "the lean from vertical that needs no support (45)"},
                          0,
                          90,
                          1,
                          0,
                          false,
                          {0}},
    [PYR_SET_INFILL] =
        {{"infill", "PERCENT", "the slicer's infill (15)"}, 0, 100, 1, 0, false, {0}},
    [PYR_SET_WALLS] = {{"walls", "N", "the slicer's perimeters (2)"}, 1, 100, 1, 0, true, {0}},
    [PYR_SET_LAYER] =
        {{"layer", "MM", "the slicer's layer height (0.2)"}, 0.01, 5, 1, 0, false, {0}},
    [PYR_SET_DENSITY] =
        {{"density", "G/CM3", "the material's density (1.04, ABS)"}, 0.1, 25, 1, 0, false, {0}},
};

static value get(const pyr_settings *s, pyr_setting setting)
{
    value got = {1, {0}};
    const double single[PYR_SETTING_COUNT] = {[PYR_SET_BED_SHAPE] = s->bed_shape,
                                              [PYR_SET_PLATES] = s->plates,
                                              [PYR_SET_GAP] = s->gap,
                                              [PYR_SET_PROCESS] = s->process,
                                              [PYR_SET_OVERHANG] = s->overhang,
                                              [PYR_SET_INFILL] = s->infill,
                                              [PYR_SET_WALLS] = s->walls,
                                              [PYR_SET_LAYER] = s->layer,
                                              [PYR_SET_DENSITY] = s->density};
    got.numbers[0] = single[setting];
    if (setting == PYR_SET_BED)
        got = (value){3, {s->bed.x, s->bed.y, s->bed.z}};
    if (setting == PYR_SET_KEEP_OUT) {
        got.count = 4 * s->keep_out_count;
        memcpy(got.numbers, s->keep_outs, sizeof s->keep_outs);
    }
    return got;
}

static void set(pyr_settings *s, pyr_setting setting, const value *to)
{
    const double *n = to->numbers;
    double *const fractions[PYR_SETTING_COUNT] = {[PYR_SET_GAP] = &s->gap,
                                                  [PYR_SET_OVERHANG] = &s->overhang,
                                                  [PYR_SET_INFILL] = &s->infill,
                                                  [PYR_SET_LAYER] = &s->layer,
                                                  [PYR_SET_DENSITY] = &s->density};
    s->given |= PYR_SETTING_BIT(setting);
    switch (setting) {
    case PYR_SET_BED:
        s->bed = (pyr_vec3){n[0], n[1], n[2]};
        break;
    case PYR_SET_BED_SHAPE:
        s->bed_shape = (pyr_bed_shape)n[0];
        break;
    case PYR_SET_KEEP_OUT:
        for (s->keep_out_count = 0; n < to->numbers + to->count; n += 4)
            s->keep_outs[s->keep_out_count++] =
                (pyr_rect){{pyr_min(n[0], n[2]), pyr_min(n[1], n[3])},
                           {pyr_max(n[0], n[2]), pyr_max(n[1], n[3])}};
        break;
    case PYR_SET_PLATES:
        s->plates = (int)n[0];
        break;
    case PYR_SET_PROCESS:
        s->process = (pyr_process)n[0];
        break;
    case PYR_SET_WALLS:
        s->walls = (int)n[0];
        break;
    default:
        *fractions[setting] = n[0];
    }
}

/* `read` is whether the value could be read at all. */
static bool set_checked(pyr_settings *settings, pyr_setting setting, const value *to, bool read,
                        pyr_error *error)
{
    const row *r = &rows[setting];
    for (size_t i = 0; read && i < to->count; i++) {
        double number = to->numbers[i];
        read = number >= r->min && number <= r->max && (!r->integer || number == floor(number));
    }
    if (read) {
        set(settings, setting, to);
        return true;
    }
    if (r->choices[0])
        return pyr_fail(error, "must be %s or %s", r->choices[0], r->choices[1]);
    if (r->group > 1)
        return pyr_fail(error, "must be %s, each from %g to %g mm", r->info.value, r->min, r->max);
    return pyr_fail(error, "must be a %snumber from %g to %g", r->integer ? "whole " : "", r->min,
                    r->max);
}

pyr_setting_info pyr_setting_describe(pyr_setting setting)
{
    return rows[setting].info;
}

bool pyr_setting_parse(pyr_settings *settings, pyr_setting setting, const char *text,
                       pyr_error *error)
{
    const row *r = &rows[setting];
    value to = setting == PYR_SET_KEEP_OUT ? get(settings, setting) : (value){0};
    if (to.count == MAX_NUMBERS)
        return pyr_fail(error, "may be given at most %d times", PYR_MAX_KEEP_OUTS);
    bool read;
    if (r->choices[0]) {
        to.numbers[0] = strcmp(text, r->choices[0]) != 0;
        read = !strcmp(text, r->choices[(int)to.numbers[0]]);
    } else {
        read = pyr_parse_numbers(text, r->separator, to.numbers + to.count, r->group);
    }
    to.count += r->group;
    return set_checked(settings, setting, &to, read, error);
}

void pyr_setting_format(const pyr_settings *settings, pyr_setting setting,
                        char text[PYR_SETTING_TEXT_SIZE])
{
    const row *r = &rows[setting];
    value got = get(settings, setting);
    snprintf(text, PYR_SETTING_TEXT_SIZE, "%s",
             r->choices[0] ? r->choices[(int)got.numbers[0]] : "none");
    if (r->choices[0] || (setting == PYR_SET_PLATES && !settings->plates))
        return;
    for (size_t i = 0, used = 0; i < got.count; i++) {
        if (i)
            text[used++] = (char)(i % r->group ? r->separator : ' ');
        used += snprintf(text + used, PYR_SETTING_TEXT_SIZE - used, "%.15g", got.numbers[i] + 0.0);
    }
}

void pyr_settings_merge(pyr_settings *settings, const pyr_settings *from)
{
    for (int s = 0; s < PYR_SETTING_COUNT; s++)
        if (pyr_settings_has(from, s)) {
            value got = get(from, s);
            set(settings, s, &got);
        }
}

static bool read_value(pyr_setting setting, const msgpack_object *object, value *to)
{
    const row *r = &rows[setting];
    to->count = r->group;
    if (r->choices[0]) {
        to->numbers[0] = !pyr_wire_is_text(object, r->choices[0]);
        return pyr_wire_is_text(object, r->choices[(int)to->numbers[0]]);
    }
    if (r->group == 1)
        return pyr_wire_number(object, to->numbers);
    if (setting != PYR_SET_KEEP_OUT)
        return pyr_wire_numbers(object, to->numbers, r->group);
    size_t count;
    const msgpack_object *areas = pyr_wire_items(object, &count);
    bool ok = object->type == MSGPACK_OBJECT_ARRAY && count <= PYR_MAX_KEEP_OUTS;
    for (size_t i = 0; ok && i < count; i++)
        ok = pyr_wire_numbers(&areas[i], to->numbers + 4 * i, 4);
    to->count = 4 * count;
    return ok;
}

bool pyr_settings_read(pyr_settings *settings, const msgpack_object *map, pyr_error *error)
{
    for (int s = 0; s < PYR_SETTING_COUNT; s++) {
        const msgpack_object *object = pyr_wire_find(map, rows[s].info.name);
        value to = {0};
        if (object && !set_checked(settings, s, &to, read_value(s, object, &to), error))
            return pyr_fail_in(error, "the header's setting \"%s\"", rows[s].info.name);
    }
    return true;
}

static void write_value(pyr_setting setting, const value *got, pyr_writer *writer)
{
    const row *r = &rows[setting];
    if (r->choices[0]) {
        pyr_put_text(writer, r->info.name, r->choices[(int)got->numbers[0]]);
    } else if (setting == PYR_SET_KEEP_OUT) {
        pyr_put_array(writer, r->info.name);
        for (size_t i = 0; i < got->count; i += 4)
            pyr_put_numbers(writer, NULL, got->numbers + i, 4);
        pyr_put_end(writer);
    } else if (r->group > 1) {
        pyr_put_numbers(writer, r->info.name, got->numbers, r->group);
    } else if (r->integer) {
        pyr_put_int(writer, r->info.name, (int64_t)got->numbers[0]);
    } else {
        pyr_put_number(writer, r->info.name, got->numbers[0]);
    }
}

void pyr_settings_write(const pyr_settings *settings, const msgpack_object *old, pyr_writer *writer)
{
    const char *known[PYR_SETTING_COUNT + 1] = {0};
    for (int s = 0; s < PYR_SETTING_COUNT; s++) {
        value got = get(settings, s);
        known[s] = rows[s].info.name;
        if (pyr_settings_has(settings, s))
            write_value(s, &got, writer);
    }
    pyr_put_others(writer, old, known);
}
