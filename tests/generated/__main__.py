"""The long run: `python -m tests.generated --cases 100000`, from the root of the repository.

Each chunk has its own seed and its own process, so `--seed` resumes a run or repeats one chunk.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

from tests.generated.campaign import Tally, run_chunk


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1, help="the seed of the first chunk")
    parser.add_argument("--chunk", type=int, default=1000, help="the cases in one chunk")
    options = parser.parse_args()
    total, seed = Tally(), options.seed
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        while (left := options.cases - total.counts["cases"]) > 0:
            tally = pool.submit(run_chunk, min(left, options.chunk), seed).result()
            total.counts.update(tally.counts)
            print(*tally.faults, f"up to seed {seed}: {total}", sep="\n", flush=True)
            seed += 1
    return 1 if total.counts["disagreements"] else 0


if __name__ == "__main__":
    raise SystemExit(main())
