-- mrefgeo for a server that cannot load C. Run it whole, with psql or from a GUI, in a database that has PostGIS.
-- It goes into the first schema of the search_path. Run a newer one over it to update.
-- The datum grids in it are IBGE's, under CC BY-SA 4.0.
BEGIN;
SET LOCAL client_encoding = 'UTF8';
SET LOCAL client_min_messages = warning;
SET LOCAL standard_conforming_strings = on;
-- schema

DO $$
DECLARE
    here oid := (SELECT oid FROM pg_namespace WHERE nspname = current_schema);
    postgis regnamespace := (SELECT extnamespace FROM pg_extension WHERE extname = 'postgis');
    command text;
BEGIN
    IF EXISTS (SELECT FROM pg_extension WHERE extname = 'mrefgeo') THEN
        RAISE EXCEPTION 'this database has the extension mrefgeo' USING ERRCODE = 'duplicate_object',
            HINT = 'The extension does all that this script does. Use it, or run this in another database.';
    ELSIF postgis IS NULL OR here IS NULL OR current_setting('server_version_num')::integer < 140000 THEN
        RAISE EXCEPTION 'mrefgeo needs PostgreSQL 14 or later, PostGIS, and a schema on the search_path'
            USING ERRCODE = 'object_not_in_prerequisite_state', HINT = 'CREATE EXTENSION postgis adds the second.';
    END IF;
    PERFORM set_config('search_path', format('%I, %s, pg_temp', current_schema, postgis), true);

    -- Of an earlier script, the log stays, and so do the public names, on which users' views rest.
    DROP TRIGGER IF EXISTS fixed ON mrefgeo_frames;
    DROP TRIGGER IF EXISTS fixed ON mrefgeo_models;
    FOR command IN
        SELECT 'DROP ROUTINE ' || string_agg(oid::regprocedure::text, ', ') FROM pg_proc
        WHERE pronamespace = here AND starts_with(proname, '_mrefgeo_')
          AND proname NOT IN ('_mrefgeo_acts_for', '_mrefgeo_protect_run')
        UNION ALL (SELECT format('DROP %s %s', CASE relkind WHEN 'c' THEN 'TYPE' ELSE 'TABLE' END,
                                 string_agg(oid::regclass::text, ', '))
                   FROM pg_class WHERE relnamespace = here AND starts_with(relname, '_mrefgeo_')
                                   AND relkind IN ('c', 'r') AND relname <> '_mrefgeo_failures'
                   GROUP BY relkind ORDER BY relkind)
    LOOP
        EXECUTE coalesce(command, '');
    END LOOP;
    IF to_regtype('mrefgeo_epoch') IS NULL THEN
        CREATE DOMAIN mrefgeo_epoch AS float8;
    END IF;
END $$;

