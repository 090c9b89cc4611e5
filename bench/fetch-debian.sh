#!/bin/sh
# usage: fetch-debian.sh PACKAGE FOLDER
# Unpacks one of Debian's i386 packages into FOLDER. Apt keeps its lists in a private folder beside
# FOLDER, so this needs no privileges and leaves the system as it was.
set -eu
package=$1
folder=$2

fail() {
    echo "cannot fetch Debian's $package for i386: $1" >&2
    exit 1
}

command -v apt-get >/dev/null || fail "this system has no apt-get"
mkdir -p "$(dirname "$folder")"
state=$(cd "$(dirname "$folder")" && pwd)/apt
mkdir -p "$state/lists/partial" "$state/cache"
touch "$state/status"

# Apt refuses to share its folder, so a second fetch waits here for the first.
exec 9>"$state/turn"
flock 9

private() {
    tool=$1
    shift
    "$tool" -o "Dir::State=$state" -o "Dir::State::status=$state/status" \
        -o "Dir::Cache=$state/cache" -o APT::Architecture=i386 -o APT::Architectures=i386 \
        -o "APT::Sandbox::User=$(id -un)" "$@"
}

echo "fetching Debian's $package for i386" >&2
# A source without i386 packages fails the update, but the download may not need that source.
private apt-get -qq update >"$state/update.log" 2>&1 || true
private apt-cache show "$package" >/dev/null 2>&1 ||
    fail "apt's sources do not offer it (see $state/update.log)"

# A kernel's package has its version in its name; the plain name only depends on the current one.
image=$(private apt-cache depends "$package" | sed -n 's/^ *Depends: \(linux-image-.*\)/\1/p')

rm -rf "$folder"
mkdir "$folder"
cd "$folder"
private apt-get -qq download "${image:-$package}" || fail "the download failed"
dpkg-deb --extract ./*.deb .
rm ./*.deb
