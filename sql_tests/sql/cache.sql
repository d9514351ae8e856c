-- The GiST index serves a cold backend, and a warm one needs it no more.
BEGIN;
CREATE TEMP VIEW scans AS SELECT pg_stat_get_xact_numscans('mrefgeo_velocity_nodes_geom_idx'::regclass) AS by_index,
                                 pg_stat_get_xact_numscans('mrefgeo_velocity_nodes'::regclass) AS whole_table;
TABLE scans;
SELECT count(to_2000(surveyed)) FROM sirgas_stations;
SELECT by_index AS cold FROM scans \gset
SELECT :cold > 0 AS rose_when_cold;
SELECT count(to_2000(surveyed)) FROM sirgas_stations;
SELECT by_index = :cold AS level_when_warm, whole_table FROM scans;
COMMIT;

-- It stays warm in the next transaction.
BEGIN READ ONLY;
SELECT by_index AS earlier FROM scans \gset
SELECT count(to_2000(surveyed)) FROM sirgas_stations;
SELECT by_index = :earlier AS still_level FROM scans;
COMMIT;

-- A write counts at once, and a rollback undoes it.
CREATE TEMP VIEW north AS SELECT round(v_north::numeric, 4) AS v_north FROM mrefgeo_vemos_velocity(ST_Point(10, 10), 'mine');
BEGIN;
INSERT INTO mrefgeo_models (model, frame) VALUES ('mine', 'ITRF2020');
TABLE north;
INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('mine', 10, 10, 0.01, 0);
TABLE north;
SAVEPOINT one;
UPDATE mrefgeo_velocity_nodes SET v_north = 0.02 WHERE model = 'mine';
TABLE north;
ROLLBACK TO one;
TABLE north;
ROLLBACK;
\set VERBOSITY terse
TABLE north;

-- A cursor keeps the model that it was opened with.
BEGIN;
INSERT INTO mrefgeo_models (model, frame) VALUES ('mine', 'ITRF2020');
INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('mine', 10, 10, 0.01, 0);
DECLARE earlier CURSOR FOR SELECT round((mrefgeo_vemos_velocity(ST_Point(10, 10 + 0 * i), 'mine')).v_north::numeric, 4) FROM generate_series(1, 2) AS i;
FETCH earlier;
UPDATE mrefgeo_velocity_nodes SET v_north = 0.02 WHERE model = 'mine';
TABLE north;
FETCH earlier;
ROLLBACK;

-- Parallel workers, each with a cold cache.
CREATE TABLE many AS SELECT ST_Point(-60 + i % 150 / 10.0, -20 + i / 150 / 10.0, 4674) AS geom FROM generate_series(1, 20000) AS i;
SELECT sum(hashtext(to_2000(geom, 'VEMOS')::text)) AS serial FROM many \gset
SET parallel_setup_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
EXPLAIN (COSTS OFF) SELECT sum(hashtext(to_2000(geom, 'VEMOS')::text)) FROM many;
SELECT sum(hashtext(to_2000(geom, 'VEMOS')::text)) = :serial AS parallel_equals_serial FROM many;
DROP TABLE many;
