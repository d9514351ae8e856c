CREATE FUNCTION _mrefgeo_read_grid(content bytea, holds_displacements boolean)
RETURNS SETOF _mrefgeo_file_node AS 'MODULE_PATHNAME', 'mrefgeo_read_grid' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION mrefgeo_load_component(
    model text, component text, content bytea, kind text, epoch mrefgeo_epoch DEFAULT NULL, tau float8 DEFAULT NULL,
    end_epoch mrefgeo_epoch DEFAULT NULL, earthquake text DEFAULT NULL, source text DEFAULT NULL)
RETURNS bigint LANGUAGE plpgsql SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan AS $$
#variable_conflict use_variable
DECLARE
    nodes _mrefgeo_file_node[];
    grid _mrefgeo_lattice;
    node_count bigint;
BEGIN
    IF num_nulls(model, component, content, kind) > 0 THEN
        RAISE EXCEPTION USING ERRCODE = 'null_value_not_allowed',
            MESSAGE = _mrefgeo_say('model, component, content or kind is NULL'),
            HINT = _mrefgeo_say('kind is ''velocity'', ''step'', ''logarithm'' or ''exponential''.');
    END IF;
    model := _mrefgeo_model_reference(model);
    nodes := ARRAY(SELECT node FROM _mrefgeo_read_grid(content, kind <> 'velocity') AS node);
    grid := _mrefgeo_file_lattice(nodes);
    INSERT INTO mrefgeo_components
    SELECT model, component, kind, epoch, end_epoch, tau, min(x), min(y), max(x), max(y), grid.lon_step, grid.lat_step,
           earthquake, source
    FROM unnest(nodes), _mrefgeo_on_lattice(_mrefgeo_wrap_longitude(lon), grid.lon_origin, grid.lon_step) AS x,
         _mrefgeo_on_lattice(lat, grid.lat_origin, grid.lat_step) AS y;
    INSERT INTO mrefgeo_component_nodes
    SELECT model, component, lat, _mrefgeo_wrap_longitude(lon), north, east, up, sigma_north, sigma_east, sigma_up
    FROM unnest(nodes) ON CONFLICT DO NOTHING;
    GET DIAGNOSTICS node_count = ROW_COUNT;
    RETURN node_count;
END $$;
COMMENT ON FUNCTION mrefgeo_load_component IS
'Adds a component to a deformation model of yours from a grid file, and returns the number of nodes.';

CREATE FUNCTION mrefgeo_add_event(
    model text, base_model text, earthquake text, content bytea, epoch mrefgeo_epoch DEFAULT NULL,
    source text DEFAULT NULL)
RETURNS bigint LANGUAGE plpgsql SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan AS $$
#variable_conflict use_variable
DECLARE
    base mrefgeo_models := (SELECT m FROM mrefgeo_models AS m WHERE m.model = _mrefgeo_model_reference(base_model));
    known mrefgeo_earthquakes := (SELECT e FROM mrefgeo_earthquakes AS e
                                  WHERE _mrefgeo_name_key(e.name) = _mrefgeo_name_key(earthquake) LIMIT 1);
    own mrefgeo_models := (SELECT m FROM mrefgeo_models AS m
                           WHERE _mrefgeo_name_key(m.model) = _mrefgeo_name_key(model));
BEGIN
    epoch := coalesce(epoch, known.occurred_at::mrefgeo_epoch);
    IF num_nulls(model, base_model, earthquake, epoch) > 0 THEN
        RAISE EXCEPTION USING ERRCODE = 'null_value_not_allowed',
            MESSAGE = _mrefgeo_say('model, base_model or earthquake is NULL, or earthquake "%s" has no epoch',
                earthquake),
            HINT = _mrefgeo_say('Pass its time as epoch, unless mrefgeo_earthquakes has it by that name.');
    ELSIF own.builtin OR own.members <> ARRAY[base.model] THEN
        RAISE EXCEPTION USING ERRCODE = 'unique_violation',
            MESSAGE = _mrefgeo_say('model "%s" exists, and is not one of yours on top of "%s"', own.model, base.model),
            HINT = _mrefgeo_say('Give the result a new name: a model''s values never change.');
    END IF;
    IF EXISTS (WITH RECURSIVE bases (name) AS (
                   SELECT coalesce(own.model, base.model)
                   UNION SELECT unnest(m.members) FROM bases JOIN mrefgeo_models AS m ON m.model = bases.name)
               SELECT FROM bases JOIN mrefgeo_models AS m ON m.model = bases.name
                    JOIN mrefgeo_components AS c ON (c.model, c.builtin) = (m.model, m.builtin)
               WHERE c.kind = 'step' AND c.earthquake = coalesce(known.name, earthquake)) THEN
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say('the model already holds the jump of "%s", and this grid is added to it',
                earthquake),
            HINT =
                _mrefgeo_say(
                    'Unless the grid is a correction, add it to a model without that earthquake, such as VEMOS.');
    END IF;
    INSERT INTO mrefgeo_models (model, frame, kind, members, source)
    SELECT model, base.frame, 'deformation', ARRAY[base.model], base.model || ' with further events'
    WHERE own.model IS NULL;
    RETURN mrefgeo_load_component(model, coalesce(known.name, earthquake), content, 'step', epoch,
                                  earthquake => known.name, source => source);
END $$;
COMMENT ON FUNCTION mrefgeo_add_event IS
'Makes model from base_model plus an earthquake''s jump, from a grid file in metres; or adds one more to that model.';
