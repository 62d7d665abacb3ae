"""Times heatspec and its peers as whole processes, in turn, and prints medians and ratios. For Linux.

    python tests/benchmarks/run.py --peers FOLDER --python PEERS_PYTHON [--rounds 3] [--only WORDS]

FOLDER holds peer_linopy.py, peer_specsolve.py and peer_pyomo.py. With no --peers, heatspec runs alone.
"""

import argparse
import json
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
EXAMPLES, HUBS = ROOT / "specs/examples", ROOT / "tests/cases/energy_hub"
COPENHAGEN = ROOT.parent / "shared/reference/chp/copenhagen_2019"
HEATSPEC = [sys.executable, "-m", "heatspec"]
OFF = ["--no-split", "--no-warm-start"]


def measure(command, out):
    """Seconds, megabytes of the largest process, and the optimum if there is one."""
    (out / "summary.json").unlink(missing_ok=True)
    began = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    printed = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    if os.waitstatus_to_exitcode(status):
        sys.exit(f"{' '.join(map(str, command))} failed:\n{printed}")
    optimum = None
    if (out / "summary.json").exists():
        optimum = json.loads((out / "summary.json").read_text())["objective"]
        (out / "results.duckdb").unlink(missing_ok=True)
    elif found := re.search(r"(?m)^[\d.]+\Z", printed.strip()):
        optimum = float(found[0])
    return seconds, usage.ru_maxrss / 1024, optimum


def works(options, scratch, out):
    """Each is a title and a function that gives its commands, heatspec's first."""

    def generated(script, *arguments):
        folder = scratch / "_".join([script, *map(str, arguments)])
        if not folder.exists():
            subprocess.run([sys.executable, HERE / script, str(arguments[0]), folder, *arguments[1:]], check=True)
        return folder

    def run(model, *flags):
        return [*HEATSPEC, "run", model, "--out", out, *flags]

    def against(peers, mode, *sites):
        data = generated("make_data.py", *sites)
        ours = run(HERE / "model.yaml", "--data", data, "--solver", "highs", *["--build-only"] * (mode == "build"))
        if mode == "model":
            ours = [
                sys.executable,
                "-c",
                f"import heatspec; heatspec.load({str(HERE / 'model.yaml')!r}, data={str(data)!r}).to_pyomo()",
            ]
        theirs = {
            peer: [options.python, options.peers / f"peer_{peer}.py", data, mode] for peer in peers if options.peers
        }
        return {"heatspec": ours, **theirs}

    def switched(model, *flags):
        return {"heatspec": run(model, *flags), "shortcuts off": run(model, *flags, *OFF)}

    both = ["specsolve", "linopy"]
    yield "solve, 20 sites", lambda: against(both, "solve", 20)
    yield "solve, 5 sites, coupled", lambda: against(both, "solve", 5, "--coupled")
    yield "solve, 20 sites, coupled", lambda: against(both, "solve", 20, "--coupled")
    yield "solve, 200 sites", lambda: against([], "solve", 200)
    yield "build, 20 sites", lambda: against(both, "build", 20)
    yield "build, 200 sites", lambda: against(["specsolve"], "build", 200)
    yield "to_pyomo, 20 sites", lambda: against(["pyomo"], "model", 20)
    yield "2,000 nodes, 6,000 links", lambda: {"heatspec": run(HERE / "links.yaml", "--solver", "highs")}
    yield "100 pipes", lambda: {"heatspec": run(generated("make_network.py", 100) / "model.yaml", "--solver", "highs")}
    yield "5 sites, cbc", lambda: switched(HERE / "model.yaml", "--data", generated("make_data.py", 5))
    cases = {
        "town": [EXAMPLES / "town/model.yaml"],
        "district": [ROOT / "tests/reference/energy_hub.yaml", "--data", HUBS / "district"],
    } | ({"Copenhagen": [ROOT / "tests/reference/chp_full.yaml", "--data", COPENHAGEN]} if COPENHAGEN.exists() else {})
    for name, case in cases.items():
        for solver in ("highs", "cbc"):
            yield f"{name}, {solver}", lambda case=case, solver=solver: switched(*case, "--solver", solver)
    for name in ("town", "district"):
        yield f"check {name}", lambda name=name: {"heatspec": [*HEATSPEC, "check", EXAMPLES / name / "model.yaml"]}
    yield "--help", lambda: {"heatspec": [*HEATSPEC, "--help"]}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peers", type=Path)
    parser.add_argument("--python", default=sys.executable, help="the Python that has the peers installed")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="a regular expression for the titles to run")
    options = parser.parse_args()
    print("| Work | Tool | Seconds | MB | heatspec's time | and memory |\n|---|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "out"
        for title, make in works(options, Path(folder), out):
            commands = make() if re.search(options.only, title) else {}
            rounds = [[measure(command, out) for command in commands.values()] for _ in range(options.rounds)]
            optima = [found[2] for row in rounds for found in row]
            tolerance = 2e-4 if title.startswith("district") else 1e-6  # a MILP, at the default gap
            if any(optima) and not all(value and math.isclose(value, optima[0], rel_tol=tolerance) for value in optima):
                sys.exit(f"the optima of '{title}' differ: {optima}")
            medians = [
                [statistics.median(row[at][part] for row in rounds) for part in (0, 1)] for at in range(len(commands))
            ]
            for tool, (seconds, megabytes) in zip(commands, medians, strict=True):
                ratios = (
                    " | " if tool == "heatspec" else f"{medians[0][0] / seconds:.2f} | {medians[0][1] / megabytes:.2f}"
                )
                print(
                    f"| {title if tool == 'heatspec' else ''} | {tool} | {seconds:.2f} | {megabytes:,.0f} | {ratios} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
