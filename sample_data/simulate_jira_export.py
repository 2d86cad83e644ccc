"""Writes simulated-jira-export.csv. Every issue in it is invented."""

import csv
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

START, DAYS = datetime(2026, 5, 4), 194
COMPONENTS = ["Checkout", "Search", "Accounts", "Reports", "Mobile"]
SYMPTOMS = ["shows a wrong total", "times out", "loses the draft", "sorts wrongly", "is blank"]
RESOLUTIONS = {
    "Fixed": 0.83,
    "Duplicate": 0.06,
    "Not A Bug": 0.04,
    "Won't Fix": 0.04,
    "Cannot Reproduce": 0.03,
}
SEVERITIES = {"Critical": 0.08, "Major": 0.34, "Minor": 0.43, "Trivial": 0.15}
HEADER = (
    "Summary,Issue key,Issue Type,Status,Severity,Resolution,Created,Resolved,Affects "
    "versions,Components"
)


def main() -> None:
    random = np.random.default_rng(2026)

    def pick(chances: dict[str, float]) -> str:
        return str(random.choice(list(chances), p=list(chances.values())))

    streams = [
        ("Bug", "3.0", random.gamma(2.0, 38.0, 380)),
        ("Bug", "2.8", random.exponential(70.0, 80)),
        ("Story", "", random.uniform(0, DAYS / 2, 45)),
        ("Task", "", random.uniform(0, DAYS, 60)),
    ]
    issues = []
    for kind, version, days in streams:
        for day in days[days < DAYS]:
            # Seven days of finds are squeezed into five working days of nine hours.
            weekday, part = divmod(day % 7 * 5 / 7, 1)
            issues.append(
                (START + timedelta(day // 7 * 7 + weekday, hours=9 + 9 * part), kind, version)
            )
    rows = []
    for number, (created, kind, version) in enumerate(sorted(issues), start=101):
        component, resolved = random.choice(COMPONENTS), created + timedelta(random.gamma(1.5, 9.0))
        is_bug, is_done = kind == "Bug", resolved < START + timedelta(DAYS)
        rows.append(
            [
                f"Simulated: {component} {random.choice(SYMPTOMS) if is_bug else 'work item'}",
                f"SIM-{number}",
                kind,
                "Done" if is_done else "To Do",
                pick(SEVERITIES) if is_bug else "",
                (pick(RESOLUTIONS) if is_bug else "Done") if is_done else "",
                f"{created:%d/%b/%y %I:%M %p}",
                f"{resolved:%d/%b/%y %I:%M %p}" if is_done else "",
                version,
                component,
            ]
        )
    with Path(__file__).with_name("simulated-jira-export.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([HEADER.split(","), *rows[::-1]])


if __name__ == "__main__":
    main()
