/* What the library does once, when it is loaded. */
#include "postgres.h"

#include "utils/guc.h"

#include "postgres/tables/revisions.h"
#include "fmgr.h"
#include "postgres/warnings.h"

PG_MODULE_MAGIC;

#define CPU_PATH_AUTO (-1)

PGDLLEXPORT void _PG_init(void); /* NOLINT: PostgreSQL chose the name */

static const struct config_enum_entry CPU_PATHS[] = {{"auto", CPU_PATH_AUTO, false},
													 {"portable", CPU_PATH_PORTABLE, false},
													 {"avx2", CPU_PATH_AVX2, false},
													 {"avx512", CPU_PATH_AVX512, false},
													 {NULL, 0, false}};

static int cpu_path = CPU_PATH_AUTO;

static bool
check_cpu_path(int *path, void **extra pg_attribute_unused(), GucSource source pg_attribute_unused())
{
	if (*path <= (int) kernel_best_path())
		return true;
	GUC_check_errdetail("This CPU does not have those instructions.");
	return false;
}

static void
assign_cpu_path(int path, void *extra pg_attribute_unused())
{
	backend_use_cpu_path(path == CPU_PATH_AUTO ? kernel_best_path() : (CpuPath) path);
}

void
_PG_init(void)
{
	DefineCustomEnumVariable("mrefgeo.cpu_path", "The vector instructions that move vertices.",
							 "Every path gives the same bits.", &cpu_path, CPU_PATH_AUTO, CPU_PATHS,
							 PGC_USERSET, 0, check_cpu_path, assign_cpu_path, NULL);
	DefineCustomBoolVariable("mrefgeo.warnings", "Warns of calls and files that are doubtful.", NULL,
							 &statement_listener.is_on, true, PGC_USERSET, 0, NULL, NULL, NULL);
	MarkGUCPrefixReserved("mrefgeo");
	revisions_init();
	warnings_init();
}
