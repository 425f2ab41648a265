"""Command lines for a POSIX shell, and for Windows' cmd.exe."""

import os
import re
import shlex
import subprocess
from collections.abc import Sequence

WINDOWS = os.name == "nt"


def quoted(word: str, windows: bool = WINDOWS) -> str:
    """For a command that a user will copy."""
    if not windows:
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:/\\-]+", word) else f'"{word}"'


def command_line(words: Sequence[str], windows: bool = WINDOWS) -> str:
    """A line that gives the program `words[0]` exactly the other words."""
    if not windows:
        return shlex.join(words)
    # The program splits its own arguments, after cmd.exe has acted on whatever has no caret. That
    # includes quotes, inside which a caret would not protect a percent sign.
    arguments = re.sub(r'[()%!^"<>&|]', r"^\g<0>", subprocess.list2cmdline(words[1:]))
    return f'"{words[0]}" {arguments}'
