/* For single points; built with -mavx2. */
#define LANE_COUNT 2
#define KERNEL_NAME kernel_avx2_narrow
#include "geodesy/kernel_body.h"
