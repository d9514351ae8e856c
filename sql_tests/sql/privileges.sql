-- What an ordinary role can and cannot do.
BEGIN;
CREATE ROLE regress_reader;
CREATE ROLE regress_editor;
CREATE ROLE regress_other_editor;
GRANT SELECT ON sirgas_stations TO PUBLIC;
GRANT ALL ON mrefgeo_frames, mrefgeo_parameters, mrefgeo_models, mrefgeo_velocity_nodes, mrefgeo_earthquakes TO regress_editor, regress_other_editor;
CREATE SCHEMA shadow AUTHORIZATION regress_reader;
CREATE VIEW answers AS
SELECT md5(string_agg(concat(to_2000(ST_Transform(surveyed, 5880), 'VEMOS'), to_2000(surveyed), mrefgeo_report(surveyed, 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS'),
                             to_2000('SRID=4674;CIRCULARSTRING(-50 -15, -49 -14, -48 -15)'), mrefgeo_discrepancy(official, surveyed)), '' ORDER BY station)
           || mrefgeo_rmse(official, surveyed)::text || (SELECT count(*) FROM mrefgeo_velocity_arrows('VEMOS2022'))) AS digest
FROM sirgas_stations;
GRANT SELECT ON answers TO PUBLIC;
SELECT digest FROM answers \gset
\pset tuples_only on
\pset format unaligned

SET ROLE regress_editor;
INSERT INTO mrefgeo_frames (frame, aligned_to) VALUES ('Mine', 'ITRF2020');
INSERT INTO mrefgeo_models (model, frame) VALUES ('Mine', 'Mine');
INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('Mine', 0, 0, 0.01, 0);
SELECT refusals('%s', $$UPDATE mrefgeo_frames SET ref_epoch = 2001 WHERE frame = 'SIRGAS2000'$$, 'TRUNCATE mrefgeo_velocity_nodes',
    $$UPDATE mrefgeo_frames SET builtin = true WHERE frame = 'Mine'$$, $$INSERT INTO mrefgeo_frames (frame, owner) VALUES ('Theirs', 'regress_reader')$$);

SET ROLE regress_other_editor;
SELECT refusals('%s', $$DELETE FROM mrefgeo_models WHERE model = 'Mine'$$, $$UPDATE mrefgeo_frames SET owner = current_user WHERE frame = 'Mine'$$,
    $$UPDATE mrefgeo_velocity_nodes SET v_north = 0 WHERE model = 'Mine'$$,
    $$INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('Mine', 1, 0, 0, 0)$$);

SET ROLE regress_reader;
SELECT refusals('%s', $$INSERT INTO mrefgeo_frames (frame) VALUES ('New')$$, 'DELETE FROM _mrefgeo_revisions', 'TABLE _mrefgeo_failures',
    'DELETE FROM mrefgeo_normalize_log', 'SELECT mrefgeo_register_srids()');

-- Look-alikes of our tables and of what our functions call, first on the path.
CREATE TEMP TABLE mrefgeo_frames (LIKE public.mrefgeo_frames);
CREATE TEMP TABLE mrefgeo_models (LIKE public.mrefgeo_models);
CREATE TEMP TABLE mrefgeo_velocity_nodes (LIKE public.mrefgeo_velocity_nodes);
CREATE TABLE shadow.spatial_ref_sys (LIKE public.spatial_ref_sys);
CREATE FUNCTION shadow.postgis_addbbox(geometry) RETURNS geometry RETURN NULL::geometry;
CREATE FUNCTION shadow._mrefgeo_phrases(text) RETURNS jsonb RETURN '{}'::jsonb;
CREATE FUNCTION shadow.sqrt(float8) RETURNS float8 RETURN 0;
CREATE FUNCTION shadow.lower(text) RETURNS text RETURN 'es';
SET search_path = pg_temp, shadow, pg_catalog, public;
SELECT digest = :'digest' AS same_answers FROM answers;
RESET search_path;
RESET ROLE;

-- Not even the owner changes a built-in row.
SELECT refusals('%s', $$DELETE FROM public.mrefgeo_velocity_nodes WHERE model = 'VEMOS2009'$$, 'UPDATE mrefgeo_itrf_sigmas SET tx_mm = 0');

-- No function is SECURITY DEFINER. Those that neither bind nor fix their search_path qualify every name.
SELECT proname, prosecdef FROM pg_proc JOIN pg_language AS l ON l.oid = prolang
WHERE proname ~ '^_?mrefgeo' AND (prosecdef OR (lanname IN ('sql', 'plpgsql') AND prosqlbody IS NULL AND proconfig IS NULL)) ORDER BY 1;
ROLLBACK;
