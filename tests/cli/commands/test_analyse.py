import json
import shutil
import subprocess
import sys

import cv2
import pytest

from reelgraph.analysis import analyse as analyser
from reelgraph.catalog.files import pictures
from tests.analysis.clips import shot, with_face, with_object, write
from tests.conftest import ROOT

pytestmark = pytest.mark.slow

FILM = {"film": "A", "title": "虛構", "series": "虛構", "genre": "事件", "county": "臺北市"}
FILM |= {"theme": "原住民", "subtheme": "其他", "date": "1990", "自訂欄": "kept"}


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    """Three seconds at 25 frames a second, with cuts at 0.8, 1.6 and 2.4 s."""
    shots = shot(1, 20, pan=0.01), with_face(shot(2, 20), 150, 60), shot(3, 20, zoom=0.01, grey=True)
    path = tmp_path_factory.mktemp("clips") / "reel.mp4"
    return write(path, *shots, with_object(shot(4, 15), (5, 0)), sound=3)


@pytest.fixture(scope="module")
def other_clip(tmp_path_factory):
    """Three silent seconds, with a cut at 2 s."""
    return write(tmp_path_factory.mktemp("clips") / "other.mp4", shot(5, 20), shot(6, 10), rate=10)


@pytest.fixture
def save(load, tmp_path):
    """Saves the film as a person would, whole."""

    def save(record):
        (path := tmp_path / "film.json").write_text(json.dumps([record]))
        report = load("taiwan-film", path, mirror=True)
        assert not report.refused, report.problems

    return save


@pytest.fixture
def film(stored):
    return lambda: stored("taiwan-film")["A"]


@pytest.fixture
def analyse(run):
    def analyse(path, *flags, collection="taiwan-film", key="A"):
        result = run("analyse", collection, key, path, "--json", *flags)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return analyse


def segment(key, level, start, end, **more):
    given = {"id": key, "level": level, "start": str(start), "end": str(end)}
    return given | {"description": "人寫的", "sound": "無聲", "colour": "COLOR"} | more


def outline(film):
    return [
        tuple(row.get(name) for name in ("id", "start", "end", "parent", "next")) for row in film["video"]
    ]


def by_id(film):
    return {row["id"]: row for row in film["video"]}


def test_a_film_with_no_video_rows_gets_all_its_drafts(catalog, save, film, analyse, graph, clip):
    save(FILM)
    report = analyse(clip)
    assert report["media"] == {
        "duration": 3,
        "frame_rate": 25,
        "width": 320,
        "height": 240,
        "channels": 2,
        "sample_rate": 48000,
        "bytes": clip.stat().st_size,
    }
    assert (report["batch"], report["problems"], report["drafts"]["shots"]) == (2, [], 4)
    assert outline(film()) == [
        ("W", "0", "75", None, None),
        ("D0", "0", "20", "W", "D20"),
        ("D20", "20", "40", "W", "D40"),
        ("D40", "40", "60", "W", "D60"),
        ("D60", "60", "75", "W", None),
    ]
    whole, *shots = film()["video"]
    assert (whole["rate"], whole["sound"], film()["自訂欄"]) == ("25", "有聲", "kept")
    assert [row["colour"] for row in (whole, *shots)] == ["MIXED", "COLOR", "COLOR", "B/W", "COLOR"]
    assert shots[0]["movements"] == [{"start": "0", "end": "19", "mode": "pan", "drafted": "true"}]
    assert set(shots[1]["faces"][0]) == {"start", "position", "size", "drafted"}
    assert shots[2]["zooms"] == [{"start": "40", "end": "59", "mode": "zoom in", "drafted": "true"}]
    assert json.loads(f"[{shots[3]['motions'][0]['direction']}]") == pytest.approx([1, 0], abs=0.1)
    assert shots[0]["features"].startswith("#")
    picture = cv2.imread(pictures.path_of(catalog, shots[2]["picture"]))
    assert cv2.absdiff(picture, next(shot(3, 1, grey=True))).mean() < 8
    assert cv2.imread(pictures.path_of(catalog, whole["abstract"])).shape == (412, 498, 3)
    assert sum("prov#wasGeneratedBy" in triple for triple in graph()) == 5 + 4


