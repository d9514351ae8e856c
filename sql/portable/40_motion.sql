-- Each cell that has a node: its edges, then for each corner X, Y, Z, its presence, and its value in X, Y, Z and in
-- east, north, up. A grid's cell may reach over the antimeridian.
CREATE TABLE _mrefgeo_cells AS
SELECT field, component, box(point(west, south), point(west + lon_step, south + lat_step)) AS area,
       ARRAY[west, south, west + lon_step, south + lat_step]
       || string_to_array(string_agg(array_to_string(_mrefgeo_xyz(lon, lat, 0) || ARRAY[is_there::integer,
              -sind(lon) * e - sind(lat) * cosd(lon) * n + cosd(lat) * cosd(lon) * u,
              cosd(lon) * e - sind(lat) * sind(lon) * n + cosd(lat) * sind(lon) * u, cosd(lat) * n + sind(lat) * u,
              e, n, u], ' '), ' ' ORDER BY corner), ' ')::float8[] AS nodes
FROM (SELECT field, component, lon_step, lat_step, corner, lon_origin + i * lon_step AS west,
             lat_origin + j * lat_step AS south, bool_or(corner = own) AS is_there,
             sum(east * (corner = own)::integer) AS e, sum(north * (corner = own)::integer) AS n,
             sum(up * (corner = own)::integer) AS u
      FROM _mrefgeo_nodes JOIN _mrefgeo_lattices USING (field, component), unnest('{-360, 0, 360}'::float8[]) AS turn,
           generate_series(0, 3) AS own, generate_series(0, 3) AS corner,
           LATERAL (SELECT round((lon + turn - lon_origin) / lon_step)::integer - own % 2,
                           round((lat - lat_origin) / lat_step)::integer - own / 2) AS place (i, j)
      WHERE turn = 0 OR component = '' AND abs(lon + turn) < 180 + lon_step
      GROUP BY 1, 2, 3, 4, 5, 6, 7) AS corners,
     LATERAL (SELECT west + corner % 2 * lon_step, south + corner / 2 * lat_step) AS node (lon, lat)
GROUP BY field, component, west, south, lon_step, lat_step;
DROP TABLE _mrefgeo_nodes, _mrefgeo_lattices;

-- A point within a micrometre of a cell's edge is on it.
CREATE FUNCTION _mrefgeo_holds(edges float8[], lon float8, lat float8) RETURNS boolean IMMUTABLE
RETURN lon + 1e-11 >= edges[1] AND lon + 1e-11 < edges[3] AND lat + 1e-11 >= edges[2] AND lat + 1e-11 < edges[4];

CREATE FUNCTION _mrefgeo_weighed(n float8[], at integer, a float8, b float8, c float8, d float8) RETURNS float8
IMMUTABLE RETURN a * n[at] + b * n[at + 10] + c * n[at + 20] + d * n[at + 30];

CREATE FUNCTION _mrefgeo_nearness(n float8[], at integer, x float8, y float8, z float8) RETURNS float8 IMMUTABLE
RETURN 1 / sqrt((x - n[at]) * (x - n[at]) + (y - n[at + 1]) * (y - n[at + 1]) + (z - n[at + 2]) * (z - n[at + 2]) + 1e-40);

-- East, north and up. A missing corner is skipped.
CREATE FUNCTION _mrefgeo_within_cell(n float8[], lon float8, lat float8, factor float8) RETURNS float8[]
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    x float8 := (lon + 1e-11 - n[1]) / (n[3] - n[1]) + 1e-30;
    y float8 := (lat + 1e-11 - n[2]) / (n[4] - n[2]) + 1e-30;
    a float8 := (1 - x) * (1 - y);
    b float8 := x * (1 - y);
    c float8 := (1 - x) * y;
    d float8 := x * y;
    share float8 := factor / _mrefgeo_weighed(n, 8, a, b, c, d);
BEGIN
    RETURN ARRAY[share * _mrefgeo_weighed(n, 12, a, b, c, d), share * _mrefgeo_weighed(n, 13, a, b, c, d),
                 share * _mrefgeo_weighed(n, 14, a, b, c, d)];
END $$;

CREATE FUNCTION _mrefgeo_growth(kind text, epoch float8, end_epoch float8, tau float8, t float8) RETURNS float8 IMMUTABLE
RETURN CASE WHEN kind = 'velocity' THEN greatest(least(t, end_epoch), epoch) WHEN t < epoch THEN 0
            WHEN kind = 'step' THEN 1 WHEN kind = 'logarithm' THEN ln(1 + (t - epoch) / tau)
            ELSE 1 - exp(greatest((epoch - t) / tau, -700)) END;

