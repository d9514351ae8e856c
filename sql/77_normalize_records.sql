-- What could move a row twice. A geometry's records are the two columns that hold its frame and epoch. They are tied to
-- it only by name, so they stay behind when it is renamed or copied, and a run would take its rows for new.

-- For the log: what still identifies the columns after a rename.
CREATE FUNCTION _mrefgeo_column_numbers(request _mrefgeo_request) RETURNS jsonb STABLE
RETURN (SELECT jsonb_build_object('table', request.table_id::oid,
                                  'target', min(attnum) FILTER (WHERE attname = request.target_column),
                                  'frame', min(attnum) FILTER (WHERE attname = request.frame_column),
                                  'epoch', min(attnum) FILTER (WHERE attname = request.epoch_column))
        FROM pg_attribute WHERE attrelid = request.table_id);

-- Each pair of columns that the log or its names show to be records, and the column whose geometry it describes;
-- NULL if that is gone. Anyone can add to the log, so it counts only for roles that can update the table.
CREATE FUNCTION _mrefgeo_records_of(table_id regclass)
RETURNS TABLE (records name[], described name, is_logged boolean)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    WITH columns AS (
        SELECT attnum::text AS number, attname FROM pg_attribute
        WHERE attrelid = table_id AND attnum > 0 AND NOT attisdropped
    ), runs AS (
        -- A restore gives new numbers, so they count only while the table still has its own.
        SELECT run_id, arguments, CASE WHEN has_numbers THEN parameters->'columns' END AS numbers
        FROM mrefgeo_normalize_log,
             LATERAL (SELECT parameters->'columns'->>'table' = table_id::oid::text) AS own (has_numbers)
        WHERE rows_moved > 0 AND NOT dry_run AND (has_numbers OR table_name = _mrefgeo_table_sql(table_id))
          AND has_any_column_privilege(to_regrole(quote_ident(run_by))::oid, table_id, 'UPDATE') IS NOT FALSE
    ), logged AS (
        -- What each run's three columns are called now.
        SELECT run_id, array_agg(coalesce((SELECT attname FROM columns WHERE number = numbers->>role),
                                          (SELECT attname FROM columns WHERE attname = arguments->>(role || '_column')))
                                 ORDER BY place) AS names
        FROM runs, unnest('{frame, epoch, target}'::text[]) WITH ORDINALITY AS roles (role, place) GROUP BY run_id
    ), candidates (pair, described, run_id) AS (
        SELECT names[:2], names[3], run_id FROM logged
        UNION ALL
        SELECT ARRAY[frame.attname, left(frame.attname, -6) || '_epoch']::name[],
               (SELECT min(attname) FROM columns WHERE _mrefgeo_record_column(attname, '_frame') = frame.attname), 0
        FROM columns AS frame WHERE right(frame.attname, 6) = '_frame')
    SELECT DISTINCT ON (pair) pair, described, run_id > 0 FROM candidates
    WHERE _mrefgeo_has_records(table_id, pair) ORDER BY pair, run_id DESC
$$;

-- True of a row whose geometry is a copy of that column's, even a rounded one.
CREATE FUNCTION _mrefgeo_is_copy_sql(request _mrefgeo_request, original name) RETURNS text STABLE
RETURN format('@extschema@._mrefgeo_gap(%s, %s) OPERATOR(pg_catalog.<) 0.01',
              _mrefgeo_geometry_sql(format('t.%I', request.geometry_column)),
              _mrefgeo_geometry_sql(format('t.%I', original)));

-- Whether some row's geometry seems to be where those records say, though the run would not start from there.
CREATE FUNCTION _mrefgeo_records_are_astray(request _mrefgeo_request, records name[], described name, is_logged boolean)
RETURNS boolean LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    evidence text := format('t.%I IS NOT NULL AND t.%I IS NOT NULL AND t.%I IS NOT NULL', request.geometry_column,
                            records[1], records[2]);
    is_in_target text := format(' AND t.%I OPERATOR(pg_catalog.=) %L', records[1], request.to_frame);
BEGIN
    IF records = _mrefgeo_source_records(request)
        OR records[1] = request.from_frame_column AND request.t0 IS NULL
           AND coalesce(request.t0_column, records[2]) = records[2]
    THEN
        RETURN false;
    ELSIF described IS NULL OR described = request.geometry_column THEN
        -- With no run to show for them, they may be the user's own columns.
        evidence := evidence || CASE WHEN is_logged THEN '' ELSE is_in_target END;
    ELSIF _mrefgeo_column_type(request.table_id, described, NULL, false) IN ('geometry', 'geography') THEN
        -- That column's geometry was copied into this one, and the run would move it on. Under 2 cm, a shift is too
        -- small to tell a rounded copy from the original, so only an exact one counts.
        evidence := format('CASE WHEN %s AND %s AND %s THEN (%s).shift OPERATOR(pg_catalog.>) CASE
                                WHEN t.%I::pg_catalog.bytea OPERATOR(pg_catalog.=) t.%I::pg_catalog.bytea
                                THEN 1e-4 ELSE 0.02 END END',
                           evidence || is_in_target, _mrefgeo_pending_sql(request),
                           _mrefgeo_is_copy_sql(request, described), _mrefgeo_trial_sql(request, true), described,
                           request.geometry_column);
    ELSE
        RETURN false;
    END IF;
    RETURN _mrefgeo_as_caller(request.caller_path, format(
        'SELECT EXISTS (SELECT FROM %s AS t WHERE %s)', _mrefgeo_table_sql(request.table_id), evidence), NULL::boolean);
