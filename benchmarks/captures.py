"""How long `leddrv check` takes, and its peak memory, beside sigrok-cli and numpy.loadtxt.

    python -m benchmarks.captures [--edges EDGES] [--once] [PART OF A CASE'S NAME ...]

Each run is a process of its own, on a file in a temporary folder. Exits with 1 if a target is
missed. CPU time is what counts, because a busy machine stretches the time on the clock.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

SECONDS_A_MILLION = 10
GROWTH = 12  # in time, for ten times the edges
MEGABYTES = 200
MORE_MEGABYTES = 5
ROWS_AN_EDGE = (
    10  # an oscilloscope's file has ten million rows where the others have a million edges
)

VCD_HEAD = """$version libsigrok 0.5.2 $end
$comment Acquisition with 2/2 channels at 1 MHz $end
$timescale 1 us $end
$scope module libsigrok $end
$var wire 1 ! D0 $end
$var wire 1 " D1 $end
$upscope $end
$enddefinitions $end
#0 0! 0"
"""
SIGROK_HEAD = "; Channels (2/2): D0, D1\n; Samplerate: 1 MHz\nlogic,logic\n"


# A wave is the length in microseconds of each level in turn, starting with a low.
def trains(edges):
    """BD1601MUV: off, then 32 pulses of 5 us, again and again."""
    return (700 if index % 64 == 0 else 5 for index in range(edges + 1))


def pwm(edges):
    """BD81A44: 10 kHz at 30 %."""
    return (30 if index % 2 else 70 for index in range(edges + 1))


def broken(edges):
    """BD1601MUV: every low is in the undefined range, and unlike the one before."""
    return ((200, 5, 400, 5)[index % 4] for index in range(edges + 1))


def slow(edges):
    """BD1601MUV: every pulse gives a level that lasts."""
    return (2000 if index % 2 else 5 if index else 700 for index in range(edges + 1))


def changes(wave):
    now = 0
    for index, length in enumerate(wave):
        yield now, index % 2
        now += length


def vcd(path, wave):
    with path.open("w") as file:
        file.write(VCD_HEAD)
        file.writelines(f'#{us} {level}"\n' for us, level in islice(changes(wave), 1, None))


def saleae_csv(path, wave):
    with path.open("w") as file:
        file.write("Time [s],D0,D1\n")
        file.writelines(f"{us / 1e6 - 1:.9f},0,{level}\n" for us, level in changes(wave))


def sigrok_csv(path, wave):
    with path.open("w") as file:
        file.write(SIGROK_HEAD)
        file.writelines(f"0,{index % 2}\n" * length for index, length in enumerate(wave))


def session(path, wave):
    raw = path.with_suffix(".bin")
    with raw.open("wb") as file:
        file.writelines(bytes([index % 2 * 2]) * length for index, length in enumerate(wave))
    source = ["-I", "binary:numchannels=2:samplerate=1000000", "-i", raw, "-C", "0=D0,1=D1"]
    subprocess.run(["sigrok-cli", *source, "-O", "srzip", "-o", path], check=True)
    raw.unlink()


def scope_csv(path, count):
    """Siglent's layout at 10 MHz: 1 kHz at 30 %, with 80 mV of noise. Returns the edges."""
    noise = random.Random(1)
    ten_ms = "".join(
        f"@{row:05}0000,{3.3 * (row % 10_000 >= 7000) + noise.randint(-2, 2) * 0.04:.5f}\n"
        for row in range(100_000)
    )
    repeats = max(1, count // 100_000)
    with path.open("w") as file:
        file.write("Source,CH1\nSecond,Volt\n")
        file.writelines(ten_ms.replace("@", f"{index / 100:.2f}") for index in range(repeats))
    return 20 * repeats - 1


def of_wave(write, wave):
    def make(path, count):
        write(path, wave(count))
        return count

    return make


def python(code):
    return lambda path: [sys.executable, "-c", f"import sys; {code}", path]


def decoder(*options):
    return lambda path: ["sigrok-cli", *options, "-i", path, "-P", "pwm:data=D1"]


LOADTXT = python("import numpy; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=2)")
PYVCD = python("import vcd.reader; sum(1 for _ in vcd.reader.tokenize(open(sys.argv[1], 'rb')))")
UPIC = ["--chip", "bd1601muv", "--pin", "en=D1"]
PWM = ["--chip", "bd81a44", "--pin", "pwm=D1"]
SCOPE = ["--chip", "bd81a44", "--pin", "pwm=CH1"]
# A name, what writes the file, the flags, and a baseline: its name, its command and our most share
CASES = (
    ("PWM, VCD", of_wave(vcd, pwm), PWM, ("sigrok-cli -P pwm", decoder("-I", "vcd"), 0.5)),
    ("PWM, .sr", of_wave(session, pwm), PWM, ("sigrok-cli -P pwm", decoder(), 0.5)),
    ("PWM, Saleae CSV", of_wave(saleae_csv, pwm), PWM, None),
    ("oscilloscope CSV", scope_csv, SCOPE, ("numpy.loadtxt", LOADTXT, 1.5)),
    ("trains, VCD", of_wave(vcd, trains), UPIC, ("pyvcd's tokenizer", PYVCD, None)),
    ("trains, sigrok CSV", of_wave(sigrok_csv, trains), UPIC, None),
    ("a level a pulse, VCD", of_wave(vcd, slow), UPIC, None),
    ("a violation a pulse, VCD", of_wave(vcd, broken), UPIC, None),
)


def measure(command, out):
    """(CPU seconds, peak megabytes, exit code), with the share of what it starts."""
    process = subprocess.Popen(command, stdout=out)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, peak / 1e6, process.returncode


def check(path, options, edges):
    """(CPU seconds, peak megabytes)"""
    command = [sys.executable, "-m", "leddrv.host", "check", path, "--json", *options]
    with tempfile.TemporaryFile() as out:
        cpu, peak, code = measure(command, out)
        out.seek(0)
        head = out.read(4096)
    if code not in (0, 1) or f'"edges": {edges},'.encode() not in head:
        sys.exit(f"{path}: the check did not see {edges:,} edges")
    return cpu, peak


def compare(cpu, path, name, command, most):
    """Returns whether the target is met."""
    theirs, _, code = measure(command(path), subprocess.DEVNULL)
    if code:
        sys.exit(f"{name} failed")
    met = most is None or cpu <= most * theirs
    target = f", target {most}" if most else ""
    print(f"  {name:37}{theirs:8.1f}  ratio {cpu / theirs:.2f}{target}{'  MISSED' * (not met)}")
    return met


def run_case(path, case, edges, sizes):
    """Returns whether every target is met."""
    name, write, options, baseline = case
    seconds, megabytes, all_met = SECONDS_A_MILLION * edges / 1e6, MEGABYTES, True
    for size in sizes:
        count = size * edges * (ROWS_AN_EDGE if write is scope_csv else 1)
        cpu, peak = check(path, options, write(path, count))
        met = cpu <= seconds and peak <= megabytes
        figures = f"{cpu:8.1f}{seconds:8.1f}{peak:6.0f}{megabytes:8.0f}"
        print(f"{name:26}{count:13,}{figures}{'  MISSED' * (not met)}", flush=True)
        if baseline and size == 1:
            met &= compare(cpu, path, *baseline)
        path.unlink()
        seconds, megabytes, all_met = GROWTH * cpu, peak + MORE_MEGABYTES, all_met and met
    return all_met


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("cases", nargs="*", default=[""], help="parts of the cases' names")
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--once", action="store_true", help="leave out ten times the size")
    args = parser.parse_args()
    print(f"{'':26}{'edges or rows':>13}{'CPU s':>8}{'target':>8}{'MB':>6}{'target':>8}")
    results, sizes = [], (1,) if args.once else (1, 10)
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            name, baseline = case[0], case[3]
            if not any(part in name for part in args.cases):
                continue
            if baseline and "sigrok" in baseline[0] and not shutil.which("sigrok-cli"):
                print(f"{name:26} not measured: sigrok-cli is not installed")
            else:
                results.append(run_case(Path(folder, "capture"), case, args.edges, sizes))
    return int(not (results and all(results)))


if __name__ == "__main__":
    sys.exit(main())
