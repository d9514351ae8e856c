-- A call's names, resolved. With constant arguments PostgreSQL does that once, while it plans the query.
CREATE TYPE _mrefgeo_plan AS (
    fault text[],  -- a state, a message and a hint, to be raised only if there is a geometry
    source _mrefgeo_frames, target _mrefgeo_frames, model _mrefgeo_models,
    params text, route_set text, is_bilinear boolean, reframes boolean, null_outside boolean,
    chooses_exit_by_input boolean,  -- as 1.2.0 did, since the IMMUTABLE functions are in users' indexes
    has_links boolean, terms float8[], velocity_rates float8[],
    watched box[],  -- where a warning may be due
    t0 float8, td float8,
    years float8[],       -- at each member's velocity; NULL if the epoch stays
    factors float8[],     -- of a built-in model's components
    at_t0 float8[],       -- the seven terms
    usual_terms float8[], -- with the velocities' changes of frame, where no member needs a stand-in
    doubts_epochs boolean,
    lacks_target_epoch boolean
);

CREATE FUNCTION _mrefgeo_no_route(params text, source text, target text) RETURNS text STABLE
RETURN _mrefgeo_fail('22023', _mrefgeo_say('parameter set "%s" has no row from "%s" to "%s"', params, source, target),
                     _mrefgeo_say('Use mrefgeo_transform with params => ''IERS''.'));

CREATE FUNCTION _mrefgeo_null_argument(name text) RETURNS text STABLE
RETURN _mrefgeo_fail('22004', _mrefgeo_say('%s is NULL', name),
    _mrefgeo_say('Give it a value, with COALESCE if need be, or leave such rows out with WHERE.'));

CREATE FUNCTION _mrefgeo_no_velocity(t0 float8, td float8) RETURNS text STABLE
RETURN _mrefgeo_fail('22004',
    _mrefgeo_say('a velocity is needed to move from epoch %s to %s, and vel_model is NULL', t0, td),
    _mrefgeo_say('Name a model, such as ''VEMOS'', or set td to t0 to change the frame alone.'));

-- The frame that a national frame's operation of that set leads to; the frame itself if it has none.
CREATE FUNCTION _mrefgeo_joined_frame(frame text, params text) RETURNS text STABLE
RETURN coalesce((SELECT min(to_frame) FROM _mrefgeo_operations WHERE (from_frame, param_set) = (frame, params)), frame);

CREATE FUNCTION _mrefgeo_join(INOUT plan _mrefgeo_plan, source _mrefgeo_frames, target _mrefgeo_frames)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    none constant float8[] := '{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}';
BEGIN
    IF plan.route_set <> 'IERS' THEN
        SELECT terms, velocity_rates INTO plan.terms, plan.velocity_rates FROM _mrefgeo_routes
        WHERE (param_set, from_frame, to_frame) = (plan.route_set, source.frame, target.frame);
        PERFORM _mrefgeo_no_route(plan.params, source.frame, target.frame) WHERE plan.terms IS NULL;
    ELSE
        plan.velocity_rates := _mrefgeo_add(none, 1, target.terms, 7);
        plan.terms := CASE source.frame WHEN target.frame THEN none
            ELSE _mrefgeo_add(target.terms, -1, source.terms)
                || _mrefgeo_add(plan.velocity_rates, -1, source.terms, 7) END;
    END IF;
    IF plan.terms[1] IS NULL OR plan.reframes AND (plan.model).model IS NOT NULL
                                AND plan.velocity_rates[1] + (plan.model).rates[1] IS NULL
    THEN
        PERFORM _mrefgeo_fail('55000', _mrefgeo_say('frame "%s" is not tied to the ITRF',
            CASE WHEN source.terms IS NULL THEN source.frame WHEN target.terms IS NULL THEN target.frame
                 ELSE (plan.model).frame END),
            _mrefgeo_say('Set its aligned_to, add a row for it to the set IERS, or pass the params that hold it.'));
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_is_second(argument text, given text, first text, second text) RETURNS boolean STABLE
RETURN CASE _mrefgeo_name_key(given) WHEN first THEN false WHEN second THEN true
    ELSE _mrefgeo_fail('22023', _mrefgeo_say('unknown %s "%s"', argument, given),
                       _mrefgeo_say('Use ''%s'' or ''%s''.', first, second))::boolean END;

CREATE FUNCTION _mrefgeo_resolve(from_frame text, to_frame text, vel_model text, params text, interpolation text,
                                 reframe_velocity boolean, outside text, builtin_only boolean)
