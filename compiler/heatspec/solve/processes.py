"""Pyomo solves in processes of their own, since Pyomo cannot serve two threads.

They are started afresh rather than by multiprocessing, which would run a user's script again.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace

from heatspec.errors import SolverError
from heatspec.matrix.problem import Program
from heatspec.solve.outcome import Outcome, Settings
from heatspec.solve.splitting import Solver


@contextlib.contextmanager
def pyomo_processes(count: int) -> Iterator[Solver]:
    command = [sys.executable, "-P", "-m", __name__]
    paths = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    pipe = subprocess.PIPE
    started = [subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | paths) for _ in range(count)]
    idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()
    for process in started:
        idle.put(process)

    def solve(program: Program, settings: Settings) -> Outcome:
        process = idle.get()
        assert process.stdin and process.stdout
        try:
            pickle.dump((replace(program, times=None), settings), process.stdin)
            process.stdin.flush()
            answer: Outcome | Exception = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise SolverError(f"a process that runs {settings.solver} has died") from None
        finally:
            idle.put(process)
        if isinstance(answer, Exception):
            raise answer
        return answer

    try:
        yield solve
    finally:
        for process in started:
            process.terminate()
        for process in started:
            process.wait()


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must not mix with them
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # unwinding kills the solver and removes its files
    from heatspec.solve import pyomo_solver

    while True:
        try:
            program, settings = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            pickle.dump(pyomo_solver.solve(program, settings), answers)
        except Exception as caught:
            pickle.dump(SolverError(str(caught)), answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
