"""A class on one server, over loopback: sessions that each change a setting every few seconds.

Every change is to a scenario that nobody has asked for, so the cache cannot help. Meanwhile one more
visitor keeps solving 24 × 24 wideband, and every session's mean over draws runs.
"""

import argparse
import asyncio
import random
import time

import numpy as np
from visitor import Visitor, cpu_seconds, server

# Bokeh discards a closed session this long after its last use, and looks every 17 s.
DISCARD_SECONDS = 120 + 2 * 17


def change(rng):
    """A setting and a value, from ranges that a class would try."""
    return rng.choice(
        [
            ("seed", rng.randrange(10**9)),
            ("link.power_dbm", round(rng.uniform(15, 40), 3)),
            ("channel.rician_db", round(rng.uniform(-10, 10), 3)),
            ("tx.span_factor+rx.span_factor", round(rng.uniform(0.6, 3), 4)),
            ("tx.count+rx.count", rng.randrange(4, 11)),
        ]
    )


async def student(visitor, number, until, pause):
    rng, waits = random.Random(number), []
    await asyncio.sleep(rng.uniform(0, pause))
    key, value = "seed", rng.randrange(10**9)
    while time.monotonic() < until:
        waits.append(await visitor.act("set", value, key))
        await asyncio.sleep(max(rng.uniform(0.5, 1.5) * pause - waits[-1], 0))
        key, value = change(rng)
    return waits


async def heavy(visitor, until):
    waits = [await visitor.act("preset", "Wideband: 24 × 24")]
    while time.monotonic() < until:
        waits.append(await visitor.act("draw"))
    return waits


async def opened(port, count):
    visitors = [Visitor(port) for _ in range(count)]
    await asyncio.gather(*(visitor.open() for visitor in visitors))
    return visitors


async def main(port, process, options):
    (lone,) = await opened(port, 1)
    alone = np.median(await student(lone, -1, time.monotonic() + 5, 0.3))
    before, began = process.memory_info().rss, time.monotonic()
    visitors = await opened(port, options.sessions)
    print(f"{options.sessions} sessions opened at once in {time.monotonic() - began:.1f} s")

    until, cpu = time.monotonic() + options.seconds, cpu_seconds(process)
    students = (student(visitor, number, until, options.pause) for number, visitor in enumerate(visitors))
    slow, *waits = await asyncio.gather(heavy(lone, until), *students)
    waits = np.concatenate(waits)
    median, late = np.percentile(waits, [50, 95])
    print(f"{len(waits)} answers, {np.mean(waits <= 1):.1%} within 1 s; {sum(v.is_dropped for v in visitors)} dropped")
    print(f"median {median:.2f} s, 95 % {late:.2f} s, worst {waits.max():.2f} s")
    print(f"a lone visitor waits {alone:.2f} s, so the class's median is {median / alone:.1f} times that")
    print(f"24 × 24 wideband meanwhile: {len(slow)} solves, median {np.median(slow):.1f} s")
    print(f"server CPU a change: {1e3 * (cpu_seconds(process) - cpu) / len(waits):.0f} ms")
    full = process.memory_info().rss
    print(f"memory a session, shared cache included: {(full - before) / options.sessions / 1e6:.1f} MB")

    for visitor in visitors:
        visitor.close()
    if options.reopen:
        await asyncio.sleep(DISCARD_SECONDS)
        await opened(port, options.sessions)
        print(f"after closing them and opening as many again: {(process.memory_info().rss - full) / 1e6:+.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sessions", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=45)
    parser.add_argument("--pause", type=float, default=3, help="mean seconds between one session's changes")
    parser.add_argument("--reopen", action="store_true", help="also check that closed sessions free their memory")
    arguments = parser.parse_args()
    with server() as (port, process):
        asyncio.run(main(port, process, arguments))
