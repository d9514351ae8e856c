/* Built with -mavx512f -mavx512dq -mavx512vl. */
#define LANE_COUNT 8
#define KERNEL_NAME kernel_avx512
#include "geodesy/kernel_body.h"
