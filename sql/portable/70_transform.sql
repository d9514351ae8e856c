-- A line in degrees, from the plan's source to its target.
CREATE FUNCTION _mrefgeo_move(line geometry, plan _mrefgeo_plan, wants_xyz boolean, has_z boolean)
RETURNS geometry LANGUAGE plpgsql AS $$
DECLARE
    moved geometry;
BEGIN
    IF plan.years IS NULL THEN
        RETURN CASE WHEN wants_xyz OR 0 <> ANY (plan.at_t0) THEN _mrefgeo_move_line(line, plan, wants_xyz)
            ELSE line END;
    END IF;
    moved := _mrefgeo_move_line(line, plan, wants_xyz);
    IF moved IS NOT NULL AND plan.doubts_epochs THEN
        PERFORM _mrefgeo_doubt_epochs(plan.source, plan.target, plan.t0, plan.td);
    END IF;
    IF moved IS NOT NULL AND (box(line) && ANY (plan.watched) OR (plan.model).outline IS NOT NULL) THEN
        PERFORM _mrefgeo_doubt_places(line, plan.model, plan.t0, plan.td, has_z);
    END IF;
    RETURN moved;
END $$;

-- The moved line with the given one's dimensions and measures. With `back`, as a difference from that, so that the
-- error of a projection's inverse cancels.
CREATE FUNCTION _mrefgeo_as_given(moved geometry, given geometry, back geometry) RETURNS geometry
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    dimensions integer := ST_Zmflag(given);
    points geometry[];
    own geometry;
    new geometry;
    old geometry;
BEGIN
    IF back IS NOT NULL OR dimensions % 2 = 1 THEN
        FOR i IN 1..ST_NPoints(given) LOOP
            own := ST_PointN(given, i);
            new := ST_PointN(moved, i);
            old := ST_PointN(back, i);
            points[i] := ST_MakePoint(coalesce(ST_X(own) + (ST_X(new) - ST_X(old)), ST_X(new)),
                coalesce(ST_Y(own) + (ST_Y(new) - ST_Y(old)), ST_Y(new)), coalesce(ST_Z(new), 0),
                    coalesce(ST_M(own), 0));
        END LOOP;
        moved := _mrefgeo_line(points);
    END IF;
    RETURN CASE dimensions WHEN 0 THEN ST_Force2D(moved) WHEN 1 THEN ST_Force3DM(moved) WHEN 2 THEN ST_Force3DZ(moved)
        ELSE moved END;
END $$;

-- The checks come in the extension's order, so that a call with several mistakes fails on the same one.
CREATE FUNCTION _mrefgeo_transform(geom geometry, plan _mrefgeo_plan, to_srid integer,
    is_geography boolean DEFAULT false)
RETURNS geometry LANGUAGE plpgsql IMMUTABLE COST 20000 SET search_path FROM CURRENT
SET plan_cache_mode = force_generic_plan SET enable_bitmapscan = off AS $$
DECLARE
    source _mrefgeo_frames := plan.source;
    target _mrefgeo_frames := plan.target;
    srid integer := ST_SRID(geom);
    has_z boolean := ST_Zmflag(geom) >= 2;
    given geometry := CASE WHEN ST_NPoints(geom) > 0 THEN ST_LineFromMultiPoint(ST_Points(geom)) END;
    form _mrefgeo_form;
    result _mrefgeo_form;
    read record;
    line geometry;
