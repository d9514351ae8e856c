-- The steps add up to the transform's own result.
CREATE TEMP VIEW steps AS
SELECT srid, model, params, reframe, steps.*, mrefgeo_transform(geom, 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, params, 'idw', reframe) AS moved
FROM unnest('{4988, 4989, 31982}'::integer[]) AS srid, ST_Transform(ST_PointZ(-50.3, -15.4, 700, 4989), srid) AS geom,
     unnest('{VEMOS2009, VEMOS, ITRF2020-SOAM}'::text[]) AS model, unnest('{IERS, IBGE}'::text[]) AS params, unnest('{t, f}'::boolean[]) AS reframe,
     mrefgeo_explain(geom, 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, params, 'idw', reframe) AS steps;

SELECT count(*) AS cases, bool_and((x, y, z) = (ST_X(moved), ST_Y(moved), ST_Z(moved))) AS last_step_is_the_result FROM steps WHERE detail->>'kind' = 'result';
SELECT max(mm_apart(ST_PointZ(x, y, z, 4988), moved)) < 0.01 AS working_leads_to_it FROM steps WHERE detail->>'kind' = 'epoch_shift';

-- Weights of 1/d, from the distances that PROJ gives.
SELECT count(*) AS nodes, max(abs(distance - metres_apart(xyz(point), xyz(ST_Point(lon, lat, 4674))))) < 1e-3 AS distances,
       abs(sum(weight) - 1) < 1e-12 AND stddev(weight * distance) < 1e-3 AS weights
FROM ST_PointZ(-50.3, -15.4, 700, 4989) AS point, mrefgeo_explain(point, 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS2009'),
     jsonb_to_recordset(detail->'nodes') AS node (lon float8, lat float8, distance float8, weight float8);

SELECT step, description, frame, epoch FROM mrefgeo_explain('POINT(-50.3 -15.4)', 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS2009');

-- The paper's example, whose result is 4308031.86705 -4069999.30480 -2351825.04348.
\pset tuples_only on
\pset format unaligned
\set mgjf '\'POINT Z (4308031.8893 -4069999.4169 -2351824.8078)\'::geometry'
SELECT (x, y, z, steps.vx, steps.vy, steps.vz) = (ST_X(geom), ST_Y(geom), ST_Z(geom), moved.vx, moved.vy, moved.vz)
FROM mrefgeo_explain(:mgjf, 'IGb14', 'SIRGAS2000', 2021, vx => 0.0012, vy => -0.0058, vz => 0.0111) AS steps,
     mrefgeo_transform_station(:mgjf, 0.0012, -0.0058, 0.0111, 'IGb14', 'SIRGAS2000', 2021) AS moved
WHERE detail->>'kind' = 'result';
SELECT mrefgeo_report(:mgjf, 'IGb14', 'SIRGAS2000', 2021, params => 'IBGE', vx => 0.0012, vy => -0.0058, vz => 0.0111);
SELECT mrefgeo_report(ST_Point(191000, 8234000, 31983), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS2009', 'IBGE', lang => 'pt-BR');
SELECT mrefgeo_report(ST_Point(-71.53, -37.34, 4674), 'IGb14', 'IGb14', 2011, 2009, 'VEMOS2009', 'IERS', 'bilinear', lang => 'es');
