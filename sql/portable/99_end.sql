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

DO $$
DECLARE
    ours regclass;
BEGIN
    FOR ours IN SELECT oid FROM pg_class WHERE relnamespace = quote_ident(current_schema)::regnamespace
        AND relkind = 'r'
                   AND relname ~ '^(_mrefgeo_(?!failures)|mrefgeo_(frames|models)$)' LOOP
        EXECUTE format('GRANT SELECT ON %s TO PUBLIC; ANALYZE %1$s', ours);
    END LOOP;
END $$;
DROP FUNCTION _mrefgeo_install;
COMMIT;
