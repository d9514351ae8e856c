-- Each peer here is ourselves: on a tenth of the rows, or on one core. The planner chooses the parallel plan.
CREATE UNLOGGED TABLE tenfold AS SELECT geom FROM geographic_points, generate_series(1, 10);
VACUUM (FREEZE, ANALYZE) tenfold;
SELECT pg_prewarm('tenfold') \gset
CALL race('10M points; peer: 1M', 7, 'ours', scan(:ours, 'tenfold'), 'peer', scan(:ours, 'geographic_points'));
CALL race('10M points on two cores; peer: one', 7,
          'ours', 'SET LOCAL max_parallel_workers_per_gather = 1; ' || scan(:ours, 'tenfold'),
          'peer', 'SET LOCAL max_parallel_workers_per_gather = 0; ' || scan(:ours, 'tenfold'));
CALL race('the floor on two cores; peer: one', 7,
          'ours', 'SET LOCAL max_parallel_workers_per_gather = 1; ' || scan('ST_SetSRID(geom, 7909)', 'tenfold'),
          'peer', 'SET LOCAL max_parallel_workers_per_gather = 0; ' || scan('ST_SetSRID(geom, 7909)', 'tenfold'));
DROP TABLE tenfold;
