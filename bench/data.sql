-- Seeded points and parcels, in no spatial order, over the box from 58 W 23 S to 42 W 4 S (UTM: zone 22's part).
SELECT setseed(0.2000) \gset

CREATE FUNCTION random_place(west float8, east float8) RETURNS geometry VOLATILE
RETURN ST_PointZ(west + (east - west) * random(), -23 + 19 * random(), 1200 * random(), 4989);

CREATE TABLE geographic_points AS SELECT ST_SetSRID(random_place(-58, -42), 7912) AS geom FROM generate_series(1, :points);
CREATE TABLE geocentric_points AS SELECT ST_SetSRID(ST_Transform(ST_SetSRID(geom, 4989), 4988), 7789) AS geom FROM geographic_points;
CREATE TABLE utm_points AS SELECT ST_Transform(ST_Force2D(random_place(-54, -48)), 31982) AS geom FROM generate_series(1, :points);
CREATE TABLE surveyed_points AS
SELECT geom, ('{IGS08, IGb08, IGS14, IGb14, IGS20, IGb20}'::text[])[1 + floor(6 * random())] AS frame,
       date '2011-01-01' + floor(5000 * random())::integer AS surveyed_on
FROM (SELECT ST_SetSRID(geom, 4989) AS geom FROM geographic_points) AS points;

-- 25 segments a quarter circle make 101 vertices.
CREATE TABLE utm_parcels AS SELECT ST_Buffer(geom, 50 + 500 * random(), 25) AS geom FROM utm_points LIMIT :points / 100;
CREATE TABLE geographic_parcels AS
SELECT ST_Buffer(ST_Force2D(geom), 0.0005 + 0.005 * random(), 25) AS geom FROM geographic_points LIMIT :points / 100;
VACUUM (FREEZE, ANALYZE);
CREATE EXTENSION pg_prewarm;
SELECT sum(pg_prewarm(oid)) FROM pg_class WHERE relname ~ '_(points|parcels)$' \gset
