"""report.html: the verdicts and the figures in one file that needs no other."""

import base64
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2

from guilt.atomic import atomically
from guilt.errors import counted
from guilt.paper.figures import CAPTIONS
from guilt.paper.trials import EXTENSIONS, LONGER
from guilt.paper.verdict import Finding
from guilt.results.merge import provenance


def tally(findings: Sequence[Finding], unsettled: int) -> str:
    """`unsettled` counts the points that drift even in the long runs."""
    simulated = [finding.in_long_runs for finding in findings if finding.in_long_runs]
    return (
        f"{len(findings)} claims. {_counts([finding.verdict for finding in findings])}. "
        f"The {len(simulated)} simulated ones, in runs {LONGER} to {LONGER**EXTENSIONS} times as "
        f"long, where {counted(unsettled, 'point')} still drifted: {_counts(simulated)}."
    )


def _counts(verdicts: Sequence[str]) -> str:
    return "; ".join(f"{verdict}: {n}" for verdict, n in Counter(verdicts).most_common())


def write_report(
    findings: Sequence[Finding],
    summary: str,
    files: Mapping[str, Sequence[Path]],
    overrides: Sequence[str],
    path: Path,
) -> None:
    figures = {
        name.removeprefix("fig"): (
            CAPTIONS[name],
            [base64.b64encode(f.read_bytes()).decode() for f in files[name] if f.suffix == ".png"],
        )
        for name in files
    }
    source = Path(__file__).with_name("report.html.jinja").read_text(encoding="utf-8")
    page = jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined).render(
        findings=findings,
        tally=summary,
        figures=figures,
        overrides=overrides,
        versions=provenance(),
    )
    with atomically(path) as partial:
        partial.write_text(page, encoding="utf-8")
