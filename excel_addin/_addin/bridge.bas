' The way from a worksheet function to Python.
'
' This replaces xlwings' own procedures, which take settings from the active workbook, import
' from its folder, and offer RunPython to its cells. Here a workbook decides nothing but the
' arguments of an EVA_ function, and Python gets their values alone.

Private Declare PtrSafe Function GetCurrentProcessId Lib "kernel32" () As Long

Private runningCommand As String
Private starts As Long

' Why Python last failed to start. The other formulas of that recalculation get the same answer.
Private startFailure As String
Private nextStart As Date

Private Function CallPython(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim i As Long, values As Variant
    On Error GoTo failed
    values = Array()
    If UBound(arguments) >= 0 Then ReDim values(UBound(arguments))
    For i = 0 To UBound(arguments)
        If TypeName(arguments(i)) <> "Range" Then
            values(i) = arguments(i)
        ElseIf arguments(i).Areas.Count = 1 Then
            values(i) = UsedPart(arguments(i)).Value
        Else
            ' Excel would hand over the first area alone, and the rest would be lost unseen.
            CallPython = "#EVA: argument " & (i + 1) & " has several areas. Use one range."
            Exit Function
        End If
    Next i
    CallPython = Server().CallUDF("excel_addin.functions", functionName, (values))
    Exit Function
failed:
    ' The DLL turns a traceback upside down, so its cause comes first, as that of its own errors does.
    CallPython = "#EVA: Python did not answer (" & FirstLine(Err.Description) & "). " & _
        "Install the add-in again, or run: evaaccess-excel doctor"
End Function

' A whole column is a million cells, which would take seconds to reach Python.
Private Function UsedPart(ByVal area As Range) As Range
    Dim used As Range
    Set UsedPart = area
    If area.Rows.Count = area.Worksheet.Rows.Count Then
        Set used = area.Worksheet.UsedRange
        ' Three rows at least, so that columns are never mistaken for rows.
        Set UsedPart = area.Resize(Application.WorksheetFunction.Max(3, used.Row + used.Rows.Count - 1))
    End If
End Function

Private Function Server() As Variant
    Dim answer As Variant
    If runningCommand <> "" Then
        If XLPyDLLActivateAuto(answer, runningCommand, 1) <> 0 Then runningCommand = ""
    End If
    If runningCommand = "" Then StartPython answer
    Set Server = answer
End Function

' The DLL knows a Python by its command. Each start has a new one, through the name of its log,
' so that nothing left by a Python that died is taken for the new one's.
Private Sub StartPython(ByRef answer As Variant)
    Dim python As String, logFile As String, startCommand As String
    If Now < nextStart Then Err.Raise 1000, , startFailure
    python = Interpreter()
    LoadBridge python
    starts = starts + 1
    logFile = OwnFolder() & "\python-" & GetCurrentProcessId() & "-" & starts & ".log"
    ' server.py explains the parts.
    startCommand = Environ("ComSpec") & " /D /C " & Quoted(Quoted(python) & _
        " -B -E -P -m excel_addin._addin.server $(CLSID) >" & Quoted(logFile) & " 2>&1")
    If XLPyDLLActivateAuto(answer, startCommand, 1) <> 0 Then
        nextStart = DateAdd("n", 1, Now)
        startFailure = answer
        If CauseIn(FileText(logFile)) <> "" Then startFailure = CauseIn(FileText(logFile))
        Err.Raise 1000, , startFailure
    End If
    runningCommand = startCommand
End Sub

Private Function Interpreter() As String
    Dim settings As String, parts As Variant
    settings = OwnFolder() & "\evaaccess.conf"
    parts = Split(FileText(settings), Chr$(34))
    If UBound(parts) < 3 Then Err.Raise 1002, , settings & " is missing or empty"
    If Dir(parts(3)) = "" Then Err.Raise 1003, , parts(3) & " is gone"
    Interpreter = parts(3)
End Function

' The DLL lies beside python.exe, one folder up in a virtual environment, or else in our folder.
Private Sub LoadBridge(ByVal python As String)
    If LoadLibrary(FolderOf(python) & "\" & XLPyDLLName) <> 0 Then Exit Sub
    If LoadLibrary(FolderOf(FolderOf(python)) & "\" & XLPyDLLName) <> 0 Then Exit Sub
    If LoadLibrary(OwnFolder() & "\" & XLPyDLLName) <> 0 Then Exit Sub
    Err.Raise 1001, , XLPyDLLName & " is not beside " & python
End Sub

' The last line of Python's output that names an error, or else its last line.
' Of a chain of errors, the first counts.
Private Function CauseIn(ByVal printed As String) As String
    Dim part As Variant, last As String, named As String
    For Each part In Split(printed, vbLf)
        If InStr(part, "The above exception was the direct cause") = 1 Then Exit For
        If Trim$(part) <> "" Then last = Trim$(part)
        If Left$(part, 1) <> " " And InStr(part, "Error: ") > 0 Then named = Trim$(part)
    Next part
    CauseIn = IIf(named = "", last, named)
End Function

Private Function FirstLine(ByVal message As String) As String
    FirstLine = Trim$(Split(Replace(message, vbCr, "") & vbLf, vbLf)(0))
End Function

Private Function FileText(ByVal path As String) As String
    Dim channel As Integer, part As String, whole As String
    If Dir(path) = "" Then Exit Function
    channel = FreeFile
    Open path For Input Shared As #channel
    Do Until EOF(channel)
        Line Input #channel, part
        whole = whole & part & vbLf
    Loop
    Close #channel
    FileText = whole
End Function

Private Function OwnFolder() As String
    OwnFolder = Environ("USERPROFILE") & "\.evaaccess"
End Function

Private Function FolderOf(ByVal path As String) As String
    If InStr(path, "\") > 0 Then FolderOf = Left$(path, InStrRev(path, "\") - 1)
End Function

Private Function Quoted(ByVal words As String) As String
    Quoted = Chr$(34) & words & Chr$(34)
End Function
