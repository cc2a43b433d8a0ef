from PySide6.QtWidgets import QDialog, QTextBrowser

from vlcgui._files import glossary_path
from vlcgui.gui.dialogs.help_pages import show_glossary


def test_help_shows_every_entry_of_the_manuals_glossary(user):
    show_glossary(user.window)
    shown = user.window.findChild(QDialog).findChild(QTextBrowser).toPlainText()
    lines = glossary_path().read_text(encoding="utf-8").splitlines()
    meanings = [line.split("|")[2].strip() for line in lines if line.endswith(". |")]
    assert len(meanings) > 30
    assert [each for each in meanings if each not in shown] == []
