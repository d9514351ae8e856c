-- Checks the arguments of mrefgeo_normalize against the table.

-- since 1.1.0
CREATE TYPE _mrefgeo_request AS (
    table_id regclass, geometry_column name, to_frame text, from_frame text, t0 mrefgeo_epoch, td mrefgeo_epoch,
    vel_model text, params text, interpolation text, reframe_velocity boolean, to_srid integer,
    from_frame_column name, t0_column name, target_column name, frame_column name, epoch_column name,
    batch_size integer, dry_run boolean, static_at_ref_epoch boolean, caller_path text
);

-- Such as geom_frame. A long name keeps a hash of what is cut.
CREATE FUNCTION _mrefgeo_record_column(geometry_column name, suffix text) RETURNS name IMMUTABLE
RETURN CASE WHEN octet_length(geometry_column) <= 57 THEN geometry_column::text
            ELSE left(geometry_column, 12) || '_' || left(md5(geometry_column), 8) END || suffix;

-- The column's type, or NULL if it is missing and may be. With no types, any will do.
CREATE FUNCTION _mrefgeo_column_type(table_id regclass, column_name name, types regtype[], may_be_missing boolean)
RETURNS regtype
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    found_type regtype := (SELECT coalesce(nullif(typbasetype, 0), atttypid)
                           FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
                           WHERE attrelid = table_id AND attname = column_name AND attnum > 0 AND NOT attisdropped);
BEGIN
    IF found_type IS NULL AND NOT may_be_missing THEN
        RAISE EXCEPTION USING ERRCODE = 'undefined_column',
            MESSAGE = _mrefgeo_say('table %s has no column "%s"', table_id, column_name),
            HINT = _mrefgeo_say('Give the name as it is stored, without double quotes.');
    ELSIF found_type <> ALL (types) THEN
        RAISE EXCEPTION USING ERRCODE = 'datatype_mismatch',
            MESSAGE = _mrefgeo_say('column "%s" of table %s is of type %s', column_name, table_id, found_type),
            HINT = _mrefgeo_say('It must be %s.', array_to_string(types, _mrefgeo_say(' or ')));
    END IF;
    RETURN found_type;
END $$;

CREATE FUNCTION _mrefgeo_has_records(table_id regclass, frame_and_epoch name[]) RETURNS boolean STABLE
RETURN _mrefgeo_column_type(table_id, frame_and_epoch[1], NULL, true)::text IN ('text', 'character varying')
   AND _mrefgeo_column_type(table_id, frame_and_epoch[2], NULL,
                            true) = ANY (ARRAY[pg_typeof(NULL::float8), pg_typeof(NULL::mrefgeo_epoch)]);

CREATE FUNCTION _mrefgeo_type_sql(type_id regtype) RETURNS text STABLE
RETURN (SELECT format('%s.%I', typnamespace::regnamespace, typname) FROM pg_type WHERE oid = type_id);

-- The table, with its partitions and its heirs.
CREATE FUNCTION _mrefgeo_family(table_id regclass) RETURNS oid[] STABLE
RETURN ARRAY(WITH RECURSIVE family (member) AS (
                 SELECT table_id::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = member)
             SELECT member FROM family);

CREATE FUNCTION _mrefgeo_table_sql(table_id regclass) RETURNS text LANGUAGE plpgsql STABLE SET search_path FROM CURRENT
    AS $$
DECLARE
    other regclass := (SELECT oid FROM unnest(_mrefgeo_family(table_id)) AS member JOIN pg_class ON oid = member
                       WHERE relkind NOT IN ('r', 'p') LIMIT 1);
BEGIN
    IF other IS NOT NULL THEN
        RAISE EXCEPTION USING ERRCODE = 'wrong_object_type',
            MESSAGE = _mrefgeo_say('%s is not a table of this database', other),
            HINT = _mrefgeo_say('Normalize the table under a view, and a foreign table on its own server.');
    END IF;
    RETURN (SELECT format('%s.%I', relnamespace::regnamespace, relname) FROM pg_class WHERE oid = table_id);
END $$;

