@echo off
rem Runs the ldf command. JAVA_HOME chooses the Java runtime (17 or later), and JAVA_OPTS is passed to it.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -Xlog:disable -Xlog:all=warning:stderr %JAVA_OPTS% -jar "%~dp0..\ldf.jar" %*
exit /b %ERRORLEVEL%
