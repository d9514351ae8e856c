-- What sql/69_normalize_needs.sql gives the extension.
CREATE FUNCTION _mrefgeo_reference_epoch(name text) RETURNS float8 STABLE STRICT
RETURN (SELECT ref_epoch FROM _mrefgeo_frames WHERE frame = (SELECT _mrefgeo_frame_or_datum_name(name)));

CREATE FUNCTION _mrefgeo_static_epoch(name text) RETURNS float8 STABLE STRICT SET search_path FROM CURRENT
RETURN (SELECT ref_epoch FROM _mrefgeo_frames WHERE frame = (SELECT _mrefgeo_find('frame', name)) AND NOT is_datum);

CREATE FUNCTION _mrefgeo_srid_datum(srid integer) RETURNS text LANGUAGE plpgsql STRICT SET search_path FROM CURRENT
AS $$
BEGIN
    RETURN CASE WHEN srid > 0 THEN (_mrefgeo_datum_of(_mrefgeo_form_of(srid, NULL))).frame END;
END $$;

-- The first COMMIT tells, and undoes all.
CREATE FUNCTION _mrefgeo_require_commits() RETURNS void LANGUAGE sql AS '';

CREATE FUNCTION _mrefgeo_parameters_in_force(params text, vel_model text) RETURNS jsonb STABLE
RETURN jsonb_strip_nulls(jsonb_build_object(
    'version', _mrefgeo_version(),
    'model', (SELECT to_jsonb(m.*) FROM mrefgeo_models AS m WHERE model = _mrefgeo_model_name(vel_model)),
    'user_frames', (SELECT jsonb_agg(f.*) FROM _mrefgeo_frames AS f WHERE NOT builtin)));

CREATE FUNCTION _mrefgeo_first_vertex(geom geometry) RETURNS geometry IMMUTABLE RETURN ST_GeometryN(ST_Points(geom), 1);

CREATE FUNCTION _mrefgeo_first_shift(before geometry, after geometry) RETURNS float8
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    before := _mrefgeo_locate(_mrefgeo_first_vertex(before));
    after := _mrefgeo_locate(_mrefgeo_first_vertex(after));
    RETURN ST_3DDistance(ST_PointN(_mrefgeo_geocentric(before), 1), ST_PointN(_mrefgeo_geocentric(after), 1));
END $$;

-- As src/engine/plan/sad69.c finds them.
CREATE FUNCTION _mrefgeo_sad69_cautions(point geometry, datum text, params text) RETURNS text[]
LANGUAGE plpgsql STRICT SET search_path FROM CURRENT AS $$
DECLARE
    place geometry := ST_PointN(_mrefgeo_locate(point), 1);
    given float8[] := ARRAY[_mrefgeo_wrap(ST_X(place)), ST_Y(place), 0];
    used _mrefgeo_operations := _mrefgeo_choose_entry(
        _mrefgeo_resolve(datum, 'SIRGAS2000', NULL, params, 'idw', true, 'error', false), place);
BEGIN
    RETURN ARRAY(
        WITH readings AS (
            SELECT DISTINCT ON (reading) reading, rank, ST_Point(moved[1], moved[2])::geography AS result
            FROM _mrefgeo_operations AS own, coalesce(param_set, from_frame) AS reading,
                 _mrefgeo_forwards(own, given) AS moved
            WHERE starts_with(from_frame, 'SAD69')
              AND (param_set = 'IBGE3' OR step IS NOT NULL AND point(given[1], given[2]) <@ box(point(west, south),
                                                                                                point(east, north)))
            ORDER BY reading, rank = used.rank DESC)
        SELECT format('datum: with %s, the result here would differ by %s m; check which SAD69 the coordinates are in',
                      other.reading, round(ST_Distance(other.result, ours.result)::numeric, 1))
        FROM readings AS ours, readings AS other WHERE ours.rank = used.rank AND other.rank <> ours.rank
        ORDER BY other.rank);
END $$;
