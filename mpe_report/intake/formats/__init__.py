"""Private. One reader for each file format, chosen by what the file holds, since names mislead."""

import re

from mpe_report.errors import InputError, Origin, refusal
from mpe_report.intake.grid import Sheet

SAVE_AGAIN = "Open it in Excel and save it again as .xlsx, without a password."

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_sheets(content: bytes, file: str, encoding: str = "") -> list[Sheet]:
    try:
        if content.startswith(_ZIP):
            return _read_package(content, file)
        if content.startswith(_COMPOUND):
            from mpe_report.intake.formats.workbooks.xls import read_xls

            return read_xls(content, file)
        return _read_text(content, file, encoding)
    except (InputError, ImportError):
        raise
    except Exception as error:  # the libraries raise all manner of errors on a damaged file
        message = f"The file is damaged, protected by a password, or no spreadsheet ({type(error).__name__})."
        raise refusal(Origin(file), message, SAVE_AGAIN) from None


def _read_package(content: bytes, file: str) -> list[Sheet]:
    from mpe_report.intake.formats.package import Package

    package = Package(content, file)
    if "content.xml" in package:
        from mpe_report.intake.formats.workbooks.ods import read_ods

        return read_ods([package.xml(name) for name in ("content.xml", "styles.xml") if name in package], file)
    main = next(iter(package.linked("", "officeDocument")), "xl/workbook.xml")
    if main.endswith(".bin"):
        from mpe_report.intake.formats.workbooks.xlsb import read_xlsb

        return read_xlsb(package, main)
    from mpe_report.intake.formats.workbooks.xlsx import read_xlsx

    return read_xlsx(package, main)


def _read_text(content: bytes, file: str, encoding: str) -> list[Sheet]:
    start = content[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if start.startswith(b"%pdf"):
        fix = "Copy its table into Excel and save that as .xlsx, or name the spreadsheet that it was made from."
        raise refusal(Origin(file), "This is a PDF, not a table of text.", fix)
    if re.match(rb"<[?!]|<(html|head|body|meta|style|table|div|h\d|p|(\w+:)?workbook)\b|mime-version:", start):
        from mpe_report.intake.formats.workbooks.markup import read_markup

        return read_markup(content, start, file, encoding)
    from mpe_report.intake.formats.delimited import read_delimited

    return [read_delimited(content, file, encoding)]
