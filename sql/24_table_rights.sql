-- Built-in rows are read-only for everyone. A user's row is for its owner and the extension's to change.

CREATE FUNCTION _mrefgeo_protect_builtin() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF TG_OP = 'INSERT' AND TG_LEVEL = 'ROW' AND pg_trigger_depth() > 1 AND _mrefgeo_is_added_row(to_jsonb(NEW)) THEN
        RETURN NEW;
    END IF;
    RAISE EXCEPTION USING ERRCODE = 'insufficient_privilege',
        MESSAGE = _mrefgeo_say('the built-in rows of %s are read-only', TG_TABLE_NAME),
        HINT =
            _mrefgeo_say('Add rows of your own under another name. To remove those, use DELETE ... WHERE NOT builtin.');
END $$;

CREATE FUNCTION _mrefgeo_protect_owned() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF TG_OP <> 'INSERT' THEN
        PERFORM _mrefgeo_require_owner(OLD.owner, TG_RELID);
    END IF;
    IF TG_OP = 'DELETE' THEN
        RETURN OLD;
    END IF;
    PERFORM _mrefgeo_require_owner(NEW.owner, TG_RELID) WHERE NOT NEW.builtin;
    RETURN NEW;
END $$;

CREATE FUNCTION _mrefgeo_note_write() RETURNS trigger AS 'MODULE_PATHNAME', 'mrefgeo_note_write' LANGUAGE c;

CREATE FUNCTION _mrefgeo_skip_row() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    RETURN NULL;
END $$;

-- Triggers fire in the order of their names. A subscriber fires only row triggers, and has its own built-in rows.
DO $$
DECLARE
    is_replica constant text := $when$current_setting('session_replication_role') = 'replica'$when$;
    users_table regclass;
    fixed_table regclass;
BEGIN
    FOREACH users_table IN ARRAY '{mrefgeo_frames, mrefgeo_parameters, mrefgeo_models, mrefgeo_velocity_nodes,
                                   mrefgeo_earthquakes, mrefgeo_components, mrefgeo_component_nodes}'::regclass[]
    LOOP
        PERFORM pg_extension_config_dump(users_table, 'WHERE NOT builtin');
        EXECUTE format('
            CREATE TRIGGER note_write BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON %1$s
                EXECUTE FUNCTION _mrefgeo_note_write();
            CREATE TRIGGER note_replicated BEFORE INSERT OR UPDATE OR DELETE ON %1$s
                FOR EACH ROW WHEN (%2$s) EXECUTE FUNCTION _mrefgeo_note_write();
            CREATE TRIGGER builtin_replicated BEFORE INSERT ON %1$s
                FOR EACH ROW WHEN (NEW.builtin AND %2$s AND pg_trigger_depth() = 0)
                EXECUTE FUNCTION _mrefgeo_skip_row();
            CREATE TRIGGER builtin_new BEFORE INSERT OR UPDATE ON %1$s
                FOR EACH ROW WHEN (NEW.builtin) EXECUTE FUNCTION _mrefgeo_protect_builtin();
            CREATE TRIGGER builtin_old BEFORE UPDATE OR DELETE ON %1$s
                FOR EACH ROW WHEN (OLD.builtin) EXECUTE FUNCTION _mrefgeo_protect_builtin();
            CREATE TRIGGER builtin_truncate BEFORE TRUNCATE ON %1$s
                EXECUTE FUNCTION _mrefgeo_protect_builtin()', users_table, is_replica);
        -- The rows of the other tables belong to their model's owner.
        IF EXISTS (SELECT FROM pg_attribute WHERE attrelid = users_table AND attname = 'owner') THEN
            EXECUTE format('CREATE TRIGGER owned BEFORE INSERT OR UPDATE OR DELETE ON %s
                                FOR EACH ROW EXECUTE FUNCTION _mrefgeo_protect_owned()', users_table);
        END IF;
    END LOOP;

    FOREACH fixed_table IN ARRAY '{mrefgeo_itrf_sigmas, _mrefgeo_added_rows, _mrefgeo_projections,
                                   _mrefgeo_plate_outlines, _mrefgeo_component_blocks, _mrefgeo_datums,
                                   _mrefgeo_operations, _mrefgeo_countries, _mrefgeo_datum_blocks,
                                   _mrefgeo_subsidence}'::regclass[]
    LOOP
        EXECUTE format('
            CREATE TRIGGER builtin BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON %1$s
                EXECUTE FUNCTION _mrefgeo_protect_builtin();
            CREATE TRIGGER builtin_replicated BEFORE INSERT ON %1$s
                FOR EACH ROW WHEN (%2$s) EXECUTE FUNCTION _mrefgeo_skip_row()', fixed_table, is_replica);
    END LOOP;
END $$;
