import contextlib

import pytest

from talweg.grader.launcher import Launcher
from talweg.grader.session import protections_of


@pytest.fixture(scope="session", params=["fork", "spawn"])
def confined(request):
    with contextlib.closing(Launcher(spawn=request.param == "spawn")) as launcher:
        if "files" not in protections_of(launcher):
            pytest.skip("this kernel has no Landlock")
        yield launcher
