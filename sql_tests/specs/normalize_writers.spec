# Writers work on a table while it is normalized. Each row ends up moved once, with the writer's change kept.

setup
{
    CREATE TABLE lots (id integer PRIMARY KEY, owner text, geom geometry, original geometry, geom_frame text, geom_epoch float8);
    INSERT INTO lots SELECT i, 'old', point, point FROM generate_series(1, 6) AS i, ST_Point(-50 - i, -15.5, 4674) AS point;
    CREATE PROCEDURE normalize_lots() LANGUAGE plpgsql AS $$
    DECLARE
        summary jsonb;
    BEGIN
        CALL mrefgeo_normalize('lots', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS', batch_size => 2, summary => summary);
    END $$;
}

teardown
{
    DROP TABLE lots;
    DROP PROCEDURE normalize_lots;
    DELETE FROM mrefgeo_normalize_log;
}

session first
setup          { SET client_min_messages = warning; }
step normalize { CALL normalize_lots(); }
step check
{
    SELECT id, owner, geom = mrefgeo_transform(original, 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS') AS moved_once,
           (SELECT sum(rows_moved) FROM mrefgeo_normalize_log) AS logged
    FROM lots ORDER BY id;
}

session second
setup              { SET client_min_messages = warning; }
step normalize_too { CALL normalize_lots(); }
step has_finished  { }

session writer
step begin    { BEGIN; }
step sell     { UPDATE lots SET owner = 'new' WHERE id = 3; }
step resurvey { UPDATE lots SET geom = ST_Point(-45.5, -10.5, 4674), original = ST_Point(-45.5, -10.5, 4674) WHERE id = 3; }
step add      { INSERT INTO lots SELECT 7, 'new', point, point FROM ST_Point(-44.5, -10.5, 4674) AS point; }
step remove   { DELETE FROM lots WHERE id = 3; }
step commit   { COMMIT; }
step rollback { ROLLBACK; }

permutation begin sell normalize commit check
permutation begin resurvey add normalize commit check
permutation begin remove normalize commit check
permutation begin sell normalize rollback check
permutation begin sell normalize normalize_too(normalize) commit has_finished check
