-- Runs a query that returns one value, under the caller's search_path: the caller's SQL and triggers expect it.
CREATE FUNCTION _mrefgeo_as_caller(caller_path text, query text, INOUT result anyelement)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM set_config('search_path', caller_path, true);
    EXECUTE query INTO result;
END $$;

CREATE FUNCTION _mrefgeo_command_as_caller(caller_path text, command text) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM set_config('search_path', caller_path, true);
    EXECUTE command;
END $$;
