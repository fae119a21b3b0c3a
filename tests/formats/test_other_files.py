from pathlib import Path

import pytest

from zos_web.engine.problems import InputError
from zos_web.formats.model_file import parse_model_file

LOGS = Path(__file__).parent / "journals" / "logs"


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b'toplevel "System";\n"System" or "A" "B";\n"A" lambda=0.5 dorm=0;\n', "Galileo"),
        ("// насосы\r\ntoplevel System;\r\n".encode("utf-16"), "Galileo"),
        (b"DEMO, COOLING =\r\nCOOLING OR PUMP VALVE\r\n^EOS\r\n", "SAPHIRE"),
        (b'{"version": "1.0", "saphiresolveinput": {"header": {}}}', "SAPHIRE"),
        (b"Fault tree\nTOP + G1 E1\nG1 * E2 E3\nENDTREE\n", "FTAP"),
        (b"%PDF-1.7\n\x00\xff", "a PDF document"),
        ((LOGS / "briefing-journal.xlsx").read_bytes(), "a spreadsheet"),
        ((LOGS / "ppe.ods").read_bytes(), "a spreadsheet"),
        ((LOGS / "ppe.xls").read_bytes(), "Excel"),
        ((LOGS / "ppe-excel.csv").read_bytes(), "a table"),
        (b'{"format": "zos/1",\n "name": }', "broken JSON"),
        (b'"format": "zos/1",\n "name": "a, b",\n}', "broken JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_another_kind_is_named(data, said):
    with pytest.raises(InputError, match=said):
        parse_model_file(data)
