-- Users' frames, parameters and grids.
BEGIN;
INSERT INTO mrefgeo_frames (frame, aligned_to, ref_epoch, srid_geocentric, srid_3d, srid_2d) VALUES ('POSGAR 2007', 'itrf05', 2006.632, 5341, 5342, 5340);
SELECT ST_SRID(moved), metres_apart(moved, mrefgeo_transform(point, 'IGb14', 'ITRF2005', 2021, 2006.632, 'VEMOS')) = 0 AS is_itrf2005_at_its_epoch
FROM ST_PointZ(-58.4, -34.6, 30, 7912) AS point, mrefgeo_transform(point, 'IGb14', 'posgar2007', 2021, vel_model => 'VEMOS') AS moved;

-- 14 parameters in either convention, against the matrix of their values at 2020.
INSERT INTO mrefgeo_frames (frame) VALUES ('Local');
INSERT INTO mrefgeo_parameters (param_set, from_frame, to_frame, ref_epoch, tx_mm, ty_mm, tz_mm, d_ppb, rx_mas, ry_mas, rz_mas,
                                tx_rate, ty_rate, tz_rate, d_rate, rx_rate, ry_rate, rz_rate, convention)
SELECT convention, 'ITRF2014', 'local', 2010, 100, -200, 300, 5, 10, -20, 30, 1, 2, 3, 0.1, 0.5, 0.6, -0.7, convention
FROM unnest('{position_vector, coordinate_frame}'::text[]) AS convention;
SELECT params, metres_apart(moved, ST_Affine(surveyed, 1 + 6e-9, -23 * mas, -14 * mas, 23 * mas, 1 + 6e-9, -15 * mas, 14 * mas, 15 * mas, 1 + 6e-9,
                                             0.110, -0.180, 0.330)) < 0.00001 AS matches_matrix,
       metres_apart(mrefgeo_transform(moved, 'Local', 'IGb14', 2020, params => params), surveyed) < 0.00001 AS and_back
FROM sirgas_stations, (VALUES ('position_vector', radians(1 / 3.6e6)), ('coordinate_frame', -radians(1 / 3.6e6))) AS conventions (params, mas),
     mrefgeo_transform(surveyed, 'IGb14', 'Local', 2020, params => params) AS moved
WHERE station = 'BRAZ';

-- A quarter-degree grid off the whole degrees, with uplift. Bilinear interpolation returns a linear field exactly.
INSERT INTO mrefgeo_models (model, frame, lon_step, lat_step, lon_origin, lat_origin) VALUES ('Fine', 'ITRF2020', 0.25, 0.5, 0.1, 0.2);
INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east, v_up)
SELECT 'fine', 10.1 + i / 4.0, 40.2 + j / 2.0, 0.001 * i, 0.002 * j, 0.003 FROM generate_series(0, 20) AS i, generate_series(0, 20) AS j;
SELECT max(abs(d_north - 0.04 * (lon - 10.1)) + abs(d_east - 0.04 * (lat - 40.2)) + abs(d_up - 0.03)) < 0.00001 AS linear_field
FROM generate_series(10.15, 15, 0.31) AS lon, generate_series(40.25, 50, 0.77) AS lat, ST_PointZ(lon, lat, 0, 4989) AS point,
     mrefgeo_discrepancy(point, mrefgeo_transform(point, 'ITRF2020', 'ITRF2020', 2010, 2020, 'Fine', interpolation => 'bilinear'));

-- Across the antimeridian.
INSERT INTO mrefgeo_models (model, frame) VALUES ('Fiji', 'ITRF2020');
INSERT INTO mrefgeo_velocity_nodes (model, geom, v_north, v_east)
SELECT 'Fiji', ST_Point(lon, lat, 4326), 0.01 * (lon - 179), 0 FROM generate_series(179, 181) AS lon, generate_series(-18, -17) AS lat;
SELECT lon, round(v_north::numeric, 6) FROM unnest('{179.5, 180, -180, -179.5, 180.5}'::float8[]) AS lon,
     mrefgeo_vemos_velocity(ST_Point(lon, -17.5), 'Fiji', NULL, 'bilinear');

-- A built-in grid, written out in SIRGAS's layout and loaded again.
SELECT mrefgeo_load_model('Copy', convert_to(E'Drewes, Sánchez 2017\r\nColumn 1 Latitude [°]\r\nColumn 2: Longitude [°]\r\nColumn 3: N-S [m/a]\r\nColumn 4: W-E [m/a]\r\n\r\n'
    || string_agg(format(E'%8s %8s %9s %9s %9s %9s\r\n', lat, lon, v_north::numeric, v_east::numeric, sigma_north::numeric, sigma_east::numeric), ''), 'LATIN1'), 'IGS14')