def test_a_dry_run_stores_nothing_and_undo_takes_all_back(catalog, run, save, film, analyse, other_clip):
    save(FILM)
    before = film()
    dry = run("analyse", "taiwan-film", "A", other_clip, "--dry-run")
    assert "D20" in dry.stdout
    assert (film(), (catalog.path / "pictures").exists()) == (before, False)
    assert "reelgraph undo 2" in run("analyse", "taiwan-film", "A", other_clip).stdout
    run("undo", 2)
    assert film() == before
    assert analyse(other_clip)["updated"] == 1


def test_a_second_run_changes_nothing_and_remakes_lost_pictures(catalog, save, film, analyse, other_clip):
    save(FILM)
    analyse(other_clip)
    edited = film()
    edited["video"][2]["description"] = "人寫的"
    save(edited)
    shutil.rmtree(catalog.path / "pictures")
    assert analyse(other_clip)["batch"] is None
    names = [row[name] for row in film()["video"] for name in ("picture", "abstract") if name in row]
    assert [bool(pictures.path_of(catalog, name)) for name in names] == [True] * 4


def test_untouched_drafts_are_replaced_and_edited_ones_stay(run, save, film, analyse, clip, other_clip):
    save(FILM | {"video": [segment("W", "WHOLE", 0, 75, rate="25")]})
    analyse(clip)
    edited = film()
    del by_id(edited)["D20"]["faces"]
    save(edited)
    assert analyse(clip)["batch"] is None
    report = analyse(other_clip)
    assert outline(film())[1:] == [
        ("D0", "0", "20", "W", "D20"),
        ("D20", "20", "40", "W", "D40"),
        ("D40", "40", "50", "W", "D50"),
        ("D50", "50", "75", "W", None),
    ]
    assert by_id(film())["D20"] == by_id(edited)["D20"]
    assert "movements" not in by_id(film())["D0"]
    run("undo", report["batch"])
    analyse(other_clip)
    assert "D60" not in by_id(film())


@pytest.mark.parametrize("end", ["15", "75"])
def test_a_draft_that_an_edited_shot_names_keeps_its_name(save, film, analyse, clip, other_clip, end):
    save(FILM | {"video": [segment("W", "WHOLE", 0, 75, rate="25")]})
    analyse(other_clip)
    edited = film()
    by_id(edited)["D0"]["end"] = end
    save(edited)
    analyse(clip)
    assert by_id(film())["D0"] == by_id(edited)["D0"]
    assert by_id(film())["D50"]["start"] == min(end, "50")
    assert analyse(clip)["batch"] is None


def test_the_picture_follows_the_key_frame_that_a_person_chooses(catalog, save, film, analyse, clip):
    save(FILM)
    analyse(clip)
    edited = film()
    by_id(edited)["D0"]["key_frame"] = "10"
    save(edited)
    analyse(clip)
    picture = cv2.imread(pictures.path_of(catalog, by_id(film())["D0"]["picture"]))
    assert cv2.absdiff(picture, list(shot(1, 11, pan=0.01))[-1]).mean() < 8


def test_drafts_fill_only_the_room_that_people_left(save, film, analyse, clip):
    own = {
        "picture": "https://example.org/a.jpg",
        "zooms": [{"start": "40", "end": "45", "mode": "zoom out"}],
    }
    rows = [
        segment("W", "WHOLE", 0, 75, rate="25"),
        segment("Q1", "SEQUENCE", 0, 75, parent="W"),
        segment("C1", "SCENE", 0, 30, parent="Q1", next="C2"),
        segment("C2", "SCENE", 30, 75, parent="Q1"),
        segment("S1", "SHOT", 0, 18, parent="C1"),
        segment("S2", "SHOT", 40, 59, parent="C2", **own),
    ]
    save(FILM | {"video": rows})
    before = film()["video"]
    analyse(clip)
    after = film()["video"]
    assert outline(film())[6:] == [
        ("D18", "18", "30", "C1", None),
        ("D30", "30", "40", "C2", "S2"),
        ("D59", "59", "75", "C2", None),
    ]
    assert [{name: new[name] for name in old} for old, new in zip(before, after, strict=False)] == before
    assert set(after[4]) - set(before[4]) == {"picture", "movements"}
    assert [(row["sound"], "picture" in row) for row in after[6:]] == [("無聲", True)] * 3
    assert analyse(clip)["batch"] is None


