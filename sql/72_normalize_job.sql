-- Turns a request of mrefgeo_normalize into SQL. That SQL calls the table t, and qualifies every name, since it
-- runs under the caller's search_path.

-- since 1.3.0
CREATE TYPE _mrefgeo_job AS (
    request _mrefgeo_request,
    table_sql text,
    additions_sql text,    -- the ALTER TABLE that adds the missing columns; NULL if none is missing
    pending_sql text,      -- true of a row that is still to be moved
    recorded_sql text,     -- true of a row that is recorded as moved
    result_sql text,       -- its moved geometry
    records_sql text,      -- the SET list that records the move
    key_sql text,          -- its primary key, as jsonb
    trial_sql text,        -- a call of _mrefgeo_try on it
    has_triggers boolean,  -- or rules, so an UPDATE may not do what it says
    run_id bigint,
    rehearses boolean,     -- this dry run updates each batch, and undoes that
    is_unrehearsed boolean,  -- it needed to, and could not
    round integer,
    bounds tid[],          -- batch i of this round runs from bounds[i] to just before bounds[i + 1]
    batch integer,
    is_careful boolean,    -- the last batch had a bad row, so the next may too
    shift_count bigint,    -- of the shifts in the mean so far
    reported_at timestamptz,
    is_done boolean,
    static_dated bigint,   -- pending rows in a static frame whose t0 is not its reference epoch
    cautions text[]
);

-- What would happen to one row. t0 has any type, so that a bad date is that row's failure.
CREATE FUNCTION _mrefgeo_try(
    geom geometry, from_frame text, recorded_epoch float8, t0 anyelement, to_frame text, td mrefgeo_epoch,
    vel_model text, params text, interpolation text, reframe_velocity boolean, to_srid integer,
    target_column name, type_srid integer, wants_shift boolean, OUT code text, OUT reason text, OUT shift float8)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    moved geometry;
BEGIN
    moved := mrefgeo_transform(geom, from_frame, to_frame, coalesce(_mrefgeo_epoch(recorded_epoch), _mrefgeo_epoch(t0)),
                               td, vel_model, params, interpolation, reframe_velocity, 'error', to_srid);
    IF nullif(ST_SRID(moved), 0) <> nullif(type_srid, 0) THEN
        code := '22023';
        reason := _mrefgeo_say('the results have SRID %s, and column "%s" takes only %s', ST_SRID(moved), target_column,
                               type_srid);
    ELSIF wants_shift THEN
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
    records name[] := _mrefgeo_source_records(request);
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

CREATE FUNCTION _mrefgeo_recorded_sql(request _mrefgeo_request) RETURNS text STABLE
RETURN format('(t.%I OPERATOR(pg_catalog.=) %L AND t.%I %s)', request.frame_column, request.to_frame,
              request.epoch_column,
              coalesce('OPERATOR(pg_catalog.=) ' || quote_literal(request.td) || '::pg_catalog.float8', 'IS NOT NULL'));

CREATE FUNCTION _mrefgeo_pending_sql(request _mrefgeo_request) RETURNS text STABLE
RETURN format('t.%I IS NOT NULL', request.geometry_column) || CASE
    WHEN _mrefgeo_has_records(request.table_id, ARRAY[request.frame_column, request.epoch_column])
         AND _mrefgeo_column_type(request.table_id, request.target_column, NULL, true) IS NOT NULL
    THEN format(' AND (%s IS NOT TRUE OR t.%I IS NULL)', _mrefgeo_recorded_sql(request), request.target_column)
    ELSE '' END;

CREATE FUNCTION _mrefgeo_geometry_sql(expression text) RETURNS text STABLE
RETURN format('%s::%s', expression, _mrefgeo_type_sql('geometry'));

