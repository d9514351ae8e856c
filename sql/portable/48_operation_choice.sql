-- Which operation serves a place, as src/engine/plan/operation_choice.c chooses it. Margins are in degrees.

-- NULL for a datum's usual operations.
CREATE FUNCTION _mrefgeo_operation_set(plan _mrefgeo_plan, datum _mrefgeo_frames) RETURNS text IMMUTABLE
RETURN CASE WHEN plan.params <> plan.route_set AND NOT (datum.is_datum AND plan.params = 'EPSG') THEN plan.params END;

-- Those that may serve a position within the margin of this one, the best first.
CREATE FUNCTION _mrefgeo_operations_near(plan _mrefgeo_plan, datum _mrefgeo_frames, other_end text,
                                         lon float8, lat float8, margin float8)
RETURNS _mrefgeo_operations[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    wanted text := _mrefgeo_operation_set(plan, datum);
    place geometry := ST_Point(lon, lat);
    reach geometry := ST_Expand(place, 8);
BEGIN
    -- Far out at sea, the nearest country is farther than that.
    IF NOT EXISTS (SELECT FROM _mrefgeo_countries WHERE outline && reach) THEN
        reach := ST_Expand(place, 360);
    END IF;
    RETURN ARRAY(
        WITH distances AS MATERIALIZED (
            SELECT country, min(outline <-> place) - min(min(outline <-> place)) OVER () AS extra_distance
            FROM _mrefgeo_countries WHERE outline && reach GROUP BY country)
        SELECT own FROM _mrefgeo_operations AS own LEFT JOIN distances USING (country)
        WHERE from_frame = datum.frame AND param_set IS NOT DISTINCT FROM wanted
          AND (own.country IS NULL OR extra_distance <= 0.03 + 2 * margin)
          AND (step IS NOT NULL
               OR lon BETWEEN west - margin AND east + margin AND lat BETWEEN south - margin AND north + margin)
        ORDER BY to_frame IS DISTINCT FROM other_end, step IS NULL, extra_distance, rank);
END $$;

-- For a position on the datum. NULL if there is none.
CREATE FUNCTION _mrefgeo_best_operation(plan _mrefgeo_plan, datum _mrefgeo_frames, other_end text,
                                        lon float8, lat float8)
RETURNS _mrefgeo_operations STABLE
RETURN (_mrefgeo_operations_near(plan, datum, other_end, lon, lat, 0))[1];

-- Raises the error, unless the plan allows a position that is outside.
CREATE FUNCTION _mrefgeo_no_operation(plan _mrefgeo_plan, datum _mrefgeo_frames, lon float8, lat float8) RETURNS void
LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM _mrefgeo_operations
                   WHERE from_frame = datum.frame
                     AND param_set IS NOT DISTINCT FROM _mrefgeo_operation_set(plan, datum))
    THEN
        PERFORM _mrefgeo_no_route(plan.params, (plan.source).frame, (plan.target).frame);
    ELSIF NOT plan.null_outside THEN
        PERFORM _mrefgeo_fail('22003',
            _mrefgeo_say('no published operation of "%s" covers position %s', datum.frame, _mrefgeo_place(lon, lat)),
            _mrefgeo_say('Check the datum, the CRS, and that longitude or easting comes first.'));
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_choose_entry(plan _mrefgeo_plan, place geometry) RETURNS _mrefgeo_operations
LANGUAGE plpgsql STABLE AS $$
DECLARE
    lon float8 := _mrefgeo_wrap(ST_X(place));
    best _mrefgeo_operations := _mrefgeo_best_operation(plan, plan.source, (plan.target).frame, lon, ST_Y(place));
BEGIN
    IF best.code IS NULL THEN
        PERFORM _mrefgeo_no_operation(plan, plan.source, lon, ST_Y(place));
    END IF;
    RETURN best;
END $$;

