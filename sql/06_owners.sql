-- Who may change a row: its owner, or the owner of its table.
CREATE FUNCTION _mrefgeo_acts_for(owner name, table_id oid) RETURNS boolean STABLE
RETURN coalesce(pg_has_role(to_regrole(quote_ident(owner)), 'USAGE'), false)
    OR (SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = table_id);

CREATE FUNCTION _mrefgeo_require_owner(owner name, table_id oid) RETURNS void
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF owner IS DISTINCT FROM current_user AND NOT _mrefgeo_acts_for(owner, table_id) THEN
        RAISE EXCEPTION USING ERRCODE = 'insufficient_privilege',
            MESSAGE = _mrefgeo_say('this row of %s belongs to role "%s"', table_id::regclass, owner),
            HINT = _mrefgeo_say('Ask that role, or the owner of the extension.');
    END IF;
END $$;
