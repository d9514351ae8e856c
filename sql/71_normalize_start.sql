-- Checks the arguments of mrefgeo_normalize and turns them into SQL. That SQL calls the table t, and qualifies
-- every name, since it runs under the caller's search_path.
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
    is_done boolean
);

-- What would happen to one row. t0 has any type, so that a bad date is that row's failure.
CREATE FUNCTION _mrefgeo_try(
    geom geometry, from_frame text, recorded_epoch float8, t0 anyelement, to_frame text, td mrefgeo_epoch, vel_model text, params text,
    interpolation text, reframe_velocity boolean, to_srid integer, wants_shift boolean, OUT code text, OUT reason text, OUT shift float8)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    moved geometry;
BEGIN
    moved := mrefgeo_transform(geom, from_frame, to_frame, coalesce(recorded_epoch::mrefgeo_epoch, t0::mrefgeo_epoch), td, vel_model, params,
                               interpolation, reframe_velocity, 'error', to_srid);
    IF wants_shift THEN
        shift := (mrefgeo_discrepancy(_mrefgeo_first_vertex(geom), _mrefgeo_first_vertex(moved))).spatial;
    END IF;
EXCEPTION WHEN data_exception OR feature_not_supported OR program_limit_exceeded OR object_not_in_prerequisite_state OR data_corrupted THEN
    code := SQLSTATE;
    reason := SQLERRM;
END $$;

CREATE FUNCTION _mrefgeo_reference_epoch(name text) RETURNS mrefgeo_epoch STABLE STRICT
RETURN (SELECT ref_epoch FROM mrefgeo_frames WHERE frame = (SELECT _mrefgeo_frame_name(name)));

-- Such as geom_frame. A long name keeps a hash of what is cut.
CREATE FUNCTION _mrefgeo_record_column(geometry_column name, suffix text) RETURNS name IMMUTABLE
RETURN CASE WHEN octet_length(geometry_column) <= 57 THEN geometry_column::text
            ELSE left(geometry_column, 12) || '_' || left(md5(geometry_column), 8) END || suffix;

-- The column's type, or NULL if it is missing and may be. With no types, any will do.
CREATE FUNCTION _mrefgeo_column_type(table_id regclass, column_name name, types regtype[], may_be_missing boolean) RETURNS regtype
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    found_type regtype := (SELECT coalesce(nullif(typbasetype, 0), atttypid) FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
                           WHERE attrelid = table_id AND attname = column_name AND attnum > 0 AND NOT attisdropped);
BEGIN
    IF found_type IS NULL AND NOT may_be_missing THEN
        RAISE EXCEPTION 'table % has no column "%"', table_id, column_name
            USING ERRCODE = 'undefined_column', HINT = 'Give the name as it is stored, without double quotes.';
    ELSIF found_type <> ALL (types) THEN
        RAISE EXCEPTION 'column "%" of table % is of type %', column_name, table_id, found_type
            USING ERRCODE = 'datatype_mismatch', HINT = format('It must be %s.', array_to_string(types, ' or '));
    END IF;
    RETURN found_type;
END $$;

CREATE FUNCTION _mrefgeo_has_records(table_id regclass, frame_and_epoch name[]) RETURNS boolean STABLE
RETURN _mrefgeo_column_type(table_id, frame_and_epoch[1], NULL, true)::text IN ('text', 'character varying')
   AND _mrefgeo_column_type(table_id, frame_and_epoch[2], NULL, true) = ANY (ARRAY[pg_typeof(NULL::float8), pg_typeof(NULL::mrefgeo_epoch)]);

CREATE FUNCTION _mrefgeo_type_sql(type_id regtype) RETURNS text STABLE
RETURN (SELECT format('%s.%I', typnamespace::regnamespace, typname) FROM pg_type WHERE oid = type_id);

CREATE FUNCTION _mrefgeo_table_sql(table_id regclass) RETURNS text LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    other regclass := (WITH RECURSIVE family (member) AS (SELECT table_id::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = member)
                       SELECT member FROM family JOIN pg_class ON pg_class.oid = member WHERE relkind NOT IN ('r', 'p') LIMIT 1);
BEGIN
    IF other IS NOT NULL THEN
        RAISE EXCEPTION '% is not a table of this database', other
            USING ERRCODE = 'wrong_object_type', HINT = 'Normalize the table under a view, and a foreign table on its own server.';
    END IF;
    RETURN (SELECT format('%s.%I', relnamespace::regnamespace, relname) FROM pg_class WHERE oid = table_id);
END $$;

