-- The calls that the manual recommends, with each of the two models, on one core and with warnings on.
CREATE PROCEDURE each_model(work text, rounds integer, ours text, source text, peer text, floor text DEFAULT 'ST_SetSRID(geom, 7909)')
LANGUAGE plpgsql AS $$
BEGIN
    CALL race(work, rounds, VARIADIC ARRAY['VEMOS', scan(format(ours, 'VEMOS'), source), 'MREFGEO2026', scan(format(ours, 'MREFGEO2026'), source),
              'peer', scan(peer, source), 'floor', scan(floor, source), 'released VEMOS', as_released(scan(format(ours, 'VEMOS'), source)),
              'released model', as_released(scan(format(ours, 'MREFGEO2025'), source))]);
END $$;

CREATE PROCEDURE recommended(land text, schema text, utm integer, rounds integer) LANGUAGE plpgsql AS $$
DECLARE
    arguments constant text := $sql$geom, 'IGb20', 'SIRGAS2000', 2025.5, 2000.4, %L$sql$;
    move constant text := 'mrefgeo_transform(' || arguments || ')';
    to_itrf2000 constant text := 'ST_Transform(geom, 7909)';
    to_next_zone constant text := format('ST_Transform(geom, %s)', utm + 1);
BEGIN
    CALL each_model(land || 'geographic points, frame and date by row', rounds,
                    $sql$mrefgeo_transform(geom, mrefgeo_igs_frame(day), 'SIRGAS2000', day, 2000.4, %L)$sql$, schema || '.dated_points', to_itrf2000);
    CALL each_model(land || 'geographic points', rounds, move, schema || '.geographic_points', to_itrf2000);
    CALL each_model(land || 'UTM points', rounds, move, schema || '.utm_points', to_next_zone);
    CALL each_model(land || 'UTM lots', rounds, move, schema || '.utm_lots', to_next_zone);
    CALL each_model(land || 'UTM parcels', rounds, move, schema || '.utm_parcels', to_next_zone);
    CALL each_model(land || 'geographic points to UTM', rounds, 'mrefgeo_transform(' || arguments || ', to_srid => ' || utm || ')',
                    schema || '.sirgas_points', format('ST_Transform(geom, %s)', utm));
    CALL each_model(land || 'UTM parcels to degrees', rounds, 'mrefgeo_transform(' || arguments || ', to_srid => 4674)',
                    schema || '.utm_parcels', 'ST_Transform(geom, 4674)');
    CALL each_model(land || 'geographic parcels', rounds, move, schema || '.geographic_parcels', to_itrf2000);
    CALL each_model(land || 'geography parcels', rounds, move, schema || '.geography_parcels',
                    'ST_Transform(ST_SetSRID(geom::geometry, 7912), 7909)::geography', 'ST_SetSRID(geom, 4674)');
    CALL each_model(land || 'velocity (VEMOS2017 for VEMOS)', rounds, $sql$mrefgeo_vemos_velocity(geom, replace(%L, 'VEMOS', 'VEMOS2017'))$sql$,
                    schema || '.geographic_points', to_itrf2000);
    CALL each_model(land || 'uncertainty of points', rounds, 'mrefgeo_uncertainty(' || arguments || ')', schema || '.geographic_points', to_itrf2000);
    CALL each_model(land || 'uncertainty of parcels', rounds, 'mrefgeo_uncertainty(' || arguments || ')', schema || '.utm_parcels', to_next_zone);
END $$;

CALL recommended('Brazil: ', 'public', 31982, :rounds);
CALL recommended('Chile: ', 'chile', 31979, :rounds);
