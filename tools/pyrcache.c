/* pyrcache: shows, trims and clears the cache. */
#include <stdio.h>
#include <string.h>

#include "formats/cache/cache.h"
#include "formats/stream/settings.h"
#include "tools/common/filter.h"
#include "tools/options/programs.h"

#define MEGABYTE 1e6

static int stage_length(const pyr_cache_entry *entry)
{
    return (int)strcspn(entry->name, "-");
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const pyr_cache_entry *)a)->name, ((const pyr_cache_entry *)b)->name);
}

static void print_entries(const pyr_cache_entries *entries)
{
    for (size_t i = 0; i < entries->count; i++) {
        const pyr_cache_entry *entry = &entries->items[i];
        char when[32] = "";
        struct tm local;
        if (localtime_r(&entry->used.tv_sec, &local))
            strftime(when, sizeof when, "%Y-%m-%d %H:%M:%S", &local);
        printf("%s %10llu %s\n", when, (unsigned long long)entry->size, entry->name);
    }
}

static void print_totals(const char *folder, pyr_cache_entries *entries)
{
    if (entries->count)
        qsort(entries->items, entries->count, sizeof *entries->items, compare_names);
    printf("%s\n", folder);
    double total = 0;
    for (size_t first = 0, end = 0; first < entries->count; first = end) {
        const pyr_cache_entry *entry = &entries->items[first];
        double size = 0;
        while (end < entries->count &&
               !strncmp(entry->name, entries->items[end].name, stage_length(entry) + 1))
            size += (double)entries->items[end++].size / MEGABYTE;
        printf("%-12.*s %6zu %10.1f MB\n", stage_length(entry), entry->name, end - first, size);
        total += size;
    }
    printf("%-12s %6zu %10.1f MB of at most %g\n", "all entries", entries->count, total,
           (double)pyr_cache_limit() / MEGABYTE);
}

static void warn_of_unused(tool *self)
{
    const char *reason = "pyrcache runs no job";
    for (pyr_setting setting = 0; setting < PYR_SETTING_COUNT; setting++)
        if (self->spelt_out & PYR_SETTING_BIT(setting))
            tool_say(self, "--%s has no effect: %s", pyr_setting_describe(setting).name, reason);
    tool_warn_unused(self, NULL, "printer", reason);
    tool_warn_unused(self, NULL, "profile", reason);
    tool_warn_unused(self, NULL, "no-cache", reason);
    if (tool_has(self, "clear"))
        tool_warn_unused(self, NULL, "trim", "--clear removes all entries");
}

static bool run(tool *self, const void *context, pyr_error *error)
{
    (void)context;
    warn_of_unused(self);
    char *folder = pyr_cache_folder();
    if (!folder)
        return pyr_fail(error, "there is no cache: set PYRPACK_CACHE_DIR or HOME");
    bool trims = tool_has(self, "clear") || tool_has(self, "trim");
    double left = tool_has(self, "clear") ? 0 : tool_number(self, "trim", 0) * MEGABYTE;
    pyr_cache_entries entries = {0};
    bool ok = true;
    if (trims)
        ok = pyr_cache_trim(folder, (uint64_t)left, error);
    ok = ok && pyr_cache_list(folder, &entries, error);
    if (!ok)
        pyr_error_prefix(error, "%s", folder);
    if (ok && tool_has(self, "list"))
        print_entries(&entries);
    else if (ok && !tool_has(self, "quiet"))
        print_totals(folder, &entries);
    PYR_LIST_FREE(&entries);
    free(folder);
    return ok;
}

int main(int argc, char **argv)
{
    return tool_main(&tool_pyrcache, argc, argv, run, NULL);
}
