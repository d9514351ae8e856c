-- Everyone can read the log, as an ordinary role's pg_dump must. It holds no data from the tables.
CREATE TABLE mrefgeo_normalize_log (
    run_id bigserial PRIMARY KEY,
    run_by name NOT NULL DEFAULT current_user,
    started_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    finished_at timestamptz,
    table_name text NOT NULL,
    arguments jsonb NOT NULL,
    parameters jsonb NOT NULL,
    dry_run boolean NOT NULL,
    rows_moved bigint NOT NULL DEFAULT 0,
    rows_failed bigint NOT NULL DEFAULT 0,
    rows_left bigint,
    min_shift float8,
    mean_shift float8,
    max_shift float8
);
COMMENT ON TABLE mrefgeo_normalize_log IS
'A row for each run of mrefgeo_normalize, kept current with each batch. finished_at is NULL while it runs, or if it '
'was stopped.';
SELECT pg_extension_config_dump('mrefgeo_normalize_log', '');
SELECT pg_extension_config_dump('mrefgeo_normalize_log_run_id_seq', '');
GRANT SELECT ON mrefgeo_normalize_log TO PUBLIC;
GRANT INSERT (table_name, arguments, parameters, dry_run) ON mrefgeo_normalize_log TO PUBLIC;
GRANT UPDATE (finished_at, rows_moved, rows_failed, rows_left, min_shift, mean_shift, max_shift)
    ON mrefgeo_normalize_log TO PUBLIC;
GRANT SELECT, USAGE ON mrefgeo_normalize_log_run_id_seq TO PUBLIC;

CREATE FUNCTION _mrefgeo_protect_run() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _mrefgeo_require_owner(OLD.run_by, TG_RELID);
    IF OLD.finished_at IS NOT NULL THEN
        RAISE EXCEPTION USING ERRCODE = 'insufficient_privilege',
            MESSAGE = _mrefgeo_say('run %s has finished, and its log cannot change', OLD.run_id),
            HINT = _mrefgeo_say('The owner of the extension can delete old runs.');
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER owned BEFORE UPDATE ON mrefgeo_normalize_log FOR EACH ROW EXECUTE FUNCTION _mrefgeo_protect_run();

-- These rows quote keys and coordinates, so they are private and are not dumped. A new run lists them again.
CREATE TABLE _mrefgeo_failures (
    run_id bigint NOT NULL REFERENCES mrefgeo_normalize_log ON DELETE CASCADE,
    row_key jsonb,
    row_ctid tid NOT NULL,
    row_version text NOT NULL,
    sqlstate text NOT NULL,
    reason text NOT NULL
);
ALTER TABLE _mrefgeo_failures REPLICA IDENTITY FULL;
CREATE INDEX _mrefgeo_failures_idx ON _mrefgeo_failures (run_id, row_ctid);

CREATE VIEW mrefgeo_normalize_failures WITH (security_barrier, check_option = local) AS
SELECT * FROM _mrefgeo_failures
WHERE run_id IN (SELECT run_id FROM mrefgeo_normalize_log WHERE _mrefgeo_acts_for(run_by, tableoid));
COMMENT ON VIEW mrefgeo_normalize_failures IS
'The rows that your runs of mrefgeo_normalize left as they were: primary key, ctid and reason.';
GRANT SELECT, INSERT, DELETE ON mrefgeo_normalize_failures TO PUBLIC;
