-- The script of export-sql, in a database without the extension. It takes a hundredth of the peer's rows, and its time is scaled up.
CREATE PROCEDURE without_c(work text, rounds integer, arguments text, source text, peer text) LANGUAGE plpgsql AS $$
DECLARE
    remote constant text := $sql$SELECT * FROM dblink('portable', %L) AS answer (size bigint)$sql$;
BEGIN
    CALL race(work, rounds, 'ours', format(remote, scan(format('mrefgeo_transform(geom, %s)', arguments), source)), 'peer', scan(peer, source));
    UPDATE timings SET ms = 100 * ms WHERE (timings.work, rival) = (without_c.work, 'ours');
END $$;

SELECT dblink_connect('portable', :'portable') \gset
SELECT format($$CALL without_c('without C: %s, %s', %s, %L, %1$L, %5$L)$$, source, model, :rounds, format(arguments, model), peer)
FROM unnest('{VEMOS, MREFGEO2026}'::text[]) AS model, (VALUES
    ('geographic_points', $$'IGb20', 'SIRGAS2000', 2025.5, 2000.4, %L$$, 'ST_Transform(geom, 7909)'),
    ('utm_points', $$'IGb20', 'SIRGAS2000', 2025.5, 2000.4, %L$$, 'ST_Transform(geom, 31983)'),
    ('utm_parcels', $$'IGb20', 'SIRGAS2000', 2025.5, 2000.4, %L$$, 'ST_Transform(geom, 31983)'),
    ('dated_points', $$mrefgeo_igs_frame(day), 'SIRGAS2000', day, 2000.4, %L$$, 'ST_Transform(geom, 7909)')) AS works (source, arguments, peer) \gexec
