import os
import subprocess
import sys

import pytest

from zos_web.engine.bdd.child_process import run_in_child
from zos_web.engine.budget import Budget, OverBudget


def test_many_managers_fit_a_limited_address_space():
    program = """
import resource
from zos_web.engine.bdd.oxidd_export import BCDDManager, new_manager
resource.setrlimit(resource.RLIMIT_AS, (4_000_000_000,) * 2)
print(len([new_manager(1 << 16, 10, BCDDManager) for _ in range(8)]))
"""
    environment = {name: value for name, value in os.environ.items() if name != "OXIDD_STACK_SIZE"}
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=environment)
    assert done.stdout == "8\n", done.stderr


def test_a_child_that_is_denied_memory_is_over_its_budget():
    with pytest.raises(OverBudget):
        run_in_child(Budget(60, 1000), 1, bytearray, 1 << 60)
