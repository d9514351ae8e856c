-- Every type and dimension comes out as PostGIS itself would store it.
CREATE TEMP TABLE shapes AS SELECT ST_SetSRID(wkt::geometry, 4674) AS geom FROM unnest(ARRAY[
    'POINT(-50 -15)', 'MULTIPOINT(-50 -15)', 'MULTIPOINT(-50 -15, -51 -16.5, EMPTY)',
    'LINESTRING(-50 -15, -51 -16)', 'LINESTRING(-50 -15, -51 -16, -49.5 -17)',
    'MULTILINESTRING((-50 -15, -51 -16))', 'MULTILINESTRING((-50 -15, -51 -16), (-52 -15, -53 -16, -52 -17))',
    'POLYGON((-50 -15, -48 -15, -48 -13, -50 -15))',
    'POLYGON((-50 -15, -48 -15, -48 -13, -50 -15), (-49 -14.8, -48.5 -14.8, -48.5 -14.2, -49 -14.8))',
    'MULTIPOLYGON(((-50 -15, -48 -15, -48 -13, -50 -15)), EMPTY, ((-55 -15, -54 -15, -54 -13, -55 -15)))',
    'GEOMETRYCOLLECTION(POINT(-50 -15))', 'GEOMETRYCOLLECTION(POINT EMPTY, GEOMETRYCOLLECTION(LINESTRING(-50 -15, -51 -16), POLYGON EMPTY))',
    'CIRCULARSTRING(-50 -15, -49 -14, -48.2 -15.6)', 'COMPOUNDCURVE(CIRCULARSTRING(-50 -15, -49 -14, -48.2 -15.6), (-48.2 -15.6, -47 -16))',
    'CURVEPOLYGON(CIRCULARSTRING(-50 -15, -48 -15.5, -50 -15), (-49 -15, -48.9 -15, -48.9 -14.9, -49 -15))',
    'CURVEPOLYGON((-50 -15, -48 -15, -48 -13, -50 -15))', 'MULTICURVE((-50 -15, -51 -16), CIRCULARSTRING(-50 -15, -49 -14, -48.2 -15.6))',
    'MULTISURFACE(CURVEPOLYGON(CIRCULARSTRING(-50 -15, -48 -15.5, -50 -15)), ((-55 -15, -54 -15, -54 -13, -55 -15)))',
    'TRIANGLE((-50 -15, -48 -15, -48 -13, -50 -15))', 'TIN(((-50 -15, -48 -15, -48 -13, -50 -15)), ((-50 -15, -48 -13, -50 -13, -50 -15)))',
    'POLYHEDRALSURFACE(((-50 -15, -48 -15, -48 -13, -50 -15)), ((-50 -15, -48 -13, -50 -13, -50 -15)))',
    'POINT EMPTY', 'LINESTRING EMPTY', 'POLYGON EMPTY', 'MULTIPOLYGON EMPTY', 'GEOMETRYCOLLECTION EMPTY', 'GEOMETRYCOLLECTION(POINT EMPTY)',
    'CIRCULARSTRING EMPTY', 'TIN EMPTY']) AS wkt;

CREATE TEMP TABLE moves AS
SELECT given, to_2000(given) AS moved
FROM shapes, unnest('{4674, 31982, 5880}'::integer[]) AS srid, ST_Transform(geom, srid) AS flat,
     unnest(ARRAY[flat, ST_Force3DZ(flat, 712.3), ST_Force3DM(flat, -7.1), ST_Force4D(flat, 712.3, 1e300), postgis_dropbbox(flat), postgis_addbbox(flat)]) AS given;

SELECT count(*) AS geometries, count(DISTINCT GeometryType(ST_Force2D(given))) AS types,
       bool_and(same_bytes(moved, ST_GeomFromEWKB(ST_AsEWKB(moved)))) AS as_postgis_builds_it,
       bool_and((GeometryType(moved), ST_Zmflag(moved), ST_SRID(moved), ST_NPoints(moved)) =
                (GeometryType(given), ST_Zmflag(given), ST_SRID(given), ST_NPoints(given))) AS same_shape
FROM moves;

