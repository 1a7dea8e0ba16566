"""Each way of installing pamo, tried outside the checkout. Run them with `make test-install`."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def run(*command, cwd, env=None):
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=1800, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def user_env():
    """ROS as a user has it: with neither this checkout's package nor its Go flags."""
    env = {name: value for name, value in os.environ.items() if not re.match("CGO_|GOFLAGS|MAKE|MFLAGS", name)}
    for name in ("AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH", "LD_LIBRARY_PATH", "PYTHONPATH"):
        env[name] = ":".join(path for path in env[name].split(":") if not Path(path).is_relative_to(ROOT))
    return env


@pytest.fixture(scope="session")
def clone(tmp_path_factory):
    """clone(folder) clones the working tree, with its uncommitted changes, from a local git URL."""
    origin = tmp_path_factory.mktemp("origin")
    made = [".git", "bin", "build", "dist", "install", "log"]
    shutil.copytree(ROOT, origin, dirs_exist_ok=True, ignore=lambda folder, _: made if Path(folder) == ROOT else [])
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@pamo.invalid", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Everything"]):
        run(*git, *step, cwd=origin)
    return lambda folder: run("git", "clone", origin.as_uri(), folder, cwd=origin)


def test_colcon_builds_a_clone_with_the_oldest_go_and_its_nodes_drive_a_robot(clone, user_env, tmp_path):
    clone(tmp_path / "src/pamo")
    # Left to itself, colcon runs one job at a time on a machine that is busy.
    build_env = {**user_env, "GOTOOLCHAIN": "local", "MAKEFLAGS": "-j4"}
    for name in ("AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH"):
        build_env[name] = ":".join(path for path in user_env[name].split(":") if "/stand-ins/" not in path)
    run(ROOT / "scripts/with", "oldest-go", "colcon", "build", cwd=tmp_path, env=build_env)

    (installed,) = (path for path in (tmp_path / "install").iterdir() if path.is_dir())
    for name in ("planner", "follower", "detector", "simulator", "pamo"):
        assert ": go1.22" in run("go", "version", installed / "lib/pamo" / name, cwd=tmp_path)
    for name in ("launch/planner.launch.py", "launch/demo.launch.py", "config/pamo.yaml", "config/pamo.rviz"):
        assert (installed / "share/pamo" / name).is_file()
    assert run("git", "status", "--porcelain", "--ignored", cwd=tmp_path / "src/pamo") == ""

    shutil.rmtree(tmp_path / "src")
    shutil.rmtree(tmp_path / "build")
    demo = 'source install/setup.bash && python "$0/scripts/demo.py"'
    said = run("bash", "-c", demo, ROOT, cwd=tmp_path, env=user_env)
    assert '  push "' in said and "arrived after" in said
    assert (tmp_path / "build/demo.png").read_bytes().startswith(b"\x89PNG")


def test_the_archive_plans_wherever_it_is_unpacked(clone, user_env, tmp_path):
    clone(tmp_path / "pamo")
    run("make", "dist", cwd=tmp_path / "pamo", env=user_env)
    (archive,) = (tmp_path / "pamo/dist").glob("*.tar.gz")
    elsewhere = tmp_path / "somewhere else"
    elsewhere.mkdir()
    run("tar", "-xf", archive, cwd=elsewhere)
    shutil.rmtree(tmp_path / "pamo")

    (folder,) = elsewhere.iterdir()
    result = json.loads(run("bin/pamo", "plan", "examples/door.yaml", "--json", "--timeout=60s", cwd=folder, env={}))
    assert result["plans"][0]["push_distance"] > 0
    assert run("bin/pamo", "--version", cwd=folder, env={}).split()[-1] in archive.name
    assert f"=> {folder}/bin/../lib/libbox2d" in run("ldd", "bin/pamo", cwd=folder, env={"PATH": os.defpath})
    assert "Erin Catto" in (folder / "licenses/box2d.txt").read_text()
    assert all(licence.stat().st_size for licence in (folder / "licenses").iterdir())


def test_another_module_imports_the_planner_and_runs_its_examples(clone, user_env, tmp_path):
    clone(tmp_path / "pamo")
    module = tmp_path / "robot"
    module.mkdir()
    shutil.copy(tmp_path / "pamo/planner/example_test.go", module)
    run("go", "mod", "init", "robot", cwd=module, env=user_env)
    run("go", "mod", "edit", "-require=pamo@v0.0.0", "-replace=pamo=../pamo", cwd=module, env=user_env)
    run("go", "mod", "tidy", cwd=module, env=user_env)
    # The examples are named after what they show, which only the planner's own package has.
    assert "--- PASS: ExampleSolve " in run("go", "test", "-v", "-vet=off", cwd=module, env=user_env)
