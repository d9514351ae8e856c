-- A composite type keeps the geometry's type and SRID, which a function's own result columns lose.
CREATE TYPE mrefgeo_arrow AS (id bigint, geom geometry(LineString, 4326), north_mm float8, east_mm float8,
                              length_mm float8);
COMMENT ON TYPE mrefgeo_arrow IS 'A shift, or a year''s motion, as a line to draw, with a key for QGIS.';

CREATE FUNCTION _mrefgeo_arrow(id bigint, lon float8, lat float8, north float8, east float8, scale float8)
RETURNS mrefgeo_arrow
IMMUTABLE PARALLEL SAFE
RETURN (id, ST_SetSRID(ST_MakeLine(ST_MakePoint(lon, lat), ST_MakePoint(
            lon + east * scale / 111320 / greatest(cosd(lat), 0.01), lat + north * scale / 111320)), 4326),
        1000 * north, 1000 * east, 1000 * sqrt(north ^ 2 + east ^ 2))::mrefgeo_arrow;

-- A box around the components of a deformation model, and the nodes of what it rests on. NULL for other kinds.
CREATE FUNCTION _mrefgeo_deformation_extent(name text) RETURNS geometry STABLE PARALLEL SAFE
RETURN (WITH RECURSIVE parts (model, builtin, members) AS (
            SELECT model, builtin, members FROM mrefgeo_models WHERE model = name AND kind = 'deformation'
            UNION
            SELECT m.model, m.builtin, m.members FROM parts JOIN mrefgeo_models AS m ON m.model = ANY (parts.members))
        SELECT ST_SetSRID(ST_Extent(geom), 4326) FROM (
            SELECT ST_MakeEnvelope(west, south, east, north, 4326) FROM mrefgeo_components JOIN parts
                USING (model, builtin)
            UNION ALL
            SELECT geom FROM mrefgeo_velocity_nodes JOIN parts USING (model)) AS places (geom));

CREATE FUNCTION mrefgeo_velocity_arrows(
    model text, frame text DEFAULT NULL, scale float8 DEFAULT 5e6, extent geometry DEFAULT NULL, step float8 DEFAULT 1)
RETURNS SETOF mrefgeo_arrow LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    chosen mrefgeo_models := (SELECT m FROM mrefgeo_models AS m
                              WHERE m.model = _mrefgeo_model_name(mrefgeo_velocity_arrows.model));
    area box2d := coalesce(CASE WHEN ST_SRID(extent) = 0 THEN extent ELSE ST_Transform(extent, 4326) END,
                           _mrefgeo_deformation_extent(chosen.model));
    fault text := CASE
        WHEN num_nulls(model, scale, step) > 0 THEN _mrefgeo_say('model, scale or step is NULL')
        WHEN chosen.kind = 'plate' AND area IS NULL
            THEN _mrefgeo_say('"%s" is a plate, which has no nodes, and extent is NULL', chosen.model)
        WHEN NOT step BETWEEN 0.001 AND 30
            OR (ST_XMax(area) - ST_XMin(area) + step) * (ST_YMax(area) - ST_YMin(area) + step) > 1e6 * step ^ 2
            THEN _mrefgeo_say('a step of %s degrees is out of range, or makes over 1000000 arrows', step) END;
BEGIN
    IF fault IS NOT NULL THEN
        RAISE EXCEPTION '%', fault USING ERRCODE = 'invalid_parameter_value',
            HINT = _mrefgeo_say('Arrows stand on the model''s nodes, or every step degrees within an extent such as '
                                'ST_MakeEnvelope(-75, -35, -30, 5, 4674).');
    END IF;
    RETURN QUERY
        SELECT arrow.* FROM (
            SELECT row_number() OVER (ORDER BY lat, lon) AS number, lon, lat FROM (
                SELECT lon, lat FROM mrefgeo_velocity_nodes AS node
                WHERE area IS NULL AND node.model = ANY (chosen.model || chosen.members)
                UNION
                SELECT place * step, line * step
                FROM generate_series(ceil(ST_XMin(area) / step)::integer,
                                     floor(ST_XMax(area) / step)::integer) AS place,
                     generate_series(ceil(ST_YMin(area) / step)::integer,
                                     floor(ST_YMax(area) / step)::integer) AS line) AS places) AS numbered,
             mrefgeo_vemos_velocity(ST_MakePoint(lon, lat), chosen.model, frame),
                 _mrefgeo_arrow(number, lon, lat, v_north, v_east, scale) AS arrow
        WHERE v_north IS NOT NULL;
END $$;
COMMENT ON FUNCTION mrefgeo_velocity_arrows IS
'A year of a model''s motion as arrows, scale times their true length: on its nodes, or every step degrees within '
'extent.';

CREATE FUNCTION _mrefgeo_shift_arrow(id bigint, before geometry, after geometry, scale float8)
RETURNS SETOF mrefgeo_arrow STABLE
BEGIN ATOMIC
    SELECT arrow.* FROM _mrefgeo_position(before),
                        mrefgeo_discrepancy(_mrefgeo_first_vertex(before), _mrefgeo_first_vertex(after)),
                            _mrefgeo_arrow(id, lon, lat, d_north, d_east, scale) AS arrow
    WHERE d_north IS NOT NULL;
END;

-- The query runs under the caller's search_path, so the rest uses no name without its schema.
CREATE FUNCTION mrefgeo_shift_arrows(query text, scale float8 DEFAULT 1000) RETURNS SETOF mrefgeo_arrow
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY EXECUTE pg_catalog.format(
        E'SELECT arrow.* FROM (%s\n) AS q (id, before, after), @extschema@._mrefgeo_shift_arrow(q.id::bigint, '
         'q.before, q.after, $1) AS arrow',
        pg_catalog.rtrim(query, E'; \n')) USING scale;
END $$;
COMMENT ON FUNCTION mrefgeo_shift_arrows IS
'A table''s shifts as arrows from each row''s first vertex, scale times their true length. query returns an integer '
'key, then the geometry before and after.';

CREATE FUNCTION mrefgeo_register_srids() RETURNS TABLE (srid integer, frame text)
BEGIN ATOMIC
    WITH known (code, frame, builtin, srtext, proj4text) AS (
        SELECT srid_geocentric, frame, builtin, format('GEOCCS[%s,UNIT["metre",1]]', _mrefgeo_datum_wkt(frame)),
               '+proj=geocent +ellps=GRS80 +units=m +no_defs'
        FROM mrefgeo_frames
        UNION ALL
        SELECT code, frame, builtin, _mrefgeo_degrees_wkt(frame), '+proj=longlat +ellps=GRS80 +no_defs'
        FROM mrefgeo_frames, unnest(ARRAY[srid_3d, srid_2d]) AS code
        UNION ALL
        SELECT srid, frame, true, srtext, proj4text FROM _mrefgeo_projections
    ), codes AS (
        SELECT DISTINCT ON (code) * FROM known WHERE code IS NOT NULL ORDER BY code, builtin, frame COLLATE "C"
    ), added AS (
        INSERT INTO spatial_ref_sys (srid, auth_name, auth_srid, srtext, proj4text)
        SELECT code, CASE WHEN builtin THEN 'EPSG' ELSE 'mrefgeo' END, code, srtext, proj4text FROM codes
        ON CONFLICT DO NOTHING RETURNING spatial_ref_sys.srid
    )
    SELECT code, codes.frame FROM added JOIN codes ON code = added.srid ORDER BY code;
END;
COMMENT ON FUNCTION mrefgeo_register_srids IS
'Adds to spatial_ref_sys the frames'' codes and the national projections that it lacks, and returns them. '
'It never changes a row.';
