-- A function that copies whole rows by position, as INSERT INTO history SELECT OLD.* does, breaks when the table
-- gains a column. A rehearsal cannot fire every trigger and take every branch, so this reads their text.

-- The INSERT statements of a function's body, in lower case. A star that does not expand into columns is blanked: one
-- in a call, as in count(*) or to_jsonb(OLD.*); in EXISTS; in OLD.* IS DISTINCT FROM NEW.*; or before a cast.
CREATE FUNCTION _mrefgeo_inserts(body text) RETURNS TABLE (copy_name text[], has_column_list boolean, rest text)
IMMUTABLE
BEGIN ATOMIC
    SELECT parse_ident(part[1]), part[2] ~* '^\s*\((?!\s*select\M)',
           regexp_replace(lower(part[2]),
                          '\m(?!(?:values|select)\M)\w+\s*\((?!\s*select\M)[^()]*\)|exists\s*\(\s*select\s*\*'
                          '|\w+\.\*\s+is\s+(not\s+)?distinct\s+from\s+\w+\.\*|\.\*\s*::', ' ', 'g')
    FROM _mrefgeo_without_comments(body) AS code,
         format('(?:%s|%s)', '"[^"]+"', '[[:alpha:]_]\w*') AS identifier,
         regexp_matches(code, format('\minsert\s+into\s+((?:%1$s\.)?%1$s)?([^;]*)', identifier), 'gi') AS part;
END;

-- The functions that may read the table's rows, with the names that a row and a set of rows have in each, as patterns.
CREATE FUNCTION _mrefgeo_row_readers(table_id regclass)
RETURNS TABLE (reader regprocedure, body text, row_names text, set_names text)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    WITH members AS (
        SELECT pg_class.oid, reltype, relname,
               format('(?:"?%s"?\.)?"?%s"?', _mrefgeo_name_pattern(nspname),
                      _mrefgeo_name_pattern(relname)) AS pattern
        FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
        WHERE pg_class.oid = ANY (_mrefgeo_family(table_id))
    ), mentions AS (
        SELECT function_id::oid, body, pattern
        FROM _mrefgeo_user_functions() JOIN members ON strpos(lower(body), lower(relname)) > 0
        WHERE body ~* '\minsert\M'
    ), names (function_id, row_name, set_name) AS (
        SELECT tgfoid, 'old|new|\$\d', nullif(concat_ws('|', _mrefgeo_name_pattern(tgoldtable),
                                                        _mrefgeo_name_pattern(tgnewtable)), '')
        FROM pg_trigger JOIN members ON members.oid = tgrelid WHERE NOT tgisinternal
        UNION
        SELECT pg_proc.oid, concat_ws('|', '\$\d', nullif(_mrefgeo_name_pattern(argument), '')), NULL
        FROM pg_proc, unnest(proargtypes::oid[], proargnames) AS arguments (type_id, argument)
        WHERE type_id IN (SELECT reltype FROM members)
        UNION
        SELECT function_id, NULL, pattern FROM mentions
        UNION
        -- Such as r, after r parcels%ROWTYPE.
        SELECT function_id, variable[1], NULL
        FROM mentions, regexp_matches(body, '(\w+)\s+' || pattern || '%rowtype', 'gi') AS variable
        UNION
        -- Such as gone, in WITH gone AS (DELETE FROM parcels ... RETURNING *).
        SELECT function_id, NULL, query[1]
        FROM mentions, regexp_matches(body, '(\w+)\s+as\s*\(\s*(?:delete\s+from|update)\s+(?:only\s+)?' || pattern
                                            || '\s[^;]*\mreturning\s+\*', 'gi') AS query
        UNION
        -- Such as r, after r := OLD.
        SELECT tgfoid, variable[1], NULL
        FROM pg_trigger JOIN members ON members.oid = tgrelid JOIN pg_proc ON pg_proc.oid = tgfoid,
             regexp_matches(prosrc, '(\w+)(?:\s+record)?\s*:?=\s*(?:coalesce\s*\(\s*|case\M[^;]*\mthen\s+)?'
                                    '(?:old|new)\M(?!\.)', 'gi') AS variable)
    SELECT oid, prosrc, string_agg(row_name, '|'), string_agg(set_name, '|')
    FROM names JOIN pg_proc ON oid = function_id GROUP BY oid, prosrc
$$;

CREATE FUNCTION _mrefgeo_tables_named(name text[]) RETURNS oid[] STABLE
RETURN ARRAY(SELECT pg_class.oid FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
             WHERE name IN (ARRAY[relname::text], ARRAY[nspname::text, relname::text]) AND relkind IN ('r', 'p'));

