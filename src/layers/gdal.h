/*
 * GDAL's C interface (3.4 or later), loaded when a file first needs it, so that neither the build nor any
 * other use depends on it. tests/command/gdal_signatures.c holds these declarations to GDAL's own.
 */
#ifndef MREFGEO_GDAL_H
#define MREFGEO_GDAL_H

#include "base/library.h"
#include "files/job.h"

typedef void *Handle;
typedef const char *const *Words;
typedef void (*GdalListener)(unsigned level, int number, const char *message);

/* The start of VSIFilesystemPluginCallbacksStruct. */
typedef struct FileCalls
{
	void *context;
	int (*stat)(void *, const char *, void *, int);
	int (*unlink)(void *, const char *);
	int (*rename)(void *, const char *, const char *);
	void *mkdir, *rmdir, *read_dir;
	void *(*open)(void *, const char *, const char *);
	unsigned long long (*tell)(void *);
	int (*seek)(void *, unsigned long long, int);
	size_t (*read)(void *, void *, size_t, size_t);
	void *read_multi_range, *get_range_status;
	int (*eof)(void *);
	size_t (*write)(void *, const void *, size_t, size_t);
	int (*flush)(void *);
	int (*truncate)(void *, unsigned long long);
	int (*close)(void *);
} FileCalls;

#ifndef FILE_CALLS
#define FILE_CALLS FileCalls
#endif

/* clang-format off */
#define EACH_GDAL_FUNCTION(row) \
	row(void, CPLErrorReset, void) \
	row(int, OGR_G_HasCurveGeometry, Handle, int) \
	row(int, OGR_G_IsMeasured, Handle) \
	row(int, OGR_G_IsValid, Handle) \
	row(int, OGR_G_GetDimension, Handle) \
	row(int, GDALGetDriverCount, void) \
	row(unsigned, GDALSetMetadataItem, Handle, const char *, const char *, const char *) \
	row(int, OSRExportToWktEx, Handle, char **, Words) \
	row(void, CPLPushErrorHandler, GdalListener) \
	row(void, CPLPopErrorHandler, void) \
	row(void, CPLSetThreadLocalConfigOption, const char *, const char *) \
	row(FILE_CALLS *, VSIAllocFilesystemPluginCallbacksStruct, void) \
	row(int, VSIInstallPluginHandler, const char *, const FILE_CALLS *) \
	row(void, VSIFree, void *) \
	row(void, GDALAllRegister, void) \
	row(void, GDALClose, Handle) \
	row(Handle, GDALCreate, Handle, const char *, int, int, int, unsigned, char **) \
	row(int, GDALDatasetCommitTransaction, Handle) \
	row(Handle, GDALDatasetCreateLayer, Handle, const char *, Handle, unsigned, char **) \
	row(Handle, GDALDatasetGetLayer, Handle, int) \
	row(int, GDALDatasetGetLayerCount, Handle) \
	row(int, GDALDatasetStartTransaction, Handle, int) \
	row(Handle, GDALGetDriverByName, const char *) \
	row(const char *, GDALGetMetadataItem, Handle, const char *, const char *) \
	row(Handle, GDALOpenEx, const char *, unsigned, Words, Words, Words) \
	row(int, OGR_FD_GetFieldCount, Handle) \
	row(Handle, OGR_FD_GetFieldDefn, Handle, int) \
	row(int, OGR_FD_GetFieldIndex, Handle, const char *) \
	row(Handle, OGR_F_Create, Handle) \
	row(void, OGR_F_Destroy, Handle) \
	row(long long, OGR_F_GetFID, Handle) \
	row(const char *, OGR_F_GetFieldAsString, Handle, int) \
	row(Handle, OGR_F_GetGeometryRef, Handle) \
	row(int, OGR_F_IsFieldSetAndNotNull, Handle, int) \
	row(int, OGR_F_SetFID, Handle, long long) \
	row(void, OGR_F_SetFieldDouble, Handle, int, double) \
	row(void, OGR_F_SetFieldString, Handle, int, const char *) \
	row(int, OGR_F_SetFromWithMap, Handle, Handle, int, const int *) \
	row(int, OGR_F_SetGeometryDirectly, Handle, Handle) \
	row(Handle, OGR_Fld_Create, const char *, unsigned) \
	row(void, OGR_Fld_Destroy, Handle) \
	row(const char *, OGR_Fld_GetNameRef, Handle) \
	row(unsigned, OGR_Fld_GetType, Handle) \
	row(int, OGR_G_CreateFromWkb, const void *, Handle, Handle *, int) \
	row(Handle, OGR_G_CreateGeometry, unsigned) \
	row(int, OGR_G_ExportToIsoWkb, Handle, unsigned, unsigned char *) \
	row(int, OGR_G_ExportToIsoWkt, Handle, char **) \
	row(Handle, OGR_G_ForceTo, Handle, unsigned, char **) \
	row(void, OGR_G_SetPoint, Handle, int, double, double, double) \
	row(void, OGR_G_SetPoint_2D, Handle, int, double, double) \
	row(int, OGR_G_WkbSize, Handle) \
	row(unsigned, OGR_GT_Flatten, unsigned) \
	row(int, OGR_L_CreateFeature, Handle, Handle) \
	row(int, OGR_L_CreateField, Handle, Handle, int) \
	row(const char *, OGR_L_GetFIDColumn, Handle) \
	row(long long, OGR_L_GetFeatureCount, Handle, int) \
	row(unsigned, OGR_L_GetGeomType, Handle) \
	row(const char *, OGR_L_GetGeometryColumn, Handle) \
	row(Handle, OGR_L_GetLayerDefn, Handle) \
	row(const char *, OGR_L_GetName, Handle) \
	row(Handle, OGR_L_GetNextFeature, Handle) \
	row(Handle, OGR_L_GetSpatialRef, Handle) \
	row(void, OGR_L_ResetReading, Handle) \
	row(Handle, OSRClone, Handle) \
	row(const char *, OSRGetAuthorityCode, Handle, const char *) \
	row(double, OSRGetCoordinateEpoch, Handle) \
	row(Handle, OSRNewSpatialReference, const char *) \
	row(void, OSRRelease, Handle) \
	row(void, OSRSetAxisMappingStrategy, Handle, unsigned) \
	row(void, OSRSetCoordinateEpoch, Handle, double) \
	row(int, OSRSetFromUserInput, Handle, const char *)

