# Adds the folder of the command line to the user's PATH, or removes it.
# NSIS would cut a long PATH short, and SetEnvironmentVariable would expand the %NAMES% in it for good.
param([Parameter(Mandatory)][ValidateSet('add', 'remove')][string]$Action)
$ErrorActionPreference = 'Stop'

$folder = Join-Path $PSScriptRoot 'bin'
$key = Get-Item 'HKCU:\Environment'
$entries = @($key.GetValue('Path', '', 'DoNotExpandEnvironmentNames') -split ';' | Where-Object { $_ -and $_ -ne $folder })
if ($Action -eq 'add') { $entries += $folder }
Set-ItemProperty 'HKCU:\Environment' -Name Path -Type ExpandString -Value ($entries -join ';')
