"""What psc stores in a marked notebook's metadata. Course folders hold these: rename none."""

from nbformat import NotebookNode

from psc.course.marking.findings import Finding, Kind

DIGEST = "psc_digest"  # of the work that was marked
SIDE_FILES = "psc_side_files"  # the digest of each file beside it, by name
FINDINGS, VERSION = "psc_findings", 1  # the version, and each finding's kind and text
UNFINISHED = "psc_unfinished"  # from reading until scoring: the checks that passed at home
SPARE = "psc_spare"  # on a lesson's cell that is there in case the student's is broken
AS_GIVEN = "psc_as_given"  # on a cell with no points, whose text is as it was handed out
VERSION_OF = "psc_version_of"  # on a student's version of a locked cell: that cell's id
EARLIER_PASS = "Right. Well done."  # under a check, in what version 1.0.0 and those before it ran


def store(notebook: NotebookNode, findings: list[Finding]) -> None:
    found = [[finding.kind.name, finding.text] for finding in findings]
    notebook.metadata[FINDINGS] = {"version": VERSION, "found": found}


def findings(notebook: NotebookNode) -> list[Finding]:
    record = notebook.metadata.get(FINDINGS, {"version": VERSION, "found": []})
    if record["version"] != VERSION:
        return [Finding(Kind.STALE, "It was marked by a later version of psc.")]
    return [Finding(Kind[kind], text) for kind, text in record["found"]]
