-- Moves a line in degrees by a plan that has its epochs. The result is in degrees, or geocentric. NULL outside the
-- model, if that is allowed. Each statement here costs a vertex a third of a microsecond, and each query ten or more.
CREATE FUNCTION _mrefgeo_move_line(line geometry, plan _mrefgeo_plan, wants_xyz boolean)
RETURNS geometry LANGUAGE plpgsql STABLE AS $$
DECLARE
    model _mrefgeo_models := plan.model;
    count integer := ST_NPoints(line);
    years float8[] := plan.years;
    terms float8[] := plan.usual_terms;
    moved geometry[];
    vertex geometry;
    ground _mrefgeo_ground;
    wanted box;
    edges float8[]; cells float8[]; plates float8[]; cell float8[]; local float8[]; shift float8[]; n float8[];
    lon float8; lat float8; sin_lon float8; cos_lon float8; sin_lat float8; cos_lat float8;
    x float8; y float8; z float8; a float8; b float8; c float8; d float8; share float8;
    number integer;
BEGIN
    FOR i IN 1..count LOOP
        vertex := ST_PointN(line, i);
        lon := ST_X(vertex);
        lon := _mrefgeo_wrap(lon);
        lat := ST_Y(vertex);
        sin_lon := sin(radians(lon)); cos_lon := cos(radians(lon));
        sin_lat := sin(radians(lat)); cos_lat := cos(radians(lat));
        a := 6378137 / sqrt(1 - 0.0066943800229007876 * sin_lat * sin_lat);
        b := coalesce(ST_Z(vertex), 0);
        x := (a + b) * cos_lat * cos_lon;
        y := (a + b) * cos_lat * sin_lon;
        z := (a * 0.9933056199770992 + b) * sin_lat;
        local := '{0, 0, 0}';
        IF years IS NOT NULL THEN
            IF NOT model.is_still AND _mrefgeo_holds(edges, lon, lat) IS NOT TRUE THEN
                wanted := box(point(lon + 1000 * model.shelf, lat));
                SELECT own.edges, own.cells INTO edges, cells FROM _mrefgeo_stacks AS own WHERE area && wanted;
                years := plan.years; terms := plan.usual_terms; plates := NULL;
                IF _mrefgeo_holds(edges, lon, lat) IS NOT TRUE THEN
                    ground := _mrefgeo_ground_at(model, plan.at_t0, CASE WHEN plan.reframes
                        THEN plan.velocity_rates END,
                                                 years, lon, lat);
                    edges := ground.edges; cells := ground.cells; terms := ground.terms; plates := ground.plates;
                    years := coalesce(ground.years, years);
                END IF;
            END IF;
            IF model.parts IS NOT NULL THEN
                IF model.packed IS NULL OR count = 1 THEN
                    local := CASE WHEN model.packed IS NOT NULL THEN
                        _mrefgeo_packed(model.packed, plan.factors, _mrefgeo_cell_centre(lon, lat), lon, lat) END;
                ELSE
                    IF _mrefgeo_holds(cell, lon, lat) IS NOT TRUE THEN
                        cell := _mrefgeo_packed_cell(model.packed, plan.factors, _mrefgeo_cell_centre(lon, lat));
                    END IF;
                    a := 8 * (lon - cell[1]);
                    b := 8 * (lat - cell[2]);
                    local := CASE WHEN cell[8] IS NOT NULL THEN ARRAY[_mrefgeo_between(cell, 5, a, b),
                        _mrefgeo_between(cell, 6, a, b), _mrefgeo_between(cell, 7, a, b), cell[8]] END;
                END IF;
                IF model.has_own_components THEN
                    local := _mrefgeo_with_own(model, local, lon, lat, plan.t0, plan.td);
                END IF;
                IF plan.td < plan.t0 AND local[4] * (abs(local[1]) + abs(local[2])) > 2e-5 THEN
                    local := _mrefgeo_read_again(plan, local, lon, lat);
                END IF;
            END IF;
            IF terms IS NULL OR local IS NULL THEN
                RETURN CASE WHEN NOT plan.null_outside THEN _mrefgeo_fail('22003',
                    _mrefgeo_say('position %s is outside velocity model "%s"', _mrefgeo_place(lon, lat), model.model),
                    _mrefgeo_say('Check that longitude comes first, or pass outside => ''null'' to mrefgeo_transform '
                                 'to get NULL for such rows.')) END;
            ELSIF plates IS NOT NULL THEN
                n := _mrefgeo_shift(plates, x, y, z);
                local := ARRAY[local[1] - sin_lon * n[1] + cos_lon * n[2],
                               local[2] - sin_lat * (cos_lon * n[1] + sin_lon * n[2]) + cos_lat * n[3], local[3]];
            END IF;
        END IF;
        shift := _mrefgeo_shift(terms, x, y, z);
        IF cells IS NOT NULL THEN
            number := 0;
            FOREACH n SLICE 1 IN ARRAY cells LOOP
                number := number + 1;
                IF plan.is_bilinear THEN
                    n := _mrefgeo_within_cell(n, lon, lat, years[number]);
                    local := ARRAY[local[1] + n[1], local[2] + n[2], local[3] + n[3]];
                    CONTINUE;
                ELSIF number = 1 OR ground.years IS NOT NULL THEN  -- a stack's rows have the same corners
                    a := _mrefgeo_nearness(n, 5, x, y, z); b := _mrefgeo_nearness(n, 15, x, y, z);
                    c := _mrefgeo_nearness(n, 25, x, y, z); d := _mrefgeo_nearness(n, 35, x, y, z);
                END IF;
                share := years[number] / _mrefgeo_weighed(n, 8, a, b, c, d);
                shift := ARRAY[shift[1] + share * _mrefgeo_weighed(n, 9, a, b, c, d),
                               shift[2] + share * _mrefgeo_weighed(n, 10, a, b, c, d),
                               shift[3] + share * _mrefgeo_weighed(n, 11, a, b, c, d)];
            END LOOP;
        END IF;
        a := cos_lat * local[3] - sin_lat * local[2];
        x := x + (shift[1] - sin_lon * local[1] + cos_lon * a);
        y := y + (shift[2] + cos_lon * local[1] + sin_lon * a);
        z := z + (shift[3] + cos_lat * local[2] + sin_lat * local[3]);
        IF wants_xyz THEN
            moved[i] := ST_MakePoint(x, y, z);
        ELSE
            n := _mrefgeo_degrees(x, y, z);
            a := n[1] - lon;
            x := ST_X(vertex) + _mrefgeo_wrap(a);  -- in the range that it came in
            moved[i] := ST_MakePoint(CASE WHEN abs(x) <= 360.01 THEN x ELSE n[1] END, n[2], n[3]);
        END IF;
    END LOOP;
    RETURN _mrefgeo_line(moved);
END $$;

CREATE FUNCTION _mrefgeo_geocentric(line geometry) RETURNS geometry LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    still _mrefgeo_plan;
BEGIN
    still.usual_terms := '{0, 0, 0, 0, 0, 0, 0}';
    RETURN _mrefgeo_move_line(line, still, true);
END $$;
