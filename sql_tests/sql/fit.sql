-- Grids fitted to stations that sample a known field: a plate, plus a bump of 5 mm/yr.
SELECT setseed(0.6) \gset
BEGIN;
CREATE FUNCTION bump(point geometry) RETURNS float8 IMMUTABLE RETURN 0.005 * exp(-((ST_X(point) + 50) ^ 2 + (ST_Y(point) + 15) ^ 2) / 8);
CREATE TABLE sampled AS
SELECT 'S' || id AS station, geom, v_north + bump(geom) AS v_north, v_east, 0.002 AS v_up, 0.0001 AS sigma_north, 0.0001 AS sigma_east
FROM (SELECT id, ST_Point(-56 + 12 * random(), -21 + 12 * random(), 4674) AS geom FROM generate_series(1, 200) AS id) AS places,
     mrefgeo_vemos_velocity(geom, 'ITRF2020-SOAM');

CREATE TABLE residuals AS
SELECT name, fit.* FROM (VALUES ('alone', NULL, 'collocation'), ('on plate', 'ITRF2020-SOAM', 'collocation'), ('idw', NULL, 'idw')) AS fits (name, base, method),
     mrefgeo_fit_model(name, 'SELECT * FROM sampled', 'ITRF2020', base, method, 0.25, CASE method WHEN 'idw' THEN 150 ELSE 600 END, vertical => true) AS fit;

SELECT name, sqrt(avg((fitted.v_north - plate.v_north - bump(point)) ^ 2 + (fitted.v_east - plate.v_east) ^ 2 + (fitted.v_up - 0.002) ^ 2)) < tolerance AS finds_the_field
FROM (VALUES ('alone', 0.0001), ('on plate', 0.0001), ('idw', 0.0004)) AS fits (name, tolerance),
     generate_series(-54, -46, 0.7) AS lon, generate_series(-19, -11, 0.7) AS lat, ST_Point(lon, lat, 4674) AS point,
     mrefgeo_vemos_velocity(point, name, NULL, 'bilinear') AS fitted, mrefgeo_vemos_velocity(point, 'ITRF2020-SOAM') AS plate
GROUP BY name, tolerance ORDER BY name;

SELECT name, count(*) AS stations, avg((abs(residual_north) < 2 * sigma_north)::integer) >= 0.9 AS sigmas_cover FROM residuals GROUP BY name ORDER BY name;
SELECT model, bool_and(sigma_north > 0 AND sigma_east > 0 AND sigma_up > 0) AS stores_sigmas FROM mrefgeo_velocity_nodes WHERE NOT builtin GROUP BY 1 ORDER BY 1;

-- IDW's leave-one-out residuals, worked out here.
SELECT max(abs(residual_north - (own.v_north - (SELECT sum(other.v_north / d) / sum(1 / d)
    FROM sampled AS other, metres_apart(xyz(own.geom), xyz(other.geom)) AS d WHERE other.station <> own.station AND d <= 150e3)))) < 1e-9 AS leaves_one_out
FROM residuals JOIN sampled AS own USING (station) WHERE name = 'idw' AND station < 'S12';

-- A blunder shows in its own residual. X, Y, Z velocities, on a grid, which goes on unchanged far away.
SELECT station, round(residual_east::numeric, 3) FROM mrefgeo_fit_model('corrected', $$
    SELECT station, geom, vx + 0.01 * (station = 'S7')::integer * -sind(ST_X(geom)) AS vx, vy + 0.01 * (station = 'S7')::integer * cosd(ST_X(geom)) AS vy, vz
    FROM sampled, mrefgeo_vemos_velocity(geom, 'VEMOS2022', 'IGb14', 'bilinear')$$, 'IGb14', 'VEMOS2022')
ORDER BY abs(residual_east) DESC LIMIT 1;
SELECT abs(a.v_north - b.v_north) + abs(a.v_east - b.v_east) < 1e-9 AS base_far_away
FROM ST_Point(-68, -45) AS point, mrefgeo_vemos_velocity(point, 'corrected') AS a, mrefgeo_vemos_velocity(point, 'VEMOS2022', 'IGb14') AS b;

\pset tuples_only on
\pset format unaligned
SELECT refusals($$SELECT mrefgeo_fit_model('bad', %s)$$,
    $$'SELECT geom FROM sampled', 'IGb14'$$, $$'SELECT * FROM sampled LIMIT 1', 'IGb14'$$,
    $$'SELECT geom, 12 AS v_north, 0 AS v_east FROM sampled', 'IGb14'$$, $$'SELECT * FROM sampled', 'IGb14', method => 'kriging'$$,
    $$'SELECT * FROM sampled', 'IGb14', step => 0.001$$, $$'SELECT sampled.* FROM sampled, generate_series(1, 101)', 'IGb14'$$);
ROLLBACK;
