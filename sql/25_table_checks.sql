-- What a CHECK cannot see: references between the tables, names, and a grid's lattice.

-- pg_restore and pg_dump's scripts turn this setting off to allow forward references.
CREATE FUNCTION _mrefgeo_is_restoring() RETURNS boolean STABLE
RETURN NOT current_setting('check_function_bodies')::boolean;

-- These two give the name as its own row spells it. Unlike the cache, they see rows of the running statement.
-- During a restore, the user's row that a name means may be still to come.
CREATE FUNCTION _mrefgeo_frame_reference(name text) RETURNS text VOLATILE STRICT
RETURN coalesce(
    (SELECT frame FROM mrefgeo_frames
     WHERE _mrefgeo_name_key(name) = ANY (_mrefgeo_keys(frame, aliases))
       AND NOT (_mrefgeo_is_restoring() AND _mrefgeo_gives_way(builtin, 'mrefgeo_frames', frame))
     ORDER BY builtin, frame LIMIT 1),
    CASE WHEN _mrefgeo_is_restoring() THEN name ELSE _mrefgeo_frame_name(name) END);
CREATE FUNCTION _mrefgeo_model_reference(name text) RETURNS text VOLATILE STRICT
RETURN coalesce(
    (SELECT model FROM mrefgeo_models
     WHERE _mrefgeo_name_key(name) = ANY (_mrefgeo_keys(model, aliases))
       AND NOT (_mrefgeo_is_restoring() AND _mrefgeo_gives_way(builtin, 'mrefgeo_models', model))
     ORDER BY builtin, model LIMIT 1),
    CASE WHEN _mrefgeo_is_restoring() THEN name ELSE _mrefgeo_model_name(name) END);

CREATE FUNCTION _mrefgeo_check_names(name text, keys text[], taken_by text) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF taken_by IS NOT NULL THEN
        RAISE EXCEPTION USING ERRCODE = 'unique_violation',
            MESSAGE = _mrefgeo_say('a name of "%s" is already a name of "%s"', name, taken_by),
            HINT = _mrefgeo_say('Names ignore case, spaces, hyphens, underscores and brackets.');
    END IF;
    IF EXISTS (SELECT FROM unnest(keys) AS key WHERE key ~ '^(|wgs84|wgs1984|epsg:*\d+)$' OR length(key) > 63) THEN
        RAISE EXCEPTION USING ERRCODE = 'check_violation',
            MESSAGE = _mrefgeo_say('"%s" or one of its aliases cannot be a name', name),
            HINT = _mrefgeo_say('A name has 1 to 63 characters, and is not WGS84 or an EPSG code.');
    END IF;
END $$;

CREATE FUNCTION _mrefgeo_check_frame() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    keys text[] := _mrefgeo_keys(NEW.frame, NEW.aliases);
    codes integer[] := array_remove(ARRAY[NEW.srid_geocentric, NEW.srid_3d, NEW.srid_2d], NULL);
    other text;
BEGIN
    -- A second row of the very same name is left to the primary key, so that ON CONFLICT works.
    PERFORM _mrefgeo_check_names(NEW.frame, keys, min(frame)) FROM mrefgeo_frames
    WHERE _mrefgeo_keys(frame, aliases) && keys AND frame NOT IN (NEW.frame, coalesce(OLD.frame, NEW.frame))
      AND NOT _mrefgeo_gives_way(builtin, 'mrefgeo_frames', frame);

    SELECT frame INTO other FROM mrefgeo_frames
    WHERE ARRAY[srid_geocentric, srid_3d, srid_2d] && codes AND frame NOT IN (NEW.frame, coalesce(OLD.frame, NEW.frame))
      AND NOT _mrefgeo_gives_way(builtin, 'mrefgeo_frames', frame);
    IF FOUND THEN
        RAISE EXCEPTION USING ERRCODE = 'unique_violation',
            MESSAGE = _mrefgeo_say('a code of frame "%s", among %s, belongs to frame "%s"', NEW.frame, codes, other),
            HINT = _mrefgeo_say('Leave the codes NULL if the frame has none of its own.');
    END IF;
    NEW.aligned_to := _mrefgeo_frame_reference(NEW.aligned_to);
    RETURN NEW;
