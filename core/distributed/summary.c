#include "distributed/summary.h"

#include "base/context.h"
#include "field/order.h"

enum { BLOCK = 2048 };

static void add_survey(iso_survey *sum, const iso_survey *part)
{
    sum->low = part->low < sum->low ? part->low : sum->low;
    sum->high = part->high > sum->high ? part->high : sum->high;
    sum->least = part->least < sum->least ? part->least : sum->least;
    sum->hash += part->hash;
}

static void fold_surveys(void *into, const void *from, int64_t count)
{
    (void)count;
    add_survey(into, from);
}

static void survey_row(const iso_array *values, int64_t first, int64_t count, int64_t first_id,
                       iso_survey *sum)
{
    for (int64_t done = 0; done < count; done += BLOCK) {
        uint64_t keys[BLOCK];
        const int64_t length = count - done < BLOCK ? count - done : BLOCK;
        iso_read_keys(values, first + done, length, keys);
        const iso_survey part = iso_survey_keys(keys, first_id + done, length, values->type);
        add_survey(sum, &part);
    }
}

static uint64_t with_size(uint64_t hash, const int64_t size[3])
{
    return iso_mix(iso_mix(iso_mix(hash + (uint64_t)size[0]) + (uint64_t)size[1]) + (uint64_t)size[2]);
}

iso_status iso_summarize(iso_team *team, const iso_partition *partition, const iso_box *box,
                         const iso_array *values, iso_summary *summary)
{
    const iso_box *whole = &partition->whole, owned = iso_box_owned(&partition->block, whole);
    const iso_survey nothing = {UINT64_MAX, 0, UINT64_MAX, 0};
    iso_survey survey = nothing;
#pragma omp parallel num_threads(iso_threads(team->context))
    {
        iso_survey own = nothing;
#pragma omp for collapse(2)
        for (int64_t k = owned.first[2]; k < owned.end[2]; k++)
            for (int64_t j = owned.first[1]; j < owned.end[1]; j++)
                survey_row(values, iso_box_index(box, owned.first[0], j, k), iso_box_size(&owned, 0),
                           iso_box_index(whole, owned.first[0], j, k), &own);
#pragma omp critical(iso_summary)
        add_survey(&survey, &own);
    }
    ISO_TRY(iso_team_fold(team, iso_everyone(team), &survey, 1, sizeof survey, fold_surveys));
    const iso_heights heights = iso_heights_for(values->type, &survey);
    *summary = (iso_summary){
        survey.low,
        survey.high,
        survey.least,
        with_size(survey.hash, whole->end),
        survey.low <= survey.high,
        {iso_value_of_key(values->type, heights.low), iso_value_of_key(values->type, heights.high)}};
    return ISO_OK;
}

uint64_t iso_whole_fingerprint(const int64_t size[3], const iso_array *values, const iso_context *context)
{
    return with_size(iso_survey_array(values, context).hash, size);
}
