CREATE FUNCTION mrefgeo_read_stations(content bytea)
RETURNS TABLE (line integer, station text, geom geometry, vx float8, vy float8, vz float8, frame text,
               epoch mrefgeo_epoch)
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION mrefgeo_read_stations(bytea) IS
'The stations in a table, a PPP result, or a Bernese, SINEX or SIRGAS file, as geocentric points with velocities in '
'm/yr.';

CREATE FUNCTION mrefgeo_read_stations(content bytea, srid integer)
RETURNS TABLE (line integer, station text, geom geometry, vx float8, vy float8, vz float8, frame text,
               epoch mrefgeo_epoch)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION mrefgeo_read_stations(bytea, integer) IS
'The same, but columns E and N, or X and Y, are read as points in that projection. 0 means none.';

CREATE FUNCTION _mrefgeo_write_stations_step(internal, text, geometry, float8, float8, float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'mrefgeo_write_stations_step' LANGUAGE c STABLE PARALLEL SAFE;
CREATE FUNCTION _mrefgeo_write_stations_step(internal, text, geometry) RETURNS internal
    AS 'MODULE_PATHNAME', 'mrefgeo_write_stations_step' LANGUAGE c STABLE PARALLEL SAFE;
CREATE FUNCTION _mrefgeo_write_stations_final(internal) RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_write_stations_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE AGGREGATE mrefgeo_write_stations(station text, geom geometry, vx float8, vy float8, vz float8) (
    SFUNC = _mrefgeo_write_stations_step, STYPE = internal, FINALFUNC = _mrefgeo_write_stations_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE mrefgeo_write_stations(text, geometry, float8, float8, float8) IS
'The text of a station file: a header, then name, X, Y, Z and the velocity unless it is NULL, with 5 decimals.';

CREATE AGGREGATE mrefgeo_write_stations(station text, geom geometry) (
    SFUNC = _mrefgeo_write_stations_step, STYPE = internal, FINALFUNC = _mrefgeo_write_stations_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE mrefgeo_write_stations(text, geometry) IS 'The text of a station file without velocities.';

CREATE FUNCTION mrefgeo_read_file(
    content bytea, srid integer DEFAULT NULL, columns text DEFAULT NULL, angles text DEFAULT NULL,
    axes text DEFAULT NULL, frame text DEFAULT NULL, epoch mrefgeo_epoch DEFAULT NULL, format text DEFAULT NULL,
    velocities bytea DEFAULT NULL)
RETURNS TABLE (line integer, station text, geom geometry, vx float8, vy float8, vz float8, frame text,
               epoch mrefgeo_epoch, solution text, valid_from mrefgeo_epoch, valid_to mrefgeo_epoch)
AS 'MODULE_PATHNAME', 'mrefgeo_read_stations' LANGUAGE c STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION mrefgeo_read_file IS
'The rows of mrefgeo_read_stations, with each solution''s window. Each argument overrules what the file seems to say.';

CREATE FUNCTION mrefgeo_describe_file(
    content bytea, srid integer DEFAULT NULL, columns text DEFAULT NULL, angles text DEFAULT NULL,
    axes text DEFAULT NULL, frame text DEFAULT NULL, epoch mrefgeo_epoch DEFAULT NULL, format text DEFAULT NULL,
    velocities bytea DEFAULT NULL)
RETURNS TABLE (item text, value text) AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 20;
COMMENT ON FUNCTION mrefgeo_describe_file IS
'How mrefgeo_read_file understands a file: its format, what each column holds, its notation, frame and epoch, and '
'the doubts.';
