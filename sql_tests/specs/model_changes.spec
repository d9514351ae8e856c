# A model changes while a statement is half way through. The statement sees one model throughout, and a later
# one sees what its isolation level allows. The two places are in different tiles of the cache.

setup
{
    INSERT INTO mrefgeo_models (model, frame) VALUES ('mine', 'ITRF2020');
    INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('mine', 10, 10, 0.01, 0), ('mine', 50, 10, 0.01, 0);
    CREATE FUNCTION north(lon float8) RETURNS numeric STABLE RETURN round((mrefgeo_vemos_velocity(ST_Point(lon, 10), 'mine')).v_north::numeric, 3);
    CREATE FUNCTION after_the_gate(lon float8) RETURNS float8 LANGUAGE plpgsql AS $$
    BEGIN
        PERFORM pg_advisory_lock_shared(1), pg_advisory_unlock_shared(1);
        RETURN lon;
    END $$;
}

teardown
{
    DELETE FROM mrefgeo_models WHERE model = 'mine';
    DROP FUNCTION north, after_the_gate;
}

session reader
step read_committed  { BEGIN ISOLATION LEVEL READ COMMITTED; }
step repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step serializable    { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step long_query
{
    SELECT round((mrefgeo_vemos_velocity(ST_Point(CASE lon WHEN 50 THEN after_the_gate(lon) ELSE lon END, 10), 'mine')).v_north::numeric, 3) AS north
    FROM unnest(ARRAY[10, 50]) AS lon;
}
step query           { SELECT north(10) AS west, north(50) AS east; }
step finish          { COMMIT; }

session editor
step close_gate { SELECT FROM pg_advisory_lock(1); }
step open_gate  { SELECT FROM pg_advisory_unlock(1); }
step begin      { BEGIN; }
step edit       { UPDATE mrefgeo_velocity_nodes SET v_north = 0.02 WHERE model = 'mine'; }
step commit     { COMMIT; }
step rollback   { ROLLBACK; }

permutation close_gate read_committed long_query edit open_gate query finish query
permutation close_gate repeatable_read long_query edit open_gate query finish query
permutation close_gate serializable long_query edit open_gate query finish query
permutation begin edit query commit query
permutation begin edit query rollback query
