"""GIS layers and spreadsheets through the command, read back with GDAL's own bindings."""
import json
import shutil
import subprocess

import pytest
from osgeo import gdal, ogr, osr

from harness import CHECKOUT, FIELD_FILES, run

gdal.UseExceptions()
MOVE = "transform --from IGb20 --to SIRGAS2000 --t0 2025.5 --model VEMOS".split()
RING = "500000 8000000,500100 8000000,500100 8000100,500000 8000000"
SHAPES = ["POINT (500000 8000000)", "POINT Z (500000 8000000 900)", "LINESTRING M (500000 8000000 1,500100 8000000 2)", f"MULTIPOLYGON ((({RING})))",
          "POINT ZM (500000 8000000 900 7)", "CURVEPOLYGON (CIRCULARSTRING (500000 8000000,500100 8000000,500000 8000000))", "POINT EMPTY", None,
          f"GEOMETRYCOLLECTION (MULTIPOINT (500000 8000000),POLYGON (({RING})))", "COMPOUNDCURVE ((500000 8000000,500100 8000000))",
          "TIN Z (((500000 8000000 1,500100 8000000 2,500100 8000100 3,500000 8000000 1)))"]
FIELDS = {"nome": (ogr.OFTString, "São João"), "area": (ogr.OFTReal, 12.5), "lote": (ogr.OFTInteger, 7), "data": (ogr.OFTDate, "2024/03/10")}


def make(path, shapes, fields=FIELDS, srid=31982, kind=ogr.wkbUnknown, driver="GPKG", options=()):
    dataset = ogr.Open(str(path), 1) if path.exists() else ogr.GetDriverByName(driver).CreateDataSource(str(path))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(srid)
    layer = dataset.CreateLayer(f"layer{dataset.GetLayerCount()}", crs, kind, list(options))
    for name, (type, _) in fields.items():
        layer.CreateField(ogr.FieldDefn(name, type))
    layer.StartTransaction()
    for number, shape in enumerate(shapes):
        feature = ogr.Feature(layer.GetLayerDefn())
        for name, (_, value) in fields.items():
            feature.SetField(name, value[number] if isinstance(value, list) else value)
        feature.SetGeometry(shape and ogr.CreateGeometryFromWkt(shape))
        feature.SetFID(10 * number + 5)
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return path


def read(path, index=0):
    dataset = ogr.Open(str(path))
    layer = dataset.GetLayer(index)
    return [(feature.GetFID(), feature.items(), feature.GetGeometryRef() and feature.GetGeometryRef().ExportToIsoWkb()) for feature in layer]


def srid_of(path):
    dataset = ogr.Open(str(path))
    return int(dataset.GetLayer().GetSpatialRef().GetAuthorityCode(None))


def moved(db, wkb, srid=31982, frame="IGb20", t0=2025.5, to_srid=None):
    return wkb and bytes(db.value("SELECT ST_AsBinary(mrefgeo_transform(ST_GeomFromWKB(%s, %s), %s, 'SIRGAS2000', %s, NULL, 'VEMOS', to_srid => %s))",
                                  bytes(wkb), srid, frame, t0, to_srid))


def test_every_type_of_geometry_and_every_layer(mrefgeo, shared_db):
    given = make(mrefgeo.folder / "in.gpkg", SHAPES, options=["FID=gid", "GEOMETRY_NAME=forma"])
    make(given, [None], kind=ogr.wkbNone)
    make(given, [], kind=ogr.wkbPoint)
    mrefgeo.ok(*MOVE, "-o", "out.gpkg", given)
    out = mrefgeo.folder / "out.gpkg"
    assert read(out) == [(fid, fields, moved(shared_db, wkb)) for fid, fields, wkb in read(given)] != read(given)
    assert [read(out, 1), read(out, 2)] == [read(given, 1), read(given, 2)] and srid_of(out) == 31982
    assert "FID Column = gid\nGeometry Column = forma" in run("ogrinfo", "-so", out, "layer0")
    assert mrefgeo(*MOVE, "-o", "out.shp", given).returncode == 1 and not list(mrefgeo.folder.glob("out.s*"))


