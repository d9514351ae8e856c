-- A run is rounds of batches. A round cuts the pending rows into ranges of ctid, which needs no key or index
-- and spans partitions. A row that a concurrent writer moves or holds is found by the next round. The statement
-- that moves a row also records that, so a row is never moved twice.

CREATE FUNCTION _mrefgeo_log_batch(job _mrefgeo_job, shifts float8[], trials _mrefgeo_trial[],
                                   failures _mrefgeo_trial[])
RETURNS void LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    relisted bigint := 0;
    failed bigint;
BEGIN
    -- A failed row that a writer has changed since is tried again.
    IF job.round > 1 THEN
        DELETE FROM mrefgeo_normalize_failures
        WHERE run_id = job.run_id AND row_key IN (SELECT row_key FROM unnest(trials));
        GET DIAGNOSTICS relisted = ROW_COUNT;
    END IF;
    INSERT INTO mrefgeo_normalize_failures SELECT job.run_id, row_key, row_ctid, row_version, code, reason
    FROM unnest(failures);
    GET DIAGNOSTICS failed = ROW_COUNT;
    UPDATE mrefgeo_normalize_log
    SET rows_moved = rows_moved + moved, rows_failed = rows_failed + failed - relisted,
        rows_left = greatest(rows_left - moved - failed, 0),
        min_shift = least(min_shift, smallest), max_shift = greatest(max_shift, largest),
        mean_shift = coalesce((coalesce(mean_shift, 0) * job.shift_count + total) / nullif(job.shift_count + known, 0),
                              mean_shift)
    FROM (SELECT count(*) AS moved, count(shift) AS known, sum(shift) AS total, min(shift) AS smallest,
                 max(shift) AS largest FROM unnest(shifts) AS shift) AS batch
    WHERE run_id = job.run_id;
END $$;

CREATE FUNCTION _mrefgeo_run_batch(INOUT job _mrefgeo_job) LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    shifts float8[];
    trials _mrefgeo_trial[];
    passed _mrefgeo_trial[];
    failures _mrefgeo_trial[];
    outcome record;
BEGIN
    IF NOT (job.request).dry_run THEN
        PERFORM _mrefgeo_prepare_to_move(job);
        IF job.round = 1 AND NOT job.is_careful THEN
            shifts := (_mrefgeo_try_move(job, job.bounds[job.batch], job.bounds[job.batch + 1], NULL)).shifts;
        END IF;
    END IF;
    IF shifts IS NULL THEN
        trials := _mrefgeo_trials(job);
        passed := ARRAY(SELECT trial FROM unnest(trials) AS trial WHERE code IS NULL);
        IF (job.request).dry_run THEN
            outcome := _mrefgeo_rehearse(job, passed);
            job := outcome.job;
        ELSE
            outcome := _mrefgeo_move_passed(job, passed);
        END IF;
        shifts := outcome.shifts;
        failures := ARRAY(SELECT trial FROM unnest(trials) AS trial WHERE code IS NOT NULL) || outcome.refused;
    END IF;
    PERFORM _mrefgeo_log_batch(job, shifts, trials, failures);
    job.batch := job.batch + 1;
    job.is_careful := coalesce(cardinality(failures), 0) > 0;
    job.shift_count := job.shift_count + (SELECT count(shift) FROM unnest(shifts) AS shift);
END $$;

CREATE FUNCTION _mrefgeo_start_round(INOUT job _mrefgeo_job) LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    most_rounds constant integer := 20;
    pending text := format('SELECT t.ctid AS place FROM %s AS t WHERE %s', job.table_sql, job.pending_sql);
    pending_count bigint;
    last_place tid;
BEGIN
    IF job.round > 0 THEN
        pending := format('SELECT t.ctid AS place, %s FROM %s AS t WHERE %s EXCEPT SELECT row_ctid, row_version
                           FROM mrefgeo_normalize_failures WHERE run_id = %s', _mrefgeo_version_sql(), job.table_sql,
                               job.pending_sql, job.run_id);
    END IF;
    EXECUTE format('SELECT array_agg(place ORDER BY place) FILTER (WHERE (number - 1) %% $1 = 0), count(*), max(place)
                    FROM (SELECT place, row_number() OVER (ORDER BY place) AS number FROM (%s) AS pending) AS numbered',
                        pending)
    INTO job.bounds, pending_count, last_place USING (job.request).batch_size;
    job.bounds := job.bounds || format('(%s,0)', coalesce((last_place::text::point)[0]::bigint, 0) + 1)::tid;
    job.round := job.round + 1;
    job.batch := 1;
    job.is_done := pending_count = 0 OR job.round > most_rounds;
    UPDATE mrefgeo_normalize_log SET rows_left = pending_count WHERE run_id = job.run_id;

    -- What is left by now is held by writers. Wait for one of them, holding nothing.
    IF job.round >= 3 AND NOT job.is_done THEN
        EXECUTE format('SELECT FROM %s AS t WHERE t.ctid = $1 AND %s LIMIT 1 FOR NO KEY UPDATE', job.table_sql,
                       job.pending_sql) USING last_place;
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_normalize_step(INOUT job _mrefgeo_job) LANGUAGE plpgsql SET search_path FROM CURRENT
    SET jit = off AS $$
