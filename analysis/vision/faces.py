"""Finds faces that look towards the camera. It never tells whose they are."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import cv2

from reelgraph.analysis.vision.frames import Frame

MODEL = Path(cv2.__file__).with_name("data") / "haarcascade_frontalface_alt2.xml"
INTERVAL = 0.5
"""Seconds between the frames that are searched."""
ENOUGH_VOTES = 10
"""The detector's votes for one place, over a shot, before a face is believed."""


class Face(NamedTuple):
    time: float
    left: int
    top: int
    side: int

    def meets(self, other: "Face") -> bool:
        reach = max(self.side, other.side)
        return abs(self.left - other.left) < reach * 0.75 and abs(self.top - other.top) < reach * 0.75


@dataclass
class _Track:
    clearest: Face
    latest: Face
    most_votes: int = 0
    votes: int = 0
    sightings: int = 0


class Faces:
    """Keeps each face once in a shot, from the frame where it is clearest."""

    def __init__(self) -> None:
        self.faces: list[Face] = []
        self._detector = cv2.CascadeClassifier(str(MODEL))
        self._tracks: list[_Track] = []
        self._due = 0.0
        self._searches = 0

    def add(self, frame: Frame) -> None:
        if frame.time < self._due:
            return
        self._due = frame.time + INTERVAL
        self._searches += 1
        boxes, counts = self._detector.detectMultiScale2(frame.grey, 1.2, 3, minSize=(24, 24))
        for votes, box in sorted(zip(map(int, counts), map(tuple, boxes), strict=True), reverse=True):
            face = Face(frame.time, *(round(int(length) * frame.scale) for length in box[:3]))
            track = next((track for track in self._tracks if track.latest.meets(face)), None)
            if not track:
                track = _Track(face, face)
                self._tracks.append(track)
            if votes > track.most_votes:
                track.clearest, track.most_votes = face, votes
            track.latest = face
            track.votes += votes
            track.sightings += 1

    def cut(self) -> None:
        self.faces += sorted(
            track.clearest
            for track in self._tracks
            if track.votes >= ENOUGH_VOTES and track.sightings >= min(2, self._searches)
        )
        self._tracks, self._due, self._searches = [], 0, 0
