"""What a warning advises works when it is followed. A new warning fails here until it has a case."""

import ast
import inspect
import io
import re
import shlex
import shutil
import warnings
from pathlib import Path

import pandas as pd
import pytest

import kpaths
from kpaths._read.input import Input
from support import HERE, MISREAD, STREETS, layer

CASES = HERE / "cases/files"
RING = "from,to\n1,2\n2,3\n3,4\n4,1\n"
CORNER = ["LINESTRING (0 0, 30 40)", "LINESTRING (30 50, 30 40)"]
SQUARE = ["LINESTRING (0 0, 50 0, 90 0)", "LINESTRING (90 0, 90 90)", "LINESTRING (90 90, 0 0)"]
STREET = [f"LINESTRING ({x} 0, {x + 1} 0)" for x in range(20)]
GMNS = "link_id,from_node_id,to_node_id,length"
TWO_NODES = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 {} ] ]"


def lines(shapes, **columns):
    return {"g.geojson": layer(shapes, **columns).to_json(drop_id=True)}


def workbook(**sheets):
    with pd.ExcelWriter(stream := io.BytesIO()) as book:
        for name, cell in sheets.items():
            pd.DataFrame({"from": [1], "to": [2], "note": [cell]}).to_excel(book, sheet_name=name, index=False)
    return {"g.xlsx": stream.getvalue()}


def two_layers(folder):
    for name in ("links", "rails"):
        layer(CORNER).to_file(folder / "g.gpkg", layer=name)


def unzipped(*suffixes):
    return {f"g/roads.{suffix}": CASES / f"shapefile/roads.{suffix}" for suffix in suffixes}


def case(files, fill=None, mended=None, **options):
    """The network is the file or folder called g, with any demand in d.csv and turns in t.csv. `fill` has a value for
    each option that the advice leaves open, and `mended` the files once its other advice is followed."""
    return {"g.csv": files} if isinstance(files, (str, bytes)) else files, fill or {}, mended, options


