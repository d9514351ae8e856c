"""Made-up files of each kind, around one point. As a program, it writes the archives as seeds for the fuzzer."""
import json
import pathlib
import sys
import tempfile
import zipfile

import openpyxl
from osgeo import gdal, ogr, osr

LON, LAT, HEIGHT = -47.256789012, -22.512345678, 612.345
EAST, NORTH = 267855.644, 7508710.657
# A hole that touches its shell in the middle of an edge. Any bend of that edge outwards or inwards decides its validity.
TOUCHING = [f"POLYGON ((200000 {y}, 300000 {y}, 300000 {y + side}, 200000 {y + side}, 200000 {y}), "
            f"(250000 {y}, 251000 {y + side / 2}, 249000 {y + side / 2}, 250000 {y}))"
            for y in (7500000, 7600000) for side in (1000, -1000)]
KML = f"""<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Style id="s"><LineStyle><width>3</width></LineStyle></Style>
<Folder><name>Marcos</name><Placemark><name>A</name><styleUrl>#s</styleUrl><Point><coordinates>{LON},{LAT},{HEIGHT}</coordinates></Point></Placemark>
<Placemark><Point><altitudeMode>relativeToGround</altitudeMode><coordinates>{LON},{LAT},31.7</coordinates></Point></Placemark></Folder>
<GroundOverlay><name>foto</name></GroundOverlay></Document></kml>"""
GPX = f'<gpx version="1.1" creator="x"><wpt lat="{LAT}" lon="{LON}"><ele>{HEIGHT}</ele><name>A</name></wpt></gpx>'
GEOJSON = json.dumps({"type": "FeatureCollection", "licence": "CC-BY", "features": [
    {"type": "Feature", "id": 7, "properties": {"n": 12345678901234567890, "lat": LAT}, "geometry": {"type": "Point", "coordinates": [LON, LAT, HEIGHT]}}]})
DXF = "\n".join(f"""0 SECTION 2 BLOCKS 0 BLOCK 2 MARCO 10 0 20 0 0 CIRCLE 10 12.5 20 7.5 40 1 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES
    0 ARC 8 0 10 {EAST} 20 {NORTH} 40 25 50 0 51 90  0 INSERT 8 0 2 MARCO 10 {EAST} 20 {NORTH}  0 CIRCLE 8 0 10 {-EAST} 20 {NORTH} 40 2 210 0 220 0 230 -1
    0 LINE 8 0 67 1 10 210 20 297 11 5 21 5  0 LINE 8 0 10 {EAST} 20 {NORTH} 30 805 11 {EAST} 21 {NORTH} 31 805 0 ENDSEC 0 EOF""".split()) + "\n"


def kml_text(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def dxf_text(entities, sections=""):
    """From codes and values that blanks part."""
    return "\n".join(f"0 SECTION 2 ENTITIES {entities} 0 ENDSEC {sections} 0 EOF".split()) + "\n"


def layer_file(path, crs="EPSG:31983", wkt=f"POINT Z ({EAST} {NORTH} {HEIGHT})", epoch=0, count=1, **attributes):
    dataset = ogr.GetDriverByName({".shp": "ESRI Shapefile", ".gpkg": "GPKG", ".fgb": "FlatGeobuf", ".gdb": "OpenFileGDB"}[path.suffix]).CreateDataSource(str(path))
    system = osr.SpatialReference()
    system.SetFromUserInput(crs)
    system.SetCoordinateEpoch(epoch)
    geometry = ogr.CreateGeometryFromWkt(wkt)
    layer = dataset.CreateLayer("lotes", system, geometry.GetGeometryType())
    for name, value in attributes.items():
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTString if isinstance(value, str) else ogr.OFTReal))
    layer.StartTransaction()
    for number in range(count):
        feature = ogr.Feature(layer.GetLayerDefn())
        for name, value in attributes.items():
            feature.SetField(name, value)
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT Z ({EAST + number % 70} {NORTH + number // 70} {HEIGHT})") if number else geometry)
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return path


def write_all(folder):
    """Returns the names of the files that need neither GDAL nor SQLite."""
    for name, text in {"a.kml": KML, "a.gpx": GPX, "a.geojson": GEOJSON, "a.dxf": DXF, "ação.csv": f"nome,lat,lon,h\nSão,{LAT},{LON},{HEIGHT}\n"}.items():
        (folder / name).write_text(text, encoding="utf-8")
    layer_file(folder / "a.shp", E=EAST, datum="Imbituba")
    for name, members in {"a.kmz": {"doc.kml": KML, "files/foto.jpg": "JPEG"},
                          "a.zip": {path.name: path.read_bytes() for path in sorted(folder.glob("a.[sdp][hbr][pxfj]"))}}.items():
        with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, content in members.items():
                archive.writestr(member, content)
    book = openpyxl.Workbook()
    for row in ["nome", "lat", "lon", "h", "dobro"], ["007", LAT, LON, HEIGHT, "=D2*2"]:
        book.active.append(row)
    book.active["B2"].number_format = "0.000000000"
    for row in ["x", "y"], [-47, -22]:
        (book["contas"] if "contas" in book else book.create_sheet("contas")).append(row)
    book["contas"].sheet_state = "hidden"
    book.save(folder / "a.xlsx")
    gdal.VectorTranslate(str(folder / "a.ods"), str(folder / "ação.csv"), format="ODS")
    return "a.kml a.gpx a.geojson ação.csv a.shp a.kmz a.zip a.xlsx a.ods".split()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as place:
        write_all(pathlib.Path(place))
        for first, name in zip(b"5678", ["a.zip", "a.xlsx", "a.ods", "a.kmz"]):
            pathlib.Path(sys.argv[1], name).write_bytes(bytes([first]) + pathlib.Path(place, name).read_bytes())
