"""Private. One reader for each file format, chosen by what the file holds, since names mislead."""

import io
import zipfile

from mpe_report.errors import InputError, Origin, refusal
from mpe_report.files import MEGABYTE
from mpe_report.intake.grid import Sheet, too_large

MAX_UNPACKED_BYTES = 1000 * MEGABYTE  # a sheet formatted to its last row is mostly empty cells, skipped unparsed
MAX_PARSED_BYTES = 60 * MEGABYTE
MAX_PARTS = 5_000
SAVE_AGAIN = "Open it in Excel and save it again as .xlsx, without a password."


def read_sheets(content: bytes, file: str, encoding: str = "") -> list[Sheet]:
    if not content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from mpe_report.intake.formats.delimited import read_delimited

        return [read_delimited(content, file, encoding)]
    try:
        return _read_workbook(content, file)
    except (InputError, ImportError):
        raise
    except Exception as error:  # the libraries raise all manner of errors on a damaged file
        message = f"The workbook is damaged, protected by a password, or no spreadsheet ({type(error).__name__})."
        raise refusal(Origin(file), message, SAVE_AGAIN) from None


def _read_workbook(content: bytes, file: str) -> list[Sheet]:
    if not content.startswith(b"PK"):
        from mpe_report.intake.formats.xls import read_xls

        return read_xls(content, file)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise too_large(Origin(file), f"{MAX_UNPACKED_BYTES // MEGABYTE:,} MB or {MAX_PARTS:,} parts, unpacked")
        if "content.xml" in archive.namelist():
            from mpe_report.intake.formats.ods import read_ods

            return read_ods(archive, file)
        from mpe_report.intake.formats.xlsx import read_xlsx

        return read_xlsx(archive, file)


def check_parsed_size(size: int, file: str) -> None:
    if size > MAX_PARSED_BYTES:
        raise too_large(Origin(file), f"{MAX_PARSED_BYTES // MEGABYTE} MB of unpacked content")
