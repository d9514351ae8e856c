-- Normalizing a table. The tests of kills and of concurrent writers need more than one connection, and are elsewhere.
SET client_min_messages = error;
CREATE ROLE regress_cadastre;
CREATE SCHEMA "Meu Cadastro" AUTHORIZATION regress_cadastre;
SET ROLE regress_cadastre;
SET search_path = "Meu Cadastro", public;

CREATE TABLE "Lotes; ""2025""" (id integer PRIMARY KEY, "Geometria %s" geometry(Polygon, 31982), original geometry, frame text, surveyed_on text);
INSERT INTO "Lotes; ""2025"""
SELECT i, geom, geom, (ARRAY['IGb14', 'IGS08', 'igb 20'])[1 + i % 3], to_char(date '2012-01-01' + 40 * i, 'DD/MM/YYYY')
FROM generate_series(1, 100) AS i, ST_Buffer(ST_Point(400000 + 2000 * i, 8300000, 31982), 50, 2) AS geom;
CREATE VIEW lots AS TABLE "Lotes; ""2025""";
UPDATE lots SET surveyed_on = NULL WHERE id = 10;
UPDATE lots SET surveyed_on = '31/02/2020' WHERE id = 11;
UPDATE lots SET frame = 'WGS84' WHERE id = 50;
UPDATE lots SET "Geometria %s" = ST_Translate(original, 0, -7e6), original = ST_Translate(original, 0, -7e6) WHERE id = 70;
UPDATE lots SET "Geometria %s" = NULL, original = NULL WHERE id = 90;
CREATE VIEW wanted AS SELECT id, original, CASE WHEN id IN (10, 11, 50, 70) THEN original
    ELSE mrefgeo_transform(original, frame, 'SIRGAS2000', surveyed_on, NULL, 'VEMOS') END AS geom FROM lots;
CREATE VIEW last_run AS SELECT * FROM mrefgeo_normalize_log ORDER BY run_id DESC LIMIT 1;
\set call 'CALL mrefgeo_normalize(\'"Lotes; ""2025"""\', \'Geometria %s\', \'SIRGAS2000\', from_frame_column => \'frame\', t0_column => \'surveyed_on\', vel_model => \'VEMOS\', batch_size => 16'

:call, dry_run => true) \gset
SELECT rows_moved, rows_failed, greatest(abs(min_shift - smallest), abs(mean_shift - mean), abs(max_shift - largest)) < 1e-4 AS shifts_are_right,
       (SELECT bool_and("Geometria %s" = original) FROM lots) AS nothing_moved
FROM last_run, (SELECT min(metres) AS smallest, avg(metres) AS mean, max(metres) AS largest
                FROM wanted, LATERAL (SELECT mm_apart(ST_StartPoint(original), ST_StartPoint(geom)) / 1000) AS shift (metres) WHERE metres > 0) AS shifts;

:call) \gset
SELECT run_by, table_name, rows_moved, rows_failed, rows_left, finished_at IS NOT NULL AS finished, parameters->'model'->>'model' AS model FROM last_run;
SELECT jsonb_pretty(arguments) FROM last_run;
SELECT row_key, sqlstate, reason FROM mrefgeo_normalize_failures JOIN last_run USING (run_id) ORDER BY row_key;
SELECT "Geometria %s_frame", "Geometria %s_epoch", count(*), bool_and("Geometria %s" IS NOT DISTINCT FROM geom) AS as_wanted
FROM "Lotes; ""2025""" JOIN wanted USING (id) GROUP BY 1, 2 ORDER BY 1;

-- A second run moves only the row that was put right.
UPDATE lots SET frame = 'IGb14' WHERE id = 50;
:call) \gset
SELECT rows_moved, rows_failed, (SELECT array_agg(id) FROM lots JOIN wanted USING (id) WHERE NOT "Geometria %s" = geom) AS changed FROM last_run;

-- Partitioned, with no key, to another column; a constraint refuses one row.
CREATE TABLE points (state integer, geom geography(Point, 4674), moved geography, CONSTRAINT picky CHECK (state <> 7 OR moved IS NULL)) PARTITION BY HASH (state);
CREATE TABLE points_0 PARTITION OF points FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE points_1 PARTITION OF points FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO points SELECT i, ST_Point(-50.005 - i / 100.0, -15.5, 4674) FROM generate_series(1, 500) AS i;
CALL mrefgeo_normalize('points', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS2009', target_column => 'moved', batch_size => 64) \gset
SELECT rows_moved, rows_failed, sqlstate FROM last_run JOIN mrefgeo_normalize_failures USING (run_id);
SELECT moved_frame, count(*), bool_and(moved::geometry = to_2000(geom::geometry)) AS as_wanted FROM points GROUP BY 1 ORDER BY 1;

-- Onward to another frame: a row starts from where it was recorded, whatever from_frame says.
ALTER TABLE points DROP CONSTRAINT picky;
CALL mrefgeo_normalize('points', 'moved', 'IGb20', 'IGS05', '2006-01-01', 2025.5, 'VEMOS2009') \gset
SELECT count(moved), max(mm_apart(geom::geometry, moved::geometry)) < 0.02 AS is_back FROM points;

-- Once the record columns are there, a role that does not own the table needs only SELECT and UPDATE.
RESET ROLE;
CREATE TABLE public.granted AS SELECT surveyed AS geom, NULL::text AS geom_frame, NULL::float8 AS geom_epoch FROM sirgas_stations;
GRANT SELECT ON granted TO regress_cadastre;
SET ROLE regress_cadastre;
\set VERBOSITY terse
CALL mrefgeo_normalize('granted', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS');
RESET ROLE;
GRANT UPDATE ON granted TO regress_cadastre;
SET ROLE regress_cadastre;
CALL mrefgeo_normalize('granted', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS') \gset
SELECT :'summary'::jsonb - '{min_shift, mean_shift, max_shift}'::text[] AS summary;

CALL mrefgeo_normalize('lots', 'original', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS');
CALL mrefgeo_normalize('points', 'no_such', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS');
CALL mrefgeo_normalize('points', 'state', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS');
CALL mrefgeo_normalize('points', 'geom', 'SIRGAS2000', 'IGb20', 2025.5);
CALL mrefgeo_normalize('points', 'geom', 'SIRGAS2000', t0 => 2025.5, vel_model => 'VEMOS');
CALL mrefgeo_normalize('sirgas_stations', 'surveyed', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS');
UPDATE mrefgeo_normalize_log SET rows_moved = 0;
BEGIN;
CALL mrefgeo_normalize('points', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS');
ROLLBACK;

RESET ROLE;
DELETE FROM mrefgeo_normalize_log;
DROP TABLE granted;
DROP OWNED BY regress_cadastre;
DROP ROLE regress_cadastre;
