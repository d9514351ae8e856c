-- A component and its nodes belong to their model's owner, and the nodes lie on the component's lattice.

CREATE FUNCTION _mrefgeo_off_component(part mrefgeo_components, lon float8, lat float8) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    RAISE EXCEPTION USING ERRCODE = 'check_violation',
        MESSAGE = _mrefgeo_say('node (longitude %s, latitude %s) is off the lattice of component "%s"', lon, lat,
            part.component),
        HINT = _mrefgeo_say('Correct the node, or the component''s steps and extent.'),
        DETAIL = _mrefgeo_say('Its nodes run from (%s, %s) to (%s, %s), by %s and %s degrees.', part.west, part.south,
            part.east, part.north, part.lon_step, part.lat_step);
END $$;

-- The line of the lattice, or NULL if the value is off it or outside the extent.
CREATE FUNCTION _mrefgeo_within_lattice(degrees float8, first float8, last float8, step float8) RETURNS float8 IMMUTABLE
RETURN CASE WHEN degrees BETWEEN first - step / 100 AND last + step / 100
            THEN _mrefgeo_on_lattice(degrees, first, step) END;

CREATE FUNCTION _mrefgeo_check_component() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    owning mrefgeo_models;
BEGIN
    PERFORM _mrefgeo_require_owner(owner, TG_RELID) FROM mrefgeo_models WHERE model = OLD.model AND NOT builtin;
    IF TG_OP = 'DELETE' THEN
        RETURN OLD;
    END IF;
    NEW.model := _mrefgeo_model_reference(NEW.model);
    SELECT * INTO owning FROM mrefgeo_models WHERE model = NEW.model AND NOT (builtin AND _mrefgeo_is_restoring());
    IF owning.builtin THEN
        RAISE EXCEPTION USING ERRCODE = 'insufficient_privilege',
            MESSAGE = _mrefgeo_say('the built-in model "%s" is read-only', owning.model),
            HINT = _mrefgeo_say('mrefgeo_add_event makes a model of your own on top of it.');
    ELSIF owning.kind <> 'deformation' THEN
        RAISE EXCEPTION USING ERRCODE = 'check_violation',
            MESSAGE = _mrefgeo_say('model "%s" is a %s, which has no components', owning.model, owning.kind),
            HINT = _mrefgeo_say('mrefgeo_add_event makes a deformation model on top of it.');
    END IF;
    PERFORM _mrefgeo_require_owner(owning.owner, TG_RELID) WHERE owning.model IS NOT NULL;
    IF NEW.epoch IS NULL AND NEW.kind <> 'velocity' THEN
        NEW.epoch := (SELECT occurred_at FROM mrefgeo_earthquakes WHERE name = NEW.earthquake);
    END IF;
    PERFORM _mrefgeo_off_component(NEW, lon, lat) FROM mrefgeo_component_nodes
    WHERE (model, component) = (coalesce(OLD.model, NEW.model), coalesce(OLD.component, NEW.component))
      AND _mrefgeo_within_lattice(lon, NEW.west, NEW.east, NEW.lon_step)
          + _mrefgeo_within_lattice(lat, NEW.south, NEW.north, NEW.lat_step) IS NULL
    ORDER BY lat, lon LIMIT 1;
    RETURN NEW;
END $$;

CREATE FUNCTION _mrefgeo_check_component_node() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    part mrefgeo_components;
    lon float8 := NEW.lon;
    lat float8 := NEW.lat;
BEGIN
    PERFORM _mrefgeo_require_owner(owner, TG_RELID) FROM mrefgeo_models
    WHERE model IN (OLD.model, NEW.model) AND NOT builtin AND owner IS DISTINCT FROM current_user;
    IF TG_OP = 'DELETE' THEN
        RETURN OLD;
    END IF;
    SELECT * INTO part FROM mrefgeo_components WHERE (model, component) = (NEW.model, NEW.component) AND NOT builtin;
    IF NOT FOUND AND NOT _mrefgeo_is_restoring() THEN
        RAISE EXCEPTION USING ERRCODE = 'foreign_key_violation',
            MESSAGE = _mrefgeo_say('there is no component "%s" of a model "%s" of yours', NEW.component, NEW.model),
            HINT = _mrefgeo_say('Add it to mrefgeo_components first, and spell it alike.');
    END IF;

    -- geom counts if it alone was given or changed.
    IF NEW.geom IS NOT NULL AND (lon, lat) IS NOT DISTINCT FROM (OLD.lon, OLD.lat) THEN
        lon := ST_X(NEW.geom);
        lat := ST_Y(NEW.geom);
    END IF;
    IF part.model IS NOT NULL AND lon + lat IS NOT NULL THEN
        NEW.lon := _mrefgeo_within_lattice(CASE WHEN lon > 180 THEN lon - 360 ELSE lon END,
                                           part.west, part.east, part.lon_step);
        NEW.lat := _mrefgeo_within_lattice(lat, part.south, part.north, part.lat_step);
        PERFORM _mrefgeo_off_component(part, lon, lat) WHERE NEW.lon + NEW.lat IS NULL;
    END IF;
    IF part.kind = 'velocity' AND NEW.north ^ 2 + NEW.east ^ 2 + coalesce(NEW.up, 0) ^ 2 > 1 THEN
        RAISE EXCEPTION USING ERRCODE = 'check_violation',
            MESSAGE = _mrefgeo_say('the velocity at node (longitude %s, latitude %s) is over 1 m/yr', lon, lat),
            HINT = _mrefgeo_say('Is it in mm/yr? Then divide it by 1000.');
    END IF;
    NEW.geom := ST_SetSRID(ST_MakePoint(NEW.lon, NEW.lat), 4326);
    RETURN NEW;
END $$;

CREATE FUNCTION _mrefgeo_follow_component() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        DELETE FROM mrefgeo_component_nodes WHERE (model, component) = (OLD.model, OLD.component);
    ELSIF (NEW.model, NEW.component) <> (OLD.model, OLD.component) THEN
        UPDATE mrefgeo_component_nodes SET model = NEW.model, component = NEW.component
        WHERE (model, component) = (OLD.model, OLD.component);
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER valid BEFORE INSERT OR UPDATE OR DELETE ON mrefgeo_components
    FOR EACH ROW EXECUTE FUNCTION _mrefgeo_check_component();
CREATE TRIGGER valid BEFORE INSERT OR UPDATE OR DELETE ON mrefgeo_component_nodes
    FOR EACH ROW EXECUTE FUNCTION _mrefgeo_check_component_node();
CREATE TRIGGER followed AFTER UPDATE OR DELETE ON mrefgeo_components
    FOR EACH ROW EXECUTE FUNCTION _mrefgeo_follow_component();
