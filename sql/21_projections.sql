-- National projections that are newer than some PostGIS, for mrefgeo_register_srids.
-- since 1.1.0
CREATE TABLE _mrefgeo_projections (
    srid integer PRIMARY KEY,
    frame text NOT NULL,
    proj4text text NOT NULL,
    srtext text NOT NULL,
    west float8, south float8, east float8, north float8  -- degrees: a box around its area of use
);
GRANT SELECT ON _mrefgeo_projections TO PUBLIC;

-- What the WKT of any of a frame's systems starts with.
CREATE FUNCTION _mrefgeo_datum_wkt(frame text) RETURNS text IMMUTABLE
RETURN format('"%s",DATUM["%s",SPHEROID["GRS 1980",6378137,298.257222101]],PRIMEM["Greenwich",0]',
              replace(frame, '"', ''), regexp_replace(frame, '\W', '_', 'g'));

CREATE FUNCTION _mrefgeo_degrees_wkt(frame text) RETURNS text IMMUTABLE
RETURN format('GEOGCS[%s,UNIT["degree",0.0174532925199433]]', _mrefgeo_datum_wkt(frame));

-- since 1.2.0
DELETE FROM _mrefgeo_projections;
INSERT INTO _mrefgeo_projections
WITH crs AS (SELECT * FROM
-- include data/crs.csv
)
SELECT srid::integer, frame,
       concat_ws(' ', '+proj=' || method, '+lat_0=' || lat_0, '+lon_0=' || lon_0, '+lat_1=' || lat_1,
                 '+lat_2=' || lat_2, '+k=' || scale, '+x_0=' || x_0, '+y_0=' || y_0, '+ellps=GRS80 +units=m +no_defs'),
       format('PROJCS["%s",%s,%s,PARAMETER["false_easting",%s],PARAMETER["false_northing",%s],UNIT["metre",1],'
              'AUTHORITY["EPSG","%s"]]', name, _mrefgeo_degrees_wkt(frame),
              format(CASE method
                  WHEN 'tmerc' THEN 'PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",%s],'
                                    'PARAMETER["central_meridian",%s],PARAMETER["scale_factor",%s]'
                  ELSE 'PROJECTION["Albers_Conic_Equal_Area"],PARAMETER["latitude_of_center",%s],'
                       'PARAMETER["longitude_of_center",%s],PARAMETER["standard_parallel_1",%4$s],'
                       'PARAMETER["standard_parallel_2",%5$s]' END, lat_0, lon_0, scale, lat_1, lat_2),
              x_0, y_0, srid),
       west::float8, south::float8, east::float8, north::float8
FROM crs, replace((SELECT own.name FROM crs AS own WHERE own.srid = crs.base), 'SIRGAS 2000', 'SIRGAS2000') AS frame
WHERE srid IN ('9377', '10857') OR (base IN ('8949', '9148', '9153', '20041', '11473', '20046') AND method = 'tmerc');
