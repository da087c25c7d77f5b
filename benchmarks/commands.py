"""Times whole commands against Y, the linear analysis of the 30 × 10 frame by PyNite, for docs/methods/speed.md."""

import json
import tempfile
import time
import tomllib
from pathlib import Path

import frames
from building import building
from speed import Timing, apart, compile_all, member_names, process

from campata.examples import bundled
from campata.model import Model
from campata.verify import check

MODELS = Path(__file__).parent / "models"


def command(*arguments: object, repeats: int = 2) -> Timing:
    return process("-m", "campata.cli", *map(str, arguments), repeats=repeats)


def beam_again() -> float:

    model, times = Model(**tomllib.loads(bundled()["beam"].text)), []
    for _ in range(10):
        start = time.perf_counter()
        check(model)
        times.append(time.perf_counter() - start)
    return min(times)


def main(folder: Path) -> None:
    def saved(tables: dict) -> Path:
        (file := folder / "model.json").write_text(json.dumps(tables), "utf-8")
        return file

    def line(work: str, mine: Timing, target: str) -> None:
        share = mine.seconds / yardstick
        print(f"| {work} | {mine.seconds:.1f} s, {mine.megabytes:.0f} MB | {share:.2f} Y | {target} |", flush=True)

    compile_all()
    yardstick, storeys = apart(frames.by_pynite, 1, member_names()).seconds, MODELS / "four_storeys.toml"
    print(f"Y = {yardstick:.1f} s\n\n| Work | Time and memory | Ratio | Target |\n|---|---|---|---|")
    line("`check`, the 30 × 10 frame", command("check", saved(frames.frame())), "0.2 Y")
    line("`check`, the four-storey building", command("check", storeys), "0.3 Y")
    line("The same with the HTML report", command("check", storeys, "--report", folder / "report.html"), "0.6 Y")
    line("`design`, that building", command("design", MODELS / "four_storeys_without_bars.toml", repeats=1), "2 Y")
    line("`check`, 5,540 members", command("check", saved(building()), repeats=1), "1.5 Y, 1,500 MB")
    print(f"| The bundled beam again, in a running process | {1e3 * beam_again():.0f} ms | | 50 ms |")
    for work, small, large in (
        ("`check`, 2,100 members against 210", frames.frame(10, 10), frames.frame(10, 104)),
        ("`check`, 200 spans against 20", frames.beam(20), frames.beam(200)),
    ):
        first, second = (command("check", saved(each), repeats=1) for each in (small, large))
        ratio = f"{second.seconds / first.seconds:.1f}× the time, {second.megabytes / first.megabytes:.1f}× the memory"
        print(f"| {work} | {second.seconds:.1f} s, {second.megabytes:.0f} MB | {ratio} | 12× |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
