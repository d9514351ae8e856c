-- Against PostGIS's geodesics.
SELECT setseed(0.3) \gset
CREATE TABLE pairs AS
SELECT a, ST_Force3D(ST_Force2D(ST_Project(a::geography, metres, azimuth)::geometry), ST_Z(a) + up) AS b, metres, azimuth, up
FROM (SELECT ST_PointZ(-54 + 6 * random(), -33 + 36 * random(), 0, 4674) AS a, 2 * random() AS metres, 2 * pi() * random() AS azimuth, random() - 0.5 AS up
      FROM generate_series(1, 2000)) AS given;

SELECT first, second, max(greatest(abs(d_north - metres * cos(azimuth)), abs(d_east - metres * sin(azimuth)), abs(d_up - up),
                                   abs(planimetric - metres), abs(spatial - sqrt(metres ^ 2 + up ^ 2)))) < 1e-6 AS within_a_micrometre
FROM pairs, unnest('{4674, 31982}'::integer[]) AS first, unnest('{4988, 5880}'::integer[]) AS second,
     mrefgeo_discrepancy(ST_Transform(a, first), ST_Transform(b, second))
GROUP BY 1, 2 ORDER BY 1, 2;

SELECT round(d_east::numeric, 3) AS across_the_antimeridian FROM mrefgeo_discrepancy('POINT(179.99999 0)', 'POINT(-179.99999 0)');

SET parallel_setup_cost = 0;
SET min_parallel_table_scan_size = 0;
EXPLAIN (COSTS OFF) SELECT mrefgeo_rmse(a, b) FROM pairs;
SELECT (r).n, greatest(abs((r).north - north), abs((r).east - east), abs((r).up - up), abs((r).planimetric - flat), abs((r).spatial - sqrt(flat ^ 2 + up ^ 2))) < 1e-6
       AS within_a_micrometre
FROM (SELECT mrefgeo_rmse(a, b) AS r, sqrt(avg((metres * cos(azimuth)) ^ 2)) AS north, sqrt(avg((metres * sin(azimuth)) ^ 2)) AS east,
             sqrt(avg(up ^ 2)) AS up, sqrt(avg(metres ^ 2)) AS flat FROM pairs) AS totals;

SELECT (mrefgeo_rmse(a, b)).* FROM (VALUES ('POINT Z (0 0 1)'::geometry, 'POINT Z (0 0 4)'::geometry), (NULL, 'POINT(0 0)'), ('POINT EMPTY', 'POINT(0 0)')) AS few (a, b);
SELECT mrefgeo_rmse(a, b) FROM pairs WHERE false;
DROP TABLE pairs;
