-- How an SRID's numbers are written. PostGIS projects them, always between a map and the degrees of its own datum.
CREATE TYPE _mrefgeo_form AS (
    srid integer,
    kind text,        -- geocentric, degrees or map
    base integer,     -- the code of its datum in degrees, if known
    axis float8,      -- of a classical ellipsoid; else NULL
    quick integer,    -- an SRID of degrees to which ST_Transform was seen to add no shift; else NULL
    origin_is_far boolean,
    meridian float8,  -- of a transverse Mercator, whose inverse is exact; else NULL
    is_compound boolean
);

-- The map's own definition, and that of its degrees. Neither holds a datum shift.
CREATE FUNCTION _mrefgeo_definitions(wanted integer, OUT map text, OUT degrees text, OUT base integer, OUT wkt text)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    stored text;
BEGIN
    SELECT nullif(btrim(srtext), ''), nullif(btrim(proj4text), '') INTO wkt, stored
    FROM spatial_ref_sys WHERE srid = wanted;
    SELECT definition, own.base INTO map, base FROM _mrefgeo_systems AS own WHERE srid = wanted;
    degrees := substring(wkt FROM '(GEOGCS\[.*\]),\s*PROJECTION\[');
    base := coalesce(base, substring(degrees FROM '"EPSG","(\d+)"\]\]$')::integer);
    IF map IS NULL AND wkt ~ '^PROJCS' AND degrees IS NOT NULL THEN
        map := regexp_replace(wkt, ',\s*TOWGS84\[[^]]*\]', '', 'g');
        degrees := regexp_replace(degrees, ',\s*TOWGS84\[[^]]*\]', '', 'g');
        RETURN;
    END IF;
    map := regexp_replace(coalesce(map, stored, CASE WHEN wkt ~ '^GEOGCS' THEN '+proj=longlat'
                                                     WHEN wkt ~ '^GEOCCS' THEN '+proj=geocent' END),
                          '\+(towgs84|nadgrids|geoidgrids|geoid_crs)=\S+', '', 'g');
    map := replace(replace(map, '+datum=WGS84', '+ellps=WGS84'), '+datum=NAD83', '+ellps=GRS80');
    degrees := '+proj=longlat ' || (SELECT string_agg(term[1], ' ')
                                    FROM regexp_matches(map, '\+(?:ellps|a|b|rf|f|R)=\S+', 'g') AS term);
END $$;

CREATE FUNCTION _mrefgeo_quick_base(srid integer, map text, degrees text, candidates integer[], sample geometry)
RETURNS integer LANGUAGE plpgsql STABLE AS $$
DECLARE
    candidate integer;
    exact geometry;
BEGIN
    exact := ST_Transform(sample, map, degrees);
    FOREACH candidate IN ARRAY candidates LOOP
        IF ST_SetSRID(ST_Transform(ST_SetSRID(sample, srid), candidate), 0) <-> ST_SetSRID(exact, 0) < 1e-11 THEN
            RETURN candidate;
        END IF;
    END LOOP;
    RETURN NULL;
EXCEPTION WHEN internal_error THEN
    RETURN NULL;
END $$;

CREATE FUNCTION _mrefgeo_read_form(wanted integer, first geometry, is_in_degrees boolean) RETURNS _mrefgeo_form
LANGUAGE plpgsql STABLE AS $$
DECLARE
    own record := _mrefgeo_definitions(wanted);
    place integer := (SELECT min(array_position(srids, wanted)) FROM _mrefgeo_frames WHERE wanted > 0);
    text text := concat(own.map, ' ', CASE WHEN own.map !~ '\+(ellps|a|R)=' OR own.map ~ '\+(b=6378137|R=|R_A)'
                                           THEN own.wkt END);
    form _mrefgeo_form := ROW(wanted, 'map', own.base, NULL, NULL, false, NULL, coalesce(own.wkt ~ 'VERT', false));
