"""A blank under a gain, as a merged cell leaves when a table is pasted as text."""

from collections.abc import Sequence

from mpe_report.intake.rows.draft import Draft


def with_gains_from_above(drafts: Sequence[Draft]) -> list[Draft]:
    """It may as well have been forgotten, so it is filled only on request."""
    result: list[Draft] = []
    for draft in drafts:
        row, above = draft.row, result[-1].row if result else None
        is_blank = row.has_gain_column and not row.gains_dbi and row.directional_dbi is None
        if (
            is_blank
            and row.power_dbm is not None
            and above
            and above.gains_dbi
            and above.table_number == row.table_number
        ):
            answer = draft.record.asking.ask(
                "blank-gain",
                "What does a blank under the gain mean?",
                {"missing": "it has yet to be typed", "above": "the same as above it"},
                origin=row.origins.get("gain"),
                subject="the antenna gain",
                assumed="missing",
                only_if_decisive=True,
            )
            if answer == "above":
                draft = draft.changed(
                    gains_dbi=above.gains_dbi,
                    origins={**row.origins, "gain": above.origins.get("gain", above.origin)},
                    rounding_db={**row.rounding_db, "gain": above.rounding_db["gain"]},
                )
        result.append(draft)
    return result
