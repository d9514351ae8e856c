-- What mrefgeo_normalize takes from the engine. The files after this one also serve sql/portable, which has its own.
CREATE FUNCTION _mrefgeo_reference_epoch(name text) RETURNS mrefgeo_epoch STABLE STRICT
RETURN (SELECT ref_epoch FROM (SELECT frame, ref_epoch::float8 FROM mrefgeo_frames
                               UNION ALL SELECT frame, ref_epoch FROM _mrefgeo_datums) AS known
        WHERE frame = (SELECT _mrefgeo_frame_or_datum_name(name)) LIMIT 1);

CREATE FUNCTION _mrefgeo_static_epoch(frame text) RETURNS float8
    AS 'MODULE_PATHNAME', 'mrefgeo_static_epoch' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 100;

CREATE FUNCTION _mrefgeo_srid_datum(srid integer) RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_srid_datum' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION _mrefgeo_require_commits() RETURNS void AS 'MODULE_PATHNAME', 'mrefgeo_require_commits' LANGUAGE c;

-- Every parameter row that the run may use, and the model, as they stand now.
CREATE FUNCTION _mrefgeo_parameters_in_force(params text, vel_model text) RETURNS jsonb STABLE
RETURN jsonb_strip_nulls(jsonb_build_object(
    'version', (SELECT extversion FROM pg_extension WHERE extname = 'mrefgeo'),
    'model', (SELECT to_jsonb(m.*) FROM mrefgeo_models AS m WHERE model = _mrefgeo_model_name(vel_model)),
    'user_frames', (SELECT jsonb_agg(f.*) FROM mrefgeo_frames AS f WHERE NOT builtin),
    'user_parameters', (SELECT jsonb_agg(p.*) FROM mrefgeo_parameters AS p
                        WHERE NOT builtin AND _mrefgeo_name_key(param_set) IN ('iers', _mrefgeo_name_key(params)))));

CREATE FUNCTION _mrefgeo_first_shift(before geometry, after geometry) RETURNS float8 STABLE
RETURN (mrefgeo_discrepancy(_mrefgeo_first_vertex(before), _mrefgeo_first_vertex(after))).spatial;

-- Those of mrefgeo_uncertainty that compare the readings of SAD69, at this point's place.
CREATE FUNCTION _mrefgeo_sad69_cautions(point geometry, datum text, params text) RETURNS text[] STABLE STRICT
RETURN ARRAY(SELECT caution
             FROM _mrefgeo_position(point),
                  mrefgeo_uncertainty(ST_Point(lon, lat), datum, 'SIRGAS2000', NULL::mrefgeo_epoch, params => params),
                  unnest(cautions) AS caution
             WHERE starts_with(caution, 'datum:'));
