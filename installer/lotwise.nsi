; Built by build_windows.py, which defines VERSION, PAYLOAD and OUT.
; The folder is fixed, because the add-in finds Python by it. So one signed add-in fits every user.
Target amd64-unicode
RequestExecutionLevel user
SetCompressor zlib

!include LogicLib.nsh
!include MUI2.nsh

!define HOME "$LOCALAPPDATA\Programs\Lotwise"
!define STARTUP "$APPDATA\Microsoft\Excel\XLSTART"
!define MENU "$SMPROGRAMS\Lotwise"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Lotwise"
!define SOLVE "-I -m lotwise_excel.setup.shortcut"

Name "Lotwise ${VERSION}"
OutFile "${OUT}"

!define MUI_WELCOMEPAGE_TEXT "This installs the Lotwise add-in for Excel, for you alone. It needs no administrator and no network.$\r$\n$\r$\nClose Excel before you go on."
!define MUI_FINISHPAGE_TEXT "Start Excel, and look for the Lotwise tab. New > Starter opens an example."
!define MUI_FINISHPAGE_RUN "${HOME}\doctor.cmd"
!define MUI_FINISHPAGE_RUN_TEXT "Check that it works (a few minutes)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows does not let a file that is in use be opened for writing.
!macro WaitUntilFree FILE
  ${DoWhile} ${FileExists} "${FILE}"
    ClearErrors
    FileOpen $0 "${FILE}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Lotwise is in use. Close Excel, let any solve finish, and click Retry." /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Abort "Nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

; Only what a setup put there is removed, so that no old library is left beside a new one.
!macro RemoveFiles
  !insertmacro WaitUntilFree "${STARTUP}\Lotwise.xlam"
  !insertmacro WaitUntilFree "${HOME}\python\python.exe"
  !insertmacro WaitUntilFree "${HOME}\python\pythonw.exe"
  RMDir /r "${HOME}\python"
  Delete "${HOME}\lotwise.cmd"
  Delete "${HOME}\doctor.cmd"
  Delete "${STARTUP}\Lotwise.xlam"
  Delete "${MENU}\Solve a saved workbook.lnk"
  Delete "${MENU}\Lotwise doctor.lnk"
  Delete "$SENDTO\Lotwise.lnk"
!macroend

Section
  !insertmacro RemoveFiles
  SetOutPath "${STARTUP}"
  File "${PAYLOAD}/Lotwise.xlam"
  SetOutPath "${HOME}"
  File /r "${PAYLOAD}/python"
  File "${PAYLOAD}/lotwise.cmd" "${PAYLOAD}/doctor.cmd"
  WriteUninstaller "${HOME}\uninstall.exe"

  CreateDirectory "${MENU}"
  CreateShortcut "${MENU}\Solve a saved workbook.lnk" "${HOME}\python\python.exe" "${SOLVE}"
  CreateShortcut "${MENU}\Lotwise doctor.lnk" "${HOME}\doctor.cmd"
  CreateShortcut "$SENDTO\Lotwise.lnk" "${HOME}\python\python.exe" "${SOLVE}"

  WriteRegStr HKCU "${KEY}" DisplayName "Lotwise"
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" InstallLocation "${HOME}"
  WriteRegStr HKCU "${KEY}" UninstallString '"${HOME}\uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"${HOME}\uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1

  DetailPrint "Preparing for a quick first start"
  nsExec::Exec '"${HOME}\python\python.exe" -I -c "from lotwise_excel.ribbon import clicks, tab; tab.buttons()"'
  Pop $0
  ${If} $0 != 0
    SetErrorLevel 3
    MessageBox MB_OK|MB_ICONSTOP "Lotwise was copied, but its Python cannot start. Security software may block it. Run Lotwise doctor, from the Start menu, to see why." /SD IDOK
    Abort "Lotwise cannot start."
  ${EndIf}
SectionEnd

Section Uninstall
  !insertmacro RemoveFiles
  Delete "${HOME}\uninstall.exe"
  SetOutPath "$TEMP"
  RMDir "${HOME}"
  RMDir "${MENU}"
  RMDir /r "$TEMP\Lotwise"
  DeleteRegKey HKCU "${KEY}"
SectionEnd
