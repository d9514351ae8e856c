-- After stations.sql. accuracy_table is the table in docs/accuracy.md.
CREATE VIEW recipes AS
SELECT 10 * place + way AS place, model, label AS params, station, region, official, moved,
       (d_north / sigma_north) ^ 2 + (d_east / sigma_east) ^ 2 <= -2 * ln(0.05) AS is_within
FROM sirgas_stations, unnest('{VEMOS, VEMOS2009, VEMOS2015, VEMOS2017, VEMOS2022, ITRF2020-SOAM}'::text[]) WITH ORDINALITY AS models (model, place),
     (VALUES (1, 'IERS', 'IERS', true), (2, 'IBGE', 'IBGE', true), (3, 'IBGE, not reframed', 'IBGE', false)) AS ways (way, label, params, reframe),
     mrefgeo_uncertainty(surveyed, 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, params, 'idw', reframe),
     mrefgeo_transform(surveyed, 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, params, 'idw', reframe) AS moved,
     mrefgeo_discrepancy(official, moved)
UNION ALL SELECT 0, 'untransformed', '', station, region, official, surveyed, NULL FROM sirgas_stations;

CREATE VIEW accuracy AS
SELECT place, model, params, region, count(*) AS stations, 1000 * (mrefgeo_rmse(official, moved)).planimetric AS horizontal,
       1000 * (mrefgeo_rmse(official, moved)).up AS vertical, sum(is_within::integer) AS within
FROM recipes GROUP BY 1, 2, 3, 4;

CREATE VIEW accuracy_table AS
SELECT line FROM (
    SELECT -2, '| Model | Parameters | brazil | stable | andes | quake | Within the 95% bound |'
    UNION ALL SELECT -1, '|---|---|---|---|---|---|---|'
    UNION ALL SELECT place, format('| %s | %s | %s | %s |', model, params,
        string_agg(format('%s (%s)', round(horizontal), round(vertical)), ' | ' ORDER BY array_position('{brazil, stable, andes, quake}', region)),
        sum(within) || ' of ' || sum(stations))
    FROM accuracy GROUP BY place, model, params) AS lines (place, line)
ORDER BY place;
