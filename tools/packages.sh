#!/bin/sh
# packages.sh install GROUP...   installs, or else names, what is missing from these groups
# packages.sh list               prints "group package sign present|missing" for every package
#
# The table is packages.txt. This is a shell script because Python is among the packages.
table=$(dirname "$0")/packages.txt
: "${CROSS=i686-linux-gnu-}" "${PYTHON:=python3}"

say() {
    echo "pagelab: $*" >&2
}

has() {
    case $1 in
    python:*) "$PYTHON" -c "import importlib.util as u, sys; sys.exit(not u.find_spec('${1#*:}'))" ;;
    header:*) [ -e "/usr/include/${1#*:}" ] || echo "#include <${1#*:}>" | cc -E - ;;
    /*) [ -e "$1" ] ;;
    *) command -v "$1" ;;
    esac >/dev/null 2>&1
}

has_any() {
    IFS='|'
    set -- $1
    unset IFS
    for alternative; do
        has "$alternative" && return
    done
    return 1
}

# Prints the state of the packages in the given groups, or of all.
survey() {
    while read -r group package sign; do
        case $group in '' | '#'*) continue ;; esac
        case " ${*:-${group%\?}} " in *" ${group%\?} "*) ;; *) continue ;; esac
        case $sign in @CROSS@*) sign=$CROSS${sign#@CROSS@} ;; esac
        has_any "$sign" && state=present || state=missing
        echo "$group $package $sign $state"
    done <"$table"
}

# Sets `required` and `optional` to the missing packages, and `signs` to what the required provide.
find_missing() {
    required='' optional='' signs=''
    while read -r group package sign state; do
        [ "$state" = missing ] || continue
        case "$required $optional " in *" $package "*) continue ;; esac
        case $group in
        *\?) optional="$optional $package" ;;
        *) required="$required $package" signs="$signs ${sign%%|*}" ;;
        esac
    done <<END
$(survey "$@")
END
}

has_terminal() {
    { [ -t 0 ] || [ -t 2 ]; } && (: </dev/tty) 2>/dev/null
}

agreed() {
    has_terminal || return 0
    printf 'Install them with apt-get? [Y/n] ' >&2
    read -r answer </dev/tty || return 1
    case $answer in '' | [Yy]*) return 0 ;; *) return 1 ;; esac
}

apt_get() {
    set -- env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif has_terminal; then
        sudo "$@"
    else
        sudo -n "$@"
    fi </dev/null
}

install_with_apt() {
    say "these packages are missing:$required$optional"
    agreed || return
    say "installing them with apt-get"
    apt_get update
    # Apart, because some machines have no such package: there is no grub-pc-bin for ARM.
    for packages in "$required" "$optional"; do
        [ -z "$packages" ] || apt_get install -y --no-install-recommends $packages >/dev/null
    done
}

install() {
    find_missing "$@"
    [ -n "$required$optional" ] || return 0
    case $CROSS:$required in
    i686-linux-gnu-:*) ;;
    *-i686-linux-gnu*)
        say "CROSS is '$CROSS', but there is no ${CROSS}gcc or no ${CROSS}ld"
        return 1
        ;;
    esac
    if has apt-get; then
        install_with_apt
        find_missing "$@"
    fi
    [ -z "$optional" ] || say "going on without:$optional"
    [ -n "$required" ] || return 0
    say "cannot go on without:$signs"
    say "on Debian or Ubuntu: sudo apt-get install$required"
    return 1
}

action=$1
shift
case $action in
install) install "$@" ;;
list) survey ;;
*) say "usage: packages.sh install GROUP... | list" && exit 2 ;;
esac
