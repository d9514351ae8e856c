CREATE FUNCTION _mrefgeo_read_grid(content bytea)
RETURNS TABLE (line integer, lon float8, lat float8, v_north float8, v_east float8, v_up float8,
               sigma_north float8, sigma_east float8, sigma_up float8)
AS 'MODULE_PATHNAME', 'mrefgeo_read_grid' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

-- The commonest gap between lines of nodes, so that a stray node is refused and does not halve the step.
-- A step such as 1/12 is printed rounded, and is taken for the fraction.
CREATE FUNCTION _mrefgeo_lattice_of(degrees float8[], OUT step float8, OUT origin float8) IMMUTABLE
BEGIN ATOMIC
    WITH lines AS (
        SELECT value, count(*) AS nodes FROM unnest(degrees) AS value GROUP BY value
    ), gaps AS (
        SELECT value - lag(value) OVER (ORDER BY value) AS gap FROM lines
        WHERE nodes > 1 OR (SELECT count(*) FROM lines WHERE nodes > 1) < 2
    ), typical AS (
        SELECT avg(gap) AS gap FROM gaps
        WHERE abs(gap - (SELECT mode() WITHIN GROUP (ORDER BY round(gap * 1e6) / 1e6) FROM gaps))
              < least(1.5e-4, gap / 10)
    ), lattice AS (
        SELECT CASE WHEN abs(gap - 1 / nullif(round(1 / gap), 0)) < least(5e-5, gap / 200) THEN 1 / round(1 / gap)
                    ELSE round(gap * 1e9) / 1e9 END AS step,
               (SELECT _mrefgeo_wrap_longitude(value) FROM lines ORDER BY nodes DESC, value LIMIT 1) AS fullest
        FROM typical
    )
    SELECT step, CASE WHEN _mrefgeo_on_lattice(fullest, 0, step) IS NULL THEN fullest ELSE 0 END FROM lattice;
END;

-- since 1.1.0
CREATE TYPE _mrefgeo_file_node AS (
    line integer, lon float8, lat float8, north float8, east float8, up float8,
    sigma_north float8, sigma_east float8, sigma_up float8);

-- since 1.1.0
CREATE TYPE _mrefgeo_lattice AS (lon_step float8, lat_step float8, lon_origin float8, lat_origin float8);

-- Refuses a node that is off the lattice, or is given twice with other values.
CREATE FUNCTION _mrefgeo_file_lattice(nodes _mrefgeo_file_node[], OUT grid _mrefgeo_lattice)
LANGUAGE plpgsql IMMUTABLE SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    fault record;
BEGIN
    SELECT coalesce(lon.step, lat.step), coalesce(lat.step, lon.step), coalesce(lon.origin, 0), coalesce(lat.origin, 0)
    INTO grid
    FROM (SELECT array_agg(lon) AS lons, array_agg(lat) AS lats FROM unnest(nodes)) AS lines,
         _mrefgeo_lattice_of(lons) AS lon, _mrefgeo_lattice_of(lats) AS lat;
    IF (least(grid.lon_step, grid.lat_step) >= 0.001 AND greatest(grid.lon_step, grid.lat_step) <= 30) IS NOT TRUE THEN
        RAISE EXCEPTION USING ERRCODE = 'bad_copy_file_format',
            MESSAGE = _mrefgeo_say('the nodes do not make a grid with a step of 0.001 to 30 degrees'),
            HINT = _mrefgeo_say('For scattered stations, use mrefgeo_fit_model.');
    END IF;

    -- A grid that goes round the Earth lists -180 and 180, with the same values.
    SELECT * INTO fault FROM (
        SELECT *, first_value(line) OVER same_node AS first_line, first_value(figures) OVER same_node AS first_figures
        FROM (SELECT line, lon, lat, ARRAY[north, east, up, sigma_north, sigma_east, sigma_up] AS figures,
                     _mrefgeo_on_lattice(_mrefgeo_wrap_longitude(lon), grid.lon_origin, grid.lon_step) AS lattice_lon,
                     _mrefgeo_on_lattice(lat, grid.lat_origin, grid.lat_step) AS lattice_lat
              FROM unnest(nodes)) AS placed
        WINDOW same_node AS (PARTITION BY lattice_lon, lattice_lat ORDER BY line)) AS compared
    WHERE lattice_lon + lattice_lat IS NULL OR figures <> first_figures ORDER BY line LIMIT 1;
    IF FOUND THEN
        RAISE EXCEPTION USING ERRCODE = 'bad_copy_file_format',
            MESSAGE = _mrefgeo_say('line %s: node (longitude %s, latitude %s) %s', fault.line, fault.lon, fault.lat,
                CASE WHEN fault.lattice_lon + fault.lattice_lat IS NULL THEN
                _mrefgeo_say('is off the grid''s lattice of %s by %s degrees', grid.lon_step, grid.lat_step) ELSE
                _mrefgeo_say('is also on line %s, with other values', fault.first_line) END),
            HINT = _mrefgeo_say('Correct the line or remove it.');
    END IF;
END $$;

-- A custom plan would copy the file before its size is checked.
CREATE FUNCTION mrefgeo_load_model(
    name text, content bytea, frame text, observed_from mrefgeo_epoch DEFAULT NULL,
    observed_to mrefgeo_epoch DEFAULT NULL, source text DEFAULT NULL)
RETURNS bigint LANGUAGE plpgsql SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    nodes _mrefgeo_file_node[];
    node_count bigint;
BEGIN
    IF num_nulls(name, content, frame) > 0 THEN
        RAISE EXCEPTION USING ERRCODE = 'null_value_not_allowed',
            MESSAGE = _mrefgeo_say('%s is NULL', CASE WHEN name IS NULL THEN 'name' WHEN frame IS NULL THEN 'frame'
                ELSE 'content' END),
            HINT = _mrefgeo_say('Give the model''s name, the file''s bytes and the frame of its velocities.');
    END IF;
    nodes := ARRAY(SELECT node::_mrefgeo_file_node FROM _mrefgeo_read_grid(content) AS node);
    INSERT INTO mrefgeo_models (model, frame, observed_from, observed_to, source, lon_step, lat_step, lon_origin,
                                lat_origin)
    SELECT name, frame, observed_from, observed_to, source, * FROM _mrefgeo_file_lattice(nodes);
    INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east, v_up, sigma_north, sigma_east, sigma_up)
    SELECT name, lon, lat, north, east, up, sigma_north, sigma_east, sigma_up FROM unnest(nodes)
    ON CONFLICT DO NOTHING;
    GET DIAGNOSTICS node_count = ROW_COUNT;
    RETURN node_count;
END $$;
COMMENT ON FUNCTION mrefgeo_load_model IS
'Adds a velocity model from a grid file as SIRGAS publishes it, and returns the number of nodes.';
