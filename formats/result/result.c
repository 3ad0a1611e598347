#include "formats/result/result.h"

#include "formats/result/guide.h"
#include "formats/result/png.h"
#include "formats/result/stl.h"
#include "formats/result/threemf.h"
#include "formats/result/viewer.h"
#include "formats/stream/joints.h"
#include "formats/stream/parts.h"
#include "formats/stream/pile.h"
#include "libcore/export/pictures.h"
#include "libcore/joints/assembly.h"
#include "libcore/joints/fasten.h"
#include "libcore/print/pile_check.h"

/* Of parts, and of steps: a guide with more pictures than this would be too heavy to open. */
#define MAX_PICTURES 250

#define NAMELESS_REPORT "art/report"

typedef struct export_context export_context;

/* A piece of work that can run beside others. It leaves the files it makes in `made`. */
typedef struct task {
    bool (*run)(export_context *shop, struct task *self);
    size_t index, number;
    pyr_files made;
    bool ok;
    pyr_error error;
} task;

struct export_context {
    pyr_outcome outcome;
    pyr_result_form form;
    pyr_preview_meshes previews;
    pyr_image preview;
    PYR_LIST(task) tasks;
    bool out_of_memory;
};

static void plan(export_context *shop, bool (*run)(export_context *, task *), size_t index,
                 size_t number)
{
    shop->out_of_memory |= !PYR_PUSH(&shop->tasks, (task){.run = run, index, number});
}

static void run_task(void *context, size_t index, int worker)
{
    (void)worker;
    export_context *shop = context;
    task *self = &shop->tasks.items[index];
    self->ok = self->run(shop, self);
}

/* Runs the planned tasks, and collects their files in the order of planning. */
static bool run_tasks(export_context *shop, const pyr_runtime *runtime, pyr_files *files,
                      pyr_error *error)
{
    bool ok = !shop->out_of_memory || pyr_no_memory(error);
    pyr_parallel_for(runtime, ok ? shop->tasks.count : 0, run_task, shop);
    for (size_t i = 0; i < shop->tasks.count; i++) {
        task *done = &shop->tasks.items[i];
        ok = ok && (done->ok || pyr_fail(error, "%s", done->error.message));
        for (size_t k = 0; ok && k < done->made.count; k++)
            ok = pyr_files_add(files, &done->made.items[k].bytes, error, "%s",
                               done->made.items[k].name);
        pyr_files_destroy(&done->made);
    }
    shop->tasks.count = 0;
    return ok;
}

/* Adds an empty file for the task to fill, or yields NULL. */
#define NEW_FILE(self, ...)                                                                        \
    (pyr_files_add(&(self)->made, &(pyr_bytes){0}, &(self)->error, __VA_ARGS__)                    \
         ? &(self)->made.items[(self)->made.count - 1].bytes                                       \
         : NULL)

static bool lay_plate(export_context *shop, task *self)
{
    pyr_outcome *outcome = &shop->outcome;
    return pyr_plate_lay(&outcome->plates[self->index], &outcome->parts, &outcome->pile,
                         self->index, &self->error);
}

static bool make_sketches(export_context *shop, task *self)
{
    return pyr_preview_meshes_make(&shop->previews, &shop->outcome.parts, &self->error);
}

static bool estimate_upright(export_context *shop, task *self)
{
    pyr_outcome *outcome = &shop->outcome;
    return pyr_upright_estimate(&outcome->parts, &outcome->stream->settings, &outcome->upright,
                                &self->error);
}

static bool estimate_plate(export_context *shop, task *self)
{
    pyr_outcome *outcome = &shop->outcome;
    return pyr_plate_estimate(&outcome->plates[self->index], &outcome->stream->settings,
                              &outcome->estimates[self->index], &self->error);
}

