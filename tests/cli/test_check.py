"""Verdicts, exit codes, options and the terminal summary."""

import json
import re
from pathlib import Path

import pytest
from strips import Strip, strip_vtu, vtu_text, write_mfem, write_pvtu


@pytest.mark.parametrize(
    ("letters", "options", "code"),
    [
        ("vt", [], 0),
        ("vi", [], 1),
        ("vr", [], 1),
        ("vd", [], 1),
        ("vr", ["--allow", "reversed"], 0),
        ("vd", ["--allow", "reversed"], 1),
        ("rd", ["--allow", "reversed,degenerate"], 0),
        ("rd", ["--allow", "reversed", "--allow", "degenerate"], 0),
        ("ri", ["--allow", "reversed,degenerate"], 1),
        ("vt", ["--min-ratio", "0.24"], 0),
        ("vt", ["--min-ratio", "0.26"], 1),
        ("vt", ["--min-ratio", "0.26", "--min-ratio", "0.24"], 0),
        ("vt", ["--method", "bernstein"], 0),
        ("vi", ["--method", "boxes", "--refine", "subdivide", "--control-nodes", "5"], 1),
    ],
)
def test_exit_code(meshcheck, strip, letters, options, code):
    run = meshcheck(*options, strip(letters))
    assert (run.returncode, run.stderr) == (code, "")
    assert run.stdout.splitlines()[-1].startswith("FAILED" if code else "PASSED")


@pytest.mark.parametrize(
    "options",
    [
        ["--tol", "0"],
        ["--tol", "nan"],
        ["--tol", "1e-3x"],
        ["--min-ratio", "2"],
        ["--threads", "-1"],
        ["--threads", "1.5"],
        ["--control-nodes", "1"],
        ["--allow", "invalid"],
        ["--method", "sampling"],
        ["--csv", ""],
        ["--csv"],
        ["--csv", "--quiet"],
        ["--vtu", "bad.txt"],
        ["--no-such-option"],
    ],
)
def test_bad_option_is_named(meshcheck, strip, options):
    run = meshcheck(strip("v"), *options)
    assert (run.returncode, run.stdout) == (2, "")
    assert options[0] in run.stderr


def test_check_is_the_default_command(meshcheck, strip):
    assert meshcheck("check", strip("vi")).stdout == meshcheck(strip("vi")).stdout != ""


def test_help_and_version(meshcheck):
    assert meshcheck().returncode == 2
    for option in ("--tol", "--tagged", "--wedge-order", "--threads"):
        assert option in meshcheck("--help").stdout
    assert re.match(r"meshcheck \d+\.\d+\.\d+\nvector kernel: \S+", meshcheck("--version").stdout)


def test_summary_lists_the_worst_first(meshcheck, strip):
    mesh = strip("vdri", groups=[1, 1, 2, 2], names={2: "wake"})
    lines = [" ".join(line.split()) for line in meshcheck(mesh).stdout.splitlines()]
    assert lines[1:3] == [
        "4 quadrilaterals of order 1",
        "1 valid, 1 degenerate, 1 reversed, 1 invalid",
    ]
    assert lines[5] == "4 wake invalid -0.500 -0.5 (6.25, 0.25, 0)"
    assert lines[6].startswith("3 wake reversed -1.000 -1 ")
    assert lines[7].startswith("2 1 degenerate 0.000 ")
    assert "wake 0 0 1 1 2" in lines
    assert lines[-1] == "FAILED: 3 of 4 elements failed (1 invalid, 1 reversed, 1 degenerate)."


def test_summary_lists_ten_and_counts_the_rest(meshcheck, strip):
    text = meshcheck(strip("r" * 20 + "i")).stdout
    assert re.findall(r"^ +(\d+) +1 +[ri]", text, re.M) == ["21", *map(str, range(1, 10))]
    assert "and 11 more" in text


def test_tolerance_lists_the_worst_of_a_valid_mesh(meshcheck, strip):
    assert "0.250" not in meshcheck(strip("vt")).stdout
    assert "0.250" in meshcheck(strip("vt"), "--tol", "1e-6").stdout


def test_a_tolerance_beyond_rounding_is_warned_of(meshcheck, strip):
    run = meshcheck(strip("i"), "--tol", "1e-15", "--json", "-")
    assert "wider than 1e-15" in run.stderr
    assert json.loads(run.stdout)["meshes"][0]["failures"][0]["ratio"] is None


def test_reversed_surface_gets_its_fix(meshcheck, strip):
    mesh = strip("vvrr", groups=[1, 1, 7, 7])
    assert "ReverseMesh Surface{7};" in meshcheck(mesh).stdout
    (advice,) = json.loads(meshcheck(mesh, "--json", "-").stdout)["meshes"][0]["diagnosis"]
    assert "ReverseMesh Surface{7};" in advice["remedy"]


