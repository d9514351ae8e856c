-- One core. We change frame and epoch with VEMOS by IDW; the peer has no velocity model.
\set ours '$$mrefgeo_transform(geom, \'IGb14\', \'SIRGAS2000\', 2021.0, 2000.4, \'VEMOS2009\')$$'

CREATE PROCEDURE against_st_transform(work text, rounds integer, ours text, source text, srid integer) LANGUAGE plpgsql AS $$
BEGIN
    CALL race(work, rounds, 'ours', scan(ours, source), 'peer', scan(format('ST_Transform(geom, %s)', srid), source),
              'floor', scan(format('ST_SetSRID(geom, %s)', srid), source), 'released', as_released(scan(ours, source)));
END $$;

CALL against_st_transform('geographic 3D points', :rounds, :ours, 'geographic_points', 7909);
CALL against_st_transform('UTM points', :rounds, :ours, 'utm_points', 31983);
CALL against_st_transform('geocentric points', :rounds, :ours, 'geocentric_points', 4919);
CALL against_st_transform('UTM parcels', :rounds, :ours, 'utm_parcels', 31983);
CALL against_st_transform('geographic parcels', :rounds, :ours, 'geographic_parcels', 7909);
CALL race('frame and date by row; peer: constants', :rounds,
          'ours', scan($$mrefgeo_transform(geom, frame, 'SIRGAS2000', surveyed_on, 2000.4, 'VEMOS2009')$$, 'surveyed_points'),
          'peer', scan(:ours, 'surveyed_points'), 'floor', scan('ST_SetSRID(geom, 7909)', 'surveyed_points'));
