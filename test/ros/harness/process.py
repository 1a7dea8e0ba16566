import signal
import subprocess

import yaml

from .waiting import PATIENCE, wait_until


class Process:
    """A running executable, with its output in a file."""

    def __init__(self, path, ros_args, parameters, env, log_path):
        self.name = path.name
        self.log_path = log_path
        self._end_expected = False
        command = [str(path), "--ros-args", *map(str, ros_args)]
        if parameters:
            file = log_path.with_suffix(".yaml")
            file.write_text(yaml.safe_dump({"/**": {"ros__parameters": parameters}}))
            command += ["--params-file", str(file)]
        with log_path.open("wb") as log:
            self._popen = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=env)
        self.pid = self._popen.pid

    def running(self):
        return self._popen.poll() is None

    def log(self):
        return self.log_path.read_text(errors="replace")

    def wait_for_log(self, text):
        wait_until(lambda: not self.running() or text in self.log(), f"{self.name} to log {text!r}")
        assert text in self.log(), f"{self.name} ended without logging {text!r}"

    def send_signal(self, number):
        self._popen.send_signal(number)

    def wait(self):
        """Waits for the process to end by itself, and returns its exit status."""
        self._end_expected = True
        try:
            return self._popen.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            self._popen.kill()
            self._popen.wait()
            raise

    def stop(self, number=signal.SIGINT):
        """Ends the process, and returns its exit status."""
        self.send_signal(number)
        return self.wait()

    def finish(self):
        """Stops the process if the test has not, and returns what was wrong with its run, if anything."""
        if not self._end_expected:
            try:
                status = self.stop()
            except subprocess.TimeoutExpired:
                return f"{self.name} ignored SIGINT"
            if status != 0:
                return f"{self.name} ended with status {status}"
        return f"{self.name} has a data race" if "WARNING: DATA RACE" in self.log() else None
