"""Help with getting data in: templates, a grid to type into, and how to export."""

import pandas as pd

from srgm_core.data.series import Counts, FailureTimes, Series

TEMPLATES = {
    "Counts": "time,failures,effort\n1,12,40\n2,9,38\n3,10,42\n4,6,40\n5,4,39\n",
    "Gaps": "time_between_failures\n3\n5.5\n4\n11\n19\n",
    "Defect log": "ID,Created,Type,Severity,Resolution,Version,Closed\n"
    "1,2026-03-02,Bug,Major,Fixed,1.0,2026-03-06\n"
    "2,2026-03-03,Bug,Minor,Duplicate,1.0,2026-03-03\n"
    "3,2026-03-10,Bug,Minor,,1.0,\n",
}
EXPORT_STEPS = {
    "Jira": "Search for your issues, then Export, CSV (all fields). If the export is capped, "
    "export in batches and upload them together.",
    "Azure DevOps": (
        "In a query, add Created Date and Closed Date under Column options, then Export to CSV."
    ),
    "GitHub": (
        "`gh issue list --state all --limit 10000 --json "
        "number,title,labels,createdAt,closedAt,stateReason,milestone > issues.json`"
    ),
    "GitLab": "In the issue list, choose Export as CSV.",
    "Bugzilla, Redmine, MantisBT": "Add the creation date as a column, then export as CSV.",
    "Anything else": "One row per defect with the date found is enough. Include closed defects.",
}
_BLANK_ROWS = 6
_MOST_EDITABLE = 5000


def editable(layout: str, data: Series | None) -> pd.DataFrame:
    """A grid of text for the layout, filled from `data` if that is of the same kind."""
    is_counts = layout == "counts"
    first = "time_between_failures" if layout == "gaps" else "failure_time"
    names = ["time", "failures", "effort", "corrected"] if is_counts else [first]
    columns: list[object] = []
    if isinstance(data, Counts) and is_counts:
        columns = [data.times, data.counts, data.effort, data.corrected]
    elif isinstance(data, FailureTimes) and not is_counts:
        columns = [data.gaps if layout == "gaps" else data.times]
    if not data or not columns or len(data) > _MOST_EDITABLE:
        return pd.DataFrame("", index=range(_BLANK_ROWS), columns=names)
    numbers = pd.DataFrame(dict(zip(names, columns, strict=True)), dtype=float)
    return numbers.map(lambda value: "" if pd.isna(value) else f"{value:.10g}")
