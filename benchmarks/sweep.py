"""How sweeps scale: two workers against one, and peak memory at 1,000 and 100,000 solves.

    python benchmarks/sweep.py [scaling] [memory]

Scaling needs two idle cores. Memory takes about eight minutes of CPU, and does not mind other load.
"""

import subprocess
import sys
import tempfile
import time

import psutil

from mcmodel import Scenario
from mcmodel.sweeps.run import sweep

SCALING_DRAWS = 60
MIN_SPEED_UP = 1.7
MEMORY_SOLVES = (1_000, 100_000)
MAX_GROWTH = 1.2
SWEEP = """
import sys
from mcmodel import Scenario
from mcmodel.sweeps.run import sweep
sweep(Scenario(solver={"method": "none"}), draws=int(sys.argv[1]), out=sys.argv[2], workers=1)
"""


def others_cpu_seconds() -> float:
    """The machine's busy time, less that of this process and its finished workers."""
    machine = psutil.cpu_times()
    return machine.user + machine.system + getattr(machine, "nice", 0) - sum(psutil.Process().cpu_times()[:4])


def rate(workers: int) -> float:
    """Draws a second, start-up included."""
    with tempfile.TemporaryDirectory() as folder:
        began, others = time.perf_counter(), others_cpu_seconds()
        sweep(Scenario(solver={"method": "paper"}), draws=SCALING_DRAWS, out=folder, workers=workers)
        seconds = time.perf_counter() - began
    busy = (others_cpu_seconds() - others) / seconds
    print(f"workers={workers}: {SCALING_DRAWS / seconds:.2f} draws/s, while other programs used {busy:.2f} cores")
    return SCALING_DRAWS / seconds


def scaling() -> bool:
    one, two = rate(1), rate(2)
    print(f"speed-up {two / one:.2f}× (target at least {MIN_SPEED_UP}×, on two idle cores)")
    return two / one >= MIN_SPEED_UP


def peak_mb(solves: int) -> tuple[float, float]:
    """The largest resident size of the process that runs the sweep, and of its worker."""
    main = worker = 0
    with tempfile.TemporaryDirectory() as folder:
        process = psutil.Popen([sys.executable, "-c", SWEEP, str(solves), folder], stderr=subprocess.DEVNULL)
        while process.poll() is None:
            try:
                main = max(main, process.memory_info().rss)
                worker = max([worker, *(child.memory_info().rss for child in process.children())])
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.05)
    if process.returncode:
        raise RuntimeError("the sweep failed")
    return main / 1e6, worker / 1e6


def memory() -> bool:
    small, large = peaks = [peak_mb(solves) for solves in MEMORY_SOLVES]
    for solves, (main, worker) in zip(MEMORY_SOLVES, peaks, strict=True):
        print(f"{solves:,} solves: main process {main:.0f} MB, worker {worker:.0f} MB")
    growth = max(after / before for before, after in zip(small, large, strict=True))
    print(f"growth {growth:.2f}× (target at most {MAX_GROWTH}×)")
    return growth <= MAX_GROWTH


if __name__ == "__main__":
    parts = {"scaling": scaling, "memory": memory}
    met = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(met))