#define EACH_GDAL_CONSTANT(row) \
	row(GDAL_WARNING, CE_Warning, 2) \
	row(OPEN_VECTOR, GDAL_OF_VECTOR, 0x04) \
	row(OPEN_VERBOSE, GDAL_OF_VERBOSE_ERROR, 0x40) \
	row(FIELD_INTEGER, OFTInteger, 0) \
	row(FIELD_REAL, OFTReal, 2) \
	row(FIELD_STRING, OFTString, 4) \
	row(FIELD_DATE, OFTDate, 9) \
	row(FIELD_DATE_TIME, OFTDateTime, 11) \
	row(FIELD_INTEGER64, OFTInteger64, 12) \
	row(SHAPE_POINT, wkbPoint, 1) \
	row(SHAPE_LINE, wkbLineString, 2) \
	row(SHAPE_POLYGON, wkbPolygon, 3) \
	row(SHAPE_MULTIPOINT, wkbMultiPoint, 4) \
	row(SHAPE_NONE, wkbNone, 100) \
	row(LONGITUDE_FIRST, OAMS_TRADITIONAL_GIS_ORDER, 0)
/* clang-format on */

#define SHAPE_HAS_Z 0x80000000U

#define GDAL_CONSTANT(name, theirs, value) name = (value),
enum
{
	EACH_GDAL_CONSTANT(GDAL_CONSTANT)
};

typedef struct Gdal
{
	EACH_GDAL_FUNCTION(LIBRARY_POINTER)
} Gdal;

/* GDAL's callbacks carry no context, and its own error state is each thread's too. */
extern _Thread_local Gdal gdal;

/* For as long as the job lasts. */
void gdal_load(Job *job);

/* Each is an error, with GDAL's own message, unless all went well since the last check. */
void gdal_require_read(bool is_done, const char *path);
void gdal_require_written(bool is_done, const char *path);
void gdal_forget_failure(void);

/* By GEOS, in silence. Without GEOS, nothing is valid. */
bool gdal_is_valid(Handle geometry);

/* A handle that is given to `release` when the pool is cleared, unless it is NULL by then. */
Handle *gdal_hold(Pool *pool, Handle handle, void (*release)(Handle));

#endif
