"""What an engine would leave out in silence, which suits a web page but not a filing."""

from mpe_report.errors import Problem, quoted


def missing_glyph(character: str) -> Problem:
    points = " ".join(f"U+{ord(each):04X}" for each in character[:4])
    named = f"the character {quoted(character)} ({points})" if character else "one of the exhibit's characters"
    fix = "Install a font that has it, such as Noto Sans CJK for Chinese, Japanese or Korean, or change the text."
    return Problem(None, f"No font on this machine has {named}.", fix)


def missing_part(cause: str) -> Problem:
    fix = "A template can show only the pictures named in exhibit.toml and lab.toml."
    return Problem(None, f"Part of the page could not be made: {cause[:200]}", fix)
