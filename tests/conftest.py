import os

os.environ["QT_QPA_PLATFORM"] = os.environ.get("VLCGUI_TEST_PLATFORM", "offscreen")
