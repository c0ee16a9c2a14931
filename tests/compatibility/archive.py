"""Has the release store a data directory with something of everything. All but its samples is invented."""

import json
import re
import shutil

from tests.analysis.clips import shot, write
from tests.compatibility.browser import PASSWORD, Browser
from tests.compatibility.installation import code_blocks

BASE = "http://archive.example"
SETTINGS = {"base_uri": BASE, "site_name": "虛構的典藏", "oai_page_size": "10", "query_seconds": "45"}
ADMIN, CATALOGUER, DISABLED = "admin", "編目員", "departed"
NEVER_PUBLIC = "絕不公開"
LINK = "https://www.wikidata.org/wiki/Q865"  # Taiwan. The address is stored, and never fetched.

NOTES = f"""identifier,title,creator,subject,date,private,備忘
kept,虛構的訪談,甲某某,虛構,民國79年5月1日,,{NEVER_PUBLIC}
merged,虛構的別名,甲某,虛構,1990s,,
edited,虛構的表單,甲某某,虛構,,,
withdrawn,虛構的撤下,乙某某,撤下,,,
closed,虛構的改為不公開,丙某某,,,,
private,{NEVER_PUBLIC},戊某某,,,是,
虛構 a/b,An invented key that needs escaping,,,,,
"""
FILM = """film,title,series,genre,county,theme,subtheme,date,media
F900,虛構的短片,虛構,事件,臺北市,原住民,其他,1990,reel.mp4
"""
FINISHED_UPLOAD = "identifier,title\nuploaded,虛構的上傳\n"
WAITING_UPLOAD = "identifier,title,date,附註\nwaiting,虛構的待確認,not a date,虛構\nuntitled,,,\n"


class Archive:
    """The directory, its backup, and what a user of the release would have noted down."""

    def __init__(self, release, folder, feed):
        self.release, self.folder = release, folder
        self.data, self.backup = folder / "data", folder / "backup.sqlite"
        self._configure()
        release.load_samples(self.data)
        self._load("notes", NOTES, "--profile", "dublin-core", "--title", "虛構的筆記")
        self._load_with_own_profile()
        self._run("load", "harvested", feed.address, "--profile", "dublin-core")
        self._analyse_film()
        self.earlier_dump = self._run("export", "--format", "nt")
        self._change_records()
        self._decide_names()
        self._add_accounts()
        with release.serving(self.data) as address:
            self._work_in_browser(Browser(address))
        self._run("backup", self.backup)

    def copy(self, folder):
        return shutil.copytree(self.data, folder / "data")

    def _run(self, *arguments, input=""):
        return self.release.run(self.data, *arguments, input=input)

    def _load(self, collection, text, *flags):
        file = self.folder / f"{collection}.csv"
        file.write_text(text, "utf-8")
        return json.loads(self._run("load", collection, file, "--json", *flags))["batch"]

    def _configure(self):
        for name, value in (SETTINGS | {"media_folder": self.folder / "media"}).items():
            self._run("settings", name, value)

    def _load_with_own_profile(self):
        """The manual's example. Its files are then removed, which leaves the directory the only copy."""
        profile, shapes = self.folder / "radio.yaml", self.folder / "radio.ttl"
        profile.write_text(code_blocks("docs/profiles.md", "yaml")[0], "utf-8")
        shapes.write_text(code_blocks("docs/profiles.md", "turtle")[0], "utf-8")
        self._load("radio", code_blocks("docs/profiles.md", "csv")[0], "--profile", profile, "--skip-invalid")
        profile.unlink()
        shapes.unlink()

    def _analyse_film(self):
        (self.folder / "media").mkdir()
        reel = write(self.folder / "media" / "reel.mp4", shot(1, 10), shot(2, 10), rate=10)
        self._load("taiwan-film", FILM)
        self._run("analyse", "taiwan-film", "F900", reel)

    def _change_records(self):
        self.update = self._load("notes", "identifier,title\nkept,虛構的新題名\n", "--update")
        mistake = self._load("vod", "key,title\nV001,虛構的筆誤\n", "--update")
        self._run("undo", mistake)
        self._load("notes", "identifier,private\nclosed,是\n", "--update")
        self._run("withdraw", "notes", "withdrawn")

    def _decide_names(self):
        self._run("authority", "link", "臺灣", LINK)
        self._run("authority", "merge", "廖某某", "曾某某")
        self.merge = re.match(r"Batch (\d+)", self._run("authority", "merge", "甲某", "甲某某"))[1]
        self._run("authority", "split", "林某某", "radio/R1", "--label", "林某某（主持人）")
        self._run("authority", "split", "許某某", "--kind", "person")

    def _add_accounts(self):
        accounts = {ADMIN: ["--role", "admin"], CATALOGUER: ["--collection", "notes"], DISABLED: []}
        for name, flags in accounts.items():
            self._run("user", "add", name, *flags, "--password-stdin", input=PASSWORD)
        self._run("user", "disable", DISABLED)

    def _work_in_browser(self, browser):
        browser.sign_in(ADMIN)
        browser.open("/staff/collections/notes/records/edited/edit").submit("title", title="虛構的表單修改")
        assert browser.status == 200
        self.finished_upload = browser.upload("notes", "finished.csv", FINISHED_UPLOAD).confirm_upload().path
        self.waiting_upload = browser.upload("notes", "waiting.csv", WAITING_UPLOAD).path
