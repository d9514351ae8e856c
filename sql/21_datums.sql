-- Classical datums, and the operations that join them to frames. data/README.md gives the sources, and the grids'
-- licence.
-- since 1.2.0
CREATE TABLE _mrefgeo_datums (frame text PRIMARY KEY, ref_epoch float8, srid_2d integer, aliases text[]);
INSERT INTO _mrefgeo_datums
SELECT _mrefgeo_decoded(frame), ref_epoch::float8, srid_2d::integer, string_to_array(aliases, ' ')
FROM
-- include data/datums/datums.csv
;
CREATE TABLE _mrefgeo_operations (
    rank integer PRIMARY KEY, code integer, name text, param_set text, country text, from_frame text, to_frame text,
    accuracy float8, west float8, south float8, east float8, north float8, step float8,
    tx float8, ty float8, tz float8, rx float8, ry float8, rz float8, scale float8, moves_heights boolean
);
INSERT INTO _mrefgeo_operations
SELECT operation.* FROM
-- include data/datums/operations.csv
, jsonb_populate_record(NULL::_mrefgeo_operations,
                        to_jsonb(csv) || jsonb_build_object('from_frame', _mrefgeo_decoded(from_frame))) AS operation;
CREATE TABLE _mrefgeo_countries (country text, corners float8[]);
ALTER TABLE _mrefgeo_countries REPLICA IDENTITY FULL;
INSERT INTO _mrefgeo_countries
SELECT country, string_to_array(corners, ' ')::float8[]
FROM
-- include data/datums/countries.csv
;
CREATE TABLE _mrefgeo_datum_blocks (
    code integer, step float8, west float8, south float8, values integer[], geom geometry(Polygon, 4326),
    PRIMARY KEY (code, west, south)
);
CREATE INDEX _mrefgeo_datum_blocks_geom_idx ON _mrefgeo_datum_blocks USING gist (geom);
INSERT INTO _mrefgeo_datum_blocks
SELECT code::integer, size / 16, x, y, ('{' || replace(nodes, ' ', ',') || '}')::integer[],
       ST_MakeEnvelope(x, y, x + size, y + size, 4326)
FROM
-- include data/datums/blocks.csv
, LATERAL (SELECT west::float8, south::float8, 16 * step::float8) AS place (x, y, size);
CREATE VIEW mrefgeo_operations AS
SELECT code AS epsg, name, param_set, country, from_frame, to_frame, accuracy, step IS NOT NULL AS is_grid,
       ST_MakeEnvelope(west, south, east, north, 4326) AS area
FROM _mrefgeo_operations;
COMMENT ON VIEW mrefgeo_operations IS
'The published operations that join classical datums, and some national frames, to a frame. Accuracy is in metres. '
'The grids are IBGE''s, under CC BY-SA 4.0.';
GRANT SELECT ON _mrefgeo_datums, _mrefgeo_operations, _mrefgeo_countries, _mrefgeo_datum_blocks, mrefgeo_operations
    TO PUBLIC;
