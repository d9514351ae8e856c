CREATE FUNCTION _mrefgeo_words(english text) RETURNS text STABLE
RETURN coalesce((SELECT CASE WHEN current_setting('lc_messages') ~* '^(pt|portuguese)' THEN pt
                             WHEN current_setting('lc_messages') ~* '^(es|spanish)' THEN es END
                 FROM _mrefgeo_words AS own WHERE own.english = $1), english);

CREATE FUNCTION _mrefgeo_fail(state text, message text, hint text) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    RAISE EXCEPTION '%', message USING ERRCODE = state, HINT = hint;
END $$;

-- What is known for this statement alone, kept in a setting.
CREATE FUNCTION _mrefgeo_stamp() RETURNS text STABLE RETURN encode(timestamptz_send(statement_timestamp()), 'hex');
CREATE FUNCTION _mrefgeo_recall(name text) RETURNS text STABLE
RETURN CASE WHEN starts_with(current_setting(name, true), _mrefgeo_stamp()) THEN substr(current_setting(name), 17) END;
CREATE FUNCTION _mrefgeo_keep(name text, value text) RETURNS text
RETURN substr(set_config(name, _mrefgeo_stamp() || value, false), 17);

CREATE FUNCTION _mrefgeo_is_due(state text) RETURNS boolean STABLE
RETURN coalesce(nullif(current_setting('mrefgeo.warnings', true), '')::boolean, true)
   AND _mrefgeo_recall('mrefgeo_kept.warning_' || state) IS NULL;

CREATE FUNCTION _mrefgeo_warn(state text, message text, hint text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF _mrefgeo_is_due(state) THEN
        PERFORM _mrefgeo_keep('mrefgeo_kept.warning_' || state, '');
        RAISE WARNING '%', message USING ERRCODE = state, HINT = hint;
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_place(lon float8, lat float8) RETURNS text STABLE
RETURN _mrefgeo_say('(longitude %s, latitude %s)', round(lon::numeric, 4), round(lat::numeric, 4));

CREATE FUNCTION _mrefgeo_refuse_change() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _mrefgeo_fail('0A000', _mrefgeo_say('without the extension, %s is read-only', TG_TABLE_NAME),
        _mrefgeo_say('Add the row in a database that has the extension, and run mrefgeo export-sql -d on that.'));
END $$;

CREATE FUNCTION _mrefgeo_wrap(lon float8) RETURNS float8 IMMUTABLE RETURN lon - 360 * floor((lon + 180) / 360);

CREATE FUNCTION _mrefgeo_add(a float8[], factor float8, b float8[], skipped integer DEFAULT 0) RETURNS float8[]
IMMUTABLE RETURN ARRAY[
    a[1] + factor * b[skipped + 1], a[2] + factor * b[skipped + 2], a[3] + factor * b[skipped + 3],
    a[4] + factor * b[skipped + 4], a[5] + factor * b[skipped + 5], a[6] + factor * b[skipped + 6],
    a[7] + factor * b[skipped + 7]];

CREATE FUNCTION _mrefgeo_shift(terms float8[], x float8, y float8, z float8) RETURNS float8[] IMMUTABLE
RETURN ARRAY[terms[1] + terms[4] * x - terms[7] * y + terms[6] * z,
             terms[2] + terms[7] * x + terms[4] * y - terms[5] * z,
             terms[3] - terms[6] * x + terms[5] * y + terms[4] * z];

-- Within a block of 17 by 17 nodes, from the one at that place.
CREATE FUNCTION _mrefgeo_bilinear(nodes anyarray, at integer, x float8, y float8) RETURNS float8 LANGUAGE sql IMMUTABLE
AS 'SELECT (1 - y) * ((1 - x) * nodes[at] + x * nodes[at + 1]) + y * ((1 - x) * nodes[at + 17] + x * nodes[at + 18])';

-- On GRS80, unless another ellipsoid is given.
CREATE FUNCTION _mrefgeo_xyz(lon float8, lat float8, height float8, axis float8 DEFAULT 6378137,
                             e2 float8 DEFAULT 0.0066943800229007876)
RETURNS float8[] LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    normal float8 := axis / sqrt(1 - e2 * sind(lat) ^ 2);
BEGIN
    RETURN ARRAY[(normal + height) * cosd(lat) * cosd(lon), (normal + height) * cosd(lat) * sind(lon),
                 (normal * (1 - e2) + height) * sind(lat)];
END $$;

-- Longitude, latitude and height, by Bowring (1985).
CREATE FUNCTION _mrefgeo_degrees(x float8, y float8, z float8) RETURNS float8[] LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    r float8 := sqrt(x * x + y * y);
    u float8 := atan2(z * (0.9966471893188177 + 42697.67291612436 / sqrt(r * r + z * z)), r);
    lat float8 := atan2(z + 42841.31172368375 * sin(u) ^ 3, r - 42697.67291612436 * cos(u) ^ 3);
BEGIN
    RETURN ARRAY[degrees(atan2(y, x)), degrees(lat),
                 r * cos(lat) + z * sin(lat) - 6378137 * sqrt(1 - 0.0066943800229007876 * sin(lat) ^ 2)];
END $$;

CREATE FUNCTION _mrefgeo_name_key(name text) RETURNS text IMMUTABLE
RETURN translate(name, E'ABCDEFGHIJKLMNOPQRSTUVWXYZ \t\r\n-_()', 'abcdefghijklmnopqrstuvwxyz');

CREATE FUNCTION _mrefgeo_find(kind text, given text) RETURNS text LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    wanted text := _mrefgeo_name_key(given);
    name text;
BEGIN
    IF starts_with(wanted, 'epsg') THEN
        wanted := regexp_replace(wanted, '^epsg:*0*(\d+)$', 'epsg:\1');
    END IF;
    SELECT own.name INTO name FROM _mrefgeo_names AS own WHERE (own.kind, key) = ($1, wanted);
    IF name IS NULL AND kind = 'frame' THEN
        wanted := regexp_replace(translate(wanted, 'áÁóÓ', 'aaoo'), '[^a-z0-9]', '', 'g');
        name := (SELECT own.name FROM _mrefgeo_names AS own WHERE (own.kind, key) = ('datum', wanted));
    END IF;
    RETURN name;
END $$;

CREATE FUNCTION _mrefgeo_frame_or_datum_name(given text) RETURNS text
LANGUAGE plpgsql STABLE STRICT SET search_path FROM CURRENT AS $$
BEGIN
    RETURN coalesce(_mrefgeo_find('frame', given), _mrefgeo_fail('22023', _mrefgeo_say('unknown frame "%s"', given),
        CASE WHEN _mrefgeo_name_key(given) IN ('posgar94', 'posgar1994')
        THEN _mrefgeo_say('Convert it to POSGAR 2007 with the tool of Argentina''s IGN. If a metre will do, name '
                          'POSGAR 2007 in its place.')
        ELSE _mrefgeo_say('Table mrefgeo_frames lists the frames. WGS84 is a family: name one, such as WGS84(G2296).')
        END));
END $$;

CREATE FUNCTION _mrefgeo_model_name(given text) RETURNS text
LANGUAGE plpgsql STABLE STRICT SET search_path FROM CURRENT AS $$
BEGIN
    RETURN coalesce(_mrefgeo_find('model', given), _mrefgeo_fail('22023',
        _mrefgeo_say('unknown velocity model "%s"', given), _mrefgeo_say('Table mrefgeo_models lists the models.')));
END $$;
