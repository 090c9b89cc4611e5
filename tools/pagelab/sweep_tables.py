"""A sweep as tables of text, Markdown or LaTeX."""

import textwrap
from collections.abc import Iterator, Sequence

from pagelab import tables
from pagelab.replay_formats import Page
from pagelab.sweeps import Curve

ANOMALIES_NAMED = 3  # for each policy
PAIRING = ("Convention: ws:window=N spans N + 1 references, so vmin:window=N+1 stands beside it. "
           "For the books' windows of N references, give --deltas.")


def column_of(curve: Curve) -> list[str]:
    """Its heading, then a cell for each setting."""
    rises = curve.anomalies()
    if curve.variable:
        return [curve.label, *(f"{r['faults']} ({r['mean_frames']:.1f})" for r in curve.results)]
    return [curve.label + " ",
            *(f"{r['faults']}{'!' if i in rises else ' '}" for i, r in enumerate(curve.results))]


def anomaly_notes(curves: Sequence[Curve]) -> Iterator[str]:
    for curve in curves:
        rises = [
            f"{curve.results[i - 1]['faults']} faults with {curve.settings[i - 1]} frames but "
            f"{curve.results[i]['faults']} with {curve.settings[i]}" for i in curve.anomalies()
        ]
        more = len(rises) - ANOMALIES_NAMED
        if rises:
            named = "; ".join(rises[:ANOMALIES_NAMED]) + (f"; and {more} more" if more > 0 else "")
            yield f"Belady's anomaly: {curve.label} has {named}."


def render(curves: Sequence[Curve], form: str) -> str:
    def add_curves(title: str, heading: str, group: Sequence[Curve]) -> None:
        page.add_paragraph(f"{title} in {first['references']} references")
        page.add_table([[heading, *map(str, group[0].settings)], *map(column_of, group)])

    page, first = Page(form), curves[0].results[0]
    if fixed := [curve for curve in curves if not curve.variable]:
        add_curves("Faults", "frames", fixed)
    notes = [f"! {note}" for note in anomaly_notes(curves)]
    if notes and form == "text":
        page.parts.append("\n".join(textwrap.fill(note, page.width, subsequent_indent="  ")
                                    for note in notes))
    else:
        page.parts += [tables.paragraph(note, form) for note in notes]
    if variable := [curve for curve in curves if curve.variable]:
        heading = "delta" if any(curve.parameter == "delta" for curve in curves) else "window"
        add_curves("Faults (and mean frames)", heading, variable)
    if any(curve.excess for curve in curves):
        page.add_paragraph(PAIRING)
    page.add_paragraph(f"Read as {first['read_as']}.")
    return str(page)
