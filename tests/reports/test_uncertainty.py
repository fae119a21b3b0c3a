import io
import json

import openpyxl

from tests.reports.files import docx_text, pdf_text
from tests.runs.samples import computed, store, thin_data
from zos_web.cli.main import main
from zos_web.runs.models import Run

SAID = ("The norm is exceeded with a chance of 12", "now weighs 25", "lognormal, mean 0.01", "Measure “")


def test_the_page_and_every_document_tell_the_chance_the_prior_the_law_and_what_to_measure(owner, work):
    run = computed(owner, work, thin_data())
    pdf, docx, xlsx = (
        owner.api.get(f"/api/v1/runs/{run.id}/{name}?language=en").getvalue()
        for name in ("passport.pdf", "passport.docx", "result.xlsx")
    )
    cells = " ".join(str(row) for sheet in openpyxl.load_workbook(io.BytesIO(xlsx)) for row in sheet.values)
    for text in (owner.pages.get(run.get_absolute_url()).text, pdf_text(pdf), docx_text(docx), cells):
        assert [phrase for phrase in SAID if phrase not in text] == []


def test_so_does_the_terminal(tmp_path, capsys):
    (file := tmp_path / "m.json").write_text(json.dumps(thin_data()))
    main(["calc", str(file), "--with", "importance,uncertainty", "--lang", "en"])
    text = capsys.readouterr().out
    assert [phrase for phrase in SAID if phrase not in text] == []


def test_the_form_leaves_each_analysis_its_own_number_of_trials(owner, work):
    first = computed(owner, work, store())
    assert "uncertainty" not in first.options["with"]
    assert b'value="uncertainty"' not in owner.pages.get(first.get_absolute_url()).content
    owner.pages.post(f"/systems/{first.system_id}/runs/new/", {"extras": ["simulation", "uncertainty"]})
    work()
    fire = Run.objects.exclude(id=first.id).get().result["outcomes"]["fire"]
    assert (fire["simulation"]["trials"], fire["uncertainty"]["trials"]) == (200_000, 32_768)
