-- Rivals take turns, so that a slow moment of the machine falls on all of them.
CREATE TABLE timings (work text, rival text, ms float8, place serial);

CREATE FUNCTION elapsed_ms(statement text) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    start timestamptz := clock_timestamp();
BEGIN
    EXECUTE statement;
    RETURN 1000 * extract(epoch FROM clock_timestamp() - start);
END $$;

CREATE PROCEDURE note_since(start timestamptz, work text, rival text, finish timestamptz DEFAULT clock_timestamp())
BEGIN ATOMIC
    INSERT INTO timings VALUES (work, rival, 1000 * extract(epoch FROM finish - start));
END;

-- rivals holds pairs of a name and a statement. Round 0 warms the caches.
CREATE PROCEDURE race(work text, rounds integer, VARIADIC rivals text[]) LANGUAGE plpgsql AS $$
DECLARE
    ms float8;
BEGIN
    FOR round IN 0..rounds LOOP
        FOR i IN 1..cardinality(rivals) BY 2 LOOP
            ms := elapsed_ms(rivals[i + 1]);
            INSERT INTO timings SELECT work, rivals[i], ms WHERE round > 0;
        END LOOP;
    END LOOP;
END $$;

CREATE FUNCTION scan(expression text, source text) RETURNS text
RETURN format('SELECT sum(pg_column_size(%s)) FROM %s', expression, source);

-- The same statement on the last release, which has a cluster of its own with the same data.
CREATE EXTENSION dblink;
SELECT dblink_connect('released', :'released') \gset
CREATE FUNCTION as_released(statement text) RETURNS text RETURN format($$SELECT * FROM dblink('released', %L) AS answer (size bigint)$$, statement);

CREATE VIEW results AS
WITH summary AS (
    SELECT work, rival, min(place) AS place, percentile_cont(0.5) WITHIN GROUP (ORDER BY ms) AS median,
           percentile_cont(0.75) WITHIN GROUP (ORDER BY ms) - percentile_cont(0.25) WITHIN GROUP (ORDER BY ms) AS spread
    FROM timings GROUP BY work, rival
), printed AS (
    SELECT *, format('%s (%s)', round(median::numeric, 1), round(spread::numeric, 1)) AS figures FROM summary
)
SELECT work, ours.figures AS "ours ms (IQR)", peer.figures AS "peer ms (IQR)", floor.figures AS "floor ms (IQR)",
       round((peer.median / ours.median)::numeric, 2) AS "peer / ours", round((ours.median / released.median)::numeric, 2) AS "ours / released"
FROM (SELECT * FROM printed WHERE rival = 'ours') AS ours
     JOIN (SELECT * FROM printed WHERE rival = 'peer') AS peer USING (work)
     LEFT JOIN (SELECT * FROM printed WHERE rival = 'floor') AS floor USING (work)
     LEFT JOIN (SELECT * FROM printed WHERE rival = 'released') AS released USING (work)
ORDER BY ours.place;

CREATE VIEW model_results AS
SELECT work, round(vemos::numeric, 1) AS "VEMOS ms", round(ours::numeric, 1) AS "MREFGEO2026 ms", round(peer::numeric, 1) AS "peer ms",
       round(floor::numeric, 1) AS "floor ms", round((peer / vemos)::numeric, 2) AS "peer / VEMOS", round((peer / ours)::numeric, 2) AS "peer / MREFGEO2026",
       round((vemos / released_vemos)::numeric, 2) AS "VEMOS / released", round((ours / released)::numeric, 2) AS "model / released"
FROM (SELECT work, min(place) AS place,
             percentile_cont(0.5) WITHIN GROUP (ORDER BY ms) FILTER (WHERE rival = 'VEMOS') AS vemos,
             percentile_cont(0.5) WITHIN GROUP (ORDER BY ms) FILTER (WHERE rival = 'MREFGEO2026') AS ours,
             percentile_cont(0.5) WITHIN GROUP (ORDER BY ms) FILTER (WHERE rival = 'peer') AS peer,
             percentile_cont(0.5) WITHIN GROUP (ORDER BY ms) FILTER (WHERE rival = 'floor') AS floor,
             percentile_cont(0.5) WITHIN GROUP (ORDER BY ms) FILTER (WHERE rival = 'released VEMOS') AS released_vemos,
             percentile_cont(0.5) WITHIN GROUP (ORDER BY ms) FILTER (WHERE rival = 'released model') AS released
      FROM timings GROUP BY work) AS medians
WHERE vemos IS NOT NULL ORDER BY place;
