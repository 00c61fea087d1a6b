# Sourced by bin/novate and bin/test, which set $checkout. `install_pins FILE` leaves
# $python naming an interpreter that has the packages pinned in FILE.

python=$checkout/.venv/bin/python

install_pins() {
    # make_venv.py keeps a copy of each list of pins once it is fully installed.
    if [ -x "$python" ] && cmp -s "$checkout/$1" "$checkout/.venv/installed-$1"; then
        return
    fi
    for candidate in ${NOVATE_PYTHON:+"$NOVATE_PYTHON"} \
        python3 python3.11 python3.12 python3.13 python3.14 python /usr/bin/python3; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' >/dev/null 2>&1; then
            "$candidate" -I "$checkout/bin/make_venv.py" "$1" </dev/null >&2 || exit
            return
        fi
    done
    echo "Novate needs Python 3.11 or later, and found none on PATH." >&2
    exit 1
}
