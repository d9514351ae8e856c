"""The files that surveyors and agencies have. Their stations are made up, and most start with AAAA."""
import gzip
import math

import psycopg2
import pytest

from harness import FIELD_FILES

# PROJ's figures for the one point.
AAAA = (4001399.6942, -4329718.9240, -2427154.4375)
AAAA_UTM = (267855.644, 7508710.657, 612.345)
LAT, LON = "-22.512345678", "-47.256789012"
MARCH_10 = 2025 + 68 / 365
NOON = 0.5 / 365


def read(db, content, columns="ST_X(geom), ST_Y(geom), ST_Z(geom)", function="mrefgeo_read_file", **options):
    """Returns the rows, and the warnings as one text."""
    if isinstance(content, str):
        content = (FIELD_FILES / content).read_bytes() if "\n" not in content else content.encode()
    db.connection.notices.clear()
    named = "".join(f", {name.rstrip('_')} => %s" for name in options)
    rows = db.rows(f"SELECT {columns} FROM {function}(%s{named})", content, *options.values())
    return rows, "".join(notice for notice in db.connection.notices if notice.startswith("WARNING"))


@pytest.mark.parametrize("name, metres, frame, epoch, warning", [
    ("split_dms_min_seg.csv", 1e-3, None, None, ""), ("packed_dms.csv", 1e-3, None, None, ""),
    ("leica_ellip_height.csv", 1e-3, None, None, ""), ("elevation_beside_ellip.csv", 1e-3, None, None, ""),
    ("datum_column.csv", 1e-3, "SIRGAS2000", None, '"Data" is not taken as the epoch'), ("xyz_sigmas_noheader.txt", 0, None, None, "from the model's"),
    ("ibge_ppp.sum", 0, "IGb20", MARCH_10 + NOON, ""), ("ibge_ppp.txt", 7e-3, "SIRGAS2000", 2000.4, ""),
    ("ibge_ppp.pos", 1e-3, "SIRGAS2000", MARCH_10, ""), ("csrs.sum", 0, "IGS20", MARCH_10 + NOON, ""),
    ("sigef_dms.csv", 0.02, None, None, ""), ("sigef_ods_dms.csv", 0.02, "SIRGAS2000", None, ""),
    ("rtklib_full_header.pos", 1e-3, None, MARCH_10 + NOON, ""), ("sirgas_multiyear_XYZ.CRD", 1e-4, "IGS14", 2015, ""),
    ("sirgas2000_official.txt", 1e-3, "SIRGAS2000", 2000.4, ""), ("ibge_pdf_table.csv", 7e-3, None, None, ""),
    ("hemisphere_in_header.csv", 1e-3, None, None, ""), ("qgis_xyz_degrees.csv", 1e-3, None, None, ""), ("qgis_wkt.csv", 1e-3, None, None, ""),
    ("emlid.csv", 1e-3, None, MARCH_10 + (17 + 131.2 / 3600) / 24 / 365, '"CS name"')])
@pytest.mark.parametrize("function", ["mrefgeo_read_stations", "mrefgeo_read_file"])
def test_each_file_gives_its_point(shared_db, function, name, metres, frame, epoch, warning):
    rows, warnings = read(shared_db, name, "ST_X(geom), ST_Y(geom), ST_Z(geom), station, frame, epoch::float8", function)
    assert math.dist(rows[0][:3], AAAA) <= metres and (rows[0][3] or "AAAA").startswith("AAAA")
    assert rows[0][4:] == (frame, epoch and pytest.approx(epoch, abs=1e-6))
    assert warning in warnings and bool(warnings) == bool(warning)


