"""Arguments in, exit status out."""

import atexit
import gc
import io
import signal
import sys
from collections.abc import Sequence

from sapval.cli.arguments import build_parser
from sapval.errors import InputError, SapvalError

INTERRUPTED = 130
NO_ROOM = "Check the path, and the free space there and in the temporary folder (TMPDIR)."


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = build_parser().parse_args(arguments)
    _collect_rarely()
    on_terminate = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return options.command(options)
    except SapvalError as error:
        _say(error, str(error))
        return error.exit_status
    except OSError as error:
        place = error.filename or "sapval"
        _say(error, f"{place}: {error.strerror}. {NO_ROOM}")
        return InputError.exit_status
    except KeyboardInterrupt as error:
        _say(error, "Interrupted. No certificate was issued.")
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, on_terminate)


def _say(error: BaseException, text: str) -> None:
    """With the notes added on its way up, such as the state of the output folder."""
    print(text, *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)


def _collect_rarely() -> None:
    """At Python's own pace, the search for garbage takes a tenth of a run."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # and at the end there is no need of it