DECLARE
    run mrefgeo_normalize_log;
    rate float8;
BEGIN
    IF job.round = 0 THEN
        job := _mrefgeo_find_doubts(job);
    END IF;
    IF job.round = 0 OR job.batch >= cardinality(job.bounds) THEN
        job := _mrefgeo_start_round(job);
        RETURN;
    END IF;
    job := _mrefgeo_run_batch(job);
    job.is_done := (job.request).dry_run AND job.batch >= cardinality(job.bounds);
    IF job.reported_at IS NULL OR clock_timestamp() > job.reported_at + interval '2 s' THEN
        job.reported_at := clock_timestamp();
        SELECT * INTO run FROM mrefgeo_normalize_log WHERE run_id = job.run_id;
        rate := (run.rows_moved + run.rows_failed) / greatest(extract(epoch FROM job.reported_at - run.started_at),
                                                              1e-6);
        RAISE NOTICE USING
            MESSAGE = _mrefgeo_say('%s rows done, %s failed, %s left; %s rows/s, about %s left', run.rows_moved,
                run.rows_failed, run.rows_left, round(rate), coalesce(make_interval(secs => ceil(run.rows_left /
                nullif(rate, 0)))::text, 'an unknown time'));
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_normalize_finish(job _mrefgeo_job) RETURNS jsonb LANGUAGE plpgsql SET search_path FROM CURRENT
    AS $$
DECLARE
    run mrefgeo_normalize_log;
BEGIN
    UPDATE mrefgeo_normalize_log SET finished_at = clock_timestamp() WHERE run_id = job.run_id RETURNING * INTO run;
    IF run.rows_failed > 0 THEN
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say('%s rows cannot be transformed, and stay as they are', run.rows_failed),
            HINT = _mrefgeo_say('SELECT row_key, reason FROM mrefgeo_normalize_failures WHERE run_id = %s',
                run.run_id);
    END IF;
    IF run.rows_moved + run.rows_failed + run.rows_left = 0 THEN
        PERFORM _mrefgeo_warn_of_other_arguments(job.request, run);
    END IF;
    IF run.rows_left > 0 THEN
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say('%s rows are still to be moved', run.rows_left),
            HINT =
                _mrefgeo_say(
                    'Writers kept adding or locking them, or a row security policy forbids their update. Call it '
                    'again.');
    END IF;
    RETURN jsonb_strip_nulls(
        to_jsonb(run) - '{run_by, started_at, finished_at, table_name, arguments, parameters}'::text[]
        || jsonb_build_object('rows_static_dated', job.static_dated, 'cautions', job.cautions,
                              'rehearsed', CASE WHEN job.is_unrehearsed THEN false END));
END $$;

-- A procedure that commits cannot set its search_path, so these use no name without its schema.
CREATE PROCEDURE _mrefgeo_normalize(request _mrefgeo_request, INOUT summary jsonb) LANGUAGE plpgsql AS $$
DECLARE
    job @extschema@._mrefgeo_job;
BEGIN
    IF NOT request.dry_run THEN
        PERFORM @extschema@._mrefgeo_require_commits();
    END IF;
    job := @extschema@._mrefgeo_normalize_start(request);
    WHILE NOT job.is_done LOOP
        IF NOT request.dry_run THEN
            COMMIT;
            SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
        END IF;
        job := @extschema@._mrefgeo_normalize_step(job);
    END LOOP;
    summary := @extschema@._mrefgeo_normalize_finish(job);
END $$;