CREATE FUNCTION _mrefgeo_check_request(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    fault text := CASE
        WHEN num_nulls(request.table_id, request.geometry_column, request.to_frame, request.dry_run) > 0
            THEN _mrefgeo_say('table_name, geometry_column, to_frame or dry_run is NULL')
        WHEN num_nulls(request.from_frame, request.from_frame_column) <> 1
            THEN _mrefgeo_say('give one of from_frame and from_frame_column')
        WHEN num_nulls(request.t0, request.t0_column) = 0 THEN _mrefgeo_say('give only one of t0 and t0_column')
        WHEN request.batch_size BETWEEN 1 AND 1000000 IS NOT TRUE
            THEN _mrefgeo_say('batch_size is %L, not 1 to 1000000', request.batch_size) END;
    rule name := (SELECT min(rulename) FROM pg_rewrite
                  WHERE ev_class = request.table_id AND ev_type = '2' AND is_instead AND ev_enabled IN ('O', 'A'));
BEGIN
    IF fault IS NOT NULL THEN
        RAISE EXCEPTION '%', fault USING ERRCODE = 'invalid_parameter_value',
            HINT = _mrefgeo_say('The source frame and epoch are each a constant or a column.');
    END IF;
    PERFORM _mrefgeo_table_sql(request.table_id);
    IF rule IS NOT NULL THEN
        RAISE EXCEPTION USING ERRCODE = 'feature_not_supported',
            MESSAGE = _mrefgeo_say('rule "%s" replaces the updates of table %s', rule, request.table_id),
            HINT = _mrefgeo_say('Turn it off for the run: %s',
                                format('ALTER TABLE %s DISABLE RULE %I;', _mrefgeo_table_sql(request.table_id), rule));
    END IF;
    PERFORM _mrefgeo_column_type(request.table_id, request.geometry_column, '{geometry, geography}', false);
    PERFORM _mrefgeo_column_type(request.table_id, given, NULL, false)
    FROM unnest(ARRAY[request.from_frame_column, request.t0_column]) AS given WHERE given IS NOT NULL;
END $$;

CREATE FUNCTION _mrefgeo_with_defaults(INOUT request _mrefgeo_request)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    request.to_frame := _mrefgeo_frame_or_datum_name(request.to_frame);
    request.td := coalesce(request.td, _mrefgeo_reference_epoch(request.to_frame));
    request.target_column := coalesce(request.target_column, request.geometry_column);
    request.frame_column := coalesce(request.frame_column, _mrefgeo_record_column(request.target_column, '_frame'));
    request.epoch_column := coalesce(request.epoch_column, _mrefgeo_record_column(request.target_column, '_epoch'));
END $$;

-- The frame and epoch columns that say where an earlier run left the geometry that this one reads.
CREATE FUNCTION _mrefgeo_source_records(request _mrefgeo_request) RETURNS name[] IMMUTABLE
RETURN CASE request.target_column WHEN request.geometry_column THEN ARRAY[request.frame_column, request.epoch_column]
       ELSE ARRAY[_mrefgeo_record_column(request.geometry_column, '_frame'),
                  _mrefgeo_record_column(request.geometry_column, '_epoch')] END;

-- The SRID in the column's type or in its domain's; 0 if there is none.
CREATE FUNCTION _mrefgeo_type_srid(table_id regclass, column_name name) RETURNS integer STABLE
RETURN (SELECT postgis_typmod_srid(greatest(atttypmod, typtypmod)) FROM pg_attribute JOIN pg_type ON oid = atttypid
        WHERE attrelid = table_id AND attname = column_name);

-- The SRID in the column's type, or else in a CHECK such as enforce_srid_geom, as PostGIS 1 wrote it. Other CHECKs
-- judge row by row.
CREATE FUNCTION _mrefgeo_column_srid(table_id regclass, column_name name) RETURNS integer STABLE
RETURN coalesce(
    nullif(_mrefgeo_type_srid(table_id, column_name), 0),
    (SELECT max(substring(pg_get_constraintdef(oid)
                          FROM '^CHECK \(\([^(]*\mst_srid\([^()]+\) = (\d{1,6})\)\)$')::integer)
     FROM pg_attribute JOIN pg_constraint ON conrelid = attrelid AND conkey = ARRAY[attnum] OR contypid = atttypid
     WHERE attrelid = table_id AND attname = column_name),
    0);

-- An empty geometry shows what is wrong with the constants before any row does.
CREATE FUNCTION _mrefgeo_probe_constants(request _mrefgeo_request) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    probe geometry := 'POINT EMPTY';
    frame text := coalesce(request.from_frame,
                           CASE _mrefgeo_name_key(request.params) WHEN 'ibge' THEN 'SIRGAS2000' END, request.to_frame);
    t0 mrefgeo_epoch := CASE WHEN request.t0_column IS NULL AND request.from_frame IS NOT NULL THEN request.t0
                             ELSE coalesce(request.t0, request.td, 2000) END;
    target_srid integer := _mrefgeo_column_srid(request.table_id, request.target_column);
    datum text;
BEGIN
    IF _mrefgeo_column_type(request.table_id, request.geometry_column, NULL, false) = 'geometry'::regtype THEN
        probe := ST_SetSRID(probe, _mrefgeo_column_srid(request.table_id, request.geometry_column));
    END IF;
    -- The rows name their frames, and those in a column on a classical datum can name no other.
    IF request.from_frame IS NULL THEN
        datum := _mrefgeo_srid_datum(ST_SRID(probe));
        frame := coalesce(datum, frame);
    END IF;
    probe := mrefgeo_transform(probe, frame, request.to_frame, t0, request.td, request.vel_model, request.params,
                               request.interpolation, request.reframe_velocity, 'error', request.to_srid);
    IF nullif(ST_SRID(probe), 0) <> nullif(target_srid, 0)
        AND num_nonnulls(request.from_frame, request.to_srid, datum) > 0
    THEN
        RAISE EXCEPTION USING ERRCODE = 'datatype_mismatch',
            MESSAGE = _mrefgeo_say('the results have SRID %s, and column "%s" takes only %s', ST_SRID(probe),
                request.target_column, target_srid),
            HINT = CASE WHEN coalesce(_mrefgeo_srid_datum(target_srid), _mrefgeo_srid_datum(ST_SRID(probe))) IS NULL
                THEN _mrefgeo_say('Pass another target_column, or to_srid => %s to keep that label.', target_srid)
                ELSE _mrefgeo_say('Pass another target_column. One that does not exist is added.') END;
    END IF;
END $$;
