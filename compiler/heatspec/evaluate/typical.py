"""A model on typical days: some of its own days, each a chain, weighted to stand for the others."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from heatspec.arrays import Array, Codes, Floats, KeyMap, flatten
from heatspec.check import model as m
from heatspec.data.clustering import pick_days
from heatspec.data.horizon import read_length
from heatspec.data.layers import Layer
from heatspec.data.members import Members, Pairs
from heatspec.data.piece import Piece
from heatspec.data.plan import Binding, Rank
from heatspec.errors import Position, error
from heatspec.evaluate.frame import Frame
from heatspec.evaluate.instance import Instance
from heatspec.evaluate.profiles import Profile, profiles_of
from heatspec.syntax.files import Spec
from heatspec.syntax.tree import Text
from heatspec.units import parse_unit


class TypicalDays(Instance):
    def __init__(self, year: Instance, spec: Spec) -> None:
        super().__init__(year.model, year.plan, year.max_size)
        assert spec.contents.head.typical_days is not None
        self.year, self.entry = year, spec.contents.head.typical_days
        self.position: Position = spec.contents.keys["typical_days"]
        self.scope = year.model.scopes[spec]
        timed = [over for over in year.model.all(m.Set) if over.duration and over.chain and over.weight]
        if len(timed) != 1 or not len(year.members(timed[0])):
            raise error("typical days need steps", self.position, "Add 'time' under 'uses', and 'steps' under 'data'.")
        self.steps = timed[0]
        self.profiles = list(profiles_of(year, self.steps))
        self.modelled = [profile.values.copy() for profile in self.profiles]
        self.stand_ins = np.arange(len(year.members(self.steps)))  # for each step of the year
        self.firsts = np.zeros_like(self.stand_ins)  # of its day
        for days in self._days():
            self._pick(days)
        self.kept = np.unique(self.stand_ins)
        self.day_starts = np.unique(self.firsts)

    def _over_year(self, parameter: m.Parameter | None) -> Array:
        assert parameter is not None
        frame = Frame((len(self.stand_ins),))
        return frame.flat(self.year.parameters.read(parameter, [np.arange(frame.size)], frame, self.position))

    def _days(self) -> list[Codes]:
        """For each chain, its steps by day."""
        assert self.steps.duration is not None
        members, length = self.year.members(self.steps), read_length(self.entry.length) if self.entry.length else 86400
        seconds = self._over_year(self.steps.duration) * self.steps.duration.unit.factor_to(parse_unit("s"))
        chains = np.zeros(len(members)) if members.chains is None else members.chains
        found: list[Codes] = []
        for codes in (np.flatnonzero(chains == chain) for chain in np.unique(chains)):
            each = max(round(length / max(seconds[codes[0]], 1e-9)), 1)
            if (odd := ~np.isclose(each * seconds[codes], length)).any():
                message = f"typical days need equal steps that fill a day, but {members.labels[codes[odd][0]]} lasts"
                raise error(
                    f"{message} {seconds[codes[odd][0]] / 3600:g} h", self.position, "Set a 'horizon' with a step."
                )
            if len(codes) % each:
                message = f"the {len(codes):,} steps from {members.labels[codes[0]]} are no whole days of {each} steps"
                raise error(message, self.position, "Set a 'horizon' that ends with a day.")
            found.append(codes.reshape(-1, each))
        return found

    def _named(self, name: Text) -> list[Profile]:
        parameter = self.scope.find(name, name.position, m.Parameter)
        if found := [profile for profile in self.profiles if profile.parameter is parameter]:
            return found
        raise error(f"{parameter.name} has no series in the data", name.position, "Name a parameter bound to a column.")

    def _pick(self, days: Codes) -> None:
        extremes = {
            int(np.argmax(sign * np.sum([profile.values[days] for profile in self._named(name)], axis=0)))
            // days.shape[1]
            for sign, names in ((1, self.entry.highest), (-1, self.entry.lowest))
            for name in names
        }
        varying = [at for at, profile in enumerate(self.profiles) if np.ptp(profile.values[days], axis=0).any()]
        profiles = [self.profiles[at] for at in varying]
        heeded = {self._named(name)[0].parameter for name in self.entry.series}
        counts = Counter(profile.parameter for profile in profiles)  # each parameter counts the same
        weights = [(item.parameter in heeded or not heeded) / counts[item.parameter] ** 0.5 for item in profiles]
        picked = pick_days(
            np.array([profile.values[days] for profile in profiles]).reshape(-1, *days.shape),
            np.array(weights),
            np.array([self.entry.keep_totals and profile.rows is not None for profile in profiles], np.bool_),
            self.entry.count,
            extremes,
        )
        self.stand_ins[days], self.firsts[days] = days[picked.stand_ins], days[:, :1]
        for at, values in zip(varying, picked.values, strict=True):
            self.modelled[at][days] = values

    def _changes(self, over: m.Set) -> bool:
        return any(kin is self.steps or kin.calendar for part in (over, *over.within) for kin in part.lineage)

    def _members(self, over: m.Set) -> Members:
        if over.calendar:
            chains = self.year.members(self.steps).take(over, self.day_starts)
            return Members(
                over, chains.labels, chains.place, chains.instants, chains.chains, only_time=chains.only_time
            )
        if over is self.steps:
            members = self.year.members(over).take(over, self.kept)
            members.chains = np.unique(self.firsts[self.kept], return_inverse=True)[1]
            return members
        if not self._changes(over):
            return self.year.members(over)
        if over.where or over.union:
            return super()._members(over)
        whole = self.year.members(over)
        return whole.take(over, np.flatnonzero(self.members(over.lineage[-1]).find(whole.labels, exactly=True) >= 0))

    def pairs(self, over: m.Set) -> Pairs:
        return super().pairs(over) if self._changes(over) else self.year.pairs(over)

    def layers(self, parameter: m.Parameter) -> list[Layer]:
        return self._once("layers", parameter, lambda: self._layers(parameter))

    def _layers(self, parameter: m.Parameter) -> list[Layer]:
        if (values := self._made(parameter)) is not None:
            binding = Binding(parameter, (), Text.of("typical_days", "typical_days"), Rank.EXPLICIT, self.position)
            codes: dict[int, Codes] = {0: np.arange(len(values))}
            blank = np.zeros(len(values), np.bool_)
            return [Layer([Piece(codes, values, blank, lambda _: self.position, binding, origin="typical days")], self)]
        layers = self.year.layers(parameter)
        if layers and isinstance(parameter.type, m.Set) and self._changes(parameter.type):
            raise error(f"{parameter.name} names steps, which typical days may leave out", self.position)
        return [self._restricted(layer) for layer in layers] if any(map(self._changes, parameter.sets)) else layers

    def _made(self, parameter: m.Parameter) -> Array | None:
        """The values of the parameters that say what the typical days are."""
        steps = self.steps
        if parameter is steps.chain:
            return np.asarray(self.year.members(steps).texts[self.firsts[self.kept]])
        if parameter is steps.weight:
            return np.bincount(self.stand_ins, self._over_year(parameter))[self.kept]
        if parameter is steps.duration:
            return np.asarray(self._over_year(parameter)[self.kept])
        if parameter.sets and parameter is parameter.sets[0].calendar:
            return np.searchsorted(self.kept, self.stand_ins[self.day_starts])
        return None

    def _restricted(self, layer: Layer) -> Layer:
        values, sets = layer.values.copy(), [layer.parameter.sets[axis] for axis in layer.axes]
        for profile, modelled in zip(self.profiles, self.modelled, strict=True):
            if profile.layer is layer and profile.rows is not None:
                values[profile.rows] = modelled
        codes = [
            self.members(over).find(self.year.members(over).labels, exactly=True)[found]
            for over, found in zip(sets, layer.keys.codes(), strict=True)
        ]
        rows = np.flatnonzero(np.all([found >= 0 for found in codes], axis=0)) if codes else np.arange(len(values))
        keys = np.broadcast_to(flatten(self.shape(sets), [found[rows] for found in codes]), rows.shape)
        return layer.select(rows, KeyMap(self.shape(sets), keys), values[rows])

    def describe(self) -> dict[str, Any]:
        """The days that each typical day stands for, and how far each series is off."""
        labels = self.year.members(self.steps).labels
        counts = Counter(self.stand_ins[self.day_starts].tolist())
        return {
            "days": {labels[first]: counts[first] for first in sorted(counts)},
            "errors": {
                profile.name: _errors(profile.values, modelled)
                | {"unit": self.model.currency.spell(profile.parameter.unit)}
                for profile, modelled in zip(self.profiles, self.modelled, strict=True)
                if np.ptp(profile.values)
            },
        }


def _errors(real: Floats, modelled: Floats) -> dict[str, Any]:
    rmse = float(np.sqrt(np.mean((modelled - real) ** 2)))
    measures: dict[str, Any] = {"mean": np.mean, "lowest": np.min, "highest": np.max}
    pairs = {name: [float(measure(real)), float(measure(modelled))] for name, measure in measures.items()}
    return {"rmse": rmse, "rmse_of_range": rmse / float(np.ptp(real)), **pairs}
