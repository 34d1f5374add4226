"""How figures are printed. This is the only place where they are rounded."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal

from mpe_report.model.inputs import Transmitter
from mpe_report.model.terms import MOBILE_DISTANCE_CM, Span

THIN_SPACE = "\u202f"
SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_PLAIN_EXPONENTS = range(-6, 7)
_RESIDUE = 1e-9  # as in units.py, which the batch summary must not load
_METRES_FROM_CM = 500
_WIDE = Context(prec=400)


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.10g}")  # sheds floating-point residue, so that 20.000000001 does not round up


@dataclass(frozen=True)
class Formats:
    """The lab's number style. Each method is a format that templates can name."""

    grouped: bool = False
    digits: int = 4

    def _text(self, value: Decimal) -> str:
        whole, point, fraction = f"{abs(value):f}".partition(".")
        if self.grouped or len(whole) > 5:
            whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", THIN_SPACE, whole)
        if self.grouped:
            fraction = re.sub(r"(\d{3})(?=\d)", rf"\1{THIN_SPACE}", fraction)
        return f"{'−' if value < 0 else ''}{whole}{point}{fraction}"

    def _fixed(self, value: float, decimals: int, rounding: str = ROUND_HALF_UP) -> str:
        cleaned = _decimal(round(value, 9))
        return self._text(cleaned.quantize(Decimal(1).scaleb(-decimals), rounding, _WIDE))

    def _significant(self, value: float, rounding: str = ROUND_HALF_UP, least_decimals: int = 0) -> str:
        exact = _decimal(value)
        if not exact:
            return "0"
        rounded = Context(self.digits, rounding).plus(exact)
        if rounded.adjusted() not in _PLAIN_EXPONENTS:
            mantissa = rounded.scaleb(-rounded.adjusted()).quantize(Decimal(1).scaleb(1 - self.digits))
            return f"{self._text(mantissa)}×10{str(rounded.adjusted()).translate(SUPERSCRIPTS)}"
        decimals = max(self.digits - 1 - rounded.adjusted(), least_decimals)
        return self._text(exact.quantize(Decimal(1).scaleb(-decimals), rounding))

    def significant(self, value: float) -> str:
        return self._significant(value)

    def db(self, value: float) -> str:
        return self._fixed(value, 2)

    def db_down(self, value: float) -> str:
        """For margins, and for the highest gain and power."""
        return self._fixed(value, 2, ROUND_FLOOR)

    def db_up(self, value: float) -> str:
        """For a reduction that is needed."""
        return self._fixed(value, 2, ROUND_CEILING)

    def distance_up(self, value: float) -> str:
        return self._fixed(max(value, 1e-6), 2, ROUND_CEILING)

    def tenths(self, value: float) -> str:
        return self._fixed(value, 1)

    def stated(self, value: float) -> str:
        """An input such as a frequency or a distance, with the digits that it has."""
        return self._text(Decimal(f"{value:.8g}"))

    def span(self, span: Span) -> str:
        return "–".join(map(self.stated, dict.fromkeys(span)))

    def _never_as_one(self, ratio: float, scale: int, least_decimals: int = 0) -> str:
        text, one = (self._significant(value * scale, least_decimals=least_decimals) for value in (ratio, 1))
        hides_excess = ratio > 1 + _RESIDUE and text == one
        return self._significant(ratio * scale, ROUND_CEILING, least_decimals) if hides_excess else text

    def ratio(self, value: float) -> str:
        return self._never_as_one(value, 1)

    def percent(self, ratio: float) -> str:
        return self._never_as_one(ratio, 100, self.digits - 1 if ratio < 10 else 0)

    def duty(self, fraction: float) -> str:
        return self._text(Decimal(f"{fraction * 100:.4g}"))

    def w_m2(self, mw_cm2: float) -> str:
        return self._significant(mw_cm2 * 10)

    def watts(self, milliwatts: float) -> str:
        return self._significant(milliwatts / 1000)

    def metres(self, centimetres: float) -> str:
        return self.stated(centimetres / 100)

    def metres_up(self, centimetres: float) -> str:
        return self.distance_up(centimetres / 100)

    def length_up(self, centimetres: float) -> str:
        """A minimum distance, with its unit."""
        is_long = centimetres >= _METRES_FROM_CM
        return f"{self.metres_up(centimetres)} m" if is_long else f"{self.distance_up(centimetres)} cm"

    def millimetres(self, centimetres: float) -> str:
        return self.stated(centimetres * 10)

    def separation(self, centimetres: Sequence[float]) -> str:
        """One distance or a span of them, with its unit: mm for a portable device."""
        as_text, unit = (self.stated, "cm") if min(centimetres) < _METRES_FROM_CM else (self.metres, "m")
        if min(centimetres) < MOBILE_DISTANCE_CM:
            as_text, unit = self.millimetres, "mm"
        return f"{'–'.join(map(as_text, dict.fromkeys(centimetres)))} {unit}"

    def gigahertz(self, megahertz: float) -> str:
        return self.stated(megahertz / 1000)

    def tolerance(self, span: Span) -> str:
        down, up = (self.stated(round(db, 2)) for db in span)
        return f"±{up}" if down == up else f"+{up}/−{down}"

    def db_list(self, values: tuple[float, ...]) -> str:
        if len(values) > 1 and len(set(values)) == 1:
            return f"{len(values)} × {self.db(values[0])}"
        return ", ".join(map(self.db, values))

    def declared(self, row: Transmitter) -> str:
        """The power as the applicant gave it: a maximum, a target with its tolerance, or that of each chain."""
        chains, target, maximum = row.chain_dbm, row.target_dbm, row.maximum_dbm
        if chains and (maximum is None or len(set(chains)) > 1 or maximum > chains[0] + _RESIDUE):
            return self.db_list(chains)
        count = f"{len(chains)} × " if chains else ""
        if (
            target is not None
            and row.tolerance_db
            and (maximum is None or maximum <= target + row.tolerance_db[1] + _RESIDUE)
        ):
            text = f"{self.stated(round(target, 2))} {self.tolerance(row.tolerance_db)}"
            return f"{count}({text})" if chains else text
        stated = row.power_dbm if maximum is None and row.power_basis != "measured" else maximum
        return "" if stated is None else count + self.db(stated)