-- Every parameter row that the run may use, and the model, as they stand now.
CREATE FUNCTION _mrefgeo_parameters_in_force(params text, vel_model text) RETURNS jsonb STABLE
RETURN jsonb_strip_nulls(jsonb_build_object(
    'version', (SELECT extversion FROM pg_extension WHERE extname = 'mrefgeo'),
    'model', (SELECT to_jsonb(m.*) FROM mrefgeo_models AS m WHERE model = _mrefgeo_model_name(vel_model)),
    'user_frames', (SELECT jsonb_agg(f.*) FROM mrefgeo_frames AS f WHERE NOT builtin),
    'user_parameters', (SELECT jsonb_agg(p.*) FROM mrefgeo_parameters AS p
                        WHERE NOT builtin AND _mrefgeo_name_key(param_set) IN ('iers', _mrefgeo_name_key(params)))));

CREATE FUNCTION _mrefgeo_normalize_start(
    table_id regclass, geometry_column name, to_frame text, from_frame text, t0 mrefgeo_epoch, td mrefgeo_epoch, vel_model text,
    params text, interpolation text, reframe_velocity boolean, to_srid integer, from_frame_column name, t0_column name,
    target_column name, frame_column name, epoch_column name, batch_size integer, dry_run boolean, caller_path text)
RETURNS _mrefgeo_job LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    job _mrefgeo_job;
    fault text := CASE
        WHEN num_nulls(table_id, geometry_column, to_frame, dry_run) > 0 THEN 'table_name, geometry_column, to_frame or dry_run is NULL'
        WHEN num_nulls(from_frame, from_frame_column) <> 1 THEN 'give one of from_frame and from_frame_column'
        WHEN num_nulls(t0, t0_column) = 0 THEN 'give only one of t0 and t0_column'
        WHEN batch_size BETWEEN 1 AND 1000000 IS NOT TRUE THEN format('batch_size is %L, not 1 to 1000000', batch_size) END;
    spatial_type regtype;
    addition record;
    source_records name[];
    is_recorded text;
    recorded_epoch text := 'NULL::pg_catalog.float8';
    source_frame text;
    source_t0 text;
    source_epoch text;
    options text;
    probe geometry;
    probe_frame text;
    target_srid integer;
