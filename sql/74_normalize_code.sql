-- What the user's triggers, generated columns and views will do with a moved geometry, as far as their text shows it.

-- A regular expression that matches the name.
CREATE FUNCTION _mrefgeo_name_pattern(name text) RETURNS text IMMUTABLE RETURN regexp_replace(name, '\W', '.', 'g');

CREATE FUNCTION _mrefgeo_without_comments(code text) RETURNS text IMMUTABLE
RETURN regexp_replace(regexp_replace(code, '--[^\n]*', ' ', 'g'), '/\*.*?\*/', ' ', 'g');

-- The functions that belong neither to PostgreSQL, to an extension nor to the exported script.
CREATE FUNCTION _mrefgeo_user_functions()
RETURNS TABLE (function_id regprocedure, name text, language name, is_untrusted boolean, body text)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT pg_proc.oid, lower(proname), lanname, lanispl AND NOT lanpltrusted,
           _mrefgeo_without_comments(coalesce(pg_get_function_sqlbody(pg_proc.oid), prosrc))
    FROM pg_proc JOIN pg_language ON pg_language.oid = prolang
    WHERE pronamespace NOT IN ('pg_catalog'::regnamespace, 'information_schema'::regnamespace)
      AND proname !~ '^_?mrefgeo_'
      AND NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = (pg_proc.tableoid, pg_proc.oid, 'e'))
$$;

-- Those that this code calls, at any depth. A name stands for all its namesakes.
CREATE FUNCTION _mrefgeo_called_functions(code text) RETURNS TABLE (is_untrusted boolean, body text)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    WITH RECURSIVE functions AS MATERIALIZED (
        SELECT * FROM _mrefgeo_user_functions()
    ), called (is_untrusted, body) AS (
        SELECT NULL::boolean, code COLLATE "C"
        UNION
        SELECT functions.is_untrusted, functions.body COLLATE "C"
        FROM called, regexp_matches(lower(called.body), '(\w+)"?\s*\(', 'g') AS call JOIN functions ON name = call[1])
    SELECT * FROM called WHERE is_untrusted IS NOT NULL
$$;

-- The enabled triggers of the table's family. The code has their WHEN conditions too.
CREATE FUNCTION _mrefgeo_triggers(table_id regclass)
RETURNS TABLE (name name, is_before_update boolean, is_untrusted boolean, code text)
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT tgname, tgtype & 18 = 18, lanispl AND NOT lanpltrusted,
           concat(_mrefgeo_without_comments(prosrc), ';',
                  substring(pg_get_triggerdef(pg_trigger.oid) FROM ' WHEN (.*) EXECUTE '))
    FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid JOIN pg_language ON pg_language.oid = prolang
    WHERE tgrelid = ANY (_mrefgeo_family(table_id)) AND tgenabled IN ('O', 'A') AND NOT tgisinternal
$$;

-- A trigger that can act outside the transaction, where no rollback reaches. NULL if there is none.
CREATE FUNCTION _mrefgeo_lasting_trigger(table_id regclass) RETURNS name STABLE
RETURN (SELECT min(name)
        FROM _mrefgeo_triggers(table_id) AS own,
             LATERAL (SELECT own.is_untrusted, own.code UNION ALL SELECT * FROM _mrefgeo_called_functions(own.code))
                 AS reached
        WHERE reached.is_untrusted OR reached.code ~* '\m(dblink\w*|http_\w+)\s*\(|\mto\s+program\M');

-- Whether the code passes the geometry to a transformation, itself or through other functions, and does not read the
-- frame that the run records.
CREATE FUNCTION _mrefgeo_moves_again(request _mrefgeo_request, code text) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    transformation constant text := '\mmrefgeo_(transform|to_static|to_sirgas2000)';
    -- After the function's name: any further calls that wrap the column, and then the column, qualified or not.
    argument text := format('\s*\(\s*(\w+\s*=>\s*)?([\w."]*\s*\(\s*)*([^ ,()]+\.)?"?%s"?\s*[,):]',
                            _mrefgeo_name_pattern(request.geometry_column));
