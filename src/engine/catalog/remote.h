/* The catalog of a database, read through the host's queries. */
#ifndef MREFGEO_REMOTE_H
#define MREFGEO_REMOTE_H

#include "engine/catalog/tables.h"
#include "mrefgeo.h"

typedef struct RemoteTables
{
	Tables tables; /* first, so that its functions can find the rest */
	const MrefgeoHost *lender;
	Pool *pool;
	Items private_tables; /* that this version of the extension has */
	bool is_our_version;
} RemoteTables;

/* An error if the database lacks the extension. */
void remote_tables_start(RemoteTables *remote, const MrefgeoHost *lender, Pool *pool);

#endif
