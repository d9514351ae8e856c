-- After stations.sql. Each *_table is a table in docs/accuracy.md.
SET mrefgeo.warnings = off;

CREATE TABLE left_out (station text, region text, lon float8, lat float8, first_epoch float8, moved_east float8, moved_north float8, moved_up float8,
                       miss_east float8, miss_north float8, miss_up float8, sigma_east float8, sigma_north float8, sigma_up float8);
\copy left_out FROM 'data/mrefgeo2026/left_out.csv' CSV HEADER
CREATE TABLE windows (station text, domes text, solution integer, start date, "end" date, x float8, y float8, z float8, vx float8, vy float8, vz float8);
\copy windows FROM 'tools/stations/sirgas2022.csv' CSV HEADER

CREATE VIEW official_misses AS
SELECT place, model, label AS params, station, region, official, moved,
       (d_north / sigma_north) ^ 2 + (d_east / sigma_east) ^ 2 <= -2 * ln(0.05) AS is_within
FROM sirgas_stations,
     (VALUES (1, 'MREFGEO2026', 'IERS'), (2, 'VEMOS', 'IERS'), (3, 'VEMOS2009', 'IERS'), (4, 'VEMOS2009', 'IBGE-PPP''s recipe'),
             (5, 'VEMOS2022', 'IERS'), (6, 'ITRF2020-SOAM', 'IERS')) AS ways (place, model, label),
     mrefgeo_uncertainty(surveyed, 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, left(label, 4), 'idw', label = 'IERS'),
     mrefgeo_transform(surveyed, 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, left(label, 4), 'idw', label = 'IERS') AS moved,
     mrefgeo_discrepancy(official, moved)
UNION ALL SELECT 0, 'untransformed', '', station, region, official, surveyed, NULL FROM sirgas_stations;

CREATE VIEW official_table AS
SELECT format('| %s | %s | %s | %s |', model, params,
              string_agg(format('%s (%s)', round(1000 * (rmse).planimetric), round(1000 * (rmse).up)), ' | '
                         ORDER BY array_position('{brazil, stable, andes, quake}', region)),
              sum(within) || ' of ' || sum(stations))
FROM (SELECT place, model, params, region, count(*) AS stations, mrefgeo_rmse(official, moved) AS rmse, sum(is_within::integer) AS within
      FROM official_misses GROUP BY 1, 2, 3, 4) AS regions
GROUP BY place, model, params ORDER BY place;

-- In mm, from 2025.5 back to each station's first position. The fit gives the misses that it makes without the station.
CREATE VIEW misses AS
SELECT station, region, lon, lat, 'left out' AS model, sqrt(miss_east ^ 2 + miss_north ^ 2) AS horizontal, abs(miss_up) AS vertical,
       (miss_east / sigma_east) ^ 2 + (miss_north / sigma_north) ^ 2 <= -2 * ln(0.05) AS is_within, abs(miss_up) <= 1.96 * sigma_up AS is_up_within
FROM left_out
UNION ALL
SELECT station, region, lon, lat, model, sqrt((1000 * d_east - moved_east) ^ 2 + (1000 * d_north - moved_north) ^ 2), abs(1000 * d_up - moved_up), NULL, NULL
FROM left_out, ST_PointZ(lon, lat, 0, 4326) AS point, unnest('{VEMOS, MREFGEO2026}'::text[]) AS model,
     mrefgeo_discrepancy(point, mrefgeo_transform(point, 'ITRF2020', 'ITRF2020', 2025.5, first_epoch, model, outside => 'null'));

CREATE FUNCTION rms_and_median(misses float8[]) RETURNS text
RETURN (SELECT format('%s (%s)', round(sqrt(avg(miss ^ 2))), round(percentile_cont(0.5) WITHIN GROUP (ORDER BY miss))) FROM unnest(misses) AS miss);

CREATE VIEW left_out_table AS
SELECT format('| %s | %s | %s | %s | %s%% | %s | %s | %s%% |', region, count(is_within),
              concat(rms_and_median(array_agg(horizontal) FILTER (WHERE model = 'VEMOS')),
                     ', and ' || nullif(count(*) - count(horizontal), 0) || ' off the grid'),
              rms_and_median(array_agg(horizontal) FILTER (WHERE model = 'left out')), round(100 * avg(is_within::integer)),
              rms_and_median(array_agg(vertical) FILTER (WHERE model = 'VEMOS')),
              rms_and_median(array_agg(vertical) FILTER (WHERE model = 'left out')), round(100 * avg(is_up_within::integer)))
FROM misses GROUP BY region ORDER BY array_position('{stable, andes, north, quake}', region);

-- ANTC, in the Andes behind the rupture of 2010: metres east and north of where it stood in 2025.5.
CREATE VIEW path AS
WITH anchor AS (SELECT surveyed FROM sirgas_stations WHERE station = 'ANTC'),
positions (series, epoch, place) AS (
    SELECT model, epoch, mrefgeo_transform(surveyed, 'IGb20', 'IGb20', 2025.5, epoch, model)
    FROM anchor, unnest('{VEMOS, MREFGEO2026}'::text[]) AS model, generate_series(2000, 2025.5, 0.02) AS epoch
    UNION ALL
    SELECT 'window ' || solution, epoch, (mrefgeo_transform_station(ST_PointZ(x, y, z), vx, vy, vz, 'IGb14', 'IGb20', 2015, epoch)).geom
    FROM windows, unnest(ARRAY[start, "end"]::mrefgeo_epoch[]) AS epoch WHERE station = 'ANTC')
SELECT series, epoch::float8, d_east, d_north FROM anchor, positions, mrefgeo_discrepancy(surveyed, place) ORDER BY 1, 2;