RETURNS _mrefgeo_plan LANGUAGE plpgsql IMMUTABLE SET search_path FROM CURRENT
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET jit = off AS $$
DECLARE
    plan _mrefgeo_plan;
    missing text := CASE WHEN from_frame IS NULL THEN 'from_frame' WHEN to_frame IS NULL THEN 'to_frame'
                         WHEN params IS NULL THEN 'params' WHEN interpolation IS NULL THEN 'interpolation'
                         WHEN outside IS NULL THEN 'outside' WHEN reframe_velocity IS NULL THEN 'reframe_velocity' END;
    model _mrefgeo_models;
    own text;
    hint text;
    empty text[];
BEGIN
    IF missing IS NOT NULL THEN
        PERFORM _mrefgeo_null_argument(missing);
    END IF;
    plan.source := _mrefgeo_frame(_mrefgeo_frame_or_datum_name(from_frame));
    plan.target := _mrefgeo_frame(_mrefgeo_frame_or_datum_name(to_frame));
    own := _mrefgeo_model_name(vel_model);
    SELECT * INTO model FROM _mrefgeo_models AS known WHERE known.model = own;
    plan.model := model;
    plan.route_set := _mrefgeo_find('set', params);
    plan.params := coalesce(plan.route_set, _mrefgeo_find('operations', params), _mrefgeo_fail('22023',
        _mrefgeo_say('unknown parameter set "%s"', params), _mrefgeo_say('Use ''%s'' or ''%s''.', 'IERS', 'IBGE')));
    plan.has_links := (plan.source).is_datum OR (plan.target).is_datum
                      OR plan.route_set IS NULL AND (plan.source).frame <> (plan.target).frame;
    plan.route_set := coalesce(plan.route_set, 'IERS');
    plan.is_bilinear := _mrefgeo_is_second('interpolation', interpolation, 'idw', 'bilinear');
    plan.null_outside := _mrefgeo_is_second('outside', outside, 'error', 'null');
    plan.reframes := reframe_velocity;
    plan.chooses_exit_by_input := builtin_only;
    plan.watched := _mrefgeo_watched();
    own := CASE WHEN NOT (plan.source).builtin THEN from_frame WHEN NOT (plan.target).builtin THEN to_frame
                WHEN NOT (plan.model).builtin THEN vel_model END;
    IF builtin_only AND own IS NOT NULL THEN
        PERFORM _mrefgeo_fail('22023', _mrefgeo_say('"%s" is not built in', own),
            _mrefgeo_say('Use mrefgeo_transform.'));
    ELSIF builtin_only AND (plan.target).ref_epoch IS NULL THEN
        PERFORM _mrefgeo_fail('22023', _mrefgeo_say('frame "%s" has no reference epoch', to_frame),
            _mrefgeo_say('Name a static frame, such as ''POSGAR 2007'', or use mrefgeo_transform with td.'));
    ELSIF plan.has_links AND NOT ((plan.source).is_datum OR (plan.target).is_datum) THEN
        PERFORM _mrefgeo_no_route(plan.params, (plan.source).frame, (plan.target).frame)
        WHERE _mrefgeo_joined_frame((plan.source).frame, plan.params)
              <> _mrefgeo_joined_frame((plan.target).frame, plan.params);
    END IF;
    RETURN CASE WHEN plan.has_links THEN plan ELSE _mrefgeo_join(plan, plan.source, plan.target) END;
-- A restore plans a generated column's expression before our tables are there.
EXCEPTION WHEN data_exception OR object_not_in_prerequisite_state OR undefined_table THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    plan.fault := ARRAY[SQLSTATE, SQLERRM, hint];
    IF SQLSTATE <> '42P01' THEN
        SELECT ARRAY['55000', _mrefgeo_say('the tables of mrefgeo lack frame "%s"', from_frame),
                     _mrefgeo_say('Run the script again. In a restore, its tables come before any that call it.')]
        INTO empty WHERE NOT EXISTS (SELECT FROM _mrefgeo_names);
        plan.fault := coalesce(empty, plan.fault);
    END IF;
    RETURN plan;
END $$;

CREATE FUNCTION _mrefgeo_frame(name text) RETURNS _mrefgeo_frames LANGUAGE plpgsql STABLE AS $$
DECLARE
    known _mrefgeo_frames;
BEGIN
    SELECT * INTO known FROM _mrefgeo_frames WHERE frame = name;
    IF NOT FOUND THEN
        PERFORM _mrefgeo_fail('55000', _mrefgeo_say('the tables of mrefgeo lack frame "%s"', name),
            _mrefgeo_say('Run the script again. In a restore, its tables come before any that call it.'));
    END IF;
    RETURN known;
END $$;