#: By a part of the warning.
WARNINGS = {
    "Windows-1252": case("from,to\nä,b\n".encode("cp1252")),
    "the sheet 'a' is read": case(workbook(a="x", b="y")),
    "are read as empty": case(workbook(a="#REF!"), mended=workbook(a="")),
    "the layer 'links' is read": case({"g.gpkg": two_layers}),
    "is taken as data": case("id,u,v\na,1,2\nTotal,2,3\n", mended={"g.csv": "id,u,v\na,1,2\n"}),
    "the first row is taken as": case("4 3\n1 2\n2 3\n3 4\n"),
    "an adjacency matrix": case({"g.csv": CASES / "matrix3.csv"}),
    "their names are unusual": case("id,here,there\n1,2,3\n"),
    "hops are counted": case({"g.gml": TWO_NODES.format("road_time 3")}),
    "'effort' is taken as the weight": case("u,v,effort\n1,2,3\n"),
    "the length of each line": case(lines(CORNER, road_time=[1, 2])),
    "pgRouting means": case("u,v,cost\n1,2,-1\n"),
    "weighs each link as it is listed": case("u,v,cost,rcost\n1,2,1,2\n", weight="rcost"),
    "since the directions are given": case("u,v,cost,rcost\n1,2,1,2\n", directed=False),
    "suggest two-way links": case("u,v,length,toll_ab,toll_ba\n1,2,1,2,3\n"),
    "'reverse_cost' is not used": case({"g.gml": TWO_NODES.format("cost 1 reverse_cost 2")}),
    "whatever their 'oneway'": case({"g.gml": TWO_NODES.format("oneway 1")}),
    "it has no 'directed'": case({"g.json": '{"links": [{"source": 1, "target": 2}]}'}),
    "the relation 'likes'": case({"g.sif": "a likes b\n"}),
    "may give the directions": case(
        {"g.geojson": STREETS / "rijrichtng.geojson"}, {"direction_codes": {"T": -1, "B": 0}}
    ),
    "'oneway' differs": case("u,v,directed,oneway\n1,2,1,no\n"),
    "names no direction": case("u,v,dir,way\n1,2,NB,both\n", {"direction": "way", "direction_codes": {"NB": 1}}),
    "true and false": case(lines(CORNER, oneway=["T", "F"])),
    "listed in both directions": case("u,v,dir\n1,2,0\n2,1,1\n", {"direction_codes": {0: 1, 1: 1}}),
    "has roundabouts": case(lines(CORNER, junction=["roundabout", None], oneway=["yes", "no"])),
    "mentions oneway": case(lines(CORNER, other_tags=['"oneway"=>"yes"', None])),
    "'access_restrictions'": case(lines(CORNER, access_restrictions=["x", None], way=[1, 0]), {"direction": "way"}),
    "if they were two-way": case({"g.geojson": STREETS / "node_columns.geojson"}),
    "differs from row to row": case({"g.geojson": STREETS / "footpath.geojson"}, {"use": "car"}),
    "every line is open": case(lines(CORNER, highway=["steps", "primary"])),
    "differ only in case": case("u,v\nAb,c\nab,d\n", mended={"g.csv": "u,v\nAb,c\nAb,d\n"}),
    "a spreadsheet may have rounded": case("u,v\n1,1E+11\n", mended={"g.csv": "u,v\n1,100000000001\n"}),
    "cannot be read as lines": case('u,v,wkt\n1,2,"LINESTRING (0 0"\n'),
    "shapes are not used, since": case(
        {
            "g/link.csv": f'{GMNS},geometry\n1,1,2,1,"LINESTRING (70 70, 71 71)"\n',
            "g/node.csv": "id,x,y\n1,0,0\n2,1,1\n",
        }
    ),
    "shapes are not used, for": case(
        {"g/link.csv": f"{GMNS},geometry_id\n1,1,2,1,1\n", "g/geometry.csv": "a,b\n1,2\n"}
    ),
    "routes may pass through 3 zones": case(
        {f"g/{name}.csv": MISREAD / f"centroids/{name}.csv" for name in ("link", "node")}
    ),
    "no roads.dbf": case(unzipped("shp", "shx", "prj"), mended=unzipped("dbf")),
    "the weight against each link": case({f"g/ab{file.suffix}": file for file in MISREAD.glob("cut_names/ab.*")}),
    "of its 2 shapes are read": case(
        {"g.geojson": lines(CORNER)["g.geojson"].replace('"Feature"', '"feature"', 1)}, mended=lines(CORNER)
    ),
    "are not the degrees": case(lines(["LINESTRING (0 0, 900 0)"], crs=None, cost=[1]), {"crs": "EPSG:32631"}),
    "system is unknown": case(unzipped("shp", "shx", "dbf"), {"crs": "EPSG:4326"}, weight="metres"),
    "do not match where": case(lines(STREET, start=range(20), end=range(50, 70))),
    "may jump": case(lines(STREET, u=[0, 1, 99, *range(3, 18), 99, 19], v=[1, 99, *range(3, 18), 99, 19, 20])),
    "join changes nothing": case(lines(CORNER, u=[1, 3], v=[2, 2]), join="vertices"),
    "joined at shared vertices": case({"g.geojson": STREETS / "shared_vertex.geojson"}),
    "middle of another, and": case(lines([*SQUARE, "LINESTRING (50 0, 90 90)"])),
    "beside it, and is not joined": case(lines([*SQUARE, "LINESTRING (50 0.01, 90 90)"])),
    "with such ends snapped": case(lines(["LINESTRING (0 0, 90 0)", "LINESTRING (50 0.7, 50 90)"])),
    "lines that only cross": case(lines(["LINESTRING (0 0, 90 0)", "LINESTRING (50 -50, 50 50)"])),
    "at different heights": case(
        lines(heights := ["LINESTRING Z (0 0 0, 5 0 0)", "LINESTRING Z (5 0 9, 9 0 9)"]),
        mended=lines(heights, from_level=[0, 1], to_level=[0, 1]),
    ),
    "the penalties are times": case({"g.csv": RING, "t.csv": "from,via,to,delay_s\n1,2,3,9\n"}, {"turn_scale": 2}),
    "every row is a ban": case(
        {"g.csv": RING, "t.csv": "from,via,to,ok\n1,2,3,y\n"}, mended={"t.csv": "from,via,to,ok,cost\n1,2,3,y,0\n"}
    ),
    "have a cost are bans": case(
        {"g.csv": RING, "t.csv": "from,via,to,cost,type\n1,2,3,5,no_entry\n"},
        mended={"t.csv": "from,via,to,cost\n1,2,3,5\n"},
    ),
    "'restriction' is a ban": case(
        {"g.csv": RING, "t.csv": "from,via,to,restriction\n1,2,3,stop\n"},
        mended={"t.csv": "from,via,to,restriction,cost\n1,2,3,stop,0\n"},
    ),
    "is taken as the volume": case({"g.csv": RING, "d.csv": "from,to,menge\n1,2,3\n"}),
    "could be zones": case(
        {"g/link.csv": CASES / "zones/link.csv", "g/node.csv": CASES / "zones/node.csv", "d.csv": "o,d,trips\n1,2,3\n"}
    ),
    "is no zone": case({"g.tntp": HERE / "samples/square_net.tntp", "d.csv": "o_zone,d_zone,trips\n1,4,1\n"}),
    "through its 3 zones": case(
        {"g.csv": RING, "d.csv": "o_zone,d_zone,trips\n1,3,1\n2,1,1\n"}, {"no_through": [1, 2, 3]}
    ),
    "could be a matrix": case({"g.csv": "u,v\n1,2\n2,3\n", "d.csv": "1,2,5\n2,2,1\n3,1,7\n"}),
    "could be the zones": case({"g.csv": RING, "d.csv": "1,2,3,4\n" + "0,9,9,9\n" * 3}),
    "taken as the zones 'a'": case(
        {"g.csv": "from,to\na,b\n", "d.csv": "0,7\n8,0\n"}, mended={"d.csv": ",a,b\na,0,7\nb,8,0\n"}
    ),
    "it is for 2 zones": case(
        {
            "g.tntp": "<NUMBER OF ZONES> 3\n<END OF METADATA>\n1 2 0 0 1\n2 3 0 0 1\n",
            "d.csv": HERE / "samples/square_trips.tntp",
        },
        mended={"g.tntp": HERE / "samples/square_net.tntp"},
    ),
    "far from any node": case(
        {"g.geojson": STREETS / "island.geojson", "d.csv": "x1,y1,x2,y2,trips\n52,5,5,52,1\n"},
        mended={"d.csv": "x1,y1,x2,y2,trips\n5.004,52,5,52,1\n"},
    ),
}
SETTING = re.compile(r"(\w+=(?:(?! \(--).)*) \((--[^)]*)\)")
OF_DEMAND = {"volume", "pairs_are", "format"}


