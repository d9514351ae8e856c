-- Real monuments measured twice, 25 years apart (credit: SIRGAS). Run from the top of the checkout.
CREATE TEMP TABLE station_file (station text, region text, x_2000 float8, y_2000 float8, z_2000 float8, x_2025 float8, y_2025 float8, z_2025 float8);
\copy station_file FROM 'data/sirgas_stations.csv' CSV HEADER
CREATE TABLE sirgas_stations AS
SELECT station, region, ST_PointZ(x_2025, y_2025, z_2025, 4988) AS surveyed, ST_PointZ(x_2000, y_2000, z_2000, 4988) AS official
FROM station_file;