@pytest.mark.parametrize("source", ["shp", "gpkg", "geojson", "kml", "dxf"])
@pytest.mark.parametrize("target", ["same", "gpkg"])
def test_each_format(mrefgeo, shared_db, source, target):
    given, out = mrefgeo.folder / f"in.{source}", mrefgeo.folder / f"out.{source if target == 'same' else target}"
    subprocess.run(["ogr2ogr", given, make(mrefgeo.folder / "first.gpkg", [f"POLYGON (({RING}))"], kind=ogr.wkbPolygon)], capture_output=True, check=True)
    srid = 4326 if source == "kml" else 31982
    mrefgeo.ok(*MOVE, *["--from-srid", srid] * (source == "dxf"), "-o", out, given)
    [(_, fields, wkb)], [(_, new_fields, new_wkb)] = read(given), read(out)
    apart = shared_db.value("SELECT ST_HausdorffDistance(ST_GeomFromWKB(%s), ST_GeomFromWKB(%s))", bytes(new_wkb), moved(shared_db, wkb, srid))
    assert apart < (1e-9 if source == "kml" else 1e-4)
    assert source == "dxf" or new_fields["nome"] == "São João" and {name: new_fields.get(name) for name in FIELDS} == {name: fields.get(name) for name in FIELDS}


def test_frame_and_epoch_from_fields_and_a_second_run(mrefgeo, shared_db):
    fields = {"frame": (ogr.OFTString, ["IGb14", "IGS05"]), "epoca": (ogr.OFTInteger, [2021, 2008])}
    given = make(mrefgeo.folder / "in.shp", SHAPES[:1] * 2, fields, kind=ogr.wkbPoint, driver="ESRI Shapefile")
    for source, target in ("in", "once"), ("once", "twice"):
        mrefgeo.ok(*"transform --to SIRGAS2000 --model VEMOS -o".split(), f"{target}.shp", f"{source}.shp")
    wanted = [(fid, {"frame": "SIRGAS2000", "epoca": 2000.4}, moved(shared_db, wkb, 31982, *own.values())) for fid, own, wkb in read(given)]
    assert read(mrefgeo.folder / "once.shp") == read(mrefgeo.folder / "twice.shp") == wanted


def test_a_named_date_field_shifts_and_another_srid(mrefgeo, shared_db):
    given = make(mrefgeo.folder / "in.gpkg", SHAPES[:1])
    mrefgeo.ok(*"transform --from IGb20 --to SIRGAS2000 --model VEMOS --t0-field data --to-srid 4674 --shifts -o out.gpkg".split(), given)
    [(_, fields, wkb)] = read(mrefgeo.folder / "out.gpkg")
    assert wkb == moved(shared_db, read(given)[0][2], t0="2024-03-10", to_srid=4674) and srid_of(mrefgeo.folder / "out.gpkg") == 4674
    assert fields["data"] == "2024/03/10" and fields["shift_n"] == pytest.approx(-0.3, abs=0.03) and fields["shift_up"] is None


def test_a_shapefiles_encoding(mrefgeo):
    given = make(mrefgeo.folder / "in.shp", SHAPES[:1], kind=ogr.wkbPoint, driver="ESRI Shapefile", options=["ENCODING=CP1252"])
    mrefgeo.ok(*MOVE, "-o", "out.shp", given)
    assert (mrefgeo.folder / "out.dbf").read_bytes()[32:] == given.with_suffix(".dbf").read_bytes()[32:]
    given.with_suffix(".cpg").unlink()
    mrefgeo.ok(*MOVE, "-o", "out.geojson", given)
    assert json.loads((mrefgeo.folder / "out.geojson").read_text())["features"][0]["properties"]["nome"] == "São João"