BEGIN
    IF geom IS NULL THEN
        RETURN NULL;
    ELSIF plan.fault IS NOT NULL THEN
        PERFORM _mrefgeo_fail(plan.fault[1], plan.fault[2], plan.fault[3]);
    ELSIF plan.t0 IS NULL THEN
        PERFORM _mrefgeo_fail('22004', _mrefgeo_say('t0 is NULL, and frame "%s" has no reference epoch', source.frame),
                              _mrefgeo_say('Give the date of the survey, or leave such rows out with WHERE.'));
    ELSIF plan.has_links THEN
        PERFORM _mrefgeo_check_link_epochs(plan);
    ELSIF plan.years IS NULL AND plan.t0 <> plan.td THEN
        PERFORM _mrefgeo_no_velocity(plan.t0, plan.td);
    END IF;
    form := CASE srid WHEN 0 THEN _mrefgeo_guess_form(ST_PointN(given, 1))
        ELSE _mrefgeo_form_of(srid, ST_PointN(given, 1)) END;
    IF (source.is_datum OR form.axis IS NOT NULL) AND (given IS NOT NULL OR srid <> 0) THEN
        source := _mrefgeo_fitting(source, form);
        target := CASE WHEN target.frame = (plan.source).frame THEN source ELSE target END;
        plan.source := source;
    END IF;
    IF to_srid IS NULL AND source.frame <> target.frame AND srid <> 0 THEN
        IF source.is_datum OR target.is_datum OR NOT is_geography AND srid = ANY (source.own_labels) THEN
            to_srid := _mrefgeo_result_srid(source, target, form);
        ELSIF form.base NOT IN (4326, target.srids[3]) AND given IS NOT NULL AND NOT is_geography
            AND _mrefgeo_recall('mrefgeo_kept.label') IS DISTINCT FROM concat(srid, target.frame)
        THEN
            PERFORM _mrefgeo_doubt_label(form, target);
        END IF;
    END IF;
    result := CASE WHEN to_srid <> srid THEN _mrefgeo_form_of(to_srid, NULL) ELSE form END;
    IF (target.is_datum OR result.axis IS NOT NULL) AND (given IS NOT NULL OR result.srid <> 0)
        OR target.is_datum AND target.srids[3] = 0 AND to_srid IS NULL AND source.frame <> target.frame
    THEN
        plan.target := _mrefgeo_fitting(target, result);
    END IF;
    IF form.kind = 'geocentric' AND NOT has_z AND given IS NOT NULL THEN
        PERFORM _mrefgeo_missing_z(srid);
    ELSIF result.kind = 'geocentric' AND NOT has_z AND given IS NOT NULL OR is_geography AND result.kind <> 'degrees'
    THEN
        PERFORM _mrefgeo_fail('22023', _mrefgeo_say('to_srid %s does not suit this geometry', to_srid),
            _mrefgeo_say('A geocentric one needs a Z, from ST_Force3D, and a geography must stay in degrees.'));
    ELSIF has_z AND given IS NOT NULL AND to_srid <> srid AND (form.is_compound OR result.is_compound) THEN
        PERFORM _mrefgeo_fail('0A000',
            _mrefgeo_say('cannot convert heights from %s to %s', 'SRID ' || srid, 'SRID ' || to_srid),
                              _mrefgeo_say('Leave to_srid out, and convert the result with ST_Transform.'));
    ELSIF given IS NULL THEN
        RETURN ST_SetSRID(geom, result.srid);
    END IF;
    IF plan.has_links THEN
        read := _mrefgeo_read_linked(given, form, plan);
    ELSE
        read := _mrefgeo_read(given, form);
    END IF;
    line := read.degrees;
    IF line IS NULL THEN
        RETURN NULL;
    ELSIF result.kind = 'map' AND result.quick IS NULL AND to_srid <> srid THEN
        result := _mrefgeo_form_of(to_srid, ST_PointN(line, 1), true);
    END IF;
    IF plan.t0 = plan.td AND result.srid = srid AND 0 = ALL (plan.terms) THEN
        IF plan.lacks_target_epoch THEN
            PERFORM _mrefgeo_doubt_target_epoch(source, target, plan.td);
        END IF;
        RETURN geom;
    END IF;
    IF plan.has_links THEN
        line := _mrefgeo_move_linked(line, plan, has_z, false);
        line := CASE result.kind WHEN 'geocentric' THEN _mrefgeo_geocentric(line) ELSE line END;
    ELSE
        line := _mrefgeo_move(line, plan, result.kind = 'geocentric', has_z);
    END IF;
    IF line IS NULL THEN
        RETURN NULL;
    ELSIF to_srid <> srid AND result.meridian IS NOT NULL AND _mrefgeo_is_off_mercator(line, result.meridian, false)
    THEN
        PERFORM _mrefgeo_off_map(line, to_srid);
    ELSIF plan.lacks_target_epoch THEN
        PERFORM _mrefgeo_doubt_target_epoch(source, target, plan.td);
    END IF;
    line := _mrefgeo_as_given(CASE result.kind WHEN 'map' THEN _mrefgeo_project(line, result, true) ELSE line END,
                              given, CASE result.srid WHEN srid THEN read.back END);
    RETURN ST_SetSRID(CASE WHEN ST_GeometryType(geom) = 'ST_Point' THEN ST_PointN(line, 1)
                           ELSE _mrefgeo_with_vertices(geom, line) END, result.srid);
