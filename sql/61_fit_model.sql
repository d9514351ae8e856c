CREATE FUNCTION _mrefgeo_predict(
    lons float8[], lats float8[], observed float8[], sigmas float8[], node_lons float8[], node_lats float8[],
    collocation boolean, zero_mean boolean, radius float8, correlation_length float8)
RETURNS TABLE (is_station boolean, index integer, value float8, sigma float8)
AS 'MODULE_PATHNAME', 'mrefgeo_predict' LANGUAGE c IMMUTABLE STRICT;

CREATE TYPE _mrefgeo_given_velocity AS (
    station text, geom geometry, vx float8, vy float8, vz float8, v_north float8, v_east float8, v_up float8,
    sigma_north float8, sigma_east float8, sigma_up float8);

-- velocity and sigma hold north, east and up.
CREATE TYPE _mrefgeo_fit_point AS (station text, lon float8, lat float8, velocity float8[], sigma float8[]);

CREATE TYPE mrefgeo_fit_residual AS (
    station text, geom geometry(Point, 4326), residual_north float8, residual_east float8, residual_up float8,
    sigma_north float8, sigma_east float8, sigma_up float8);
COMMENT ON TYPE mrefgeo_fit_residual IS
'A station''s velocity minus its prediction from the other stations, and the sigma expected of that, in m/yr.';

-- The query's columns are taken by name; those it lacks are NULL.
CREATE FUNCTION _mrefgeo_query_velocities(caller_path text, query text) RETURNS _mrefgeo_given_velocity[]
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    source text := format(E'(%s\n)', regexp_replace(query, '[;\s]+$', ''));
    has jsonb := _mrefgeo_as_caller(caller_path, format(
        'SELECT pg_catalog.to_jsonb(r.*)
         FROM (SELECT q.* FROM (SELECT) AS one LEFT JOIN (SELECT * FROM %s AS s LIMIT 0) AS q ON true) AS r',
        source), NULL::jsonb);
BEGIN
    IF NOT (has ? 'geom' AND (has ?& '{vx, vy, vz}' OR has ?& '{v_north, v_east}')) THEN
        RAISE EXCEPTION USING ERRCODE = 'undefined_column',
            MESSAGE = _mrefgeo_say('the query has the columns %s', ARRAY(SELECT jsonb_object_keys(has))),
            HINT = _mrefgeo_say('It needs geom, and either vx, vy and vz, or v_north and v_east.');
    END IF;
    RETURN _mrefgeo_as_caller(caller_path, format(
        'SELECT ARRAY(SELECT ROW(%s)::@extschema@._mrefgeo_given_velocity FROM %s AS q LIMIT 20001)',
        (SELECT string_agg(CASE WHEN has ? attname THEN format('q.%I', attname) ELSE 'NULL' END, ', ' ORDER BY attnum)
         FROM pg_attribute
         WHERE attrelid = '_mrefgeo_given_velocity'::regclass), source), NULL::_mrefgeo_given_velocity[]);
END $$;

CREATE FUNCTION _mrefgeo_fit_stations(given _mrefgeo_given_velocity[], default_sigma float8)
RETURNS _mrefgeo_fit_point[]
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    stations _mrefgeo_fit_point[];
    fault _mrefgeo_fit_point;
BEGIN
    IF cardinality(given) NOT BETWEEN 2 AND 20000 THEN
        RAISE EXCEPTION USING ERRCODE = 'invalid_parameter_value',
            MESSAGE = _mrefgeo_say('the query returns %s stations', CASE WHEN cardinality(given) > 2 THEN 'over 20000'
                ELSE cardinality(given)::text END),
            HINT = _mrefgeo_say('A fit takes 2 to 20000.');
    END IF;
    stations := ARRAY(
        SELECT (coalesce(station, ordinality::text), lon, lat,
                CASE WHEN v_north IS NOT NULL THEN ARRAY[v_north, v_east, v_up]
                     ELSE ARRAY[vz * cosd(lat) - outward * sind(lat), vy * cosd(lon) - vx * sind(lon),
                                vz * sind(lat) + outward * cosd(lat)] END,
                ARRAY[coalesce(sigma_north, default_sigma), coalesce(sigma_east, default_sigma),
                      coalesce(sigma_up, 3 * default_sigma)]
               )::_mrefgeo_fit_point
        FROM unnest(given) WITH ORDINALITY, _mrefgeo_position(geom),
            LATERAL (SELECT vx * cosd(lon) + vy * sind(lon)) AS along (outward));
    SELECT * INTO fault FROM unnest(stations)
    WHERE (lon IS NOT NULL AND velocity[1] ^ 2 + velocity[2] ^ 2 + coalesce(velocity[3], 0) ^ 2 <= 1
           AND 0 <= ALL (sigma) AND 0.1 >= ALL (sigma)) IS NOT TRUE;
    IF FOUND THEN
        RAISE EXCEPTION USING ERRCODE = 'numeric_value_out_of_range',
            MESSAGE =
                _mrefgeo_say(
                    'station %s lacks a position or a velocity, or is over 1 m/yr, or has a sigma outside 0 to 0.1 '
                    'm/yr', fault.station),
            HINT = _mrefgeo_say('Is it in mm/yr? Then divide it by 1000.'),
            DETAIL = _mrefgeo_say('Its velocity to the north, east and up is %s, with sigmas %s.', fault.velocity,
                fault.sigma);
    END IF;
    RETURN stations;