BEGIN
    IF own.map IS NULL AND place IS NOT NULL THEN
        RETURN ROW(wanted, CASE place WHEN 1 THEN 'geocentric' ELSE 'degrees' END, NULL::integer, NULL::float8,
                   NULL::integer, false, NULL::float8, false);
    ELSIF own.map IS NULL THEN
        PERFORM _mrefgeo_fail('22023', _mrefgeo_say('unknown SRID %s', wanted), _mrefgeo_say(
            'Use one from spatial_ref_sys, such as 4674 (degrees), 31982 (UTM 22S) or 4988 (geocentric).'));
    END IF;
    form.kind := CASE WHEN own.map ~ '\+proj=geocent' THEN 'geocentric'
                      WHEN own.map ~ '\+proj=(longlat|latlong|lonlat|latlon)' THEN 'degrees' ELSE 'map' END;
    form.axis := CASE WHEN text ~ 'ellps=(aust_SA|GRS67)|[=,]\s*6378160\M' THEN 6378160
                      WHEN text ~ 'ellps=intl|[=,]\s*6378388\M' THEN 6378388 END;
    IF form.axis IS NULL AND text !~ 'ellps=(GRS80|WGS84)|\+a=6378137 '
        '\+(rf=298.257|b=6356752)|,\s*6378137(\.0*)?,\s*298.257'
        OR form.axis IS NOT NULL AND own.wkt ~ '"(EPSG|ESRI)","\d+"\]\]$' AND own.base IS DISTINCT FROM 4291
           AND NOT EXISTS (SELECT FROM _mrefgeo_frames WHERE is_datum AND srids[3] = own.base)
    THEN
        PERFORM _mrefgeo_fail('22023', _mrefgeo_say('%s is not on the GRS80 or WGS 84 ellipsoid', 'SRID ' || wanted),
                              _mrefgeo_say('Bring it to a frame with your country''s official method first.'));
    ELSIF concat(own.map, own.wkt) ~ '\+(init|grids|file|pm)=|\+proj=pipeline|\+vunits=[^m]|PRIMEM\["[^"]*",\s*-?[1-9]'
    THEN
        PERFORM _mrefgeo_fail('0A000', _mrefgeo_say('cannot use SRID %s: it has a term that is not accepted', wanted),
            _mrefgeo_say('Correct its row in spatial_ref_sys, or go to another SRID with ST_Transform first.'));
    END IF;
    form.origin_is_far := own.map ~* '\+proj=utm|(\+x_0=|false_easting",\s*)-?\d{6}';
    IF own.map ~ '\+proj=(utm|e?tmerc) |"Transverse_Mercator"' THEN
        form.meridian := coalesce(6 * substring(own.map FROM '\+zone=(\d+)')::integer - 183,
                                  substring(own.map FROM '(?:\+lon_0=|central_meridian",\s*)(-?[\d.]+)')::float8);
    END IF;
    IF form.kind = 'map' AND first IS NOT NULL THEN
        form.quick := _mrefgeo_quick_base(wanted, own.map, own.degrees,
            CASE WHEN own.base IS NOT NULL THEN ARRAY[own.base] WHEN own.wkt IS NULL THEN '{4674, 4326}' ELSE '{}' END,
            CASE WHEN is_in_degrees THEN _mrefgeo_project(first, form, true) ELSE first END);
    END IF;
    RETURN form;
END $$;

-- The first vertex may be NULL. It is in this SRID, or else in degrees.
CREATE FUNCTION _mrefgeo_form_of(srid integer, first geometry, is_in_degrees boolean DEFAULT false)
RETURNS _mrefgeo_form LANGUAGE plpgsql AS $$
DECLARE
    setting text := 'mrefgeo_kept.srid_' || abs(srid);
    form _mrefgeo_form := _mrefgeo_recall(setting)::_mrefgeo_form;
BEGIN
    IF form.srid IS NULL THEN
        form := _mrefgeo_read_form(srid, ST_Force2D(first), is_in_degrees);
        PERFORM _mrefgeo_keep(setting, form::text) WHERE first IS NOT NULL OR form.kind <> 'map';
    END IF;
    RETURN form;
END $$;

CREATE FUNCTION _mrefgeo_project(line geometry, form _mrefgeo_form, forwards boolean) RETURNS geometry
LANGUAGE plpgsql STABLE AS $$
DECLARE
    own record;