@pytest.mark.parametrize(("rate", "cut"), [("30", "60"), ("29.97", "60"), ("24", "48")])
def test_frames_are_counted_at_the_record_s_rate(save, film, analyse, other_clip, rate, cut):
    save(FILM | {"video": [segment("W", "WHOLE", "00:00:00.01", "00:00:02.99", rate=rate)]})
    [warning] = analyse(other_clip)["problems"]
    assert [row["start"] for row in film()["video"][1:]] == ["1", cut]
    assert (warning["value"], "has 10 frames a second" in warning["message"]) == (rate, True)


def test_a_drafted_whole_does_not_change_what_other_positions_mean(save, film, analyse, other_clip):
    save(FILM | {"transcripts": [{"id": "T1", "start": "00:00:00:29", "end": "60"}]})
    analyse(other_clip)
    assert (film()["video"][0]["rate"], film()["video"][0]["end"]) == ("30", "90")


@pytest.mark.parametrize("key", ["F001", "F002", "F003", "F004"])
def test_no_sample_film_loses_anything(load, stored, analyse, other_clip, key):
    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[name], inner) for name, inner in old.items())
        return all(map(holds, new, old)) and len(new) >= len(old) if isinstance(old, list) else new == old

    load("taiwan-film", ROOT / "samples" / "taiwan-film")
    before = stored("taiwan-film")[key]
    report = analyse(other_clip, key=key)
    assert report["updated"] == 1
    assert holds(stored("taiwan-film")[key], before)
    assert any("lasts 00:00:03" in problem["message"] for problem in report["problems"])


def test_a_save_during_the_analysis_is_not_overwritten(catalog, save, film, other_clip):
    save(FILM)
    edits = iter([FILM | {"title": "改過"}])
    analysis = analyser.analyse(catalog, "taiwan-film", "A", other_clip, lambda *_: list(map(save, edits)))
    assert analysis.report.refused
    assert (film()["title"], "video" in film()) == ("改過", False)


def test_any_record_is_checked_against_its_file(load, run, analyse, tmp_path):
    path = write(tmp_path / "talk.wav", sound=4)
    rows = [{"key": "right", "length": "00:00:04", "size": path.stat().st_size}]
    rows += [{"key": "wrong", "length": "00:10:00", "size": 5}]
    load("vod", [row | {"title": "Invented"} for row in rows])
    assert analyse(path, collection="vod", key="right")["problems"] == []
    result = run("analyse", "vod", "wrong", path)
    assert "Sample rate  48,000 Hz" in result.stdout
    assert 'says "00:10:00", but the file lasts 00:00:04' in result.stderr
    assert 'says "5", but the file has 768,' in result.stderr


def test_the_sound_is_checked_too(load, analyse, tmp_path, other_clip):
    load("taiwan-film", ROOT / "samples" / "taiwan-film")
    sound = analyse(write(tmp_path / "a.wav", sound=1), key="F001")
    assert (sound["batch"], "44.1khz" in [problem["value"] for problem in sound["problems"]]) == (None, True)
    assert "混音" in [problem["value"] for problem in analyse(other_clip, key="F001")["problems"]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("films", "A", __file__), 'no collection "films"'),
        (("taiwan-film", "B", __file__), 'no record "B"'),
        (("taiwan-film", "A", __file__), "not an audio or video file"),
        (("taiwan-film", "A", "missing.mp4"), "no such file"),
    ],
)
def test_bad_input_is_refused(run, save, arguments, words):
    save(FILM)
    result = run("analyse", *arguments)
    assert (result.exit_code, words in result.stderr) == (1, True)
    assert words in json.loads(run("analyse", *arguments, "--json").stdout)["problems"][0]["message"]


def test_without_the_extra_the_rest_works_and_analyse_says_what_to_install(catalog, save, other_clip):
    save(FILM)
    script = (
        "import sys; sys.modules.update(av=None, cv2=None, numpy=None, scenedetect=None);"
        "import reelgraph.server.app, reelgraph.catalog.files.pictures;"
        "from reelgraph.cli.main import main; main()"
    )

    def run(*arguments):
        command = [sys.executable, "-c", script, "--data", catalog.path, *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    refusal = run("analyse", "taiwan-film", "A", other_clip)
    assert (refusal.returncode, run("batches").returncode) == (1, 0)
    assert refusal.stderr.endswith("pip install '.[analyse]'\n")
