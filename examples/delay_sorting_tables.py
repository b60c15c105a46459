"""Tables 2.2.1 and 2.4.2 of Hanisch's dissertation: neighbourhoods, and sorting by delays.

Each entry is a mean of 10 runs, where the source took 100. With --quick, one entry of each table.
"""

from concurrent.futures import ProcessPoolExecutor
from itertools import product

from common import arguments

from deltasum.published import mea
from deltasum.published.result import Result

RUNS = 10


def entry(setting: tuple) -> list[Result]:
    function, *values = setting
    return list(function(*values))


def main() -> None:
    if arguments(__doc__).quick:
        show(entry((mea.neighbourhood_results, 8, 64, 40_000, 1)))
        show(entry((mea.heuristic_results, 100, 100, 0.0003, 2)))
        return
    arrays = product(mea.NEIGHBOURHOOD_ERRORS, mea.NEIGHBOURHOOD_RATES_HZ)
    settings = [(mea.heuristic_results, *row, RUNS) for row in mea.HEURISTIC_RESULTS]
    settings += [(mea.neighbourhood_results, *array, rate, RUNS) for array, rate in arrays]
    with ProcessPoolExecutor() as pool:
        for results in pool.map(entry, settings):
            show(results)


def show(results: list[Result]) -> None:
    for result in results:
        print(f"{result.verdict:<9}{result.claim:50} {result.figures}", flush=True)


if __name__ == "__main__":
    main()
