import gc

from zos_web.formats.model_file import parse_json


def test_a_reader_leaves_the_collector_on_when_another_thread_has_just_finished(monkeypatch):
    monkeypatch.setattr(gc, "isenabled", lambda: False)  # as it was a moment ago
    assert parse_json("[1]") == [1]
    monkeypatch.undo()
    is_on = gc.isenabled()
    gc.enable()
    assert is_on