CREATE PROCEDURE mrefgeo_normalize(
    table_name regclass, geometry_column name, to_frame text,
    from_frame text DEFAULT NULL, t0 mrefgeo_epoch DEFAULT NULL, td mrefgeo_epoch DEFAULT NULL,
    vel_model text DEFAULT NULL, params text DEFAULT 'IERS', interpolation text DEFAULT 'idw',
    reframe_velocity boolean DEFAULT true, to_srid integer DEFAULT NULL,
    from_frame_column name DEFAULT NULL, t0_column name DEFAULT NULL, target_column name DEFAULT NULL,
    frame_column name DEFAULT NULL, epoch_column name DEFAULT NULL, batch_size integer DEFAULT 10000,
    dry_run boolean DEFAULT false, INOUT summary jsonb DEFAULT NULL)
LANGUAGE plpgsql AS $$
BEGIN
    CALL @extschema@._mrefgeo_normalize(ROW(
        table_name, geometry_column, to_frame, from_frame, @extschema@._mrefgeo_epoch(t0), td, vel_model, params,
        interpolation, reframe_velocity, to_srid, from_frame_column, t0_column, target_column, frame_column,
        epoch_column, batch_size, dry_run, NULL, pg_catalog.current_setting('search_path')), summary);
END $$;
COMMENT ON PROCEDURE mrefgeo_normalize(
    regclass, name, text, text, mrefgeo_epoch, mrefgeo_epoch, text, text, text, boolean, integer,
    name, name, name, name, name, integer, boolean, jsonb) IS
'Moves every row of a table to to_frame exactly once, committing in batches. It can be stopped and called again. '
'Call it outside a transaction block.';

CREATE PROCEDURE mrefgeo_normalize(
    table_name regclass, geometry_column name, to_frame text, static_at_ref_epoch boolean,
    from_frame text DEFAULT NULL, t0 mrefgeo_epoch DEFAULT NULL, td mrefgeo_epoch DEFAULT NULL,
    vel_model text DEFAULT NULL, params text DEFAULT 'IERS', interpolation text DEFAULT 'idw',
    reframe_velocity boolean DEFAULT true, to_srid integer DEFAULT NULL,
    from_frame_column name DEFAULT NULL, t0_column name DEFAULT NULL, target_column name DEFAULT NULL,
    frame_column name DEFAULT NULL, epoch_column name DEFAULT NULL, batch_size integer DEFAULT 10000,
    dry_run boolean DEFAULT false, INOUT summary jsonb DEFAULT NULL)
LANGUAGE plpgsql AS $$
BEGIN
    CALL @extschema@._mrefgeo_normalize(ROW(
        table_name, geometry_column, to_frame, from_frame, @extschema@._mrefgeo_epoch(t0), td, vel_model, params,
        interpolation, reframe_velocity, to_srid, from_frame_column, t0_column, target_column, frame_column,
        epoch_column, batch_size, dry_run, static_at_ref_epoch, pg_catalog.current_setting('search_path')), summary);
END $$;
COMMENT ON PROCEDURE mrefgeo_normalize(
    regclass, name, text, boolean, text, mrefgeo_epoch, mrefgeo_epoch, text, text, text, boolean, integer,
    name, name, name, name, name, integer, boolean, jsonb) IS
'The same. With static_at_ref_epoch => true, a row in a static frame is at its reference epoch, whatever t0 says.';

-- Without this, two untyped literals after to_frame would fit both of the others.
CREATE PROCEDURE mrefgeo_normalize(
    table_name regclass, geometry_column name, to_frame text,
    from_frame text, t0 text, td mrefgeo_epoch DEFAULT NULL,
    vel_model text DEFAULT NULL, params text DEFAULT 'IERS', interpolation text DEFAULT 'idw',
    reframe_velocity boolean DEFAULT true, to_srid integer DEFAULT NULL,
    from_frame_column name DEFAULT NULL, t0_column name DEFAULT NULL, target_column name DEFAULT NULL,
    frame_column name DEFAULT NULL, epoch_column name DEFAULT NULL, batch_size integer DEFAULT 10000,
    dry_run boolean DEFAULT false, INOUT summary jsonb DEFAULT NULL)
LANGUAGE plpgsql AS $$
BEGIN
    CALL @extschema@._mrefgeo_normalize(ROW(
        table_name, geometry_column, to_frame, from_frame, @extschema@._mrefgeo_epoch(t0), td, vel_model, params,
        interpolation, reframe_velocity, to_srid, from_frame_column, t0_column, target_column, frame_column,
        epoch_column, batch_size, dry_run, NULL, pg_catalog.current_setting('search_path')), summary);
END $$;
COMMENT ON PROCEDURE mrefgeo_normalize(
    regclass, name, text, text, text, mrefgeo_epoch, text, text, text, boolean, integer,
    name, name, name, name, name, integer, boolean, jsonb) IS
'The same, for a t0 written as a literal.';
