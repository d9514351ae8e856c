-- Moves the rows of one batch, and makes sure that they arrived.

-- Tells one version of one row from every other.
CREATE FUNCTION _mrefgeo_version_sql() RETURNS text IMMUTABLE RETURN 'pg_catalog.concat(t.tableoid, t.ctid, t.xmin)';

CREATE TYPE _mrefgeo_trial AS (row_version text, row_ctid tid, row_key jsonb, code text, reason text, shift float8);

-- Where an UPDATE left a row, and the geometry that it was to store.
-- since 1.3.0
CREATE TYPE _mrefgeo_arrival AS (table_id oid, place tid, srid integer, extent box3d, shift float8);

CREATE FUNCTION _mrefgeo_range_sql(alias text, low tid, high tid) RETURNS text STABLE
RETURN format('%1$s.ctid OPERATOR(pg_catalog.>=) %2$L AND %1$s.ctid OPERATOR(pg_catalog.<) %3$L', alias, low, high);

CREATE FUNCTION _mrefgeo_next_tid(place tid) RETURNS tid STABLE
RETURN format('(%s,%s)', (place::text::point)[0]::bigint, (place::text::point)[1]::integer + 1)::tid;

-- The UPDATE stands alone, since a table with a rule does not allow one in WITH.
CREATE FUNCTION _mrefgeo_update_as_caller(caller_path text, command text)
RETURNS TABLE (table_id oid, place tid, before geometry, after geometry)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM set_config('search_path', caller_path, true);
    RETURN QUERY EXECUTE command;
END $$;

-- The table is joined to itself, since RETURNING does not show a row as it was. A row that a writer has changed
-- meanwhile has another xmin, and is left out.
CREATE FUNCTION _mrefgeo_update_sql(job _mrefgeo_job, low tid, high tid, condition text) RETURNS text STABLE
RETURN format(
    'UPDATE %1$s AS u SET %2$I = %3$s, %4$s FROM %1$s AS t
     WHERE u.tableoid OPERATOR(pg_catalog.=) t.tableoid AND u.ctid OPERATOR(pg_catalog.=) t.ctid
       AND u.xmin OPERATOR(pg_catalog.=) t.xmin AND %5$s AND %6$s
     RETURNING u.tableoid, u.ctid, @extschema@._mrefgeo_first_vertex(%7$s), %8$s',
    job.table_sql, (job.request).target_column, job.result_sql, job.records_sql,
    _mrefgeo_range_sql('u', low, high), condition,
    _mrefgeo_geometry_sql(format('t.%I', (job.request).geometry_column)),
    CASE WHEN job.has_triggers THEN _mrefgeo_geometry_sql(job.result_sql)
         ELSE format('@extschema@._mrefgeo_first_vertex(%s)',
                     _mrefgeo_geometry_sql(format('u.%I', (job.request).target_column))) END);

-- About how far apart two extents are, in metres, whether they are in metres or in degrees.
CREATE FUNCTION _mrefgeo_gap(a box3d, b box3d) RETURNS float8 IMMUTABLE
RETURN greatest(abs(ST_XMin(a) - ST_XMin(b)), abs(ST_XMax(a) - ST_XMax(b)),
                abs(ST_YMin(a) - ST_YMin(b)), abs(ST_YMax(a) - ST_YMax(b)))
       * CASE WHEN abs(ST_XMin(a)) <= 360.01 AND abs(ST_YMin(a)) <= 90 THEN 111319.49 ELSE 1 END;

-- A trigger may tidy a geometry: make it multi, turn its rings, or round it. So this compares extents, to within
-- half the shift, but at least a millimetre and at most a centimetre.
CREATE FUNCTION _mrefgeo_has_arrived(srid integer, stored box3d, arrival _mrefgeo_arrival) RETURNS boolean IMMUTABLE
RETURN srid = arrival.srid AND CASE WHEN stored IS NULL OR arrival.extent IS NULL
    THEN stored IS NULL AND arrival.extent IS NULL
    ELSE _mrefgeo_gap(stored, arrival.extent) <= least(greatest(arrival.shift / 2, 0.001), 0.01) END;

