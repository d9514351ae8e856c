-- Epochs, names and NULLs.
SET DateStyle = 'ISO, MDY';
SET TimeZone = 'America/Sao_Paulo';

-- 15 July is day 196 of 2021, and day 197 of a leap year.
SELECT given, abs(given::mrefgeo_epoch - wanted) < 1e-12 AS is_right FROM (VALUES
    ('2021.5', 2021.5), (' 2021,5 ', 2021.5), ('2021', 2021), ('2021-07-15', 2021 + 195 / 365.0), ('15/07/2021', 2021 + 195 / 365.0),
    ('01/02/2021', 2021 + 31 / 365.0), ('2021:196', 2021 + 195 / 365.0), ('2021:196:43200', 2021 + 195.5 / 365), ('15/7/2020', 2020 + 196 / 366.0),
    ('2021-07-15T12:00:00Z', 2021 + 195.5 / 365), ('2021-07-15 09:00-03', 2021 + 195.5 / 365), ('1900-03-01', 1900 + 59 / 365.0)
) AS texts (given, wanted);

SELECT date '2021-07-15'::mrefgeo_epoch = '2021:196'::mrefgeo_epoch AS date,
       timestamp '2021-07-15 12:00'::mrefgeo_epoch = '2021:196:43200'::mrefgeo_epoch AS timestamp,
       timestamptz '2021-07-15 09:00'::mrefgeo_epoch = '2021:196:43200'::mrefgeo_epoch AS timestamptz,
       2000.4::mrefgeo_epoch AS printed, 2000.4::real::mrefgeo_epoch::numeric(8, 3) AS real;

SELECT ST_Point(-50, -15, 4674) AS point \gset
SELECT count(DISTINCT moved) AS results FROM unnest(ARRAY[
    mrefgeo_to_sirgas2000(:'point'::geometry, 'IGb14', 2021), mrefgeo_to_sirgas2000(:'point'::geometry, 'igb 14', 2021.0),
    mrefgeo_to_sirgas2000(:'point'::geometry, 'IGB_2014', 2021::smallint), mrefgeo_to_sirgas2000(:'point'::geometry, 'EPSG:9378', 2021::bigint),
    mrefgeo_to_sirgas2000(:'point'::geometry, 'ITRF14', date '2021-01-01'), mrefgeo_to_sirgas2000(:'point'::geometry, 'IGb14', '01/01/2021', 'vemos 2009'),
    mrefgeo_to_sirgas2000(:'point'::geometry, 'IGb14'::varchar, '2021-01-01'::varchar),
    mrefgeo_transform(:'point'::geometry, 'IGb14', 'SIRGAS 2000', 2021, NULL, 'Vemos-09', 'ibge', 'IDW', false),
    mrefgeo_transform(:'point'::geometry, 'IGb14', 'epsg:4674', 2021, 2000.4, 'VEMOS2009', 'IBGE', reframe_velocity => false)]) AS moved;

SELECT mrefgeo_transform(:'point'::geometry, 'SIRGAS2000', 'IGb14', NULL, 2021, 'VEMOS') = mrefgeo_transform(:'point'::geometry, 'SIRGAS2000', 'IGb14', 2000.4, 2021, 'VEMOS')
           AS null_t0_is_the_frames_epoch,
       mrefgeo_transform(:'point'::geometry, 'IGb08', 'IGb14', 2015) = mrefgeo_transform(:'point'::geometry, 'IGb08', 'IGb14', 2015, 2015, 'VEMOS') AS null_td_is_t0,
       mrefgeo_transform(NULL::geometry, NULL, NULL, NULL) IS NULL AS null_geometry,
       mrefgeo_transform('LINESTRING(-50 -15, 2 48)', 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS', outside => 'null') IS NULL AS outside_null,
       mrefgeo_vemos_velocity(ST_Point(2, 48, 4326), 'VEMOS2017') IS NULL AS no_velocity_outside;

-- Arguments that change from row to row, and in PL/pgSQL from call to call, against constants.
CREATE FUNCTION pg_temp.with_constants(point geometry, frame text, epoch float8, model text) RETURNS geometry LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('SELECT mrefgeo_transform($1, %L, ''SIRGAS2000'', %s, NULL, %L)', frame, epoch, model) INTO point USING point;
    RETURN point;
END $$;
CREATE FUNCTION pg_temp.with_variables(point geometry, frame text, epoch float8, model text) RETURNS geometry LANGUAGE plpgsql AS $$
BEGIN
    RETURN mrefgeo_transform(point, frame, 'SIRGAS2000', epoch, NULL, model);
END $$;
SELECT count(*) > 256 AS more_than_the_plans_kept,
       bool_and(wanted = mrefgeo_transform(point, frame, 'SIRGAS2000', epoch, NULL, model)) AS by_row,
       bool_and(wanted = pg_temp.with_variables(point, frame, epoch, model)) AS in_plpgsql
FROM (SELECT f.frame, model, epoch, ST_Transform(:'point'::geometry, srid) AS point
      FROM mrefgeo_frames AS f, mrefgeo_models, unnest('{2005, 2021}'::float8[]) AS epoch, unnest('{31982, 5880}'::integer[]) AS srid
      ORDER BY md5(concat(f.frame, model, epoch, srid))) AS jobs, pg_temp.with_constants(point, frame, epoch, model) AS wanted;
