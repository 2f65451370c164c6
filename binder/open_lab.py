"""Run JupyterLab, with its access token kept out of the list of processes.

Jupyter gives the browser a file that redirects to the address with the token. It keeps that file in
a hidden folder, which a confined browser, such as Ubuntu's snap of Firefox, may not read. So the
file goes in a private folder of the user's home that is not hidden, for as long as the server runs.
"""

import os
import signal
from pathlib import Path
from tempfile import TemporaryDirectory

from jupyter_server.serverapp import ServerApp
from jupyterlab.labapp import LabApp


def main() -> None:
    if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:  # tidy up when the terminal is closed
        signal.signal(signal.SIGHUP, lambda *_: os.kill(os.getpid(), signal.SIGTERM))
    with TemporaryDirectory(prefix="psc-lab-", dir=Path.home()) as folder:

        class Server(ServerApp):
            def write_browser_open_files(self) -> None:
                self.browser_open_file = str(Path(folder, "open.html"))
                self.browser_open_file_to_run = str(Path(folder, "open-file.html"))
                Path(self.browser_open_file).touch(0o600)
                super().write_browser_open_files()

        LabApp.serverapp_class = Server
        LabApp.launch_instance()


if __name__ == "__main__":
    main()