@pytest.mark.parametrize("header, row", [
    ("Ponto;Lat G;Lat M;Lat S;Lon G;Lon M;Lon S;AltGeo", "A;-22;30;44,44444;-47;15;24,44044;612,345"),
    ("Punto;Latitud (grados);Minutos;Segundos;Hem;Longitud (grados);Minutos;Segundos;Hem;Altura Elip.", "A;22;30;44.44444;S;47;15;24.44044;O;612.345"),
    ("id,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec,h_ell", "A,-22,30,44.44444,-47,15,24.44044,612.345"),
    ("id,LAT(d),LAT(m),LAT(s),LON(d),LON(m),LON(s),HGT(m)", "A,-22,30,44.44444,-47,15,24.44044,612.345"),
    ("Ponto;Latitude;;;Longitude;;;h\n;G;M;S;G;M;S;(m)", "A;-22;30;44,44444;-47;15;24,44044;612,345"),
    ("Ponto;h;Latitude;;;Longitude;;", "A;612,345;-22;30;44,44444;-47;15;24,44044"),
    ("Pt;Lat °;Lat ';Lat \";Lon °;Lon ';Lon \";h", "A;-22°;30';44,44444\";-47°;15';24,44044\";612,345"),
    ("Pt,Lat,Min,Long,Min,h", "A,-22,30.74074068,-47,15.40734072,612.345"),
    ("Punto Latitud Min Seg Longitud Min Seg h", "A -22 30 44.44444 -47 15 24.44044 612.345"),
    ("Pt,N/S,Lat,E/W,Lon,h", "A,S,22.512345678,W,47.256789012,612.345"),
    ("Pt,Lat,Lat hemisphere,Lon,Lon hemisphere,h", "A,22.512345678,S,47.256789012,W,612.345"),
    ("Ponto;Latitude (S);Longitude (W);Altitude Geométrica (m)", "A;22°30'44,44444\";47°15'24,44044\";612,345"),
    ("Punto Latitud Sur Longitud Oeste Alt. Elip.", "A 22.512345678 47.256789012 612.345"),
    ("Pt,Lat (DD.MMSS),Lon (DD.MMSS),HAE", "A,-22.304444444,-47.152444044,612.345"),
    ("Pt;Latitude GGMMSS;Longitude GGMMSS;h", "A;-223044,44444;-471524,44044;612,345"),
    ("Pt,Lat_DMS,Lon_DMS,Lat_dd,Lon_dd,h", f"A,22 30 44.4 S,47 15 24.4 W,{LAT},{LON},612.345"),
    ("Name,WGS84 Latitude,WGS84 Longitude,Ortho Height,WGS84 Ellipsoid Ht,Antenna Height", f"A,{LAT},{LON},618.5,612.345,2"),
    ("Name,Base Latitude,Base Longitude,Global Latitude,Global Longitude,EllipsoidHeight", f"A,-22,-47,{LAT},{LON},612.345"),
    ("Vértice;Latitude do vértice;Longitude do vértice;Cota;Cota elipsoidal", f"A;{LAT};{LON};618.5;612.345"),
    ("nome,POINT_X,POINT_Y,POINT_Z", f"A,{LON},{LAT},612.345"),
    ("fid;geometry;altitude;name", f"1;Point ({LON} {LAT});612.345;A"),
    ("WKT\tname", "POINT Z (4001399.6942 -4329718.9240 -2427154.4375)\tA"),
    ("Nº;Ponto;X;Y;Z;Lat;Long", f"1;A;267855.644;7508710.657;612.345;{LAT};{LON}"),
    ("Name,ECEF X (m),ECEF Y (m),ECEF Z (m),Sigma X", "A,4001399.6942,-4329718.9240,-2427154.4375,0.1"),
])
def test_names_are_matched_by_their_words(shared_db, header, row):
    [[*point, name]], warnings = read(shared_db, f"{header}\n{row}\n", "ST_X(geom), ST_Y(geom), ST_Z(geom), station")
    assert math.dist(point, AAAA) < 1e-3 and (name, warnings) == ("A", "")


@pytest.mark.parametrize("row", [
    f"2357 129600.000 {LAT} {LON} 612.345 1 9|latitude(deg) longitude(deg)", f"2025/03/10 12:00:00.000,{LAT},{LON},612.345,1,9|latitude(deg),longitude(deg)",
    "2025/03/10 12:00:00.000 -22 30 44.44444 -47 15 24.44044 612.345 1 9|latitude(d'\") longitude(d'\")",
    "2025/03/10 12:00:00.000 4001399.6942 -4329718.9240 -2427154.4375 1 9|x-ecef(m) y-ecef(m)"])
def test_rtklibs_other_layouts(shared_db, row):
    values, labels = row.split("|")
    [[*point, epoch]], _ = read(shared_db, f"%  GPST {labels} height(m) Q ns ratio\n{values}\n", "ST_X(geom), ST_Y(geom), ST_Z(geom), epoch::float8")
    assert math.dist(point, AAAA) < 1e-3 and epoch == pytest.approx(MARCH_10 + NOON, abs=1e-9)


