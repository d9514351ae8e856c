#include "kernel/kernel.h"

CpuPath
kernel_best_path(void)
{
#if defined(__x86_64__) && !defined(_WIN32)
	if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
		__builtin_cpu_supports("avx512vl"))
		return CPU_PATH_AVX512;
	if (__builtin_cpu_supports("avx2"))
		return CPU_PATH_AVX2;
#endif
	return CPU_PATH_PORTABLE;
}

KernelPath
kernel_path(CpuPath path)
{
	switch (path)
	{
#if defined(__x86_64__) && !defined(_WIN32)
		case CPU_PATH_AVX512:
			return (KernelPath){kernel_avx512_lone, kernel_avx512};
		case CPU_PATH_AVX2:
			return (KernelPath){kernel_avx2_lone, kernel_avx2};
#endif
		default:
			return (KernelPath){kernel_portable, kernel_portable};
	}
}
