"""The reader's advice is for someone at a terminal. Here it is said again in terms of the page's own controls."""

import re
from dataclasses import dataclass

from mpe_report.rules.methods import TITLES


@dataclass(frozen=True)
class Advice:
    text: str
    control: str = ""  # the setting that mends it, or "files", "heading" or "lab"


# A sentence that matches gives way to the advice beside it; the first match wins.
_INSTEAD = {
    r"--frequency": Advice("Type the frequency in the sheet, or give one for all such rows.", "frequency"),
    r"--distance": Advice("Type its distance in the sheet, or give one for all such rows.", "distance"),
    r"--gain|--max-gain": Advice("Add the antenna data under Files, or give one gain for all such rows.", "gain"),
    r"--duty": Advice("Type the duty cycle in the sheet, or give one for all such rows.", "duty"),
    r"--set-": Advice("To try another, use “What if” under the verdict."),
    r"--method|\b(fcc|ised|eu)-(mpe|exemption|sar|low|aperture)": Advice("", "methods"),
    r"Say what it is under \[columns\]": Advice("If it matters, give it a plainer heading in the host list."),
    r'a column "Tables"': Advice("Add a column “Tables” to the host list that names the file of each."),
    r"\[columns\]": Advice("Click its heading in the sheet and say what the column holds.", "heading"),
    r"\bpages *=": Advice("Give the pages to read beside the file's name.", "files"),
    r"\bencoding *=": Advice("Save it from Excel as “CSV UTF-8”, and drop it again.", "files"),
    r"\[\[read\]\]": Advice("Drag over the table in the sheet to say which part to read.", "heading"),
    r"\bhosts *=": Advice("Start a new exhibit, and drop this list together with the module's table.", "files"),
    r"a group of its own": Advice("Add it to a combination, or confirm that it sends alone.", "simultaneous"),
    r"mpe-report validate": Advice("Check the tables against your copy, and record it in the lab profile.", "lab"),
    r"workbook of: mpe-report init": Advice("Ask for the file that it was made from, or paste its table.", "files"),
    r"\bpdf_a\b": Advice("Or untick “PDF/A”.", "report.pdf_a"),
    r"--format|--engine": Advice("Until that is mended, download it as Word."),
    r"--timeout|mpe-report check on it": Advice("Open it from the list to see why."),
    r"with -o, or make the first issue": Advice("Make the first issue with “Build all”."),
    r"with -o\b": Advice("Check the output folder, and that you may write to it."),
}
_PHRASES = {
    r"^simultaneous does not mention": "No combination of radios has",
    r" (in exhibit\.toml|under \[(device|report)\])": " under Device",
    r"run (the command )?again": "try again",
    r"mpe-report build": "mpe-report",
    r"\bas set ": "as ",
    r"--method ": "",
}
_OF_A_TERMINAL = re.compile(r"(?<![\w-])--[a-z]|\.toml\b|\[\[?[a-z_.]+\]\]?|mpe-report (init|check|revise|diff)\b")
_ASSIGNMENT = re.compile(r"""\b(?:[Ss]et |[Ww]rite )?([a-z][a-z_\d]+) = (true|false|"[^"]*"|\d+)(?: under \[\w+\])?""")
_SENTENCE = re.compile(r"(?<=[.?]) (?=[A-Z])|(?<=\.)\n")
# The label of each control that a message may name by its key
LABELS = {
    "antenna_spacing": "Antenna spacing",
    "device.fcc_id": "FCC ID",
    "device.fixed": "Fixed installation",
    "device.ic_number": "IC number",
    "device.implant": "Medical implant",
    "device.licensed": "Licensed service",
    "diameter": "Dish diameter",
    "estimated_sar": "Estimate SAR for sums",
    "extremity": "Worn on a limb only",
    "gain_policy": "Gain from an antenna table",
    "ground_reflection": "Ground reflection",
    "low_frequency_factor": "Low-frequency factor",
    "max_gain_table": "Find the highest permitted antenna gain",
    "rss_102_issue": "RSS-102 edition",
    "spatial_streams": "Spatial streams",
}
_KEYS = {key.rpartition(".")[2]: key for key in LABELS}
_KEY = re.compile(rf"\b({'|'.join(key for key in _KEYS if '_' in key)})\b")
_TITLES = {str(method): f"“{title}”" for method, title in TITLES.items()}
_METHOD = re.compile(r"\b(?:fcc|ised|eu|icnirp)-[a-z\d-]*[a-z\d]")


def in_page_words(text: str, has_controls: bool = True) -> Advice:
    """Where the page has no controls for the file, as in an audit, advice on settings is left out."""
    sentences, controls = list[str](), list[str]()

    def label(key: str) -> str:
        controls.append(_KEYS[key])
        return f"“{LABELS[_KEYS[key]]}”"

    def setting(match: re.Match[str]) -> str:
        if match[1] not in _KEYS:
            return match[0]
        verb = {"true": "tick", "false": "untick"}.get(match[2], "set")
        return f"{verb.capitalize() if match[0][0].isupper() else verb} {label(match[1])}"

    for sentence in _SENTENCE.split(text):
        if has_controls and (
            advice := next((each for pattern, each in _INSTEAD.items() if re.search(pattern, sentence)), None)
        ):
            controls.append(advice.control)
            if advice.text:
                sentences.append(advice.text)
                continue
        said = _KEY.sub(lambda match: label(match[1]), _ASSIGNMENT.sub(setting, sentence))
        for pattern, words in _PHRASES.items():
            said = re.sub(pattern, words, said)
        if not _OF_A_TERMINAL.search(said):
            sentences.append(_METHOD.sub(lambda match: _TITLES.get(match[0], match[0]), said))
    return Advice(" ".join(dict.fromkeys(sentences)), next(filter(None, controls), ""))
