-- Starts a run: its checks, its columns, its row in the log, and what it tells the user first.

-- As the warning "static frame" has it. A bad date is left to that row's trial.
CREATE FUNCTION _mrefgeo_is_static_dated(ref_epoch float8, t0 anyelement, td float8, target_epoch float8)
RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN abs(_mrefgeo_epoch(t0) - ref_epoch) > 0.05 AND _mrefgeo_epoch(t0) <> td
       AND least(abs(td - ref_epoch), abs(td - target_epoch)) <= 0.05;
EXCEPTION WHEN data_exception THEN
    RETURN false;
END $$;

CREATE FUNCTION _mrefgeo_count_static_dated(request _mrefgeo_request) RETURNS bigint
RETURN (SELECT _mrefgeo_as_caller(request.caller_path, format(
            'SELECT pg_catalog.sum(rows)::bigint FROM (
                 SELECT %s AS frame, %s AS t0, pg_catalog.count(*) AS rows FROM %s AS t
                 WHERE %s AND (%s) IS NULL GROUP BY 1, 2 OFFSET 0) AS sources,
                 @extschema@._mrefgeo_static_epoch(frame) AS ref_epoch
             WHERE CASE WHEN ref_epoch IS NOT NULL THEN @extschema@._mrefgeo_is_static_dated(ref_epoch, t0, %L, %L)
                 END',
            frame, t0, _mrefgeo_table_sql(request.table_id), _mrefgeo_pending_sql(request), recorded_epoch,
            request.td, _mrefgeo_static_epoch(request.to_frame)), NULL::bigint)
        FROM _mrefgeo_source_sql(request)
        WHERE request.from_frame IS NULL OR _mrefgeo_static_epoch(request.from_frame) IS NOT NULL);

CREATE FUNCTION _mrefgeo_open_log(request _mrefgeo_request) RETURNS bigint
BEGIN ATOMIC
    INSERT INTO mrefgeo_normalize_log (table_name, dry_run, parameters, arguments)
    VALUES (_mrefgeo_table_sql(request.table_id), request.dry_run,
            _mrefgeo_parameters_in_force(request.params, request.vel_model)
                || jsonb_build_object('columns', _mrefgeo_column_numbers(request)),
            jsonb_strip_nulls(to_jsonb(request) - '{table_id, batch_size, dry_run, caller_path}'::text[]
                              || jsonb_build_object('from_frame', _mrefgeo_frame_or_datum_name(request.from_frame),
                                                    'vel_model', _mrefgeo_model_name(request.vel_model),
                                                    't0', request.t0::float8, 'td', request.td::float8)))
    RETURNING run_id;
END;

-- The reading of SAD69 at either end of a row's way. An unknown name is left to that row's trial.
CREATE FUNCTION _mrefgeo_sad69_end(from_frame text, to_frame text) RETURNS text
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    from_frame := _mrefgeo_frame_or_datum_name(from_frame);
    RETURN CASE WHEN from_frame = to_frame THEN NULL WHEN from_frame IN ('SAD69', 'SAD69(96)') THEN from_frame
                WHEN to_frame IN ('SAD69', 'SAD69(96)') THEN to_frame END;
EXCEPTION WHEN data_exception THEN
    RETURN NULL;
END $$;

CREATE FUNCTION _mrefgeo_row_cautions(geom geometry, datum text, params text) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN nullif(_mrefgeo_sad69_cautions(_mrefgeo_first_vertex(geom), datum, params), '{}');
EXCEPTION WHEN data_exception OR feature_not_supported OR object_not_in_prerequisite_state THEN
    RETURN NULL;
END $$;

-- Those of the first pending row in SAD69 that has any, among a hundred.
CREATE FUNCTION _mrefgeo_first_cautions(request _mrefgeo_request) RETURNS text[]
RETURN (SELECT _mrefgeo_as_caller(request.caller_path, format(
            'SELECT cautions
             FROM (SELECT * FROM (SELECT DISTINCT %1$s AS name FROM %2$s AS t WHERE %3$s OFFSET 0) AS frames,
                                 @extschema@._mrefgeo_sad69_end(name, %4$L) AS datum
                   WHERE datum IS NOT NULL OFFSET 0) AS datums,
                  LATERAL (SELECT %5$s AS geom FROM %2$s AS t
                           WHERE %3$s AND (%1$s) OPERATOR(pg_catalog.=) datums.name LIMIT 100) AS sample,
                  @extschema@._mrefgeo_row_cautions(sample.geom, datum, %6$L) AS cautions
             WHERE cautions IS NOT NULL LIMIT 1',
            frame, _mrefgeo_table_sql(request.table_id), _mrefgeo_pending_sql(request), request.to_frame,
            _mrefgeo_geometry_sql(format('t.%I', request.geometry_column)), request.params), NULL::text[])
        FROM _mrefgeo_source_sql(request)
        WHERE request.from_frame IS NULL OR _mrefgeo_sad69_end(request.from_frame, request.to_frame) IS NOT NULL);