-- Between the epochs; or without t0, per year just before td.
CREATE FUNCTION _mrefgeo_factor(kind text, epoch float8, end_epoch float8, tau float8, t0 float8, td float8)
RETURNS float8 IMMUTABLE
RETURN CASE WHEN t0 IS NOT NULL
                THEN _mrefgeo_growth(kind, epoch, end_epoch, tau, td) - _mrefgeo_growth(kind, epoch, end_epoch, tau, t0)
            WHEN td <= epoch OR td > end_epoch OR kind = 'step' THEN 0 WHEN kind = 'velocity' THEN 1
            WHEN kind = 'logarithm' THEN 1 / (tau + td - epoch) ELSE exp(greatest((epoch - td) / tau, -700)) / tau END;

-- A built-in model's sum is bilinear within an eighth of a degree. This gives that cell's edges, a bound on the slope,
-- and east, north and up at each corner; or for a lone point, at that point as if at every corner. NULL off the model.
CREATE FUNCTION _mrefgeo_packed_cell(name text, lon float8, lat float8, t0 float8, td float8, is_lone boolean)
RETURNS float8[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    west float8 := floor(8 * (lon + 1e-11)) / 8;
    south float8 := floor(8 * (lat + 1e-11)) / 8;
    centre box := box(point(west + 0.0625, south + 0.0625));
    own record;
    sums float8[] := '{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}';
    slope float8 := 0;
    is_covered boolean := false;
    nodes smallint[];
    f float8;
    x float8;
    y float8;
    at integer;
BEGIN
    FOR own IN SELECT * FROM _mrefgeo_blocks WHERE area && centre AND model = name LOOP
        is_covered := is_covered OR own.gives_coverage;
        f := own.unit * _mrefgeo_factor(own.kind, own.epoch, own.end_epoch, own.tau, t0, td);
        CONTINUE WHEN f = 0;
        nodes := own.nodes;
        slope := slope + abs(f) * own.slope / own.step;
        x := (west - own.west) / own.step;
        y := (south - own.south) / own.step;
        at := 17 * floor(y) + floor(x) + 1;
        FOR corner IN 0..CASE WHEN is_lone THEN 0 ELSE 3 END LOOP
            DECLARE
                u float8 := x - floor(x) + CASE WHEN is_lone THEN lon - west ELSE corner % 2 / 8::float8 END / own.step;
                v float8 := y - floor(y) + CASE WHEN is_lone THEN lat - south ELSE corner / 2 / 8::float8 END / own.step;
            BEGIN
                sums[3 * corner + 1] := sums[3 * corner + 1] + f * _mrefgeo_bilinear(nodes, at, u, v);
                sums[3 * corner + 2] := sums[3 * corner + 2] + f * _mrefgeo_bilinear(nodes, at + 289, u, v);
                sums[3 * corner + 3] := sums[3 * corner + 3] + f * _mrefgeo_bilinear(nodes, at + 578, u, v);
            END;
        END LOOP;
    END LOOP;
    RETURN CASE WHEN is_covered THEN ARRAY[west, south, west + 0.125, south + 0.125, slope / 111e3]
        || CASE WHEN is_lone THEN sums[1:3] || sums[1:3] || sums[1:3] || sums[1:3] ELSE sums END END;
END $$;

-- East, north and up from a built-in model's cell, which may be NULL, and from the user's components. NULL off them.
CREATE FUNCTION _mrefgeo_deformed(model _mrefgeo_models, cell float8[], lon float8, lat float8, t0 float8, td float8)
RETURNS float8[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    x float8 := 8 * (lon - cell[1]);
    y float8 := 8 * (lat - cell[2]);
    total float8[] := '{0, 0, 0}';
    is_covered boolean := cell IS NOT NULL OR NOT model.limits_coverage;
    own record;
BEGIN
    IF cell IS NOT NULL THEN
        total := ARRAY[(1 - y) * ((1 - x) * cell[6] + x * cell[9]) + y * ((1 - x) * cell[12] + x * cell[15]),
                       (1 - y) * ((1 - x) * cell[7] + x * cell[10]) + y * ((1 - x) * cell[13] + x * cell[16]),
                       (1 - y) * ((1 - x) * cell[8] + x * cell[11]) + y * ((1 - x) * cell[14] + x * cell[17])];
    END IF;
    IF model.has_own_components THEN
        FOR own IN
            SELECT gives_coverage, factor,
                   (SELECT _mrefgeo_within_cell(nodes, lon, lat, factor) FROM _mrefgeo_cells AS known
                    WHERE area && box(point(lon, lat)) AND (field, known.component) = (part.model, part.component)
                      AND _mrefgeo_holds(nodes, lon, lat)) AS shift
            FROM _mrefgeo_components AS part, _mrefgeo_factor(kind, epoch, end_epoch, tau, t0, td) AS factor
            WHERE NOT builtin AND part.model = ANY (($1).parts) AND (factor <> 0 OR gives_coverage)
              AND lon BETWEEN west - 1e-11 AND east + 1e-11 AND lat BETWEEN south - 1e-11 AND north + 1e-11
        LOOP
            IF own.shift IS NOT NULL THEN
                total := (_mrefgeo_add(total, 1, own.shift))[1:3];
                is_covered := is_covered OR own.gives_coverage;
            ELSIF NOT own.gives_coverage AND t0 IS NOT NULL THEN
                RETURN NULL;
            END IF;
        END LOOP;
    END IF;
    RETURN CASE WHEN is_covered THEN total END;
END $$;

-- What the model's fields do in one cell. Where a member has none, the nearest in time stands in.
CREATE TYPE _mrefgeo_ground AS (
    edges float8[],  -- within which all this holds; NULL for this point alone
    terms float8[],  -- with the velocities' changes of frame; NULL off the model
    plates float8[],
    cells float8[],  -- rows of _mrefgeo_cells
    years float8[]   -- of each
);

CREATE FUNCTION _mrefgeo_ground_at(model _mrefgeo_models, terms float8[], velocity_rates float8[], years float8[],
                                   lon float8, lat float8)
RETURNS _mrefgeo_ground LANGUAGE plpgsql STABLE AS $$
DECLARE
    members text[] := model.members;
    count integer := cardinality(members);
    edges float8[] := '{-999, -999, 999, 999}';
    plates float8[];
    cells float8[];
    weights float8[];
    served float8[] := '{0, 0, 0, 0, 0, 0, 0, 0}';
    found text[] := '{}';
    rows float8[];
    n float8[];
    own record;
    serving integer;
BEGIN
    IF NOT model.is_still AND array_position(model.plates, NULL) IS NOT NULL THEN
        FOR own IN SELECT field, nodes FROM _mrefgeo_cells
                   WHERE area && box(point(lon, lat)) AND field = ANY (members) AND component = '' LOOP
            n := own.nodes;
            CONTINUE WHEN NOT _mrefgeo_holds(n, lon, lat);
            found := found || own.field;
            rows := rows || ARRAY[n];
            edges := ARRAY[greatest(edges[1], n[1]), greatest(edges[2], n[2]), least(edges[3], n[3]), least(edges[4], n[4])];
        END LOOP;
    END IF;
    FOR span IN 1..count LOOP
        CONTINUE WHEN years[span] = 0;
        FOR choice IN 1..count + 1 LOOP
            IF choice > count THEN
                RETURN NULL;
            END IF;
            serving := model.stand_ins[count * (span - 1) + choice];
            EXIT WHEN model.is_still OR model.plates[7 * serving] IS NOT NULL OR members[serving] = ANY (found);
            edges := NULL;
        END LOOP;
        served[serving] := served[serving] + years[span];
    END LOOP;
    FOR member IN 1..count LOOP
        CONTINUE WHEN served[member] = 0;
        IF velocity_rates IS NOT NULL THEN
            terms := _mrefgeo_add(terms, served[member], velocity_rates);
            n := model.rates;
            terms := _mrefgeo_add(terms, -served[member], n, 7 * member - 7);
        END IF;
        serving := array_position(found, members[member]);
        IF serving IS NOT NULL THEN
            cells := cells || rows[serving:serving];
            weights := weights || served[member];
        ELSIF NOT model.is_still THEN
            plates := _mrefgeo_add(coalesce(plates, '{0, 0, 0, 0, 0, 0, 0}'), served[member], model.plates, 7 * member - 7);
        END IF;
    END LOOP;
    RETURN ROW(edges, terms, plates, cells, weights);
END $$;

-- Moves a line in degrees by the terms, and by the model over those years of each member. The result is in degrees, or
-- geocentric. NULL outside the model, if that is allowed.
CREATE FUNCTION _mrefgeo_move_line(line geometry, plan _mrefgeo_plan, terms float8[], years float8[], t0 float8, td float8,
                                   wants_xyz boolean)
RETURNS geometry LANGUAGE plpgsql STABLE AS $$
DECLARE
    model _mrefgeo_models := plan.model;
    is_lone boolean := ST_NPoints(line) = 1;
    ground _mrefgeo_ground := ROW(NULL, terms, NULL, NULL, NULL);
    moved geometry[];
    vertex geometry;
    cell float8[]; local float8[]; shift float8[]; n float8[];
    lon float8; lat float8; sin_lon float8; cos_lon float8; sin_lat float8; cos_lat float8;
    x float8; y float8; z float8; a float8; b float8; c float8; d float8; share float8;
    number integer;
BEGIN
    FOR i IN 1..ST_NPoints(line) LOOP
        vertex := ST_PointN(line, i);
        lon := ST_X(vertex);
        lon := _mrefgeo_wrap(lon);
        lat := ST_Y(vertex);
        sin_lon := sin(radians(lon)); cos_lon := cos(radians(lon)); sin_lat := sin(radians(lat)); cos_lat := cos(radians(lat));
        a := 6378137 / sqrt(1 - 0.0066943800229007876 * sin_lat * sin_lat);
        b := coalesce(ST_Z(vertex), 0);
        x := (a + b) * cos_lat * cos_lon;
        y := (a + b) * cos_lat * sin_lon;
        z := (a * 0.9933056199770992 + b) * sin_lat;
        local := '{0, 0, 0}';
        IF years IS NOT NULL THEN
            IF _mrefgeo_holds(ground.edges, lon, lat) IS NOT TRUE THEN
                ground := _mrefgeo_ground_at(model, terms, CASE WHEN plan.reframes THEN plan.velocity_rates END, years, lon, lat);
            END IF;
            IF model.parts IS NOT NULL THEN
                IF model.packed IS NOT NULL AND _mrefgeo_holds(cell, lon, lat) IS NOT TRUE THEN
                    cell := _mrefgeo_packed_cell(model.packed, lon, lat, t0, td, is_lone);
                END IF;
                local := _mrefgeo_deformed(model, cell, lon, lat, t0, td);

                -- Going back in time, the grids are read where the point ends, so that there and back cancel.
                IF td < t0 AND (model.has_own_components OR cell[5] * (abs(local[1]) + abs(local[2])) > 2e-5) THEN
                    a := lon + local[1] / 111319.49 / greatest(cos_lat, 1e-3);
                    b := lat + local[2] / 111319.49;
                    n := CASE WHEN NOT is_lone AND _mrefgeo_holds(cell, a, b) THEN cell
                              ELSE _mrefgeo_packed_cell(model.packed, a, b, t0, td, is_lone) END;
                    local := CASE WHEN local IS NOT NULL THEN coalesce(_mrefgeo_deformed(model, n, a, b, t0, td), local) END;
                END IF;
            END IF;
            IF ground.terms IS NULL OR local IS NULL THEN
                RETURN CASE WHEN NOT plan.null_outside THEN _mrefgeo_fail('22003',
                    _mrefgeo_say('position %s is outside velocity model "%s"', _mrefgeo_place(lon, lat), model.model),
                    _mrefgeo_say('Check that longitude comes first, or pass outside => ''null'' to mrefgeo_transform '
                                 'to get NULL for such rows.')) END;
            END IF;
        END IF;
        shift := _mrefgeo_shift(ground.terms, x, y, z);
        IF ground.plates IS NOT NULL THEN
            n := _mrefgeo_shift(ground.plates, x, y, z);
            local := ARRAY[local[1] - sin_lon * n[1] + cos_lon * n[2],
                           local[2] - sin_lat * (cos_lon * n[1] + sin_lon * n[2]) + cos_lat * n[3], local[3]];
        END IF;
        number := 0;
        FOREACH n SLICE 1 IN ARRAY coalesce(ground.cells, '{{0}}') LOOP
            EXIT WHEN ground.cells IS NULL;
            number := number + 1;
            IF plan.is_bilinear THEN
                n := _mrefgeo_within_cell(n, lon, lat, ground.years[number]);
                local := ARRAY[local[1] + n[1], local[2] + n[2], local[3] + n[3]];
                CONTINUE;
            END IF;
            a := _mrefgeo_nearness(n, 5, x, y, z);
            b := _mrefgeo_nearness(n, 15, x, y, z);
            c := _mrefgeo_nearness(n, 25, x, y, z);
            d := _mrefgeo_nearness(n, 35, x, y, z);
            share := ground.years[number] / _mrefgeo_weighed(n, 8, a, b, c, d);
            shift := ARRAY[shift[1] + share * _mrefgeo_weighed(n, 9, a, b, c, d),
                           shift[2] + share * _mrefgeo_weighed(n, 10, a, b, c, d),
                           shift[3] + share * _mrefgeo_weighed(n, 11, a, b, c, d)];
        END LOOP;
        a := cos_lat * local[3] - sin_lat * local[2];
        x := x + (shift[1] - sin_lon * local[1] + cos_lon * a);
        y := y + (shift[2] + cos_lon * local[1] + sin_lon * a);
        z := z + (shift[3] + cos_lat * local[2] + sin_lat * local[3]);
        IF NOT wants_xyz THEN
            n := _mrefgeo_degrees(x, y, z);
            a := n[1] - lon;
            x := ST_X(vertex) + _mrefgeo_wrap(a);  -- in the range that it came in
            x := CASE WHEN abs(x) <= 360.01 THEN x ELSE n[1] END;
            y := n[2];
            z := n[3];
        END IF;
        moved[i] := ST_MakePoint(x, y, z);
    END LOOP;
    RETURN _mrefgeo_line(moved);
END $$;
