-- What the commands of 1.0.0 and 1.1.0 call: see src/postgres/released_commands.c.

CREATE FUNCTION _mrefgeo_transform_file(
    content bytea, from_srid integer, from_frame text, to_frame text, t0 mrefgeo_epoch, td mrefgeo_epoch,
    vel_model text, params text, interpolation text, reframe_velocity boolean, outside text, to_srid integer,
    ignore_velocities boolean, report_lang text)
RETURNS text
AS 'MODULE_PATHNAME', 'mrefgeo_transform_file' LANGUAGE c STABLE PARALLEL SAFE;

CREATE FUNCTION _mrefgeo_compare_files(first bytea, second bytea, from_srid integer) RETURNS text
AS 'MODULE_PATHNAME', 'mrefgeo_compare_files' LANGUAGE c STABLE PARALLEL SAFE;

CREATE FUNCTION _mrefgeo_move_batch(
    rows bytea, from_frame text, to_frame text, srid integer, td mrefgeo_epoch, vel_model text, params text,
    interpolation text, reframe_velocity boolean, outside text, to_srid integer, has_z boolean, detail integer)
RETURNS bytea AS 'MODULE_PATHNAME', 'mrefgeo_move_batch' LANGUAGE c STABLE PARALLEL SAFE;

CREATE FUNCTION _mrefgeo_map_area(
    srid integer, OUT least_east float8, OUT least_north float8, OUT most_east float8, OUT most_north float8,
    OUT north_is_first boolean, OUT central_meridian float8)
AS 'MODULE_PATHNAME', 'mrefgeo_map_area' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION _mrefgeo_survey_page(
    points jsonb, to_frame text, td mrefgeo_epoch, params text, interpolation text, lang text) RETURNS text
AS 'MODULE_PATHNAME', 'mrefgeo_survey_page' LANGUAGE c STABLE PARALLEL SAFE;

CREATE FUNCTION _mrefgeo_export_helmert(
    td mrefgeo_epoch, from_frame text, to_frame text, vel_model text, params text, reframe_velocity boolean)
RETURNS text AS 'MODULE_PATHNAME', 'mrefgeo_export_helmert' LANGUAGE c STABLE PARALLEL SAFE;

CREATE FUNCTION _mrefgeo_export_sample(
    td mrefgeo_epoch, from_frame text, to_frame text, vel_model text, params text, reframe_velocity boolean,
    term integer, places bytea)
RETURNS bytea AS 'MODULE_PATHNAME', 'mrefgeo_export_sample' LANGUAGE c STABLE PARALLEL SAFE;

CREATE FUNCTION _mrefgeo_export_grids(
    td mrefgeo_epoch, from_frame text, to_frame text, vel_model text, params text, reframe_velocity boolean)
RETURNS TABLE (term integer, name text, kind text, epoch float8, end_epoch float8, tau float8,
               west float8, south float8, east float8, north float8, lon_step float8, lat_step float8,
               is_bilinear boolean, gives_coverage boolean)
AS 'MODULE_PATHNAME', 'mrefgeo_export_terms' LANGUAGE c STABLE PARALLEL SAFE;

-- For a code that the command's GDAL lacks.
CREATE FUNCTION _mrefgeo_srid_wkt(code integer) RETURNS text STABLE
RETURN coalesce((SELECT nullif(srtext, '') FROM spatial_ref_sys WHERE srid = code),
                (SELECT srtext FROM _mrefgeo_projections WHERE srid = code),
                (SELECT format('GEOCCS[%s,UNIT["metre",1]]', _mrefgeo_datum_wkt(min(frame))) FROM mrefgeo_frames
                 WHERE srid_geocentric = code HAVING count(*) > 0),
                (SELECT _mrefgeo_degrees_wkt(frame) FROM mrefgeo_frames WHERE code IN (srid_2d, srid_3d)
                 ORDER BY frame LIMIT 1));