BEGIN
    IF form.quick IS NOT NULL THEN
        RETURN CASE WHEN forwards THEN ST_Transform(ST_SetSRID(line, form.quick), form.srid)
                    ELSE ST_Transform(ST_SetSRID(line, form.srid), form.quick) END;
    END IF;
    own := _mrefgeo_definitions(form.srid);
    RETURN CASE WHEN forwards THEN ST_Transform(line, own.degrees, own.map)
                ELSE ST_Transform(line, own.map, own.degrees) END;
EXCEPTION WHEN internal_error THEN
    RETURN _mrefgeo_off_map(line, form.srid);
END $$;

CREATE FUNCTION _mrefgeo_off_map(line geometry, srid integer) RETURNS text STABLE
RETURN _mrefgeo_fail('22003',
    _mrefgeo_say('%s is outside the projection of SRID %s', ST_AsText(ST_StartPoint(line)), srid),
    _mrefgeo_say('Check the SRID, the unit, and that easting comes first.'));

CREATE FUNCTION _mrefgeo_missing_z(srid integer) RETURNS text STABLE
RETURN _mrefgeo_fail('22023', _mrefgeo_say('the geometry has no Z, but SRID %s is geocentric', srid),
                     _mrefgeo_say('Build it with ST_MakePoint(x, y, z), or correct its SRID.'));

-- The limits of src/geodesy/transverse_mercator.c, on a sphere: far from the meridian, or when reading, past a pole.
CREATE FUNCTION _mrefgeo_is_off_mercator(degrees geometry, meridian float8, is_read boolean) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    IF ST_XMin(degrees) > meridian - 50 AND ST_XMax(degrees) < meridian + 50 THEN
        RETURN false;
    END IF;
    RETURN EXISTS (
        SELECT FROM ST_DumpPoints(degrees), LATERAL (SELECT ST_X(geom) - meridian, ST_Y(geom)) AS place (lon, lat)
        WHERE abs(cosd(lat) * sind(lon)) > tanh(1.2) OR is_read AND cosd(lat) * cosd(lon) < -0.01 * abs(sind(lat)));
END $$;

-- SRID 0 is told from a vertex. UTM at 33 degrees south is as far from the origin as the Earth's surface is.
CREATE FUNCTION _mrefgeo_guess_form(first geometry) RETURNS _mrefgeo_form LANGUAGE plpgsql STABLE AS $$
DECLARE
    x float8 := ST_X(first);
    y float8 := ST_Y(first);
    z float8 := coalesce(ST_Z(first), 0);
    form _mrefgeo_form := ROW(0, 'degrees', NULL, NULL, NULL, false, NULL, false);
BEGIN
    IF abs(x + y + z) < 'infinity' AND NOT (abs(x) <= 360.01 AND abs(y) <= 90 AND abs(z) <= 1e5) THEN
        form.kind := 'geocentric';
        IF ST_Z(first) IS NULL OR abs((_mrefgeo_degrees(x, y, z))[3]) > 1e5
            OR x > 0 AND x < 1e6 AND y > 0 AND abs(z) < 12e3
        THEN
            PERFORM _mrefgeo_fail('22023',
                _mrefgeo_say('cannot tell how %s is written, since its SRID is 0', ST_AsText(first)),
                _mrefgeo_say('Label it with ST_SetSRID: 31982, for example, is UTM 22S.'));
        END IF;
    END IF;
    RETURN form;
END $$;

-- A line of vertices as longitude, latitude and height.
-- Of a map, `back` is those degrees projected again, where that may differ.
CREATE FUNCTION _mrefgeo_read(line geometry, form _mrefgeo_form, OUT degrees geometry, OUT back geometry)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    bounds box3d := line;
    across float8 := greatest(-ST_XMin(bounds), ST_XMax(bounds));
    along float8 := greatest(-ST_YMin(bounds), ST_YMax(bounds));
    is_sound boolean := ST_3DLength(line) + across + along + ST_ZMax(bounds) < 'infinity';
    points geometry[];
    place float8[];
