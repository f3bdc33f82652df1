/* Metaballs against their formula. */
#include "support/allocation.h"
#include "support/testing.h"

#include <isolith/metaballs.h>

enum { BALLS = 5, SIDE = 9, SAMPLES = SIDE * SIDE * SIDE };

static const double spacing[3] = {0.1, 0.05, 0.125};
static const int64_t first[3] = {1, 6, 0}, size[3] = {SIDE, SIDE, SIDE};

static void samples_are_the_sum_of_the_balls(void **state)
{
    (void)state;
    iso_metaball balls[BALLS];
    iso_random_metaballs(7, BALLS, balls);
    balls[2].radius *= -1;
    float values[SAMPLES];
    iso_context context = iso_default_context();
    assert_ok(iso_sample_metaballs(balls, BALLS, spacing, first, size, &context, values), &context);
    for (int i = 0; i < SAMPLES; i++) {
        const int at[3] = {i % SIDE, i / SIDE % SIDE, i / SIDE / SIDE};
        double sum = 0;
        for (const iso_metaball *ball = balls; ball < balls + BALLS; ball++) {
            double square = 0;
            for (int axis = 0; axis < 3; axis++)
                square += pow((double)(first[axis] + at[axis]) * spacing[axis] - ball->center[axis], 2);
            sum += copysign(pow(0.5, square / pow(ball->radius, 2)), ball->radius);
        }
        assert_near(values[i], sum, 1e-6);
    }
}

static iso_status sample_one_ball(iso_context *context, void *values)
{
    return iso_sample_metaballs(&(iso_metaball){{0.5, 0.5, 0.5}, 0.2}, 1, spacing, first, size, context,
                                values);
}

static void failure_and_abort_leak_nothing(void **state)
{
    (void)state;
    float values[SAMPLES];
    assert_survives_each_failed_allocation(sample_one_ball, values);
    assert_stops_when_aborted(sample_one_ball, values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_are_the_sum_of_the_balls),
        cmocka_unit_test(failure_and_abort_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
