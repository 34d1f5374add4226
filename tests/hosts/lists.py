"""A module, and what each product of a host list makes of it."""

from mpe_report.pipeline.discover import discover
from tests.support import evaluation_of, write

MODULE = """\
Radio,Mode,Frequency (MHz),Max tune-up power (dBm)
Wi-Fi,802.11b,2412-2462,20
Wi-Fi,802.11a,5180-5240,18
Wi-Fi,802.11ac,5745-5825,19
Bluetooth,LE,2402-2480,8
"""
WITH_GAIN = MODULE.replace("\n", ",2,20\n").replace(",2,20", ",Antenna gain (dBi),Distance (cm)", 1)
PLAIN = "Product,Model,2.4 GHz gain (dBi),5 GHz gain (dBi),Distance (cm)\nKiosk,K-1,3,5,25\nRelay,R-2,4,6,30\n"


def project(folder, hosts=PLAIN, module=MODULE, settings=""):
    write(folder / "module.csv", module)
    write(folder / "list.csv", hosts)
    write(folder / "exhibit.toml", f'tables = ["module.csv"]\nhosts = "list.csv"\n{settings}')
    return folder


def keys(folder):
    return [found.host for found in discover([folder])]


def gains(folder, key):
    return [round(source.gain_dbi, 2) for source in evaluation_of(folder / key).sources]


def distances(folder, key):
    return [source.transmitter.distance_cm for source in evaluation_of(folder / key).sources]


def warnings(folder, key):
    return {found.code for found in evaluation_of(folder / key).warnings} - {"missing-detail"}