END $$;

CREATE FUNCTION _mrefgeo_transform(geom geography, plan _mrefgeo_plan, to_srid integer)
RETURNS geography LANGUAGE plpgsql IMMUTABLE COST 20000 SET search_path FROM CURRENT SET client_min_messages = warning
AS $$
DECLARE
    moved geometry;
BEGIN
    moved := _mrefgeo_transform(geom::geometry, plan, to_srid, true);
    -- The cast refuses a frame's code that spatial_ref_sys lacks.
    RETURN ST_SetSRID(ST_SetSRID(moved, 4326)::geography, coalesce(nullif(ST_SRID(moved), 0), 4326));
END $$;

-- Of a point, as a line of one vertex in degrees. NULL if it is empty.
CREATE FUNCTION _mrefgeo_locate(point geometry) RETURNS geometry LANGUAGE plpgsql STRICT AS $$
BEGIN
    IF ST_NPoints(point) = 0 THEN
        RETURN NULL;
    ELSIF ST_GeometryType(point) NOT IN ('ST_Point', 'ST_MultiPoint') OR ST_NPoints(point) > 1 THEN
        PERFORM _mrefgeo_fail('22023', _mrefgeo_say('the geometry must be one point, not a %s', GeometryType(point)),
                              _mrefgeo_say('Take its vertices with ST_DumpPoints.'));
    END IF;
    point := _mrefgeo_first_vertex(point);
    RETURN (_mrefgeo_read(_mrefgeo_line(ARRAY[point]), CASE ST_SRID(point) WHEN 0 THEN _mrefgeo_guess_form(point)
                                                            ELSE _mrefgeo_form_of(ST_SRID(point), point) END)).degrees;
END $$;

CREATE FUNCTION _mrefgeo_velocity(geom geometry, model text, frame text, interpolation text,
    OUT vx float8, OUT vy float8, OUT vz float8, OUT v_east float8, OUT v_north float8, OUT v_up float8)
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    plan _mrefgeo_plan;
    line geometry;
    place geometry;
    start float8[];
    moved geometry;
BEGIN
    IF geom IS NULL THEN
        RETURN;
    ELSIF model IS NULL OR interpolation IS NULL THEN
        PERFORM _mrefgeo_null_argument(CASE WHEN model IS NULL THEN 'model' ELSE 'interpolation' END);
    END IF;
    frame := coalesce(frame, (SELECT known.frame FROM _mrefgeo_models AS known
                              WHERE known.model = (SELECT _mrefgeo_model_name($2))));
    plan := _mrefgeo_resolve(frame, frame, model, 'IERS', interpolation, true, 'null', false);
    IF plan.has_links THEN
        PERFORM _mrefgeo_fail('22023', _mrefgeo_say('a velocity needs a model, and a frame that is no classical datum'),
                              _mrefgeo_say('Table mrefgeo_models lists the models.'));
    ELSIF plan.fault IS NOT NULL THEN
        PERFORM _mrefgeo_fail(plan.fault[1], plan.fault[2], plan.fault[3]);
    END IF;
    line := _mrefgeo_locate(geom);
    IF line IS NULL THEN
        RETURN;
    END IF;
    place := ST_PointN(line, 1);
    start := _mrefgeo_xyz(ST_X(place), ST_Y(place), coalesce(ST_Z(place), 0));
    -- A timeline answers for today: with its last member.
    plan.years := array_fill(0::float8, ARRAY[cardinality((plan.model).members) - 1]) || 1::float8;
    plan.at_t0 := '{0, 0, 0, 0, 0, 0, 0}';
    plan.usual_terms := _mrefgeo_add(plan.velocity_rates, -1, (plan.model).rates, 7 * cardinality(plan.years) - 7);
    plan.td := coalesce((plan.model).observed_to, 'infinity');
    plan.factors := _mrefgeo_factors((plan.model).parts, NULL, plan.td);
    moved := ST_PointN(_mrefgeo_move_line(line, plan, true), 1);
    vx := ST_X(moved) - start[1];
    vy := ST_Y(moved) - start[2];
    vz := ST_Z(moved) - start[3];
    v_east := cosd(ST_X(place)) * vy - sind(ST_X(place)) * vx;
    v_up := cosd(ST_X(place)) * vx + sind(ST_X(place)) * vy;
    v_north := cosd(ST_Y(place)) * vz - sind(ST_Y(place)) * v_up;
    v_up := cosd(ST_Y(place)) * v_up + sind(ST_Y(place)) * vz;