FROM mrefgeo_velocity_nodes WHERE model = 'VEMOS2017';
SELECT count(*) AS same_nodes FROM mrefgeo_velocity_nodes AS a JOIN mrefgeo_velocity_nodes AS b USING (lon, lat, v_north, v_east, sigma_north, sigma_east)
WHERE a.model = 'Copy' AND b.model = 'VEMOS2017';
SELECT bool_and(to_2000(surveyed, 'Copy') = to_2000(surveyed, 'VEMOS2017')) AS same_results FROM sirgas_stations;

SELECT mrefgeo_load_model('Excel', E'Longitude;Latitude;v(Long) [mm/a];Vn (mm/ano)\n-50;-15;-3,5;12\n-49,5;-15;-3,5;12\n-50;-14,5;-3,5;12\n'::text::bytea, 'IGb14');
SELECT lon_step, lat_step, lon, lat, v_north, v_east FROM mrefgeo_models JOIN mrefgeo_velocity_nodes USING (model) WHERE model = 'Excel' ORDER BY lat, lon;
DELETE FROM mrefgeo_models WHERE model = 'Excel';
SELECT count(*) AS nodes_left FROM mrefgeo_velocity_nodes WHERE model = 'Excel';

\pset tuples_only on
\pset format unaligned
SELECT refusals($$SELECT mrefgeo_load_model('Bad', %L::text::bytea, 'IGb14')$$,
    E'-15 -50 0.012 -0.003\n-15 -49 0.012 -0.003\n-14 -50 0.012 -0.003\n-14 -49 0.012 -0.003\n-14.3 -49 0.012 -0.003',
    E'-15 -50 0.012 -0.003\n-15 -49 0.012 -0.003\n-15 -50 0.013 -0.003', E'-15 -50 12.0 -3.0\n-15 -49 12.0 -3.0',
    E'-15 -50 0.012 -0.003\n-15 -49 0.O12 -0.003', E'-15 -50 0.012 -0.003\n-15 -49 0.012', E'-15 -50 0.012 -0.003\n#N/A -49 0.012 -0.003', 'no nodes here');
SELECT refusals($$INSERT INTO mrefgeo_frames (frame, aligned_to, srid_2d) VALUES (%s)$$,
    $$'sirgas 2000', NULL, NULL$$, $$'WGS 84', NULL, NULL$$, $$'New', 'ITRF2041', NULL$$, $$'New', NULL, 4674$$);
SELECT refusals($$INSERT INTO mrefgeo_parameters (param_set, from_frame, to_frame, tx_mm, d_ppb, rx_mas, tx_rate) VALUES (%s)$$,
    $$'New', 'IGb14', 'Local', 0.002, 0, 0, 0$$, $$'New', 'IGb14', 'Local', 2, 1e-9, 0, 0$$, $$'New', 'IGb14', 'Local', 2, 0, 1, 0$$,
    $$'New', 'IGb14', 'Local', 2, 0, 0, 1$$, $$'position vector', 'Local', 'ITRF2014', 2, 0, 0, 0$$, $$'IBGE', 'IGb20', 'SIRGAS2000', 2, 0, 0, 0$$);
SELECT refusals($$INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES (%s)$$,
    $$'Fiji', 170, -17, 12, -3$$, $$'Fiji', 170.5, -17, 0, 0$$, $$'Fiji', 179, -17, 0, 0$$, $$'Fiji', 170, -17, 'NaN', 0$$, $$'Fuji', 170, -17, 0, 0$$,
    $$'VEMOS2009', 170, -17, 0, 0$$);
SELECT refusals('%s', $$UPDATE mrefgeo_models SET lon_step = 2 WHERE model = 'Fiji'$$, $$DELETE FROM mrefgeo_frames WHERE frame = 'Local'$$,
    $$SELECT mrefgeo_transform('POINT(-50 -15)', 'Local', 'IGb14', 2020)$$, $$SELECT mrefgeo_to_sirgas2000('POINT(-50 -15)', 'POSGAR 2007', NULL)$$,
    $$SELECT mrefgeo_to_sirgas2000('POINT(-50 -15)', 'IGb14', 2020, 'Copy')$$);
ROLLBACK;
