' Stands in for the add-in in LibreOffice: each call goes to the test's Python through two files.

Function InFolder(leaf)
    InFolder = Environ("SHIM_FOLDER") & "/" & leaf
End Function

Sub Recalculate
    On Error GoTo Failed
    Dim how(1) As New com.sun.star.beans.PropertyValue
    how(0).Name = "Hidden"
    how(0).Value = True
    how(1).Name = "MacroExecutionMode"
    how(1).Value = com.sun.star.document.MacroExecMode.ALWAYS_EXECUTE_NO_WARN
    book = StarDesktop.loadComponentFromURL(ConvertToURL(InFolder("in.xlsx")), "_blank", 0, how())
    book.calculateAll()
    Dim kind(0) As New com.sun.star.beans.PropertyValue
    kind(0).Name = "FilterName"
    kind(0).Value = "Calc MS Excel 2007 XML"
    book.storeToURL(ConvertToURL(InFolder("out.xlsx")), kind())
    book.close(True)
    StarDesktop.terminate()
    Exit Sub
Failed:
    Report Error$ & " Line " & Erl
    StarDesktop.terminate()
End Sub

Sub Report(cause)
    file = FreeFile
    Open InFolder("failure") For Append As #file
    Print #file, cause
    Close #file
End Sub

' The question is a Python expression: the function's name, then each argument.
Function Ask(called, arguments)
    On Error GoTo Failed
    file = FreeFile
    Open InFolder("draft") For Output As #file
    Print #file, "('" & called & "',"
    For k = 0 To UBound(arguments)
        If IsArray(arguments(k)) Then
            PrintRange file, arguments(k)
        ElseIf Literal(arguments(k)) = Literal(CDbl(0)) Then
            Print #file, "None," ' LibreOffice passes an argument that is left out as 0.
        Else
            Print #file, Literal(arguments(k)) & ","
        End If
    Next
    Print #file, ")"
    Close #file
    Name InFolder("draft") As InFolder("question")
    Do Until FileExists(InFolder("answer"))
        Wait 10
    Loop
    Ask = Answer()
    Exit Function
Failed:
    Report Error$ & " Line " & Erl
End Function

Sub PrintRange(file, cells)
    Print #file, "["
    For i = LBound(cells, 1) To UBound(cells, 1)
        row = ""
        For j = LBound(cells, 2) To UBound(cells, 2)
            row = row & Literal(cells(i, j)) & ","
        Next
        Print #file, "[" & row & "],"
    Next
    Print #file, "],"
End Sub

Function Literal(value)
    Select Case TypeName(value)
        Case "Double" : Literal = Str(value)
        Case "String" : Literal = "'" & value & "'"
        Case Else : Literal = "None"
    End Select
End Function

' The answer is its height and width, then a cell a line, marked n for a number or s for text.
Function Answer()
    file = FreeFile
    Open InFolder("answer") For Input As #file
    Line Input #file, height
    Line Input #file, wide
    Dim cells(1 To Val(height), 1 To Val(wide))
    For i = 1 To Val(height)
        For j = 1 To Val(wide)
            Line Input #file, entry
            If Left(entry, 1) = "n" Then cells(i, j) = Val(Mid(entry, 2)) Else cells(i, j) = Mid(entry, 2)
        Next
    Next
    Close #file
    Kill InFolder("answer")
    Answer = cells
End Function
