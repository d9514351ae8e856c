-- The tables that the manual's examples speak of.
CREATE TABLE stations AS
SELECT i AS id, 'S' || i AS name, ST_PointZ(-52 + i / 3.0, -15.5 + i % 3, 700, 4989)::geometry(PointZ, 4989) AS geom,
       date '2021-01-01' + i AS surveyed_on, 0.012 AS v_north, -0.003 AS v_east
FROM generate_series(1, 9) AS i;

CREATE TABLE parcels (id integer PRIMARY KEY, geom geometry(Polygon, 31982), frame text, surveyed_on date);
INSERT INTO parcels SELECT i, ST_Expand(ST_Point(300000 + 200 * i, 8300000, 31982), 100), 'IGb14', '2021-07-15' FROM generate_series(1, 2000) AS i;
CREATE TABLE surveys AS TABLE parcels;
CREATE TABLE old_parcels (id integer PRIMARY KEY, geom geometry(Polygon, 29192));
INSERT INTO old_parcels SELECT i, ST_Expand(ST_Point(300000 + 200 * i, 8310000, 29192), 100) FROM generate_series(1, 200) AS i;
ANALYZE parcels, surveys;
