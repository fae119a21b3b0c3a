"""gunicorn, on a socket that is already listening."""

import socket
import sys
from typing import Any

from django.conf import settings
from gunicorn.app.base import BaseApplication


class WebServer(BaseApplication):
    def __init__(self, application: Any, listener: socket.socket) -> None:
        self.application, self.listener = application, listener
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{self.listener.detach()}",
            "workers": settings.ZOS_WEB_WORKERS,
            "worker_class": "gthread",  # a request that waits for its job holds a thread, not a process
            "threads": settings.ZOS_WEB_THREADS,
            "timeout": 120,
            "graceful_timeout": 5,
            "keepalive": 20,
            "limit_request_line": 8190,
            "loglevel": "warning",
            "forwarded_allow_ips": "",  # Django alone decides what to believe of a proxy
            "control_socket_disable": True,
        }
        for name, value in options.items():
            if name in self.cfg.settings:  # older releases have no control socket
                self.cfg.set(name, value)

    def load(self) -> Any:
        # A thread that holds a lock in the database should not wait long for its turn in the interpreter.
        sys.setswitchinterval(0.001)
        return self.application
