-- Each of these also takes a geography. An untyped literal or NULL would then be ambiguous, so, as in PostGIS,
-- a third form takes text, which PostgreSQL prefers for those.
DO $$
DECLARE
    base record;
    type_name text;
    keeps_type boolean;
BEGIN
    FOR base IN
        SELECT proname, prorettype, procost, pg_get_function_arguments(oid) AS arguments, pg_get_function_result(oid) AS result,
               pg_get_function_identity_arguments(oid) AS identity, CASE provolatile WHEN 'i' THEN 'IMMUTABLE' ELSE 'STABLE' END AS volatility,
               (SELECT string_agg('$' || place, ', ') FROM generate_series(2, pronargs) AS place) AS rest
        FROM pg_proc
        WHERE oid = ANY ('{mrefgeo_transform, mrefgeo_to_sirgas2000, mrefgeo_vemos_velocity, mrefgeo_uncertainty, mrefgeo_explain, mrefgeo_report}'::regproc[])
    LOOP
        FOREACH type_name IN ARRAY '{geography, text}'::text[] LOOP
            keeps_type := type_name = 'geography' AND base.prorettype = 'geometry'::regtype;
            EXECUTE format('CREATE FUNCTION %I(%s) RETURNS %s %s PARALLEL SAFE COST %s %s', base.proname,
                regexp_replace(base.arguments, '^geom geometry', 'geom ' || type_name),
                CASE WHEN keeps_type THEN 'geography' ELSE base.result END, base.volatility, base.procost,
                CASE WHEN keeps_type THEN 'LANGUAGE c AS ''MODULE_PATHNAME'''
                     WHEN base.prorettype = 'record'::regtype THEN format('BEGIN ATOMIC SELECT * FROM %I($1::geometry, %s); END', base.proname, base.rest)
                     ELSE format('RETURN %I($1::geometry, %s)', base.proname, base.rest) END);
            EXECUTE format('COMMENT ON FUNCTION %I(%s) IS %L', base.proname, regexp_replace(base.identity, '^geom geometry', 'geom ' || type_name),
                CASE type_name WHEN 'text' THEN 'The same for a geometry written as a literal.' ELSE 'The same for a geography.' END);
        END LOOP;
    END LOOP;
END $$;
