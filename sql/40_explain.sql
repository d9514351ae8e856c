CREATE FUNCTION mrefgeo_uncertainty(
    geom geometry, from_frame text, to_frame text, t0 mrefgeo_epoch, td mrefgeo_epoch DEFAULT NULL,
    vel_model text DEFAULT NULL, params text DEFAULT 'IERS', interpolation text DEFAULT 'idw',
    reframe_velocity boolean DEFAULT true, outside text DEFAULT 'error', to_srid integer DEFAULT NULL,
    in_sigma_north float8 DEFAULT NULL, in_sigma_east float8 DEFAULT NULL, in_sigma_up float8 DEFAULT NULL,
    vx float8 DEFAULT NULL, vy float8 DEFAULT NULL, vz float8 DEFAULT NULL, sigma_velocity float8 DEFAULT NULL,
    OUT sigma_north float8, OUT sigma_east float8, OUT sigma_up float8, OUT cautions text[])
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION mrefgeo_uncertainty(
    geometry, text, text, mrefgeo_epoch, mrefgeo_epoch, text, text, text, boolean, text, integer,
    float8, float8, float8, float8, float8, float8, float8) IS
'One sigma of the result of mrefgeo_transform, in metres, and reasons to trust it less. For many vertices, the worst.';

CREATE FUNCTION mrefgeo_explain(
    geom geometry, from_frame text, to_frame text, t0 mrefgeo_epoch, td mrefgeo_epoch DEFAULT NULL,
    vel_model text DEFAULT NULL, params text DEFAULT 'IERS', interpolation text DEFAULT 'idw',
    reframe_velocity boolean DEFAULT true, outside text DEFAULT 'error', to_srid integer DEFAULT NULL,
    vx float8 DEFAULT NULL, vy float8 DEFAULT NULL, vz float8 DEFAULT NULL,
    in_sigma_north float8 DEFAULT NULL, in_sigma_east float8 DEFAULT NULL, in_sigma_up float8 DEFAULT NULL,
    sigma_velocity float8 DEFAULT NULL)
RETURNS TABLE (step integer, description text, frame text, epoch mrefgeo_epoch,
               x float8, y float8, z float8, vx float8, vy float8, vz float8, detail jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 20000 ROWS 10;
COMMENT ON FUNCTION mrefgeo_explain(
    geometry, text, text, mrefgeo_epoch, mrefgeo_epoch, text, text, text, boolean, text, integer,
    float8, float8, float8, float8, float8, float8, float8) IS
'A row for each step that mrefgeo_transform takes on one point. With vx, vy and vz, the steps of '
'mrefgeo_transform_station.';

CREATE FUNCTION mrefgeo_report(
    geom geometry, from_frame text, to_frame text, t0 mrefgeo_epoch, td mrefgeo_epoch DEFAULT NULL,
    vel_model text DEFAULT NULL, params text DEFAULT 'IERS', interpolation text DEFAULT 'idw',
    reframe_velocity boolean DEFAULT true, outside text DEFAULT 'error', to_srid integer DEFAULT NULL,
    lang text DEFAULT 'en', vx float8 DEFAULT NULL, vy float8 DEFAULT NULL, vz float8 DEFAULT NULL,
    in_sigma_north float8 DEFAULT NULL, in_sigma_east float8 DEFAULT NULL, in_sigma_up float8 DEFAULT NULL,
    sigma_velocity float8 DEFAULT NULL)
RETURNS text AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION mrefgeo_report(
    geometry, text, text, mrefgeo_epoch, mrefgeo_epoch, text, text, text, boolean, text, integer,
    text, float8, float8, float8, float8, float8, float8, float8) IS
'The steps of mrefgeo_explain as text, with formulas, units, sigmas and cautions, in English (en), Portuguese (pt) or '
'Spanish (es).';
