-- Real stations. For VEMOS, a caution does not excuse a miss.
-- 2.45 sigmas hold 95% of a normal error in two dimensions.
CREATE TEMP VIEW assessed AS
SELECT station, region, model, sigma_north, sigma_east, sigma_up, (d_north / sigma_north) ^ 2 + (d_east / sigma_east) ^ 2 < 2.45 ^ 2 AS is_within,
       ARRAY(SELECT DISTINCT split_part(caution, ':', 1) FROM unnest(cautions) AS caution ORDER BY 1) AS kinds
FROM sirgas_stations, unnest('{VEMOS, VEMOS2009, VEMOS2015, VEMOS2017, VEMOS2022}'::text[]) AS model,
     mrefgeo_uncertainty(surveyed, 'IGb20', 'SIRGAS2000', 2025.5, NULL, model), mrefgeo_discrepancy(official, to_2000(surveyed, model));

SELECT model, avg((is_within OR (model <> 'VEMOS' AND kinds <> '{}'))::integer) >= 0.9 AS nine_in_ten,
       bool_and(sqrt(sigma_north ^ 2 + sigma_east ^ 2) < 0.03) FILTER (WHERE region = 'brazil') AS under_3_cm_in_brazil,
       bool_and('earthquake' = ANY (kinds)) FILTER (WHERE region = 'quake') AS quakes_flagged,
       NOT bool_or('earthquake' = ANY (kinds)) FILTER (WHERE region = 'brazil') AS brazil_not_flagged,
       min(sigma_up) > 0.003 * 25 AS up_is_unmodelled
FROM assessed GROUP BY model ORDER BY model;
SELECT station, is_within, kinds FROM assessed WHERE model = 'VEMOS';

SELECT what, cautions FROM (VALUES ('none', 'POINT(-48 -16)', 2001, 2009), ('a little after', 'POINT(-48 -16)', 2001, 2012), ('years', 'POINT(-48 -16)', 2001, 2025),
                                   ('before Maule', 'POINT(-60.5 -36.5)', 2001, 2009), ('corners', 'POINT(-34.2 -7.5)', 2001, 2009)) AS cases (what, point, t0, td),
     mrefgeo_uncertainty(point, 'IGb14', 'IGb14', t0, td, 'VEMOS2009');

SELECT round(sigma_north::numeric, 9), round(sigma_east::numeric, 9), round(sigma_up::numeric, 9), cautions
FROM mrefgeo_uncertainty('POINT(-48 -16)', 'IGb14', 'IGS14', 2021, in_sigma_north => 0.003, in_sigma_east => 0.004, in_sigma_up => 0.012);

BEGIN;
INSERT INTO mrefgeo_earthquakes (name, occurred_at, magnitude, lat, lon) VALUES ('Invented', '2005-01-01', 7, -16, -48.1);
SELECT cautions FROM mrefgeo_uncertainty('POINT(-48 -16)', 'IGb14', 'IGb14', 2001, 2009, 'VEMOS2009');
ROLLBACK;

-- Monte Carlo, from ITRF2020 at 2025.5 to ITRF2000 at 1990: each published parameter and rate of the four steps,
-- the input and the velocity get a normal error. 20000 draws know a sigma to 0.5%.
SELECT setseed(0.5) \gset
CREATE FUNCTION pg_temp.normal() RETURNS float8 VOLATILE RETURN sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random());
CREATE TEMP TABLE place AS SELECT -50.3 AS lon, -15.4 AS lat, xyz(ST_PointZ(-50.3, -15.4, 700, 4989)) AS p;
CREATE TEMP TABLE draws AS
SELECT draw, sum(tx + d * ST_X(p) - rz * ST_Y(p) + ry * ST_Z(p)) AS x, sum(ty + rz * ST_X(p) + d * ST_Y(p) - rx * ST_Z(p)) AS y,
       sum(tz - ry * ST_X(p) + rx * ST_Y(p) + d * ST_Z(p)) AS z
FROM place, (
    SELECT draw, factor * tx_mm / 1e3 * pg_temp.normal() AS tx, factor * ty_mm / 1e3 * pg_temp.normal() AS ty, factor * tz_mm / 1e3 * pg_temp.normal() AS tz,
           factor * d_ppb / 1e9 * pg_temp.normal() AS d, factor * radians(rx_mas / 3.6e6) * pg_temp.normal() AS rx,
           factor * radians(ry_mas / 3.6e6) * pg_temp.normal() AS ry, factor * radians(rz_mas / 3.6e6) * pg_temp.normal() AS rz
    FROM generate_series(1, 20000) AS draw, mrefgeo_itrf_sigmas,
         -- The value counts once. The rate counts from its epoch to t0, and again in the velocity from t0 to td.
         unnest(ARRAY[1, (2025.5 - ref_epoch) + (1990 - 2025.5)]) AS factor
    WHERE step <= 4) AS errors
GROUP BY draw;

SELECT abs(stddev(north) / min(sigma_north) - 1) < 0.02 AS north, abs(stddev(east) / min(sigma_east) - 1) < 0.02 AS east, abs(stddev(up) / min(sigma_up) - 1) < 0.02 AS up
FROM place, mrefgeo_uncertainty(p, 'ITRF2020', 'ITRF2000', 2025.5, 1990, in_sigma_north => 0.004, in_sigma_east => 0.008, in_sigma_up => 0.012,
                                vx => 0, vy => -0.005, vz => 0.012, sigma_velocity => 0.0002),
     LATERAL (SELECT cosd(lat) * z - sind(lat) * (cosd(lon) * x + sind(lon) * y) + 0.004 * pg_temp.normal() + 35.5 * 0.0002 * pg_temp.normal() AS north,
                     cosd(lon) * y - sind(lon) * x + 0.008 * pg_temp.normal() + 35.5 * 0.0002 * pg_temp.normal() AS east,
                     sind(lat) * z + cosd(lat) * (cosd(lon) * x + sind(lon) * y) + 0.012 * pg_temp.normal() + 35.5 * 0.0002 * pg_temp.normal() AS up
              FROM draws) AS total;

-- A model's own sigmas, over 10 years.
BEGIN;
INSERT INTO mrefgeo_models (model, frame) VALUES ('mine', 'ITRF2020');
INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east, v_up, sigma_north, sigma_east, sigma_up)
SELECT 'mine', lon, lat, 0.01, 0.02, 0.001, 0.0003, 0.0004, 0.0005 FROM generate_series(10, 11) AS lon, generate_series(40, 41) AS lat;
SELECT round(sigma_north::numeric, 9), round(sigma_east::numeric, 9), round(sigma_up::numeric, 9), cautions
FROM mrefgeo_uncertainty('POINT(10.3 40.6)', 'ITRF2020', 'ITRF2020', 2020, 2010, 'mine');
ROLLBACK;