BEGIN
    IF code ~* format('\m%s\M', _mrefgeo_name_pattern(request.frame_column)) THEN
        RETURN false;
    END IF;
    RETURN code ~* (transformation || argument) OR code ~* argument AND EXISTS (
        SELECT FROM _mrefgeo_called_functions(code) WHERE body ~* (transformation || '\s*\('));
END $$;

CREATE FUNCTION _mrefgeo_check_generated_columns(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    generated name := (SELECT min(attname) FROM pg_attribute JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
                       WHERE attrelid = request.table_id AND attgenerated <> ''
                         AND _mrefgeo_moves_again(request, pg_get_expr(adbin, adrelid)));
BEGIN
    IF generated IS NOT NULL THEN
        RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state',
            MESSAGE = _mrefgeo_say('generated column "%s" transforms column "%s", and would move it a second time',
                                   generated, request.geometry_column),
            HINT = _mrefgeo_say('Pass another target_column, or keep that column''s values as they are: %s',
                                format('ALTER TABLE %s ALTER %I DROP EXPRESSION;',
                                       _mrefgeo_table_sql(request.table_id), generated));
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_warn_of_views(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    view_id regclass;
BEGIN
    FOR view_id IN
        SELECT DISTINCT ev_class
        FROM pg_depend JOIN pg_rewrite ON (classid, objid) = (pg_rewrite.tableoid, pg_rewrite.oid)
        WHERE refclassid = 'pg_class'::regclass AND refobjid = request.table_id AND ev_type = '1' ORDER BY 1
    LOOP
        CONTINUE WHEN NOT _mrefgeo_moves_again(request, pg_get_viewdef(view_id));
        RAISE WARNING USING
            MESSAGE = _mrefgeo_say('view %s transforms column "%s", and may show it moved a second time',
                                   view_id, request.geometry_column),
            HINT = _mrefgeo_say('After the run, make the view take the frame and the epoch from "%s" and "%s".',
                                request.frame_column, request.epoch_column);
    END LOOP;
END $$;

-- What a trigger does to the geometry during the run is seen in the rows. This finds what is not: a second column
-- that it derives, and a geometry that it builds again in some later update.
CREATE FUNCTION _mrefgeo_check_triggers(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    field text := format('\m(?:new|old)\."?%s\M"?', _mrefgeo_name_pattern(request.geometry_column));
    assignment text := '(?:^|;|\m(?:begin|then|else|loop)\M)\s*' || field || '\s*:?=([^;]*)';
    trigger record;
BEGIN
    FOR trigger IN SELECT DISTINCT name, code FROM _mrefgeo_triggers(request.table_id) WHERE is_before_update ORDER BY 1
    LOOP
        IF _mrefgeo_moves_again(request, regexp_replace(trigger.code, assignment, '', 'gi')) THEN
            RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state',
                MESSAGE = _mrefgeo_say('trigger "%s" transforms column "%s", and would move it a second time',
                                       trigger.name, request.geometry_column),
                HINT = _mrefgeo_say('Pass another target_column, or make the trigger take the frame and the epoch '
                                    'from "%s" and "%s" where they are set.',
                                    request.frame_column, request.epoch_column);
        END IF;
        CONTINUE WHEN trigger.code ~* format('\m%s\M', _mrefgeo_name_pattern(request.frame_column));
        IF EXISTS (SELECT FROM regexp_matches(trigger.code, assignment, 'gi') AS value
                   WHERE value[1] !~* field AND value[1] ~* '\mnew\.') THEN
            RAISE WARNING USING
                MESSAGE = _mrefgeo_say('trigger "%s" builds column "%s" from other columns, which the run does not '
                                       'move', trigger.name, request.geometry_column),
                HINT = _mrefgeo_say('A row that it builds again is back in the old frame. Make the trigger set "%s" '
                                    'and "%s" to NULL when it does, or pass another target_column.',
                                    request.frame_column, request.epoch_column);
        END IF;
    END LOOP;
END $$;