END $$;

CREATE FUNCTION _mrefgeo_check_parameters() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    NEW.from_frame := _mrefgeo_frame_reference(NEW.from_frame);
    NEW.to_frame := _mrefgeo_frame_reference(NEW.to_frame);
    NEW.param_set := coalesce((SELECT min(param_set) FROM mrefgeo_parameters
                               WHERE _mrefgeo_name_key(param_set) = _mrefgeo_name_key(NEW.param_set)
                                 AND (param_set, from_frame, to_frame) IS DISTINCT FROM (OLD.param_set, OLD.from_frame,
                                                                                         OLD.to_frame)),
                              NEW.param_set);
    IF NEW.param_set = 'IBGE' OR (NEW.param_set = 'IERS' AND (
        SELECT count(*) = 2 FROM mrefgeo_frames WHERE builtin AND frame IN (NEW.from_frame, NEW.to_frame)
           AND NOT (_mrefgeo_is_restoring() AND _mrefgeo_gives_way(builtin, 'mrefgeo_frames', frame))))
    THEN
        RAISE EXCEPTION USING ERRCODE = 'insufficient_privilege',
            MESSAGE = _mrefgeo_say('a row from "%s" to "%s" would change the built-in set %s', NEW.from_frame,
                NEW.to_frame, NEW.param_set),
            HINT = _mrefgeo_say('Give it a param_set of its own. IERS takes only a row that ties a new frame.');
    END IF;
    IF NEW.convention IS NULL
        AND (NEW.rx_mas, NEW.ry_mas, NEW.rz_mas, NEW.rx_rate, NEW.ry_rate, NEW.rz_rate) <> (0, 0, 0, 0, 0, 0) THEN
        RAISE EXCEPTION USING ERRCODE = 'not_null_violation',
            MESSAGE = _mrefgeo_say('the row from "%s" to "%s" has rotations, and its convention is NULL',
                NEW.from_frame, NEW.to_frame),
            HINT = _mrefgeo_say('Set it to ''position_vector'' (as the IERS) or ''coordinate_frame''.');
    END IF;
    NEW.convention := coalesce(NEW.convention, 'position_vector');
    RETURN NEW;
END $$;

-- The nearest line of a lattice, or NULL if the value is off it by more than the rounding of a printed file.
CREATE FUNCTION _mrefgeo_on_lattice(degrees float8, origin float8, step float8) RETURNS float8 IMMUTABLE
RETURN CASE WHEN abs(degrees - origin - round((degrees - origin) / step) * step) <= least(1e-4, step / 100)
            THEN round((origin + round((degrees - origin) / step) * step) * 1e10) / 1e10 + 0 END;

CREATE FUNCTION _mrefgeo_wrap_longitude(lon float8) RETURNS float8 IMMUTABLE
RETURN CASE WHEN lon >= 180 AND lon <= 360 THEN lon - 360 ELSE lon END;

CREATE FUNCTION _mrefgeo_off_lattice(grid mrefgeo_models, lon float8, lat float8) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    RAISE EXCEPTION USING ERRCODE = 'check_violation',
        MESSAGE = _mrefgeo_say('node (longitude %s, latitude %s) is off the lattice of velocity model "%s"', lon, lat,
            grid.model),
        HINT = _mrefgeo_say('Correct the node, or the model''s steps and origins.'),
        DETAIL = CASE grid.kind WHEN 'grid' THEN
            _mrefgeo_say('Its nodes are at longitudes %s + %s i and latitudes %s + %s j.', grid.lon_origin,
            grid.lon_step, grid.lat_origin, grid.lat_step) ELSE _mrefgeo_say('It is a %s, which has no nodes.',
            grid.kind) END;
