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

CREATE FUNCTION _mrefgeo_first_shift(before geometry, after geometry) RETURNS float8
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    before := _mrefgeo_locate(ST_GeometryN(ST_Points(before), 1));
    after := _mrefgeo_locate(ST_GeometryN(ST_Points(after), 1));
    RETURN ST_3DDistance(ST_PointN(_mrefgeo_geocentric(before), 1), ST_PointN(_mrefgeo_geocentric(after), 1));
END $$;
