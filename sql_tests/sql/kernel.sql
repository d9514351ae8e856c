-- Every fast path against the plain implementation in setup.sql, and against every other path.
SELECT setseed(0.4) \gset

-- At random, on nodes, on and beside cell edges, on the grid's border, and on the edges of UTM zone 22.
CREATE TEMP TABLE places AS
SELECT row_number() OVER () AS id, ST_PointZ(lon, lat, 3000 * random() - 100, 4989) AS geom FROM (
    SELECT -80 + 46 * random(), -55 + 66 * random() FROM generate_series(1, 400)
    UNION ALL SELECT -72 + floor(30 * random()) + beside, -35 + 30 * random() FROM generate_series(1, 25), unnest('{0, 1e-9, -1e-9, 3e-6, -3e-6}'::float8[]) AS beside
    UNION ALL SELECT -72 + 30 * random(), -35 + floor(30 * random()) + beside FROM generate_series(1, 25), unnest('{0, 1e-9, -1e-9, 3e-6, -3e-6}'::float8[]) AS beside
    UNION ALL SELECT -60 + floor(15 * random()), -20 + floor(20 * random()) FROM generate_series(1, 30)
    UNION ALL SELECT max(lon) + 1.2 * random(), lat + random() FROM mrefgeo_velocity_nodes WHERE model = 'VEMOS2009' GROUP BY lat
    UNION ALL SELECT edge + 1e-4 * (random() - 0.5), -30 + 34 * random() FROM generate_series(1, 30), unnest('{-54, -48}'::float8[]) AS edge
) AS given (lon, lat);

CREATE TEMP TABLE points AS
SELECT id, srid, ST_Transform(geom, srid) AS geom FROM places, unnest('{4988, 4989, 31982, 5880}'::integer[]) AS srid
WHERE srid IN (4988, 4989) OR (ST_X(geom) BETWEEN -66 AND -36 AND ST_Y(geom) > -36);

SELECT srid, interpolation, count(plain) > 400 AS many, bool_and((ours IS NULL) = (plain IS NULL)) AS same_cover,
       max(mm_apart(ours, plain)) < 0.01 AS within_0_01_mm
FROM points, unnest('{idw, bilinear}'::text[]) AS interpolation,
     mrefgeo_transform(geom, 'ITRF2014', 'ITRF93', 2025.5, 2000.4, 'VEMOS2009', 'IERS', interpolation, outside => 'null') AS ours,
     plain_transform(geom, 'ITRF2014', 'ITRF93', 2025.5, 2000.4, 'VEMOS2009', 'ITRF2005', interpolation) AS plain
GROUP BY 1, 2 ORDER BY 1, 2;

-- Also 300 years, where a shift is metres.
SELECT srid, max(mm_apart(mrefgeo_transform(geom, 'ITRF2020', 'ITRF88', 2200, 1900, 'VEMOS2017', outside => 'null'),
                          plain_transform(geom, 'ITRF2020', 'ITRF88', 2200, 1900, 'VEMOS2017', 'ITRF2014', 'idw'))) < 0.01 AS within_0_01_mm
FROM points WHERE id % 4 = 0 GROUP BY 1 ORDER BY 1;

-- At the limits of height, the series still picks the right cell beside an edge.
SELECT max(mm_apart(mrefgeo_transform(xyz(point), 'ITRF2020', 'ITRF2020', 2025, 2000, 'VEMOS2009', outside => 'null'),
                    mrefgeo_transform(point, 'ITRF2020', 'ITRF2020', 2025, 2000, 'VEMOS2009', outside => 'null'))) < 0.01 AS within_0_01_mm
FROM generate_series(-54, 10) AS lat, generate_series(-4.05e-6, 4e-6, 2e-7) AS beside, unnest('{-99000, 99000}'::float8[]) AS height,
     ST_PointZ(-70.4, lat + beside, height, 4989) AS point;

SELECT max(mm_apart(a.moved, b.moved)) < 0.02 AS every_form_agrees
FROM (SELECT id, mrefgeo_transform(geom, 'IGb20', 'SIRGAS2000', 2025.5, vel_model => 'VEMOS', outside => 'null') AS moved FROM points WHERE srid = 4989) AS a
JOIN (SELECT id, mrefgeo_transform(geom, 'IGb20', 'SIRGAS2000', 2025.5, vel_model => 'VEMOS', outside => 'null') AS moved FROM points) AS b USING (id);

-- Each vertex alone and in one line, on each path that this CPU has.
CREATE TEMP TABLE covered AS SELECT * FROM points WHERE plain_velocity(geom, 'VEMOS2009', 'idw') IS NOT NULL;
CREATE TEMP TABLE outcomes (path text, way text, job text, bits text);
DO $$
DECLARE
    path text;
BEGIN
    FOREACH path IN ARRAY '{portable, avx2, avx512, auto}'::text[] LOOP
        BEGIN
            PERFORM set_config('mrefgeo.cpu_path', path, true);
        EXCEPTION WHEN invalid_parameter_value THEN
            CONTINUE;
        END;
        INSERT INTO outcomes
        SELECT path, unnest('{alone, together}'::text[]), concat(srid, model, interpolation), unnest(ARRAY[
                   md5(ST_AsEWKB(ST_MakeLine(mrefgeo_transform(geom, 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, 'IERS', interpolation) ORDER BY id))),
                   md5(ST_AsEWKB(mrefgeo_transform(ST_MakeLine(geom ORDER BY id), 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, 'IERS', interpolation)))])
        FROM covered, unnest('{VEMOS2009, VEMOS, ITRF2020-SOAM}'::text[]) AS model, unnest('{idw, bilinear}'::text[]) AS interpolation
        GROUP BY srid, model, interpolation;
    END LOOP;
END $$;
SELECT count(DISTINCT job) AS jobs, count(DISTINCT (job, bits)) AS outcomes, count(DISTINCT path) >= 2 AS several_paths FROM outcomes;