END $$;

-- The base's velocity; zero without a base, and NULL off it.
CREATE FUNCTION _mrefgeo_base_velocity(base_model text, frame text, lon float8, lat float8) RETURNS float8[] STABLE
RETURN CASE WHEN base_model IS NULL THEN '{0, 0, 0}'
            ELSE (SELECT ARRAY[v_north, v_east, v_up]
                  FROM mrefgeo_vemos_velocity(ST_MakePoint(lon, lat), base_model, frame, 'bilinear')
                  WHERE vx IS NOT NULL) END;

-- The squares of that side, in degrees, that hold a station.
CREATE FUNCTION _mrefgeo_occupied_squares(stations _mrefgeo_fit_point[], side float8)
RETURNS TABLE (lon float8, lat float8) IMMUTABLE
BEGIN ATOMIC
    SELECT DISTINCT round(s.lon / side) * side, round(s.lat / side) * side FROM unnest(stations) AS s;
END;

-- The columns of each line of the lattice that may lie near a station, or lie under a node of the base.
CREATE FUNCTION _mrefgeo_fit_extent(stations _mrefgeo_fit_point[], base_model text, step float8, radius_km float8)
RETURNS TABLE (line integer, places int4range) STABLE
BEGIN ATOMIC
    WITH reach (lon, lat, half_width, half_height) AS (
        SELECT lon, lat, least(180, degrees / cosd(least(89, abs(lat) + degrees))), degrees
        FROM _mrefgeo_occupied_squares(stations, radius_km / 110 / 4),
            (SELECT radius_km / 110 * 9 / 8) AS widened (degrees)
        UNION ALL
        SELECT lon, lat, grid.lon_step / 2, grid.lat_step / 2
        FROM mrefgeo_models AS base JOIN mrefgeo_models AS grid ON grid.model = ANY (base.model || base.members)
             JOIN mrefgeo_velocity_nodes AS node ON node.model = grid.model
        WHERE base.model = base_model)
    SELECT line, unnest(range_agg(int4range(ceil((lon - half_width) / step)::integer,
                                            floor((lon + half_width) / step)::integer + 1)))
    FROM reach, generate_series(ceil(greatest(lat - half_height, -90) / step)::integer,
                                floor(least(lat + half_height, 90) / step)::integer) AS line
    GROUP BY line;
END;

-- Each node comes with the base's velocity.
CREATE FUNCTION _mrefgeo_fit_nodes(stations _mrefgeo_fit_point[], base_model text, frame text, step float8,
                                   radius_km float8)
RETURNS _mrefgeo_fit_point[] LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    -- A lower bound, which is quick however fine the step.
    node_count float8 := (SELECT greatest(count(*), 4)
                          FROM _mrefgeo_occupied_squares(stations, radius_km / 110)) * (radius_km / 110 / step) ^ 2;
BEGIN
    IF node_count <= 1e6 THEN
        node_count := (SELECT sum(upper(places) - lower(places))
                       FROM _mrefgeo_fit_extent(stations, base_model, step, radius_km));
    END IF;
    IF node_count > 1e6 THEN
        RAISE EXCEPTION USING ERRCODE = 'program_limit_exceeded',
            MESSAGE = _mrefgeo_say('a step of %s degrees makes %s nodes or more, and the limit is 1000000', step,
                round(node_count)),
            HINT = _mrefgeo_say('Use a larger step or a smaller radius_km.');
    END IF;
    RETURN ARRAY(
        SELECT (NULL, lon, lat, velocity, NULL)::_mrefgeo_fit_point
        FROM (SELECT DISTINCT _mrefgeo_on_lattice(place * step - 360 * floor((place * step + 180 + 1e-9) / 360), 0,
                                                  step) AS lon, line * step AS lat
              FROM _mrefgeo_fit_extent(stations, base_model, step, radius_km),
                  generate_series(lower(places), upper(places) - 1) AS place) AS lattice,
             _mrefgeo_base_velocity(base_model, frame, lon, lat) AS velocity
        WHERE lon IS NOT NULL AND velocity IS NOT NULL);
