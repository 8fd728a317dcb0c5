Attribute VB_Name = "Lotwise"
' Starts Python for the active workbook and returns at once, so that Excel stays usable.
' The program is fixed when the add-in is built: nothing in a workbook can choose it.
Option Explicit

Private Const AddinVersion As String = "{version}"
Private Const WaysRound As String = "Run Lotwise doctor, from the Start menu or as lotwise doctor. " & _
    "Meanwhile, save and close the workbook, and use the shortcut Solve a saved workbook."
Private Const SilentSeconds As Long = 20
Private Const ExtractTypes As String = "Extracts,*.csv;*.txt;*.tsv;*.tab;*.xlsx;*.xlsm,All files,*.*"

Private unconfirmed As String  ' run folders in which Python has yet to be seen, each followed by |
Private guardedNote As String  ' the file that Python touches for as long as it writes
Private oldCalculation As Long
Private oldEvents As Boolean

' The doctor looks for this sign that Excel has taken the ribbon.
Public Sub LotwiseLoaded(ribbon As IRibbonUI)
    Leave "ribbon loaded.txt", AddinVersion
End Sub

Public Sub LotwiseClick(control As IRibbonControl)
    LotwiseRun control.Tag
End Sub

' Returns the run folder, or "" if nothing was started.
Public Function LotwiseRun(ByVal action As String) As String
    Dim folder As String
    Dim answers As String

    On Error GoTo Failed
    ' Python can reach Excel only through an open workbook.
    If ActiveWorkbook Is Nothing And Needs(action, "EXCEL") Then Workbooks.Add
    If ActiveWorkbook Is Nothing And Needs(action, "WORKBOOK") Then
        Tell "Open a Lotwise workbook first. If it is in Protected View, click Enable Editing."
        Exit Function
    End If

    If Needs(action, "FILES") Then
        answers = AskAboutExtracts(action)
        If answers = "" Then Exit Function
    End If

    folder = NewRunFolder()
    WriteRequest folder, action, answers
    If Needs(action, "COPY") Then ActiveWorkbook.SaveCopyAs InFolder(folder, "copy" & Extension())
    If Needs(action, "BACKUP") Then KeepCopy folder

    On Error GoTo Blocked
    StartPython folder
    LotwiseRun = folder
    unconfirmed = unconfirmed & folder & "|"
    On Error Resume Next
    RunLater 30, "LotwiseConfirmStart"
    Exit Function

Failed:
    Tell "Lotwise could not start: " & Err.Description
    Exit Function

Blocked:
    Tell "Lotwise could not start " & PythonProgram() & ": " & Err.Description & vbNewLine & vbNewLine & _
        "It may have moved, or security software may forbid Excel to start programs. " & WaysRound
End Function

' The build writes the cases from what each button declares, so a new button changes nothing here.
Private Function Needs(ByVal action As String, ByVal need As String) As Boolean
    Dim listed As String

    Select Case action
    ' {needs}
    Case Else
        listed = "WORKBOOK"
    End Select
    Needs = InStr(" " & listed & " ", " " & need & " ") > 0
End Function

' Returns further lines for the request, or "" if the user cancels.
Private Function AskAboutExtracts(ByVal action As String) As String
    Dim files As String
    Dim firstDay As String
    Dim horizon As String

    files = ChosenFiles()
    If files = "" Then Exit Function
    If Needs(action, "PERIODS") Then
        firstDay = InputBox("On which day does the plan start? Write it as year-month-day.", "Lotwise", _
            Format(Date + 8 - Weekday(Date, vbMonday), "yyyy-mm-dd"))
        If firstDay = "" Then Exit Function
        horizon = InputBox("How far ahead? For example 26 weeks, 12 months or 60 days.", "Lotwise", "26 weeks")
        If horizon = "" Then Exit Function
    End If
    AskAboutExtracts = "files=" & files & " start=" & Utf16Hex(firstDay) & " horizon=" & Utf16Hex(horizon)
End Function

' Each path is followed by a comma. Only Windows is trusted with a filter and with several files at once.
Private Function ChosenFiles() As String
    Dim chosen As Variant
    Dim number As Long
    Dim files As String

    If OnMac() Then
        Do
            chosen = Application.GetOpenFilename()
            If VarType(chosen) <> vbString Then Exit Do
            files = files & Utf16Hex(chosen) & ","
        Loop While MsgBox("Add another file?", vbYesNo + vbQuestion, "Lotwise") = vbYes
    Else
        chosen = Application.GetOpenFilename(ExtractTypes, 1, "Lotwise: choose one or more extracts", "", True)
        If Not IsArray(chosen) Then Exit Function
        For number = LBound(chosen) To UBound(chosen)
            files = files & Utf16Hex(chosen(number)) & ","
        Next number
    End If
    ChosenFiles = files
End Function

