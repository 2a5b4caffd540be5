"""A stand-in for `python` that has already imported the product, dbt and the kernels.

Those imports take a third of a small build. A server makes them once a test run, and forks a process for each
command, with the caller's arguments, folder, environment and standard streams. That process starts dbt the same way.
A kill reaches it a moment late, so a test that depends on the moment starts a plain Python.
"""

import atexit
import gc
import json
import os
import pkgutil
import runpy
import signal
import socket
import socketserver
import subprocess
import sys
import tempfile
import threading
import traceback
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from edp_warehouse.transform.launch import KEEP_FREED_MEMORY

_PROGRAM_VARIABLE = "_EDP_WARM_PYTHON"
_LIBRARIES = "dbt.adapters.duckdb dbt.cli.main dbt.task.build scipy.optimize scipy.special"
# Programs, and what would bring in Dask or pandas, which the commands must work without.
_LEFT_OUT = {"__main__", "dbt_process", "precompile", "cluster", "frames"}
_CLIENT = """
import json, os, socket, sys
server = socket.socket(socket.AF_UNIX)
server.connect(sys.argv[0] + ".socket")
socket.send_fds(server, [b"."], [0, 1, 2])
server.sendall(json.dumps([sys.argv, os.getcwd(), dict(os.environ)]).encode() + b"\\n")
status = int(server.recv(16))
sys.exit(status) if status >= 0 else os.kill(os.getpid(), -status)
"""


def warm_python():
    """The program, which takes `-m MODULE` or `-c CODE`. Outside a test run it is plain Python."""
    return os.environ.get(_PROGRAM_VARIABLE, sys.executable)


@contextmanager
def serving():
    """For this process and those that it starts. A command waits while the server is still importing."""
    with tempfile.TemporaryDirectory(prefix="edp-") as folder, socket.socket(socket.AF_UNIX) as listener:
        program = Path(folder, "python")
        program.write_text(f"#!/bin/sh\n'''exec' '{sys.executable}' -I -S \"$0\" \"$@\" # '''{_CLIENT}")
        program.chmod(0o700)
        listener.bind(f"{program}.socket")
        listener.listen()
        environment = KEEP_FREED_MEMORY | os.environ  # which counts only at a program's start
        with subprocess.Popen([sys.executable, "-P", __file__], stdin=listener, env=environment) as server:
            listener.close()  # so that a caller fails, and does not wait, if the server does
            os.environ[_PROGRAM_VARIABLE] = str(program)
            try:
                yield
            finally:
                del os.environ[_PROGRAM_VARIABLE]
                server.kill()


class _Command(socketserver.StreamRequestHandler):
    def handle(self):
        streams = socket.recv_fds(self.connection, 1, 3)[1]
        command = json.loads(self.rfile.readline())
        if not (process := os.fork()):
            _become(streams, *command)
        for stream in streams:
            os.close(stream)
        threading.Thread(target=self._kill_with_caller, args=[process], daemon=True).start()
        status = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
        with suppress(OSError):
            self.wfile.write(str(status).encode())

    def _kill_with_caller(self, process):
        with suppress(OSError):
            self.connection.recv(1)
            os.kill(process, signal.SIGKILL)


def _become(streams, words, folder, environment):
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    sys.stdin, sys.stdout, sys.stderr = (
        os.fdopen(number, mode, 1, encoding="utf-8") for number, mode in enumerate("rww")
    )
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    sys.executable, *words = words
    flag, target, *arguments = words[words[0] == "-P" :]
    sys.argv, status = [flag, *arguments], 0
    try:
        if flag == "-m":
            runpy.run_module(target, run_name="__main__")
        else:
            exec(target, {})
    except SystemExit as end:
        status = end.code or 0
    except BaseException:
        traceback.print_exc()
        status = 1
    atexit._run_exitfuncs()
    sys.stdout.flush()
    os._exit(status)


def _serve():
    test_run = os.getppid()
    gc.disable()
    for name in _LIBRARIES.split():
        import_module(name)
    for package in map(import_module, ("edp_ingest", "edp_udfs", "edp_warehouse")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if _LEFT_OUT.isdisjoint(module.name.split(".")):
                import_module(module.name)
    for kernel in import_module("edp_udfs.jit").COMMON_KERNELS:
        kernel.compile()
    assert "pandas" not in sys.modules
    gc.freeze()
    gc.enable()
    with socketserver.ForkingTCPServer(None, _Command, bind_and_activate=False) as server:
        server.socket, server.timeout = socket.socket(fileno=os.dup(0)), 1
        while os.getppid() == test_run:
            server.handle_request()
            server.collect_children()


if __name__ == "__main__":
    _serve()
