-- Turns a request of mrefgeo_normalize into SQL. That SQL calls the table t, and qualifies every name, since it
-- runs under the caller's search_path.
CREATE TYPE _mrefgeo_job AS (
    run_id bigint,
    caller_path text,
    dry_run boolean,
    batch_size integer,
    table_sql text,
    pending_sql text,      -- true of a row that is still to be moved
    assignments_sql text,  -- the SET list that moves it
    key_sql text,          -- its primary key, as jsonb
    trial_sql text,        -- a call of _mrefgeo_try on it
    round integer,
    bounds tid[],          -- batch i of this round runs from bounds[i] to just before bounds[i + 1]
    batch integer,
    is_careful boolean,    -- the last batch had a bad row, so the next may too
    shift_count bigint,    -- of the shifts in the mean so far
    reported_at timestamptz,
    is_done boolean,
    static_dated bigint    -- pending rows in a static frame whose t0 is not its reference epoch
);

-- What would happen to one row. t0 has any type, so that a bad date is that row's failure.
CREATE FUNCTION _mrefgeo_try(
    geom geometry, from_frame text, recorded_epoch float8, t0 anyelement, to_frame text, td mrefgeo_epoch,
    vel_model text, params text, interpolation text, reframe_velocity boolean, to_srid integer, wants_shift boolean,
    OUT code text, OUT reason text, OUT shift float8)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    moved geometry;
BEGIN
    moved := mrefgeo_transform(geom, from_frame, to_frame, coalesce(_mrefgeo_epoch(recorded_epoch), _mrefgeo_epoch(t0)),
                               td, vel_model, params, interpolation, reframe_velocity, 'error', to_srid);
    IF wants_shift THEN
        shift := _mrefgeo_first_shift(geom, moved);
    END IF;
EXCEPTION WHEN data_exception OR feature_not_supported OR program_limit_exceeded OR object_not_in_prerequisite_state
    OR data_corrupted THEN
    code := SQLSTATE;
    reason := SQLERRM;
END $$;

-- Where a row is now. A geometry that an earlier run moved is where that run recorded it, whatever the arguments say.
CREATE FUNCTION _mrefgeo_source_sql(request _mrefgeo_request, OUT frame text, OUT recorded_epoch text, OUT t0 text)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    records name[] := CASE request.target_column
        WHEN request.geometry_column THEN ARRAY[request.frame_column, request.epoch_column]
        ELSE ARRAY[_mrefgeo_record_column(request.geometry_column, '_frame'),
                   _mrefgeo_record_column(request.geometry_column, '_epoch')] END;
    is_recorded text := format('t.%I IS NOT NULL AND t.%I IS NOT NULL', VARIADIC records);
BEGIN
    frame := coalesce('t.' || quote_ident(request.from_frame_column), quote_literal(request.from_frame))
             || '::pg_catalog.text';
    t0 := coalesce('t.' || quote_ident(request.t0_column), quote_nullable(request.t0) || '::@extschema@.mrefgeo_epoch');
    IF request.static_at_ref_epoch THEN
        t0 := format('(CASE WHEN @extschema@._mrefgeo_static_epoch(%s) IS NULL THEN %s END)', frame, t0);
    END IF;
    recorded_epoch := 'NULL::pg_catalog.float8';
    IF _mrefgeo_has_records(request.table_id, records) THEN
        frame := format('CASE WHEN %s THEN t.%I::pg_catalog.text ELSE %s END', is_recorded, records[1], frame);
        recorded_epoch := format('CASE WHEN %s THEN t.%I::pg_catalog.float8 END', is_recorded, records[2]);
    END IF;
END $$;

-- The arguments of mrefgeo_transform from td to reframe_velocity.
CREATE FUNCTION _mrefgeo_options_sql(request _mrefgeo_request) RETURNS text STABLE
RETURN format('%L::@extschema@.mrefgeo_epoch, %L::pg_catalog.text, %L::pg_catalog.text, %L::pg_catalog.text, '
              '%L::boolean',
              request.td, request.vel_model, request.params, request.interpolation, request.reframe_velocity);

CREATE FUNCTION _mrefgeo_pending_sql(request _mrefgeo_request) RETURNS text STABLE
RETURN format('t.%I IS NOT NULL', request.geometry_column) || CASE
    WHEN _mrefgeo_has_records(request.table_id, ARRAY[request.frame_column, request.epoch_column])
    THEN format(' AND (t.%I OPERATOR(pg_catalog.=) %L AND t.%I %s) IS NOT TRUE',
                request.frame_column, request.to_frame, request.epoch_column,
                coalesce('OPERATOR(pg_catalog.=) ' || quote_literal(request.td) || '::pg_catalog.float8',
                         'IS NOT NULL'))
    ELSE '' END;

CREATE FUNCTION _mrefgeo_assignments_sql(request _mrefgeo_request) RETURNS text STABLE
RETURN (SELECT concat_ws(', ',
            format('%I = @extschema@.mrefgeo_transform(t.%I, %s, %L::pg_catalog.text, %s, %s, '
                   '''error''::pg_catalog.text, %L::integer)', request.target_column, request.geometry_column,
                   frame, request.to_frame, epoch, _mrefgeo_options_sql(request), request.to_srid),
            format('%I = %L', request.frame_column, request.to_frame),
            format('%I = %s', request.epoch_column, coalesce(
                quote_literal(request.td),
                format('COALESCE(%s, @extschema@._mrefgeo_reference_epoch(%s))', epoch, frame))))
        FROM _mrefgeo_source_sql(request),
             format('COALESCE(@extschema@._mrefgeo_epoch(%s), @extschema@._mrefgeo_epoch(%s))',
                    recorded_epoch, t0) AS epoch);

CREATE FUNCTION _mrefgeo_trial_sql(request _mrefgeo_request) RETURNS text STABLE
RETURN (SELECT format(
            '@extschema@._mrefgeo_try(t.%I::%s, %s, %s, %s, %L::pg_catalog.text, %s, %L::integer, %L::boolean)',
            request.geometry_column, _mrefgeo_type_sql('geometry'), frame, recorded_epoch, t0, request.to_frame,
            _mrefgeo_options_sql(request), request.to_srid, request.dry_run)
        FROM _mrefgeo_source_sql(request));

CREATE FUNCTION _mrefgeo_key_sql(table_id regclass) RETURNS text STABLE
RETURN (SELECT coalesce('pg_catalog.jsonb_build_object(' || string_agg(format('%L, t.%1$I', attname), ', ') || ')',
                        'NULL::pg_catalog.jsonb')
        FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey)
        WHERE indrelid = table_id AND indisprimary);