SELECT bool_and(ST_AsEWKB(b.geom) = ST_AsEWKB(to_2000(a.geom))) AS each_vertex_as_if_alone,
       bool_and(ST_M(a.geom) IS NOT DISTINCT FROM ST_M(b.geom)) AS m_untouched, min(mm_apart(a.geom, b.geom)) > 300 AS all_moved
FROM moves, ST_DumpPoints(given) AS a, ST_DumpPoints(moved) AS b WHERE a.path = b.path AND NOT ST_IsEmpty(a.geom);

SELECT count(*) AS geographies, bool_and(same_bytes(moved, ST_GeogFromWKB(ST_AsEWKB(moved::geometry)))) AS as_postgis_builds_it,
       bool_and(ST_AsEWKB(moved::geometry) = ST_AsEWKB(to_2000(given))) AS as_the_geometry
FROM (SELECT given FROM moves WHERE ST_SRID(given) = 4674 AND ST_AsText(given) !~ 'CURVE|CIRC|SURFACE|TIN|TRIANGLE' OFFSET 0) AS straight,
     mrefgeo_transform(given::geography, 'IGb20', 'SIRGAS2000', 2025.5, 2000.4, 'VEMOS2009') AS moved;

SELECT ST_SRID(mrefgeo_transform(ST_Point(-50, -15, 9000)::geography, 'ITRF2014', 'SIRGAS2000', 2000.4)) AS geography_keeps_srid,
       ST_X(mrefgeo_transform(ST_Point(180, 0, 4326)::geography, 'ITRF2020', 'ITRF2020', 2000, 2020, 'ITRF2020-NAZC')::geometry) < 0 AS and_wraps;

SELECT pg_typeof(moved.geom), ST_AsEWKB(moved.geom::geometry) = ST_AsEWKB(flat.geom) AND moved.vz = flat.vz AS station_as_the_geometry,
       mrefgeo_discrepancy(point::geography, moved.geom) = mrefgeo_discrepancy(point, flat.geom) AS discrepancy_as_the_geometry
FROM ST_PointZ(-50, -15, 9, 4326) AS point, mrefgeo_transform_station(point::geography, 0, 0, 0.01, 'IGb14', 'SIRGAS2000', 2021) AS moved,
     mrefgeo_transform_station(point, 0, 0, 0.01, 'IGb14', 'SIRGAS2000', 2021) AS flat;

SELECT mm_apart(to_2000(ST_Point(-50.2, -15.3, 4674)), ST_Force2D(to_2000(ST_PointZ(-50.2, -15.3, 0, 4674)))) = 0 AS flat_is_at_height_0;

-- Neighbours across a cell's edge, where IDW jumps, still tile the ground, and an index finds them.
CREATE TEMP TABLE parcels AS SELECT to_2000(geom) AS geom
FROM ST_SquareGrid(1000, ST_Expand(ST_Transform(ST_Point(-51, -16, 4674), 31982), 5000));
CREATE INDEX ON parcels USING gist (geom);
SET enable_seqscan = off;
SELECT count(*) AS parcels, (SELECT count(DISTINCT ST_AsEWKB(vertex.geom)) FROM parcels, ST_DumpPoints(geom) AS vertex) AS corners,
       ST_NRings(ST_Union(geom)) AS rings,
       bool_and(EXISTS (SELECT FROM parcels AS other WHERE other.geom && ST_PointN(ST_Boundary(p.geom), 3) AND other.ctid = p.ctid)) AS found
FROM parcels AS p;
RESET enable_seqscan;

-- Untyped literals and NULL pick an overload.
SELECT pg_typeof(mrefgeo_transform('POINT(-50 -15)', 'IGb14', 'IGb08', 2021)) AS literal, mrefgeo_transform(NULL, 'IGb14', 'IGb08', 2021) AS no_geometry,
       pg_typeof(mrefgeo_to_sirgas2000('POINT(-50 -15)'::geography, 'IGb14', '2021-07-15')) AS geography,
       (mrefgeo_vemos_velocity('POINT(-48 -16)', 'VEMOS2009')).v_north::numeric(6, 5) AS v_north;