BEGIN
    degrees := line;
    IF is_sound AND form.kind = 'geocentric' THEN
        IF ST_Zmflag(line) < 2 THEN
            PERFORM _mrefgeo_missing_z(form.srid);
        END IF;
        FOR i IN 1..ST_NPoints(line) LOOP
            place := _mrefgeo_degrees(ST_X(ST_PointN(line, i)) + 1e-12, ST_Y(ST_PointN(line, i)),
                ST_Z(ST_PointN(line, i)));
            points[i] := ST_MakePoint(place[1], place[2], place[3]);
        END LOOP;
        degrees := _mrefgeo_line(points);
        bounds := degrees;
    ELSIF form.kind = 'degrees' THEN
        is_sound := is_sound AND across <= 360.01 AND along <= 90;
    ELSIF is_sound THEN
        -- A vertex so near a far origin is in degrees, by mistake.
        IF form.origin_is_far AND ST_XMin(bounds) <= 360.01 AND ST_YMin(bounds) <= 90 THEN
            is_sound := NOT EXISTS (SELECT FROM ST_DumpPoints(line)
                                    WHERE abs(ST_X(geom)) <= 360.01 AND abs(ST_Y(geom)) <= 90);
        END IF;
        degrees := _mrefgeo_project(line, form, false);
        IF form.meridian IS NOT NULL AND _mrefgeo_is_off_mercator(degrees, form.meridian, true) THEN
            PERFORM _mrefgeo_off_map(line, form.srid);
        END IF;
        back := CASE WHEN NOT (form.meridian IS NOT NULL AND across < 1e6 AND along <= 1e7)
            THEN _mrefgeo_project(degrees, form, true) END;
        IF back IS NOT NULL AND NOT (greatest(abs(ST_XMin(back) - ST_XMin(bounds)),
            abs(ST_XMax(back) - ST_XMax(bounds)),
                         abs(ST_YMin(back) - ST_YMin(bounds)), abs(ST_YMax(back) - ST_YMax(bounds))) <= 1) THEN
            PERFORM _mrefgeo_off_map(line, form.srid);
        END IF;
    END IF;
    IF NOT is_sound OR greatest(-ST_ZMin(bounds), ST_ZMax(bounds)) > 1e5 THEN
        PERFORM _mrefgeo_fail('22003',
            _mrefgeo_say('the coordinates from %s on are no position in SRID %s', ST_AsText(ST_PointN(line, 1)),
                form.srid),
            _mrefgeo_say('Check the SRID, the units, the heights, and that longitude or easting comes first.'));
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_line(points geometry[]) RETURNS geometry LANGUAGE sql IMMUTABLE
AS 'SELECT ST_LineFromMultiPoint(ST_Collect(points))';

-- The geometry with that line's vertices for its own. In ISO WKB, a collection's members simply follow its count.
CREATE FUNCTION _mrefgeo_with_vertices(geom geometry, line geometry) RETURNS geometry LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    given bytea := ST_AsBinary(geom, 'XDR');
    vertices bytea := ST_AsBinary(line, 'XDR');
    width integer := 8 * ST_NDims(geom);
    at integer := 1;
    taken integer := 10;
    rings integer := 0;
    kind integer;
    head integer;
    count integer;
    parts bytea[];
BEGIN
    WHILE at <= length(given) LOOP
        kind := CASE WHEN rings > 0 THEN 2 ELSE (256 * get_byte(given, at + 2) + get_byte(given, at + 3)) % 1000 END;
        head := CASE WHEN rings > 0 THEN 4 WHEN kind = 1 THEN 5 ELSE 9 END;
        count := CASE kind WHEN 1 THEN 1
            ELSE ('x' || encode(substr(given, at + head - 4, 4), 'hex'))::bit(32)::integer END;
        rings := CASE WHEN kind IN (3, 17) THEN count ELSE greatest(rings - 1, 0) END;
        IF kind = 1 AND substr(given, at + head, 2) IN ('\x7ff8', '\xfff8') THEN  -- an empty point
            head := head + width;
            count := 0;
        END IF;
        count := CASE WHEN kind IN (1, 2, 8) THEN count * width ELSE 0 END;
        parts := parts || (substr(given, at, head) || substr(vertices, taken, count));
        at := at + head + count;
        taken := taken + count;
    END LOOP;
    RETURN ST_GeomFromEWKB((SELECT string_agg(part, '') FROM unnest(parts) AS part));
END $$;
