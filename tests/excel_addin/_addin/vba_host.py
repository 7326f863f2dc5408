"""The built add-in's own VBA, run by pyOpenVBA's interpreter, which cannot reach the system.

So Python stands behind the VBA's calls to the DLL, the environment and files. On Windows the DLL
that it calls is the real one.
"""

import datetime as dt
import functools
import locale
import os
import re
from pathlib import Path
from types import SimpleNamespace

from pyopenvba.apps.excel import ExcelApplication, _plain
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import MISSING, VBAArray

from excel_addin._addin import build

SYSTEM_CALLS = """
Public Host
Sub Attach(given)
    Set Host = given
End Sub
Function XLPyDLLActivateAuto(answer, line, mode)
    answer = Host.Activate(line)
    XLPyDLLActivateAuto = Len(answer)
    If answer = "" Then Set answer = Host
End Function
Function LoadLibrary(path)
    LoadLibrary = Host.Load(path)
End Function
Function GetCurrentProcessId()
    GetCurrentProcessId = Host.Process()
End Function
Function Environ(name)
    Environ = Host.Variable(name)
End Function
Function Dir(path)
    Dir = Host.Found(path)
End Function
Function FileText(path)
    FileText = Host.Text(path)
End Function
"""
NOON = dt.datetime(2030, 1, 1, 12)
OMITTED = -2147352572  # DISP_E_PARAMNOTFOUND, the error value of an argument that is left out


def sealed(value):
    """A value that passes through the VBA as an array does, unread."""
    return VBAArray([(0, 0)], items=[SimpleNamespace(value=value)])


def unsealed(value):
    if isinstance(value, VBAArray) and isinstance(value.items[0], SimpleNamespace):
        return value.items[0].value
    return OMITTED if value is MISSING else _plain(value)


def local(path):
    return Path(path.replace("\\", os.sep))


@functools.cache
def source():
    """The add-in's module, less its DLL declarations and its one procedure that opens a file."""
    code = build.source_in(build.addin()).replace("\r", "")
    code = re.sub(r"(?m)^ *Private Declare .*\n", "", code)
    return re.sub(r"(?s)Private Function FileText\(.*?End Function", "", code)


class Host(VBAObject):
    """`connect(dll, command)` gives what `excel_addin._addin.client.Bridge` does."""

    def __init__(self, connect, environment, process=1234):
        self.connect, self.environment = functools.cache(connect), environment
        self.process, self.dll, self.bridge = process, None, None
        self.commands = []
        self.excel = ExcelApplication()
        self.excel.add_workbook()
        self.excel.add_module(source(), name="Eva")
        self.excel.add_module(SYSTEM_CALLS, name="System")
        self.excel.run("Attach", self)
        self.wait(seconds=0)

    def call(self, name, *arguments):
        given = [MISSING if each is OMITTED else sealed(each) for each in arguments]
        return unsealed(self.excel.interpreter.run(name, given))

    def evaluate(self, expression):
        """A call that is written in VBA, and so may name ranges of the first sheet."""
        answer = self.excel.evaluate(expression)
        return answer[0].value if isinstance(answer, list) else answer

    def wait(self, seconds):
        self.excel.freeze_clock(NOON + dt.timedelta(seconds=seconds))

    @method
    def Activate(self, line):
        self.commands.append(line)
        self.bridge = self.connect(self.dll, line)
        try:
            self.bridge.start()
        except ConnectionError as error:
            return str(error)
        return ""

    @method
    def CallUDF(self, module, name, arguments):
        assert module == "excel_addin.functions"
        try:
            return sealed(self.bridge.call(name, tuple(map(unsealed, arguments.elements()))))
        except RuntimeError as error:
            raise VBARuntimeError(5, str(error)) from None

    @method
    def Load(self, path):
        if local(path).is_file():
            self.dll = local(path)
        return int(local(path).is_file())

    @method
    def Process(self):
        return self.process

    @method
    def Variable(self, name):
        return self.environment[name.upper()]

    @method
    def Found(self, path):
        return local(path).name if local(path).is_file() else ""

    @method
    def Text(self, path):
        return local(path).read_text(locale.getencoding()) if local(path).is_file() else ""
