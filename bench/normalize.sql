-- One round on fresh copies of a table of parcels of 13 vertices, with a primary key and a spatial index.
CREATE TABLE IF NOT EXISTS cadastre_source AS
SELECT row_number() OVER (ORDER BY geom) AS id, ST_Buffer(geom, 20, 3)::geometry(Polygon, 31982) AS geom FROM utm_points;
CREATE OR REPLACE PROCEDURE fresh_cadastre() LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS cadastre;
    CREATE TABLE cadastre AS TABLE cadastre_source;
    ALTER TABLE cadastre ADD PRIMARY KEY (id);
    CREATE INDEX ON cadastre USING gist (geom);
END $$;

CALL fresh_cadastre();
VACUUM ANALYZE cadastre;
CHECKPOINT;
SELECT clock_timestamp() AS start \gset
UPDATE cadastre SET geom = mrefgeo_transform(geom, 'IGb14', 'SIRGAS2000', 2021.0, 2000.4, 'VEMOS2009');
CALL note_since(:'start', 'mrefgeo_normalize; peer: bare UPDATE', 'peer');

CALL fresh_cadastre();
VACUUM ANALYZE cadastre;
CHECKPOINT;
SELECT clock_timestamp() AS start \gset
CALL mrefgeo_normalize('cadastre', 'geom', 'SIRGAS2000', 'IGb14', 2021.0, vel_model => 'VEMOS2009') \gset
CALL note_since(:'start', 'mrefgeo_normalize; peer: bare UPDATE', 'ours');
