#include "libcore/base/random.h"

pyr_vec3 pyr_random_direction(pyr_random *random)
{
    double z = pyr_random_between(random, -1, 1);
    double angle = pyr_random_between(random, 0, 2 * PYR_PI);
    double radius = sqrt(1 - z * z);
    return (pyr_vec3){radius * cos(angle), radius * sin(angle), z};
}

pyr_transform pyr_random_rotation(pyr_random *random)
{
    pyr_transform tilt = pyr_rotation_upright(pyr_random_direction(random));
    double yaw = pyr_random_between(random, 0, 2 * PYR_PI);
    return pyr_transform_then(tilt, pyr_rotation_about((pyr_vec3){0, 0, 1}, yaw));
}