END $$;

-- The stations' velocities less the base's, on the axes that are fitted.
CREATE FUNCTION _mrefgeo_less_base(stations _mrefgeo_fit_point[], base_model text, frame text, vertical boolean)
RETURNS _mrefgeo_fit_point[] LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    reduced _mrefgeo_fit_point[] := ARRAY(
        SELECT (station, lon, lat, ARRAY[velocity[1] - base[1], velocity[2] - base[2], velocity[3] - base[3]],
                sigma)::_mrefgeo_fit_point
        FROM unnest(stations), _mrefgeo_base_velocity(base_model, frame, lon, lat) AS base);
    fault _mrefgeo_fit_point;
BEGIN
    SELECT * INTO fault FROM unnest(reduced) WHERE velocity[1] IS NULL OR (vertical AND velocity[3] IS NULL);
    IF FOUND THEN
        RAISE EXCEPTION USING ERRCODE = 'numeric_value_out_of_range',
            MESSAGE = _mrefgeo_say('station %s (longitude %s, latitude %s) %s', fault.station,
                round(fault.lon::numeric, 4), round(fault.lat::numeric, 4), CASE WHEN fault.velocity[1] IS NULL THEN
                _mrefgeo_say('is outside base_model "%s"', base_model)
                    ELSE _mrefgeo_say('has no vertical velocity') END),
            HINT = _mrefgeo_say('Leave it out of the query.');
    END IF;
    RETURN reduced;
END $$;

-- North, east and up at each station, from the others, and at each node. index counts from 1 in either array.
CREATE FUNCTION _mrefgeo_predict_axes(
    stations _mrefgeo_fit_point[], nodes _mrefgeo_fit_point[], axes integer, collocation boolean, zero_mean boolean,
    radius_km float8, correlation_km float8)
RETURNS TABLE (is_station boolean, index integer, value float8[], sigma float8[]) IMMUTABLE
BEGIN ATOMIC
    SELECT is_station, index, array_agg(value ORDER BY axis), array_agg(sigma ORDER BY axis)
    FROM generate_series(1, axes) AS axis, _mrefgeo_predict(
        ARRAY(SELECT lon FROM unnest(stations)), ARRAY(SELECT lat FROM unnest(stations)),
        ARRAY(SELECT velocity[axis] FROM unnest(stations)),
        ARRAY(SELECT greatest(s.sigma[axis], 1e-6) FROM unnest(stations) AS s), ARRAY(SELECT lon FROM unnest(nodes)),
        ARRAY(SELECT lat FROM unnest(nodes)), collocation, zero_mean, 1000 * radius_km, 1000 * correlation_km)
    GROUP BY is_station, index;
END;

CREATE FUNCTION _mrefgeo_check_fit(
    has_nulls boolean, method text, step float8, radius_km float8, correlation_km float8, default_sigma float8)
RETURNS void LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    fault text := CASE
        WHEN has_nulls THEN _mrefgeo_say('name, query, frame or vertical is NULL')
        WHEN _mrefgeo_name_key(method) IN ('collocation', 'idw') IS NOT TRUE
            THEN _mrefgeo_say('unknown method %L', method)
        WHEN step BETWEEN 0.001 AND 30 IS NOT TRUE THEN _mrefgeo_say('step is %L, not 0.001 to 30 degrees', step)
        WHEN radius_km BETWEEN 1 AND 20000 IS NOT TRUE THEN _mrefgeo_say('radius_km is %L, not 1 to 20000', radius_km)
        WHEN NOT correlation_km BETWEEN 0.1 AND 20000
            THEN _mrefgeo_say('correlation_km is %s, not 0.1 to 20000', correlation_km)
        WHEN default_sigma BETWEEN 0 AND 0.03 IS NOT TRUE
            THEN _mrefgeo_say('default_sigma is %L, not 0 to 0.03 m/yr', default_sigma) END;
