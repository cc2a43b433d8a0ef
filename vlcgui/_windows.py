"""What Python's own library cannot ask of Windows. On other systems this module is empty."""

import sys

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes
    from pathlib import Path

    # These values are those of the Win32 headers.
    _DELETE = 0x10000
    _SYNCHRONIZE = 0x100000
    _SHARE_NOTHING = 0
    _OPEN_EXISTING = 3
    _NO_HANDLE = wintypes.HANDLE(-1).value
    _ERROR_INVALID_PARAMETER = 87
    _WAIT_OBJECT_0 = 0
    _BELOW_NORMAL_PRIORITY_CLASS = 0x4000
    _MB_ICONERROR = 0x10

    # Our own instance, since the types that are set here would else hold for every library.
    _kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel32.CreateFileW.restype = wintypes.HANDLE
    _kernel32.OpenProcess.restype = wintypes.HANDLE
    _kernel32.GetCurrentProcess.restype = wintypes.HANDLE

    def check_deletable(path: Path) -> None:
        """Raise OSError if the file is open in any program, or may not be deleted."""
        handle = _kernel32.CreateFileW(
            str(path), _DELETE, _SHARE_NOTHING, None, _OPEN_EXISTING, 0, None
        )
        if handle == _NO_HANDLE:
            raise ctypes.WinError(ctypes.get_last_error())
        _kernel32.CloseHandle(wintypes.HANDLE(handle))

    def has_ended(process_id: int) -> bool:
        """Return whether the process is known to be gone."""
        handle = wintypes.HANDLE(_kernel32.OpenProcess(_SYNCHRONIZE, False, process_id))
        if not handle:
            return ctypes.get_last_error() == _ERROR_INVALID_PARAMETER
        state = _kernel32.WaitForSingleObject(handle, 0)
        _kernel32.CloseHandle(handle)
        return state == _WAIT_OBJECT_0

    def lower_priority() -> None:
        """Let this process run only while ordinary ones leave a core free."""
        process = wintypes.HANDLE(_kernel32.GetCurrentProcess())
        _kernel32.SetPriorityClass(process, _BELOW_NORMAL_PRIORITY_CLASS)

    def show_error(text: str) -> None:
        """Show the text in a box, which needs neither a console nor Qt."""
        ctypes.WinDLL("user32").MessageBoxW(None, text, "vlcgui", _MB_ICONERROR)
