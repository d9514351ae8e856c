-- The timeline, the plates and the grids.

-- VEMOS is its grids in turn, with handovers at 2010.2, 2014.6 and 2017.1.
SELECT max(mm_apart(to_2000(surveyed, 'VEMOS'),
    mrefgeo_transform(mrefgeo_transform(mrefgeo_transform(mrefgeo_transform(surveyed,
        'IGb20', 'IGb20', 2025.5, 2017.1, 'VEMOS2022'), 'IGb20', 'IGb20', 2017.1, 2014.6, 'VEMOS2017'),
        'IGb20', 'IGb20', 2014.6, 2010.2, 'VEMOS2015'), 'IGb20', 'SIRGAS2000', 2010.2, 2000.4, 'VEMOS2009'))) < 0.01 AS grids_in_turn
FROM sirgas_stations;

-- In Mexico the nearest grid in time stands in for those that lack it.
SELECT mm_apart(mrefgeo_transform(point, 'IGb20', 'IGb20', 2025, 2000, 'VEMOS'),
                mrefgeo_transform(mrefgeo_transform(point, 'IGb20', 'IGb20', 2025, 2014.6, 'VEMOS2017'), 'IGb20', 'IGb20', 2014.6, 2000, 'VEMOS2015')) < 0.01
       AS nearest_stands_in
FROM ST_Point(-99.3, 19.4, 4674) AS point;

-- Fernando de Noronha, which no grid has: omega x X plus the origin rate bias, less the vertical part.
SELECT abs(v_east - (cosd(lon) * y - sind(lon) * x)) < 1e-9 AND abs(v_north - (cosd(lat) * z - sind(lat) * (cosd(lon) * x + sind(lon) * y))) < 1e-9
           AND abs(v_up) < 1e-9 AS plate_is_closed_form,
       mrefgeo_vemos_velocity(point, 'VEMOS') IS NULL AS no_grid
FROM (VALUES (-32.42, -3.85, radians(1 / 3.6e6))) AS given (lon, lat, mas), ST_PointZ(lon, lat, 0, 4989) AS point, xyz(point) AS p,
     LATERAL (SELECT mas * (-0.282 * ST_Z(p) + 0.157 * ST_Y(p)) + 0.00037, mas * (-0.157 * ST_X(p) + 0.261 * ST_Z(p)) + 0.00035,
                     mas * (-0.261 * ST_Y(p) + 0.282 * ST_X(p)) + 0.00074) AS rigid (x, y, z),
     mrefgeo_vemos_velocity(point, 'ITRF2020-SOAM');

SELECT node.model, interpolation, max(abs(ours.v_north - node.v_north) + abs(ours.v_east - node.v_east) + abs(ours.v_up)) < 1e-9 AS a_node_gives_its_own
FROM mrefgeo_velocity_nodes AS node, unnest('{idw, bilinear}'::text[]) AS interpolation, mrefgeo_vemos_velocity(geom, model, NULL, interpolation) AS ours
GROUP BY 1, 2 ORDER BY 1, 2;

-- Oliveira and Carvalho (2022): in Brazil, VEMOS2009 less the same in SIRGAS2000 is (-0.1, 0.3, 1.9) mm/yr.
SELECT abs(1000 * (a.vx - b.vx) + 0.1) < 0.1 AND abs(1000 * (a.vy - b.vy) - 0.3) < 0.1 AND abs(1000 * (a.vz - b.vz) - 1.9) < 0.1 AS matches_paper
FROM sirgas_stations, mrefgeo_vemos_velocity(surveyed, 'VEMOS2009') AS a, mrefgeo_vemos_velocity(surveyed, 'VEMOS2009', 'SIRGAS2000') AS b
WHERE station = 'BRAZ';

-- On the stable plate VEMOS2015 is within 2.5 mm/yr RMS of its neighbours. With north and east swapped, it is not.
SELECT other.model, sqrt(avg((own.v_north - other.v_north) ^ 2 + (own.v_east - other.v_east) ^ 2)) < 0.0025 AS agrees,
       sqrt(avg((own.v_east - other.v_north) ^ 2 + (own.v_north - other.v_east) ^ 2)) > 0.02 AS swapped_would_not
FROM mrefgeo_velocity_nodes AS own JOIN mrefgeo_velocity_nodes AS other USING (lon, lat)
WHERE own.model = 'VEMOS2015' AND other.model <> own.model AND lon > -58 AND lat > -30 GROUP BY 1 ORDER BY 1;

-- A station's velocity changes by the rates: ITRF2014 to ITRF2008 has Tz' = -0.1 mm/yr and D' = 0.03 ppb/yr.
SELECT abs(vx - (0.01 + 0.03e-9 * 4.2e6)) + abs(vy - 0.02 - 0.03e-9 * 1.7e5) + abs(vz - (0.005 - 0.0001 + 0.03e-9 * 4.78e6)) < 1e-12 AS velocity_in_paris,
       metres_apart(geom, ST_Translate(mrefgeo_transform(paris, 'ITRF2014', 'ITRF2008', 2020), -10 * vx, -10 * vy, -10 * vz)) < 1e-7 AS and_position
FROM ST_PointZ(4.2e6, 1.7e5, 4.78e6, 4978) AS paris, mrefgeo_transform_station(paris, 0.01, 0.02, 0.005, 'ITRF2014', 'ITRF2008', 2020, 2010);

-- Arrows: the line is the motion times the scale, by the geodesic, to 1%.
SELECT count(*) AS arrows, count(DISTINCT id) AS keys, max(abs(ST_Length(geom::geography) / length_mm - 1)) < 0.01 AS to_scale,
       max(abs(sin(ST_Azimuth(ST_StartPoint(geom)::geography, ST_EndPoint(geom)::geography) - atan2(east_mm, north_mm)))) < 0.01 AS aimed
FROM mrefgeo_velocity_arrows('VEMOS2009', scale => 1000);
SELECT count(*) AS arrows FROM mrefgeo_velocity_arrows('ITRF2020-SOAM', extent => ST_MakeEnvelope(-50, -20, -40, -10, 4674), step => 5);
SELECT id, abs(length_mm - mm_apart(ST_Point(-50, -15, 4674), to_2000(ST_Point(-50, -15, 4674)))) < 0.01 AS is_the_shift
FROM mrefgeo_shift_arrows('SELECT 7, p, to_2000(p) FROM ST_Buffer(ST_Point(-50.001, -15, 4674), 0.001) AS p');
