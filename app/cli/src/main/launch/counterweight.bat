@echo off
rem Runs Counterweight from an unpacked archive or a runtime image. COUNTERWEIGHT_OPTS holds options for Java.
setlocal
set "ROOT=%~dp0.."
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
set MODULES=--module-path "%ROOT%\lib"
if exist "%ROOT%\bin\java.exe" set "JAVA=%ROOT%\bin\java.exe"
if exist "%ROOT%\bin\java.exe" set "MODULES="
set "PLUGINS="
if exist "%ROOT%\plugins\" set PLUGINS="-Dcounterweight.plugins=%ROOT%\plugins"
"%JAVA%" "@%ROOT%\java.options" %COUNTERWEIGHT_OPTS% %PLUGINS% %MODULES% --module org.counterweight.cli/org.counterweight.cli.Main %*
exit /b %ERRORLEVEL%
