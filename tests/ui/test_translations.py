"""Every string of the source is translated, with the same formats, in every language."""

import gettext
import re
import subprocess
import sys

from rig import BUILD, SOURCE, main

sys.path.insert(0, str(SOURCE / "assets/po"))
from catalogues import FOLDER, LANGUAGES, extract

MONTHS = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
SCRIPTS = {"ru": "[а-яА-Я]", "ar": "[\u0621-\u064a]", "zh": "[\u4e00-\u9fff]"}
# The categories of the Unicode CLDR for whole numbers, in gettext's order.
COUNTS = (0, 1, 2, 3, 5, 11, 21, 22, 100, 103)
PLURALS = {"fr": "0011111111", "es": "1011111111", "de": "1011111111", "ru": "2011220121",
           "ar": "0123344453", "zh": "0000000000"}


def built(language):
    with open(BUILD / f"assets/po/{language}/LC_MESSAGES/egate.mo", "rb") as catalogue:
        return gettext.GNUTranslations(catalogue)


def faults_of(catalogue, template):
    """Merged first, so that it is the source which says what is a format."""
    merged = subprocess.run(["msgmerge", "--quiet", "--no-fuzzy-matching", catalogue, template],
                            check=True, stdout=subprocess.PIPE).stdout
    runs = (subprocess.run(["msgcmp", catalogue, template], capture_output=True),
            subprocess.run(["msgfmt", "--check", "--output=/dev/null", "-"], input=merged,
                           capture_output=True))
    report = "".join(run.stderr.decode() for run in runs if run.returncode)
    return re.sub(".*this message is not used\n", "", report)


def test_nothing_is_missing(rig):
    template = rig.folder() / "egate.pot"
    extract(template)
    for language in LANGUAGES:
        faults = faults_of(FOLDER / f"{language}.po", template)
        assert not faults, f"{faults}Run assets/po/catalogues.py, and translate what is new."

    french = (FOLDER / "fr.po").read_text()
    for right, wrong in (('msgstr "Admettre"', 'msgstr ""'), ('msgstr "Visa %u"', 'msgstr "Visa %s"'),
                         ('msgid "Admit"', 'msgid "Other"'), ('msgid "Admit"', '#, fuzzy\nmsgid "Admit"')):
        spoilt = template.with_name("spoilt.po")
        spoilt.write_text(french.replace(right, wrong))
        assert faults_of(spoilt, template), wrong


def test_built_catalogues(rig):
    offered = re.findall(r'\{"(\w\w)", "', (SOURCE / "ui/look/language.c").read_text())
    assert sorted(offered) == sorted(["en", *LANGUAGES])
    for language in LANGUAGES:
        catalogue = built(language)
        assert "language model" in catalogue.info()["last-translator"]
        assert "".join(str(catalogue.plural(count)) for count in COUNTS) == PLURALS[language]
        assert len(set(catalogue.gettext(MONTHS).split("|"))) == 12
        for text in catalogue._catalog.values():
            words = re.search("[a-z]{4}", text) and not text.startswith("Project-Id")
            assert not words or re.search(SCRIPTS.get(language, "."), text), (language, text)


main(globals())