END $$;

CREATE FUNCTION _mrefgeo_check_model() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    keys text[] := _mrefgeo_keys(NEW.model, NEW.aliases);
BEGIN
    PERFORM _mrefgeo_check_names(NEW.model, keys, min(model)) FROM mrefgeo_models
    WHERE _mrefgeo_keys(model, aliases) && keys AND model NOT IN (NEW.model, coalesce(OLD.model, NEW.model))
      AND NOT _mrefgeo_gives_way(builtin, 'mrefgeo_models', model);
    NEW.frame := _mrefgeo_frame_reference(NEW.frame);
    NEW.members := ARRAY(SELECT _mrefgeo_model_reference(member) FROM unnest(NEW.members) AS member);
    PERFORM _mrefgeo_off_lattice(NEW, lon, lat) FROM mrefgeo_velocity_nodes
    WHERE model = coalesce(OLD.model, NEW.model) AND NOT builtin
      AND (NEW.kind <> 'grid' OR _mrefgeo_on_lattice(lon, NEW.lon_origin, NEW.lon_step) IS NULL
                              OR _mrefgeo_on_lattice(lat, NEW.lat_origin, NEW.lat_step) IS NULL)
    ORDER BY lat, lon LIMIT 1;
    IF NEW.kind <> 'deformation' AND OLD.kind = 'deformation'
       AND EXISTS (SELECT FROM mrefgeo_components WHERE model = OLD.model AND NOT builtin) THEN
        RAISE EXCEPTION USING ERRCODE = 'check_violation',
            MESSAGE = _mrefgeo_say('model "%s" has components, so it cannot become a %s', OLD.model, NEW.kind),
            HINT = _mrefgeo_say('Delete its rows of mrefgeo_components first.');
    END IF;
    RETURN NEW;
END $$;

CREATE FUNCTION _mrefgeo_check_node() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    grid mrefgeo_models;
    lon float8 := NEW.lon;
    lat float8 := NEW.lat;
BEGIN
    IF TG_OP <> 'INSERT' THEN
        PERFORM _mrefgeo_require_owner(owner, TG_RELID) FROM mrefgeo_models
        WHERE model = OLD.model AND owner IS DISTINCT FROM current_user;
    END IF;
    IF TG_OP = 'DELETE' THEN
        RETURN OLD;
    END IF;

    SELECT * INTO grid FROM mrefgeo_models WHERE model = NEW.model
       AND NOT (_mrefgeo_is_restoring() AND _mrefgeo_gives_way(builtin, 'mrefgeo_models', model));
    IF NOT FOUND AND NOT _mrefgeo_is_restoring() THEN
        NEW.model := _mrefgeo_model_reference(NEW.model);
        SELECT * INTO grid FROM mrefgeo_models WHERE model = NEW.model;
    END IF;
    IF grid.builtin THEN
        RAISE EXCEPTION USING ERRCODE = 'insufficient_privilege',
            MESSAGE = _mrefgeo_say('the built-in velocity model "%s" is read-only', grid.model),
            HINT = _mrefgeo_say('Copy its nodes to a model of your own.');
    ELSIF grid.owner IS DISTINCT FROM current_user THEN
        PERFORM _mrefgeo_require_owner(grid.owner, TG_RELID);
    END IF;

    -- geom counts if it alone was given or changed.
    IF NEW.geom IS NOT NULL AND (lon, lat) IS NOT DISTINCT FROM (OLD.lon, OLD.lat) THEN
        lon := ST_X(NEW.geom);
        lat := ST_Y(NEW.geom);
    END IF;
    NEW.lon := lon;
    NEW.lat := lat;
    IF grid.model IS NOT NULL AND lon + lat IS NOT NULL THEN
        NEW.lon := _mrefgeo_wrap_longitude(_mrefgeo_on_lattice(_mrefgeo_wrap_longitude(lon), grid.lon_origin,
                                                               grid.lon_step));
        NEW.lat := _mrefgeo_on_lattice(lat, grid.lat_origin, grid.lat_step);
        IF NEW.lon + NEW.lat IS NULL OR grid.kind <> 'grid' THEN
            PERFORM _mrefgeo_off_lattice(grid, lon, lat);
        END IF;
    END IF;
    NEW.geom := ST_SetSRID(ST_MakePoint(NEW.lon, NEW.lat), 4326);
    RETURN NEW;
