"""The marks of a class, and what is left for a person to decide."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pagelab.exams.judging import BLANK, Verdict, judge
from pagelab.exams.key import Key, Label
from pagelab.exams.responses import Response

SEVERAL = Verdict(None, "one of several answers")
TOTALS = ["student", "score", "max_score", "to_check"]


class Query(NamedTuple):
    """Something for a person to look at."""

    response: Response
    answer: str
    why: str


class Gradebook:
    def __init__(self, key: Key, responses: Iterable[Response]) -> None:
        self.key = key
        self.queries: list[Query] = []
        self.verdicts: dict[str, dict[Label, Verdict]] = {student: {} for student in key}
        self.unplaced: dict[str, int] = defaultdict(int)  # a student's rows that fit no part
        given: dict[tuple[str, Label], list[Response]] = defaultdict(list)
        for response in responses:
            _, student, part, typed = response
            if isinstance(part, Label) and part in key.get(student, {}):
                given[student, part].append(response)
            elif typed not in ("", "-"):
                self.unplaced[student] += 1
                why = "fits no part" if student in key else "no such student"
                self.queries.append(Query(response, "", why))
        for (student, label), attempts in given.items():
            self.verdicts[student][label] = self.decide(attempts, key[student][label])
        self.queries.sort(key=lambda query: query.response.line)

    def decide(self, attempts: list[Response], answer: str) -> Verdict:
        """Several answers to one part stand if they all earn the same."""
        attempts = [each for each in attempts if judge(each.typed, answer) != BLANK]
        verdicts = {judge(each.typed, answer) for each in attempts} or {BLANK}
        verdict = verdicts.pop() if len(verdicts) == 1 else SEVERAL
        if verdict.mark is None:
            self.queries += [Query(each, answer, verdict.why) for each in attempts]
        return verdict

    def absent(self) -> list[str]:
        return [student for student, verdicts in self.verdicts.items()
                if set(verdicts.values()) <= {BLANK} and not self.unplaced[student]]

    def rows(self) -> list[list[str]]:
        """With the heading. A part has 1, 0, ? if it is undecided, or nothing if it was blank."""
        def cell(verdict: Verdict) -> str:
            return "" if verdict == BLANK else "?" if verdict.mark is None else str(verdict.mark)

        labels = sorted({label for answers in self.key.values() for label in answers})
        rows = [[*TOTALS, *map(str, labels)]]
        for student, verdicts in self.verdicts.items():
            cells = [cell(verdicts.get(label, BLANK)) for label in labels]
            totals = (cells.count("1"), len(self.key[student]),
                      cells.count("?") + self.unplaced[student])
            rows.append([student, *map(str, totals), *cells])
        return rows
