import os

os.environ["QT_QPA_PLATFORM"] = os.environ.get("VLCGUI_TEST_PLATFORM", "offscreen")
# The tests run side by side, and the BLAS threads of each would spin on the others' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
