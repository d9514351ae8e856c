\echo Use "CREATE EXTENSION mrefgeo CASCADE" to load this file. \quit

-- While this script runs, search_path is this extension's schema, PostGIS's, and pg_temp last. A function
-- either has a standard SQL body, which is bound now, or keeps that path with SET search_path FROM CURRENT,
-- or qualifies every name. Names that start with an underscore are private.
