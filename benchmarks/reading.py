"""Reading a large Jira export, beside a bare pandas.read_csv. Run: python -m benchmarks.reading"""

import io
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import srgm_core as srgm
from benchmarks.common import print_table, seconds

_MEASURE_MEMORY = """
import re, sys, srgm_core
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
srgm_core.load(b"Issue key,Created\\nA-1,01/Feb/24")
before = peak()
srgm_core.load(sys.argv[1])
print(peak() - before)
"""


def jira_export(rows: int) -> bytes:
    """Simulated, with Jira's columns, dates and multi-line cells."""
    random = np.random.default_rng(3)
    created = pd.Timestamp("2022-01-03") + pd.to_timedelta(
        random.integers(0, 1_400_000, rows), "min"
    )
    resolved = created + pd.to_timedelta(random.integers(60, 80_000, rows), "min")
    numbers, jira = pd.Series(range(rows)).astype(str), "%d/%b/%y %I:%M %p"
    columns = {
        "Summary": "Report page shows a wrong total, case " + numbers,
        "Issue key": "DEMO-" + numbers,
        "Issue id": numbers,
        "Issue Type": random.choice(["Bug", "Bug", "Story", "Task"], rows),
        "Status": random.choice(["Done", "To Do"], rows),
        "Priority": random.choice(["Low", "Medium", "High"], rows),
        "Resolution": random.choice(["Fixed", "Fixed", "Fixed", "Duplicate", ""], rows),
        "Creator": random.choice(["tester1", "tester2"], rows),
        "Created": created.strftime(jira),
        "Updated": resolved.strftime(jira),
        "Resolved": resolved.strftime(jira),
        "Affects versions": random.choice(["1.9", "1.10"], rows),
        "Labels": random.choice(["web", "regression", ""], rows),
        "Description": 'Steps:\n1. Open the page, wait\n2. Press "Save"\n\nSeen in build '
        + numbers,
    }
    return pd.DataFrame(columns).to_csv(index=False).encode()


def peak_megabytes(content: bytes) -> float:
    """In a process of its own, since pandas allocates outside Python. Linux only."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "export.csv"
        path.write_bytes(content)
        return float(subprocess.check_output([sys.executable, "-c", _MEASURE_MEMORY, path]))


def bare_read(content: bytes, dtype: str | None = None) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), dtype=dtype)


def main() -> None:
    rows = []
    for size in (20_000, 200_000, 1_000_000):
        content = jira_export(size)
        readers = (bare_read, partial(bare_read, dtype="str"), srgm.load)
        bare, as_text, ours = (seconds(partial(read, content), 4) for read in readers)
        rows.append(
            [
                f"{size:,}",
                len(content) / 2**20,
                ours,
                ours / bare,
                ours / as_text,
                peak_megabytes(content),
            ]
        )
    header = ["Rows", "MB", "Seconds", "Over read_csv", 'Over read_csv(dtype="str")', "Peak MB"]
    print_table("Reading a Jira export", header, rows)


if __name__ == "__main__":
    main()