END $$;

-- The public functions.
-- An untyped literal takes the form with text, as in PostGIS, and any other epoch the polymorphic one.
DO $$
DECLARE
    shape text;
    epoch text;
    function record;
BEGIN
    FOREACH epoch IN ARRAY '{text, anyelement}'::text[] LOOP
        EXECUTE format($sql$CREATE OR REPLACE FUNCTION mrefgeo_igs_frame(t %s) RETURNS text LANGUAGE sql STABLE
                            AS $body$SELECT @extschema@._mrefgeo_igs_frame(@extschema@._mrefgeo_epoch(t))$body$ $sql$,
                                epoch);
        FOREACH shape IN ARRAY '{geometry, geography, text}'::text[] LOOP
            FOR function IN SELECT * FROM (VALUES
                ('transform', 'STABLE', $sql$from_frame text, to_frame text, t0 %s, td anycompatible DEFAULT NULL::text,
                    vel_model text DEFAULT NULL, params text DEFAULT 'IERS', interpolation text DEFAULT 'idw',
                    reframe_velocity boolean DEFAULT true, outside text DEFAULT 'error'$sql$,
                 'to_frame, vel_model, params, interpolation, reframe_velocity, outside, false', 'td'),
                ('to_sirgas2000', 'IMMUTABLE', $sql$from_frame text, t0 %s, vel_model text DEFAULT 'VEMOS2009'$sql$,
                 $sql$'SIRGAS2000', vel_model, 'IBGE', 'idw', false, 'error', true$sql$, 'NULL::text'),
                ('to_static', 'IMMUTABLE', $sql$from_frame text, to_frame text, t0 %s,
                    vel_model text DEFAULT 'VEMOS'$sql$,
                 $sql$to_frame, vel_model, 'IERS', 'idw', true, 'error', true$sql$, 'NULL::text')
            ) AS functions (name, volatility, arguments, names, td) LOOP
                EXECUTE format($sql$
                    CREATE OR REPLACE FUNCTION mrefgeo_%s(geom %s, %s, to_srid integer DEFAULT NULL) RETURNS %s
                    LANGUAGE sql %s AS $body$SELECT @extschema@._mrefgeo_transform(geom::%4$s,
                        @extschema@._mrefgeo_at_epochs(@extschema@._mrefgeo_resolve(from_frame, %6$s),
                            @extschema@._mrefgeo_epoch(t0), @extschema@._mrefgeo_epoch(%7$s)), to_srid)$body$ $sql$,
                    function.name, shape, format(function.arguments, epoch),
                    _mrefgeo_type_sql(replace(shape, 'text', 'geometry')::regtype), function.volatility, function.names,
                        function.td);
            END LOOP;
            EXECUTE format($sql$
                CREATE OR REPLACE FUNCTION mrefgeo_vemos_velocity(geom %s, model text, frame text DEFAULT NULL,
                    interpolation text DEFAULT 'idw', OUT vx float8, OUT vy float8, OUT vz float8, OUT v_east float8,
                    OUT v_north float8, OUT v_up float8) LANGUAGE sql STABLE AS $body$
                    SELECT * FROM @extschema@._mrefgeo_velocity(geom::%s, model, frame, interpolation)
                    WHERE vx IS NOT NULL$body$ $sql$, shape, _mrefgeo_type_sql('geometry'));
        END LOOP;
    END LOOP;
END $$;
