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

-- Where all of a model's members have the same cell, their rows in turn, which one look finds.
CREATE TABLE _mrefgeo_stacks AS
SELECT (array_agg(area))[1] + point(1000 * shelf, 0) AS area, array_agg(nodes ORDER BY number) AS cells,
    nodes[1:4] AS edges
FROM _mrefgeo_models, unnest(members) WITH ORDINALITY AS own (field, number) JOIN _mrefgeo_cells USING (field)
WHERE component = '' GROUP BY shelf, members, nodes[1:4] HAVING count(*) = cardinality(members);

-- A point within a micrometre of a cell's edge is on it.
CREATE FUNCTION _mrefgeo_holds(edges float8[], lon float8, lat float8) RETURNS boolean IMMUTABLE
RETURN lon + 1e-11 >= edges[1] AND lon + 1e-11 < edges[3] AND lat + 1e-11 >= edges[2] AND lat + 1e-11 < edges[4];

CREATE FUNCTION _mrefgeo_weighed(n float8[], at integer, a float8, b float8, c float8, d float8) RETURNS float8
IMMUTABLE RETURN a * n[at] + b * n[at + 10] + c * n[at + 20] + d * n[at + 30];

CREATE FUNCTION _mrefgeo_nearness(n float8[], at integer, x float8, y float8, z float8) RETURNS float8 IMMUTABLE
RETURN 1 / sqrt((x - n[at]) * (x - n[at]) + (y - n[at + 1]) * (y - n[at + 1])
    + (z - n[at + 2]) * (z - n[at + 2]) + 1e-40);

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

CREATE FUNCTION _mrefgeo_growth(kind text, epoch float8, end_epoch float8, tau float8, t float8) RETURNS float8
IMMUTABLE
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

CREATE FUNCTION _mrefgeo_at_epochs(INOUT plan _mrefgeo_plan, t0 float8, td float8)
LANGUAGE plpgsql IMMUTABLE SET search_path FROM CURRENT AS $$
DECLARE
    model _mrefgeo_models := plan.model;
    years float8[];
    terms float8[];
BEGIN
    t0 := coalesce(t0, (plan.source).ref_epoch);
    plan.lacks_target_epoch := td IS NULL
                               AND (plan.source).ref_epoch IS NOT NULL AND (plan.target).ref_epoch IS NULL;
    td := coalesce(td, (plan.target).ref_epoch, t0);
    plan.t0 := t0;
    plan.td := td;
    terms := _mrefgeo_add(plan.terms, t0 - 2015, plan.terms, 7);
    plan.at_t0 := terms;
    FOR span IN 1..CASE WHEN t0 <> td AND model.model IS NOT NULL THEN cardinality(model.members) ELSE 0 END LOOP
        years[span] := least(greatest(td, model.handovers[span - 1]), model.handovers[span])
                       - least(greatest(t0, model.handovers[span - 1]), model.handovers[span]);
        IF plan.reframes THEN
            terms := _mrefgeo_add(terms, years[span], plan.velocity_rates);
            terms := _mrefgeo_add(terms, -years[span], model.rates, 7 * span - 7);
        END IF;
    END LOOP;
    plan.years := years;
    plan.usual_terms := terms;
    plan.doubts_epochs := abs(t0 - (plan.source).ref_epoch) > 0.05 OR abs(t0 - (plan.target).ref_epoch) <= 0.05;
    IF model.packed IS NOT NULL THEN
        plan.factors := _mrefgeo_factors(model.parts, t0, td);
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_factors(parts text[], t0 float8, td float8) RETURNS float8[] LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN ARRAY(SELECT _mrefgeo_factor(kind, epoch, end_epoch, tau, t0, td) FROM _mrefgeo_components
                 WHERE builtin AND model = ANY (parts) ORDER BY number);
END $$;