CREATE FUNCTION _mrefgeo_trial_sql(request _mrefgeo_request, wants_shift boolean) RETURNS text STABLE
RETURN (SELECT format(
            '@extschema@._mrefgeo_try(%s, %s, %s, %s, %L::pg_catalog.text, %s, %L::integer, %L, %L, %L::boolean)',
            _mrefgeo_geometry_sql(format('t.%I', request.geometry_column)), frame, recorded_epoch, t0, request.to_frame,
            _mrefgeo_options_sql(request), request.to_srid, request.target_column,
            _mrefgeo_type_srid(request.table_id, request.target_column), wants_shift)
        FROM _mrefgeo_source_sql(request));

CREATE FUNCTION _mrefgeo_key_sql(table_id regclass) RETURNS text STABLE
RETURN (SELECT coalesce('pg_catalog.jsonb_build_object(' || string_agg(format('%L, t.%1$I', attname), ', ') || ')',
                        'NULL::pg_catalog.jsonb')
        FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey)
        WHERE indrelid = table_id AND indisprimary);

-- Those of the three columns that a run writes which the table lacks, in order. One of a wrong type is an error.
CREATE FUNCTION _mrefgeo_missing_columns(request _mrefgeo_request)
RETURNS TABLE (number integer, column_name name, column_type regtype) STABLE
BEGIN ATOMIC
    SELECT number, name, types[1]
    FROM (VALUES (1, request.target_column,
                  ARRAY[_mrefgeo_column_type(request.table_id, request.geometry_column, NULL, false)]),
                 (2, request.frame_column, ARRAY[pg_typeof(NULL::text), pg_typeof(NULL::varchar)]),
                 (3, request.epoch_column, ARRAY[pg_typeof(NULL::float8), pg_typeof(NULL::mrefgeo_epoch)]))
         AS wanted (number, name, types)
    WHERE _mrefgeo_column_type(request.table_id, name, types, true) IS NULL;
END;

CREATE FUNCTION _mrefgeo_additions_sql(request _mrefgeo_request, table_id regclass) RETURNS text STABLE
RETURN (SELECT format('ALTER TABLE %s ', _mrefgeo_table_sql(table_id)) || string_agg(
                   format('ADD IF NOT EXISTS %I %s', column_name, _mrefgeo_type_sql(column_type)), ', ' ORDER BY number)
        FROM _mrefgeo_missing_columns(request));

CREATE FUNCTION _mrefgeo_job_of(request _mrefgeo_request, OUT job _mrefgeo_job)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    source record := _mrefgeo_source_sql(request);
    epoch text := format('COALESCE(@extschema@._mrefgeo_epoch(%s), @extschema@._mrefgeo_epoch(%s))',
                         source.recorded_epoch, source.t0);
    family oid[] := _mrefgeo_family(request.table_id);
BEGIN
    job.request := request;
    job.table_sql := _mrefgeo_table_sql(request.table_id);
    job.additions_sql := _mrefgeo_additions_sql(request, request.table_id);
    job.pending_sql := _mrefgeo_pending_sql(request);
    job.recorded_sql := _mrefgeo_recorded_sql(request);
    job.result_sql := format(
        '@extschema@.mrefgeo_transform(t.%I, %s, %L::pg_catalog.text, %s, %s, ''error''::pg_catalog.text, %L::integer)',
        request.geometry_column, source.frame, request.to_frame, epoch, _mrefgeo_options_sql(request), request.to_srid);
    job.records_sql := format('%I = %L, %I = %s', request.frame_column, request.to_frame, request.epoch_column,
        coalesce(quote_literal(request.td),
                 format('COALESCE(%s, @extschema@._mrefgeo_reference_epoch(%s))', epoch, source.frame)));
    job.key_sql := _mrefgeo_key_sql(request.table_id);
    job.trial_sql := _mrefgeo_trial_sql(request, request.dry_run);
    job.has_triggers := EXISTS (SELECT FROM pg_trigger WHERE tgrelid = ANY (family) AND NOT tgisinternal)
                        OR EXISTS (SELECT FROM pg_rewrite WHERE ev_class = request.table_id);
    SELECT 0, 0, false, false, false, false
    INTO job.round, job.shift_count, job.is_careful, job.is_done, job.rehearses, job.is_unrehearsed;
END $$;
