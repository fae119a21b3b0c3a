import subprocess
import sys

import pytest


@pytest.mark.parametrize("use", ["entry_points()", "__import__('importlib.metadata', fromlist=['x']).version('numpy')"])
def test_a_deferred_module_loads_at_its_first_use_and_not_before(use):
    program = f"""
import sys
from zos_web.cli.deferred_imports import defer
defer("importlib.metadata", "entry_points")
from importlib.metadata import entry_points
print("email" in sys.modules, bool({use}), "email" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True", "True"], done.stderr