END $$;

CREATE FUNCTION _mrefgeo_emptying_sql(table_id regclass, records name[]) RETURNS text STABLE
RETURN format('UPDATE %s SET %I = NULL, %I = NULL;', _mrefgeo_table_sql(table_id), records[1], records[2]);

-- The records of another column that is still there must stay its own, or that column would be moved again.
CREATE FUNCTION _mrefgeo_astray_hint(request _mrefgeo_request, astray name[], described name) RETURNS text
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    own name[] := _mrefgeo_source_records(request);
    names text[] := _mrefgeo_table_sql(request.table_id) || (astray || own)::text[];
BEGIN
    IF described <> request.geometry_column THEN
        RETURN _mrefgeo_say('Some rows hold a copy of column "%s". Give those rows its records: %s', described, format(
            'ALTER TABLE %1$s ADD IF NOT EXISTS %4$I text, ADD IF NOT EXISTS %5$I float8; '
            'UPDATE %1$s AS t SET %4$I = %2$I, %5$I = %3$I WHERE %2$I IS NOT NULL AND %6$s;',
            VARIADIC names || _mrefgeo_is_copy_sql(request, described)));
    END IF;
    RETURN _mrefgeo_say('If they describe this geometry, give them to it: %s If they do not, empty them: %s', format(
        CASE WHEN _mrefgeo_has_records(request.table_id, own)
            THEN 'UPDATE %1$s SET %4$I = %2$I, %5$I = %3$I, %2$I = NULL, %3$I = NULL WHERE %2$I IS NOT NULL;'
            ELSE 'ALTER TABLE %1$s RENAME %2$I TO %4$I; ALTER TABLE %1$s RENAME %3$I TO %5$I;' END,
        VARIADIC names), _mrefgeo_emptying_sql(request.table_id, astray));
END $$;

-- An heir or a partition may have had a run of its own.
CREATE FUNCTION _mrefgeo_check_records(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    members oid[] := ARRAY(
        SELECT member FROM unnest(_mrefgeo_family(request.table_id)) AS member
        WHERE member = request.table_id OR has_table_privilege(member, 'SELECT')
              AND _mrefgeo_table_sql(member) IN (SELECT table_name FROM mrefgeo_normalize_log));
    member oid;
    astray record;
BEGIN
    FOREACH member IN ARRAY members LOOP
        request.table_id := member;
        SELECT * INTO astray FROM _mrefgeo_records_of(member)
        WHERE _mrefgeo_records_are_astray(request, records, described, is_logged) LIMIT 1;
        CONTINUE WHEN NOT FOUND;
        RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state',
            MESSAGE = _mrefgeo_say('column "%s" of table %s may have been moved already, under another name',
                                   request.geometry_column, _mrefgeo_table_sql(member)),
            DETAIL = _mrefgeo_say('Columns "%s" and "%s" record a move, and this run would not read them.',
                                  astray.records[1], astray.records[2]),
            HINT = _mrefgeo_astray_hint(request, astray.records, astray.described);
    END LOOP;
END $$;

-- For a run that found nothing to move. A user who corrects an argument and calls again expects other results.
CREATE FUNCTION _mrefgeo_warn_of_other_arguments(request _mrefgeo_request, run mrefgeo_normalize_log) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    last mrefgeo_normalize_log;
BEGIN
    SELECT * INTO last FROM mrefgeo_normalize_log
    WHERE table_name = run.table_name AND rows_moved > 0 AND NOT dry_run
      AND arguments->'frame_column' = run.arguments->'frame_column'
      AND arguments->'to_frame' = run.arguments->'to_frame'
    ORDER BY run_id DESC LIMIT 1;
    IF last.arguments <> run.arguments THEN
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say('no row was moved: run %s recorded them in "%s", and its arguments were different',
                                   last.run_id, request.frame_column),
            HINT = CASE
                WHEN last.arguments->'target_column' <> run.arguments->'target_column'
                THEN _mrefgeo_say('That run wrote column %s. Another geometry needs its own frame_column and '
                                  'epoch_column.', last.arguments->'target_column')
                WHEN request.target_column = request.geometry_column
                THEN _mrefgeo_say('To correct a run in place, restore the table from a backup, and call again.')
                ELSE _mrefgeo_say('To make "%s" again, empty it and call again: %s', request.target_column,
                                  format('UPDATE %s SET %I = NULL;', run.table_name, request.target_column)) END;
    END IF;
END $$;
