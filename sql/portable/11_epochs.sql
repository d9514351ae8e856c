-- Without C there can be no type that takes numbers, dates and texts alike, so these overloads do.
CREATE FUNCTION _mrefgeo_epoch(year float8) RETURNS float8 LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF NOT (year >= 1900 AND year <= 2200) THEN
        PERFORM @extschema@._mrefgeo_bad_epoch('22008', year::text);
    END IF;
    RETURN year;
END $$;

CREATE FUNCTION _mrefgeo_bad_epoch(state text, given text) RETURNS text
LANGUAGE sql STABLE SET search_path FROM CURRENT AS $$
    SELECT _mrefgeo_fail(state, _mrefgeo_say('invalid epoch "%s"', given),
        _mrefgeo_say('Write it as 2021.5, 2021-07-15, 15/07/2021 or 2021:196, between the years 1900 and 2200.'))
$$;

CREATE FUNCTION _mrefgeo_epoch(moment timestamp) RETURNS float8 LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    start timestamp := date_trunc('year', moment);
BEGIN
    RETURN @extschema@._mrefgeo_epoch(CASE WHEN isfinite(moment)
        THEN date_part('year', start)
             + date_part('epoch', moment - start) / date_part('epoch', start + interval '1 year' - start)
        ELSE 'infinity' END);
END $$;

CREATE FUNCTION _mrefgeo_epoch(day date) RETURNS float8 IMMUTABLE STRICT RETURN _mrefgeo_epoch(day::timestamp);
CREATE FUNCTION _mrefgeo_epoch(moment timestamptz) RETURNS float8 IMMUTABLE STRICT
RETURN _mrefgeo_epoch(moment AT TIME ZONE 'UTC');

-- From midnight in UTC. NULL if it is no time of day.
CREATE FUNCTION _mrefgeo_seconds(clock text) RETURNS float8 IMMUTABLE
RETURN (SELECT date_part('epoch', concat(part[1], ':', part[2], ':', coalesce(replace(part[3], ',', '.'), '0'), ' ',
                                         part[4])::time)
               - coalesce((part[5] || '60')::integer * (60 * part[6]::integer + coalesce(part[7]::integer, 0)), 0)
        FROM regexp_match(clock, '^(\d\d?):?(\d\d)(?::?(\d\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(?:utc|gmt|gpst?)?\s*'
                                 '(?:z|([+-])(\d\d?)(?::?(\d\d))?)?$') AS part
        WHERE part IS NOT NULL);

-- Year, month and day; NULL if it is no date. The day comes before the month, whatever DateStyle says.
CREATE FUNCTION _mrefgeo_date_parts(day text) RETURNS integer[] LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    part text[] := coalesce(regexp_match(day, '^(\d{4})(\d\d)(\d\d)$'),
                            regexp_match(day, '^(\d+)[-./](\d+)[-./](\d+)$'));
    month integer;
BEGIN
    IF part IS NULL THEN
        month := (SELECT min(number) FROM unnest('{jan|ene, fe[bv], mar, a[pb]r, ma[iy], jun, jul, aug|ago, se[pt],
                                                   o[cu]t, nov, de[cz]|dic}'::text[])
                                          WITH ORDINALITY AS names (name, number)
                  WHERE day ~ ('(^|[^a-z])(' || name || ')(|uary|eiro|ro|ruary|ereiro|rero|ch|[çcz]o|il|o|e|ho|io|y|'
                               || 'ust|sto|t|t?i?emb(er|ro|re)|ober|ubr[oe])($|[^a-z])'));
        part := regexp_match(day, '^\D*(\d+)\D+(\d+)$');
        part := ARRAY[part[1], month::text,
                      CASE WHEN length(part[1]) <= 2 AND length(part[2]) = 2
                           THEN (part[2]::integer + CASE WHEN part[2] <= '50' THEN 2000 ELSE 1900 END)::text
                           ELSE part[2] END];
    END IF;
    RETURN CASE WHEN array_position(part, NULL) IS NOT NULL THEN NULL
                WHEN length(part[1]) > 2 THEN part ELSE ARRAY[part[3], part[2], part[1]] END;
END $$;

CREATE FUNCTION _mrefgeo_epoch(given text) RETURNS float8
LANGUAGE plpgsql IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
DECLARE
    plain text := lower(btrim(given, E' \t\r\n'));
    clock text;
    part integer[];
    day date;
    seconds float8;
BEGIN
    IF plain ~ '^(\d{1,7}|\d{1,7}[.,]\d*)$' THEN
        RETURN _mrefgeo_epoch(replace(plain, ',', '.')::float8);
    END IF;
    part := regexp_match(plain, '^(\d{4}|\d\d(?=:\d{3}))(?::|[-/](?=\d{3}$))(\d{1,3})(?::(\d{1,5}))?$');
    IF part IS NOT NULL THEN
        part[1] := part[1] + CASE WHEN part[1] <= 50 THEN 2000 WHEN part[1] < 100 THEN 1900 ELSE 0 END;
        day := make_date(part[1], 1, 1) + part[2] - 1;
        seconds := coalesce(part[3], 0);
        PERFORM _mrefgeo_bad_epoch('22008', given) WHERE date_part('year', day) <> part[1] OR seconds > 86400;
    ELSE
        clock := coalesce(substring(plain FROM '\d(?:t|[ ,]+)(\d\d?:\d\d.*|\d{6}.*)$'), '');
        part := _mrefgeo_date_parts(rtrim(left(plain, length(plain) - length(clock)), 't ,'));
        seconds := CASE clock WHEN '' THEN 0 ELSE _mrefgeo_seconds(clock) END;
        IF part IS NULL OR seconds IS NULL THEN
            PERFORM _mrefgeo_bad_epoch('22007', given);
        END IF;
        day := make_date(part[1], part[2], part[3]);
    END IF;
    RETURN _mrefgeo_epoch(day + make_interval(secs => seconds));
END $$;

CREATE FUNCTION _mrefgeo_igs_frame(epoch float8) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT SET search_path FROM CURRENT AS $$
BEGIN
    RETURN coalesce((SELECT frame FROM _mrefgeo_frames WHERE igs_from <= epoch ORDER BY igs_from DESC LIMIT 1),
        _mrefgeo_fail('22008', _mrefgeo_say('epoch %s is before the first IGS frame', epoch),
            _mrefgeo_say('Until June 2000 the orbits were in an ITRF; name the one in the processing report.')));
END $$;
