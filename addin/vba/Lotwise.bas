Attribute VB_Name = "Lotwise"
' Starts Python for the active workbook and returns at once, so that Excel stays usable.
' The program is fixed when the add-in is built: nothing in a workbook can choose it.
Option Explicit

Public Sub LotwiseSolve(control As IRibbonControl)
    Dim folder As String

    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a Lotwise workbook first. If it is in Protected View, click Enable Editing.", _
            vbInformation, "Lotwise"
        Exit Sub
    End If

    On Error GoTo Failed
    folder = NewRunFolder()
    WriteRequest folder
    StartPython folder
    Exit Sub

Failed:
    MsgBox "Lotwise could not start: " & Err.Description & vbNewLine & vbNewLine & _
        "It tried to run " & PythonProgram() & ". If that has moved, build the add-in again.", _
        vbExclamation, "Lotwise"
End Sub

Private Function PythonProgram() As String
    PythonProgram = "{python}"
End Function

' Asked at run time, because LibreOffice, where this module is tested, ignores #If.
Private Function OnMac() As Boolean
    OnMac = InStr(Application.OperatingSystem, "Macintosh") > 0
End Function

Private Function NewRunFolder() As String
    Dim root As String
    Dim stem As String
    Dim number As Long

    root = Environ(IIf(OnMac(), "HOME", "TEMP")) & Application.PathSeparator & "Lotwise"
    If Dir(root, vbDirectory) = "" Then MkDir root

    stem = root & Application.PathSeparator & Format(Now, "yyyymmdd-hhmmss") & "-"
    number = 1
    Do While Dir(stem & CStr(number), vbDirectory) <> ""
        number = number + 1
    Loop
    MkDir stem & CStr(number)
    NewRunFolder = stem & CStr(number)
End Function

' The workbook's name stays off the command line, where quotes in it could do harm.
Private Sub WriteRequest(ByVal folder As String)
    Dim channel As Integer

    channel = FreeFile
    Open folder & Application.PathSeparator & "request.txt" For Output As #channel
    Print #channel, "book=" & Utf16Hex(ActiveWorkbook.Name)
    Print #channel, "window=" & WindowHandle()
    Close #channel
End Sub

' Tells two running copies of Excel apart. Only Windows has one.
Private Function WindowHandle() As String
    WindowHandle = "0"
    On Error Resume Next
    WindowHandle = CStr(CallByName(Application, "Hwnd", VbGet))
End Function

Private Function Utf16Hex(ByVal text As String) As String
    Dim position As Long
    Dim digits As String

    For position = 1 To Len(text)
        digits = digits & Right("000" & Hex(AscW(Mid(text, position, 1))), 4)
    Next position
    Utf16Hex = digits
End Function

' -I keeps the current folder, which may be a received workbook's, out of Python's import path.
Private Sub StartPython(ByVal folder As String)
    If OnMac() Then
#If Mac Then
        AppleScriptTask "Lotwise.applescript", "StartLotwise", folder
#End If
    Else
        Shell """" & PythonProgram() & """ -I -m lotwise_excel.solve_live """ & folder & """", vbNormalNoFocus
    End If
End Sub