-- Looks at the rows as they are once every trigger and rule has run.
CREATE FUNCTION _mrefgeo_check_arrivals(job _mrefgeo_job, arrivals _mrefgeo_arrival[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    arrived bigint;
    recorded bigint;
BEGIN
    EXECUTE format('SELECT count(*) FILTER (WHERE _mrefgeo_has_arrived(now.srid, now.extent, arrival)),
                           count(*) FILTER (WHERE is_recorded)
                    FROM unnest($1) AS arrival, LATERAL (
                        SELECT ST_SRID(t.%I::geometry) AS srid, t.%1$I::geometry::box3d AS extent, %s AS is_recorded
                        FROM %s AS t WHERE t.ctid = arrival.place AND t.tableoid = arrival.table_id OFFSET 0) AS now',
                   (job.request).target_column, job.recorded_sql, job.table_sql)
    INTO arrived, recorded USING arrivals;
    IF arrived < cardinality(arrivals) THEN
        RAISE EXCEPTION USING ERRCODE = 'triggered_data_change_violation',
            MESSAGE = _mrefgeo_say('a trigger on %s does not keep the moved geometry in "%s"; write to another '
                                   'target_column, or move what the trigger builds it from',
                                   job.table_sql, (job.request).target_column);
    ELSIF recorded < cardinality(arrivals) THEN
        RAISE EXCEPTION USING ERRCODE = 'triggered_data_change_violation',
            MESSAGE = _mrefgeo_say('a trigger on %s changes the recorded frame or epoch', job.table_sql),
            HINT = _mrefgeo_say('The row would be moved again by every run. Make the trigger keep them.');
    END IF;
END $$;

-- Moves the pending rows of a range, or only those versions of them. Returns the shift of each, in metres.
CREATE FUNCTION _mrefgeo_move_range(job _mrefgeo_job, low tid, high tid, versions text[]) RETURNS float8[]
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    caller_path text := (job.request).caller_path;
    condition text := concat_ws(' AND ', job.pending_sql, _mrefgeo_range_sql('t', low, high),
        _mrefgeo_version_sql() || ' OPERATOR(pg_catalog.=) ANY (' || quote_literal(versions) || '::pg_catalog.text[])');
    command text := _mrefgeo_update_sql(job, low, high, condition);
    expected bigint;
    arrivals _mrefgeo_arrival[];
BEGIN
    IF NOT job.has_triggers THEN
        RETURN ARRAY(SELECT _mrefgeo_first_shift(before, after) FROM _mrefgeo_update_as_caller(caller_path, command));
    END IF;
    expected := _mrefgeo_as_caller(caller_path, format(
        'SELECT pg_catalog.count(*) FROM (SELECT FROM %s AS t WHERE %s FOR NO KEY UPDATE) AS locked',
        job.table_sql, condition), NULL::bigint);
    -- An AFTER trigger may have updated a row again. currtid2 finds its last version, with no need of a key.
    arrivals := ARRAY(
        SELECT ROW(table_id, CASE WHEN has_table_privilege(table_id, 'SELECT')
                                  THEN currtid2(table_id::regclass::text, place) ELSE place END,
                   ST_SRID(after), after::box3d, _mrefgeo_first_shift(before, after))::_mrefgeo_arrival
        FROM _mrefgeo_update_as_caller(caller_path, command));
    IF cardinality(arrivals) < expected THEN
        RAISE EXCEPTION USING ERRCODE = '02000', MESSAGE = _mrefgeo_say('a trigger or a rule skipped the update');
    END IF;
    PERFORM _mrefgeo_check_arrivals(job, arrivals);
    RETURN ARRAY(SELECT shift FROM unnest(arrivals));
END $$;

-- An UPDATE of no row. It waits for the table's lock while it holds no row's, and raises what is no row's fault,
-- such as a missing right. From then on, constraints are checked at once, so that their errors are a row's.
CREATE FUNCTION _mrefgeo_prepare_to_move(job _mrefgeo_job) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _mrefgeo_move_range(job, '(0,0)', '(0,0)', NULL);
    SET CONSTRAINTS ALL IMMEDIATE;
END $$;

CREATE FUNCTION _mrefgeo_is_conflict(code text) RETURNS boolean IMMUTABLE RETURN code IN ('55P03', '40P01', '40001');

-- As _mrefgeo_move_range, but an error undoes it and is returned. It gives up on a lock long before a deadlock
-- could be declared, so no writer is ever chosen as the victim of one.
CREATE FUNCTION _mrefgeo_try_move(job _mrefgeo_job, low tid, high tid, versions text[],
                                  OUT shifts float8[], OUT code text, OUT reason text)
LANGUAGE plpgsql SET search_path FROM CURRENT SET lock_timeout = '20ms' AS $$
BEGIN
    shifts := _mrefgeo_move_range(job, low, high, versions);
EXCEPTION
    WHEN insufficient_resources OR operator_intervention OR system_error THEN
        RAISE;
    WHEN OTHERS THEN
        code := SQLSTATE;
        reason := SQLERRM;
END $$;

-- Each pending row of the batch, but for those listed as failed. In a real run they are locked, or else left out.
CREATE FUNCTION _mrefgeo_trials(job _mrefgeo_job) RETURNS _mrefgeo_trial[]
RETURN _mrefgeo_as_caller((job.request).caller_path, format(
    'SELECT ARRAY(SELECT ROW(%1$s, t.ctid, %2$s, trial.code, trial.reason, trial.shift)::@extschema@._mrefgeo_trial
                  FROM %3$s AS t, %4$s AS trial WHERE %5$s AND %6$s AND %1$s OPERATOR(pg_catalog.<>) ALL
                      (%7$L::pg_catalog.text[]) %8$s)',
    _mrefgeo_version_sql(), job.key_sql, job.table_sql, job.trial_sql, job.pending_sql,
    _mrefgeo_range_sql('t', job.bounds[job.batch], job.bounds[job.batch + 1]),
    ARRAY(SELECT row_version FROM mrefgeo_normalize_failures
          WHERE run_id = job.run_id AND row_ctid >= job.bounds[job.batch] AND row_ctid < job.bounds[job.batch + 1]),
    CASE WHEN NOT (job.request).dry_run THEN 'FOR NO KEY UPDATE OF t SKIP LOCKED' END), NULL::_mrefgeo_trial[]);

-- Moves rows that passed their trial: together, or if that fails by the hundred, and then one by one. Returns the
-- shifts of those that moved, and those that the table refused.
CREATE FUNCTION _mrefgeo_move_passed(job _mrefgeo_job, passed _mrefgeo_trial[],
                                     OUT shifts float8[], OUT refused _mrefgeo_trial[])
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    part_size integer := CASE WHEN cardinality(passed) > 100 THEN 100 ELSE 1 END;
    trial _mrefgeo_trial := passed[1];
    outcome record;
BEGIN
    IF cardinality(passed) = 0 THEN
        RETURN;
    END IF;
    SELECT attempt.* INTO outcome
    FROM (SELECT min(row_ctid), _mrefgeo_next_tid(max(row_ctid)), array_agg(row_version) FROM unnest(passed))
             AS together (low, high, versions),
         _mrefgeo_try_move(job, low, high, versions) AS attempt;
    IF outcome.code IS NULL THEN
        shifts := outcome.shifts;
    ELSIF cardinality(passed) > 1 THEN
        FOR start IN 1..cardinality(passed) BY part_size LOOP
            outcome := _mrefgeo_move_passed(job, passed[start:start + part_size - 1]);
            shifts := shifts || outcome.shifts;
            refused := refused || outcome.refused;
        END LOOP;
    ELSIF NOT _mrefgeo_is_conflict(outcome.code) THEN
        trial.code := outcome.code;
        trial.reason := outcome.reason;
        refused := ARRAY[trial];
    ELSIF (job.request).dry_run THEN
        -- A writer holds the row. A real run moves it in a later round.
        shifts := ARRAY[trial.shift];
    END IF;
END $$;
