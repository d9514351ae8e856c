-- A function that copies whole rows by position, as INSERT INTO history SELECT OLD.* does, breaks when the table
-- gains a column. A rehearsal cannot fire every trigger and take every branch, so this reads their text.

-- The INSERT statements of a function's body, in lower case. What is left of their stars are those that expand
-- into columns, and not those of count(*), to_jsonb(OLD.*) or OLD.* IS DISTINCT FROM NEW.*.
CREATE FUNCTION _mrefgeo_inserts(body text) RETURNS TABLE (copy_name text[], has_column_list boolean, rest text)
IMMUTABLE
BEGIN ATOMIC
    SELECT parse_ident(part[1]), part[2] ~* '^\s*\((?!\s*select\M)',
           regexp_replace(lower(part[2]),
                          '\m(?!(?:values|select)\M)\w+\s*\((?!\s*select\M)[^()]*\)|exists\s*\(\s*select\s*\*'
                          '|\w+\.\*\s+is\s+(not\s+)?distinct\s+from\s+\w+\.\*|\.\*\s*::', ' ', 'g')
    FROM regexp_replace(regexp_replace(body, '--[^\n]*', ' ', 'g'), '/\*.*?\*/', ' ', 'g') AS code,
         format('(?:%s|%s)', '"[^"]+"', '[[:alpha:]_]\w*') AS identifier,
         regexp_matches(code, format('\minsert\s+into\s+((?:%1$s\.)?%1$s)?([^;]*)', identifier), 'gi') AS part;
END;

-- The functions that may read the table's rows, with the names that a row and a set of rows have in each, as patterns.
CREATE FUNCTION _mrefgeo_row_readers(table_id regclass)
RETURNS TABLE (reader regprocedure, body text, row_names text, set_names text)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    WITH members AS (
        SELECT pg_class.oid, reltype, relname,
               format('(?:"?%s"?\.)?"?%s"?', regexp_replace(nspname, '\W', '.', 'g'),
                      regexp_replace(relname, '\W', '.', 'g')) AS pattern
        FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
        WHERE pg_class.oid = ANY (_mrefgeo_family(table_id))
    ), names (function_id, row_name, set_name) AS (
        SELECT tgfoid, 'old|new|\$\d', nullif(concat_ws('|', regexp_replace(tgoldtable, '\W', '.', 'g'),
                                                        regexp_replace(tgnewtable, '\W', '.', 'g')), '')
        FROM pg_trigger JOIN members ON members.oid = tgrelid WHERE NOT tgisinternal
        UNION
        SELECT pg_proc.oid, concat_ws('|', '\$\d', nullif(regexp_replace(argument, '\W', '.', 'g'), '')), NULL
        FROM pg_proc, unnest(proargtypes::oid[], proargnames) AS arguments (type_id, argument)
        WHERE type_id IN (SELECT reltype FROM members)
        UNION
        SELECT pg_proc.oid, NULL, pattern FROM pg_proc JOIN members ON strpos(lower(prosrc), lower(relname)) > 0
        WHERE prosrc ~* '\minsert\M'
          AND NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = (pg_proc.tableoid, pg_proc.oid, 'e'))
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

CREATE FUNCTION _mrefgeo_check_row_copies(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    statement record;
BEGIN
    FOR statement IN
        SELECT reader, CASE WHEN NOT has_column_list THEN _mrefgeo_tables_named(copy_name) END AS copies
        FROM _mrefgeo_row_readers(request.table_id), _mrefgeo_inserts(body)
        WHERE rest ~* ('(^|\W)(' || row_names || ')\s*\)?\s*\.\s*\*')
           OR rest ~* ('(\mtable|(\mselect|[,.])\s*\*.*\m(from|join))\s+(only\s+)?(' || set_names || ')(?![\w."])')
        ORDER BY reader
    LOOP
        CONTINUE WHEN (SELECT bool_and(_mrefgeo_copy_is_ready(request, copy_id)) FROM unnest(statement.copies) copy_id);
        RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state',
            MESSAGE = _mrefgeo_say('function %s copies whole rows of table %s, and the columns that the run adds would '
                                   'break it', statement.reader, _mrefgeo_table_sql(request.table_id)),
            HINT = _mrefgeo_copy_hint(request, statement.copies);
    END LOOP;
END $$;
