# Bash completion for taucrit. It asks the program for its commands and options.

_taucrit() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=
    if [[ $previous == --format ]]; then
        words='text json csv'
    elif [[ $current == -* ]]; then
        words="--help $("$1" help "${COMP_WORDS[1]}" 2>/dev/null | grep -o '^  --[a-z-]*')"
    elif ((COMP_CWORD == 1)); then
        words=$("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _taucrit taucrit