@pytest.mark.parametrize("content", [
    "pnezd.csv", "emlid.csv", "ibge_pdf_table.csv", "7 267855.644 7508710.657 612.345 old fence post\n", "7508710.657;267855.644;612.345\n",
    "Vértice;E/Long;Sigma long;N/Lat;Sigma lat;h\nA;267855,644;0,01;7508710,657;0,01;612,345\n", "PT;X(Norte);Y(Este);Z(Cota)\nA;7508710.657;267855.644;612.345\n",
    "WKT,id\nPOINT Z (267855.644 7508710.657 612.345),A\n", "P,X,Y,Z,Fuso\nA,7508710.657,267855.644,612.345,23S\n"])
def test_projected_files(shared_db, content):
    rows, warnings = read(shared_db, content, srid=31983)
    assert math.dist(rows[0], AAAA_UTM) < 6e-3 and (content == "emlid.csv" or not warnings)


def test_which_axis_is_north(shared_db):
    degrees = "ST_Y(ST_Transform(geom, {0})), ST_X(ST_Transform(geom, {0}))"
    [point], warnings = read(shared_db, "gk_argentina_xy.csv", degrees.format(5340), srid=5347)
    assert point == pytest.approx((-34.803750, -58.100780), abs=1e-6) and not warnings
    [point], warnings = read(shared_db, "gk_colombia_xy.csv", srid=3116)
    assert point[0] == 1010500.1234 and "both orders" in warnings
    [point], warnings = read(shared_db, "gk_colombia_xy.csv", degrees.format(4686), srid=3116, axes="north_east")
    assert point == pytest.approx((4.691153, -74.115359), abs=1e-6) and not warnings


@pytest.mark.parametrize("content, srid, warning", [
    ("Pt,Lat,a,b,Lon,c,d\nA,-22,30,44.4,-47,15,24.4\n", None, "whole number"),
    (f"Pt,Lat (DMS),Lon (DMS)\nA,-22.712345,{LON}\n", None, "read as decimal degrees"),
    (f"Pt,Lat,Lon,Altura do marco zero\nA,{LAT},{LON},612\n", None, '"Altura do marco zero" looks like a height'),
    (f"Pt,Lat,Lon,Elev. MSL\nA,{LAT},{LON},612\n", None, "looks like a height"),
    (f"Pt,Lat,Lon,Datum\nA,{LAT},{LON},WGS 84\n", None, "names no one frame"),
    (f"Pt,Lat,Lon,Sistema\nA,{LAT},{LON},SAD69\n", None, "looks like a datum"),
    (f"Pt,Lat,Lon,Fecha\nA,{LAT},{LON},45726\n", None, '"Fecha" looks like a date'),
    (f"Pt,Lat,Lon,Date\nA,{LAT},{LON},2025-03-10\nB,{LAT},{LON},soon\n", None, 'line 3: "soon"'),
    (f"Pt,Lat,Lon,Veloc. norte\nA,{LAT},{LON},0.01\n", None, "looks like a velocity"),
    ("Pt,Lat,Lon,h,Hemisferio\nA,22.5,-47.2,1,Sul\n", None, "looks like a hemisphere"),
    (f"Pt,Lat,Lon\nA,{LAT},{LON}\nTotal,{LAT},{LON}\n", None, "is read as a station"),
    ("P,E,N\nA,7508710.657,267855.644\n", 31983, "outside the area"),
    ("P,E,N,MC\nA,267855.644,7508710.657,-51\n", 31983, "not the zone")])
def test_doubts_are_named(shared_db, content, srid, warning):
    assert warning in read(shared_db, content, srid=srid)[1]


def test_solutions_and_their_windows(shared_db):
    windows = "station, solution, valid_from::date::text, valid_to::date::text"
    assert read(shared_db, "two_solutions.snx", windows)[0] == [("ANTC", "1", "2000-01-02", "2010-02-26"), ("ANTC", "2", "2010-02-28", "2022-04-30")]
    assert read(shared_db, "m_yr.snx", "vx, valid_to")[0] == [(0.016, None)]
    twin = ("NUM STATION NAME VX[m/a] sig VY[m/a] sig VZ[m/a] sig ID-SNX START END\n"
            + "".join(f"1 {name} 99999M001 0.001 0.1 -0.005 0.1 0.011 0.1 A 1 2011-04-17 2017-01-28\n" for name in ("AAAA", "BBBB")))
    assert read(shared_db, "sirgas_multiyear_XYZ.CRD", windows + ", vy", velocities=twin.encode())[0][1] == ("BBBB", "1", "2011-04-17", "2017-01-28", -0.005)
    with pytest.raises(psycopg2.DataError, match="line 8: .* BBBB"):
        read(shared_db, "sirgas_multiyear_XYZ.CRD", velocities=twin.replace("BBBB", "CCCC").encode())