-- East, north and up of a built-in model, and a bound on its slope, by the blocks that hold `centre`. NULL off it.
CREATE FUNCTION _mrefgeo_packed(shelf integer, factors float8[], centre point, lon float8, lat float8) RETURNS float8[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
    wanted box := box(centre + point(1000 * shelf, 0));
    blocks _mrefgeo_blocks[];
    own _mrefgeo_blocks;
    sums float8[] := '{0, 0, 0, 0}';
    is_covered boolean;
    f float8; i float8; j float8; x float8; y float8;
    at integer;
BEGIN
    SELECT coalesce(array_agg(block), '{}') INTO blocks FROM _mrefgeo_blocks AS block
    WHERE area && wanted AND (factors[number] <> 0 OR number = 1);
    FOREACH own IN ARRAY blocks LOOP
        is_covered := is_covered OR own.number = 1;
        f := own.unit * factors[own.number];
        i := floor((centre[0] - own.west) / own.step);
        j := floor((centre[1] - own.south) / own.step);
        x := (lon - own.west) / own.step - i;
        y := (lat - own.south) / own.step - j;
        at := (17 * j + i + 1)::integer;
        sums := ARRAY[sums[1] + f * _mrefgeo_bilinear(own.nodes, at, x, y),
                      sums[2] + f * _mrefgeo_bilinear(own.nodes, at + 289, x, y),
                      sums[3] + f * _mrefgeo_bilinear(own.nodes, at + 578, x, y), sums[4] + abs(f) * own.slope];
    END LOOP;
    RETURN CASE WHEN is_covered THEN sums END;
END $$;

CREATE FUNCTION _mrefgeo_cell_centre(lon float8, lat float8) RETURNS point IMMUTABLE
RETURN point(floor(8 * (lon + 1e-11)) / 8 + 0.0625, floor(8 * (lat + 1e-11)) / 8 + 0.0625);

-- The model is bilinear within an eighth of a degree. This gives that cell's edges, then each corner's figures.
CREATE FUNCTION _mrefgeo_packed_cell(shelf integer, factors float8[], centre point) RETURNS float8[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
    cell float8[] := ARRAY[centre[0] - 0.0625, centre[1] - 0.0625, centre[0] + 0.0625, centre[1] + 0.0625];
BEGIN
    FOR corner IN 0..3 LOOP
        cell := cell || _mrefgeo_packed(shelf, factors, centre, cell[1 + corner % 2 * 2], cell[2 + corner / 2 * 2]);
    END LOOP;
    RETURN cell;
END $$;

CREATE FUNCTION _mrefgeo_between(cell float8[], at integer, x float8, y float8) RETURNS float8 IMMUTABLE
RETURN (1 - y) * ((1 - x) * cell[at] + x * cell[at + 4]) + y * ((1 - x) * cell[at + 8] + x * cell[at + 12]);

-- Adds the user's components to a built-in model's figures, which may be NULL. NULL off them.
CREATE FUNCTION _mrefgeo_with_own(model _mrefgeo_models, packed float8[], lon float8, lat float8, t0 float8, td float8)
RETURNS float8[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    total float8[] := coalesce(packed, '{0, 0, 0}');
    is_covered boolean := packed IS NOT NULL OR NOT model.limits_coverage;
    own record;
BEGIN
    FOR own IN
        SELECT gives_coverage,
               (SELECT _mrefgeo_within_cell(nodes, lon, lat, factor) FROM _mrefgeo_cells AS known
                WHERE area && box(point(lon, lat)) AND (field, known.component) = (part.model, part.component)
                  AND _mrefgeo_holds(nodes, lon, lat)) AS shift
        FROM _mrefgeo_components AS part, _mrefgeo_factor(kind, epoch, end_epoch, tau, t0, td) AS factor
        WHERE NOT builtin AND part.model = ANY (($1).parts) AND (factor <> 0 OR gives_coverage)
          AND lon BETWEEN west - 1e-11 AND east + 1e-11 AND lat BETWEEN south - 1e-11 AND north + 1e-11
    LOOP
        IF own.shift IS NOT NULL THEN
            total := _mrefgeo_add(total, 1, own.shift);
            is_covered := is_covered OR own.gives_coverage;
        ELSIF NOT own.gives_coverage AND t0 IS NOT NULL THEN
            RETURN NULL;
        END IF;
    END LOOP;
    RETURN CASE WHEN is_covered THEN total[1:3] || 'infinity'::float8 END;
END $$;

-- Going back in time, steep grids are read again where the point ends, so that there and back cancel.
CREATE FUNCTION _mrefgeo_read_again(plan _mrefgeo_plan, first float8[], lon float8, lat float8) RETURNS float8[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
    second float8[];
BEGIN
    lon := lon + first[1] / 111319.49 / greatest(cosd(lat), 1e-3);
    lat := lat + first[2] / 111319.49;
    second := _mrefgeo_packed((plan.model).packed, plan.factors, _mrefgeo_cell_centre(lon, lat), lon, lat);
    RETURN coalesce(CASE WHEN (plan.model).has_own_components
                         THEN _mrefgeo_with_own(plan.model, second, lon, lat, plan.t0, plan.td) ELSE second END, first);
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
    IF array_position(model.plates, NULL) IS NOT NULL THEN
        FOR own IN SELECT field, nodes FROM _mrefgeo_cells
                   WHERE area && box(point(lon, lat)) AND field = ANY (members) AND component = '' LOOP
            n := own.nodes;
            CONTINUE WHEN NOT _mrefgeo_holds(n, lon, lat);
            found := found || own.field;
            rows := rows || ARRAY[n];
            edges := ARRAY[greatest(edges[1], n[1]), greatest(edges[2], n[2]), least(edges[3], n[3]),
                least(edges[4], n[4])];
        END LOOP;
    END IF;
    FOR span IN 1..count LOOP
        CONTINUE WHEN years[span] = 0;
        FOR choice IN 1..count + 1 LOOP
            IF choice > count THEN
                RETURN NULL;
            END IF;
            serving := model.stand_ins[count * (span - 1) + choice];
            EXIT WHEN model.plates[7 * serving] IS NOT NULL OR members[serving] = ANY (found);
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
        ELSE
            plates := _mrefgeo_add(coalesce(plates, '{0, 0, 0, 0, 0, 0, 0}'), served[member], model.plates,
                7 * member - 7);
        END IF;
    END LOOP;
    RETURN ROW(edges, terms, plates, cells, weights);
END $$;

