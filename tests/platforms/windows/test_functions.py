"""The add-in's VBA starts Python through xlwings' real DLL, and calls every function over COM."""

import sys

import pytest

from tests.excel_addin._addin.vba_host import OMITTED
from tests.platforms.calls import CALLS, WINDS, differences

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")

LIEBLEIN = ("EVA_RETURN_LEVEL", WINDS, 50.0, "gumbel", "blue")


@pytest.fixture(scope="module")
def installed(computer):
    assert computer.run("install", "--force").exit_code == 0
    return computer


@pytest.fixture(scope="class")
def excel(installed):
    return installed.start_excel()


class TestEveryFunction:
    def test_it_gives_liebleins_level_with_another_programs_pythonhome(self, excel, monkeypatch):
        monkeypatch.setenv("PYTHONHOME", r"C:\Another program")
        # His û = 3.8724 and b̂ = 0.4171, at the reduced variate 3.9019.
        assert excel.call(*LIEBLEIN) == pytest.approx(3.8724 + 0.4171 * 3.9019, abs=5e-4)

    @pytest.mark.parametrize("call", CALLS)
    def test_it_agrees_with_python(self, excel, expected, call):
        name, arguments = CALLS[call]
        assert differences(excel.call(name, *arguments), expected(call), call) == []

    def test_an_argument_left_out_between_two_others_has_its_default(self, excel):
        level = excel.call("EVA_RETURN_LEVEL", WINDS, 50.0, OMITTED, "lmom")
        assert level == excel.call("EVA_RETURN_LEVEL", WINDS, 50.0, "gev", "lmom") > 5

    def test_a_traceback_shows_its_cause(self, excel):
        assert "answer (AttributeError: module" in excel.evaluate('CallPython("EVA_OLD", Array())')

    def test_a_python_that_is_ended_is_started_again(self, excel):
        level = excel.call(*LIEBLEIN)
        excel.bridge.stop()
        assert excel.call(*LIEBLEIN) == level


@pytest.mark.parametrize(
    ("module", "code", "cause"),
    [
        ("pywintypes", "raise ImportError('DLL load failed')", "ImportError: DLL load failed"),
        ("numpy", "import absent", "ModuleNotFoundError: No module named 'absent'"),
        ("numpy", "import os; os._exit(3)", "Python process exited before"),
    ],
)
def test_a_python_that_dies_shows_why_at_once_and_is_tried_once(installed, module, code, cause):
    excel = installed.start_excel()
    with installed.broken(module, code):
        answers = {excel.call(*LIEBLEIN) for _ in range(20)}
    # Had the DLL waited out its two minutes, it would have had another cause to give.
    [answer] = answers
    assert f"#EVA: Python did not answer ({cause}" in answer
    assert len(excel.commands) == 1
