CREATE FUNCTION _mrefgeo_name_key(text) RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_name_key' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION _mrefgeo_frame_name(text) RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_frame_name' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION _mrefgeo_frame_or_datum_name(text) RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_frame_or_datum_name' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION _mrefgeo_model_name(text) RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_model_name' LANGUAGE c STABLE STRICT PARALLEL SAFE;

-- No foreign keys: a restore brings the tables back in any order. The triggers check references instead.
CREATE TABLE mrefgeo_frames (
    frame text PRIMARY KEY,
    aligned_to text CONSTRAINT aligned_to_another_frame CHECK (aligned_to <> frame),
    ref_epoch mrefgeo_epoch,
    srid_geocentric integer CHECK (srid_geocentric BETWEEN 1 AND 998999),
    srid_3d integer CHECK (srid_3d BETWEEN 1 AND 998999),
    srid_2d integer CHECK (srid_2d BETWEEN 1 AND 998999),
    igs_orbits_from date CHECK (igs_orbits_from BETWEEN '1900-01-01' AND '2200-01-01'),
    aliases text[] NOT NULL DEFAULT '{}',
    source text,
    builtin boolean NOT NULL DEFAULT false,
    owner name DEFAULT current_user
);
CREATE UNIQUE INDEX mrefgeo_frames_name_idx ON mrefgeo_frames (_mrefgeo_name_key(frame));
COMMENT ON TABLE mrefgeo_frames IS
'Reference frames. A frame shares the coordinates of the one it is aligned to; one with a ref_epoch is static.';

-- The upper bounds keep every set small enough to add and invert linearly, to 0.1 mm at the very limits.
-- The lower ones are finer than any published figure, and catch metres, ppm, arcseconds and radians.
CREATE TABLE mrefgeo_parameters (
    param_set text NOT NULL,
    from_frame text NOT NULL,
    to_frame text NOT NULL CONSTRAINT two_different_frames CHECK (to_frame <> from_frame),
    ref_epoch mrefgeo_epoch,
    tx_mm float8 NOT NULL DEFAULT 0,
    ty_mm float8 NOT NULL DEFAULT 0,
    tz_mm float8 NOT NULL DEFAULT 0,
    d_ppb float8 NOT NULL DEFAULT 0,
    rx_mas float8 NOT NULL DEFAULT 0,
    ry_mas float8 NOT NULL DEFAULT 0,
    rz_mas float8 NOT NULL DEFAULT 0,
    tx_rate float8 NOT NULL DEFAULT 0,
    ty_rate float8 NOT NULL DEFAULT 0,
    tz_rate float8 NOT NULL DEFAULT 0,
    d_rate float8 NOT NULL DEFAULT 0,
    rx_rate float8 NOT NULL DEFAULT 0,
    ry_rate float8 NOT NULL DEFAULT 0,
    rz_rate float8 NOT NULL DEFAULT 0,
    convention text NOT NULL CHECK (convention IN ('position_vector', 'coordinate_frame')),
    sigma_mm float8 CHECK (sigma_mm BETWEEN 0 AND 10000),
    sigma_rate float8 CHECK (sigma_rate BETWEEN 0 AND 100),
    source text,
    builtin boolean NOT NULL DEFAULT false,
    owner name DEFAULT current_user,
    PRIMARY KEY (param_set, from_frame, to_frame),
    CONSTRAINT translations_are_in_mm CHECK (
        (tx_mm, ty_mm, tz_mm) = (0, 0, 0) OR greatest(abs(tx_mm), abs(ty_mm), abs(tz_mm)) BETWEEN 0.05 AND 10000),
    CONSTRAINT scale_is_in_ppb CHECK (d_ppb = 0 OR abs(d_ppb) BETWEEN 0.001 AND 1000),
    CONSTRAINT rotations_are_in_mas CHECK (
        (rx_mas, ry_mas, rz_mas) = (0, 0, 0) OR greatest(abs(rx_mas), abs(ry_mas), abs(rz_mas)) BETWEEN 0.001 AND 200),
    CONSTRAINT translation_rates_are_in_mm_a_year CHECK (
        (tx_rate, ty_rate, tz_rate) = (0, 0, 0)
            OR greatest(abs(tx_rate), abs(ty_rate), abs(tz_rate)) BETWEEN 0.005 AND 100),
    CONSTRAINT scale_rate_is_in_ppb_a_year CHECK (d_rate = 0 OR abs(d_rate) BETWEEN 0.0005 AND 10),
    CONSTRAINT rotation_rates_are_in_mas_a_year CHECK (
        (rx_rate, ry_rate, rz_rate) = (0, 0, 0)
            OR greatest(abs(rx_rate), abs(ry_rate), abs(rz_rate)) BETWEEN 0.0005 AND 10),
    CONSTRAINT rates_need_a_ref_epoch CHECK (
        ref_epoch IS NOT NULL OR (tx_rate, ty_rate, tz_rate, d_rate, rx_rate, ry_rate, rz_rate) = (0, 0, 0, 0, 0, 0, 0))
);
CREATE UNIQUE INDEX mrefgeo_parameters_pair_idx
    ON mrefgeo_parameters (_mrefgeo_name_key(param_set), least(from_frame, to_frame), greatest(from_frame, to_frame));
