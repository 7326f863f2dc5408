"""One invented record, written in the manner of many services' exports, reads the same from each.

A layout is a preamble and then a template for a row. In it, d is the day, v the value, c the same
with a decimal comma, t the value in tenths, w another quantity, and k the number of the row.
"""

import io

import numpy as np
import pandas as pd
import pytest

from evaaccess.readers import read

DAYS = pd.date_range("1999-12-10", periods=60)
VALUES = np.random.default_rng(1).gamma(2, 9, len(DAYS)).round(1)

LAYOUTS = {
    "GRDC": (
        {"Value": "m3/s"},
        "# Title:  STATION DATA FILE\n# missing values are indicated by -999.000\n"
        "# Catchment area (km2):  310.0\n# Data Set Content:   MEAN DAILY DISCHARGE (Q)\n"
        "# Unit of measure:      m3/s\n#     Value   - original (provided) data\n# DATA\n"
        "YYYY-MM-DD;hh:mm; Value\n{d:%F};--:--;{v:11.3f}",
    ),
    "GRDC, older": (
        {"Original": "", "Calculated": ""},
        "# DATA\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"
        "{d:%F};--:--;{v:11.3f};{w:11.3f}; -999",
    ),
    "SMHI": (
        {"Nederbördsmängd": ""},
        "Stationsnamn;Stationsnummer;Mäthöjd (meter över marken)\nÅby;95160;2.0\n\n"
        "Parameternamn;Beskrivning;Enhet\nNederbördsmängd;summa 1 dygn, kl 06;millimeter\n\n"
        "Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd (meter över havet)\n"
        + "1958-12-01 00:00:00;1964-04-30 23:59:59;36.0\n"
        * 5
        + "\nFrån Datum Tid (UTC);Till Datum Tid (UTC);Representativt dygn;Nederbördsmängd;"
        "Kvalitet;;Tidsutsnitt:\n{d:%F} 06:00:01;{next:%F} 06:00:00;{d:%F};{v};G",
    ),
    "Météo-France": (
        {"RR": "", "TX": ""},
        "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;RR;QRR;TX;QTX\n"
        "01014002;ARBENT;46.278;5.669;534;{d:%Y%m%d};{v};1;{w};{q}",
    ),
    "Hub'Eau": (
        {"resultat_obs_elab": ""},
        "code_site;code_station;date_obs_elab;resultat_obs_elab;date_prod;code_statut;"
        "libelle_statut;code_methode;code_qualification;longitude;latitude;grandeur_hydro_elab\n"
        "K4470010;K447001001;{d:%F};{v};2021-03-0{q}T10:00:00Z;16;Donnée validée;8;20;1.3;47.5;QmJ",
    ),
    "HydroPortail": (
        {"Valeur (en m³/s)": "m³/s"},
        '"Date (TU)","Valeur (en m³/s)","Statut","Qualification","Méthode","Continuité"\n'
        '"{d:%F}T00:00:00.000Z","{v}","16","20","8","0"',
    ),
    "NRFA daily flows": (
        {"Flow": "m3/s"},
        "file,timestamp,2021-01-05T10:11:12\ndatabase,id,nrfa-public\nstation,id,39001\n"
        "station,name,Dee at Park\nstation,gridReference,TQ1770069800\ndataType,id,gdf\n"
        "dataType,name,Gauged Daily Flow\ndataType,parameter,Flow\ndataType,units,m3/s\n"
        "dataType,period,day (P1D)\ndata,first,1999-12-10\ndata,last,2000-02-07\n{d:%F},{v:.3f}",
    ),
    "Environment Agency": (
        {"value": ""},
        "measure,dateTime,date,value,completeness,quality,qcode\n"
        "gauge-1-flow-m-86400-m3s,{d:%F}T09:00:00,{d:%F},{v},Complete,Good,",
    ),
    "Kisters": (
        {"Value": "cumec"},
        "#Station Long Name,Dee at Park\n#Station Number,410730\n#Unit Name,cumec\n"
        "#Timestamp,Value,Quality Code,Interpolation Type\n{d:%F}T00:00:00.000+10:00,{v},10,603",
    ),
    "BoM Hydrologic Reference Stations": (
        {"Flow (ML)": "ML"},
        '#,"Dataset version: August, 2020"\n#,"Daily streamflow (ML/day) and quality code"\n#\n'
        "Date,Flow (ML),Bureau QCode\n{d:%F},{v},A",
    ),
    "Hydstra": (
        {"Discharge (ML/d)": "ML/d"},
        '"Time","410730",""\n"and","141.00",""\n"Date","Discharge (ML/d)",""\n"","Mean","Qual"\n'
        "00:00:00 {d:%d/%m/%Y},{v},{q}",
    ),
    "SILO": (
        {"Rain": "mm", "T.Max": "oC"},
        '" Patched Point data for station: 40004 Lat: -27.6 Long: 152.7"\n" "\n'
        "Date       Day Date2      Rain  T.Max\n"
        "(yyyymmdd)  () (ddmmyyyy) (mm)  (oC)\n"
        "{d:%Y%m%d} {doy:5} {d:%d-%m-%Y} {v:5} {w:5}",
    ),
    "NASA POWER": (
        {"PRECTOTCORR": "mm/day", "T2M": "°C"},
        "-BEGIN HEADER-\nDates (month/day/year): 12/10/1999 through 02/07/2000\n"
        "Location: Latitude  10.5   Longitude 20.5\n"
        "The value for missing source data that cannot be computed: -999\nParameter(s):\n"
        "PRECTOTCORR     MERRA-2 Precipitation Corrected (mm/day)\n"
        "T2M             MERRA-2 Temperature at 2 Meters (C)\n-END HEADER-\n"
        "YEAR,DOY,PRECTOTCORR,T2M\n{d.year},{doy},{v},{w}",
    ),
    "Open-Meteo": (
        {"rain_sum (mm)": "mm"},
        "latitude,longitude,elevation,utc_offset_seconds,timezone\n52.5,13.4,38.0,0,GMT\n\n"
        "time,rain_sum (mm)\n{d:%F},{v}",
    ),
    "Daymet": (
        {"prcp (mm/day)": "mm/day"},
        "Latitude: 43.1  Longitude: -85.3\nTile: 11928\nElevation: 247 meters\n"
        "year,yday,prcp (mm/day)\n{d.year}.0,{doy}.0,{v}",
    ),
    "CAMELS flows": ({"column 5": ""}, "01022500 {d:%Y %m %d} {v:8.2f} A"),
    "UHSLC": ({"column 5": ""}, "{d.year},{d.month},{d.day},0,{v}"),
    "Climate Explorer": (
        {"precipitation": ""},
        "# coordinates:  52.10N,    5.18E,      1.9m\n# prcp [mm/day] precipitation\n"
        "{d.year:5}{d.month:3}{d.day:3}{v:10.2f}",
    ),
    "GESLA": (
        {"Sea level (m)": "m"},
        "# SITE NAME Dover\n# NULL VALUE -99.9999\n# COLUMN 1 Date yyyy/mm/dd\n# COLUMN 2 Time\n"
        "# COLUMN 3 Sea level (m)\n# COLUMN 4 Sea level QC flag\n"
        "# COLUMN 5 Use-in-analysis flag (1 = use, 0 = do not use)\n"
        "{d:%Y/%m/%d} 00:00:00 {v:10.4f} {q} 1",
    ),
    "Met Éireann": (
        {"rain": "mm", "maxtp": "°C"},
        "Station Name: ATHENRY\nStation Height: 40 M\nLatitude:53.289  ,Longitude: -8.786\n\n"
        "date:  -  00 to 00 utc\nrain:  -  Precipitation Amount (mm)\n"
        "maxtp: -  Maximum Air Temperature (C)\nind:   -  Indicator (i)\n\n"
        "date,ind,rain,ind,maxtp\n{d:%d-%b-%Y},{q},{v},0,{w}",
    ),
    "MeteoSwiss": (
        {"rre150d0": ""},
        "station_abbr;reference_timestamp;rre150d0\nBER;{d:%d.%m.%Y} 00:00;{v}",
    ),
    "BAFU": (
        {"Wert": "m³/s"},
        "Stationsname;Stationsnummer;Gewässer;Parameter;Zeitreihe;Parametereinheit;Zeitstempel;"
        "Zeitpunkt_des_Auftretens;Wert;Freigabestatus\n"
        "Bern;2135;Aare;Abfluss;Tagesmittel;m³/s;{d:%F} 00:00:00;;{v};Freigegeben",
    ),
    "Bavaria": (
        {"Mittelwert": "", "Maximum": ""},
        'Quelle:;"Landesamt für Umwelt"\nDatenbankabfrage:;"05.01.2021 10:11"\nZeitbezug:;MEZ\n'
        "Messstellen-Nr.:;16005701\nOstwert:;693161;Nordwert:;5335716\n\n"
        '"Tageswerte Abfluss [m³/s]"\nDatum;Mittelwert;Maximum;Prüfstatus\n'
        "{d:%F};{c};{k},5;Geprueft",
    ),
    "DWD": (
        {"RS": "", "SH_TAG": ""},
        "STATIONS_ID;MESS_DATUM;QN_6;  RS; RSF;SH_TAG;eor\n"
        "   44;{d:%Y%m%d};    9;{v:6};   {q};{k};eor",
    ),
    "GeoSphere": ({"rr": ""}, "time,station,rr,rr_flag\n{d:%F}T00:00+00:00,105,{v},1{q}"),
    "FMI": (
        {"Sademäärä [mm]": "mm"},
        "Havaintoasema,Vuosi,Kuukausi,Päivä,Aika [UTC],Sademäärä [mm]\n"
        "Oulu,{d.year},{d.month},{d.day},00:00,{v}",
    ),
    "Seklima": (
        {"Nedbør (døgn)": ""},
        "Navn;Stasjon;Tid(norsk normaltid);Nedbør (døgn)\nOslo;SN18700;{d:%d.%m.%Y};{c}",
    ),
    "NVE Sildre": (
        {"Vannføring (m³/s)": "m³/s"},
        "#Vannføring - 22.22.0\nTidspunkt;Vannføring (m³/s);Korrigert;Kontrollert\n"
        "{d:%F} 11:00:00Z;{c};0;{q}",
    ),
    "CHMI": (
        {"Hodnota": ""},
        "METADATA\nStanice ID;Jméno stanice;Začátek měření;Konec měření;Nadmořská výška\n"
        "P1PKLE01;Praha;01.01.1961;31.12.2020;191\n\nDATA\nRok;Měsíc;Den;Hodnota;Příznak\n"
        "{d:%Y;%m;%d};{c};",
    ),
    "CEDEX": (
        {"caudal": "", "altura": ""},
        "indroea;fecha;caudal;altura\n9002;{d:%d/%m/%Y};{v};{w}",
    ),
    "IDEAM": (
        {"Valor": "mm"},
        "CodigoEstacion,NombreEstacion,Latitud,Longitud,Altitud,FechaInstalacion,Fecha,Unidad,Valor,"
        "Grado,NivelAprobacion\n"
        "21205791,EL DORADO,4.7,-74.1,2547,15/02/1972,{d:%F} 07:00,mm,{v},50,900",
    ),
    "INMET": (
        {"PRECIPITAÇÃO TOTAL (mm)": "mm"},
        "REGIAO:;CO\nCODIGO (WMO):;A001\nLATITUDE:;-15,78\nALTITUDE:;1160,96\n"
        "DATA DE FUNDACAO:;07/05/00\nData;Hora UTC;PRECIPITAÇÃO TOTAL (mm);\n"
        "{d:%Y/%m/%d};0000 UTC;{c};",
    ),
    "CONAGUA": (
        {"PRECIP": "MM", "TMAX": "°C"},
        "ESTACION  : 1001\nLATITUD   : 021.850°\nALTITUD   : 1,890 msnm\n\n"
        "           PRECIP  TMAX\n  FECHA     (MM)   (°C)\n{d:%d/%m/%Y} {v:5}  {w:5}",
    ),
    "JMA": (
        {"降水量の合計(mm)": "mm"},
        "ダウンロードした時刻：2021/01/05 10:11:12\n\n,東京,東京,東京\n"
        "年月日,降水量の合計(mm),降水量の合計(mm),降水量の合計(mm)\n,,品質情報,均質番号\n"
        "{d.year}/{d.month}/{d.day},{v},8,1",
    ),
    "Hong Kong": (
        {"數值/Value": ""},
        "Daily Total Rainfall (mm) at the Observatory\n年/Year,月/Month,日/Day,數值/Value,"
        "數據完整性/data Completeness\n{d.year},{d.month},{d.day},{v},C",
    ),
    "CDEC": (
        {"VALUE": "CFS"},
        "STATION_ID,DURATION,SENSOR_NUMBER,SENSOR_TYPE,DATE TIME,OBS DATE,VALUE,DATA_FLAG,UNITS\n"
        "ORO,D,76,INFLOW,{d:%Y%m%d} 0000,{d:%Y%m%d} 0000,{v}, ,CFS",
    ),
    "GSOD": (
        {"PRCP": "", "TEMP": ""},
        '"STATION","DATE","LATITUDE","LONGITUDE","ELEVATION","NAME","PRCP","PRCP_ATTRIBUTES","TEMP",'
        '"TEMP_ATTRIBUTES","FRSHTT"\n'
        '"72503014732","{d:%F}","40.7","-73.8","3.4","LGA, NY US","{v:6}","G","{w:6}",'
        '"2{q}","0{q}0000"',
    ),
    "Water Survey of Canada": (
        {"Value/Valeur": ""},
        " ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole\n05BB001,{d:%F},46,{v},",
    ),
    "Campbell logger": (
        {"Rain_Tot": "mm"},
        '"TOA5","Dee","CR1000","5432","CR1000.Std.32","CPU:a.CR1","123","Daily"\n'
        '"TIMESTAMP","RECORD","Rain_Tot"\n"TS","RN","mm"\n"","","Tot"\n"{d:%F} 00:00:00",{n},{v}',
    ),
    "HOBO logger": (
        {"Level, m": ""},
        '"Plot Title: 1012"\n"#","Date Time, GMT+01:00","Level, m"\n'
        "{k},{d:%m/%d/%y} 12:00:00 AM,{v}",
    ),
    "Earth Engine": (
        {"precipitation": ""},
        'system:time_start,precipitation\n"{d:%b} {d.day}, {d.year}",{v}',
    ),
    "ERDDAP": (
        {"wvht": "m"},
        "station,longitude,latitude,time,wvht\n,degrees_east,degrees_north,UTC,m\n"
        "46097,-124.3,44.6,{d:%F}T00:00:00Z,{v}",
    ),
    "ERA5 by xarray": (
        {"tp": ""},
        "valid_time,number,latitude,longitude,expver,tp\n{d:%F},0,5.5,7.25,0001,{v}",
    ),
    "tenths in a title": ({"rain": "mm"}, "Daily rainfall in 0.1 mm\n\ndate;rain\n{d:%F};{t}"),
    "tenths in a key": ({"column 2": "mm"}, "Station: Dee\nUnit: 1/10 mm\n{d:%F} {t}"),
    "ECA&D, by source": (
        {"TX": "°C"},
        "FILE FORMAT (MISSING VALUE CODE IS -9999):\n\n01-06 SOUID: Source identifier\n"
        "08-15 DATE : Date YYYYMMDD\n17-21 TX   : maximum temperature in 0.1 &#176;C\n"
        "23-27 Q_TX : Quality code for TX (0='valid'; 1='suspect'; 9='missing')\n\n"
        " SOUID,    DATE,   TX, Q_TX\n100522,{d:%Y%m%d},{t:5},    0",
    ),
}


def written(layout):
    *head, row = layout.split("\n")
    rows = (
        row.format(
            d=day, next=day + pd.Timedelta(days=1), doy=day.day_of_year, v=v, t=round(10 * v),
            c=str(v).replace(".", ","), w=VALUES[k - 7], k=k + 1, n=k + 345, q=k * k % 3 + k % 2,
        )
        for k, (day, v) in enumerate(zip(DAYS, VALUES, strict=True))
    )  # fmt: skip
    return "\n".join([*head, *rows, ""])


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_the_record_and_nothing_else(name):
    units, layout = LAYOUTS[name]
    frame = read(io.StringIO(written(layout)))
    assert {name: frame.attrs["units"].get(name, "") for name in frame} == units
    assert frame.index.date.tolist() == DAYS.date.tolist()
    assert frame.iloc[:, 0].tolist() == VALUES.tolist()
