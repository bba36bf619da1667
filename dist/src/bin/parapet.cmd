@echo off
rem Runs Parapet from an unpacked archive.
setlocal DisableDelayedExpansion
set "PARAPET_JAVA=java.exe"
if not defined JAVA_HOME goto search
set "PARAPET_JAVA=%JAVA_HOME:"=%\bin\java.exe"
if exist "%PARAPET_JAVA%" goto run
goto missing

:search
where /q java.exe
if errorlevel 1 goto missing

:run
"%PARAPET_JAVA%" "@%~dp0..\jvm.options" %JAVA_OPTS% -jar "%~dp0..\parapet-cli.jar" %*
exit /b %ERRORLEVEL%

:missing
>&2 echo parapet: Java 17 or later is needed, and "%PARAPET_JAVA%" was not found
exit /b 4
