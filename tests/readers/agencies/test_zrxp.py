"""ZRXP's header."""

import io

from evaaccess.readers import read


def test_the_header_gives_the_name_the_unit_the_layout_and_the_missing_mark():
    text = "".join(
        f"#SANR{station}|*|CNAMEQ|*|CUNITm3/s|*|RINVAL-5|*|\n#LAYOUT(timestamp,status,value)|*|\n"
        f"19900101120000 200 {station}.5\n19900102120000 255 -5.0\n"
        for station in (11, 12)
    )
    frame = read(io.StringIO(text))
    assert frame.dropna().to_dict("list") == {"station": ["11", "12"], "Q": [11.5, 12.5]}
    assert frame.attrs["units"] == {"Q": "m3/s"}
