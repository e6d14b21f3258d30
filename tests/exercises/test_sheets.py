import json
import re
import shutil
from pathlib import Path

import pypdf
import pytest

from talweg.exercises.composing import minutes_in
from talweg.exercises.points import share_out

EXAMPLES = Path(__file__).parents[2] / "examples"
HEAD = 'title = "Exam"\nlanguage = "en"\nseed = "secret phrase"\n'
ONE = HEAD + '[[exercise]]\nfamily = "gradient_optimal"\npoints = 7\n'
FOUR = ONE + "".join(
    f'[[exercise]]\nfamily = "{name}"\n' for name in ("critical_points", "kkt_polyhedron", "uzawa")
)


@pytest.fixture
def draw(talweg):
    def run(text, *options, output="out", formats="json"):
        Path("sheet.toml").write_text(text, encoding="utf-8")
        status, _, errors = talweg(
            "sheet", "sheet.toml", "--format", formats, "-o", output, *options
        )
        assert status == 0, errors
        return json.loads(Path(output, "sheets.json").read_text(encoding="utf-8"))["sheets"]

    return run


def text_of(path):
    return "\n".join(page.extract_text() for page in pypdf.PdfReader(path).pages)


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


def test_thirty_exams_all_differ(draw):
    sheets = draw(FOUR, "--variants", 30)
    for index in range(4):
        assert len({sheet["exercises"][index]["statement"] for sheet in sheets}) == 30
    assert sum(part["points"] for part in sheets[0]["exercises"][0]["parts"]) == 7


def test_a_second_run_and_a_reprint_give_the_same_bytes(draw, talweg):
    draw(FOUR, "--variants", 2, formats="pdf")
    draw(FOUR, "--variants", 2, formats="pdf", output="again")
    assert talweg("sheet", "out/sheets.json", "-o", "reprint")[0] == 0
    assert contents("out") == contents("again") == contents("reprint")
    assert not any(b"secret phrase" in data for data in contents("out").values())
    pages = [len(pypdf.PdfReader(f"out/statements/00{n}.pdf").pages) for n in (1, 2)]
    printed = pypdf.PdfReader("out/print.pdf").pages
    assert "Page 1 of" in printed[pages[0] + pages[0] % 2].extract_text()
    assert all("Sheet 001" in page.extract_text() for page in printed[: pages[0]])


def test_both_languages_draw_the_same_numbers(draw):
    english, french = draw(FOUR)[0], draw(FOUR.replace('"en"', '"fr"'), output="fr")[0]
    for one, other in zip(english["exercises"], french["exercises"], strict=True):
        assert [a["value"] for a in one["answers"]] == [a["value"] for a in other["answers"]]


def test_a_late_student_or_a_new_exercise_changes_nothing_else(draw):
    Path("r.csv").write_text("id,name\n01,Sample A\n03,Sample C\n")
    before = draw(ONE, "--roster", "r.csv")
    Path("r.csv").write_text("id,name\n01,Sample A\n02,Sample B\n03,Sample C\n")
    assert draw(ONE, "--roster", "r.csv")[:2] == before
    longer = draw(FOUR, "--roster", "r.csv", output="longer")
    assert longer[2]["exercises"][0] == before[1]["exercises"][0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("secret", "other", "the seed"), ("= 7", "= 8", "another points"), ("Exam", "Test", "title")],
)
def test_a_run_that_would_change_the_record_stops(draw, talweg, old, new, cause):
    draw(ONE)
    record = Path("out/sheets.json").read_bytes()
    Path("sheet.toml").write_text(ONE.replace(old, new))
    status, _, errors = talweg("sheet", "sheet.toml", "-o", "out")
    assert (status, cause in errors) == (2, True)
    assert Path("out/sheets.json").read_bytes() == record
    draw(ONE.replace(old, new), "--replace")
    assert Path("out/sheets.old-1.json").read_bytes() == record


def test_a_family_that_runs_out_is_used_up_first_and_reported(talweg):
    shutil.copytree(EXAMPLES / "own_family", ".", dirs_exist_ok=True)
    source = Path("parabola.py").read_text()
    Path("parabola.py").write_text(
        source.replace("integer(1, 4), random.nonzero(9)", "integer(1, 1), random.integer(1, 1)")
    )
    status, _, errors = talweg(
        "sheet", "sheet.toml", "--variants", 15, "--format", "json", "-o", "o"
    )
    sheets = json.loads(Path("o/sheets.json").read_text())["sheets"]
    assert len({sheet["exercises"][0]["statement"] for sheet in sheets}) == 12
    assert (status, "3 sheets share" in errors) == (0, True)


