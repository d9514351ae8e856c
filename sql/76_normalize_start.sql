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
            _mrefgeo_parameters_in_force(request.params, request.vel_model),
            jsonb_strip_nulls(to_jsonb(request) - '{table_id, batch_size, dry_run, caller_path}'::text[]
                              || jsonb_build_object('from_frame', _mrefgeo_frame_or_datum_name(request.from_frame),
                                                    'vel_model', _mrefgeo_model_name(request.vel_model),
                                                    't0', request.t0::float8, 'td', request.td::float8)))
    RETURNING run_id;
END;

CREATE FUNCTION _mrefgeo_normalize_start(request _mrefgeo_request, OUT job _mrefgeo_job)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _mrefgeo_check_request(request);
    request := _mrefgeo_with_defaults(request);
    PERFORM _mrefgeo_probe_constants(request);
    PERFORM _mrefgeo_add_columns(request);

    SELECT request.caller_path, request.dry_run, request.batch_size, 0, 0, false, false
    INTO job.caller_path, job.dry_run, job.batch_size, job.round, job.shift_count, job.is_careful, job.is_done;
    job.table_sql := _mrefgeo_table_sql(request.table_id);
    job.pending_sql := _mrefgeo_pending_sql(request);
    job.assignments_sql := _mrefgeo_assignments_sql(request);
    job.trial_sql := _mrefgeo_trial_sql(request);
    job.key_sql := _mrefgeo_key_sql(request.table_id);
    job.static_dated := _mrefgeo_count_static_dated(request);
    IF job.static_dated > 0 AND coalesce(nullif(current_setting('mrefgeo.warnings', true), '')::boolean, true) THEN
        RAISE WARNING USING
            MESSAGE =
                _mrefgeo_say(
                    '%s rows are in a static frame with a t0 that is not its reference epoch, and %s moved from it',
                job.static_dated,
                CASE WHEN request.dry_run THEN _mrefgeo_say('would be') ELSE _mrefgeo_say('are being') END),
            HINT = _mrefgeo_say('If t0 is only the date of their survey, pass static_at_ref_epoch => true.');
    END IF;
    job.run_id := _mrefgeo_open_log(request);
END $$;