' A program that is ended at once, or that cannot load Lotwise, has no way to say so itself.
Public Sub LotwiseConfirmStart()
    Dim folder As String

    If unconfirmed = "" Then Exit Sub
    folder = Left(unconfirmed, InStr(unconfirmed, "|") - 1)
    unconfirmed = Mid(unconfirmed, Len(folder) + 2)
    If Dir(InFolder(folder, "started")) = "" Then
        Tell "Lotwise did not start. It may be blocked by security software, or not be installed in " & _
            PythonProgram() & ". " & WaysRound
    ElseIf Dir(InFolder(folder, "failed")) <> "" Then
        Tell "Lotwise could not run. Details: " & InFolder(folder, "log.txt") & vbNewLine & vbNewLine & WaysRound
    End If
End Sub

' Python calls this before it turns off the keyboard for a write, and does so only if this returns True.
Public Function LotwiseGuard(ByVal note As String) As Boolean
    On Error GoTo Failed
    guardedNote = note
    oldCalculation = Application.Calculation
    oldEvents = Application.EnableEvents
    RunLater 5, "LotwiseWatch"
    LotwiseGuard = True
Failed:
End Function

' If Python has died during a write, this gives Excel back to the user.
Public Sub LotwiseWatch()
    Dim silence As Long

    On Error Resume Next
    silence = -1  ' It stays so if the note is gone, which means that the write has ended well.
    If guardedNote <> "" Then silence = Abs(DateDiff("s", FileDateTime(guardedNote), Now))
    If silence >= 0 And silence < SilentSeconds Then
        Err.Clear
        RunLater 5, "LotwiseWatch"
        If Err.Number = 0 Then Exit Sub
    End If
    Application.Interactive = True
    If silence >= SilentSeconds Then
        Application.ScreenUpdating = True
        Application.EnableEvents = oldEvents
        Application.Calculation = oldCalculation
        CallByName Application, "PrintCommunication", VbLet, True
        Application.StatusBar = False
        Kill guardedNote
        Tell "Lotwise was ended while it was writing, so its sheets may not be whole. " & _
            "After a solve, click Write again."
    End If
    guardedNote = ""
End Sub

' With the add-in's name, so that a macro of the same name in another workbook is not run instead.
Private Sub RunLater(ByVal seconds As Integer, ByVal macro As String)
    Application.OnTime Now + TimeSerial(0, 0, seconds), "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & macro
End Sub

' An import changes the user's own tables, and Excel cannot undo that.
Private Sub KeepCopy(ByVal folder As String)
    On Error Resume Next
    ActiveWorkbook.SaveCopyAs InFolder(folder, "before" & Extension())
End Sub

' The last message is kept too, for whoever is asked to help.
Private Sub Tell(ByVal message As String)
    Leave "last message.txt", message
    MsgBox message, vbExclamation, "Lotwise"
End Sub

Private Sub Leave(ByVal entry As String, ByVal text As String)
    Dim channel As Integer

    On Error Resume Next
    channel = FreeFile
    Open InFolder(RunRoot(), entry) For Output As #channel
    Print #channel, text
    Close #channel
End Sub

Private Function PythonProgram() As String
    PythonProgram = "{python}"
End Function

' Asked at run time, because LibreOffice, where this module is tested, ignores #If.
Private Function OnMac() As Boolean
    OnMac = InStr(Application.OperatingSystem, "Macintosh") > 0
End Function

Private Function InFolder(ByVal folder As String, ByVal entry As String) As String
    InFolder = folder & Application.PathSeparator & entry
End Function

Private Function RunRoot() As String
    Dim root As String

    root = InFolder(Environ(IIf(OnMac(), "HOME", "TEMP")), "Lotwise")
    If Dir(root, vbDirectory) = "" Then MkDir root
    RunRoot = root
End Function

Private Function NewRunFolder() As String
    Dim stem As String
    Dim number As Long

    stem = InFolder(RunRoot(), Format(Now, "yyyymmdd-hhmmss") & "-")
    number = 1
    Do While Dir(stem & CStr(number), vbDirectory) <> ""
        number = number + 1
    Loop
    MkDir stem & CStr(number)
    NewRunFolder = stem & CStr(number)
End Function

' Names stay off the command line, where quotes in them could do harm.
Private Sub WriteRequest(ByVal folder As String, ByVal action As String, ByVal answers As String)
    Dim channel As Integer

    channel = FreeFile
    Open InFolder(folder, "request.txt") For Output As #channel
    Print #channel, "command=" & action
    Print #channel, "version=" & AddinVersion
    Print #channel, "addin=" & Utf16Hex(ThisWorkbook.Name)
    Print #channel, "window=" & WindowHandle()
    If Not ActiveWorkbook Is Nothing Then
        Print #channel, "book=" & Utf16Hex(ActiveWorkbook.Name)
        Print #channel, "path=" & Utf16Hex(ActiveWorkbook.Path)
        Print #channel, "sheet=" & Utf16Hex(ActiveSheet.Name)
    End If
    Print #channel, answers
    Close #channel
End Sub

' One of two fixed endings, so that a workbook's name cannot choose what kind of file is written.
Private Function Extension() As String
    Extension = IIf(LCase(Right(ActiveWorkbook.Name, 5)) = ".xlsm", ".xlsm", ".xlsx")
End Function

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
