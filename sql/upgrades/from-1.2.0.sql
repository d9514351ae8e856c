-- From 1.2.0 to 1.3.0: the steps that sql/assemble.awk cannot derive from the parts. The updates from earlier versions
-- run them too.

-- The parts make the job's type again, and the private functions of mrefgeo_normalize that rest on it.
DROP TYPE _mrefgeo_job CASCADE;
DROP FUNCTION IF EXISTS _mrefgeo_try, _mrefgeo_range_sql, _mrefgeo_trial_sql, _mrefgeo_assignments_sql,
    _mrefgeo_add_columns;