COMMENT ON TABLE mrefgeo_parameters IS
'Sets of 14 parameters, in mm, ppb and mas, with rates per year. Each row serves both directions.';

CREATE TABLE mrefgeo_models (
    model text PRIMARY KEY,
    frame text NOT NULL,
    kind text NOT NULL DEFAULT 'grid' CHECK (kind IN ('grid', 'plate', 'timeline', 'deformation')),
    observed_from mrefgeo_epoch,
    observed_to mrefgeo_epoch,
    lon_step float8 NOT NULL DEFAULT 1 CHECK (lon_step BETWEEN 0.001 AND 30),
    lat_step float8 NOT NULL DEFAULT 1 CHECK (lat_step BETWEEN 0.001 AND 30),
    lon_origin float8 NOT NULL DEFAULT 0 CHECK (lon_origin BETWEEN -180 AND 180),
    lat_origin float8 NOT NULL DEFAULT 0 CHECK (lat_origin BETWEEN -90 AND 90),
    wx_mas_yr float8 NOT NULL DEFAULT 0,
    wy_mas_yr float8 NOT NULL DEFAULT 0,
    wz_mas_yr float8 NOT NULL DEFAULT 0,
    tx_rate float8 NOT NULL DEFAULT 0,
    ty_rate float8 NOT NULL DEFAULT 0,
    tz_rate float8 NOT NULL DEFAULT 0,
    members text[] NOT NULL DEFAULT '{}',
    sigma float8 CONSTRAINT sigma_is_in_m_a_year CHECK (sigma BETWEEN 0 AND 0.05),
    aliases text[] NOT NULL DEFAULT '{}',
    source text,
    builtin boolean NOT NULL DEFAULT false,
    owner name DEFAULT current_user,
    CONSTRAINT observed_years_are_a_span CHECK (coalesce(observed_from < observed_to,
                                                         num_nulls(observed_from, observed_to) = 2)),
    CONSTRAINT a_plate_alone_has_a_rotation_in_mas_a_year CHECK (CASE kind
        WHEN 'plate' THEN greatest(abs(wx_mas_yr), abs(wy_mas_yr), abs(wz_mas_yr)) BETWEEN 0.01 AND 100
                      AND greatest(abs(tx_rate), abs(ty_rate), abs(tz_rate)) <= 10
        ELSE (wx_mas_yr, wy_mas_yr, wz_mas_yr, tx_rate, ty_rate, tz_rate) = (0, 0, 0, 0, 0, 0) END),
    CONSTRAINT a_timeline_alone_has_2_to_8_members CHECK (CASE kind
        WHEN 'timeline' THEN cardinality(members) BETWEEN 2 AND 8 AND array_position(members, NULL) IS NULL
        WHEN 'deformation' THEN cardinality(members) <= 1 AND array_position(members, NULL) IS NULL
        ELSE cardinality(members) = 0 END)
);
CREATE UNIQUE INDEX mrefgeo_models_name_idx ON mrefgeo_models (_mrefgeo_name_key(model));
COMMENT ON TABLE mrefgeo_models IS
'Models of motion: a regular grid, a rigid plate, a timeline of those, or a deformation model.';

CREATE TABLE mrefgeo_velocity_nodes (
    model text NOT NULL,
    lat float8 NOT NULL CHECK (lat BETWEEN -90 AND 90),
    lon float8 NOT NULL CHECK (lon >= -180 AND lon < 180),
    v_north float8 NOT NULL,
    v_east float8 NOT NULL,
    v_up float8,
    sigma_north float8,
    sigma_east float8,
    sigma_up float8,
    geom geometry(Point, 4326) NOT NULL,
    builtin boolean NOT NULL DEFAULT false,
    PRIMARY KEY (model, lat, lon),
    CONSTRAINT velocities_are_in_m_a_year CHECK (v_north ^ 2 + v_east ^ 2 + coalesce(v_up, 0) ^ 2 <= 1),
    CONSTRAINT sigmas_are_in_m_a_year CHECK (
        least(sigma_north, sigma_east, sigma_up) >= 0 AND greatest(sigma_north, sigma_east, sigma_up) <= 0.1)
);
CREATE INDEX mrefgeo_velocity_nodes_geom_idx ON mrefgeo_velocity_nodes USING gist (geom);
COMMENT ON TABLE mrefgeo_velocity_nodes IS
'The nodes of grids, in m/yr. Give either lat and lon, or geom.';