BEGIN
    IF fault IS NOT NULL THEN
        RAISE EXCEPTION '%', fault USING ERRCODE = 'invalid_parameter_value', HINT = 'The source frame and epoch are each a constant or a column.';
    END IF;
    SELECT caller_path, dry_run, batch_size, _mrefgeo_table_sql(table_id), 0, 0, false, false
    INTO job.caller_path, job.dry_run, job.batch_size, job.table_sql, job.round, job.shift_count, job.is_careful, job.is_done;
    to_frame := _mrefgeo_frame_name(to_frame);
    td := coalesce(td, _mrefgeo_reference_epoch(to_frame));
    target_column := coalesce(target_column, geometry_column);
    frame_column := coalesce(frame_column, _mrefgeo_record_column(target_column, '_frame'));
    epoch_column := coalesce(epoch_column, _mrefgeo_record_column(target_column, '_epoch'));
    spatial_type := _mrefgeo_column_type(table_id, geometry_column, '{geometry, geography}', false);
    PERFORM _mrefgeo_column_type(table_id, given, NULL, false) FROM unnest(ARRAY[from_frame_column, t0_column]) AS given WHERE given IS NOT NULL;

    -- An empty geometry shows what is wrong with the constants before any row does.
    probe_frame := coalesce(from_frame, CASE WHEN _mrefgeo_name_key(params) = 'ibge' THEN 'SIRGAS2000' END, to_frame);
    SELECT ST_SetSRID('POINT EMPTY'::geometry, max(postgis_typmod_srid(atttypmod)) FILTER (WHERE attname = geometry_column)),
           max(postgis_typmod_srid(atttypmod)) FILTER (WHERE attname = target_column)
    INTO probe, target_srid FROM pg_attribute WHERE attrelid = table_id AND attname IN (geometry_column, target_column);
    probe := mrefgeo_transform(CASE spatial_type WHEN 'geometry'::regtype THEN probe ELSE 'POINT EMPTY' END, probe_frame, to_frame,
                               CASE WHEN t0_column IS NULL AND from_frame IS NOT NULL THEN t0 ELSE coalesce(t0, td, 2000) END, td, vel_model,
                               params, interpolation, reframe_velocity, 'error', to_srid);
    IF nullif(ST_SRID(probe), 0) <> nullif(target_srid, 0) AND coalesce(from_frame, to_srid::text) IS NOT NULL THEN
        RAISE EXCEPTION 'the results have SRID %, and column "%" takes only %', ST_SRID(probe), target_column, target_srid
            USING ERRCODE = 'datatype_mismatch', HINT = format('Pass another target_column, or to_srid => %s to keep that label.', target_srid);
    END IF;

    FOR addition IN SELECT * FROM (VALUES (target_column, ARRAY[spatial_type]), (frame_column, '{text, varchar}'),
                                          (epoch_column, '{float8, mrefgeo_epoch}')) AS wanted (name, types)
                    WHERE _mrefgeo_column_type(table_id, name, types, true) IS NULL AND NOT dry_run
    LOOP
        EXECUTE format('ALTER TABLE %s ADD COLUMN IF NOT EXISTS %I %s', job.table_sql, addition.name, _mrefgeo_type_sql(addition.types[1]));
    END LOOP;

    -- A geometry that an earlier run moved is where that run recorded it, whatever the arguments say.
    source_records := CASE target_column WHEN geometry_column THEN ARRAY[frame_column, epoch_column]
        ELSE ARRAY[_mrefgeo_record_column(geometry_column, '_frame'), _mrefgeo_record_column(geometry_column, '_epoch')] END;
    source_frame := coalesce('t.' || quote_ident(from_frame_column), quote_literal(from_frame)) || '::pg_catalog.text';
    source_t0 := coalesce('t.' || quote_ident(t0_column), quote_nullable(t0) || '::@extschema@.mrefgeo_epoch');
    IF _mrefgeo_has_records(table_id, source_records) THEN
        is_recorded := format('t.%I IS NOT NULL AND t.%I IS NOT NULL', VARIADIC source_records);
        source_frame := format('CASE WHEN %s THEN t.%I::pg_catalog.text ELSE %s END', is_recorded, source_records[1], source_frame);
        recorded_epoch := format('CASE WHEN %s THEN t.%I::pg_catalog.float8 END', is_recorded, source_records[2]);
    END IF;
    source_epoch := format('COALESCE((%s)::@extschema@.mrefgeo_epoch, %s::@extschema@.mrefgeo_epoch)', recorded_epoch, source_t0);
    options := format('%L::@extschema@.mrefgeo_epoch, %L::pg_catalog.text, %L::pg_catalog.text, %L::pg_catalog.text, %L::boolean',
                      td, vel_model, params, interpolation, reframe_velocity);

    job.pending_sql := format('t.%I IS NOT NULL', geometry_column) || CASE WHEN _mrefgeo_has_records(table_id, ARRAY[frame_column, epoch_column])
        THEN format(' AND (t.%I OPERATOR(pg_catalog.=) %L AND t.%I %s) IS NOT TRUE', frame_column, to_frame, epoch_column,
                    coalesce('OPERATOR(pg_catalog.=) ' || quote_literal(td) || '::pg_catalog.float8', 'IS NOT NULL')) ELSE '' END;
    job.assignments_sql := concat_ws(', ',
        format('%I = @extschema@.mrefgeo_transform(t.%I, %s, %L::pg_catalog.text, %s, %s, ''error''::pg_catalog.text, %L::integer)',
               target_column, geometry_column, source_frame, to_frame, source_epoch, options, to_srid),
        format('%I = %L', frame_column, to_frame),
        format('%I = %s', epoch_column,
               coalesce(quote_literal(td), format('COALESCE(%s, @extschema@._mrefgeo_reference_epoch(%s))', source_epoch, source_frame))));
    job.trial_sql := format('@extschema@._mrefgeo_try(t.%I::%s, %s, %s, %s, %L::pg_catalog.text, %s, %L::integer, %L::boolean)', geometry_column,
                            _mrefgeo_type_sql('geometry'), source_frame, recorded_epoch, source_t0, to_frame, options, to_srid, dry_run);
    job.key_sql := (SELECT coalesce('pg_catalog.jsonb_build_object(' || string_agg(format('%L, t.%1$I', attname), ', ') || ')', 'NULL::pg_catalog.jsonb')
                    FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey) WHERE indrelid = table_id AND indisprimary);

    INSERT INTO mrefgeo_normalize_log (table_name, dry_run, parameters, arguments)
    VALUES (job.table_sql, dry_run, _mrefgeo_parameters_in_force(params, vel_model), jsonb_strip_nulls(jsonb_build_object(
        'geometry_column', geometry_column, 'target_column', target_column, 'frame_column', frame_column, 'epoch_column', epoch_column,
        'from_frame', _mrefgeo_frame_name(from_frame), 'from_frame_column', from_frame_column, 't0', t0::float8, 't0_column', t0_column,
        'to_frame', to_frame, 'td', td::float8, 'vel_model', _mrefgeo_model_name(vel_model), 'params', params,
        'interpolation', interpolation, 'reframe_velocity', reframe_velocity, 'to_srid', to_srid)))
    RETURNING run_id INTO job.run_id;
    RETURN job;
END $$;
