/* Slicers drop each object of a 3MF to the bed. So parts that lie there anyway are objects of
 * their own, and a stacked pile is one object, whose volumes a PrusaSlicer config entry names.
 * That entry also holds each object's brim, and switches its supports off. */
#include "formats/result/threemf.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <string.h>

#include "formats/result/files.h"
#include "formats/result/markup.h"

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define PACKAGE_SCHEMA "http://schemas.openxmlformats.org/package/2006/"
#define MODEL_ENTRY "3D/3dmodel.model"
#define THUMBNAIL_ENTRY "Metadata/thumbnail.png"
#define CHUNK_BYTES 65536
#define LINE_BYTES 128 /* no vertex or triangle takes more */
#define DECIMALS 5     /* finer than float32 is at 100 mm */
#define SPECK_DECIMALS 8
#define SPECK_MM 1.0

static const char content_types[] =
    XML_DECLARATION "<!-- " PYR_RESULT_MARK " -->\n"
                    "<Types xmlns=\"" PACKAGE_SCHEMA "content-types\">\n"
                    "<Default Extension=\"rels\" "
                    "ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\n"
                    "<Default Extension=\"model\" "
                    "ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>\n"
                    "<Default Extension=\"png\" ContentType=\"image/png\"/>\n"
                    "<Default Extension=\"config\" ContentType=\"application/xml\"/>\n"
                    "</Types>\n";

/* An entry's size must be known before it is written, or it takes zip64, which slicers refuse.
 * So each entry is spelled twice, a chunk at a time: once to count it and once into the zip. */
typedef struct {
    const pyr_plate *plate;
    const pyr_parts *parts;
    const pyr_bytes *thumbnail;
    struct archive *zip;
    pyr_text text;
    bool counting;
    size_t size;
} package;

static void flush(package *out)
{
    pyr_bytes *bytes = &out->text.bytes;
    out->size += bytes->count;
    if (!out->counting && archive_write_data(out->zip, bytes->items, bytes->count) < 0)
        out->text.failed = true;
    bytes->count = 0;
}

/* Mesh lines are most of the work, and printf is ten times slower than these. */
#define PUT_LITERAL(at, literal)                                                                   \
    ((char *)memcpy(at, literal, sizeof(literal)) + sizeof(literal) - 1)

static char *put_digits(char *at, uint64_t value, int min_length)
{
    int length = 1;
    for (uint64_t bound = 10; value >= bound || length < min_length; bound *= 10)
        length++;
    for (int i = length - 1; i >= 0; i--, value /= 10)
        at[i] = (char)('0' + value % 10);
    return at + length;
}

static char *put_decimal(char *at, double value, int decimals)
{
    static const double tens[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8};
    uint64_t units = (uint64_t)(fabs(value) * tens[decimals] + 0.5);
    if (units && value < 0)
        *at++ = '-';
    for (; decimals && units % 10 == 0; units /= 10)
        decimals--;
    at = put_digits(at, units, decimals + 1);
    if (!decimals)
        return at;
    for (int i = 0; i < decimals; i++)
        at[-i] = at[-i - 1];
    at[-decimals] = '.';
    return at + 1;
}

static void add_line(package *out, const char *line, const char *end)
{
    pyr_text_add(&out->text, line, (size_t)(end - line));
    if (out->text.bytes.count >= CHUNK_BYTES)
        flush(out);
}

static void spell_mesh(package *out, const pyr_mesh *meshes, size_t count)
{
    char line[LINE_BYTES];
    pyr_text_put(&out->text, "<mesh>\n<vertices>\n");
    for (const pyr_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        bool is_speck = pyr_box_longest(pyr_mesh_box(mesh, NULL)) < SPECK_MM;
        int decimals = is_speck ? SPECK_DECIMALS : DECIMALS;
        for (size_t v = 0; v < mesh->vertices.count; v++) {
            pyr_vec3 point = mesh->vertices.items[v];
            char *at = put_decimal(PUT_LITERAL(line, "<vertex x=\""), point.x, decimals);
            at = put_decimal(PUT_LITERAL(at, "\" y=\""), point.y, decimals);
            at = put_decimal(PUT_LITERAL(at, "\" z=\""), point.z, decimals);
            add_line(out, line, PUT_LITERAL(at, "\"/>\n"));
        }
    }
    pyr_text_put(&out->text, "</vertices>\n<triangles>\n");
    size_t first = 0;
    for (const pyr_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        for (size_t t = 0; t < mesh->triangles.count; t++) {
            const uint32_t *v = mesh->triangles.items[t].v;
            char *at = put_digits(PUT_LITERAL(line, "<triangle v1=\""), first + v[0], 1);
            at = put_digits(PUT_LITERAL(at, "\" v2=\""), first + v[1], 1);
            at = put_digits(PUT_LITERAL(at, "\" v3=\""), first + v[2], 1);
            add_line(out, line, PUT_LITERAL(at, "\"/>\n"));
        }
        first += mesh->vertices.count;
    }
    pyr_text_put(&out->text, "</triangles>\n</mesh>\n");
}

