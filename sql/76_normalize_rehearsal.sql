-- A rehearsal adds the missing columns and updates rows in a subtransaction, and then undoes it by raising MRUND.
-- Only that shows what the table's triggers, constraints and policies will do.
--
-- A trigger's cached plan keeps the columns that OLD.* had when it was made. So plans are discarded after the columns
-- are added, and again after they are taken back.

CREATE FUNCTION _mrefgeo_add_columns(job _mrefgeo_job) RETURNS void LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF job.additions_sql IS NOT NULL THEN
        PERFORM _mrefgeo_command_as_caller((job.request).caller_path, job.additions_sql);
        DISCARD PLANS;
    END IF;
END $$;

-- Whether anything but the transformation can refuse a row. If not, a dry run has no need to write.
CREATE FUNCTION _mrefgeo_may_refuse_rows(job _mrefgeo_job) RETURNS boolean STABLE
RETURN job.has_triggers OR EXISTS (
    SELECT FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid JOIN pg_type ON pg_type.oid = atttypid,
         LATERAL (SELECT attname IN ((job.request).target_column, (job.request).frame_column,
                                     (job.request).epoch_column)) AS own (is_written)
    WHERE pg_class.oid = ANY (_mrefgeo_family((job.request).table_id)) AND (
        relrowsecurity OR attgenerated <> ''
        OR is_written AND (
            typtype = 'd' OR atttypmod >= 0 AND attname <> (job.request).geometry_column
            OR EXISTS (SELECT FROM pg_constraint WHERE conrelid = attrelid AND conkey && ARRAY[attnum, 0::smallint])
            OR EXISTS (SELECT FROM pg_index WHERE indrelid = attrelid
                       AND (indexprs IS NOT NULL OR indisunique AND attnum = ANY (indkey)))
            OR EXISTS (SELECT FROM pg_partitioned_table WHERE partrelid = attrelid
                       AND (partexprs IS NOT NULL OR attnum = ANY (partattrs))))));

-- The ctid of some row of this very table that has a geometry.
CREATE FUNCTION _mrefgeo_sample(job _mrefgeo_job, member regclass) RETURNS tid
RETURN _mrefgeo_as_caller((job.request).caller_path, format(
    'SELECT t.ctid FROM ONLY %s AS t WHERE %s LIMIT 1', _mrefgeo_table_sql(member), job.pending_sql), NULL::tid);

-- The error, if any, of an ordinary UPDATE that sets each column of one row to what it holds. It is undone.
CREATE FUNCTION _mrefgeo_try_touch(job _mrefgeo_job, member regclass, OUT code text, OUT reason text)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _mrefgeo_command_as_caller((job.request).caller_path, format(
        'UPDATE %s AS t SET %s WHERE t.ctid OPERATOR(pg_catalog.=) %L AND t.tableoid OPERATOR(pg_catalog.=) %L',
        job.table_sql, string_agg(format('%I = t.%1$I', attname), ', '), _mrefgeo_sample(job, member), member::oid))
    FROM pg_attribute WHERE attrelid = (job.request).table_id AND attnum > 0 AND NOT attisdropped
                        AND attgenerated = '' AND attidentity <> 'a';
    SET CONSTRAINTS ALL IMMEDIATE;
    RAISE SQLSTATE 'MRUND';
EXCEPTION
    WHEN SQLSTATE 'MRUND' THEN
        RETURN;
    WHEN insufficient_resources OR operator_intervention OR system_error OR lock_not_available THEN
        RAISE;
    WHEN OTHERS THEN
        code := SQLSTATE;
        reason := SQLERRM;
END $$;

-- With the columns added: the first table of the family in which an update fails, and how.
CREATE FUNCTION _mrefgeo_broken_member(job _mrefgeo_job, OUT member regclass, OUT code text, OUT reason text)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    place tid;
    functions oid[];
    fired oid[] := '{}';
BEGIN
    FOREACH member IN ARRAY _mrefgeo_family((job.request).table_id) LOOP
        -- Partitions mostly share their triggers, and one of them then speaks for all.
        functions := ARRAY(SELECT tgfoid FROM pg_trigger
                           WHERE tgrelid IN (member, (job.request).table_id) AND NOT tgisinternal);
        CONTINUE WHEN functions <@ fired OR _mrefgeo_sample(job, member) IS NULL;
        fired := fired || functions;
        SELECT * INTO code, reason FROM _mrefgeo_try_touch(job, member);
        IF code IS NULL THEN
            place := _mrefgeo_sample(job, member);
            -- Class 42 is a fault in a statement's text, and so no fault of this row's; but for a missing right.
            SELECT attempt.code, attempt.reason INTO code, reason
            FROM _mrefgeo_try_move(job, place, _mrefgeo_next_tid(place), NULL) AS attempt
            WHERE starts_with(attempt.code, '42') AND attempt.code <> '42501';
        END IF;
        EXIT WHEN code IS NOT NULL;
    END LOOP;
