"""The command `dataset`."""

import functools
from argparse import Namespace
from pathlib import Path

from vlcgui._errors import VlcguiError
from vlcgui._files import check_writable
from vlcgui._wording import counted
from vlcgui.cli.given import scenario_of, scheme_of
from vlcgui.cli.progress import ProgressLine
from vlcgui.cli.terminal import remark
from vlcgui.optics.real_room.resolution import accuracy_notes


def dataset(arguments: Namespace) -> None:
    """Write the samples to --out, and print how many of their decisions are proven best."""
    scenario = scenario_of(arguments)
    scheme = scheme_of(arguments, scenario)
    path = Path(arguments.out)
    if path.suffix.lower() not in (".npz", ".mat"):
        raise VlcguiError(f"{path}: a data set's name must end in .npz or .mat")
    check_writable(path.parent, [path.name])
    with ProgressLine():
        from vlcgui.export.arrays import write_data_set
        from vlcgui.studies.data_sets import data_set, wanted_data_set
        from vlcgui.studies.runs import get_ready
        from vlcgui.studies.workload import Workload, executor_for

        wanted = wanted_data_set(scenario, scheme, arguments.samples, arguments.slots)
        workload = Workload.of([wanted.case])
        with executor_for(workload, arguments.workers, arguments.dask) as executor:
            executor.start(functools.partial(get_ready, [scheme], workload.kernel_sets))
            arrays = data_set(wanted, executor)
        write_data_set(path, wanted.case, arrays)
    remark(accuracy_notes(scenario.room))
    proven = int(arrays["is_proven"].sum())
    print(
        f"{path}: {counted(arguments.samples, 'sample')} of {scheme.name}, {proven:,} proven best."
    )
