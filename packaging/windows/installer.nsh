!include WinMessages.nsh

!macro changeUserPath action
  nsExec::ExecToLog '"$SYSDIR\WindowsPowerShell\v1.0\powershell.exe" -NoProfile -NonInteractive -ExecutionPolicy Bypass -File "$INSTDIR\resources\user-path.ps1" ${action}'
  Pop $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

!macro customInstall
  !insertmacro changeUserPath add
  StrCmp $0 "0" +2
    MessageBox MB_ICONEXCLAMATION "Outfield is installed, but its command line is not on PATH. To use it, add $INSTDIR\resources\bin to PATH." /SD IDOK
!macroend

!macro customUnInstall
  !insertmacro changeUserPath remove
!macroend
