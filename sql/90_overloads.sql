-- Each of these also takes a geography. An untyped literal or NULL would then be ambiguous, so, as in PostGIS,
-- a third form takes text, which PostgreSQL prefers for those.
DO $$
DECLARE
    base record;
    type_name text;
BEGIN
    FOR base IN
        SELECT pg_proc.*, pg_get_function_arguments(oid) AS arguments, pg_get_function_result(oid) AS result,
               format('%I(%s)', proname, (SELECT string_agg(format('$%s::%s', place, type::regtype), ', ' ORDER BY place)
                                          FROM unnest(proargtypes::oid[]) WITH ORDINALITY AS given (type, place))) AS call
        FROM pg_proc
        WHERE oid = ANY ('{mrefgeo_transform, mrefgeo_to_sirgas2000, mrefgeo_transform_station, mrefgeo_vemos_velocity, mrefgeo_discrepancy,
                           mrefgeo_uncertainty, mrefgeo_explain, mrefgeo_report}'::regproc[])
    LOOP
        FOREACH type_name IN ARRAY '{geography, text}'::text[] LOOP
            EXECUTE format('CREATE FUNCTION %I(%s) RETURNS %s %s %s PARALLEL SAFE COST %s %s %s', base.proname,
                -- The outputs go last: pg_upgrade misnames the inputs of a standard SQL body that follow an OUT.
                CASE WHEN type_name = 'text' AND base.arguments LIKE 'INOUT%'
                     THEN replace(replace(base.arguments, 'INOUT ', ''), ' geometry', ' text') || ', OUT geom geometry, OUT vx float8, OUT vy float8, OUT vz float8'
                     ELSE replace(base.arguments, ' geometry', ' ' || type_name) END,
                CASE type_name WHEN 'text' THEN base.result ELSE replace(base.result, 'geometry', type_name) END,
                CASE base.provolatile WHEN 'i' THEN 'IMMUTABLE' ELSE 'STABLE' END, CASE WHEN base.proisstrict THEN 'STRICT' END,
                base.procost, CASE WHEN base.proretset THEN 'ROWS ' || base.prorows END,
                -- The C functions read both types.
                CASE WHEN type_name = 'geography' AND base.probin IS NOT NULL THEN $c$LANGUAGE c AS 'MODULE_PATHNAME'$c$
                     WHEN base.prorettype = 'record'::regtype THEN format('BEGIN ATOMIC SELECT * FROM %s; END', base.call)
                     ELSE 'RETURN ' || base.call END);
            EXECUTE format('COMMENT ON FUNCTION %s IS %L',
                (SELECT oid::regprocedure FROM pg_proc WHERE (pronamespace, proname, proargtypes[0]) = (base.pronamespace, base.proname, type_name::regtype)),
                CASE type_name WHEN 'text' THEN 'The same for a geometry written as a literal.' ELSE 'The same for a geography.' END);
        END LOOP;
    END LOOP;
END $$;
