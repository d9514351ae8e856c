INSERT INTO mrefgeo_frames
SELECT frame, aligned_to, ref_epoch, nullif(srids[1], 0), nullif(srids[2], 0), nullif(srids[3], 0), aliases, builtin
FROM _mrefgeo_frames WHERE NOT is_datum;
INSERT INTO mrefgeo_models SELECT model, frame, kind, observed_from, observed_to, aliases, source, builtin
    FROM _mrefgeo_models;
CREATE TRIGGER fixed BEFORE INSERT OR UPDATE OR DELETE ON mrefgeo_frames EXECUTE FUNCTION _mrefgeo_refuse_change();
CREATE TRIGGER fixed BEFORE INSERT OR UPDATE OR DELETE ON mrefgeo_models EXECUTE FUNCTION _mrefgeo_refuse_change();

CREATE INDEX ON _mrefgeo_cells USING gist (area);
CREATE INDEX ON _mrefgeo_stacks USING gist (area);
CREATE INDEX ON _mrefgeo_blocks USING gist (area);
CREATE INDEX ON _mrefgeo_datum_blocks USING gist (area);
CREATE INDEX ON _mrefgeo_systems (base);

-- A hosted service's default privileges give every new table to its roles, the anonymous one too. So every right that
-- is not the owner's is taken back, also on what an earlier script left, and only the needed ones are granted.
DO $$
DECLARE
    ours record;
    holder text;
BEGIN
    FOR ours IN
        SELECT oid::regclass AS id, relname, relowner, relacl FROM pg_class
        WHERE relnamespace = quote_ident(current_schema)::regnamespace AND relkind IN ('r', 'v', 'S')
          AND relname ~ '^(_mrefgeo_|mrefgeo_(frames|models|normalize_(log|log_run_id_seq|failures))$)'
    LOOP
        FOR holder IN
            SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
            FROM (SELECT ours.relacl UNION ALL SELECT attacl FROM pg_attribute WHERE attrelid = ours.id) AS lists (acl),
                 aclexplode(acl)
            WHERE grantee <> ours.relowner
        LOOP
            EXECUTE format('REVOKE ALL ON %s FROM %s CASCADE', ours.id, holder);
        END LOOP;
        IF ours.relname !~ 'normalize|failures' THEN
            EXECUTE format('GRANT SELECT ON %s TO PUBLIC; ANALYZE %1$s', ours.id);
        END IF;
    END LOOP;
END $$;

-- Default privileges may also let those roles create objects in a new schema, where our functions would then find them.
-- A schema is ours if this script made it, or if it has our name. Any other is the user's, and keeps its rights.
DO $$
DECLARE
    holder text;
BEGIN
    FOR holder IN
        SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_namespace, aclexplode(nspacl)
        WHERE nspname = current_schema AND pg_get_userbyid(nspowner) = current_user
          AND (nspname = 'mrefgeo' OR current_setting('mrefgeo_install.made_schema', true) = 'true')
          AND privilege_type = 'CREATE' AND grantee <> nspowner
    LOOP
        EXECUTE format('REVOKE CREATE ON SCHEMA %I FROM %s CASCADE', current_schema, holder);
    END LOOP;
END $$;
-- shared grants
DROP FUNCTION _mrefgeo_install;
COMMIT;
