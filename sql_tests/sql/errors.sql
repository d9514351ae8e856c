-- Bad input names its cause.
\pset tuples_only on
\pset format unaligned

SELECT refusals($$SELECT to_2000(%L)$$,
    'SRID=4674;POINT(-15.95 -47.88)', 'SRID=4674;POINT(20 -100)', 'SRID=4674;POINT(2.35 48.85)', 'SRID=4674;POINT(-99 19)',
    'SRID=4674;POINT(191000 8234000)', 'SRID=31982;POINT(-50 -15)', 'SRID=31982;POINT(83000000 500000)',
    'SRID=4988;POINT(4115014 -4550641)', 'SRID=4988;POINT Z (4115 -4550 -1741)', 'SRID=4989;POINT Z (-50 -15 1e6)',
    'SRID=4674;LINESTRING(-50 -15, NaN -15)', 'SRID=4989;POINT Z (-50 -15 NaN)',
    'POINT(191000 8234000)', 'SRID=4618;POINT(-50 -15)', 'SRID=22522;POINT(500000 8300000)', 'SRID=123456;POINT(-50 -15)');

SELECT refusals($$SELECT %s::mrefgeo_epoch$$,
    '21', '2373', '2459215.5', $$'NaN'::float8$$, $$date 'infinity'$$, $$'15/07/21'$$, $$'07/15/2021'$$, $$'2021-02-29'$$, $$'2021:366'$$, $$'soon'$$, $$''$$);

SELECT refusals($$SELECT mrefgeo_transform(ST_Point(-50, -15, 4674), %s)$$,
    $$'IGb41', 'SIRGAS2000', 2021$$, $$'WGS84', 'SIRGAS2000', 2021$$, $$'EPSG:4326', 'SIRGAS2000', 2021$$, $$'SAD69', 'SIRGAS2000', 2021$$,
    $$'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS2019'$$, $$'IGb14', 'SIRGAS2000', 2021$$, $$'IGb14', 'SIRGAS2000', NULL, NULL, 'VEMOS'$$,
    $$NULL, 'IGb08', 2021$$, $$'IGb14', NULL, 2021$$, $$'IGb14', 'IGb08', 2021, params => NULL$$, $$'IGb14', 'IGb08', 2021, interpolation => NULL$$,
    $$'IGb14', 'IGb08', 2021, reframe_velocity => NULL$$, $$'IGb14', 'IGb08', 2021, outside => NULL$$,
    $$'IGb14', 'IGb08', 2021, params => 'IBGE'$$, $$'IGb14', 'IGb08', 2021, params => 'IBG'$$, $$'IGb14', 'IGb08', 2021, interpolation => 'cubic'$$,
    $$'IGb14', 'IGb08', 2021, outside => 'skip'$$, $$'IGb14', 'IGb08', 2021, to_srid => 4988$$, $$'IGb14', 'IGb08', 2021, to_srid => 4618$$,
    $$'IGb14', 'IGb08', 2021, to_srid => 0$$, $$'IGb14', 'IGb08', 2021, to_srid => 32637$$);

SELECT refusals($$SELECT mrefgeo_transform_station(ST_PointZ(2, 48, 0, 4979), %s, 'IGb14', 'IGb08', 2021, 2010)$$,
    '1.2, -5.8, 11.1', '0.01, NULL, 0.01', 'NULL, NULL, NULL', $$'NaN', 0, 0$$);

SELECT refusals('SELECT %s', $$mrefgeo_igs_frame(1995)$$, $$mrefgeo_vemos_velocity('LINESTRING(-50 -15, -51 -15)', 'VEMOS')$$,
    $$mrefgeo_vemos_velocity('POINT(-50 -15)', NULL)$$, $$mrefgeo_report('POINT(-50 -15)', 'IGb14', 'IGb08', 2021, lang => 'fr')$$,
    $$mrefgeo_uncertainty('POINT(-50 -15)', 'IGb14', 'IGb08', 2021, in_sigma_up => -1)$$);

-- The limit on nesting, and just under it.
SELECT refusals($$SELECT to_2000((repeat('GEOMETRYCOLLECTION(', %1$s) || 'POINT(-50 -15)' || repeat(')', %1$s))::geometry)$$, '200', '201');

-- A row without a date stops the UPDATE, and no geometry is lost.
CREATE TEMP TABLE surveys AS SELECT ST_Point(-50, -15, 4674) AS geom, unnest(ARRAY[date '2021-01-01', NULL]) AS day;
SELECT refusal($$UPDATE surveys SET geom = mrefgeo_to_sirgas2000(geom, 'IGb14', day)$$);
SELECT ST_AsText(geom) FROM surveys;
