import pytest

pytestmark = pytest.mark.slow

FILM = "/staff/collections/taiwan-film/records/F001"


@pytest.fixture
def video(content):
    return lambda key="F001": {row.first("id"): row for row in content("taiwan-film", key).parts["video"]}


def add_shot(admin, start, end):
    admin.open(f"{FILM}/edit/video?after=S1")
    return admin.press("Save", {"description": "虛構的鏡頭", "start": start, "end": end})


def test_a_new_shot_is_chained_in_one_save_and_deleting_it_closes_the_gap(admin, video, last_batch):
    before, batch = video(), last_batch()
    add_shot(admin, "00:00:10:00", "00:00:12:15")
    after = video()
    assert (after["S1"].first("next"), after["S5"].first("next"), last_batch()) == ("S5", "S2", batch + 1)
    assert list(after)[3:6] == ["S1", "S5", "S2"]
    assert all(after[key] == row for key, row in before.items() if key != "S1")
    admin.follow("S5").press("Delete")
    assert video() == before


def test_a_shot_that_moves_is_chained_anew(admin, video):
    add_shot(admin, "00:00:10:00", "00:00:12:15")
    admin.follow("S5").press("Save", {"start": "00:00:40:00", "end": "00:00:47:00"})
    assert [video()[key].first("next") for key in ("S1", "S2", "S5")] == ["S2", "S5", ""]
    assert video()["S5"].first("key_frame") == "40"


def test_a_shot_outside_its_scene_is_refused_beside_its_end(admin, video):
    assert "after the end of the segment" in add_shot(admin, "00:00:10:00", "00:09:00:00").problem("end")
    assert admin.values("description") == ["虛構的鏡頭"]
    assert "S5" not in video()


def test_an_identifier_that_is_taken_overwrites_nothing(admin, video):
    before = video()
    admin.open(f"{FILM}/edit/video?after=S1").press(
        "Save", {"id": "S2", "description": "x", "end": "00:00:20:00"}
    )
    assert (admin.status, video()) == (422, before)
    assert "used twice" in admin.text


def test_a_part_that_others_name_is_not_deleted_and_they_are_listed(admin):
    assert admin.open(f"{FILM}/edit/video/C1").press("Delete").status == 422
    assert "Video S1 / Part of" in admin.text


def test_annotations_are_edited_inside_their_shot(admin, video):
    admin.open(f"{FILM}/edit/video/S3").follow("Add: Faces")
    admin.press("Save and add the next", {"start": "00:01:20:00", "name": "虛構某人"})
    assert admin.page.findtext(".//h1") == "Add: Faces"
    admin.open(f"{FILM}/edit/video/S3/faces/1").press("Delete")
    assert [face.first("name") for face in video()["S3"].parts["faces"]] == ["林某某", "虛構某人"]


def test_an_annotation_is_followed_when_someone_else_shifts_its_list(admin, staff, video):
    colleague = staff("colleague").open(f"{FILM}/edit/video/S3/faces/2")
    admin.open(f"{FILM}/edit/video/S3/faces/1").press("Delete")
    assert colleague.press("Save", {"job": "攝影"}).status == 409
    colleague.press("Save")
    assert [(face.first("name"), face.first("job")) for face in video()["S3"].parts["faces"]] == [
        ("林某某", "攝影")
    ]


def test_a_machines_draft_stays_one_until_it_is_unticked(admin, video):
    url = "/staff/collections/taiwan-film/records/F004/edit/video/S2"
    admin.open(url).press("Save", {"description": "虛構的敘述", "audio": "A1"})
    assert video("F004")["S2"].first("drafted")
    admin.open(url).press("Save", {"drafted": []})
    assert not video("F004")["S2"].first("drafted")
    assert video("F004")["S2"].parts["faces"][0].first("drafted")


def test_a_film_is_built_from_nothing(admin, video):
    film = {"film": "F9", "title": "虛構", "series": "虛構系列", "date": "1999", "places.0.county": "南投縣"}
    admin.open("/staff/collections/taiwan-film/new")
    menus = {
        name: admin.page.xpath(f"//select[@name='{name}']/option/@value")[1]
        for name in ("genre", "theme", "subtheme")
    }
    admin.press("Save", film | menus).open("/staff/collections/taiwan-film/records/F9/edit/video")
    silent = {"sound": "無聲", "colour": "COLOR", "description": "虛構"}
    admin.press("Save and add the next", silent | {"id": "W", "level": "WHOLE", "start": "0", "end": "900"})
    admin.press(
        "Save and add the next",
        silent | {"id": "S1", "level": "SHOT", "parent": "W", "start": "0", "end": "300"},
    )
    admin.press("Save", {"description": "虛構", "end": "900"})
    assert [(key, row.first("start"), row.first("next")) for key, row in video("F9").items()] == [
        ("W", "0", ""),
        ("S1", "0", "S2"),
        ("S2", "10", ""),
    ]
