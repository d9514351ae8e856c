-- What the parts cannot say, from 1.1.0 to 1.2.0. It runs in the update from 1.0.0 too.

-- The reports are the library's now. These two rest on what goes, and the parts make them again.
DROP FUNCTION IF EXISTS _mrefgeo_compare_files, _mrefgeo_export_grids;
DROP FUNCTION IF EXISTS _mrefgeo_language, _mrefgeo_epoch_text, _mrefgeo_figures, _mrefgeo_headings,
    _mrefgeo_parameter_lines, _mrefgeo_component_lines, _mrefgeo_working_lines, _mrefgeo_caution_lines,
    _mrefgeo_outcome_lines, _mrefgeo_name_field, _mrefgeo_stations_text, _mrefgeo_named_stations, _mrefgeo_phrases,
    _mrefgeo_html, _mrefgeo_cells, _mrefgeo_decimal, _mrefgeo_dms, _mrefgeo_place_cells, _mrefgeo_shift_plot,
    _mrefgeo_export_terms;
DROP TYPE _mrefgeo_station;
