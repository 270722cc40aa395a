#!/bin/sh
# Unpacks the archives in dist/, and checks that each build gives the digests of the first: Windows under
# Wine, and arm64 under qemu-user.
set -eu
cd "$(dirname "$0")/../dist"
sha256sum --check --quiet SHA256SUMS
dist=$PWD
work=$(mktemp -d)
export WINEPREFIX="$work/wine" WINEDEBUG=-all
trap 'wineserver -w; rm -rf "$work"' EXIT
cd "$work"
for archive in "$dist"/*.tar.gz; do tar -xzf "$archive"; done
unzip -q "$dist"/*.zip

for symbol in NvOptimusEnablement AmdPowerXpressRequestHighPerformance; do
  x86_64-w64-mingw32-objdump -p epigpu-windows-amd64/epigpu.exe | grep -qw "$symbol" || {
    echo "the Windows build does not export $symbol" >&2
    exit 1
  }
done

# Go's runtime wants ProcessPrng, which Wine 8.0 lacks. Nothing simulated depends on it.
wine wineboot --init 2>/dev/null
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -e "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - <<END
char SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long n) { return SystemFunction036(bytes, n); }
END

digests() {
  while read -r scenario; do
    # shellcheck disable=SC2086 # the words are meant to be split
    "$@" $scenario --seed 1 --json </dev/null | sed -n 's/.*"digest": "\(.*\)".*/\1/p' | grep . || echo "failed: $scenario"
  done <<END
gh --size 301x200 --soup --steps 100
lattice --disease seirs --beta .3 --sigma .37 --gamma .2 --xi .1 --size 200 --init I=1% --steps 50
reedfrost --population 500 --p .0045 --runs 10000
reedfrost --population 2e9 --p 1e-9 --runs 100
reedfrost --population 100000 --p 2e-5 --init I=10 --individuals
network --graph powerlaw:n=2000,exponent=2.3 --beta .4 --gamma .3 --quarantine traced --quarantine-factor .3 --immunize betweenness --immunize-share .02 --runs 100
END
}

digests epigpu-linux-amd64/epigpu run --backend reference >expected
if grep failed expected; then exit 1; fi
check() {
  digests "$@" | diff expected - && echo "equal: $*"
}
check epigpu-linux-amd64/epigpu run --backend gpu
check epigpu-linux-amd64-headless/epigpu run --backend gpu
check epigpu-linux-amd64-static/epigpu run --backend cpu
check qemu-aarch64 epigpu-linux-arm64-static/epigpu run --backend cpu
check wine epigpu-windows-amd64/epigpu.exe run --backend cpu
wineserver -w # so that it starts again with a display
check xvfb-run -a wine epigpu-windows-amd64/epigpu.exe run --backend gpu
if ldd epigpu-linux-amd64-headless/epigpu | grep -E 'libX|libGLX|libGL\.'; then
  echo "the headless build needs X11" >&2
  exit 1
fi
