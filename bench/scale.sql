-- Each peer here is ourselves: on one core, or on a tenth of the rows.
CALL race('UTM points on two cores; peer: one', :rounds,
          'ours', 'SET LOCAL max_parallel_workers_per_gather = 1; ' || scan(:ours, 'utm_points'),
          'peer', 'SET LOCAL max_parallel_workers_per_gather = 0; ' || scan(:ours, 'utm_points'));
CALL race('UTM parcels on two cores; peer: one', :rounds,
          'ours', 'SET LOCAL max_parallel_workers_per_gather = 1; ' || scan(:ours, 'utm_parcels'),
          'peer', 'SET LOCAL max_parallel_workers_per_gather = 0; ' || scan(:ours, 'utm_parcels'));

CREATE UNLOGGED TABLE tenfold AS SELECT geom FROM geographic_points, generate_series(1, 10);
VACUUM (FREEZE, ANALYZE) tenfold;
SELECT pg_prewarm('tenfold') \gset
CALL race('ten times the points; peer: the points', 3, 'ours', scan(:ours, 'tenfold'), 'peer', scan(:ours, 'geographic_points'));
DROP TABLE tenfold;
