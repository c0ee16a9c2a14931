import cv2
import numpy as np
import pytest

from reelgraph.analysis.vision.colours import kind_of, main_colours
from tests.analysis.clips import shot, with_face, with_object

pytestmark = pytest.mark.slow


def cuts(footage):
    return [round(found.start * 25) for found in footage.shots[1:]]


@pytest.mark.parametrize("grey", [False, True])
def test_every_cut_is_found_at_its_frame(film, grey):
    footage = film(
        shot(1, 12, grey=grey),
        shot(2, 20, pan=0.04, grey=grey),
        shot(3, 6, tilt=0.04, grey=grey),
        shot(4, 15, zoom=0.01, grey=grey),
        shot(5, 10, grey=grey),
    )
    assert cuts(footage) == [12, 32, 38, 53]


def test_a_cut_is_found_in_dim_film(film):
    assert cuts(film(*((image // 5 for image in shot(seed, 10, grey=True)) for seed in (1, 2)))) == [10]


def test_cuts_between_plain_cards_are_found_under_a_caption(film):
    cards = (np.full((240, 320, 3), colour, np.uint8) for colour in ((0, 0, 200), (0, 200, 0), (200, 0, 0)))
    captioned = (cv2.putText(card, "00:01:02:03", (20, 220), 0, 1.3, (255, 255, 255), 2) for card in cards)
    assert cuts(film(*([card] * 10 for card in captioned))) == [10, 20]


def test_a_flash_is_no_cut(film):
    images = list(shot(1, 30, pan=0.005))
    images[15] = cv2.add(images[15], (170, 170, 170, 0))
    assert cuts(film(images)) == []


def test_repeated_frames_make_no_cuts_and_one_pan(film):
    footage = film(image for image in shot(1, 12, pan=0.03) for _ in range(3))
    assert (cuts(footage), [found.mode for found in footage.movements]) == ([], ["pan"])


def test_a_fade_through_black_is_one_cut_and_its_key_frame_is_not_black(film):
    out = [(image * min(1, (24 - n) / 12)).astype(np.uint8) for n, image in enumerate(shot(1, 25))]
    into = [(image * min(1, n / 12)).astype(np.uint8) for n, image in enumerate(shot(2, 25))]
    footage = film(out, into)
    assert cuts(footage) == [pytest.approx(26, abs=2)]
    assert cv2.imread(footage.stills[footage.shots[1].key]).mean() > 100


@pytest.mark.parametrize(
    ("movement", "mode"),
    [
        ({"pan": 0.01}, "pan"),
        ({"pan": -0.003}, "pan"),
        ({"pan": 0.03, "tilt": 0.003}, "pan"),
        ({"tilt": 0.01}, "tilt"),
        ({"tilt": -0.004}, "tilt"),
        ({"zoom": 0.01}, "zoom in"),
        ({"zoom": -0.004}, "zoom out"),
        ({"zoom": 0.01, "pan": 0.003}, "zoom in"),
    ],
)
def test_a_movement_has_its_kind_and_its_frames(film, movement, mode):
    footage = film(shot(1, 42, during=(8, 33), **movement))
    assert [(found.mode, found.start * 25, found.end * 25) for found in footage.movements] == [
        (mode, pytest.approx(8, abs=1), pytest.approx(33, abs=1))
    ]
    assert (cuts(footage), footage.motions) == ([], [])


def test_a_movement_ends_at_a_cut(film):
    footage = film(shot(1, 20, pan=0.01), shot(2, 20, pan=0.01))
    assert [(round(m.start * 25), round(m.end * 25)) for m in footage.movements] == [(0, 19), (20, 39)]


@pytest.mark.parametrize("shake", [0, 0.004])
def test_a_still_shot_has_nothing_in_it_despite_grain_and_shake(film, shake):
    random = np.random.default_rng(0)
    grainy = (
        np.clip(i + random.normal(0, 6, i.shape), 0, 255).astype(np.uint8) for i in shot(1, 40, shake=shake)
    )
    footage = film(grainy)
    assert (cuts(footage), footage.movements, footage.motions, footage.faces) == ([], [], [], [])


@pytest.mark.parametrize("ground", [lambda: shot(1, 30), lambda: (i * 0 + 90 for i in shot(1, 30))])
def test_a_moving_object_is_not_the_camera(film, ground):
    footage = film(with_object(ground(), (4, 3), start=(20, 20)))
    [motion] = footage.motions
    assert footage.movements == []
    assert motion.direction == pytest.approx((0.8, 0.6), abs=0.1)
    assert motion.speed == pytest.approx(125, rel=0.2)


def test_a_face_is_kept_once_with_its_place(film):
    [face] = film(shot(1, 10), with_face(shot(2, 30), 150, 60)).faces
    assert face.time >= 0.4
    assert face[1:] == pytest.approx((150, 60, 90), abs=12)


def test_colour_is_told_from_black_and_white_even_when_toned(film):
    sepia = ((image * (0.8, 0.92, 1)).astype(np.uint8) for image in shot(3, 10, grey=True))
    footage = film(shot(1, 10), shot(2, 10, grey=True), sepia)
    kinds = [kind_of(footage.palettes_in(*span)) for span in ((0, 0.4), (0.4, 0.8), (0.8, 1.2), (0, 1.2))]
    assert kinds == ["colour", "black-and-white", "black-and-white", "mixed"]


def test_the_commonest_colour_comes_first(film):
    flag = np.full((240, 320, 3), (30, 30, 220), np.uint8)
    flag[:80] = (220, 100, 30)
    colours = [tuple(bytes.fromhex(code[1:])) for code in main_colours(film([flag] * 5).palettes).split()]
    assert colours == [pytest.approx((220, 30, 30), abs=5), pytest.approx((30, 100, 220), abs=5)]
