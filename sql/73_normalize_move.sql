-- Moves the rows of one batch.

-- Tells one version of one row from every other.
CREATE FUNCTION _mrefgeo_version_sql() RETURNS text IMMUTABLE RETURN 'pg_catalog.concat(t.tableoid, t.ctid, t.xmin)';

CREATE TYPE _mrefgeo_trial AS (row_version text, row_ctid tid, row_key jsonb, code text, reason text, shift float8);

-- Moves the pending rows that meet a condition, and returns how many.
CREATE FUNCTION _mrefgeo_move(job _mrefgeo_job, condition text) RETURNS bigint
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    counts bigint[] := _mrefgeo_as_caller(job.caller_path, format(
        'WITH moved AS (UPDATE %1$s AS t SET %2$s WHERE %3$s AND %4$s RETURNING %3$s AS is_pending)
         SELECT ARRAY[pg_catalog.count(*), pg_catalog.count(*) FILTER (WHERE is_pending)] FROM moved',
        job.table_sql, job.assignments_sql, job.pending_sql, condition), NULL::bigint[]);
BEGIN
    IF counts[2] > 0 THEN
        RAISE EXCEPTION USING ERRCODE = 'triggered_data_change_violation',
            MESSAGE = _mrefgeo_say('a trigger on %s changes the recorded frame or epoch', job.table_sql),
            HINT = _mrefgeo_say('The row would be moved again by every run. Make the trigger keep them.');
    END IF;
    RETURN counts[1];
END $$;

-- The same, but an error undoes it and is returned. It gives up on a lock long before a deadlock could be
-- declared, so no writer is ever chosen as the victim of one.
CREATE FUNCTION _mrefgeo_try_move(job _mrefgeo_job, condition text, OUT moved bigint, OUT code text, OUT reason text)
LANGUAGE plpgsql SET search_path FROM CURRENT SET lock_timeout = '20ms' AS $$
BEGIN
    moved := _mrefgeo_move(job, condition);
EXCEPTION
    WHEN insufficient_resources OR operator_intervention OR system_error THEN
        RAISE;
    WHEN OTHERS THEN
        code := SQLSTATE;
        reason := SQLERRM;
END $$;

-- Each pending row of a range, but for those listed as failed. In a real run they are locked, or else left out.
CREATE FUNCTION _mrefgeo_trials(job _mrefgeo_job, range_sql text) RETURNS _mrefgeo_trial[]
RETURN _mrefgeo_as_caller(job.caller_path, format(
    'SELECT ARRAY(SELECT ROW(%1$s, t.ctid, %2$s, trial.code, trial.reason, trial.shift)::@extschema@._mrefgeo_trial
                  FROM %3$s AS t, %4$s AS trial WHERE %5$s AND %6$s AND %1$s OPERATOR(pg_catalog.<>) ALL
                      (%7$L::pg_catalog.text[]) %8$s)',
    _mrefgeo_version_sql(), job.key_sql, job.table_sql, job.trial_sql, job.pending_sql, range_sql,
    ARRAY(SELECT row_version FROM mrefgeo_normalize_failures
          WHERE run_id = job.run_id AND row_ctid >= job.bounds[job.batch] AND row_ctid < job.bounds[job.batch + 1]),
    CASE WHEN NOT job.dry_run THEN 'FOR NO KEY UPDATE OF t SKIP LOCKED' END), NULL::_mrefgeo_trial[]);

-- Moves the rows that passed their trial: together, or if that fails one by one. Returns the trials with the
-- outcome; a row that was only blocked by a lock is left out, for the next round.
CREATE FUNCTION _mrefgeo_move_passed(job _mrefgeo_job, range_sql text, trials _mrefgeo_trial[]) RETURNS _mrefgeo_trial[]
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    passed text[] := ARRAY(SELECT row_version FROM unnest(trials) WHERE code IS NULL);
    trial _mrefgeo_trial;
    outcome record;
    outcomes _mrefgeo_trial[] := '{}';
BEGIN
    -- The third round is for rows that a trigger skips, which only a count of one can tell.
    IF job.round < 3 THEN
        outcome := _mrefgeo_try_move(job, format('%s AND %s OPERATOR(pg_catalog.=) ANY (%L::pg_catalog.text[])',
                                                 range_sql, _mrefgeo_version_sql(), passed));
        IF outcome.code IS NULL THEN
            RETURN ARRAY(SELECT t FROM unnest(trials) AS t WHERE code IS NOT NULL
                         UNION ALL (SELECT t FROM unnest(trials) AS t WHERE code IS NULL LIMIT outcome.moved));
        END IF;
    END IF;
    FOREACH trial IN ARRAY trials LOOP
        IF trial.code IS NULL THEN
            outcome := _mrefgeo_try_move(job,
                                         format('t.ctid OPERATOR(pg_catalog.=) %L AND %s OPERATOR(pg_catalog.=) %L',
                                                     trial.row_ctid, _mrefgeo_version_sql(), trial.row_version));
            CONTINUE WHEN outcome.code IN ('55P03', '40P01', '40001');
            trial.code := CASE WHEN outcome.moved = 0 THEN '02000' ELSE outcome.code END;
            trial.reason := CASE WHEN outcome.moved = 0 THEN 'a trigger or a rule skipped the update'
                ELSE outcome.reason END;
        END IF;
        outcomes := array_append(outcomes, trial);
    END LOOP;
    RETURN outcomes;
END $$;
