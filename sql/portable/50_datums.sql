CREATE FUNCTION _mrefgeo_forwards(operation _mrefgeo_operations, place float8[]) RETURNS float8[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
    x float8 := (least(greatest(place[1], operation.west), operation.east - 1e-11) - operation.west) / operation.step;
    y float8 := (least(greatest(place[2], operation.south), operation.north - 1e-11) - operation.south)
        / operation.step;
    at integer := 17 * (floor(y)::integer % 16) + floor(x)::integer % 16 + 1;
    centre point := point(operation.west + (floor(x) + 0.5) * operation.step,
        operation.south + (floor(y) + 0.5) * operation.step);
    nodes integer[];
    position float8[];
    shift float8[];
BEGIN
    IF operation.step IS NOT NULL THEN
        SELECT own.nodes INTO nodes FROM _mrefgeo_datum_blocks AS own WHERE area && box(centre)
            AND code = operation.code;
        RETURN ARRAY[place[1] + _mrefgeo_bilinear(nodes, at + 289, x - floor(x), y - floor(y)) / 36e7,
                     place[2] + _mrefgeo_bilinear(nodes, at, x - floor(x), y - floor(y)) / 36e7, place[3]];
    END IF;
    position := _mrefgeo_xyz(place[1], place[2], CASE WHEN operation.moves_heights THEN place[3] ELSE 0 END,
                             operation.axis, operation.flattening * (2 - operation.flattening));
    shift := _mrefgeo_shift(operation.terms, position[1], position[2], position[3]);
    position := _mrefgeo_degrees(position[1] + shift[1], position[2] + shift[2], position[3] + shift[3]);
    RETURN CASE WHEN operation.moves_heights THEN position ELSE position[1:2] || place[3] END;
END $$;

CREATE FUNCTION _mrefgeo_backwards(operation _mrefgeo_operations, given float8[]) RETURNS float8[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
    place float8[] := given;
    reached float8[];
BEGIN
    FOR round IN 1..4 LOOP
        reached := _mrefgeo_forwards(operation, place);
        place := ARRAY[place[1] + given[1] - reached[1], place[2] + given[2] - reached[2],
                       place[3] + given[3] - reached[3]];
    END LOOP;
    RETURN place;
END $$;

-- A line in degrees. NULL off the grid, if that is allowed.
CREATE FUNCTION _mrefgeo_cross(line geometry, operation _mrefgeo_operations, backwards boolean, null_outside boolean)
RETURNS geometry LANGUAGE plpgsql AS $$
DECLARE
    moved geometry[];
    given float8[];
    place float8[];
BEGIN
    FOR i IN 1..ST_NPoints(line) LOOP
        given := ARRAY[_mrefgeo_wrap(ST_X(ST_PointN(line, i))), ST_Y(ST_PointN(line, i)),
            coalesce(ST_Z(ST_PointN(line, i)), 0)];
        place := CASE WHEN backwards THEN _mrefgeo_backwards(operation, given) ELSE given END;
        IF operation.step IS NOT NULL AND NOT (place[1] BETWEEN operation.west - 1e-8 AND operation.east + 1e-8
                                               AND place[2] BETWEEN operation.south - 1e-8 AND operation.north + 1e-8)
        THEN
            RETURN CASE WHEN NOT null_outside THEN _mrefgeo_fail('22003',
                _mrefgeo_say('position %s is off IBGE''s grid for "%s"', _mrefgeo_place(given[1], given[2]),
                    operation.from_frame),
                CASE operation.code WHEN 5525 THEN _mrefgeo_say('IBGE gives three parameters only for Córrego Alegre '
                    '1970-72, which reaches farther. Check whether the map is on that.')
                ELSE _mrefgeo_say('For IBGE''s three parameters, good to 5 m, call mrefgeo_transform with params => '
                    '''IBGE3''. They are also right for SAD69 points surveyed by satellite.') END) END;
        END IF;
        place := CASE WHEN backwards THEN place ELSE _mrefgeo_forwards(operation, place) END;
        moved[i] := ST_MakePoint(place[1], place[2], place[3]);
    END LOOP;
    IF operation.step IS NULL AND operation.param_set IS NULL AND _mrefgeo_is_due('01M07') THEN
        PERFORM _mrefgeo_warn('01M07', _mrefgeo_say('"%s" is joined to "%s" by EPSG:%s, %s, which is good to %s m',
            operation.from_frame, operation.to_frame, operation.code, operation.name, operation.accuracy),
            _mrefgeo_say('If that is not enough, fit the map to marks that were surveyed again.'));
    END IF;
    RETURN _mrefgeo_line(moved);
END $$;

-- The whole way, for a plan with an operation at either end.
CREATE FUNCTION _mrefgeo_move_linked(line geometry, plan _mrefgeo_plan, has_z boolean)
RETURNS geometry LANGUAGE plpgsql AS $$
DECLARE
    source _mrefgeo_frames := plan.source;
    target _mrefgeo_frames := plan.target;
    is_national boolean := NOT (source.is_datum OR target.is_datum);
    t0 float8 := plan.t0;
    td float8 := plan.td;
    entry _mrefgeo_operations;
    exit _mrefgeo_operations;
BEGIN
    IF abs(td - target.ref_epoch) > 0.05 AND (target.is_datum OR is_national) OR abs(t0 - source.ref_epoch) > 0.05
        AND is_national THEN
        PERFORM _mrefgeo_fail('22023', _mrefgeo_say('a published operation has its own epochs, not %s and %s', t0, td),
                              _mrefgeo_say('Pass NULL for t0 and td.'));
    ELSIF source.frame = target.frame THEN
        RETURN line;
    END IF;
    IF source.is_datum OR is_national AND source.frame IN (SELECT from_frame FROM _mrefgeo_operations) THEN
        entry := _mrefgeo_choose_entry(plan, ST_PointN(line, 1));
        line := CASE WHEN entry.code IS NOT NULL THEN _mrefgeo_cross(line, entry, false, plan.null_outside) END;
        IF line IS NULL THEN
            RETURN NULL;
        END IF;
        source := _mrefgeo_frame(entry.to_frame);
        t0 := source.ref_epoch;
    END IF;
    IF target.is_datum OR is_national AND target.frame IN (SELECT from_frame FROM _mrefgeo_operations) THEN
        exit := _mrefgeo_choose_exit(plan, source, t0, ST_PointN(line, 1));
        IF exit.code IS NULL THEN
            RETURN NULL;
        END IF;
        target := _mrefgeo_frame(exit.to_frame);
        td := target.ref_epoch;
    END IF;
    PERFORM _mrefgeo_no_route(plan.params, (plan.source).frame, (plan.target).frame) WHERE is_national
        AND source.frame <> target.frame;
    plan.source := source;
    plan.target := target;
    IF source.frame <> target.frame OR t0 <> td THEN
        line := _mrefgeo_move(line, _mrefgeo_at_epochs(_mrefgeo_join(plan, source, target), t0, td), false, has_z);
    END IF;
    RETURN CASE WHEN exit.code IS NULL OR line IS NULL THEN line
        ELSE _mrefgeo_cross(line, exit, true, plan.null_outside) END;
END $$;