-- The copy's columns that come after the one named as the table's last. NULL if it has none of that name.
CREATE FUNCTION _mrefgeo_further_columns(table_id regclass, copy_id regclass) RETURNS name[] STABLE
RETURN (SELECT ARRAY(SELECT attname FROM pg_attribute
                     WHERE attrelid = copy_id AND attnum > last.attnum AND NOT attisdropped ORDER BY attnum)
        FROM pg_attribute AS last
        WHERE attrelid = copy_id AND attname = (SELECT attname FROM pg_attribute WHERE attrelid = table_id
                                                AND NOT attisdropped ORDER BY attnum DESC LIMIT 1));

-- Whether the copy gains the columns with the table, or has them already in the same places.
CREATE FUNCTION _mrefgeo_copy_is_ready(request _mrefgeo_request, copy_id oid) RETURNS boolean STABLE
RETURN copy_id = ANY (_mrefgeo_family(request.table_id))
    OR (SELECT (_mrefgeo_further_columns(request.table_id, copy_id))[:count(*)] = array_agg(column_name ORDER BY number)
        FROM _mrefgeo_missing_columns(request)) IS TRUE;

-- It gives a command only for a copy that ends as the table does, since then that command alone is safe and enough.
CREATE FUNCTION _mrefgeo_copy_hint(request _mrefgeo_request, copies oid[]) RETURNS text STABLE
RETURN CASE WHEN cardinality(copies) = 1 AND _mrefgeo_further_columns(request.table_id, copies[1]) = '{}'
    THEN _mrefgeo_say('Make the function name the columns that it copies, or give the copy the new columns first: %s;',
                      _mrefgeo_additions_sql(request, copies[1]))
    ELSE _mrefgeo_say('Make the function name the columns that it copies. Or add these columns yourself, in one '
                      'transaction, to the table and in the same places to its copy: %s.',
                      (SELECT string_agg(format('%I %s', column_name, column_type), ', ' ORDER BY number)
                       FROM _mrefgeo_missing_columns(request))) END;

CREATE FUNCTION _mrefgeo_refuse_copy(request _mrefgeo_request, reader regprocedure, copies oid[]) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state',
        MESSAGE = _mrefgeo_say('function %s copies whole rows of table %s, and the columns that the run adds would '
                               'break it', reader, _mrefgeo_table_sql(request.table_id)),
        DETAIL = _mrefgeo_say('This is judged from its text. If it does not, add the columns yourself: %s;',
                              _mrefgeo_additions_sql(request, request.table_id)),
        HINT = _mrefgeo_copy_hint(request, copies);
END $$;

-- The SQL functions that name the table and that PostgreSQL would not accept now, such as one whose SELECT * no
-- longer fits its result.
CREATE FUNCTION _mrefgeo_invalid_functions(request _mrefgeo_request) RETURNS SETOF regprocedure
LANGUAGE plpgsql SET search_path FROM CURRENT SET check_function_bodies = on AS $$
DECLARE
    reader regprocedure;
BEGIN
    FOR reader IN
        SELECT function_id FROM _mrefgeo_user_functions(), pg_class
        WHERE oid = request.table_id AND language = 'sql' AND strpos(lower(body), lower(relname)) > 0
    LOOP
        BEGIN
            PERFORM _mrefgeo_command_as_caller(request.caller_path,
                                               format('SELECT pg_catalog.fmgr_sql_validator(%s)', reader::oid));
        EXCEPTION WHEN syntax_error_or_access_rule_violation OR invalid_schema_name OR feature_not_supported
            OR data_exception THEN
            RETURN NEXT reader;
        END;
    END LOOP;
END $$;

CREATE FUNCTION _mrefgeo_check_row_copies(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    statement record;
BEGIN
    FOR statement IN
        SELECT reader, CASE WHEN NOT has_column_list THEN _mrefgeo_tables_named(copy_name) END AS copies
        FROM _mrefgeo_row_readers(request.table_id), _mrefgeo_inserts(body)
        WHERE rest ~* ('(^|\W)(' || row_names || ')\s*\)?\s*\.\s*\*')
           -- TABLE parcels, or SELECT * FROM parcels; then parcels.*; and p.* FROM parcels AS p.
           OR rest ~* ('(\mtable|(\mselect|,)\s*\*.*\m(from|join))\s+(only\s+)?(' || set_names || ')(?![\w."])')
           OR rest ~* ('(^|[^\w."])(' || set_names || ')\.\*')
           OR EXISTS (SELECT FROM regexp_matches(rest, '(\w+)"?\.\*', 'g') AS alias
                      WHERE rest ~* ('(\mfrom|\mjoin|,)\s*(only\s+)?(' || set_names || ')\s+(as\s+)?"?' || alias[1]
                                     || '\M'))
        ORDER BY reader
    LOOP
        CONTINUE WHEN (SELECT bool_and(_mrefgeo_copy_is_ready(request, copy_id)) FROM unnest(statement.copies) copy_id);
        PERFORM _mrefgeo_refuse_copy(request, statement.reader, statement.copies);
    END LOOP;
END $$;
