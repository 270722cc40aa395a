#!/bin/sh
# Installs what building needs, or with "test", "lint", "wheel", "dist" or "check-dist" also what that needs.
# It does nothing if all is there.
set -eu
cd "$(dirname "$0")/.."

packages="ca-certificates gcc libc6-dev pkg-config libgl-dev libegl1 libegl-mesa0 libglx-mesa0 libgl1-mesa-dri
  libx11-dev libxcursor-dev libxi-dev libxinerama-dev libxrandr-dev libxxf86vm-dev"
wheel_packages="git libegl-dev python3-build python3-pip python3-setuptools python3-venv python3-wheel"
if [ "${1:-}" = test ]; then
  packages="$packages mesa-vulkan-drivers libdrm-dev xvfb xdotool glslang-tools golly python3-numpy python3-graph-tool
    python3-igraph python3-networkx slurmctld slurmd slurm-client munge zsh fish $wheel_packages
    python3-pandas python3-scipy python3-joblib python3-pytest python3-nbclient python3-ipykernel flake8"
elif [ "${1:-}" = lint ]; then
  packages="$packages flake8 mypy python3-numpy"
elif [ "${1:-}" = wheel ]; then
  packages="$packages $wheel_packages"
elif [ "${1:-}" = dist ]; then
  packages="$packages libegl-dev gcc-mingw-w64-x86-64 zip"
elif [ "${1:-}" = check-dist ]; then
  packages="$packages unzip wine wine64 qemu-user xvfb xauth"
fi
command -v go >/dev/null || packages="$packages golang-go"

if command -v apt-get >/dev/null; then
  missing=
  for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
  done
  if [ -n "$missing" ]; then
    echo "Installing:$missing"
    as_root=
    [ "$(id -u)" = 0 ] || as_root=sudo
    $as_root apt-get update -qq
    # shellcheck disable=SC2086 # the list is meant to be split
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 install -y -qq --no-install-recommends $missing >/dev/null
  fi
elif ! command -v go >/dev/null || ! command -v cc >/dev/null ||
  { [ "$(uname)" = Linux ] && ! pkg-config --exists gl x11 xcursor xi xinerama xrandr xxf86vm; }; then
  cat >&2 <<END
Set-up is automatic only on Debian and Ubuntu. Install Go 1.26 or later and a C compiler, and then:
  macOS    xcode-select --install
  Windows  MSYS2's mingw-w64 gcc and make
  Fedora   dnf install mesa-libGL-devel mesa-libEGL mesa-dri-drivers libX{11,cursor,i,inerama,randr,xf86vm}-devel
  Arch     pacman -S mesa libx{11,cursor,i,inerama,randr,xf86vm}
END
  exit 1
elif [ "${1:-}" = test ]; then
  echo "Tests are skipped unless you have the equivalents of these Debian packages: $packages" >&2
fi

# A distribution's Go is often too old. Newer ones are served as modules, which even an old Go can fetch.
minor=$(cd / && go env GOVERSION | sed 's/^go1\.\([0-9]*\).*/\1/')
if [ "$minor" -lt 26 ]; then
  toolchain="golang.org/toolchain@v0.0.1-go1.27.3.$(go env GOHOSTOS)-$(go env GOHOSTARCH)"
  echo "Fetching $toolchain into .tools"
  (cd / && go mod download "$toolchain")
  rm -rf .tools/go
  mkdir -p .tools
  cp -R "$(cd / && go env GOMODCACHE)/$toolchain" .tools/go
  chmod -R u+w .tools/go
  chmod -R +x .tools/go/bin .tools/go/pkg/tool
  # A module cannot hold other modules, so their go.mod files travel under another name.
  find .tools/go -name _go.mod -exec sh -c 'cp "$1" "${1%_go.mod}go.mod"' sh {} \;
fi
