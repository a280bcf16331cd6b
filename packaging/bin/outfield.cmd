@echo off
rem The command line of the installed app: the app's Electron runs it as Node would.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\..\Outfield.exe" "%~dp0..\app\dist\cli.js" %*
exit /b %errorlevel%