-- The library resolved these rows: see src/export/export_sql.c. Seven terms are a translation in metres, a scale and a
-- rotation in radians. Fourteen are those at 2015, then their rates.
CREATE TABLE _mrefgeo_words (english text PRIMARY KEY, pt text, es text);
CREATE TABLE _mrefgeo_names (kind text, key text, name text, PRIMARY KEY (kind, key));
CREATE TABLE _mrefgeo_frames (
    frame text PRIMARY KEY, builtin boolean, is_datum boolean, aligned_to text, aliases text[], ref_epoch float8,
    igs_from float8,
    srids integer[],       -- geocentric, 3D and 2D; 0 where it has none
    own_labels integer[],  -- such threes, of the frames whose codes are true of it
    terms float8[]         -- from ITRF2020 by the IERS; NULL if it is not tied
);
CREATE TABLE _mrefgeo_routes (
    param_set text, from_frame text, to_frame text, terms float8[],
    velocity_rates float8[],  -- for a velocity in ITRF2020
    PRIMARY KEY (param_set, from_frame, to_frame)
);
CREATE TABLE _mrefgeo_models (
    model text PRIMARY KEY, shelf integer, builtin boolean, kind text, frame text, aliases text[], source text,
    observed_from float8, observed_to float8,
    members text[],      -- the fields of velocity, oldest first; each of the next four has a row for each
    handovers float8[], rates float8[], plates float8[], stand_ins integer[],
    is_still boolean,    -- all its motion is in components
    parts text[],        -- the deformation models that it sums
    packed integer,      -- the shelf of that which is built in
    has_own_components boolean, limits_coverage boolean, outline float8[]
);
CREATE TABLE _mrefgeo_components (
    model text, component text, number integer, builtin boolean, kind text, epoch float8, end_epoch float8, tau float8,
    west float8, south float8, east float8, north float8, gives_coverage boolean, jumps_of text[]
);
CREATE TABLE _mrefgeo_lattices (
    field text, component text, lon_origin float8, lat_origin float8, lon_step float8, lat_step float8
);
CREATE TABLE _mrefgeo_nodes (field text, component text, lon float8, lat float8, east float8, north float8, up float8);
CREATE TABLE _mrefgeo_blocks (
    shelf integer,   -- the model's: in the index, each has its own turn of the globe
    number integer,  -- the component's
    west float8, south float8, step float8, unit float8,
    slope float8,  -- the greatest, in units a metre
    nodes smallint[],
    area box GENERATED ALWAYS AS (box(point(west, south), point(west + 16 * step, south + 16 * step))
                                  + point(1000 * shelf, 0)) STORED
);
ALTER TABLE _mrefgeo_blocks ALTER nodes SET STORAGE PLAIN;
CREATE TABLE _mrefgeo_systems (
    srid integer PRIMARY KEY, base integer, name text, definition text,
    projection text  -- the same for codes that differ only in their datum; NULL for a deprecated one's
);
CREATE TABLE _mrefgeo_operations (
    rank integer, code integer, name text, param_set text, country text, from_frame text, to_frame text,
    accuracy float8, west float8, south float8, east float8, north float8, step float8, axis float8, flattening float8,
    terms float8[], moves_heights boolean
);
CREATE TABLE _mrefgeo_countries (country text, corners float8[], outline geometry);
CREATE TABLE _mrefgeo_datum_blocks (
    code integer, west float8, south float8, step float8, nodes integer[],
    area box GENERATED ALWAYS AS (box(point(west, south), point(west + 16 * step, south + 16 * step))) STORED
);
ALTER TABLE _mrefgeo_datum_blocks ALTER nodes SET STORAGE PLAIN;
CREATE TABLE _mrefgeo_earthquakes (
    name text, epoch float8, magnitude float8, lon float8, lat float8, hypocentre float8[], reach float8
);
CREATE TABLE _mrefgeo_sinking (lon float8, lat float8, radius float8, rate float8);
CREATE TABLE IF NOT EXISTS mrefgeo_frames (
    frame text PRIMARY KEY, aligned_to text, ref_epoch mrefgeo_epoch, srid_geocentric integer, srid_3d integer,
    srid_2d integer, aliases text[], builtin boolean
);
CREATE TABLE IF NOT EXISTS mrefgeo_models (
    model text PRIMARY KEY, frame text, kind text, observed_from mrefgeo_epoch, observed_to mrefgeo_epoch,
    aliases text[], source text, builtin boolean
);
DELETE FROM mrefgeo_frames;
DELETE FROM mrefgeo_models;

-- PL/pgSQL has no function of any arguments, so _mrefgeo_say becomes format().
CREATE FUNCTION _mrefgeo_install(is_wanted boolean, code text) RETURNS void
LANGUAGE plpgsql SET check_function_bodies = off SET extra_float_digits = 1 AS $$
BEGIN
    IF is_wanted THEN
        EXECUTE regexp_replace(replace(code, '@extschema@', quote_ident(current_schema)),
                               $re$_mrefgeo_say\(\s*((?:'(?:[^']|'')*'\s*)+)$re$, 'format(_mrefgeo_words(\1)', 'g');
    END IF;
END $$;

-- rows
