@echo off
rem Double-click to start biosc on Windows. docs\tasks\start.md says what it does, and what to do if it fails.
rem Its messages have no accents, since the console's code page is not known.
setlocal
title biosc
pushd "%~dp0"
if not exist pyproject.toml goto :zipped

rem Not in this folder, which OneDrive may be copying, and whose path may be long.
set "PROGRAM=%LOCALAPPDATA%\biosc\program"
set "PYTHON=%PROGRAM%\environment\Scripts\python.exe"
set "PATH=%PROGRAM%\uv;%PATH%"
rem An office's proxy has a certificate that only Windows knows.
set "UV_SYSTEM_CERTS=1"

for %%f in (uv.exe) do if exist "%%~$PATH:f" goto :has_uv
echo Descargando uv. / Downloading uv.
set "UV_UNMANAGED_INSTALL=%PROGRAM%\uv"
rem Paths that PowerShell 7 left here would keep Windows PowerShell from loading its own modules.
set "PSModulePath="
powershell -NoProfile -ExecutionPolicy Bypass -Command "irm https://astral.sh/uv/install.ps1 | iex"
if not exist "%PROGRAM%\uv\uv.exe" goto :no_uv

:has_uv
rem Once all is installed, this takes a moment and needs no internet. The folder is named on standard input, since
rem uv would build one that is named in the command at every start.
echo ./| uv pip install --offline --python "%PYTHON%" --constraint constraints.txt -r - >nul 2>&1
if not errorlevel 1 goto :installed
echo Instalando biosc. Tarda unos minutos, y solo una vez. / Installing biosc. It takes a few minutes, and only once.
uv venv --allow-existing --python 3.12 "%PROGRAM%\environment"
if errorlevel 1 goto :not_installed
uv pip install --python "%PYTHON%" --constraint constraints.txt .
if errorlevel 1 goto :not_installed

:installed
echo Iniciando biosc. Deje esta ventana abierta. / Starting biosc. Leave this window open.
rem Files that a command names are in the folder that it was typed in.
popd
"%PYTHON%" -P -m biosc %*
if errorlevel 1 goto :failed
exit /b 0

:zipped
echo Primero extraiga el ZIP: clic derecho, Extraer todo. / First extract the ZIP: right-click, Extract All.
goto :failed

:no_uv
echo No se pudo descargar uv. / uv could not be downloaded.
goto :failed

:not_installed
echo No se pudo instalar biosc. / biosc could not be installed.

:failed
echo Vea docs\es\start.md. / See docs\tasks\start.md.
pause
exit /b 1