def test_a_teachers_family_is_stressed_and_its_faults_are_found(talweg):
    shutil.copytree(EXAMPLES / "own_family", ".", dirs_exist_ok=True)
    assert talweg("stress", "parabola.py", "--seeds", 5)[0] == 0
    source = Path("parabola.py").read_text()
    Path("parabola.py").write_text(source.replace("f.diff(x)", "f.diff(x) + 1"))
    assert "another route gives" in talweg("stress", "parabola.py", "--seeds", 2)[1]
    status, _, errors = talweg("sheet", "sheet.toml", "-o", "o")
    assert (status, bool(re.search(r"parabola.py, line \d+: Unverified", errors))) == (2, True)
    Path("parabola.py").write_text(re.sub(r"    same_function\(.*\n", "", source))
    assert "accepts a wrong value of slope" in talweg("stress", "parabola.py", "--seeds", 2)[1]


def test_chapters_a_duration_and_a_total_make_a_sheet(draw):
    (sheet,) = draw(HEAD + 'chapters = ["descent", "duality"]\nduration = "1h30"\ntotal = 20\n')
    from talweg.exercises.catalogue import load

    entries = [load(exercise["family"]) for exercise in sheet["exercises"]]
    assert {entry.chapter for entry in entries} == {"descent", "duality"}
    assert 75 <= sum(entry.family.minutes[1] for entry in entries) <= 90
    assert sum(exercise["points"] for exercise in sheet["exercises"]) == 20


def test_a_dropped_question_is_worked_in_the_solution_that_needs_it(draw):
    (exercise,) = draw(ONE + 'drop = ["step", 4]\n')[0]["exercises"]
    asked = [part["question"] for part in exercise["parts"] if part["number"]]
    assert asked == ["minimiser", "iterates", "bound"]
    assert "formula of question A" in exercise["solution"]
    assert "Question A, not asked" in exercise["solution"]


def test_a_fixed_exercise_keeps_its_solution_out_of_the_statement(draw):
    Path("own.md").write_text(
        "# Mine\nLet $x$.\n\n1. Ask (3 pts)\n2. More (1 pt)\n\n## Solution\n1. Hush\n2. Yes\n"
    )
    (exercise,) = draw(HEAD + '[[exercise]]\nfile = "own.md"\n', formats="pdf")[0]["exercises"]
    assert [part["points"] for part in exercise["parts"]] == [0, 3, 1]
    assert "Hush" in text_of("out/solutions/001.pdf")
    assert "Hush" not in text_of("out/statements/001.pdf") + exercise["statement"]


def test_names_stay_text_and_a_missing_letter_is_reported(draw, talweg):
    hostile = "O'Brien & #1_$x$ <b>"
    Path("r.csv").write_text(f"id;name\n../x;{hostile}\n=1+1;A \U0001e4d0\n", encoding="utf-8")
    Path("sheet.toml").write_text(ONE)
    status, _, errors = talweg("sheet", "sheet.toml", "--roster", "r.csv", "-o", "out")
    assert (status, "U+1E4D0" in errors) == (0, True)
    assert any(hostile in text_of(path) for path in Path("out/statements").iterdir())
    assert "\n'=1+1," in Path("out/answer-key.csv").read_text(encoding="utf-8")
    assert len(list(Path("out/statements").iterdir())) == 2


def test_a_course_overrides_a_template(draw):
    from talweg.templates.words import FOLDER

    Path("templates/sheet").mkdir(parents=True)
    Path("templates/sheet/style.typ").write_text(
        (FOLDER / "sheet/style.typ").read_text() + '\n#set page(header: "Our crest")\n'
    )
    draw(ONE.replace("seed", 'paper = "Letter"\nseed'), formats="pdf")
    assert "Our crest" in text_of("out/statements/001.pdf")
    assert pypdf.PdfReader("out/statements/001.pdf").pages[0].mediabox.width == 612


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("90", 90), ("1 h 30", 90), ("1:30", 90), ("1,5 heure", 90), ("2 hours", 120), ("soon", None)],
)
def test_durations(text, minutes):
    assert minutes_in(text) == minutes


@pytest.mark.parametrize("total", [0, 0.3, 1, 3.33, 7, 20])
def test_shared_points_add_up(total):
    assert sum(share_out([2, 1.5, 2.5, 1], total)) == pytest.approx(total)