def put(folder, files):
    for name, content in files.items():
        (file := folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, Path):
            shutil.copy(content, file)
        elif callable(content):
            content(folder)
        else:
            file.write_bytes(content if isinstance(content, bytes) else content.encode())


def in_python(folder, options):
    """The warnings."""
    demand, turns = folder / "d.csv", folder / "t.csv"
    own = {name: value for name, value in options.items() if name in OF_DEMAND and demand.exists()}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", kpaths.GuessWarning)
        others = {name: value for name, value in options.items() if name not in own}
        g = kpaths.read_graph(next(folder.glob("g*")), turns=turns.exists() and turns, **others)
        if demand.exists():
            kpaths.read_demand(demand, g, **own)
    return [str(one.message) for one in caught]


def by_command(cli, folder, options, flags):
    words = ["assign", folder / "d.csv", "-o", folder / "out.csv"] if (folder / "d.csv").exists() else ["info"]
    words.insert(1, next(folder.glob("g*")))
    words += ["--turns", folder / "t.csv"] if (folder / "t.csv").exists() else []
    words += [word for name, value in options.items() for word in ([f"--{name}", value] if value else ["--undirected"])]
    with warnings.catch_warnings():
        warnings.simplefilter("always", kpaths.GuessWarning)
        code, _, errors = cli(*words, *flags)
    assert code == 0, errors
    return [line for line in errors.splitlines() if "warning: " in line]


def as_word(value):
    return ",".join(f"{code}={way}" for code, way in value.items()) if isinstance(value, dict) else value


@pytest.mark.parametrize("part", WARNINGS)
def test_the_advice_settles_the_warning(cli, tmp_path, part):
    files, fill, mended, options = WARNINGS[part]
    put(tmp_path, files)
    [warning] = [message for message in in_python(tmp_path, options) if part in message]
    settings = SETTING.findall(warning.rpartition(" settles it")[0].rpartition("; ")[2])
    assert settings or mended
    for keywords, flag_text in settings:
        given = dict(keyword.split("=", 1) for keyword in keywords.split(" and "))
        values = {name: ast.literal_eval(text) if text else fill[name] for name, text in given.items()}
        flags = shlex.split(flag_text) + [
            as_word(fill[name]) for name, text in given.items() if not text and name != "no_through"
        ]
        for remaining in (in_python(tmp_path, options | values), by_command(cli, tmp_path, options, flags)):
            assert not [message for message in remaining if part in message], keywords
    if mended:
        put(tmp_path, mended)
        assert not [message for message in in_python(tmp_path, options) if part in message]


def test_every_warning_with_advice_has_a_case(tmp_path, monkeypatch):
    reached, doubt = set(), Input.doubt

    def noting_the_caller(*args, **keywords):
        caller = inspect.currentframe().f_back
        reached.add((Path(caller.f_code.co_filename), caller.f_lineno))
        doubt(*args, **keywords)

    monkeypatch.setattr(Input, "doubt", noting_the_caller)
    for number, (files, _, _, options) in enumerate(WARNINGS.values()):
        put(tmp_path / str(number), files)
        in_python(tmp_path / str(number), options)
    calls = [
        (file, call)
        for file in Path(kpaths.__file__).parent.rglob("*.py")
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "attr", "") == "doubt" and call.keywords
    ]
    missed = [
        f"{file.name}:{call.lineno}"
        for file, call in calls
        if not any((file, line) in reached for line in range(call.lineno, call.end_lineno + 1))
    ]
    assert len(calls) > 50 and missed == []
