#!/bin/sh
# packages.sh install GROUP...   installs, or else names, what is missing from these groups
# packages.sh list               prints "group package sign state" for every package
#
# The table is packages.txt. This is a shell script because Python is among the packages.
tools=$(dirname "$0")
: "${CROSS=$("$tools/cross-prefix.sh")}" "${PYTHON:=python3}" "${MAKE:=make}"
given_up=${PAGELAB_BUILD:-build}/not-installed # optional packages that have been tried for

say() {
    echo "pagelab: $*" >&2
}

# is_at_least MAJOR.MINOR TEXT, where the first number in the text begins a version
is_at_least() {
    version=${2#"${2%%[0-9]*}"}
    major=${version%%.*} rest=${version#*.}
    minor=${rest%%[!0-9]*}
    [ "$major" -gt "${1%.*}" ] || { [ "$major" = "${1%.*}" ] && [ "$minor" -ge "${1#*.}" ]; }
}

# is_recent MAJOR.MINOR COMMAND
is_recent() {
    is_at_least "$1" "$("$2" --version)"
}

# is_too_old_in_apt PACKAGE SIGN
is_too_old_in_apt() {
    case $2 in *'>='*) ;; *) return 1 ;; esac
    offered=$(LC_ALL=C apt-cache policy "$1" 2>/dev/null | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
    [ -n "$offered" ] && ! is_at_least "${2#*=}" "${offered#*:}"
}

has() {
    case $1 in
    'make>='*) is_recent "${1#*=}" "$MAKE" || is_recent "${1#*=}" gmake ;;
    'python>='*) is_recent "${1#*=}" "$PYTHON" ;;
    'node>='*) has node && is_recent "${1#*=}" node ;;
    python:*) "$PYTHON" -c "import importlib.util as u, sys; sys.exit(not u.find_spec('${1#*:}'))" ;;
    header:*) [ -e "/usr/include/${1#*:}" ] || echo "#include <${1#*:}>" | cc -E - ;;
    i386:*) : | "${GDB:-${1#*:}}" -batch -nx -ex 'python gdb.execute("set architecture i386")' ;;
    multilib) printf '#include <errno.h>\nint main(void) { return errno; }\n' |
        gcc -m32 -static -x c - -o /dev/null ;;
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

# Prints the state of each package in these groups, or in all: present, missing, given-up or too-old.
survey() {
    while read -r group package sign; do
        case $group in '' | '#'*) continue ;; esac
        case " ${*:-${group%\?}} " in *" ${group%\?} "*) ;; *) continue ;; esac
        case $sign in @CROSS@*) sign=$CROSS${sign#@CROSS@} ;; esac
        if has_any "$sign"; then
            state=present
        elif grep -qsxF "$package" "$given_up"; then
            state=given-up
        elif is_too_old_in_apt "$package" "$sign"; then
            state=too-old
        else
            state=missing
        fi
        echo "$group $package $sign $state"
    done <"$tools/packages.txt"
}

# Sorts the absent packages into `required`, `optional` and `skipped`, which are not tried again.
# `signs` is what the required ones provide. It fails if apt-get could not provide that.
find_missing() {
    required='' optional='' skipped='' signs=''
    while read -r group package sign state; do
        case "$required $optional " in *" $package "*) continue ;; esac
        case $state:$group in
        missing:*\?) optional="$optional $package" ;;
        too-old:*)
            say "cannot go on without: $sign"
            say "this system's package $package is too old, so get it elsewhere: see docs/setup.md"
            return 1
            ;;
        given-up:*) skipped="$skipped $package" ;;
        missing:*) sign=${sign#i386:} required="$required $package" signs="$signs ${sign%%|*}" ;;
        esac
    done <<END
$(survey "$@")
END
}

has_terminal() {
    { [ -t 0 ] || [ -t 2 ]; } && (: </dev/tty) 2>/dev/null
}

# ask QUESTION DEFAULT
ask() {
    printf '%s ' "$1" >&2
    read -r answer </dev/tty || return 1
    case ${answer:-$2} in [Yy]*) return 0 ;; *) return 1 ;; esac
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

# Left to itself, `apt-get -y` removes whatever conflicts with the packages that it is given.
install_packages() {
    doomed=$(apt_get --simulate install --no-install-recommends "$@" 2>/dev/null |
        awk '$1 == "Remv" || $1 == "Purg" { printf " %s", $2 }')
    guard=--no-remove
    if [ -n "$doomed" ]; then
        say "to install $*, apt-get would have to remove:$doomed"
        if ! has_terminal; then
            say "nothing is removed without your yes, so run this again in a terminal"
            return 1
        fi
        ask 'Remove them? [y/N]' no || return
        guard=
    fi
    apt_get install -y $guard --no-install-recommends "$@" >/dev/null
}

install_with_apt() {
    say "these packages are missing:$required$optional"
    ! has_terminal || ask 'Install them with apt-get? [Y/n]' yes || return
    say "installing them with apt-get"
    apt_get update
    find_missing "$@" || exit # on a new system, apt knows the versions only now
    [ -z "$required" ] || install_packages $required || return
    # One at a time, because some machines have no such package: there is no grub-pc-bin for ARM.
    for package in $optional; do
        install_packages "$package"
    done
}

install() {
    find_missing "$@" || return
    case $CROSS:$signs in
    i686-linux-gnu-:*) ;;
    *" ${CROSS}gcc"* | *" ${CROSS}ld"*)
        say "CROSS is '$CROSS', but there is no ${CROSS}gcc or no ${CROSS}ld"
        return 1
        ;;
    esac
    case ${GDB:+given}:$required in
    given:*gdb*)
        say "GDB is '$GDB', but that is no GDB with Python that can debug the i386"
        return 1
        ;;
    esac
    if [ -n "$required$optional" ] && has apt-get; then
        install_with_apt "$@"
        find_missing "$@" || return
        if [ -z "$required" ] && [ -n "$optional" ]; then
            mkdir -p "${given_up%/*}" && printf '%s\n' $optional >>"$given_up"
            skipped=$skipped$optional optional=
        fi
    fi
    [ -z "$skipped" ] || say "going on without:$skipped (remove $given_up to try again)"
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
