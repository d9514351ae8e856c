-- What could move a row twice. A geometry's records are the two columns that hold its frame and epoch. They are tied to
-- it only by name, so they stay behind when it is renamed or copied, and a run would take its rows for new.

-- For the log: what still identifies the columns after a rename.
CREATE FUNCTION _mrefgeo_column_numbers(request _mrefgeo_request) RETURNS jsonb STABLE
RETURN (SELECT jsonb_build_object('table', request.table_id::oid,
                                  'target', min(attnum) FILTER (WHERE attname = request.target_column),
                                  'frame', min(attnum) FILTER (WHERE attname = request.frame_column))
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
        SELECT run_id, table_name, arguments->>'target_column' AS target, parameters->'columns' AS numbers,
               ARRAY[arguments->>'frame_column', arguments->>'epoch_column']::name[] AS pair
        FROM mrefgeo_normalize_log
        WHERE rows_moved > 0 AND NOT dry_run
          AND has_any_column_privilege(to_regrole(quote_ident(run_by))::oid, table_id, 'UPDATE') IS NOT FALSE
    ), candidates (pair, described, run_id) AS (
        -- A restore gives new numbers, so they count only while the table and the frame's column still have theirs.
        SELECT pair, coalesce((SELECT attname FROM columns WHERE number = numbers->>'target' AND has_numbers),
                              (SELECT attname FROM columns WHERE attname = target)), run_id
        FROM runs, LATERAL (SELECT numbers->>'table' = table_id::oid::text
                                   AND (numbers->>'frame', pair[1]) IN (TABLE columns)) AS own (has_numbers)
        WHERE has_numbers OR table_name = _mrefgeo_table_sql(table_id)
        UNION ALL
        SELECT ARRAY[frame.attname, left(frame.attname, -6) || '_epoch']::name[],
               (SELECT min(attname) FROM columns WHERE _mrefgeo_record_column(attname, '_frame') = frame.attname), 0
        FROM columns AS frame WHERE right(frame.attname, 6) = '_frame')
    SELECT DISTINCT ON (pair) pair, described, pair IN (SELECT pair FROM runs) FROM candidates
    WHERE _mrefgeo_has_records(table_id, pair) ORDER BY pair, run_id DESC
$$;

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
        -- That column's geometry was copied into this one, and the run would move it on.
        evidence := format('CASE WHEN %s AND %s AND t.%I::pg_catalog.bytea OPERATOR(pg_catalog.=) t.%I::pg_catalog.bytea
                                 THEN (%s).shift OPERATOR(pg_catalog.>) 1e-4 END',
                           evidence || is_in_target, _mrefgeo_pending_sql(request), described, request.geometry_column,
                           _mrefgeo_trial_sql(request, true));
    ELSE
        RETURN false;
    END IF;
    RETURN _mrefgeo_as_caller(request.caller_path, format(
        'SELECT EXISTS (SELECT FROM %s AS t WHERE %s)', _mrefgeo_table_sql(request.table_id), evidence), NULL::boolean);
END $$;

CREATE FUNCTION _mrefgeo_check_records(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    table_sql text := _mrefgeo_table_sql(request.table_id);
    own name[] := _mrefgeo_source_records(request);
    astray name[];
    adoption text;
BEGIN
    SELECT records INTO astray FROM _mrefgeo_records_of(request.table_id)
    WHERE _mrefgeo_records_are_astray(request, records, described, is_logged) LIMIT 1;
    IF astray IS NULL THEN
        RETURN;
    END IF;
    adoption := format(CASE WHEN _mrefgeo_has_records(request.table_id, own)
        THEN 'UPDATE %1$s SET %4$I = %2$I, %5$I = %3$I, %2$I = NULL, %3$I = NULL WHERE %2$I IS NOT NULL;'
        ELSE 'ALTER TABLE %1$s RENAME %2$I TO %4$I; ALTER TABLE %1$s RENAME %3$I TO %5$I;' END,
        table_sql, astray[1], astray[2], own[1], own[2]);
    RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state',
        MESSAGE = _mrefgeo_say('column "%s" of table %s may have been moved already, under another name',
                               request.geometry_column, table_sql),
        DETAIL = _mrefgeo_say('Columns "%s" and "%s" record a move, and this run would not read them.',
                              astray[1], astray[2]),
        HINT = _mrefgeo_say('If they describe this geometry, give them to it: %s If they do not, empty them: %s',
                            adoption, format('UPDATE %s SET %I = NULL, %I = NULL;', table_sql, astray[1], astray[2]));
END $$;

-- A generated column or a view that transforms the geometry would move a row again once it was moved in place, unless
-- it reads the row's new frame.
CREATE FUNCTION _mrefgeo_check_transformers(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    transformer record;
BEGIN
    FOR transformer IN
        SELECT name, is_stored FROM (
            SELECT attname::text, true, pg_get_expr(adbin, adrelid)
            FROM pg_attribute JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
            WHERE attrelid = request.table_id AND attgenerated <> ''
            UNION
            SELECT ev_class::regclass::text, false, pg_get_viewdef(ev_class)
            FROM pg_depend JOIN pg_rewrite ON (classid, objid) = (pg_rewrite.tableoid, pg_rewrite.oid)
            WHERE refclassid = 'pg_class'::regclass AND refobjid = request.table_id AND ev_type = '1'
        ) AS dependents (name, is_stored, definition)
        WHERE definition ~ format('mrefgeo_(transform|to_static|to_sirgas2000)\(+(geom => )?([^ ,]+\.)?%s[,)]',
                                  regexp_replace(quote_ident(request.geometry_column), '\W', '.', 'g'))
          AND definition !~ format('\m%s\M', regexp_replace(request.frame_column, '\W', '.', 'g'))
        ORDER BY is_stored DESC, name
    LOOP
        IF transformer.is_stored THEN
            RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state',
                MESSAGE = _mrefgeo_say('generated column "%s" transforms column "%s", and would move it a second time',
                                       transformer.name, request.geometry_column),
                HINT = _mrefgeo_say('Pass another target_column, or keep that column''s values as they are: %s',
                                    format('ALTER TABLE %s ALTER %I DROP EXPRESSION;',
                                           _mrefgeo_table_sql(request.table_id), transformer.name));
        END IF;
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say('view %s transforms column "%s", and may show it moved a second time',
                                   transformer.name, request.geometry_column),
            HINT = _mrefgeo_say('After the run, make the view take the frame and the epoch from "%s" and "%s".',
                                request.frame_column, request.epoch_column);
    END LOOP;
END $$;
