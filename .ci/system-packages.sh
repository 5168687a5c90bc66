#!/usr/bin/env bash
# Install what the other steps need from Debian.
source "$(dirname "$0")/common.sh"

packages=(python3-venv libreoffice-calc python3-uno chromium firefox-esr webkit2gtk-driver xvfb xauth wine wine64)
command -v npm >/dev/null || packages+=(nodejs npm)

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
[ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
retry "${apt[@]}" update
retry "${apt[@]}" install -y --no-install-recommends --no-upgrade "${packages[@]}" >/dev/null
