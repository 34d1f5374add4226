"""Private. One reader for each file format, chosen by what the file holds, since names mislead."""

import re

from mpe_report.errors import InputError, Origin, refusal
from mpe_report.intake.grid import Sheet

SAVE_AGAIN = "Open it in Excel and save it again as .xlsx, without a password."

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_sheets(content: bytes, file: str, encoding: str = "", pages: str = "") -> list[Sheet]:
    """`pages`, such as "3, 12-14", are those to read of a document."""
    try:
        if content.startswith(_ZIP):
            return _read_package(content, file, pages)
        if b"%PDF-" in content[:1024]:
            from mpe_report.intake.formats.documents.pdf import read_pdf

            return [read_pdf(content, file, _numbers(pages))]
        if content.startswith(_COMPOUND):
            from mpe_report.intake.formats.workbooks.xls import read_xls

            return read_xls(content, file)
        return _read_text(content, file, encoding)
    except (InputError, ImportError):
        raise
    except Exception as error:  # the libraries raise all manner of errors on a damaged file
        message = f"The file is damaged, protected by a password, or no spreadsheet ({type(error).__name__})."
        raise refusal(Origin(file), message, SAVE_AGAIN) from None


def _numbers(pages: str) -> frozenset[int]:
    ranges = (sorted((int(first), int(last or first))) for first, last in re.findall(r"(\d+)(?:-(\d+))?", pages))
    return frozenset(page for first, last in ranges for page in range(first, last + 1))


def _read_package(content: bytes, file: str, pages: str) -> list[Sheet]:
    from mpe_report.intake.formats.package import Package

    package = Package(content, file)
    if "content.xml" in package:
        from mpe_report.intake.formats.workbooks.ods import read_ods

        return read_ods([package.xml(name) for name in ("content.xml", "styles.xml") if name in package], file)
    main = next(iter(package.linked("", "officeDocument")), "xl/workbook.xml")
    if package.linked(main, "settings", "fontTable") or "word/" in main.lower():
        from mpe_report.intake.formats.documents.word import read_word

        return [read_word(package, main, _numbers(pages))]
    if main.endswith(".bin"):
        from mpe_report.intake.formats.workbooks.xlsb import read_xlsb

        return read_xlsb(package, main)
    from mpe_report.intake.formats.workbooks.xlsx import read_xlsx

    return read_xlsx(package, main)


def _read_text(content: bytes, file: str, encoding: str) -> list[Sheet]:
    start = content[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if start.startswith(b"{\\rtf"):
        raise refusal(Origin(file), "This is an old Word file (RTF).", "Open it in Word and save it as .docx.")
    if re.match(rb"<[?!]|<(html|head|body|meta|style|table|div|h\d|p|(\w+:)?workbook)\b|mime-version:", start):
        from mpe_report.intake.formats.workbooks.markup import read_markup

        return read_markup(content, start, file, encoding)
    from mpe_report.intake.formats.delimited import read_delimited

    return [read_delimited(content, file, encoding)]