@pytest.mark.parametrize("extension", ["xlsx", "ods"])
def test_a_spreadsheet(mrefgeo, extension):
    (mrefgeo.folder / "in.csv").write_text('nome,codigo,latitude,longitude,h,n_sat,obs\nSão,007,"22°30′44.44444""S",-47.256789012,612,9,"a, b"\n')
    (mrefgeo.folder / "in.csvt").write_text("String,String,String,Real,Integer,Integer,String")
    (mrefgeo.folder / "notas.csv").write_text("autor,texto\nequipe,sem coordenadas\n")
    given, out = mrefgeo.folder / f"in.{extension}", mrefgeo.folder / f"out.{extension}"
    run("ogr2ogr", given, mrefgeo.folder / "in.csv")
    run("ogr2ogr", "-update", given, mrefgeo.folder / "notas.csv")
    mrefgeo.ok(*MOVE, "-o", out, given)
    assert read(out)[0][1] == {**read(given)[0][1], "latitude": '22°30′44.45476"S', "longitude": -47.256788179, "h": 612.0113}
    assert read(out, 1) == read(given, 1)
    assert mrefgeo.ok(*MOVE, given) == mrefgeo.ok(*MOVE, "in.csv")


@pytest.mark.parametrize("name, more, srid", [("ibge_ppp.sum", [], 4674), ("pnezd.csv", ["--from-srid", 31983], 31983), ("emlid.csv", ["--to-srid", 31983], 31983)])
def test_a_station_file_becomes_a_layer(mrefgeo, shared_db, name, more, srid):
    mrefgeo.ok(*MOVE, *more, "-o", "out.gpkg", FIELD_FILES / name)
    _, fields, wkb = read(mrefgeo.folder / "out.gpkg")[0]
    apart = shared_db.value("""SELECT (mrefgeo_discrepancy(ST_GeomFromWKB(%s, %s), mrefgeo_transform(
        ST_PointZ(-47.256789012, -22.512345678, 612.345, 4989), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS'))).spatial""", bytes(wkb), srid)
    assert "AAAA" in fields.values() and srid_of(mrefgeo.folder / "out.gpkg") == srid and apart < (0.005 if "ppp" in name else 0.001)


def test_a_failed_feature_is_named_and_nothing_is_left(mrefgeo):
    given = make(mrefgeo.folder / "in.gpkg", ["POINT (-47 -15)", "POINT (2 48)"], srid=4674)
    assert mrefgeo(*MOVE, "-o", "out.shp", given).returncode == 1 and "feature 15 (São João)" in mrefgeo.last.stderr
    assert [path.name for path in mrefgeo.folder.iterdir()] == ["in.gpkg"]
    mrefgeo.ok(*MOVE, "--outside", "null", "-o", "out.shp", given)
    assert len(read(mrefgeo.folder / "out.shp")) == 1 and "feature 15" in mrefgeo.last.stderr


@pytest.mark.weighs_memory
def test_a_layer_streams(mrefgeo):
    def peak_kb(count):
        line = "LINESTRING (" + ",".join(f"{500000 + i} 8000000" for i in range(100)) + ")"
        given = make(mrefgeo.folder / f"{count}.gpkg", [line] * count)
        return int(run("/usr/bin/time", "-o", "/dev/stdout", "-f", "%M", *mrefgeo.command, *MOVE, "-o", mrefgeo.folder / "out.gpkg", given))

    assert peak_kb(40000) - peak_kb(4000) < 10000  # the larger has 58 MB more of vertices


def test_gdal_is_loaded_not_linked_and_its_signatures_are_right():
    assert "gdal" not in run("ldd", shutil.which("mrefgeo"))
    run("gcc", "-fsyntax-only", f"-I{CHECKOUT}/src", *run("gdal-config", "--cflags").split(), CHECKOUT / "tests/command/gdal_signatures.c")
