"""Running and timing the program, for the benchmark scripts. ATM may name another build of it."""
import json, os, pathlib, subprocess, sys, tempfile, time

ROOT = pathlib.Path(__file__).resolve().parents[2]
ATM = os.environ.get("ATM", ROOT / "target/release/atm")
SCRATCH = tempfile.TemporaryDirectory()


def timed(*command):
    """The output, the wall seconds and the peak megabytes."""
    start = time.perf_counter()
    child = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 3, 4):
        sys.exit(f"failed: {command}")
    return output, time.perf_counter() - start, usage.ru_maxrss / 1024


def atm(*arguments):
    output, seconds, megabytes = timed(ATM, *arguments, "--json")
    return json.loads(output) | {"wall_s": round(seconds, 3), "MB": round(megabytes)}


def show(label, result, *fields):
    print(f"{label}:", ", ".join(f"{field} {result[field]}" for field in (*fields, "wall_s", "MB")), flush=True)


def run_sections(*sections):
    """Runs those that the command line names, or all."""
    by_name = {section.__name__: section for section in sections}
    for name in sys.argv[1:] or by_name:
        by_name[name]()