-- The one operation by which the way forward reaches this position. NULL in a strip that two reach, or none.
CREATE FUNCTION _mrefgeo_reversible_operation(plan _mrefgeo_plan, start _mrefgeo_frames, t0 float8,
                                              lon float8, lat float8)
RETURNS _mrefgeo_operations LANGUAGE plpgsql STABLE AS $$
DECLARE
    near _mrefgeo_operations[] := _mrefgeo_operations_near(plan, plan.target, start.frame, lon, lat, 0.01);
    operation _mrefgeo_operations := near[1];
    chosen _mrefgeo_operations;
    is_direct boolean;
    is_sure boolean;
    half_side float8;
    back float8[];
    corners integer;
BEGIN
    -- Nearly every position is deep in one operation's area, with no other near.
    IF cardinality(near) = 1 AND near = _mrefgeo_operations_near(plan, plan.target, start.frame, lon, lat, -0.01) THEN
        RETURN operation;
    END IF;
    FOREACH operation IN ARRAY near LOOP
        is_direct := operation.to_frame = start.frame AND (abs(t0 - start.ref_epoch) <= 0.05) IS TRUE;
        half_side := CASE WHEN is_direct THEN 1e-8 ELSE 5e-5 END;
        back := _mrefgeo_backwards(operation, ARRAY[lon, lat, 0]);
        SELECT count(*) INTO corners
        FROM (VALUES (-1, -1), (1, -1), (-1, 1), (1, 1)) AS corner (x, y),
             _mrefgeo_best_operation(plan, plan.target, start.frame, back[1] + x * half_side,
                                     back[2] + y * half_side) AS best
        WHERE best.rank = operation.rank;
        CONTINUE WHEN corners = 0;
        IF chosen.code IS NOT NULL THEN
            RETURN NULL;
        END IF;
        chosen := operation;
        is_sure := is_direct OR corners = 4;
    END LOOP;
    RETURN CASE WHEN is_sure THEN chosen END;
END $$;

-- `given` is the input's position, and `reached` is that position in the frame `start`, at t0. They differ if the input
-- is on an old datum.
CREATE FUNCTION _mrefgeo_choose_exit(plan _mrefgeo_plan, start _mrefgeo_frames, t0 float8, given geometry,
                                     reached geometry)
RETURNS _mrefgeo_operations LANGUAGE plpgsql AS $$
DECLARE
    lon float8 := _mrefgeo_wrap(ST_X(given));
    lat float8 := ST_Y(given);
    chosen _mrefgeo_operations := _mrefgeo_reversible_operation(plan, start, t0, _mrefgeo_wrap(ST_X(reached)),
                                                                ST_Y(reached));
    deciding geometry := CASE WHEN plan.chooses_exit_by_input THEN given ELSE reached END;
    nearest _mrefgeo_operations;
    edge text;
BEGIN
    IF chosen.code IS NOT NULL AND NOT plan.chooses_exit_by_input THEN
        RETURN chosen;
    END IF;
    nearest := _mrefgeo_best_operation(plan, plan.target, start.frame, _mrefgeo_wrap(ST_X(deciding)), ST_Y(deciding));
    IF nearest.code IS NULL THEN
        PERFORM _mrefgeo_no_operation(plan, plan.target, lon, lat);
        RETURN NULL;
    ELSIF nearest.rank = chosen.rank OR plan.null_outside THEN
        RETURN chosen;
    END IF;
    edge := _mrefgeo_say('position %s is on the edge of the area of an operation of "%s"', _mrefgeo_place(lon, lat),
                         (plan.target).frame);
    IF NOT plan.chooses_exit_by_input THEN
        PERFORM _mrefgeo_fail('22003', edge, _mrefgeo_say(
            'A geometry takes the operation of its first vertex. With ST_Collect, put first a point that is 1 km '
            'inside the area that your map used.'));
    END IF;
    PERFORM _mrefgeo_warn('01M10', edge, _mrefgeo_say(
        'There and back may miss by metres. Use mrefgeo_transform, which chooses the same operation both ways.'));
    RETURN nearest;
END $$;
