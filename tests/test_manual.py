"""The manual's examples work as printed."""

import re

from pytest import approx

import heatspec
from support import ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_readmes_model_with_the_heater_and_the_python_example(tmp_path, write, cli):
    (tmp_path / "model.yaml").write_text(blocks("README.md", "yaml")[0])
    assert heatspec.load("model.yaml").solve().objective == approx(3 * 60 / 3 + 5 * 45 / 0.9)
    exec(blocks("docs/commands.md", "python")[0], {})
    assert cli("show", "out", "heat_price").code == 0

    (tmp_path / "heater.yaml").write_text(blocks("docs/language.md", "yaml")[0])
    both = write(
        "both.yaml", "uses: [./model.yaml, ./heater.yaml]\ndata: {heaters: {rod: {node: town, capacity: 500}}}"
    )
    results = heatspec.load(both, overrides={"price_import": -10}).solve(solver="highs")
    assert results.values("power")["rod", "day"] == approx(500)