def test_bernese_without_a_priori_rows(shared_db):
    for name, frame in ("unflagged.crd", "IGb08"), ("datum_suffix.crd", "IGS14"), ("doubled_title.crd", "IGb08"):
        assert read(shared_db, name, "station, frame")[0] == [("GOOD", frame)]
        assert ("a priori" in "".join(shared_db.connection.notices)) == (name != "doubled_title.crd")
    assert read(shared_db, (FIELD_FILES / "unflagged.crd").read_text().replace("    A\n", "\n"), "station")[0] == [("GOOD",), ("APRI",)]


def test_what_is_understood_can_be_seen(shared_db):
    described = dict(read(shared_db, "packed_dms.csv", "item, value", "mrefgeo_describe_file")[0])
    assert described.items() >= {'column 2 "Latitude (DMS)"': "latitude", "notation": "packed degrees, minutes and seconds",
                                 "frame": "not stated", "stations": "2"}.items()
    assert dict(read(shared_db, "ibge_ppp.sum", "item, value", "mrefgeo_describe_file")[0]).items() >= {"frame": "IGb20", "epoch": "2025.1877"}.items()


@pytest.mark.parametrize("content, options", [
    (f"A {LAT} {LON} 612.345\n", {"columns_": "name,lat,lon,h"}), (f"q;r;p;t\n612.345;{LON};x;{LAT}\n", {"columns_": "h=q, lon=r, lat=4"}),
    (f"P,Lat,Lon,Cota\nA,{LAT},{LON},612.345\n", {"columns_": "h=cota"}), (f"P,Lon,Lat,h\nA,{LAT},{LON},612.345\n", {"columns_": "lat=Lon,lon=Lat"}),
    ("A,-22,30,44.44444,-47,15,24.44044,612.345,x\n", {"columns_": "name,lat,min,sec,lon,min,sec,h"}),
    ("P,Lat,Lon,h\nA,-22.304444444,-47.152444044,612.345\n", {"angles": "packed"}), (f"P,Lat (gms),Lon (gms),h\nA,{LAT},{LON},612.345\n", {"angles": "degrees"}),
    (f"X,Y,Z\n{LAT},{LON},612.345\n", {"axes": "north_east"}), ("xyz_sigmas_noheader.txt", {"columns_": "name,x,y,z"})])
def test_and_overruled(shared_db, content, options):
    rows, warnings = read(shared_db, content, "ST_X(geom), ST_Y(geom), ST_Z(geom), vx, frame, epoch::float8", frame="IGb14", epoch=2021.5, **options)
    assert math.dist(rows[0][:3], AAAA) < 1e-3 and rows[0][3:] == (None, "IGb14", 2021.5) and not warnings


@pytest.mark.parametrize("name, old, new, message", [
    ("rtklib_full_header.pos", "-22.523456789", "-22.5234S6789", "line 14: .*not an angle"), ("rtklib_full_header.pos", "ellipsoidal", "geodetic", "line 11: .*geoid"),
    ("ibge_ppp.sum", "ITRF (IGb20)  Sigma", "", "no estimated"), ("csrs.sum", "4001399.6942", "x", "line 9"), ("ibge_ppp.pos", "612.345 13", "", "line 5: too few"),
    ("split_dms_min_seg.csv", "44.44444", "n/a", "line 2: .*not an angle"), ("pnezd.csv", "", "", "line 1: .*surface(.|\n)*srid"),
    ("qgis_wkt.csv", "POINT Z (-47.26", "LINESTRING (-47.26", "line 3: .*not a point")])
def test_a_refusal_names_the_real_cause(shared_db, name, old, new, message):
    with pytest.raises(psycopg2.errors.BadCopyFileFormat, match=message):
        read(shared_db, (FIELD_FILES / name).read_text().replace(old, new))


def test_other_refusals(shared_db):
    with pytest.raises(psycopg2.errors.BadCopyFileFormat, match="gzip(.|\n)*Unpack"):
        read(shared_db, gzip.compress(b"X Y Z\n"))
    for options in {"columns_": "h=nothing"}, {"columns_": "colour"}, {"angles": "radians"}, {"axes": "up"}, {"format": "pdf"}:
        with pytest.raises(psycopg2.errors.InvalidParameterValue):
            read(shared_db, "packed_dms.csv", **options)
