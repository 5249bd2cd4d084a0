@echo off
rem Runs the ldf command. JAVA_HOME chooses the Java runtime (17 or later), and JAVA_OPTS is passed to it.
rem The script "ldf" beside this one gives the reasons for the flags.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "STARLANE_COMMAND=%~0"
set "TUNING="
if "%~1"=="query" set "TUNING=-XX:CompileThresholdScaling=5 -XX:-UsePerfData -XX:+UnlockDiagnosticVMOptions -XX:ArchiveRelocationMode=0"
if "%~1"=="serve" set "TUNING=-XX:InlineSmallCode=1000 -XX:MaxInlineLevel=9 -XX:FreqInlineSize=120"
if defined TUNING set "TUNING=-XX:+IgnoreUnrecognizedVMOptions %TUNING%"
"%JAVA%" -Xlog:disable "-Xlog:all=warning,cds*=off:stderr" %TUNING% %JAVA_OPTS% -jar "%~dp0..\ldf.jar" %*
exit /b %ERRORLEVEL%
