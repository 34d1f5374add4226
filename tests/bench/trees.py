"""Made-up devices for the benchmark, each different, as a lab's tree of projects."""

import random
import shutil

from openpyxl import Workbook

from tests.support import FIXTURES, write

MODES = (
    ("Wi-Fi 2.4 GHz", ("802.11b", "802.11g", "802.11n HT20"), (2412, 2437, 2462)),
    ("Wi-Fi 5 GHz", ("802.11a", "802.11n HT20"), (5180, 5200, 5240)),
    ("Bluetooth", ("GFSK", "8DPSK"), (2402, 2441, 2480)),
)
TYPICAL_ROWS = 21


def project(folder, seed, rows=TYPICAL_ROWS):
    """A workbook with a tune-up and an antenna sheet, in the default layout."""
    chance, workbook = random.Random(seed), Workbook()
    channels = [(radio, mode, mhz) for radio, modes, frequencies in MODES for mode in modes for mhz in frequencies]
    tune_up = workbook.active
    tune_up.title = "Tune-up"
    tune_up.append(["Radio", "Mode", "Frequency (MHz)", "Target power (dBm)", "Tolerance (dB)", "Measured power (dBm)"])
    for row in range(rows):
        rate, index = divmod(row, len(channels))
        radio, mode, mhz = channels[index]
        target = chance.randrange(16, 40) / 2
        tune_up.append(
            [radio, f"{mode} rate {rate}" if rate else mode, mhz, target, 1, round(target + chance.random(), 2)]
        )
    antennas = workbook.create_sheet("Antennas")
    antennas.append(["Antenna", "Frequency (MHz)", "Peak gain (dBi)"])
    for mhz in (2400, 2450, 2500, 5150, 5250):
        antennas.append(["Printed", mhz, chance.randrange(10, 45) / 10])
    settings = f'tables = ["tune-up.xlsx"]\n[device]\nname = "Example {seed}"\nfcc_id = "2ZZZZ-B{seed}"\n'
    write(folder / "exhibit.toml", f'{settings}[report]\nnumber = "FL-{seed}"\ndate = 2026-03-02\n')
    workbook.save(folder / "tune-up.xlsx")
    return folder


def tree(root, count, letterhead):
    root.mkdir(parents=True)
    for name in ("lab.toml", "logo.svg", "signature.svg") if letterhead else ():
        shutil.copy(FIXTURES / name, root)
    return [project(root / f"device-{seed:04}", seed) for seed in range(count)]
