"""The language changes what is said of records, and nothing else."""

from caudal_host.records import download
from caudal_host.words.language import language, speaking
from tests.host.records import provings
from tests.rigs import running


def test_an_edited_record_is_found_and_gets_no_certificate(caudal, folder, tmp_path):
    path = next(folder.glob("proving-*2.json"))
    path.write_text(path.read_text("utf-8").replace('"fail"', '"pass"'), "utf-8")
    english, spanish = (caudal("verify", folder, "--json", "--language", x) for x in ("en", "es"))
    assert (spanish.status, spanish.json) == (1, english.json)
    assert "registro 2: editado" in caudal("verify", folder, "--language", "es").out
    outcome = caudal("report", path, "--out", tmp_path / "c.html", "--language", "es")
    assert (outcome.status, (tmp_path / "c.html").exists()) == (1, False)


def test_a_rig_gives_its_language_and_its_saved_files_do_not_follow_it(tmp_path):
    def contents(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    with running("single", rig__language="es") as rig:
        provings.on_the_fly(rig)
        download(rig.link, tmp_path / "en", ".")
        with speaking(None):
            assert rig.link.runs_caudal()
            assert language() == "es"
            download(rig.link, tmp_path / "es", ".")
    assert contents(tmp_path / "es") == contents(tmp_path / "en")
