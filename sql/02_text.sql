-- Text of this script in the server's encoding. A letter that the encoding lacks loses its accent.
CREATE FUNCTION _mrefgeo_decoded(text) RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_decoded' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

-- As format(), in the language of lc_messages, from the catalogs of po/.
CREATE FUNCTION _mrefgeo_say(text) RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_say' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION _mrefgeo_say(text, VARIADIC "any") RETURNS text
    AS 'MODULE_PATHNAME', 'mrefgeo_say' LANGUAGE c STABLE PARALLEL SAFE;
