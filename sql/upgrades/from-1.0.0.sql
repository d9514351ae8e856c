-- What the parts cannot say, from 1.0.0 to 1.1.0.

ALTER TABLE mrefgeo_models
    DROP CONSTRAINT mrefgeo_models_kind_check,
    ADD CONSTRAINT mrefgeo_models_kind_check CHECK (kind IN ('grid', 'plate', 'timeline', 'deformation')),
    DROP CONSTRAINT a_timeline_alone_has_2_to_8_members,
    ADD CONSTRAINT a_timeline_alone_has_2_to_8_members CHECK (CASE kind
        WHEN 'timeline' THEN cardinality(members) BETWEEN 2 AND 8 AND array_position(members, NULL) IS NULL
        WHEN 'deformation' THEN cardinality(members) <= 1 AND array_position(members, NULL) IS NULL
        ELSE cardinality(members) = 0 END);

-- IBGE's row for IGb20 changes what mrefgeo_to_sirgas2000 gives for the ITRF2020 family. This finds what stores
-- its results: through views and SQL-standard bodies by their dependencies, and through other bodies by their text.
DO $$
DECLARE
    commands text;
BEGIN
    WITH RECURSIVE callers (classid, objid) AS (
        SELECT 'pg_proc'::regclass::oid, oid FROM pg_proc
        WHERE (proname = 'mrefgeo_to_sirgas2000' AND pronamespace = '@extschema@'::regnamespace)
           OR prosrc ILIKE '%mrefgeo\_to\_sirgas2000%'
        UNION
        SELECT CASE WHEN ev_class IS NULL THEN dependent.classid ELSE 'pg_class'::regclass END,
               coalesce(ev_class, dependent.objid)
        FROM callers JOIN pg_depend AS dependent ON (refclassid, refobjid) = (callers.classid, callers.objid)
             LEFT JOIN pg_rewrite ON (dependent.classid, dependent.objid) = ('pg_rewrite'::regclass, pg_rewrite.oid)
        WHERE deptype = 'n'
    ), stores (step, command) AS (
        SELECT 1, format('UPDATE %s SET %I = DEFAULT;', (pg_identify_object('pg_class'::regclass, adrelid, 0)).identity,
                         attname)
        FROM pg_attrdef JOIN pg_attribute ON (attrelid, attnum) = (adrelid, adnum)
        WHERE attgenerated = 's' AND ('pg_attrdef'::regclass, pg_attrdef.oid) IN (TABLE callers)
        UNION
        SELECT CASE relkind WHEN 'm' THEN 3 ELSE 2 END,
               format(CASE relkind WHEN 'm' THEN 'REFRESH MATERIALIZED VIEW %s;' ELSE 'REINDEX INDEX %s;' END,
                      (pg_identify_object('pg_class'::regclass, oid, 0)).identity)
        FROM pg_class WHERE relkind IN ('i', 'm') AND ('pg_class'::regclass, oid) IN (TABLE callers)
    )
    SELECT string_agg(command, E'\n' ORDER BY step, command) INTO commands FROM stores;
    IF commands IS NOT NULL THEN
        RAISE WARNING E'stored results of mrefgeo_to_sirgas2000 may be out of date; refresh them with:\n%', commands
            USING DETAIL = 'For IGS20, IGb20, IGc20 and ITRF2020 it now uses IBGE''s own parameters, about 7 mm '
                           'from those of 1.0.0. Results for other frames are unchanged.',
                  HINT = 'Until an index is rebuilt, a search through it can miss rows in those frames.';
    END IF;
END $$;
