#include "libcore/pack/scorers.h"

#include <string.h>

static double support_of_move(const void *state, const pyrpack_move *move)
{
    (void)state;
    return move->air;
}

static double support_of_pile(const void *state, const pyrpack_pile *pile)
{
    (void)state;
    return pile->air;
}

static double support_of_part(const void *state, const pyrpack_part *part)
{
    const double grams_per_mm3_of_air = 1.5e-4; /* as sparse as supports are printed */
    (void)state;
    return part->air * grams_per_mm3_of_air;
}

static double filament_of_move(const void *state, const pyrpack_move *move)
{
    (void)state;
    return move->grams;
}

static double filament_of_pile(const void *state, const pyrpack_pile *pile)
{
    (void)state;
    return pile->grams;
}

static double filament_of_part(const void *state, const pyrpack_part *part)
{
    (void)state;
    return part->grams;
}

static double time_of_move(const void *state, const pyrpack_move *move)
{
    (void)state;
    return move->minutes;
}

static double time_of_pile(const void *state, const pyrpack_pile *pile)
{
    (void)state;
    return pile->minutes;
}

static double time_of_part(const void *state, const pyrpack_part *part)
{
    const double grams_per_minute = 0.15;
    (void)state;
    return part->minutes * grams_per_minute;
}

/* Most moves leave the pile's height as it is, so a move is rated by how low it lays the part's
 * mass and its top. Counting the air under it too makes piles higher. */
static double height_of_move(const void *state, const pyrpack_move *move)
{
    (void)state;
    return move->z + 0.75 * move->centre_height + 0.5 * move->size[2];
}

static double height_of_pile(const void *state, const pyrpack_pile *pile)
{
    (void)state;
    return pile->total_height;
}

static double height_of_part(const void *state, const pyrpack_part *part)
{
    const double grams_per_mm = 0.1;
    (void)state;
    return part->height * grams_per_mm;
}

bool pyr_scorer_named(const char *name, pyr_scorer *scorer)
{
    static const struct {
        const char *name;
        double (*move)(const void *, const pyrpack_move *);
        double (*pile)(const void *, const pyrpack_pile *);
        double (*part)(const void *, const pyrpack_part *);
    } built_in[] = {
        {"support", support_of_move, support_of_pile, support_of_part},
        {"filament", filament_of_move, filament_of_pile, filament_of_part},
        {"time", time_of_move, time_of_pile, time_of_part},
        {"height", height_of_move, height_of_pile, height_of_part},
    };
    for (size_t i = 0; i < PYR_COUNT_OF(built_in); i++) {
        if (strcmp(name, built_in[i].name) != 0)
            continue;
        *scorer = (pyr_scorer){.table = {.version = PYRPACK_SCORER_VERSION,
                                         .rate_move = built_in[i].move,
                                         .bound_move = built_in[i].move,
                                         .rate_pile = built_in[i].pile,
                                         .bound_pile = built_in[i].pile,
                                         .rate_part = built_in[i].part},
                               .saves_filament = built_in[i].move == filament_of_move};
        return true;
    }
    return false;
}

const char *pyr_scorer_default_name(const pyr_settings *settings)
{
    return settings->process == PYR_POWDER ? "height" : "filament";
}

pyr_scorer pyr_scorer_default(const pyr_settings *settings)
{
    pyr_scorer scorer = {0};
    pyr_scorer_named(pyr_scorer_default_name(settings), &scorer);
    return scorer;
}

double pyr_scorer_rate_part(void *scorer, const pyr_measures *measures,
                            const pyr_estimate *estimate)
{
    const double forbidden_grams = 1e12; /* finite, so that the decomposer can add prices up */
    const pyr_scorer *self = scorer;
    pyrpack_part part = {.volume = measures->of[PYR_VOLUME],
                         .height = measures->of[PYR_HEIGHT],
                         .footing = measures->of[PYR_BED_CONTACT],
                         .overhang = measures->of[PYR_SUPPORT_ROOF],
                         .air = measures->of[PYR_ALL_AIR],
                         .support_grams = estimate->support_grams,
                         .grams = estimate->grams,
                         .minutes = estimate->minutes};
    double price = self->table.rate_part(self->state, &part);
    return isnan(price) ? forbidden_grams : pyr_clamp(price, -forbidden_grams, forbidden_grams);
}

void pyr_tally_add(pyrpack_pile *pile, const pyrpack_move *move)
{
    double top = move->z + move->size[2];
    pile->parts++;
    pile->plates = move->plate < pile->plates ? pile->plates : move->plate + 1;
    pile->stacked += move->stacked;
    pile->volume += move->volume;
    pile->height = pyr_max(pile->height, top);
    pile->total_height = pile->plates == 1
                             ? pile->height
                             : pile->total_height + pyr_max(top - move->plate_height, 0);
    pile->air += move->air;
    pile->support_grams += move->support_grams;
    pile->grams += move->grams;
    pile->minutes += move->minutes;
}
