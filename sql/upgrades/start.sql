\echo Use "ALTER EXTENSION mrefgeo UPDATE" to load this file. \quit

-- The start of every update. The build adds the file of its version, and the parts of the extension's script.

-- The parts make these triggers again, once the new built-in rows are in. Users' own triggers stay.
DO $$
DECLARE
    ours record;
BEGIN
    FOR ours IN
        SELECT tgname, tgrelid::regclass AS table_id
        FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid JOIN pg_class ON pg_class.oid = tgrelid
        WHERE starts_with(proname, '_mrefgeo_') AND relname ~ '^_?mrefgeo_'
          AND relnamespace = pronamespace AND relnamespace = '@extschema@'::regnamespace
    LOOP
        EXECUTE format('DROP TRIGGER %I ON %s', ours.tgname, ours.table_id);
    END LOOP;
END $$;