END $$;

-- Raises what would stop the run once its columns were there, and refuses columns that would break the table.
CREATE FUNCTION _mrefgeo_rehearse_start(job _mrefgeo_job) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    member regclass;
    code text;
    reason text;
    invalid regprocedure[] := '{}';
BEGIN
    BEGIN
        PERFORM set_config('mrefgeo.warnings', 'off', true);
        PERFORM _mrefgeo_add_columns(job);
        PERFORM _mrefgeo_prepare_to_move(job);
        IF job.additions_sql IS NOT NULL THEN
            invalid := ARRAY(SELECT _mrefgeo_invalid_functions(job.request));
        END IF;
        IF job.has_triggers AND job.additions_sql IS NOT NULL
            AND _mrefgeo_lasting_trigger((job.request).table_id) IS NULL
        THEN
            SELECT * INTO member, code, reason FROM _mrefgeo_broken_member(job);
        END IF;
        RAISE SQLSTATE 'MRUND';
    EXCEPTION WHEN OTHERS OR query_canceled THEN
        DISCARD PLANS;
        IF SQLSTATE <> 'MRUND' THEN
            RAISE;
        END IF;
    END;
    IF invalid <> '{}' THEN
        PERFORM _mrefgeo_refuse_copy(job.request, reader, NULL)
        FROM (SELECT unnest(invalid) EXCEPT SELECT _mrefgeo_invalid_functions(job.request)) AS broken (reader);
    END IF;
    IF code IS NULL THEN
        RETURN;
    END IF;
    -- A row that cannot be updated without the columns either is that row's failure.
    IF code IS DISTINCT FROM (_mrefgeo_try_touch(job, member)).code THEN
        RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state',
            MESSAGE = _mrefgeo_say('with the columns that the run adds, a trigger on %s fails: %s', member, reason),
            HINT = _mrefgeo_copy_hint(job.request, NULL);
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_rehearse_batch(job _mrefgeo_job, passed _mrefgeo_trial[],
                                        OUT shifts float8[], OUT refused _mrefgeo_trial[])
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _mrefgeo_add_columns(job);
    PERFORM _mrefgeo_prepare_to_move(job);
    SELECT * INTO shifts, refused FROM _mrefgeo_move_passed(job, passed);
    RAISE SQLSTATE 'MRUND';
EXCEPTION WHEN OTHERS OR query_canceled THEN
    DISCARD PLANS;
    IF SQLSTATE <> 'MRUND' THEN
        RAISE;
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_stop_rehearsing(INOUT job _mrefgeo_job, reason text)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    job.rehearses := false;
    job.is_unrehearsed := true;
    RAISE WARNING USING
        MESSAGE = _mrefgeo_say('the dry run cannot rehearse the update of %s: %s', job.table_sql, reason),
        HINT = _mrefgeo_say('Its counts leave out the rows that the table''s triggers and constraints would refuse. '
                            'A real run needs the same rights, and waits for its locks.');
END $$;

-- What a dry run does with the rows that passed their trial, or with none at its start. It does not wait long for
-- a lock, since the table's other users queue behind it. Without the lock or the right, it goes on by trials alone.
CREATE FUNCTION _mrefgeo_rehearse(INOUT job _mrefgeo_job, passed _mrefgeo_trial[],
                                  OUT shifts float8[], OUT refused _mrefgeo_trial[])
LANGUAGE plpgsql SET search_path FROM CURRENT SET lock_timeout = '500ms' AS $$
BEGIN
    shifts := ARRAY(SELECT shift FROM unnest(passed));
    IF passed IS NULL THEN
        PERFORM _mrefgeo_rehearse_start(job);
    ELSIF job.rehearses THEN
        SELECT * INTO shifts, refused FROM _mrefgeo_rehearse_batch(job, passed);
    END IF;
EXCEPTION WHEN insufficient_privilege OR lock_not_available OR object_in_use THEN
    job := _mrefgeo_stop_rehearsing(job, SQLERRM);
END $$;
