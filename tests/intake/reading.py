"""What the tests of the reader share."""

import io
import math

import openpyxl
from pytest import approx

from mpe_report import api
from mpe_report.pipeline.load import load
from tests.support import evaluation_of, problems_of, result_of, rows_of, write

HEAD = ["Mode", "Frequency (MHz)", "Max tune-up power (dBm)", "Antenna gain (dBi)"]
PLAIN = ",".join(HEAD) + "\n"


def db(ratio):
    return 10 * math.log10(ratio)


def near(expected):
    return approx(expected, abs=0.006)


def row_with(headings, cells):
    """One row at 2437 MHz with 0 dBi, and the given columns."""
    return f"Mode,Frequency (MHz),Gain (dBi),{headings}\nA,2437,0,{cells}\n"


def eirps(table, **settings):
    """In dBm, averaged over the duty cycle."""
    return [row["eirp_dbm"] + db(row["duty_percent"] / 100) for row in rows_of(table, **settings)]


def column(key, table, **settings):
    return [row[key] for row in rows_of(table, **settings)]


def codes(table, **settings):
    return {found["code"] for found in result_of(table, **settings)["findings"]}


def warnings_of(table, **settings):
    found = result_of(table, **settings)["findings"]
    return {each["code"] for each in found if each["severity"] == "warning"} - {"missing-detail"}


def refusal(table, **settings):
    """The cell and the message of the first problem."""
    problem = problems_of(table, **settings)[0]
    return problem.origin.cell, problem.message


def questions(table, **settings):
    """The open ones, by id, whether or not an answer may be assumed."""
    try:
        return {each.id: each for each in evaluation_of(table, **settings).questions}
    except api.InputError as error:
        return {each.id: each for each in error.questions}


def under_each_answer(read, table, **settings):
    """What `read` gives under each answer to the table's only question, and the assumed one."""
    (question,) = questions(table, **settings).values()
    answers = {each.id: read(table, answers={question.id: each.id}, **settings) for each in question.answers}
    return answers, question.assumed


def transmitters(table, **settings):
    return load(table.encode() if isinstance(table, str) else table, settings).inputs.transmitters


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def project(folder, table, lines):
    """An exhibit.toml with the given lines, for a table given as text or as a workbook."""
    name = "power.csv" if isinstance(table, str) else "power.xlsx"
    (folder / name).write_bytes(table.encode() if isinstance(table, str) else saved(table))
    return write(folder / "exhibit.toml", f'tables = ["{name}"]\n{lines}\n')
