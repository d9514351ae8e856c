-- The warnings of src/engine/plan/doubts.c.
DO $$
BEGIN
    EXECUTE format('CREATE FUNCTION _mrefgeo_watched() RETURNS box[] IMMUTABLE RETURN %L::box[]', ARRAY(
        SELECT box(point(lon - reach / cosd(abs(lat) + reach), lat - reach),
            point(lon + reach / cosd(abs(lat) + reach), lat + reach))
        FROM (SELECT _mrefgeo_wrap(lon), lat, least(reach / 110e3, 89 - abs(lat)) FROM _mrefgeo_earthquakes
            WHERE reach > 0
              UNION ALL SELECT lon, lat, radius / 110e3 FROM _mrefgeo_sinking) AS places (lon, lat, reach)));
END $$;

CREATE FUNCTION _mrefgeo_doubt_epochs(source _mrefgeo_frames, target _mrefgeo_frames, t0 float8, td float8) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    IF abs(t0 - source.ref_epoch) > 0.05 AND least(abs(td - target.ref_epoch), abs(td - source.ref_epoch)) <= 0.05 THEN
        PERFORM _mrefgeo_warn('01M02', _mrefgeo_say(
            'static frame: t0 is %s, but coordinates in "%s" are normally at its reference epoch, %s',
            t0::real, source.frame, source.ref_epoch), _mrefgeo_say(
            'If it is at the reference epoch, pass NULL as t0; to mrefgeo_normalize, static_at_ref_epoch => true.'));
    ELSIF source.ref_epoch IS NULL AND abs(t0 - target.ref_epoch) <= 0.05 AND abs(td - target.ref_epoch) > 0.05 THEN
        PERFORM _mrefgeo_warn('01M03',
            _mrefgeo_say('epochs swapped? t0 is %s, the reference epoch of "%s", and td is %s',
                                                    t0::real, target.frame, td::real),
            _mrefgeo_say('t0 is the epoch of the input, such as the date of the survey, and td that of the result.'));
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_doubt_target_epoch(source _mrefgeo_frames, target _mrefgeo_frames, td float8) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    -- Here td is t0, and the date that is wanted for the result may have been passed as t0.
    IF NOT source.is_datum AND abs(td - source.ref_epoch) > 0.05 THEN
        IF _mrefgeo_is_due('01M02') THEN
            PERFORM _mrefgeo_warn('01M02', _mrefgeo_say(
                'static frame: t0 is %s, but coordinates in "%s" are normally at its reference epoch, %s',
                td::real, source.frame, source.ref_epoch), _mrefgeo_say(
                'If that is the date that you want for the result, pass it as td instead, with vel_model. '
                'If the input is at that date, pass it as both t0 and td.'));
        END IF;
    ELSIF _mrefgeo_is_due('01M09') THEN
        PERFORM _mrefgeo_warn('01M09',
            _mrefgeo_say('no epoch is given for the result, so it is the position in "%s" at epoch %s, not today''s',
                         target.frame, td::real),
            _mrefgeo_say('For the position on another date, such as that of a stakeout, pass it as td, with vel_model. '
                         'To keep this one, pass %s as td.', td::real));
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_doubt_places(line geometry, model _mrefgeo_models, t0 float8, td float8, has_z boolean)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    -- One vertex stands for all that are within a kilometre or two.
    count integer := CASE WHEN ST_XMax(line) - ST_XMin(line) + ST_YMax(line) - ST_YMin(line) < 0.02 THEN 1
        ELSE ST_NPoints(line) END;
    x float8;
    y float8;
    at float8[];
    own record;
