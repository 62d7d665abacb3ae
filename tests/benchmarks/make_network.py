"""Writes a model of a tree of pipes over a year of days: python make_network.py PIPES FOLDER

Three junctions branch from each. Every end has a demand, the root has two sources, and the pipes are sized to suit.
"""

import sys
from pathlib import Path

import numpy as np

DAYS = 365
BORES = {"DN40": 43.1, "DN65": 70.3, "DN100": 107.1, "DN150": 160.3, "DN250": 263, "DN400": 393.8, "DN800": 795.4}
MODEL = """\
format: 1
uses: [heat_network]
currency: EUR
tables:
  pipes: {file: pipes.csv, keys: {pipes: pipe}}
  demands: {file: demands.csv, keys: {network_demands: demand}}
  loads: {file: loads.csv, keys: {steps: day, network_demands: demand}}
data:
  steps: loads
  duration: 24 h
  junctions: JUNCTIONS
  t_supply: 80
  t_return: 45
  pipes: pipes
  network_demands: demands
  load: loads.load
  network_sources:
    base: {junction: j0, capacity: BASE kW, source_price: 20}
    peak: {junction: j0, capacity: PEAK kW, source_price: 60}
"""


def write(folder, name, header, rows):
    (folder / name).write_text("\n".join([header, *(",".join(map(str, row)) for row in rows), ""]))


def main(count, folder):
    rng = np.random.default_rng(1)
    ends = [at for at in range(1, count + 1) if 3 * at + 1 > count]
    season = 0.6 + 0.4 * np.cos(2 * np.pi * np.arange(DAYS) / DAYS)
    loads = {at: (rng.uniform(150, 400) * season * rng.uniform(0.9, 1.1, DAYS)).round(1) for at in ends}
    peaks = np.array([loads[at].max() if at in loads else 0.0 for at in range(count + 1)])
    pipes = []
    for at in range(count, 0, -1):
        peaks[(at - 1) // 3] += peaks[at]
        bore = 1000 * np.sqrt(4 * peaks[at] / (4150 * 35 * 1.5) / np.pi)  # for 1.5 m/s
        size = next(name for name, diameter in BORES.items() if diameter >= bore)
        pipes.append((f"p{at}", f"j{(at - 1) // 3}", f"j{at}", rng.integers(50, 400), size))
    folder.mkdir(parents=True, exist_ok=True)
    write(folder, "pipes.csv", "pipe,from_junction,to_junction,length,size", pipes)
    write(folder, "demands.csv", "demand,junction", ((f"d{at}", f"j{at}") for at in ends))
    rows = ((day + 1, f"d{at}", loads[at][day]) for day in range(DAYS) for at in ends)
    write(folder, "loads.csv", "day,demand,load", rows)
    model = MODEL.replace("JUNCTIONS", f"[{', '.join(f'j{at}' for at in range(count + 1))}]")
    (folder / "model.yaml").write_text(model.replace("BASE", f"{peaks[0] / 2:.0f}").replace("PEAK", f"{peaks[0]:.0f}"))


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]))
