"""Run the same cases under two commits, and list whatever a user could see differ.

    python tests/compare_commits/compare.py main           # main against the working tree
    python tests/compare_commits/compare.py OLD NEW --only 'scan*'

It compares exit codes, messages and the contents of every file, and masks only dates, paths and
durations. With SFL_DATA_DIR set, --real adds the real courses and the cdc15 study.
"""

import argparse
import fnmatch
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cases
import contents
import inputs

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
WORK = ROOT / "build" / "compared"

DATES_AND_DURATIONS = [
    r"\w{3} \w{3} +\d+ \d\d:\d\d:\d\d \d{4}",
    r"\d{4}-\d\d-\d\d(T[\d.]+| [\d:.]+)?",
    r"(?<=Finished in )[\d.]+ s",
    r"(?<=Elapsed time: )[\d:.]+",
    r"\b1\d{9}\.?\d{4,9}\b",  # Since 1970, in Snakemake's params.
    r"^[0-9a-f]{64}(?=  .*report\.html$)",  # The manifest's hash of a page, which bears a date.
]


def git(*words):
    return subprocess.run(["git", *words], cwd=ROOT, check=True, capture_output=True).stdout


def checked_out(commit):
    tree = WORK / "trees" / git("rev-parse", "--short=12", commit).decode().strip()
    if not tree.exists():
        tree.parent.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.mkdtemp(dir=tree.parent)
        subprocess.run(["tar", "-x", "-C", scratch], input=git("archive", commit), check=True)
        Path(scratch).rename(tree)
    return tree


def masked(text, paths):
    for path in paths:
        text = text.replace(str(path), "<path>")
    return re.sub("|".join(DATES_AND_DURATIONS), "<time>", text, flags=re.M)


def without_job_order(plan):
    """Snakemake lists and numbers independent jobs in an order of its own."""
    lines = (line for line in plan.splitlines() if not re.match(" *(jobid|Workflow ID): ", line))
    return "\n".join(sorted(" ".join(sorted(re.split("[,; ]+", line))) for line in lines))


def files_in(folder, paths):
    """Each file's content, and the params by which Snakemake decides on reruns."""
    found = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if not path.is_file():
            continue
        if name.startswith(".snakemake/metadata/"):
            job = json.loads(path.read_text())
            found[f"params of {name}"] = masked(f"{job['rule']} {job['params']}", paths)
        elif not name.startswith((".snakemake/", "unrecorded/", "logs/run.log")):
            found[name] = masked(contents.text_of(path), paths)
    return found


def record(commands, tree, folder, given, earlier):
    """Run one case in a new `folder`. `earlier` is where the older commit ran it."""
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "unrecorded").mkdir(parents=True)
    (folder / "in").symlink_to(given)
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(tree),
        "PYTHONDONTWRITEBYTECODE": "",
        "COLUMNS": "100",
        "SFL_OFFLINE": "1",
        "SFL_CACHE_DIR": str(folder / "unrecorded"),
        "TREE": str(tree),
        "PROGRAMS": str(HERE),
        "EARLIER": str(earlier),
    }
    paths, seen = [folder, given, HERE, sys.prefix, tree], {}
    for number, command in enumerate(commands, 1):
        script = f'sfl() {{ python -m sfl "$@"; }}; {command.removeprefix("! ")}'
        words = ["bash", "-c", script]
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
        # A broken case would fail alike under both commits, and so pass.
        if folder == earlier and bool(done.returncode) != command.startswith("! "):
            raise RuntimeError(f"{command} gave {done.returncode} in {folder}:\n{done.stderr}")
        said = masked(f"{done.stdout}\nstandard error:\n{done.stderr}", paths)
        said = without_job_order(said) if "--dry-run" in command else said
        seen[f"command {number}, {command}"] = f"exit code {done.returncode}\n{said}"
    return seen | files_in(folder, paths)


def differences(old, new):
    for name in sorted(old.keys() | new.keys()):
        if name not in old or name not in new:
            yield f"{name}: only in the {'old' if name in old else 'new'}"
        elif old[name] != new[name]:
            changed = contents.changes(name, old[name], new[name])
            yield "\n    ".join([f"{name}:", *changed])


def compare(name, commands, old_tree, new_tree, given):
    """A commit's record is kept for as long as the case and its inputs stay the same."""
    key = hashlib.sha256(json.dumps([commands, given.name]).encode()).hexdigest()[:12]
    earlier = WORK / "old" / old_tree.name / f"{name}-{key}"
    kept = earlier.with_suffix(".json")
    if not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps(record(commands, old_tree, earlier, given, earlier)))
    old = json.loads(kept.read_text())
    new = record(commands, new_tree, WORK / "new" / name, given, earlier)
    found = list(differences(old, new))
    verdict = f"{len(found)} of {len(old)} DIFFER" if found else f"{len(old)} the same"
    print("\n  ".join([f"{name}: {verdict}", *found]), flush=True)
    return not found


def written_inputs():
    sources = b"".join((HERE / name).read_bytes() for name in ("inputs.py", "program.py"))
    folder = WORK / "inputs" / hashlib.sha256(sources).hexdigest()[:12]
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(dir=folder.parent))
        inputs.write_all(scratch)
        scratch.rename(folder)
    return folder


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("old", help="a commit")
    parser.add_argument("new", nargs="?", help="a commit (default: the working tree)")
    parser.add_argument("--only", action="append", metavar="PATTERN", help="of the cases' names")
    parser.add_argument("--real", action="store_true", help="add the cases on real data")
    arguments = parser.parse_args()

    chosen = dict(cases.SYNTHETIC)
    if arguments.real:
        if "SFL_DATA_DIR" not in os.environ:
            parser.error("--real needs SFL_DATA_DIR")
        os.environ["SFL_DATA_DIR"] = str(Path(os.environ["SFL_DATA_DIR"]).resolve())
        chosen |= cases.real(Path(os.environ["SFL_DATA_DIR"]).parent)
    names = {
        name for pattern in arguments.only or ["*"] for name in fnmatch.filter(chosen, pattern)
    }
    if not names:
        parser.error(f"no case matches; there are {', '.join(chosen)}")

    trees = checked_out(arguments.old), checked_out(arguments.new) if arguments.new else ROOT
    given = written_inputs()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = [pool.submit(compare, n, chosen[n], *trees, given) for n in chosen if n in names]
    n_differing = sum(not run.result() for run in runs)
    print(f"{n_differing} of {len(runs)} cases differ. Their files are under {WORK}.")
    return bool(n_differing)


if __name__ == "__main__":
    sys.exit(main())