BEGIN
    IF fault IS NOT NULL THEN
        RAISE EXCEPTION '%', fault USING ERRCODE = 'invalid_parameter_value',
            HINT = _mrefgeo_say('frame is that of the stations'' velocities, and method is ''collocation'' or '
                '''idw''.');
    END IF;
END $$;

-- since 1.1.0
CREATE TYPE _mrefgeo_prediction AS (is_station boolean, index integer, value float8[], sigma float8[]);

-- Returns whether there was any.
CREATE FUNCTION _mrefgeo_store_nodes(name text, nodes _mrefgeo_fit_point[], predictions _mrefgeo_prediction[])
RETURNS boolean LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east, v_up, sigma_north, sigma_east, sigma_up)
    SELECT name, lon, lat, velocity[1] + value[1], velocity[2] + value[2], velocity[3] + value[3],
           least(p.sigma[1], 0.1), least(p.sigma[2], 0.1),
           CASE WHEN cardinality(value) = 3 THEN least(p.sigma[3], 0.1) END
    FROM unnest(predictions) AS p JOIN unnest(nodes) WITH ORDINALITY AS node ON ordinality = index
    WHERE NOT is_station AND value[1] IS NOT NULL;
    RETURN FOUND;
END $$;

CREATE FUNCTION _mrefgeo_fit_residuals(stations _mrefgeo_fit_point[], predictions _mrefgeo_prediction[])
RETURNS SETOF mrefgeo_fit_residual IMMUTABLE
BEGIN ATOMIC
    SELECT station, ST_SetSRID(ST_MakePoint(lon, lat), 4326)::geometry(Point, 4326),
           velocity[1] - value[1], velocity[2] - value[2], velocity[3] - value[3],
           sqrt(p.sigma[1] ^ 2 + s.sigma[1] ^ 2), sqrt(p.sigma[2] ^ 2 + s.sigma[2] ^ 2),
           sqrt(p.sigma[3] ^ 2 + s.sigma[3] ^ 2)
    FROM unnest(predictions) AS p JOIN unnest(stations) WITH ORDINALITY AS s ON ordinality = index
    WHERE is_station ORDER BY index;
END;

CREATE FUNCTION _mrefgeo_fit(
    caller_path text, name text, query text, frame text, base_model text, method text, step float8, radius_km float8,
    correlation_km float8, default_sigma float8, vertical boolean,
    observed_from mrefgeo_epoch, observed_to mrefgeo_epoch)
RETURNS SETOF mrefgeo_fit_residual LANGUAGE plpgsql SET search_path FROM CURRENT SET jit = off AS $$
DECLARE
    stations _mrefgeo_fit_point[];
    nodes _mrefgeo_fit_point[];
    predictions _mrefgeo_prediction[];
BEGIN
    PERFORM _mrefgeo_check_fit(num_nulls(name, query, frame, vertical) > 0,
                               method, step, radius_km, correlation_km, default_sigma);
    base_model := _mrefgeo_model_name(base_model);
    method := _mrefgeo_name_key(method);
    stations := _mrefgeo_fit_stations(_mrefgeo_query_velocities(caller_path, query), default_sigma);
    stations := _mrefgeo_less_base(stations, base_model, frame, vertical);
    nodes := _mrefgeo_fit_nodes(stations, base_model, frame, step, radius_km);
    INSERT INTO mrefgeo_models (model, frame, observed_from, observed_to, lon_step, lat_step, source)
    VALUES (name, frame, observed_from, observed_to, step, step,
            format('%s stations by %s within %s km%s', cardinality(stations), method, radius_km, ', on '
                   || base_model));
    predictions := ARRAY(
        SELECT p::_mrefgeo_prediction FROM _mrefgeo_predict_axes(
            stations, nodes, 2 + vertical::integer, method = 'collocation', base_model IS NOT NULL, radius_km,
            coalesce(correlation_km, radius_km / 4)) AS p);
    IF NOT _mrefgeo_store_nodes(name, nodes, predictions) THEN
        RAISE EXCEPTION USING ERRCODE = 'invalid_parameter_value',
            MESSAGE = _mrefgeo_say('no node of a %s degree grid is within %s km of a station', step, radius_km),
            HINT = _mrefgeo_say('Use a smaller step or a larger radius_km.');
    END IF;
    RETURN QUERY SELECT * FROM _mrefgeo_fit_residuals(stations, predictions);
END $$;

CREATE FUNCTION mrefgeo_fit_model(
    name text, query text, frame text, base_model text DEFAULT NULL, method text DEFAULT 'collocation',
    step float8 DEFAULT 1, radius_km float8 DEFAULT 500, correlation_km float8 DEFAULT NULL,
    default_sigma float8 DEFAULT 0.0005, vertical boolean DEFAULT false, observed_from mrefgeo_epoch DEFAULT NULL,
    observed_to mrefgeo_epoch DEFAULT NULL)
RETURNS SETOF mrefgeo_fit_residual
BEGIN ATOMIC
    SELECT * FROM _mrefgeo_fit(current_setting('search_path'), name, query, frame, base_model, method, step, radius_km,
                               correlation_km, default_sigma, vertical, observed_from, observed_to);
END;
COMMENT ON FUNCTION mrefgeo_fit_model IS
'Adds a grid fitted to the station velocities that query returns, alone or as a correction to base_model. Returns '
'leave-one-out residuals.';