CREATE FUNCTION _mrefgeo_seek_like(setting text, srid integer, base integer) RETURNS integer
RETURN (SELECT _mrefgeo_keep(setting, coalesce(min(other.srid), 0)::text)::integer
        FROM _mrefgeo_systems AS own, _mrefgeo_systems AS other
        WHERE own.srid = $2 AND other.base = $3 AND other.projection = split_part(own.definition, ' +a=', 1));

-- The frame's code for the same projection, or for degrees. NULL if it has none.
CREATE FUNCTION _mrefgeo_srid_like(form _mrefgeo_form, frame _mrefgeo_frames) RETURNS integer
LANGUAGE plpgsql STABLE AS $$
DECLARE
    setting text := format('mrefgeo_kept.like_%s_%s', form.srid, frame.srids[3]);
BEGIN
    RETURN nullif(CASE WHEN form.kind <> 'map' THEN frame.srids[3] WHEN _mrefgeo_recall(setting) IS NOT NULL
        THEN _mrefgeo_recall(setting)::integer ELSE _mrefgeo_seek_like(setting, form.srid, frame.srids[3]) END, 0);
END $$;

CREATE FUNCTION _mrefgeo_datum_of(form _mrefgeo_form) RETURNS _mrefgeo_frames STABLE
RETURN (SELECT known FROM _mrefgeo_frames AS known
        WHERE is_datum AND srids[3] = CASE form.base WHEN 4291 THEN 4618 ELSE form.base END);

-- An SRID must be on the datum that the call names. Plain Córrego Alegre follows it.
CREATE FUNCTION _mrefgeo_fitting(frame _mrefgeo_frames, form _mrefgeo_form) RETURNS _mrefgeo_frames
LANGUAGE plpgsql STABLE AS $$
DECLARE
    stated _mrefgeo_frames := _mrefgeo_datum_of(form);
BEGIN
    IF frame.is_datum AND frame.srids[3] = 0 THEN
        RETURN CASE WHEN starts_with(stated.frame, frame.frame) THEN stated
            ELSE _mrefgeo_fail('22023', _mrefgeo_say('frame "%s" is ambiguous', frame.frame), _mrefgeo_say(
                'Name Córrego Alegre 1961 or Córrego Alegre 1970-72. The map''s legend or its date tells which.'
            ))::_mrefgeo_frames END;
    ELSIF (CASE WHEN NOT frame.is_datum THEN form.axis IS NULL WHEN form.srid = 0 THEN form.kind = 'degrees'
                WHEN stated.frame IS NOT NULL THEN stated.frame = frame.frame
                ELSE EXISTS (SELECT FROM _mrefgeo_operations WHERE from_frame = frame.frame AND axis = form.axis) END)
    THEN
        RETURN frame;
    END IF;
    RETURN _mrefgeo_fail('22023',
        _mrefgeo_say('%s is on %s, which contradicts "%s"',
            'SRID ' || form.srid, coalesce(stated.frame, 'GRS80'), frame.frame),
        _mrefgeo_say('Correct the frame, or pass %s as to_srid, or label the geometry so with ST_SetSRID, or its '
                     'column with UpdateGeometrySRID.',
                     coalesce(_mrefgeo_srid_like(form, frame), nullif(frame.srids[3], 0), 4326)));
END $$;

-- A frame that is not static has no projected codes, so its maps borrow those of SIRGAS2000.
CREATE FUNCTION _mrefgeo_missing_code_hint(target _mrefgeo_frames, form _mrefgeo_form) RETURNS text
LANGUAGE plpgsql STABLE AS $$
DECLARE
    borrowed integer;
BEGIN
    IF target.ref_epoch IS NULL AND form.kind = 'map' THEN
        borrowed := _mrefgeo_srid_like(form, _mrefgeo_frame('SIRGAS2000'));
    END IF;
    IF borrowed IS NULL THEN
        RETURN _mrefgeo_say('Pass a to_srid that is on that datum or frame.');
    END IF;
    RETURN _mrefgeo_say('Pass %s as to_srid: it is the same projection on that frame''s ellipsoid. '
                        'Its name says SIRGAS 2000, so keep a note of the true frame and epoch.', borrowed);
END $$;

CREATE FUNCTION _mrefgeo_result_srid(source _mrefgeo_frames, target _mrefgeo_frames, form _mrefgeo_form)
RETURNS integer LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN coalesce(CASE WHEN source.is_datum OR target.is_datum THEN _mrefgeo_srid_like(form, target)
                         ELSE nullif(target.srids[(array_position(source.own_labels, form.srid) - 1) % 3 + 1], 0) END,
        _mrefgeo_fail('22023', _mrefgeo_say('SRID %s would be a false label in frame "%s"', form.srid, target.frame),
                      _mrefgeo_missing_code_hint(target, form))::integer);
END $$;
