"""USGS peaks and series, in invented files laid out as each format's documentation says."""

import io

import pytest

from evaaccess.readers import ReadError, read

API = "monitoring_location_id,parameter_code,unit_of_measure,value,last_modified,time,"


def card(date, flow, codes="", stage="", since="", site="01234567"):
    return f"3{site:15}{date:8}{flow:>7}{codes:12}{stage:>8}{'':4}{since:4}\n"


CARDS = (
    "Z01234567\nN01234567       DEE AT PARK\n"
    + card("1889", "1234567", "7Bm", "25.00", since="1850")
    + card("19591001", "940", "12", "6.71")
    + card("19610312", "361")
)
RDB = (
    "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht\tyear_last_pk\tag_gage_ht\n"
    "5s\t15s\t10d\t8s\t33s\t8s\t4s\t8s\n"
    "USGS\t01234567\t1889-00-00\t1234567\t7,Bm\t25.00\t1850\t\n"
    "USGS\t01234567\t1959-10-01\t940\t1,2\t5.10\t\t6.71\n"
    "USGS\t01234567\t1961-03-12\t361\t\t\t\t\n"
)
SAVED = RDB.replace("\t", ";").replace("1959-10-01", "10/1/1959").replace("1961-03-12", "3/13/1961")
PEAKS_CSV = (
    f"{API}water_year,peak_since,qualifier\n"
    "USGS-01234567,00060,ft^3/s,361,2025-03-10,1961-03-12,1961,,\n"
    "USGS-01234567,00065,ft,6.71,2025-03-10,1959-10-01,1960,,\n"
    "USGS-01234567,00060,ft^3/s,940,2025-03-11,1959-10-01,1960,,"
    "\"['MAXDAILYMEAN', 'ESTIMATED']\"\n"
    "USGS-01234567,00065,ft,25.00,2025-03-10,1889-01-01,1889,,\n"
    "USGS-01234567,00060,ft^3/s,1234567,2025-03-12,1889-01-01,1889,1850,"
    "\"['HISTORIC', 'MONTHUNKNOWN']\"\n"
)


@pytest.mark.parametrize(
    "text",
    [
        CARDS,
        f"Peaks of the Dee\n{CARDS}",
        RDB,
        SAVED,
        "Peaks of the Dee\n" + SAVED.replace(";", "\t"),
        PEAKS_CSV,
        PEAKS_CSV.replace(API, API.upper()),
    ],
    ids=["WATSTORE", "with a title", "RDB", "saved by Excel", "with tabs", "API", "in capitals"],
)
def test_every_format_gives_the_same_peaks_and_codes(text):
    frame = read(io.StringIO(text))
    flow, stage = frame.select_dtypes("number")
    assert frame[flow].to_dict() == {1889: 1234567, 1960: 940, 1961: 361}
    assert frame[stage].dropna().to_dict() == {1889: 25, 1960: 6.71}
    assert frame[frame.attrs["codes"][flow]].tolist() == ["7,Bm", "1,2", ""]
    assert frame[frame.attrs["highest_since"][flow]].tolist() == ["1850", "", ""]


def test_codes_come_with_chosen_columns_only_if_asked_for():
    assert list(read(io.StringIO(RDB), columns="peak_va")) == ["peak_va"]
    assert list(read(io.StringIO(RDB), columns=["peak_va", "peak_cd"])) == ["peak_va", "peak_cd"]


def test_cards_of_several_sites():
    sites = ["06177720.00", "06177720.01"]
    text = "".join(card(f"{year}0501", "12.5", site=s) for s in sites for year in (1990, 1991))
    assert read(io.StringIO(text))["site_no"].unique().tolist() == sites


def test_a_card_that_broke_off():
    with pytest.raises(ReadError, match="Line 5 is cut short"):
        read(io.StringIO(CARDS[: CARDS.rindex("361") + 2]))


def test_daily_values_come_in_order_with_a_column_for_each_statistic():
    rows = [(3, 2, 5.5), (1, 1, 9.5), (3, 1, 4.5), (1, 2, 8.5)]
    text = f"{API}statistic_id\n" + "".join(
        f"USGS-1,00060,ft^3/s,{value},2025-03-1{k},1990-01-0{day},0000{statistic}\n"
        for k, (statistic, day, value) in enumerate(rows)
    )
    frame = read(io.StringIO(text))
    assert frame.index.strftime("%F").tolist() == ["1990-01-01", "1990-01-02"]
    assert frame.to_dict("list") == {
        "discharge (00060_00001)": [9.5, 8.5],
        "discharge (00060_00003)": [4.5, 5.5],
    }


def test_peakfq_inputs_against_their_columns(data):
    for path in (data / "bulletin17c/peakfq_inputs").glob("*.txt"):
        flows = [line[24:31] for line in path.read_text().splitlines() if line[:1] == "3"]
        expected = [float(flow) for flow in flows if flow.strip()]
        assert read(path)["peak_va"].dropna().tolist() == expected


def test_rows_of_widths_alone_are_refused():
    with pytest.raises(ReadError):
        read(io.StringIO("agency_cd,peak_dt,peak_va\n5s,1961-03-12,361\n"))