def test_wedge_order_can_be_forced(meshcheck):
    mirrored = [(x, y, z) for z in (0, 1) for x, y in [(0, 0), (0, 1), (1, 0)]]
    Path("wedge.vtu").write_text(vtu_text(mirrored, 13, 6))
    assert meshcheck("wedge.vtu").returncode == 0
    assert meshcheck("wedge.vtu", "--wedge-order", "mirrored").returncode == 0
    assert "1 reversed" in meshcheck("wedge.vtu", "--wedge-order", "parametric").stdout


def test_standard_input(meshcheck, strip):
    text = strip("vi").read_text()
    assert "1 invalid" in meshcheck("-", input=text).stdout
    assert meshcheck("-", "-", input=text).returncode == 2


def test_all_meshes_are_checked_and_the_highest_code_wins(meshcheck, strip):
    assert meshcheck(strip("i"), strip("v")).returncode == 1
    run = meshcheck("absent.msh", strip("i"), strip("v"))
    assert run.returncode == 2
    assert "absent.msh" in run.stderr
    assert run.stdout.endswith("FAILED: 1 of 3 meshes passed, 1 failed, 1 could not be checked.\n")


def test_directory_is_searched_by_content(meshcheck, strip):
    for name in ("d/b.msh", "d/a/no-extension", "d/.hidden/c.msh"):
        strip("v", name)
    Path("d/notes.txt").write_text("not a mesh")
    Path("d/damaged.msh").write_text("not a mesh")
    meshes = json.loads(meshcheck("d", "--json", "-").stdout)["meshes"]
    assert [(mesh["file"], mesh["passed"]) for mesh in meshes] == [
        ("d/a/no-extension", True),
        ("d/b.msh", True),
        ("d/damaged.msh", False),
    ]


def test_directory_lists_a_partitioned_mesh_once(meshcheck):
    write_pvtu(Path("p.pvtu"), [strip_vtu(Strip("vv")), strip_vtu(Strip(""))])
    for k in range(3):
        write_mfem(Path(f"ranks.{k:06}"), Strip("v", k))
    meshes = json.loads(meshcheck(".", "--json", "-").stdout)["meshes"]
    assert [(m["file"], m["elements"]) for m in meshes] == [("./p.pvtu", 2), ("./ranks", 3)]


def test_directory_without_meshes_does_not_pass(meshcheck):
    run = meshcheck(".")
    assert run.returncode == 2
    assert "no mesh" in run.stderr


def test_quiet_prints_only_what_failed(meshcheck, strip):
    run = meshcheck("--quiet", strip("v"), strip("vi"))
    assert (run.returncode, run.stdout) == (1, "")
    assert run.stderr == "meshcheck: error: vi.msh: 1 of 2 elements failed (1 invalid)\n"


def test_timings_go_to_standard_error(meshcheck, strip):
    run = meshcheck(strip("v"), "--timings")
    assert re.findall(r"^(\w+) +[\d.]+ s$", run.stderr, re.M) == ["read", "check", "write"]
    assert run.stdout == meshcheck(strip("v")).stdout


@pytest.mark.parametrize(
    "text",
    [
        'min-ratio = 0.5\nallow = ["reversed", "degenerate"]\n',
        '\ufeff[check]\r\nmin_ratio = 0.5  # ours\r\nallow = "reversed"\r\n',
        'min-ratio = 0.5\nallow = [\n  "reversed",  # see [1]\n  "degenerate",\n]\n',
        'allow = []\nmin-ratio = 0.5\nallow = ["reversed"]\n',
    ],
)
def test_config_file_sets_options_that_the_command_line_overrides(meshcheck, strip, text):
    Path("meshcheck.toml").write_text(text, encoding="utf-8")
    run = meshcheck(strip("t"))
    assert run.returncode == 1
    assert "meshcheck.toml" in run.stderr
    assert meshcheck(strip("t"), "--min-ratio", "0.1").returncode == 0
    assert "(1 not proved to reach ratio 0.5)" in meshcheck(strip("r")).stdout


@pytest.mark.parametrize(
    "text", ["min-ration = 0.5", "[chekc]\ntol = 0.1", "tol = fine", "min-ratio ="]
)
def test_mistake_in_config_file_is_an_error(meshcheck, strip, text):
    Path("ours.toml").write_text(text)
    run = meshcheck(strip("v"), "--config", "ours.toml")
    assert run.returncode == 2
    assert "ours.toml" in run.stderr
    assert meshcheck(strip("v"), "--config", "absent.toml").returncode == 2
