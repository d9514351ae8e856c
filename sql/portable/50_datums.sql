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

CREATE FUNCTION _mrefgeo_check_link_epochs(plan _mrefgeo_plan) RETURNS void LANGUAGE plpgsql STABLE AS $$
DECLARE
    is_national boolean := NOT ((plan.source).is_datum OR (plan.target).is_datum);
BEGIN
    IF abs(plan.td - (plan.target).ref_epoch) > 0.05 AND ((plan.target).is_datum OR is_national)
        OR abs(plan.t0 - (plan.source).ref_epoch) > 0.05 AND is_national
    THEN
        PERFORM _mrefgeo_fail('22023',
            _mrefgeo_say('a published operation has its own epochs, not %s and %s', plan.t0, plan.td),
            _mrefgeo_say('Pass NULL for t0 and td.'));
    END IF;
END $$;

-- The whole way, for a plan with an operation at either end. The first vertex chooses them before any moves.
CREATE FUNCTION _mrefgeo_move_linked(line geometry, plan _mrefgeo_plan, has_z boolean, stops_after_entry boolean)
RETURNS geometry LANGUAGE plpgsql AS $$
DECLARE
    source _mrefgeo_frames := plan.source;
    target _mrefgeo_frames := plan.target;
    is_national boolean := NOT (source.is_datum OR target.is_datum);
    enters boolean := source.is_datum;
    leaves boolean := target.is_datum;
    t0 float8 := plan.t0;
    td float8 := plan.td;
    first geometry := ST_PointN(line, 1);
    place float8[] := ARRAY[_mrefgeo_wrap(ST_X(first)), ST_Y(first), 0];
    entry _mrefgeo_operations;
    exit _mrefgeo_operations;
    moves boolean;
BEGIN
    IF source.frame = target.frame THEN
        RETURN line;
    ELSIF is_national THEN
        enters := _mrefgeo_joined_frame(source.frame, plan.params) <> source.frame;
        leaves := _mrefgeo_joined_frame(target.frame, plan.params) <> target.frame;
    END IF;
    IF enters THEN
        entry := _mrefgeo_choose_entry(plan, first);
    END IF;
    IF entry.code IS NOT NULL THEN
        source := _mrefgeo_frame(entry.to_frame);
        t0 := source.ref_epoch;
        place := CASE WHEN leaves THEN _mrefgeo_forwards(entry, place) END;
    END IF;
    IF leaves THEN
        exit := _mrefgeo_choose_exit(plan, source, t0, first, ST_Point(place[1], place[2]));
    END IF;
    IF enters AND entry.code IS NULL OR leaves AND exit.code IS NULL THEN
        RETURN NULL;
    ELSIF leaves THEN
        target := _mrefgeo_frame(exit.to_frame);
        td := target.ref_epoch;
    END IF;

    moves := source.frame <> target.frame OR t0 <> td;
    IF moves THEN
        plan.source := source;
        plan.target := target;
        plan := _mrefgeo_at_epochs(_mrefgeo_join(plan, source, target), t0, td);
        PERFORM _mrefgeo_no_velocity(t0, td) WHERE plan.years IS NULL AND t0 <> td;
    END IF;
    IF enters THEN
        line := _mrefgeo_cross(line, entry, false, plan.null_outside);
    END IF;
    IF stops_after_entry OR line IS NULL THEN
        RETURN line;
    ELSIF moves THEN
        line := _mrefgeo_move(line, plan, false, has_z);
    END IF;
    RETURN CASE WHEN leaves AND line IS NOT NULL THEN _mrefgeo_cross(line, exit, true, plan.null_outside) ELSE line END;
END $$;

-- As _mrefgeo_read. The extension tries the first vertex before it reads the rest, so where that one is outside, or
-- needs a velocity, a later one that is no position goes unnoticed. The degrees are then NULL.
CREATE FUNCTION _mrefgeo_read_linked(line geometry, form _mrefgeo_form, plan _mrefgeo_plan,
                                     OUT degrees geometry, OUT back geometry)
LANGUAGE plpgsql AS $$
BEGIN
    SELECT * INTO degrees, back FROM _mrefgeo_read(line, form);
EXCEPTION WHEN numeric_value_out_of_range THEN
    line := (_mrefgeo_read(_mrefgeo_line(ARRAY[ST_PointN(line, 1)]), form)).degrees;
    IF _mrefgeo_move_linked(line, plan, false, true) IS NOT NULL THEN
        RAISE;
    END IF;
END $$;
