-- Laws that hold whatever the point, on seeded points.
SELECT setseed(0.7) \gset

-- Away from cell edges, where IDW jumps, in Brazil.
CREATE TEMP TABLE inland AS
SELECT ST_Transform(ST_PointZ(-58 + floor(14 * random()) + 0.01 + 0.98 * random(), -22 + floor(20 * random()) + 0.01 + 0.98 * random(),
                              1500 * random(), 4989), srid) AS geom, srid
FROM generate_series(1, 200), unnest('{4988, 4989, 31982, 5880}'::integer[]) AS srid;

SELECT model, params, max(mm_apart(geom, mrefgeo_transform(there, 'SIRGAS2000', 'IGb20', 2000.4, 2025.5, model, params))) < 0.02
       AS there_and_back
FROM inland, unnest('{VEMOS2009, VEMOS, ITRF2020-SOAM}'::text[]) AS model, unnest('{IERS, IBGE}'::text[]) AS params,
     mrefgeo_transform(geom, 'IGb20', 'SIRGAS2000', 2025.5, 2000.4, model, params) AS there
WHERE srid IN (31982, 5880) GROUP BY 1, 2 ORDER BY 1, 2;

SELECT max(mm_apart(geom, mrefgeo_transform(mrefgeo_to_sirgas2000(geom, 'IGb14', 2021), 'SIRGAS2000', 'IGb14', NULL, 2021, 'VEMOS2009', 'IBGE',
                                            reframe_velocity => false, to_srid => srid))) < 0.02 AS ibge_recipe_and_back
FROM inland;

SELECT srid,
       max(mm_apart(geom, mrefgeo_transform(to_2000(geom), 'SIRGAS2000', 'IGb20', NULL, 2025.5, 'VEMOS2009', to_srid => srid))) < 0.02 AS there_and_back,
       bool_and(same_bytes(geom, mrefgeo_transform(geom, 'IGb14', 'IGb14', 2021.0, 2021.0, 'VEMOS'))) AS no_move_same_bits,
       max(mm_apart(mrefgeo_transform(mrefgeo_transform(geom, 'IGb20', 'ITRF93', 2025.5, 2012.0, 'VEMOS'), 'ITRF93', 'SIRGAS2000', 2012.0, NULL, 'VEMOS'),
                    to_2000(geom, 'VEMOS'))) < 0.02 AS two_steps_equal_one
FROM inland GROUP BY srid ORDER BY srid;

-- The whole Earth, with its awkward places. A plate model answers anywhere.
CREATE TEMP TABLE world AS
SELECT ST_PointZ(lon, lat, height, 4989) AS geom FROM (
    SELECT 540 * random() - 180, 180 * random() - 90, 9000 * random() FROM generate_series(1, 500)
    UNION ALL
    SELECT lon, lat, height FROM unnest('{-180, -179.9999999, -0, 0, 90, 179.9999999, 180, 180.0000001, 359.9999999, 360}'::float8[]) AS lon,
        unnest('{-90, -89.9999999, -89.99, -0, 0, 1e-300, 45, 89.999, 90}'::float8[]) AS lat, unnest('{-0, 8848}'::float8[]) AS height
) AS given (lon, lat, height);

SELECT max(mm_apart(there, mrefgeo_transform(xyz(geom), 'ITRF2020', 'ITRF93', 2025.5, 2000.4, 'ITRF2020-SOAM'))) < 0.02 AS forms_agree,
       max(mm_apart(geom, mrefgeo_transform(there, 'ITRF93', 'ITRF2020', 2000.4, 2025.5, 'ITRF2020-SOAM'))) < 0.02 AS there_and_back,
       max(mm_apart(there, mrefgeo_transform(mrefgeo_transform(geom, 'ITRF2020', 'ITRF2005', 2025.5, 2010, 'ITRF2020-SOAM'),
                                             'ITRF2005', 'ITRF93', 2010, 2000.4, 'ITRF2020-SOAM'))) < 0.02 AS two_steps_equal_one,
       bool_and(abs(ST_Y(there)) <= 90) AS latitude_in_range,
       bool_and(abs(ST_X(there) - ST_X(geom)) < 1 OR abs(ST_Y(geom)) > 89) AS longitude_keeps_its_range,
       bool_and(same_bytes(geom, mrefgeo_transform(geom, 'ITRF2020', 'IGS20', 2021.0))) AS no_move_same_bits
FROM world, mrefgeo_transform(geom, 'ITRF2020', 'ITRF93', 2025.5, 2000.4, 'ITRF2020-SOAM') AS there;

SELECT count(*) AS triples, max(mm_apart(mrefgeo_transform(mrefgeo_transform(point, a, b, 2010), b, c, 2010), mrefgeo_transform(point, a, c, 2010))) < 0.01
       AS a_to_b_to_c_is_a_to_c
FROM (SELECT array_agg(frame) AS itrfs FROM mrefgeo_frames WHERE aligned_to IS NULL) AS frames, unnest(itrfs) AS a, unnest(itrfs) AS b, unnest(itrfs) AS c,
     ST_Transform(ST_PointZ(-51, -16, 900, 4989), 31982) AS point;

SELECT max(mm_apart(to_2000(ST_Translate(geom, 360, 0)), to_2000(geom))) < 0.001 AS grid_takes_0_to_360 FROM inland WHERE srid = 4989;

-- Compressed and out of line, against the same value fresh.
CREATE TEMP TABLE stored (compressed geometry, out_of_line geometry, frame text);
ALTER TABLE stored ALTER out_of_line SET STORAGE EXTERNAL;
SELECT ST_Segmentize('SRID=4674;LINESTRING Z (-50 -15 0, -50 -10 0)'::geometry, 0.001) AS line \gset
INSERT INTO stored VALUES (:'line', :'line', 'IGb20' || repeat(' ', 10000));
SELECT pg_column_compression(compressed) IS NOT NULL AND pg_column_compression(frame) IS NOT NULL AS is_compressed,
       same_bytes(to_2000(compressed), to_2000(:'line')) AS compressed, same_bytes(to_2000(out_of_line), to_2000(:'line')) AS out_of_line,
       same_bytes(mrefgeo_transform(compressed, frame, 'SIRGAS2000', 2025.5, NULL, 'VEMOS2009'), to_2000(:'line')) AS compressed_name,
       same_bytes(compressed, :'line'::geometry) AS input_untouched
FROM stored;
