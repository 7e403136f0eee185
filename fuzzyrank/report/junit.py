"""A run's claims as JUnit XML, the format in which CI services show the results of tests."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fuzzyrank.report.document import Itemised
from fuzzyrank.report.escaping import for_xml
from fuzzyrank.report.faults import breaches_of, failures
from fuzzyrank.report.run_summary import RunSummary


def junit_xml(summary: RunSummary, other_faults: Sequence[Itemised] = ()) -> bytes:
    """Return a file with a test case for each claim.

    Any other fault gets a case too, so that the file is never green while the run fails.
    """
    name = for_xml(summary.run["experiment"]["name"])
    seconds = str(summary.run["timings"]["run_seconds"])
    root = Element("testsuites", name="fuzzyrank", time=seconds)
    suite = SubElement(root, "testsuite", name=name, time=seconds)

    def add_case(title: str, outcome: str = "", fault: Itemised | None = None) -> None:
        case = SubElement(suite, "testcase", classname=name, name=for_xml(title), time="0")
        if fault:
            element = SubElement(case, outcome, message=for_xml(fault.points[0]))
            element.text = "\n".join(map(for_xml, [fault.lead, *fault.points]))

    for claim in summary.run["expectations"]:
        add_case(claim["claim"], "failure", breaches_of(claim) if claim["unmet"] else None)
    for fault in [*failures(summary), *other_faults]:
        add_case(fault.lead.removesuffix(":"), "error", fault)

    counts = {"tests": "testcase", "failures": "*/failure", "errors": "*/error"}
    for element in (root, suite):
        for attribute, path in counts.items():
            element.set(attribute, str(len(suite.findall(path))))
    suite.set("skipped", "0")
    indent(root)
    text: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return text + b"\n"
