import json
import signal
import subprocess
import sys
import time

import pytest

import hfsp
from hfsp.io.instance_json import instance_to_json
from tests.processes import environment, start
from tests.shops import demo_shop

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and pipes")
QUICK = "--method", "nsga2", "--generations", 2


def test_solve_prints_the_front_and_saves_what_check_accepts(cli):
    hfsp.write_instance(demo_shop(), "demo.json")
    status, out, _ = cli("solve", "demo.json", "--out", "result.json")
    assert status == 0
    assert [line.split() for line in out.splitlines()[2:5]] == [
        ["#", "makespan", "energy", "processing", "proven"],
        ["1", "23", "151", "151", "yes"],
        ["2", "26", "142", "142", "yes"],
    ]
    assert "The front is complete" in out
    assert cli("check", "demo.json", "result.json")[:2] == (
        0,
        "OK: 2 schedules, feasible and correctly stated.\n",
    )


def test_check_names_what_an_edit_broke(cli, tmp_path):
    cli("solve", "j15c5a1", *QUICK, "--out", "result.json")
    result = json.loads((tmp_path / "result.json").read_text())
    result["points"][0]["energy"] += 1
    result["points"][1]["operations"][0]["end"] += 1
    (tmp_path / "result.json").write_text(json.dumps(result))
    status, out, _ = cli("check", "j15c5a1", "result.json")
    assert status == 1
    assert "point 1: it claims energy" in out
    assert "point 2: J1 on S1M" in out


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("missing/result.json", "its folder does not exist"),
        (".", "it is a folder"),
        ("demo.json", "an input"),
    ],
)
def test_an_unusable_out_is_reported_before_the_search(cli, monkeypatch, out, cause):
    hfsp.write_instance(demo_shop(), "demo.json")
    monkeypatch.setattr(hfsp, "solve", pytest.fail, raising=False)
    status, _, err = cli("solve", "demo.json", "--out", out)
    assert status == 2
    assert cause in err


def test_a_shop_too_large_for_a_method_is_refused_by_its_file_name(cli):
    hfsp.write_instance(hfsp.generate(200, 10, 4), "big.json")
    status, _, err = cli("solve", "big.json", "--method", "cpsat")
    assert status == 2
    assert err.startswith("error: big.json: the shop is too large for the method cpsat")


def test_generate_writes_what_the_library_makes(cli):
    status, out, _ = cli("generate", "--jobs", 4, "--machines", "1,2", "--seed", 7)
    assert (status, json.loads(out)) == (0, instance_to_json(hfsp.generate(4, machines=[1, 2], seed=7)))


def test_version(cli):
    assert cli("--version")[:2] == (0, f"hfsp {hfsp.__version__}\n")


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = cli("solve", "j15c5a1", "--scheduler", "tcp://127.0.0.1:8786")
    assert status == 2
    assert "pip install '.[dask]'" in err


def running_until_saved(folder, method):
    process = start(
        "solve", "j20c5a6", "--method", method, "--time-limit", 600, "--out", "r.json", cwd=folder
    )
    while not (folder / "r.json").exists():
        assert process.poll() is None, process.communicate()
        time.sleep(0.05)
    return process


@posix
@pytest.mark.parametrize(("method", "number"), [("memetic", signal.SIGINT), ("milp", signal.SIGTERM)])
def test_a_signal_saves_and_prints_the_best_so_far(tmp_path, method, number):
    process = running_until_saved(tmp_path, method)
    process.send_signal(number)
    out, err = process.communicate()
    assert process.returncode == 130, err
    assert "was interrupted" in out
    assert hfsp.read_result(tmp_path / "r.json").stop_reason == "interrupted"


@posix
def test_after_kill_9_the_file_opens_and_a_warm_start_continues(cli, tmp_path):
    process = running_until_saved(tmp_path, "cpsat")
    process.kill()
    process.communicate()
    saved = hfsp.read_result("r.json")
    assert cli("solve", "j20c5a6", *QUICK, "--warm-start", "r.json", "--out", "more.json").status == 0
    more = hfsp.read_result("more.json").front
    assert all(any(c <= old.makespan and e <= old.energy for c, e in more) for old in saved.front)


@posix
def test_in_the_c_locale_in_a_chinese_folder_beside_own_modules_and_with_a_closed_pipe(tmp_path):
    folder = tmp_path / "车间 计划"
    folder.mkdir()
    for name in ("models.py", "solvers.py"):
        (folder / name).write_text("raise SystemExit('wrong module')")
    document = {**instance_to_json(demo_shop()), "name": "齿轮"}
    (folder / "齿 轮.json").write_text(json.dumps(document))
    script = "hfsp solve '齿 轮.json' | head -1; python -m hfsp solve '齿 轮.json' -o '结 果.json' | true"
    plain = environment(LC_ALL="C", LANG="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    ended = subprocess.run(
        ["bash", "-c", script], cwd=folder, env=plain, capture_output=True, encoding="utf-8"
    )
    assert ended.stdout.startswith("齿轮: 1 job")
    assert ended.stderr.endswith("Saved 结 果.json\n")
    assert hfsp.read_result(folder / "结 果.json").complete


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_that_is_lost_fails_the_command_after_the_result_is_saved(tmp_path):
    script = "python -m hfsp solve j15c5a1 --method nsga2 --generations 1 -o r.json >/dev/full"
    ended = subprocess.run(["bash", "-c", script], cwd=tmp_path, env=environment(), capture_output=True)
    assert ended.returncode == 2
    assert b"cannot write to standard output" in ended.stderr
    assert hfsp.read_result(tmp_path / "r.json").points