static void spell_part_name(package *out, size_t member)
{
    uint32_t index = out->plate->parts.items[member];
    const char *name = out->parts->items[index].name;
    pyr_text_printf(&out->text, PYR_PART_STEM "%s", (size_t)index + 1, *name ? " " : "");
    pyr_markup_text(&out->text, name);
}

static void spell_object_name(package *out, size_t object)
{
    if (pyr_plate_is_one_object(out->plate))
        pyr_text_put(&out->text, "pile");
    else
        spell_part_name(out, object);
}

static void spell_model(package *out)
{
    const pyr_meshes *meshes = &out->plate->meshes;
    size_t objects = pyr_plate_is_one_object(out->plate) ? 1 : meshes->count;
    pyr_text_put(&out->text, XML_DECLARATION
                 "<model unit=\"millimeter\" xml:lang=\"en-US\" "
                 "xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\">\n"
                 "<metadata name=\"Application\">pyrpack</metadata>\n<resources>\n");
    for (size_t i = 0; i < objects; i++) {
        pyr_text_printf(&out->text, "<object id=\"%zu\" type=\"model\" name=\"", i + 1);
        spell_object_name(out, i);
        pyr_text_put(&out->text, "\">\n");
        spell_mesh(out, &meshes->items[i], pyr_plate_is_one_object(out->plate) ? meshes->count : 1);
        pyr_text_put(&out->text, "</object>\n");
    }
    pyr_text_put(&out->text, "</resources>\n<build>\n");
    for (size_t i = 0; i < objects; i++)
        pyr_text_printf(&out->text, "<item objectid=\"%zu\"/>\n", i + 1);
    pyr_text_put(&out->text, "</build>\n</model>\n");
}

static void spell_setting(package *out, const char *key, const char *value)
{
    pyr_text_printf(&out->text, "<metadata type=\"object\" key=\"%s\" value=\"%s\"/>\n", key,
                    value);
}

/* The settings and volumes of the object that consists of `count` parts from `first` on. */
static void spell_object_config(package *out, size_t first, size_t count)
{
    const pyr_plate *plate = out->plate;
    pyr_text_printf(&out->text,
                    "<object id=\"%zu\" instances_count=\"1\">\n"
                    "<metadata type=\"object\" key=\"name\" value=\"",
                    first + 1);
    spell_object_name(out, first);
    pyr_text_put(&out->text, "\"/>\n");
    double brim = 0;
    for (size_t i = first; i < first + count; i++)
        brim = pyr_max(brim, plate->slicing[i].brim);
    if (brim > 0) {
        char width[LINE_BYTES];
        *put_decimal(width, brim, DECIMALS) = '\0';
        spell_setting(out, "brim_type", "outer_and_inner");
        spell_setting(out, "brim_width", width);
    }
    if (plate->slicing[first].supports_off)
        spell_setting(out, "support_material", "0");
    for (size_t i = first, triangle = 0; i < first + count; i++) {
        size_t next = triangle + plate->meshes.items[i].triangles.count;
        pyr_text_printf(&out->text,
                        "<volume firstid=\"%zu\" lastid=\"%zu\">\n"
                        "<metadata type=\"volume\" key=\"name\" value=\"",
                        triangle, next - 1);
        spell_part_name(out, i);
        pyr_text_put(&out->text, "\"/>\n<metadata type=\"volume\" key=\"volume_type\" "
                                 "value=\"ModelPart\"/>\n</volume>\n");
        triangle = next;
    }
    pyr_text_put(&out->text, "</object>\n");
}

