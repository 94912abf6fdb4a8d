"""All schemes of the default scenario by each method: the time, and C-MA's gain over NC-MA."""

import argparse
import time

from mcmodel import Scenario, solve
from mcmodel.intervals import gain_percent, mean


def measure(band, method, draws):
    began = time.process_time()
    results = [solve(Scenario(seed=seed, link={"band": band}, solver={"method": method})) for seed in range(draws)]
    seconds = (time.process_time() - began) / draws
    c_ma, nc_ma = ([result[name].capacity for result in results] for name in ("C-MA", "NC-MA"))
    gain = gain_percent(c_ma, nc_ma)
    print(
        f"{band:6} {method:6} {draws:4} draws: {seconds:6.3f} s a solve; C-MA {mean(c_ma).value:8.3f} bit/s/Hz, "
        f"{gain.value:.1f} ± {gain.half_width:.1f} % over NC-MA"
    )
    return seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=200, help="narrowband draws; wideband takes a twentieth")
    draws = parser.parse_args().draws
    for band, count in (("narrow", draws), ("wide", max(draws // 20, 2))):
        paper, search = (measure(band, method, count) for method in ("paper", "search"))
        print(f"{band:6} the search takes 1/{paper / search:.1f} of the paper's time")
