#!/bin/sh
# Builds the release archives and their checksums in dist/, on an amd64 Linux machine.
set -eu
cd "$(dirname "$0")/.."
version=$(git describe --tags --always --dirty 2>/dev/null || echo unknown)
rm -rf dist
mkdir dist

# build NAME TAGS [VARIABLE=VALUE ...]
build() {
  name=epigpu-$1 tags=$2
  shift 2
  echo "Building $name"
  mkdir "dist/$name"
  env "$@" go build -trimpath -tags "$tags" -ldflags "-s -w -X main.version=$version" -o "dist/$name/" ./cmd/epigpu
  cp -R README.md LICENSE docs "dist/$name/"
  # The licenses of what is linked in travel with it.
  go run ./scripts/licenses "dist/$name"/epigpu* >"dist/$name/THIRD_PARTY_LICENSES"
  case $name in
  *windows*) (cd dist && zip -qr "$name.zip" "$name") ;;
  *) tar -C dist -czf "dist/$name.tar.gz" "$name" ;;
  esac
  rm -r "dist/$name"
}

build linux-amd64 "" CGO_ENABLED=1
build linux-amd64-headless egl CGO_ENABLED=1
build linux-amd64-static "" CGO_ENABLED=0
build linux-arm64-static "" CGO_ENABLED=0 GOARCH=arm64
build windows-amd64 "" CGO_ENABLED=1 GOOS=windows CC=x86_64-w64-mingw32-gcc
(cd dist && sha256sum epigpu-* >SHA256SUMS && cat SHA256SUMS)