-- These read the whole table, so they wait until the lock that added the columns is released.
CREATE FUNCTION _mrefgeo_find_doubts(INOUT job _mrefgeo_job) LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    job.cautions := _mrefgeo_first_cautions(job.request);
    job.static_dated := _mrefgeo_count_static_dated(job.request);
    IF job.static_dated > 0 AND coalesce(nullif(current_setting('mrefgeo.warnings', true), '')::boolean, true) THEN
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say(
                '%s rows are in a static frame with a t0 that is not its reference epoch, and %s moved from it',
                job.static_dated,
                CASE WHEN (job.request).dry_run THEN _mrefgeo_say('would be') ELSE _mrefgeo_say('are being') END),
            HINT = _mrefgeo_say('If t0 is only the date of their survey, pass static_at_ref_epoch => true.');
    END IF;
END $$;

-- What no rehearsal can show.
CREATE FUNCTION _mrefgeo_warn_of_table(job _mrefgeo_job) RETURNS void LANGUAGE plpgsql SET search_path FROM CURRENT
    AS $$
BEGIN
    IF row_security_active((job.request).table_id) THEN
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say('row security may hide rows of %s from this role, and those are not moved or '
                                   'counted', job.table_sql),
            HINT = _mrefgeo_say('To move every row, run it as a role that has BYPASSRLS.');
    END IF;
    IF job.additions_sql IS NOT NULL AND EXISTS (
        SELECT FROM pg_publication_tables JOIN pg_namespace ON nspname = schemaname
                    JOIN pg_class ON (relnamespace, relname) = (pg_namespace.oid, tablename)
        WHERE pg_class.oid = ANY (_mrefgeo_family((job.request).table_id)))
    THEN
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say('table %s is published, and a subscriber stops until it has the new columns too',
                                   job.table_sql),
            HINT = _mrefgeo_say('On each subscriber, run: %s;', job.additions_sql);
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_normalize_start(request _mrefgeo_request, OUT job _mrefgeo_job)
LANGUAGE plpgsql SET search_path FROM CURRENT SET jit = off AS $$
DECLARE
    lasting_trigger name;
BEGIN
    PERFORM _mrefgeo_check_request(request);
    request := _mrefgeo_with_defaults(request);
    PERFORM _mrefgeo_check_records(request);
    PERFORM _mrefgeo_probe_constants(request);
    IF request.target_column = request.geometry_column THEN
        PERFORM _mrefgeo_check_generated_columns(request);
        PERFORM _mrefgeo_check_triggers(request);
        PERFORM _mrefgeo_warn_of_views(request);
    END IF;
    job := _mrefgeo_job_of(request);
    IF job.additions_sql IS NOT NULL THEN
        PERFORM _mrefgeo_check_row_copies(request);
    END IF;
    PERFORM _mrefgeo_warn_of_table(job);

    IF request.dry_run THEN
        lasting_trigger := _mrefgeo_lasting_trigger(request.table_id);
        job.rehearses := _mrefgeo_may_refuse_rows(job);
        job := CASE WHEN lasting_trigger IS NULL THEN (_mrefgeo_rehearse(job, NULL)).job
                    ELSE _mrefgeo_stop_rehearsing(job, _mrefgeo_say(
                        'trigger "%s" may act outside this database, where nothing can be undone',
                        lasting_trigger)) END;
    ELSIF job.additions_sql IS NOT NULL THEN
        PERFORM _mrefgeo_rehearse_start(job);
        PERFORM _mrefgeo_add_columns(job);
        job := _mrefgeo_job_of(request);
    END IF;
    job.run_id := _mrefgeo_open_log(request);
END $$;