END $$;

-- After a frame or a model is deleted or renamed. A model's nodes and components follow it.
CREATE FUNCTION _mrefgeo_check_unused() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    name text;
    used_by text;
BEGIN
    IF TG_TABLE_NAME = 'mrefgeo_frames' THEN
        name := OLD.frame;
        used_by := (SELECT 'frame ' || frame FROM mrefgeo_frames WHERE aligned_to = name
                    UNION ALL SELECT 'parameter set ' || param_set FROM mrefgeo_parameters
                    WHERE name IN (from_frame, to_frame)
                    UNION ALL SELECT 'model ' || model FROM mrefgeo_models WHERE frame = name LIMIT 1);
    ELSE
        name := OLD.model;
        used_by := (SELECT 'model ' || min(model) FROM mrefgeo_models WHERE name = ANY (members));
        IF TG_OP = 'DELETE' THEN
            DELETE FROM mrefgeo_velocity_nodes WHERE model = name;
        ELSE
            UPDATE mrefgeo_velocity_nodes SET model = NEW.model WHERE model = name;
        END IF;
        -- Only then, since a role that was granted the tables of 1.0.0 has no right to this one.
        IF EXISTS (SELECT FROM mrefgeo_components WHERE model = name AND NOT builtin) THEN
            IF TG_OP = 'DELETE' THEN
                DELETE FROM mrefgeo_components WHERE model = name AND NOT builtin;
            ELSE
                UPDATE mrefgeo_components SET model = NEW.model WHERE model = name AND NOT builtin;
            END IF;
        END IF;
    END IF;
    IF used_by IS NOT NULL THEN
        RAISE EXCEPTION USING ERRCODE = 'foreign_key_violation',
            MESSAGE = _mrefgeo_say('"%s" is still used by %s', name, used_by),
            HINT = _mrefgeo_say('Change or delete that first.');
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER valid BEFORE INSERT OR UPDATE ON mrefgeo_frames
    FOR EACH ROW WHEN (NOT NEW.builtin) EXECUTE FUNCTION _mrefgeo_check_frame();
CREATE TRIGGER valid BEFORE INSERT OR UPDATE ON mrefgeo_parameters
    FOR EACH ROW EXECUTE FUNCTION _mrefgeo_check_parameters();
CREATE TRIGGER valid BEFORE INSERT OR UPDATE ON mrefgeo_models
    FOR EACH ROW WHEN (NOT NEW.builtin) EXECUTE FUNCTION _mrefgeo_check_model();
CREATE TRIGGER valid BEFORE INSERT OR UPDATE OR DELETE ON mrefgeo_velocity_nodes
    FOR EACH ROW EXECUTE FUNCTION _mrefgeo_check_node();
CREATE TRIGGER deleted AFTER DELETE ON mrefgeo_frames FOR EACH ROW EXECUTE FUNCTION _mrefgeo_check_unused();
CREATE TRIGGER deleted AFTER DELETE ON mrefgeo_models FOR EACH ROW EXECUTE FUNCTION _mrefgeo_check_unused();
CREATE TRIGGER renamed AFTER UPDATE ON mrefgeo_frames
    FOR EACH ROW WHEN (NEW.frame <> OLD.frame) EXECUTE FUNCTION _mrefgeo_check_unused();
CREATE TRIGGER renamed AFTER UPDATE ON mrefgeo_models
    FOR EACH ROW WHEN (NEW.model <> OLD.model) EXECUTE FUNCTION _mrefgeo_check_unused();
