-- data/README.md gives the sources.
INSERT INTO mrefgeo_frames
SELECT frame, aligned_to, ref_epoch, srid_geocentric::integer, srid_3d::integer, srid_2d::integer,
       igs_orbits_from::date, coalesce(string_to_array(aliases, ' '), '{}'), 'EPSG dataset (IOGP)', true, NULL
FROM
-- include data/frames.csv
;

-- since 1.1.0
INSERT INTO mrefgeo_parameters
SELECT set, from_frame, to_frame, ref_epoch,
       tx_mm::float8, ty_mm::float8, tz_mm::float8, d_ppb::float8, rx_mas::float8, ry_mas::float8, rz_mas::float8,
       tx_rate::float8, ty_rate::float8, tz_rate::float8, d_rate::float8, rx_rate::float8, ry_rate::float8,
       rz_rate::float8, 'position_vector', NULL, NULL, source, true, NULL
FROM
-- include data/helmert.csv
ON CONFLICT DO NOTHING;

INSERT INTO mrefgeo_itrf_sigmas
SELECT step::integer, newer, older, ref_epoch, tx_mm::float8, ty_mm::float8, tz_mm::float8, d_ppb::float8,
       rx_mas::float8, ry_mas::float8, rz_mas::float8, published::boolean
FROM
-- include data/itrf_sigmas.csv
;

INSERT INTO mrefgeo_models (model, kind, frame, observed_from, observed_to, sigma, members, aliases, source, builtin,
                            owner)
SELECT model, kind, frame, observed_from, observed_to, sigma::float8, coalesce(string_to_array(members, ' '), '{}'),
       coalesce(string_to_array(aliases, ' '), '{}'), _mrefgeo_decoded(source), true, NULL
FROM
-- include data/models.csv
;

INSERT INTO mrefgeo_models (model, kind, frame, wx_mas_yr, wy_mas_yr, wz_mas_yr, tx_rate, ty_rate, tz_rate, sigma,
                            source, builtin, owner)
SELECT 'ITRF2020-' || plate, 'plate', 'ITRF2020', wx_mas_yr::float8, wy_mas_yr::float8, wz_mas_yr::float8,
       tx_rate::float8, ty_rate::float8, tz_rate::float8, sigma::float8,
       source, true, NULL
FROM
-- include data/plates.csv
;

INSERT INTO mrefgeo_velocity_nodes (model, lat, lon, v_north, v_east, sigma_north, sigma_east, geom, builtin)
SELECT model, lat::float8, lon::float8, v_north::float8, v_east::float8, sigma_north::float8, sigma_east::float8,
       ST_SetSRID(ST_MakePoint(lon::float8, lat::float8), 4326), true
FROM (
    SELECT 'VEMOS2009' AS model, *, NULL AS sigma_north, NULL AS sigma_east FROM
-- include data/vemos2009.csv
    UNION ALL SELECT 'VEMOS2015', *, NULL, NULL FROM
-- include data/vemos2015.csv
    UNION ALL SELECT 'VEMOS2017', * FROM
-- include data/vemos2017.csv
    UNION ALL SELECT 'VEMOS2022', * FROM
-- include data/vemos2022.csv
) AS nodes;

INSERT INTO mrefgeo_earthquakes
SELECT _mrefgeo_decoded(name), occurred_at::timestamptz, magnitude::float8, lat::float8, lon::float8,
       depth_km::float8, 'USGS ComCat', true, NULL
FROM
-- include data/earthquakes.csv
;

-- Rough, to warn of a plate's model that is used far from it.
-- since 1.1.0
CREATE TABLE _mrefgeo_plate_outlines (model text PRIMARY KEY, corners float8[] NOT NULL);
GRANT SELECT ON _mrefgeo_plate_outlines TO PUBLIC;
INSERT INTO _mrefgeo_plate_outlines
SELECT 'ITRF2020-' || plate, string_to_array(lon_lat_pairs, ' ')::float8[]
FROM
-- include data/plate_outlines.csv
;

-- tools/README.md says how these are made. A model's own row is among the added rows.
-- since 1.1.0
INSERT INTO mrefgeo_components
SELECT 'MREFGEO2025', _mrefgeo_decoded(component), kind, epoch, end_epoch, tau::float8, west::float8, south::float8,
       east::float8, north::float8, step::float8, step::float8, _mrefgeo_decoded(earthquake), _mrefgeo_decoded(source),
       true
FROM
-- include data/mrefgeo2025/components.csv
;

-- since 1.1.0
INSERT INTO _mrefgeo_component_blocks
SELECT _mrefgeo_decoded(component), of_sigmas::boolean, size / 16, x, y, unit::float8,
       ('{' || replace(nodes, ' ', ',') || '}')::smallint[], ST_MakeEnvelope(x, y, x + size, y + size, 4326)
FROM
-- include data/mrefgeo2025/blocks.csv
, LATERAL (SELECT west::float8, south::float8, 16 * step::float8) AS place (x, y, size);

-- since 1.2.0
INSERT INTO mrefgeo_components
SELECT 'MREFGEO2026', _mrefgeo_decoded(component), kind, epoch, end_epoch, tau::float8, west::float8, south::float8,
       east::float8, north::float8, step::float8, step::float8, _mrefgeo_decoded(earthquake), _mrefgeo_decoded(source),
       true
FROM
-- include data/mrefgeo2026/components.csv
;

-- since 1.2.0
INSERT INTO _mrefgeo_component_blocks
SELECT _mrefgeo_decoded(component), of_sigmas::boolean, size / 16, x, y, unit::float8,
       ('{' || replace(nodes, ' ', ',') || '}')::smallint[], ST_MakeEnvelope(x, y, x + size, y + size, 4326)
FROM
-- include data/mrefgeo2026/blocks.csv
, LATERAL (SELECT west::float8, south::float8, 16 * step::float8) AS place (x, y, size);

-- Where the ground sinks, for a warning and the sigmas.
-- since 1.2.0
CREATE TABLE _mrefgeo_subsidence (lon float8, lat float8, radius_km float8, rate float8, PRIMARY KEY (lon, lat));
GRANT SELECT ON _mrefgeo_subsidence TO PUBLIC;
INSERT INTO _mrefgeo_subsidence
SELECT lon::float8, lat::float8, radius_km::float8, rate::float8
FROM
-- include data/mrefgeo2026/subsidence.csv
;
