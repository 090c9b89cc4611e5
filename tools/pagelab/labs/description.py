"""What a lab is. Each labs/NAME.py makes one, called LAB; instructors/README.md shows how."""

import importlib.util
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from pagelab import build, qemu
from pagelab.errors import UserError
from pagelab.labs.attempt import Attempt

FOLDER = build.ROOT / "labs"

Test = Callable[[Attempt], None]  # raises Failure to give no points


@dataclass(frozen=True)
class Gap:
    """A function that the student writes. Reaching it panics, unless it has a `meanwhile`.

    That is the C which stands in for it, and may be empty. It lets the checks of earlier steps
    pass in a kernel that calls the function all the time.
    """

    file: str
    function: str
    step: int
    meanwhile: str | None = None


@dataclass(frozen=True)
class Check:
    name: str
    title: str
    points: int
    step: int
    hint: str  # for a failure that brings none of its own, such as a panic
    test: Test


@dataclass
class Lab:
    summary: str
    handout: str
    gaps: Sequence[Gap] = ()
    # Files that may change besides those with gaps. In a pattern such as mm/*.c, * matches / too.
    also_changes: Sequence[str] = ()
    # Files that only the student's tree has, each with the file that it starts as a copy of.
    new_files: Mapping[str, str] = field(default_factory=dict)
    # Sections of the manual that give the answer away: the page, and the section's heading.
    withheld: Sequence[tuple[str, str]] = ()
    # Guest programs in labs/ that the checks run, besides the one with the lab's own name.
    other_programs: Sequence[str] = ()
    # What is built from a submission, named from the build folder.
    products: Sequence[str] = (qemu.DEBUG_KERNEL,)
    name: str = ""  # from its file's name
    checks: list[Check] = field(default_factory=list)

    def check(self, step: int, points: int, hint: str) -> Callable[[Test], Test]:
        """Adds a function as a check. Its docstring says what holds if it passes."""
        def add(test: Test) -> Test:
            title = " ".join((test.__doc__ or "").split())
            name = test.__name__.replace("_", "-")
            self.checks.append(Check(name, title, points, step, hint, test))
            return test

        return add

    @property
    def stem(self) -> str:
        """How the names of its files in labs/ and instructors/ begin."""
        return self.name.replace("-", "_")

    @property
    def changeable(self) -> list[str]:
        """The names and patterns of the files that are taken from a submission."""
        return sorted({*(gap.file for gap in self.gaps), *self.also_changes, *self.new_files})

    def may_change(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in self.changeable)

    @property
    def boots(self) -> bool:
        return qemu.DEBUG_KERNEL in self.products

    @property
    def programs(self) -> list[str]:
        """The guest programs that its checks run, named from the build folder."""
        own = [f"labs/{self.stem}"] if (FOLDER / f"{self.stem}.c").exists() else []
        return [*own, *self.other_programs]


def names() -> list[str]:
    if build.INSTALLED:
        raise UserError("a lab is cut from the kernel's source, which an installed pagelab lacks; "
                        "use ./pagelab in a checkout, or in an unpacked release")
    return sorted(path.stem.replace("_", "-") for path in FOLDER.glob("[a-z]*.py"))


def load(name: str) -> Lab:
    if name not in names():
        raise UserError(f"no lab '{name}'; the labs are {', '.join(names())}")
    stem = name.replace("-", "_")
    spec = importlib.util.spec_from_file_location(f"labs.{stem}", FOLDER / f"{stem}.py")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    lab: Lab = module.LAB
    lab.name = name
    return lab
