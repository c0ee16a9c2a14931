// Makes a record's segments, annotations and transcript seek in its player.
// Without this script they are links to the recording, with a media fragment.

const stage = document.querySelector(".stage");
const player = stage.querySelector("video, audio");
const NUDGE = 0.001; // A start that was rounded down would show the last frame of the shot before.

// The start and end that a link plays, if it is a link to this recording.
function span(link) {
  const [address, times] = link.getAttribute("href").split("#t=");
  return times && address === stage.dataset.recording ? times.split(",").map(Number) : null;
}

function seek(start) {
  player.currentTime = start + NUDGE;
  stage.classList.add("used");
}

function seekTo(element) {
  const row = element?.closest("[data-start]");
  if (row) seek(Number(row.dataset.start));
}

function followAddress() {
  const target = document.getElementById(location.hash.slice(1));
  const segment = target?.closest("details");
  if (segment) segment.open = true;
  seekTo(target);
}

document.addEventListener("click", (event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || player.error) return;
  const link = event.target.closest("a[href]");
  const times = link && span(link);
  if (times) {
    event.preventDefault();
    seek(times[0]);
    if (link.dataset.anchor) location.hash = link.dataset.anchor;
    else player.play().catch(() => {}); // A pause may come before it has begun.
  } else if (link?.hash && link.href === location.href) {
    followAddress();
  } else if (!link && event.target.closest("details:not([open]) > summary")) {
    seekTo(event.target);
  }
});
addEventListener("hashchange", followAddress);
followAddress();

const segments = [...document.querySelectorAll("a[data-anchor], a.play")].map((link) => [link, ...span(link)]);
player.addEventListener("timeupdate", () => {
  const now = player.currentTime;
  for (const [link, start, end] of segments) link.classList.toggle("now", start <= now && now < end);
});

// Browsers draw no captions for sound alone.
const spoken = stage.querySelector(".spoken");
if (spoken) {
  const track = player.textTracks[0];
  track.mode = "hidden";
  track.addEventListener("cuechange", () => {
    spoken.textContent = [...track.activeCues].map((cue) => cue.getCueAsHTML().textContent).join("\n");
  });
}

function explain() {
  document.querySelector(".unplayable").hidden = false;
  stage.hidden = true;
}
player.addEventListener("error", explain);
if (player.error) explain();

player.addEventListener("play", () => stage.classList.add("used"));
stage.querySelector(".dismiss").addEventListener("click", () => {
  player.pause();
  stage.classList.remove("used");
});
new IntersectionObserver((changes) => stage.classList.toggle("away", changes.at(-1).intersectionRatio < 0.4), {
  threshold: 0.4,
}).observe(stage);
