import pytest

from kpaths._network.crs import epsg_code, is_lonlat

DEGREES = 'GEOGCS["WGS 84",DATUM["WGS_1984",AUTHORITY["EPSG","6326"]],AUTHORITY["EPSG","4326"]]'


@pytest.mark.parametrize(
    ("crs", "code", "geographic"),
    [
        ("epsg:4326", "4326", True),
        ("+init=epsg:4326", "4326", True),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", None, True),
        ("+proj=longlat +datum=WGS84", None, True),
        (DEGREES, "4326", True),
        (f'PROJCS["UTM zone 31N",{DEGREES},UNIT["metre",1],AUTHORITY["EPSG","32631"]]', "32631", False),
        (f'PROJCS["UTM zone 31N",{DEGREES},UNIT["metre",1,AUTHORITY["EPSG","9001"]],AXIS["E",EAST]]', None, False),
        (f'PROJCS["UTM zone 31N",{DEGREES},UNIT["metre",1,AUTHORITY["EPSG","9001"]]]', None, False),
        ('PROJCRS["UTM 31N",BASEGEOGCRS["WGS 84",ID["EPSG",4326]],ID["EPSG",32631]]', "32631", False),
        ("EPSG:24326", "24326", False),
    ],
)
def test_a_system_is_known_by_its_own_code_and_not_by_a_part(crs, code, geographic):
    assert (epsg_code(crs), is_lonlat(crs, None)) == (code, geographic)
