/* What PL/pgSQL cannot ask about its transaction. */
#include "postgres.h"

#include "executor/spi.h"

#include "postgres/backend.h"

PG_FUNCTION_INFO_V1(mrefgeo_require_commits);
Datum
mrefgeo_require_commits(FunctionCallInfo fcinfo pg_attribute_unused())
{
	if (!SPI_inside_nonatomic_context())
		FAIL(
			&BACKEND, unpack_sql_state(ERRCODE_INVALID_TRANSACTION_TERMINATION),
			SAY("mrefgeo_normalize commits its batches, so it cannot run inside a transaction block"),
			SAY("Send the CALL alone, with autocommit on: not after BEGIN, with other statements, or from a function. In QGIS's DB Manager, use psql or pgAdmin instead; in psycopg, set autocommit. A dry run works anywhere."));
	PG_RETURN_VOID();
}
