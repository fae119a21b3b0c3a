"""A job that misbehaves to order, for the tests of the queue."""

import ctypes
import os
import subprocess
import sys
import time
from pathlib import Path

from django.db import models

from zos_web.engine.problems import refuse
from zos_web.i18n import Phrase
from zos_web.jobs.models import Job


class Probe(Job):
    orders = models.JSONField(default=dict)
    result = models.IntegerField(null=True)

    def __str__(self):
        return f"probe {self.pk}"

    @property
    def time_limit(self):
        return self.orders.get("time_limit", 600)

    def compute(self, progress):
        orders = self.orders
        if mark := orders.get("mark"):
            with Path(mark).open("a") as file:
                print(os.getpid(), file=file)
        while (gate := orders.get("gate")) and not Path(gate).exists():
            progress("waiting", 0.5)
            time.sleep(0.02)
        if seconds := orders.get("hold_interpreter"):
            ctypes.PyDLL(None).sleep(seconds)  # native code that keeps the interpreter's lock
        if megabytes := orders.get("eat"):
            self.eaten = b"x" * (megabytes * 2**20)
            ctypes.PyDLL(None).sleep(600)
        if megabytes := orders.get("child_eats"):
            script = f"import sys; eaten = b'x' * {megabytes * 2**20}; sys.stdin.read()"
            subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE).wait()
        if orders.get("refuse"):
            raise refuse("{what} is wrong", "outcomes", 0, what=Phrase("Role"))
        if orders.get("die"):
            os._exit(1)
        return 42 // orders.get("divide_by", 1)

    def store(self, result):
        self.result = result
        Stored.objects.create(probe=self)
        if self.orders.get("refuse_to_store"):
            raise refuse("it cannot be stored")


class Stored(models.Model):
    """One row for each time that a result was stored."""

    probe = models.ForeignKey(Probe, on_delete=models.CASCADE)

    def __str__(self):
        return str(self.probe)
