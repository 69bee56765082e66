#!/bin/sh
{% autoescape off %}# Downloads a dataset and verifies each file's SHA-256. Needs curl.
# Run it again to go on where it stopped:
#
#     sh THIS_FILE [FOLDER]
#
# A member of a project that is not public yet sets IONDOCK_TOKEN to an API token.
set -u

site={{ site }}
cookie={{ cookie }}
folder={{ folder }}
folder=${1:-$folder}
case $folder in /*) ;; *) folder=./$folder ;; esac
unfinished=${folder%/}.unfinished
failures=0

if command -v sha256sum >/dev/null; then hasher=sha256sum; else hasher='shasum -a 256'; fi
for program in curl "${hasher%% *}"; do
    command -v "$program" >/dev/null || { echo "This script needs $program." >&2; exit 2; }
done

is_intact() { # file, checksum
    [ -f "$1" ] && [ "$($hasher <"$1" | cut -c 1-64)" = "$2" ]
}

resume() { # file, route
    set -- --output "$1" "$site$2"
    [ -z "$cookie" ] || set -- --cookie "$cookie" "$@"
    [ -z "${IONDOCK_TOKEN:-}" ] || set -- --header "Authorization: Token $IONDOCK_TOKEN" "$@"
    curl --fail --location --progress-bar --retry 5 --speed-limit 1 --speed-time 120 --continue-at - "$@"
}

finish() { # file, checksum, size, route
    touch "$1" || return
    for _ in resumed afresh; do
        [ $(($(wc -c <"$1"))) -ge "$3" ] || resume "$1" "$4" || return
        is_intact "$1" "$2" && return
        : >"$1"
    done
    return 1
}

fetch() { # checksum, size, route, path
    target=$folder/$4
    is_intact "$target" "$1" && return
    printf '%s\n' "$4"
    finish "$unfinished/$1" "$1" "$2" "$3" && mkdir -p "${target%/*}" && mv "$unfinished/$1" "$target" && return
    printf 'Not downloaded: %s\n' "$4" >&2
    failures=$((failures + 1))
}

mkdir -p "$folder" "$unfinished" || exit 2

{{ calls }}

if [ "$failures" -gt 0 ]; then
    echo "Files that are missing: $failures. Run the script again to retry them." >&2
    exit 1
fi
rmdir "$unfinished" 2>/dev/null
printf 'Every file is in %s, and has the right checksum.\n' "$folder"{% endautoescape %}
