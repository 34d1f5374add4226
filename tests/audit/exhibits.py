"""Exhibits of an invented lab. Their right figures are worked out here, apart from the product."""

from tests.formats.pages import docx, paragraphs, pdf, table, word_table
from tests.support import density

HEAD = ["Mode", "Frequency (MHz)", "Power (dBm)", "Gain (dBi)", "Power density (mW/cm2)", "Limit (mW/cm2)", "Result"]
RULE = "The limits are those of 47 CFR 1.1310. The device is used at least 20 cm from people."
COVER = word_table([["Model", "EX-7"], ["FCC ID", "2ZZZZ-EX7"], ["Applicant", "Example Widgets"]])


def row(mode, mhz, dbm, dbi, printed=None, limit=None):
    right = density(dbm + dbi)
    return [
        mode,
        str(mhz),
        f"{dbm:.2f}",
        f"{dbi:.2f}",
        printed or f"{right:.4f}",
        limit or f"{min(mhz / 1500, 1):.3f}",
        "Pass",
    ]


WIFI, LORA = row("802.11b", 2437, 20, 3), row("LoRa", 915, 27, 2)


def in_word(*rows, before=(COVER, RULE), after=()):
    return docx(*before, word_table([HEAD, *rows]), *after)


def in_pdf(*rows):
    head = [each.replace(" ", "\n") for each in HEAD]
    return pdf(paragraphs(RULE) + table([head, *rows], left=20))
