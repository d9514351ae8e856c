-- A built-in frame or model that came after 1.0.0 gives way to a user's row of the same name or alias, and
-- comes back when that row goes. This table keeps them meanwhile.
-- since 1.1.0
CREATE TABLE _mrefgeo_added_rows (table_name text, name text, content jsonb NOT NULL, PRIMARY KEY (table_name, name));
GRANT SELECT ON _mrefgeo_added_rows TO PUBLIC;
INSERT INTO _mrefgeo_added_rows
SELECT 'mrefgeo_frames', frame, to_jsonb(ROW(
    frame, aligned_to, ref_epoch, srid_geocentric::integer, srid_3d::integer, srid_2d::integer, NULL,
    coalesce(string_to_array(_mrefgeo_decoded(aliases), ' '), '{}'),
    coalesce(country || '; EPSG dataset (IOGP)', 'IERS/IGN'), true, NULL)::mrefgeo_frames)
FROM
-- include data/added_frames.csv
;

-- since 1.2.0
INSERT INTO _mrefgeo_added_rows
SELECT 'mrefgeo_models', csv.model,
       to_jsonb(jsonb_populate_record(plain, to_jsonb(csv) || '{"members": [], "sigma": null}'))
FROM mrefgeo_models AS plain,
-- include data/added_models.csv
WHERE plain.model = 'VEMOS'
ON CONFLICT DO NOTHING;

CREATE FUNCTION _mrefgeo_keys(name text, aliases text[]) RETURNS text[] IMMUTABLE
RETURN ARRAY(SELECT _mrefgeo_name_key(spelling) FROM unnest(name || aliases) AS spelling);

CREATE FUNCTION _mrefgeo_gives_way(builtin boolean, table_name text, name text) RETURNS boolean STABLE
RETURN builtin AND EXISTS (SELECT FROM _mrefgeo_added_rows AS added WHERE (added.table_name, added.name) = ($2, $3));

CREATE FUNCTION _mrefgeo_is_added_row(content jsonb) RETURNS boolean STABLE
RETURN EXISTS (SELECT FROM _mrefgeo_added_rows AS added WHERE added.content = $1);

CREATE FUNCTION _mrefgeo_insert_added_rows(table_name text) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    EXECUTE format('
        INSERT INTO %1$I SELECT added.* FROM _mrefgeo_added_rows, jsonb_populate_record(NULL::%1$I, content) AS added
        WHERE table_name = %1$L
          AND _mrefgeo_name_key(name) NOT IN (SELECT unnest(_mrefgeo_keys(%2$I, aliases)) FROM %1$I)
        ORDER BY name', table_name, CASE table_name WHEN 'mrefgeo_frames' THEN 'frame' ELSE 'model' END);
END $$;

SELECT _mrefgeo_insert_added_rows(table_name) FROM unnest('{mrefgeo_frames, mrefgeo_models}'::text[]) AS table_name;

CREATE FUNCTION _mrefgeo_make_way() RETURNS trigger AS 'MODULE_PATHNAME', 'mrefgeo_make_way' LANGUAGE c;

CREATE FUNCTION _mrefgeo_give_back() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF has_table_privilege(TG_RELID, 'INSERT') THEN
        PERFORM _mrefgeo_insert_added_rows(TG_TABLE_NAME);
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER make_way BEFORE INSERT OR UPDATE ON mrefgeo_frames
    FOR EACH ROW WHEN (NOT NEW.builtin) EXECUTE FUNCTION _mrefgeo_make_way();
CREATE TRIGGER make_way BEFORE INSERT OR UPDATE ON mrefgeo_models
    FOR EACH ROW WHEN (NOT NEW.builtin) EXECUTE FUNCTION _mrefgeo_make_way();
CREATE TRIGGER way_made AFTER UPDATE OR DELETE ON mrefgeo_frames
    FOR EACH ROW WHEN (NOT OLD.builtin) EXECUTE FUNCTION _mrefgeo_give_back();
CREATE TRIGGER way_made AFTER UPDATE OR DELETE ON mrefgeo_models
    FOR EACH ROW WHEN (NOT OLD.builtin) EXECUTE FUNCTION _mrefgeo_give_back();
