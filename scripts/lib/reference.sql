-- The text of docs/reference.md.
WITH members AS (
    SELECT objid FROM pg_depend WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'mrefgeo')
), functions AS (
    SELECT proname, pg_proc.oid, description, pg_get_function_arguments(pg_proc.oid) AS arguments
    FROM pg_proc JOIN pg_description ON objoid = pg_proc.oid WHERE pg_proc.oid IN (TABLE members)
), entries (part, name, place, body) AS (
    SELECT 1, proname, oid,
           format(E'```\n%s(%s)%s\n```\n\n%s%s', proname,
                  regexp_replace(regexp_replace(replace(arguments, 'double precision', 'float8'), '::\w+|\mIN ', '', 'g'), '(.{1,85}(, |$))', E'\n    \\1', 'g'),
                  E'\nRETURNS ' || nullif(replace(pg_get_function_result(oid), 'double precision', 'float8'), 'record'), description,
                  (SELECT ' It also takes a geography.' FROM functions AS other WHERE other.proname = own.proname AND arguments ~ 'geography'))
    FROM functions AS own WHERE arguments !~ 'geography|^(geom|a) text'
    UNION ALL
    SELECT 2, typname, oid, concat(coalesce(obj_description(oid, 'pg_type'), obj_description(typrelid, 'pg_class')), E'\n\nColumns: ' ||
           (SELECT string_agg(format('`%s`', attname), ', ' ORDER BY attnum) FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0) || '.')
    FROM pg_type WHERE (oid IN (TABLE members) OR typrelid IN (TABLE members)) AND typname !~ '^_'
)
SELECT E'# Reference\n\nWritten by `scripts/reference` from the comments that `\\df+` and `\\dt+` show. [Arguments](arguments.md) explains the common ones.'
       || string_agg(format(E'\n\n## %s\n\n%s', name, replace(body, E', \n', E',\n')), '' ORDER BY part, name)
FROM (SELECT part, name, string_agg(body, E'\n\n' ORDER BY place) AS body FROM entries GROUP BY part, name) AS sections;