static bool make_3mf(export_context *shop, task *self)
{
    const pyr_outcome *outcome = &shop->outcome;
    pyr_image picture = {0};
    pyr_bytes *file = shop->form == PYR_AS_FOLDER ? NEW_FILE(self, PYR_PLATE_FILE, self->number)
                                                  : NEW_FILE(self, PYR_SINGLE_FILE);
    pyr_bytes thumbnail = {0};
    bool ok = file &&
              pyr_picture_plate(&shop->previews, &outcome->pile, self->index,
                                &outcome->stream->settings, &picture, &self->error) &&
              pyr_png_write(&picture, &thumbnail, &self->error) &&
              pyr_3mf_write(&outcome->plates[self->index], &outcome->parts, &thumbnail, file,
                            &self->error) &&
              pyr_files_add(&self->made, &thumbnail, &self->error, PYR_ART_PLATE, self->number);
    if (ok && shop->form == PYR_AS_FOLDER)
        pyr_preview_paste_plate(&shop->preview, outcome->plate_count, self->index, &picture);
    PYR_LIST_FREE(&thumbnail);
    pyr_image_destroy(&picture);
    return ok;
}

static bool make_single_stl(export_context *shop, task *self)
{
    const pyr_meshes *meshes = &shop->outcome.plates[self->index].meshes;
    pyr_bytes *file = NEW_FILE(self, PYR_SINGLE_FILE);
    return file && pyr_stl_write(meshes->items, meshes->count, file, &self->error);
}

static bool make_part_stls(export_context *shop, task *self)
{
    const pyr_plate *plate = &shop->outcome.plates[self->index];
    for (size_t i = 0; i < plate->parts.count; i++) {
        pyr_bytes *file = NEW_FILE(self, PYR_PART_FILE, (size_t)plate->parts.items[i] + 1);
        if (!file || !pyr_stl_write(&plate->meshes.items[i], 1, file, &self->error))
            return false;
    }
    return true;
}

static bool keep_picture(task *self, bool drawn, pyr_image *picture, pyr_bytes *file)
{
    bool ok = drawn && file && pyr_png_write(picture, file, &self->error);
    pyr_image_destroy(picture);
    return ok;
}

static bool draw_model(export_context *shop, task *self)
{
    pyr_image picture = {0};
    pyr_bytes *viewer = NEW_FILE(self, PYR_ART_VIEWER);
    bool ok = viewer && pyr_viewer_write(&shop->previews, viewer, &self->error) &&
              pyr_picture_model(&shop->previews, &picture, &self->error);
    if (ok)
        pyr_preview_paste_model(&shop->preview, &picture);
    return keep_picture(self, ok, &picture, NEW_FILE(self, PYR_ART_MODEL));
}

static bool draw_part(export_context *shop, task *self)
{
    pyr_image picture = {0};
    bool ok = pyr_picture_part(&shop->previews, &shop->outcome.pile.items[self->index], &picture,
                               &self->error);
    return keep_picture(self, ok, &picture, NEW_FILE(self, PYR_ART_PART, self->number));
}

static bool draw_step(export_context *shop, task *self)
{
    pyr_image picture = {0};
    bool ok = pyr_picture_step(&shop->previews, &shop->outcome.joints, self->index, &picture,
                               &self->error);
    return keep_picture(self, ok, &picture, NEW_FILE(self, PYR_ART_STEP, self->number));
}

static void plan_groundwork(export_context *shop)
{
    for (size_t i = 0; i < shop->outcome.plate_count; i++)
        plan(shop, lay_plate, i, i + 1);
    if (shop->form != PYR_AS_STL)
        plan(shop, make_sketches, 0, 0);
}

/* The longest tasks come first. */
static void plan_files(export_context *shop)
{
    const pyr_outcome *outcome = &shop->outcome;
    for (size_t i = 0; i < outcome->plate_count; i++)
        plan(shop, shop->form == PYR_AS_STL ? make_single_stl : make_3mf, i, i + 1);
    plan(shop, estimate_upright, 0, 0);
    for (size_t i = 0; i < outcome->plate_count; i++)
        plan(shop, estimate_plate, i, i + 1);
    if (shop->form != PYR_AS_FOLDER)
        return;
    plan(shop, draw_model, 0, 0);
    for (size_t i = 0; i < outcome->plate_count; i++)
        plan(shop, make_part_stls, i, i + 1);
    for (size_t j = 0, step = 1; j < outcome->joints.count && step <= MAX_PICTURES; step++) {
        plan(shop, draw_step, j, step);
        j = pyr_step_end(&outcome->joints, j);
    }
    for (size_t i = 0; i < outcome->pile.count; i++) {
        size_t part = outcome->pile.items[i].part;
        if (part < MAX_PICTURES && outcome->parts.items[part].role == PYR_ROLE_PART)
            plan(shop, draw_part, i, part + 1);
    }
}

