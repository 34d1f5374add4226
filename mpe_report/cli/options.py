"""The options that check and build share, and the settings that they make."""

from typing import Annotated, Any, get_args

from typer import Option

from mpe_report.errors import Origin, quoted, refusal
from mpe_report.model.terms import Method

Methods = Annotated[
    list[str] | None,
    Option(
        "--method",
        metavar="NAME",
        help=f"One of {', '.join(get_args(Method))}. Repeatable.",
    ),
]
Exposure = Annotated[str | None, Option("--exposure", metavar="CLASS", help="general or occupational.")]
Distance = Annotated[str | None, Option("--distance", metavar="VALUE", help='For rows that give none: "20 cm".')]
Frequency = Annotated[
    str | None, Option("--frequency", metavar="VALUE", help='For rows that give none: "2402-2480 MHz".')
]
Gain = Annotated[str | None, Option("--gain", metavar="VALUE", help='For rows that give none: "2 dBi".')]
Duty = Annotated[str | None, Option("--duty", metavar="VALUE", help='For rows that give none: "50 %".')]
Answers = Annotated[
    list[str] | None, Option("--answer", metavar="ID=ANSWER", help="Settle a question that check asks. Repeatable.")
]
MaxGain = Annotated[bool, Option("--max-gain", help="Find the highest permitted antenna gain for each band.")]
Strict = Annotated[bool, Option("--strict", help="Exit with 1 on an open question or a warning that is not accepted.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]

STANDARD_INPUT = "-"


def given(**settings: object) -> dict[str, Any]:
    """Only those that the user set, so that the others stay as the project has them."""
    return {key: value for key, value in settings.items() if value not in (None, False, [], {})}


def answers(texts: list[str] | None) -> dict[str, str]:
    """The `answers` setting of some --answer options."""
    pairs = [text.partition("=") for text in texts or ()]
    for question, _, answer in pairs:
        if not question.strip() or not answer.strip():
            fix = "Write it as ID=ANSWER; mpe-report check shows both."
            raise refusal(Origin("--answer"), f"{quoted(question or answer)} is not a question with its answer.", fix)
    return {question.strip(): answer.strip() for question, _, answer in pairs}
