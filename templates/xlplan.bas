Attribute VB_Name = "Module1"
Option Explicit

Private Const PERMISSION_DENIED As Long = 70

' The Solve button runs this. All the work is done in Python.
Sub SolvePlan()
    Dim calculationMode As Long, errorNumber As Long, errorText As String
    calculationMode = Application.Calculation
    Application.StatusBar = "xlplan: starting"

    ' On Windows, xlwings force-closes other Excels when Python ends. The command turns that off before it
    ' imports xlplan, which may fail.
    On Error Resume Next
    RunPython "import sys; engine = sys.modules.get('xlwings._xlwindows'); engine and setattr(engine.Apps, 'cleanup', staticmethod(lambda: None)); import xlplan.excel; xlplan.excel.solve()"
    errorNumber = Err.Number
    errorText = Err.Description
    On Error GoTo 0
    If errorNumber <> 0 Then
        ExplainFailedStart errorNumber, errorText
        Exit Sub
    End If
#If Mac Then
    ' Python is still running, and restores Excel's settings itself.
#Else
    ' Python has ended. If it was killed, it had no chance to restore Excel's settings.
    Application.Calculation = calculationMode
    Application.EnableEvents = True
    Application.ScreenUpdating = True
    Application.StatusBar = False
    On Error Resume Next ' this fails where no printer is installed
    If Not Application.PrintCommunication Then Application.PrintCommunication = True
#End If
End Sub

' 'xlplan doctor' reads the error's number from the status bar.
Private Sub ExplainFailedStart(ByVal errorNumber As Long, ByVal errorText As String)
    Dim cause As String
    Application.StatusBar = "Excel could not start Python (error " & errorNumber & ")"
    If errorNumber = PERMISSION_DENIED Then
        cause = "Excel was not allowed to start Python (error 70). The usual cause is Microsoft Defender's rule " & _
            "'Block all Office applications from creating child processes', which only an administrator can change."
    Else
        cause = "Excel could not start Python (error " & errorNumber & ": " & errorText & "). Run 'xlplan doctor'."
    End If
    MsgBox cause & vbLf & vbLf & "To get the plan without the button, save this workbook and drop it on " & _
        "xlplan's page, or run 'xlplan solve' on it. Any results in it are from an earlier solve.", vbCritical, "xlplan"
End Sub