static void spell_config(package *out)
{
    size_t count = out->plate->meshes.count, each = pyr_plate_is_one_object(out->plate) ? count : 1;
    pyr_text_put(&out->text, XML_DECLARATION "<config>\n");
    for (size_t first = 0; first < count; first += each)
        spell_object_config(out, first, each);
    pyr_text_put(&out->text, "</config>\n");
}

static bool needs_config(const pyr_plate *plate)
{
    bool needed = pyr_plate_is_one_object(plate);
    for (size_t i = 0; i < plate->meshes.count; i++)
        needed |= plate->slicing[i].brim > 0 || plate->slicing[i].supports_off;
    return needed;
}

static void spell_content_types(package *out)
{
    pyr_text_put(&out->text, content_types);
}

static void spell_relationships(package *out)
{
    pyr_text_put(&out->text, XML_DECLARATION
                 "<Relationships xmlns=\"" PACKAGE_SCHEMA "relationships\">\n"
                 "<Relationship Id=\"model\" Target=\"/" MODEL_ENTRY "\" "
                 "Type=\"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel\"/>\n");
    if (out->thumbnail)
        pyr_text_put(&out->text, "<Relationship Id=\"thumbnail\" Target=\"/" THUMBNAIL_ENTRY "\" "
                                 "Type=\"" PACKAGE_SCHEMA "relationships/metadata/thumbnail\"/>\n");
    pyr_text_put(&out->text, "</Relationships>\n");
}

static void spell_thumbnail(package *out)
{
    pyr_text_add(&out->text, out->thumbnail->items, out->thumbnail->count);
}

static bool add_entry(package *out, const char *name, void (*spell)(package *), bool deflated)
{
    out->counting = true;
    out->size = 0;
    spell(out);
    flush(out);

    struct archive_entry *entry = archive_entry_new();
    if (!entry)
        return false;
    archive_entry_set_pathname(entry, name);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_size(entry, (la_int64_t)out->size);
    bool ok = (deflated ? archive_write_zip_set_compression_deflate(out->zip)
                        : archive_write_zip_set_compression_store(out->zip)) == ARCHIVE_OK &&
              archive_write_header(out->zip, entry) == ARCHIVE_OK;
    archive_entry_free(entry);
    if (!ok)
        return false;
    out->counting = false;
    spell(out);
    flush(out);
    return !out->text.failed && archive_write_finish_entry(out->zip) == ARCHIVE_OK;
}

static la_ssize_t take_bytes(struct archive *zip, void *bytes, const void *data, size_t size)
{
    if (pyr_bytes_append(bytes, data, size))
        return (la_ssize_t)size;
    archive_set_error(zip, ENOMEM, "out of memory");
    return -1;
}

bool pyr_3mf_write(const pyr_plate *plate, const pyr_parts *parts, const pyr_bytes *thumbnail,
                   pyr_bytes *out, pyr_error *error)
{
    package file = {plate, parts, thumbnail, .zip = archive_write_new()};
    if (!file.zip)
        return pyr_no_memory(error);
    /* PrusaSlicer may refuse a zip that is padded to a whole block. The first entry is stored as
     * it is, which leaves the mark readable at the head of the file. */
    bool ok = archive_write_set_format_zip(file.zip) == ARCHIVE_OK &&
              archive_write_set_options(file.zip, "zip:compression-level=1") == ARCHIVE_OK &&
              archive_write_set_bytes_in_last_block(file.zip, 1) == ARCHIVE_OK &&
              archive_write_open(file.zip, out, NULL, take_bytes, NULL) == ARCHIVE_OK &&
              add_entry(&file, "[Content_Types].xml", spell_content_types, false) &&
              add_entry(&file, "_rels/.rels", spell_relationships, true) &&
              add_entry(&file, MODEL_ENTRY, spell_model, true) &&
              (!needs_config(plate) ||
               add_entry(&file, "Metadata/Slic3r_PE_model.config", spell_config, true)) &&
              (!thumbnail || add_entry(&file, THUMBNAIL_ENTRY, spell_thumbnail, false)) &&
              archive_write_close(file.zip) == ARCHIVE_OK;
    if (!ok) {
        const char *cause = archive_error_string(file.zip);
        pyr_error_set(error, "cannot make a 3MF file: %s", cause ? cause : "out of memory");
    }
    archive_write_free(file.zip);
    PYR_LIST_FREE(&file.text.bytes);
    return ok;
}