-- since 1.1.0
CREATE TABLE mrefgeo_components (
    model text NOT NULL,
    component text NOT NULL,
    kind text NOT NULL CHECK (kind IN ('velocity', 'step', 'logarithm', 'exponential')),
    epoch mrefgeo_epoch CONSTRAINT an_event_has_an_epoch CHECK (epoch IS NOT NULL OR kind = 'velocity'),
    end_epoch mrefgeo_epoch CONSTRAINT a_velocity_alone_ends CHECK (end_epoch IS NULL OR kind = 'velocity'),
    tau float8 CONSTRAINT a_decay_alone_has_tau_in_years CHECK (
        CASE WHEN kind IN ('logarithm', 'exponential') THEN coalesce(tau BETWEEN 0.0001 AND 100, false)
             ELSE tau IS NULL END),
    west float8 NOT NULL,
    south float8 NOT NULL,
    east float8 NOT NULL,
    north float8 NOT NULL,
    lon_step float8 NOT NULL CHECK (lon_step BETWEEN 0.001 AND 30),
    lat_step float8 NOT NULL CHECK (lat_step BETWEEN 0.001 AND 30),
    earthquake text,
    source text,
    builtin boolean NOT NULL DEFAULT false,
    PRIMARY KEY (model, component),
    CONSTRAINT the_window_is_a_span CHECK (epoch < end_epoch),
    CONSTRAINT the_extent_is_in_degrees CHECK (
        -180 <= west AND west < east AND east <= 180 AND -90 <= south AND south < north AND north <= 90)
);
CREATE TABLE mrefgeo_component_nodes (
    model text NOT NULL,
    component text NOT NULL,
    lat float8 NOT NULL CHECK (lat BETWEEN -90 AND 90),
    lon float8 NOT NULL CHECK (lon BETWEEN -180 AND 180),
    north float8 NOT NULL,
    east float8 NOT NULL,
    up float8,
    sigma_north float8,
    sigma_east float8,
    sigma_up float8,
    geom geometry(Point, 4326) NOT NULL,
    builtin boolean NOT NULL DEFAULT false,
    PRIMARY KEY (model, component, lat, lon),
    CONSTRAINT values_are_in_metres CHECK (north ^ 2 + east ^ 2 + coalesce(up, 0) ^ 2 <= 50 ^ 2),
    CONSTRAINT sigmas_are_in_metres CHECK (
        least(sigma_north, sigma_east, sigma_up) >= 0 AND greatest(sigma_north, sigma_east, sigma_up) <= 10)
);
CREATE INDEX mrefgeo_component_nodes_geom_idx ON mrefgeo_component_nodes USING gist (geom);
GRANT SELECT ON mrefgeo_components, mrefgeo_component_nodes TO PUBLIC;

COMMENT ON TABLE mrefgeo_components IS
'The parts of deformation models. Each is a grid times a function of time, and is zero outside its extent.';
COMMENT ON TABLE mrefgeo_component_nodes IS
'The nodes of users'' components, from the south-west corner: in metres, or m/yr for a velocity.';

-- The built-in model's nodes: see src/engine/catalog/component_blocks.c.
-- since 1.1.0
CREATE TABLE _mrefgeo_component_blocks (
    component text,
    of_sigmas boolean,
    step float8,
    west float8,
    south float8,
    unit float8 NOT NULL,
    values smallint[] NOT NULL,
    geom geometry(Polygon, 4326) NOT NULL,
    PRIMARY KEY (component, of_sigmas, step, west, south)
);
CREATE INDEX _mrefgeo_component_blocks_geom_idx ON _mrefgeo_component_blocks USING gist (geom);
GRANT SELECT ON _mrefgeo_component_blocks TO PUBLIC;

CREATE TABLE mrefgeo_earthquakes (
    name text PRIMARY KEY,
    occurred_at timestamptz NOT NULL CHECK (isfinite(occurred_at)),
    magnitude float8 NOT NULL CHECK (magnitude BETWEEN 4 AND 10),
    lat float8 NOT NULL CHECK (lat BETWEEN -90 AND 90),
    lon float8 NOT NULL CHECK (lon BETWEEN -180 AND 360),
    depth_km float8 NOT NULL DEFAULT 10 CHECK (depth_km BETWEEN 0 AND 800),
    source text,
    builtin boolean NOT NULL DEFAULT false,
    owner name DEFAULT current_user
);
COMMENT ON TABLE mrefgeo_earthquakes IS
'Earthquakes that mrefgeo_uncertainty warns of, with their moment magnitude.';

CREATE TABLE mrefgeo_itrf_sigmas (
    step integer PRIMARY KEY,
    newer text NOT NULL,
    older text NOT NULL,
    ref_epoch mrefgeo_epoch NOT NULL,
    tx_mm float8 NOT NULL,
    ty_mm float8 NOT NULL,
    tz_mm float8 NOT NULL,
    d_ppb float8 NOT NULL,
    rx_mas float8 NOT NULL,
    ry_mas float8 NOT NULL,
    rz_mas float8 NOT NULL,
    published boolean NOT NULL
);
COMMENT ON TABLE mrefgeo_itrf_sigmas IS
'Sigmas of the parameters between neighbouring ITRFs, and of their rates per year. Read-only.';

-- See src/postgres/tables/revisions.h.
CREATE TABLE _mrefgeo_revisions (revision bigint NOT NULL);
ALTER TABLE _mrefgeo_revisions REPLICA IDENTITY FULL;

GRANT SELECT ON mrefgeo_frames, mrefgeo_parameters, mrefgeo_models, mrefgeo_velocity_nodes, mrefgeo_earthquakes,
    mrefgeo_itrf_sigmas TO PUBLIC;
