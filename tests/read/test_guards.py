"""An input never makes us open another file or a URL, no output replaces an input, and text stays text."""

import contextlib
import http.server
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import threading
import zipfile
from xml.etree import ElementTree

import pytest

from kpaths import FormatError, GuessWarning, OutputError, read_graph
from support import HERE, MISREAD, contents, edges_of

CASES = HERE / "cases/files"
ROADS = json.loads((CASES / "roads.geojson").read_text())


@pytest.fixture
def server():
    """A local one, which lists what it is asked for."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    asked = []
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}/x", asked
        listener.shutdown()


def attempt(file):
    """In another process, since GDAL holds the GIL while it waits for the server."""
    env = os.environ | {"no_proxy": "127.0.0.1", "NO_PROXY": "127.0.0.1"}
    return subprocess.run(
        [sys.executable, "-m", "kpaths", "info", file], capture_output=True, text=True, env=env, timeout=60
    )


def vrt(source):
    layer = (
        f'<OGRVRTLayer name="roads"><SrcDataSource>{source}</SrcDataSource><GeometryType>wkbLineString</GeometryType>'
    )
    return f"<OGRVRTDataSource>{layer}</OGRVRTLayer></OGRVRTDataSource>"


def test_a_shp_that_is_something_else_is_refused(server, write, tmp_path):
    url, asked = server
    for source in (f"/vsicurl/{url}.geojson", CASES / "roads.geojson"):
        with zipfile.ZipFile(tmp_path / "roads.zip", "w") as archive:
            archive.writestr("roads.shp", vrt(source))
        assert "'roads.shp' is not a shapefile" in attempt(tmp_path / "roads.zip").stderr
    with pytest.raises(FormatError, match="is not a shapefile"):
        read_graph(write("folder/roads.shp", vrt(CASES / "roads.geojson")).parent)
    assert asked == []


def test_no_link_in_geojson_is_followed(server, write):
    url, asked = server
    link = {"type": "link", "note": [], "properties": {"href": url, "type": "proj4"}}
    linked = write("a.geojson", json.dumps(ROADS | {"crs": link}))
    assert "a link, which is not followed" in attempt(linked).stderr
    assert read_graph(linked, crs="EPSG:4326").num_edges == 2
    features = [feature | {"geometry": feature["geometry"] | {"crs": link}} for feature in ROADS["features"]]
    hidden = {"name": vrt(f"/vsicurl/{url}").replace('"', "'"), **ROADS, "features": features}
    assert attempt(write("b.geojson", json.dumps(hidden))).returncode == 0
    assert asked == []


@pytest.mark.parametrize(
    "name", ["new!roads.gpkg", "roads.gpkg.zip", "roads.csv", f"a b#c{'?' * (os.name != 'nt')}d%20.gpkg"]
)
def test_a_files_name_never_leads_to_another(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    shutil.copy(MISREAD / "nullid.gpkg", "roads.gpkg")
    assert edges_of(read_graph(shutil.copy(CASES / "roads.gpkg", name))) == [(1, 2, 2), (2, 3, 3)]


@pytest.mark.parametrize("says_so", [True, False])
def test_where_no_link_can_be_made_the_file_is_copied(monkeypatch, says_so):
    def refuse(*_, **__):
        if says_so:
            raise OSError

    monkeypatch.setattr("pathlib.Path.symlink_to", refuse)
    assert edges_of(read_graph(CASES / "roads.gpkg")) == edges_of(read_graph(CASES / "shapefile/roads.shp"))


def test_a_geopackage_may_not_take_its_rows_from_another_file(tmp_path):
    file = shutil.copy(CASES / "roads.gpkg", tmp_path)
    sql = f"CREATE VIRTUAL TABLE other USING VirtualShape('{CASES / 'shapefile/roads'}', 'UTF-8', 4326)"
    with contextlib.closing(sqlite3.connect(file)) as database, database:
        database.execute("PRAGMA writable_schema = 1")
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'other', 'other', 0, ?)", [sql])
    with pytest.raises(FormatError, match="'other' is virtual"):
        read_graph(file)


@pytest.mark.parametrize("crs", ["+init={}:1", "+proj=utm +zone=31 +ellps=WGS84 +nadgrids={}"])
def test_a_coordinate_system_that_names_a_file_is_unknown(write, crs):
    name = crs.format(write("systems", "<1> +proj=utm +zone=31 +datum=WGS84 <>\n"))
    file = write("a.geojson", json.dumps(ROADS | {"crs": {"type": "name", "properties": {"name": name}}}))
    with pytest.warns(GuessWarning, match="its coordinate system is unknown"):
        read_graph(file, weight="metres")


@pytest.mark.parametrize(
    "command",
    [
        "prepare model -o model/link.csv --weight minutes",
        "prepare model/link.csv -o model/node.csv --weight minutes",
        "prepare square.gr -o square.co --no-coordinates",
        "prepare square.csv --turns square_turns.csv -o square_turns.csv",
        "prepare shapefile/roads.shp -o shapefile/roads.dbf",
        "prepare square.csv -o hard-link.png",
        "route square.csv 1 4 --plot hard-link.png",
        "assign town_net.csv square_trips.tntp -o town_node.csv",
        "assign model model/trips.csv --weight minutes -o a.csv --pairs-output model/../model/trips.csv",
        "batch square.csv square.csv -o square.csv",
    ],
)
def test_no_command_replaces_a_file_that_it_read(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(folder := shutil.copytree(HERE / "samples", tmp_path / "samples"))
    shutil.copytree(CASES / "shapefile", "shapefile")
    shutil.copy("square_net.tntp", "town_net.csv")
    (folder / "town_node.csv").write_text("node x y\n1 0 0\n")
    os.link("square.csv", "hard-link.png")
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    code, _, err = cli(*command.split())
    assert code == 1 and "is an input" in err
    assert {path: path.read_bytes() for path in folder.rglob("*.*")} == before


def test_nor_does_saving(write):
    folder = write("net/link.csv", "from_node_id,to_node_id,length\n1,2,3\n").parent
    before = contents(folder)
    with pytest.raises(OutputError, match="is an input"):
        read_graph(folder).prepare().save(folder / "link.csv")
    assert contents(folder) == before


@pytest.mark.filterwarnings("always")
def test_control_characters_reach_no_terminal_and_no_picture(cli, write, tmp_path):
    odd = "\x1b[2J\x07\x9b\u202e"
    write("net/config.csv", f"name,crs\nx,{odd}\n")
    write("net/node.csv", f"node_id,x_coord,y_coord,name\n1,0,0,A{odd}\n2\x1b\x9b,1,1,\n")
    folder = write("net/link.csv", f"from_node_id,to_node_id,time{odd},dir{odd[:3]}\n1,2\x1b\x9b,3,\x07\n").parent
    route, picture = ["route", folder, 1, "2\x1b\x9b"], tmp_path / "a.svg"
    for words in (
        ["info", folder],
        ["info", folder, "--direction", "dir2J"],
        [*route, "--plot", picture],
        [*route, "--format", "csv"],
    ):
        _, out, err = cli(*words, "--weight", "time2J")
        assert (out or err) and (out + err).replace("\n", "").isprintable()
    assert ElementTree.parse(picture).getroot().tag.endswith("svg")
    assert read_graph(folder, weight="time2J").reading.replace("\n", "").isprintable()