BEGIN
    FOR i IN 1..count LOOP
        x := _mrefgeo_wrap(ST_X(ST_PointN(line, i)));
        y := ST_Y(ST_PointN(line, i));
        at := _mrefgeo_xyz(x, y, 0);
        IF model.outline IS NOT NULL AND _mrefgeo_is_due('01M04')
            AND ST_Scale(_mrefgeo_polygon(model.outline), cosd(y), 1) <-> ST_Point(x * cosd(y), y) > 250e3 / 111319.49
        THEN
            PERFORM _mrefgeo_warn('01M04', _mrefgeo_say('wrong plate: position %s is far from the plate of "%s"',
                _mrefgeo_place(x, y), model.members[1]), _mrefgeo_say(
                'Check that longitude comes first. In Latin America, our unofficial MREFGEO2026 knows each place''s '
                    'plate.'));
        END IF;
        FOR own IN
            SELECT name, epoch FROM _mrefgeo_earthquakes WHERE abs(lat - y) * 110e3 < reach
               AND (at[1] - hypocentre[1]) ^ 2 + (at[2] - hypocentre[2]) ^ 2 + (at[3] - hypocentre[3]) ^ 2 < reach ^ 2
        LOOP
            IF own.epoch > least(t0, td) AND own.epoch <= greatest(t0, td) AND _mrefgeo_is_due('01M01') THEN
                PERFORM _mrefgeo_warn('01M01', _mrefgeo_say(
                    'earthquake "%s" lies between the epochs, and model "%s" does not hold its jump at position %s',
                    own.name, model.model, _mrefgeo_place(x, y)),
                    _mrefgeo_say('Use a model that holds it (our unofficial MREFGEO2026 holds most), or survey again.'))
                WHERE NOT EXISTS (SELECT FROM _mrefgeo_components AS part WHERE own.name = ANY (jumps_of)
                    AND part.model = ANY (($2).parts) AND x BETWEEN west AND east AND y BETWEEN south AND north);
            END IF;
            IF least(abs(own.epoch - t0), abs(own.epoch - td)) < 1 / 365.0 THEN
                PERFORM _mrefgeo_warn('01M05', _mrefgeo_say(
                    'an epoch is within a day of earthquake "%s", which moved position %s', own.name,
                        _mrefgeo_place(x, y)),
                    _mrefgeo_say('A date is its first moment in UTC, and so before an earthquake of that day. '
                        'Give the time of the survey, or a day that is clearly before or after.'));
            END IF;
        END LOOP;
        IF has_z AND _mrefgeo_is_due('01M08') THEN
            PERFORM _mrefgeo_warn('01M08', _mrefgeo_say('the ground around position %s sinks by up to %s mm a year, '
                'which no model holds', _mrefgeo_place(x, y), round(1000 * rate)),
                _mrefgeo_say('The height may be wrong. Level it from a benchmark on rock, or use the mark''s own '
                    'velocity.'))
            FROM _mrefgeo_sinking, least(2 - 2 * 111319.49 * sqrt(((lon - x) * cosd(y)) ^ 2 + (lat - y) ^ 2)
                / radius, 1) AS part
            WHERE part > 0 AND part * part * (3 - 2 * part) * rate * abs(td - t0) >= 0.05 ORDER BY rate DESC;
        END IF;
    END LOOP;
END $$;

CREATE FUNCTION _mrefgeo_polygon(corners float8[]) RETURNS geometry IMMUTABLE
RETURN ST_MakePolygon(ST_MakeLine(ARRAY(SELECT ST_Point(corners[i % cardinality(corners) + 1],
    corners[i % cardinality(corners) + 2])
                                        FROM generate_series(0, cardinality(corners), 2) AS i)));
UPDATE _mrefgeo_countries SET outline = _mrefgeo_polygon(corners), corners = NULL;
ALTER TABLE _mrefgeo_countries ALTER outline SET STORAGE EXTERNAL;

CREATE FUNCTION _mrefgeo_doubt_label(form _mrefgeo_form, target _mrefgeo_frames) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM _mrefgeo_keep('mrefgeo_kept.label', concat(form.srid, target.frame));
    PERFORM _mrefgeo_warn('01M06',
        _mrefgeo_say('the result is in %s, but its CRS, %s, names another frame', target.frame, name),
                          _mrefgeo_say('Pass %s as to_srid: it is the same projection in that frame.', better))
    FROM _mrefgeo_systems, _mrefgeo_srid_like(form, target) AS better
    WHERE srid = form.srid AND better IS NOT NULL AND srid <> 9377;
END $$;
