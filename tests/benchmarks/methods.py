"""Times each way to solve in pieces against the solve as a whole, with HiGHS.

python tests/benchmarks/methods.py [--only WORDS] [--time-limit SECONDS]
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "specs/examples"
FIRST_BUILDINGS = """
format: 1
uses: ["%s"]
tables:
  houses: {keys: {buildings: building}, sql: SELECT * FROM stock ORDER BY rowid LIMIT %d}
data: {transformer: %d kW}
"""


def works(scratch):
    """Each is a title, a model with its flags, and the flags of a method."""
    for count in (4, 10, 40):
        model = scratch / f"{count}.yaml"
        model.write_text(FIRST_BUILDINGS % ((HERE / "stock.yaml").as_posix(), count, 10 * count))
        yield f"{count} buildings", [model, "--gap", "0.01"], ["--decompose", "buildings"]
    town = EXAMPLES / "town/model.yaml"
    yield "town", [town], ["--benders", "12"]
    yield "town, pit store to size", [HERE / "seasonal.yaml", "--gap", "1e-6"], ["--benders", "12"]
    rolling = ["--window", "48h", "--keep", "24h"]
    yield "town, tank starts half full", [town, "--set", "initial=60"], rolling
    switched = ["--set", "initial=60", "--set", "simultaneous=false", "--set", "charge_efficiency=0.98"]
    yield "town, tank with a binary", [town, *switched], rolling


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", default="", help="a regular expression for the lines to run")
    parser.add_argument("--time-limit", default="600")
    options = parser.parse_args()
    print("| Model | Method | Seconds | Status | Objective | Gap |\n|---|---|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for number, (title, model, method) in enumerate(works(Path(folder))):
            for name, flags in (("whole", []), (" ".join(method), method)):
                if not re.search(options.only, f"{title} {name}"):
                    continue
                out, began = Path(folder) / f"{number}_{len(flags)}", time.perf_counter()
                command = ["run", *model, *flags, "--solver", "highs", "--time-limit", options.time_limit, "--out", out]
                subprocess.run([sys.executable, "-m", "heatspec", *command], stdout=subprocess.DEVNULL, check=False)
                seconds, summary = time.perf_counter() - began, json.loads((out / "summary.json").read_text())
                value, bound = summary["objective"], summary["bound"]
                gap = f"{abs(value - bound) / abs(value):.2%}" if value and bound else ""
                print(f"| {title} | {name} | {seconds:.1f} | {summary['status']} | {value} | {gap} |", flush=True)


if __name__ == "__main__":
    main()