static bool read_outcome(pyr_outcome *outcome, pyr_result_form form, const pyr_runtime *runtime,
                         pyr_error *error)
{
    const pyr_stream *stream = outcome->stream;
    if (!pyr_stream_get_solids(stream, &outcome->parts, error) ||
        !pyr_stream_get_pile(stream, &outcome->pile, error) ||
        !pyr_stream_get_joints(stream, outcome->parts.count, &outcome->joints, error))
        return false;
    if (!pyr_pile_check(&outcome->parts, &outcome->pile, &stream->settings, runtime, error))
        return pyr_fail_in(error, "the pile cannot be printed");
    size_t plates = pyr_pile_plates(&outcome->pile);
    if (form != PYR_AS_FOLDER && plates > 1)
        return pyr_fail(error,
                        "the pile takes %zu plates and one file holds only one: name a folder, or "
                        "pack with --plates 1",
                        plates);
    outcome->plates = PYR_ALLOC(plates, pyr_plate);
    outcome->estimates = PYR_ALLOC(plates, pyr_estimate);
    if (!outcome->plates || !outcome->estimates)
        return pyr_no_memory(error);
    outcome->plate_count = plates;
    return outcome->joints.count || pyr_joints_plan(&outcome->parts, &outcome->joints, error);
}

static void close_workshop(export_context *shop)
{
    pyr_outcome *outcome = &shop->outcome;
    for (size_t i = 0; i < outcome->plate_count; i++)
        pyr_plate_destroy(&outcome->plates[i]);
    free(outcome->plates);
    free(outcome->estimates);
    pyr_parts_destroy(&outcome->parts);
    PYR_LIST_FREE(&outcome->pile);
    PYR_LIST_FREE(&outcome->joints);
    pyr_preview_meshes_destroy(&shop->previews);
    pyr_image_destroy(&shop->preview);
    PYR_LIST_FREE(&shop->tasks);
}

bool pyr_result_make(const pyr_stream *stream, pyr_result_form form, const pyr_runtime *runtime,
                     pyr_files *files, pyr_error *error)
{
    export_context shop = {.outcome.stream = stream, .form = form};
    pyr_bytes bytes = {0};
    bool ok = read_outcome(&shop.outcome, form, runtime, error) &&
              pyr_preview_create(&shop.preview, shop.outcome.plate_count, error);
    plan_groundwork(&shop);
    ok = ok && run_tasks(&shop, runtime, files, error);
    plan_files(&shop);
    ok = ok && run_tasks(&shop, runtime, files, error);
    if (ok && form == PYR_AS_FOLDER)
        ok = pyr_png_write(&shop.preview, &bytes, error) &&
             pyr_files_add(files, &bytes, error, PYR_PREVIEW_FILE);
    json_t *report = ok ? pyr_report_create(&shop.outcome) : NULL;
    ok = ok && pyr_report_write(report, &bytes, error) &&
         pyr_files_add(files, &bytes, error, NAMELESS_REPORT);
    json_decref(report);
    PYR_LIST_FREE(&bytes);
    close_workshop(&shop);
    return ok;
}

bool pyr_result_finish(const pyr_stream *stream, pyr_result_form form, pyr_files *files,
                       json_t **report, pyr_error *error)
{
    const pyr_bytes *text = pyr_files_find(files, NAMELESS_REPORT);
    pyr_bytes bytes = {0};
    *report = text ? json_loadb((const char *)text->items, text->count, 0, NULL) : NULL;
    bool ok = (*report || pyr_no_memory(error)) && pyr_report_add_names(*report, stream, error);
    if (ok && form == PYR_AS_FOLDER)
        ok = pyr_report_write(*report, &bytes, error) &&
             pyr_files_add(files, &bytes, error, PYR_REPORT_FILE) &&
             pyr_guide_write(*report, files, &bytes, error) &&
             pyr_files_add(files, &bytes, error, PYR_GUIDE_FILE);
    PYR_LIST_FREE(&bytes);
    return ok;
}
