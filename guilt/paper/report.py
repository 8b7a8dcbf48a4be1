"""report.html: the verdicts and the figures in one file that needs no other."""

import base64
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2

from guilt.atomic import atomically
from guilt.paper.figures import CAPTIONS
from guilt.paper.verdict import Finding
from guilt.results.merge import provenance


def tally(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings).most_common()
    return f"{len(findings)} claims. " + "; ".join(f"{kind}: {n}" for kind, n in counts) + "."


def write_report(
    findings: Sequence[Finding],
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
        tally=tally(findings),
        figures=figures,
        overrides=overrides,
        versions=provenance(),
    )
    with atomically(path) as partial:
        partial.write_text(page, encoding="utf-8")
